PYTHON ?= python3
BIN = .venv/bin

.PHONY: demo serve test

demo: .venv/railpull.stamp
	$(BIN)/railpull plan examples/yard.csv examples/order.csv

serve: .venv/railpull.stamp
	$(BIN)/railpull serve

test: .venv/dev.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest

$(BIN)/python:
	$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "railpull needs Python 3.11 or newer: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/railpull.stamp: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	$(BIN)/python -m compileall -q src
	touch $@

.venv/dev.stamp: .venv/railpull.stamp
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@
