PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test test-editors test-tex lint extension

demo: .venv/.test
	$(BIN)/closedform analyze examples/paper.tex
	$(BIN)/closedform check examples/paper.tex || test $$? -eq 1  # the sample holds mistakes to find

test: .venv/.test
	$(BIN)/python -m pytest -q

test-editors: .venv/.test .venv/.editors
	$(BIN)/python -m pytest -q tests/editors

test-tex: .venv/.test
	$(BIN)/python -m pytest -q tests/tex

lint: .venv/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

extension: vscode-extension/node_modules/.package-lock.json
	npm --prefix vscode-extension run lint
	npm --prefix vscode-extension run build

vscode-extension/node_modules/.package-lock.json: vscode-extension/package-lock.json
	cd vscode-extension && npm ci --ignore-scripts --no-audit --no-fund

$(BIN)/python:
	$(PYTHON) -m venv .venv

# One stamp for each set of extras in pyproject.toml.
.venv/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[$*]'
	touch $@
