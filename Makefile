PYTHON ?= python3
CORES ?= all
NAME ?= methods
BIN := .venv/bin
INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable

.PHONY: paper report test test-oldest lint benchmark

paper: .venv/installed
	@$(BIN)/weertman run config/config.yaml --cores $(CORES)

report: paper
	@$(BIN)/weertman run config/config.yaml --report report.html

test: .venv/installed-dev
	$(BIN)/pytest --numprocesses auto --dist loadfile --no-loadscope-reorder

test-oldest: .venv/oldest/installed
	.venv/oldest/bin/pytest --numprocesses auto --dist loadfile tests/core tests/materials tests/pipeline/test_run.py

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/snakefmt --check Snakefile workflow/rules
	$(BIN)/snakemake --lint

benchmark: .venv/installed-dev
	OPENBLAS_NUM_THREADS=1 PYTHONPATH=tests $(BIN)/python benchmarks/$(NAME).py

.venv/installed: pyproject.toml constraints.txt
	@echo "Installing into .venv"
	@$(PYTHON) -m venv .venv
	@$(INSTALL) .
	@$(BIN)/python -m compileall -q src
	@touch $@

.venv/installed-dev: .venv/installed
	$(INSTALL) ".[cluster,dev,fftw]"
	touch $@

.venv/oldest/installed: .venv/installed .ci/oldest.py
	$(PYTHON) -m venv --clear .venv/oldest
	$(PYTHON) .ci/oldest.py > .venv/oldest/pins.txt
	.venv/oldest/bin/pip install --quiet --constraint .venv/oldest/pins.txt --editable ".[fftw]" hypothesis pytest-xdist
	touch $@
