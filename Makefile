PYTHON ?= python3
CORES ?= all
PRESET ?= paper
VERBOSE ?=
BIN := .venv/bin

.PHONY: quick paper theory variants benchmark tuning counting test lint docs reference check-reference

quick paper theory variants benchmark tuning counting: .venv/installed
	@$(BIN)/matr reproduce --preset $@ $(if $(filter-out all,$(CORES)),--cores $(CORES)) $(if $(VERBOSE),--verbose)

test: .venv/installed
	$(BIN)/pytest -q -n auto

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo
	$(BIN)/python .ci/lint-docstrings
	$(BIN)/python .ci/lint-workflow

# Starts afresh, so that every warning is shown and no page of a removed name is left.
docs: .venv/installed
	rm -rf site docs/reference/generated
	$(BIN)/sphinx-build --quiet --fail-on-warning --conf-dir docs . site
	@echo "Open site/index.html"

# `reference` publishes results/PRESET as the reference run, and `check-reference` compares it with that run.
reference: .venv/installed
	$(BIN)/python -m matr.experiments.reference publish $(PRESET)

check-reference: .venv/installed
	$(BIN)/python -m matr.experiments.reference check $(PRESET)

# pip does not compile an editable package, and under PYTHONDONTWRITEBYTECODE every job would do so anew.
.venv/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("matr needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint constraints.txt --editable ".[dev]"
	$(BIN)/python -m compileall -q matr
	touch $@
