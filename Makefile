# Each target first makes .venv, with the versions in requirements-dev.txt, if it is missing or out of date.
PYTHON ?= python3
BIN = .venv/bin

.PHONY: run test lint selftest benchmarks docs-profile install

run: install
	$(BIN)/eulynx-conformance run $(ARGS)

test: install
	$(BIN)/pytest -n 4 --dist worksteal $(ARGS)

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict
	$(BIN)/lint-imports

selftest: install
	$(BIN)/eulynx-conformance selftest $(ARGS)

benchmarks: install
	$(BIN)/python -m benchmarks $(ARGS)

docs-profile: install
	$(BIN)/eulynx-conformance schema > docs/schemas/profile.json
	sed '/^### Top level/,$$d' docs/profile.md > docs/profile.md.new
	$(BIN)/eulynx-conformance schema --markdown >> docs/profile.md.new
	mv docs/profile.md.new docs/profile.md

install: .venv/installed

.venv/installed: pyproject.toml requirements-dev.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check -r requirements-dev.txt -e .
	touch $@
