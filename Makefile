PYTHON ?= python3
VENV ?= .venv
CONSTRAINTS ?= constraints.txt
BIN = $(VENV)/bin
INSTALL = $(BIN)/python -m pip install --quiet --disable-pip-version-check -c $(CONSTRAINTS)

.PHONY: lab test lint refresh bench site

# Options for edgelab lab go in ARGS: make lab ARGS="--port 9000"
lab: $(VENV)/.course
	$(BIN)/edgelab lab $(ARGS)

# loadscope keeps the cells of one notebook together, in order. Every core has a worker, so
# the threads of NumPy's matrix products would only get in each other's way.
test: $(VENV)/.development
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -n auto --maxprocesses 4 --dist loadscope $(ARGS)

# Only this needs Node.js.
lint: $(VENV)/.development node_modules/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	node_modules/.bin/biome ci --error-on-warnings
	node_modules/.bin/tsc

# After a change to the library's output: make refresh ARGS=--all
refresh: $(VENV)/.development
	$(BIN)/python -m tools.refresh $(ARGS)

bench: $(VENV)/.development
	$(BIN)/python -m benchmarks.speed
	$(BIN)/python -m benchmarks.shapes
	$(BIN)/python -m benchmarks.scaling
	$(BIN)/python -m benchmarks.memory
	$(BIN)/python -m benchmarks.lessons
	$(BIN)/python -m benchmarks.explorer_latency
	$(BIN)/python -m benchmarks.viewer
	$(BIN)/python -m benchmarks.one_student

site: $(VENV)/.development
	$(BIN)/python -m tools.site

node_modules/.installed: package-lock.json
	npm ci --no-audit --no-fund
	touch $@

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "edgelab needs Python 3.11 or later: make PYTHON=python3.12 ...")'
	$(PYTHON) -m venv $(VENV) || { rm -f $@; exit 1; }

$(VENV)/.course: pyproject.toml $(CONSTRAINTS) | $(BIN)/python
	@echo "Installing the course into $(VENV). The first time takes a few minutes."
	$(INSTALL) -e ".[formats]"
	touch $@

$(VENV)/.development: pyproject.toml $(CONSTRAINTS) | $(BIN)/python
	@echo "Installing the course and its test tools into $(VENV)."
	$(INSTALL) -e ".[formats,fast,teach,docs,dev]"
	touch $@ $(VENV)/.course
