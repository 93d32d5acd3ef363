PYTHON ?= python3
BIN := .venv/bin
KERNELS := $(wildcard algorithms/kernels/*.py)

.PHONY: compare test lint

compare: .venv/installed .venv/kernels
	$(BIN)/mosp compare

test: .venv/installed-dev .venv/kernels
	$(BIN)/pytest -q -n auto

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[gis,excel,dev]'
	touch $@ .venv/installed

# Numba's cache does not notice a change to a kernel that is called from another file.
.venv/kernels: $(KERNELS) | $(BIN)/python
	rm -f algorithms/kernels/__pycache__/*.nb[ic]
	touch $@
