PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint

demo: .venv/.test
	$(BIN)/closedform analyze examples/paper.tex
	$(BIN)/closedform check examples/paper.tex || test $$? -eq 1  # the sample holds mistakes to find

test: .venv/.test
	$(BIN)/python -m pytest -q

lint: .venv/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(BIN)/python:
	$(PYTHON) -m venv .venv

# One stamp for each set of extras in pyproject.toml.
.venv/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[$*]'
	touch $@
