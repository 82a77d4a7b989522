PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
OLDEST := .venv-oldest
# The tests that need no server, browser or large file, and take under a minute together.
QUICK := tests/notation tests/formats tests/cli/test_help.py tests/test_docs.py \
	$(addprefix tests/schemes/test_,loading.py lookups.py) \
	$(addprefix tests/views/test_,references.py topics.py) \
	tests/catalogue/test_double_query.py

# The tests start hundreds of processes, which would each compile the source again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo quick test test-oldest lint bench

demo: $(VENV)/installed
	$(BIN)/kos demo

quick: $(VENV)/installed-dev
	$(BIN)/pytest -n auto --dist loadfile -k 'not test_real_ and not test_registry' $(QUICK)

test: $(VENV)/installed-dev
	$(BIN)/pytest -n auto --dist loadfile

test-oldest:
	$(PYTHON) -m venv --clear $(OLDEST)
	$(OLDEST)/bin/pip install --quiet uv
	$(OLDEST)/bin/uv pip compile --quiet --python $(OLDEST) --resolution lowest-direct \
		pyproject.toml --output-file $(OLDEST)/oldest.txt
	$(OLDEST)/bin/uv pip install --quiet --python $(OLDEST) --constraint $(OLDEST)/oldest.txt \
		--editable '.[dev]'
	$(OLDEST)/bin/pytest -n auto --dist loadfile

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/installed-dev
	$(BIN)/python -m benchmarks

$(VENV)/installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --editable .
	touch $@

$(VENV)/installed-dev: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@ $(VENV)/installed
