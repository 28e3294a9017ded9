PYTHON ?= python3
BIN = .venv/bin
WINDOWS = build/windows
# The zip has neither Numba, nor mypy, nor the benchmarks.
WINDOWS_TESTS ?= tests --ignore tests/solvers/test_speeds.py \
    -k "not compiled and not type_check and not test_benchmark"

.PHONY: demo serve pictures test lint-scripts windows test-windows

demo: .venv/railpull.stamp
	$(BIN)/railpull plan examples/yard.csv examples/order.csv

serve: .venv/railpull.stamp
	$(BIN)/railpull serve

pictures: .venv/dev.stamp
	$(BIN)/python docs/make_pictures.py

test: .venv/dev.stamp lint-scripts
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest --numprocesses auto --dist loadfile

ifeq ($(shell command -v npm),)
lint-scripts:
	@echo "The page's scripts are not linted, since npm is missing."
else
lint-scripts: node_modules/eslint.stamp
	node_modules/.bin/eslint --max-warnings 0 .
endif

windows: $(WINDOWS)/tools.stamp
	$(WINDOWS)/tools/bin/python windows/build.py

test-windows: windows
	command -v wine >/dev/null || .ci/install wine wine64
	$(WINDOWS)/tools/bin/python windows/prepare_tests.py
	windows/wine.sh $(WINDOWS)/test-python/python.exe -m pytest $(WINDOWS_TESTS)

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

node_modules/eslint.stamp: package.json
	npm install --no-package-lock --no-audit --no-fund
	touch $@

$(WINDOWS)/tools.stamp: windows/requirements.txt
	$(PYTHON) -m venv $(WINDOWS)/tools
	$(WINDOWS)/tools/bin/python -m pip install --quiet --requirement $<
	touch $@
