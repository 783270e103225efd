PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
MODELS ?= samples

.PHONY: run test lint bench pictures clean

run: $(VENV)/installed
	$(BIN)/bnsense design samples/tcell.bnet --goal current

test: $(VENV)/installed-dev
	$(BIN)/pytest -q -rs -n auto --maxprocesses 4

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

bench: $(VENV)/installed-bench
	$(BIN)/python -m compileall -q bnsense
	$(BIN)/python -m benchmarks $(MODELS) $(PARTS)

pictures: $(VENV)/installed
	$(BIN)/bnsense draw samples/tcell.bnet --goal current -o docs/pictures/tcell-current.svg
	$(BIN)/bnsense draw samples/cell-fate.bnet --goal attractor --exclude Casp3 \
		--target Apoptosis,Differentiation,Proliferation -o docs/pictures/cell-fate.svg
	$(BIN)/bnsense draw samples/drosophila-paper.yaml -o docs/pictures/drosophila.svg
	$(BIN)/bnsense draw samples/tcell.bnet --observe AP1,NFAT,PLCg_act -o docs/pictures/tcell-pinning.svg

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

$(VENV)/installed-bench: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev,bench]'
	touch $@ $(VENV)/installed-dev $(VENV)/installed
