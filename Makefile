PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
MODELS ?= samples
T_HELPER ?= 157.zginml

.PHONY: run test lint docs bench pictures case-study clean

run: $(VENV)/installed
	$(BIN)/bnsense design samples/tcell.bnet --observe AP1,NFAT,PLCg_act

# With ALL=1, the integrations are installed and may not be skipped, and branch coverage is measured.
test: $(VENV)/installed-dev $(if $(ALL),$(VENV)/installed-integrations)
	$(BIN)/pytest -q -rs -n auto --maxprocesses 4 $(if $(ALL),--all --cov)

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

docs: $(VENV)/installed-docs
	$(BIN)/python docs/tools/reference_pages.py
	$(BIN)/python docs/tools/site_sources.py
	$(BIN)/zensical build --clean --strict

bench: $(VENV)/installed-bench
	$(BIN)/python -m compileall -q bnsense
	$(BIN)/python -m benchmarks $(MODELS) $(PARTS)

pictures: $(VENV)/installed-integrations
	$(BIN)/python docs/tools/notebook_outputs.py
	$(BIN)/bnsense draw samples/tcell.bnet --goal current -o docs/pictures/tcell-current.svg
	$(BIN)/bnsense draw samples/cell-fate.bnet --goal attractor --exclude Casp3 \
		--target Apoptosis,Differentiation,Proliferation -o docs/pictures/cell-fate.svg
	$(BIN)/bnsense draw samples/drosophila-paper.yaml -o docs/pictures/drosophila.svg
	$(BIN)/bnsense draw samples/tcell.bnet --observe AP1,NFAT,PLCg_act -o docs/pictures/tcell-pinning.svg
	$(BIN)/bnsense draw samples/slow-clock.bnet --goal current -o docs/pictures/slow-clock.svg
	$(BIN)/bnsense tradeoff samples/tcell.bnet --goal current -o docs/pictures/tradeoff.svg
	$(BIN)/bnsense design samples/cell-fate.bnet --target Apoptosis,Differentiation,Proliferation \
		--genes samples/cell-fate-genes.csv -o docs/pictures/key.svg
	$(BIN)/bnsense fates samples/cell-fate.bnet -o docs/pictures/fates.svg
	$(BIN)/bnsense fates samples/cell-fate.bnet --variants samples/cell-fate-mutants.csv \
		--target Apoptosis,Differentiation,Proliferation -o docs/pictures/variants.svg
	$(BIN)/bnsense fates samples/cell-fate.bnet --conditions samples/cell-fate-conditions.csv --start off \
		--variants samples/cell-fate-mutants.csv --target Apoptosis,Differentiation,Proliferation \
		-o docs/pictures/conditions.svg
	$(BIN)/bnsense fates samples/cell-fate.bnet --treat samples/cell-fate-treatments.csv --fix Stress=0 \
		--target Apoptosis,Differentiation,Proliferation -o docs/pictures/responses.svg
	$(BIN)/bnsense classify samples/cell-fate.bnet samples/cell-fate-counts.csv -q --values counts --by sample \
		--genes samples/cell-fate-genes.csv --target Apoptosis,Differentiation,Proliferation -o docs/pictures/cells.svg

# This follows the guide with the published model that T_HELPER names, and keeps its figures.
case-study: $(VENV)/installed-dev
	mkdir -p build/case-study
	cp "$(T_HELPER)" build/case-study/157.zginml
	sed -n 's/^\$$ //p' docs/guides/t-helper.md | (cd build/case-study && PATH="$(abspath $(BIN)):$$PATH" sh -e)
	cp build/case-study/t-helper-*.svg docs/pictures
	$(BIN)/python docs/tools/first_page.py build/case-study/responses.pdf docs/pictures/t-helper-sheet.png

clean:
	rm -rf $(VENV) build dist site .cache .coverage .hypothesis .mypy_cache .pytest_cache .ruff_cache

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	touch $@

$(VENV)/installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	touch $@ $(VENV)/installed

$(VENV)/installed-integrations: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev,integrations]'
	touch $@ $(VENV)/installed-dev $(VENV)/installed

$(VENV)/installed-docs: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[docs]'
	touch $@ $(VENV)/installed

$(VENV)/installed-bench: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev,bench]'
	touch $@ $(VENV)/installed-dev $(VENV)/installed
