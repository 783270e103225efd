PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
MODELS ?= samples

.PHONY: run test lint bench clean

run: $(VENV)/installed
	$(BIN)/bnsense design samples/tcell.bnet

test: $(VENV)/installed-dev
	$(BIN)/pytest -q -rs

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

bench: $(VENV)/installed-dev
	$(BIN)/python -m compileall -q bnsense
	$(BIN)/python -m benchmarks $(MODELS) $(PARTS)

clean:
	rm -rf $(VENV) dist .hypothesis .mypy_cache .pytest_cache .ruff_cache

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	touch $@

$(VENV)/installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	touch $@ $(VENV)/installed
