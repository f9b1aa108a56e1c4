PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
LAYERS := common config perception robots grasping planners learning skills trees monitor benchmarks cli

.PHONY: demo test lint types layers links

demo: $(VENV)/.installed
	$(BIN)/grasptree run clear_table

test: $(VENV)/.installed-dev
	$(BIN)/pytest -n auto --dist loadfile

lint: $(VENV)/.installed-dev types layers
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

types: links
	cd $(VENV)/links && ../bin/mypy --config-file $(CURDIR)/pyproject.toml -p grasptree

layers: links
	cd $(VENV)/links && ../bin/lint-imports $(CURDIR)/pyproject.toml --no-cache

# mypy and import-linter see the root folders as one package only when these are laid out as in a wheel.
links: $(VENV)/.installed-dev
	rm -rf $(VENV)/links/grasptree && mkdir -p $(VENV)/links/grasptree
	ln -s $(abspath $(wildcard api/*) $(LAYERS)) $(VENV)/links/grasptree

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --constraint constraints.txt --editable .
	touch $@

$(VENV)/.installed-dev: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[dev]'
	touch $@ $(VENV)/.installed
