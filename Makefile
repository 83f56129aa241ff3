PYTHON ?= python3
BIN := .venv/bin

.PHONY: test setup mutants lowest

test: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo
	$(BIN)/pytest -n auto --maxprocesses 4

# Not part of CI. For one module: make mutants ONLY=planning.allocation
mutants: setup
	$(BIN)/python -m pip install --quiet --editable ".[mutants]"
	$(BIN)/mutmut run "accuracy_estimate.$(ONLY)*"

# Not part of CI. The tests on the lowest versions that pyproject.toml allows.
lowest: setup
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python .venv/lowest
	$(BIN)/uv pip install --quiet --python .venv/lowest --resolution lowest-direct --editable ".[test]"
	.venv/lowest/bin/pytest -n auto --maxprocesses 4

setup: .venv/installed
	sh reference_r/install.sh $(BIN)/python
	sh tests/web/install_browser.sh

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --prefer-binary --editable ".[test]"
	touch $@
