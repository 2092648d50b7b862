PYTHON ?= python3
BIN := .venv/bin
UV := $(BIN)/uv
COMPILE := $(UV) pip compile --quiet --universal --python-version 3.11 --generate-hashes --no-header

.PHONY: run test lint install install-dev protos lock

run: install
	$(BIN)/wavefarm optimise examples/ile-d-yeu/case.yaml --out results/ile-d-yeu

test: install-dev
	$(BIN)/pytest -n 2 --dist loadfile

lint: install-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/buf lint protos
	$(BIN)/buf breaking protos --against "$$($(BIN)/python scripts/release.py)/protos"
	$(BIN)/python scripts/stubs.py --check

protos: install-dev
	$(BIN)/python scripts/stubs.py

lock: $(UV)
	$(COMPILE) pyproject.toml -o requirements.lock
	$(COMPILE) pyproject.toml --extra formats -c requirements.lock -o requirements-formats.lock
	$(COMPILE) --group dev -c requirements-formats.lock -o requirements-dev.lock

install: .venv/installed
install-dev: .venv/installed-dev

$(UV):
	$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "wavefarm needs Python 3.11 or later: try make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check 'uv>=0.9'

.venv/installed: requirements-formats.lock pyproject.toml | $(UV)
	$(UV) pip install --quiet --python $(BIN)/python --compile-bytecode --require-hashes -r $<
	$(UV) pip install --quiet --python $(BIN)/python --no-deps --editable .
	$(BIN)/python -m compileall -q services
	touch $@

.venv/installed-dev: requirements-dev.lock .venv/installed
	$(UV) pip install --quiet --python $(BIN)/python --require-hashes -r requirements-dev.lock
	touch $@
