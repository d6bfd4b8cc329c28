PYTHON ?= python3
BIN := .venv/bin

.PHONY: bench demo test test-differential test-editors test-tex fuzz lint extension vsix weights

demo: .venv/.test
	$(BIN)/closedform analyze examples/paper.tex
	$(BIN)/closedform check examples/paper.tex || test $$? -eq 1  # the sample holds mistakes to find

test: .venv/.test
	$(BIN)/python -m pytest -q

test-differential: .venv/.test
	cd tests && ../$(BIN)/python -m differential.campaign $(or $(SEED),0) 2000
	cd tests && ../$(BIN)/python -m falsehood.campaign $(or $(SEED),0) 20000

test-editors: .venv/.test .venv/.editors .code-server/installed vsix
	$(BIN)/python -m pytest -q tests/editors

test-tex: .venv/.test
	$(BIN)/python -m pytest -q tests/tex

bench: .venv/.test
	$(BIN)/python -m benchmarks

# CLONES is a folder with a clone OWNER+NAME of each repository in fitting/sources.tsv.
weights: .venv/.test
	$(BIN)/python -m fitting $(or $(CLONES),$(error name the folder of clones: make weights CLONES=...))

FUZZ_FOLDER ?= .fuzz
FUZZ_SECONDS ?= 600

fuzz: $(addprefix fuzz-,latex markdown typst notebook plain engine)

fuzz-%: .venv/.fuzz
	PYTHONPATH=tests $(BIN)/python -m fuzzing.campaign $* $(FUZZ_FOLDER) $(FUZZ_SECONDS)

lint: .venv/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

extension: vscode-extension/node_modules/.package-lock.json
	npm --prefix vscode-extension run lint
	npm --prefix vscode-extension run build

vsix: extension | $(BIN)/python
	rm -f vscode-extension/dist/*.whl
	$(BIN)/python -m pip wheel --quiet --disable-pip-version-check --no-deps --wheel-dir vscode-extension/dist .
	npm --prefix vscode-extension run package

.code-server/installed: tests/editors/install-vscode.sh
	$< .code-server

vscode-extension/node_modules/.package-lock.json: vscode-extension/package-lock.json
	cd vscode-extension && npm ci --ignore-scripts --no-audit --no-fund

$(BIN)/python:
	$(PYTHON) -m venv .venv

# One stamp for each set of extras in pyproject.toml.
.PRECIOUS: .venv/.%
.venv/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[$*]'
	touch $@
