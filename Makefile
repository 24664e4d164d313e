PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin
# Eager, so that an older .venv moves to the top of each range in constraints.txt.
INSTALL := $(BIN)/pip install --disable-pip-version-check --constraint constraints.txt \
	--upgrade --upgrade-strategy eager --editable

.PHONY: run install install-dev test lint pins translations

run: install
	@exec $(BIN)/python manage.py up --port $(PORT) $(ARGS)

install: .venv/installed

install-dev: .venv/installed-dev

test: install-dev
	$(BIN)/python -m pytest $(ARGS)

lint: install-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python manage.py makemigrations --check --dry-run --settings tests.settings

translations: install-dev
	$(BIN)/python scripts/translations.py

# Not after install-dev, which fails while a changed range is at odds with the old pins.
pins: | $(BIN)/pip
	$(BIN)/pip install --disable-pip-version-check --quiet 'uv<1' packaging
	$(BIN)/python scripts/pin_versions.py $(ARGS)

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Lubdub needs Python 3.11 or newer. Name one with: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/installed: requirements.txt constraints.txt pyproject.toml | $(BIN)/pip
	$(INSTALL) .
	@touch $@

.venv/installed-dev: requirements.txt constraints.txt pyproject.toml | $(BIN)/pip
	$(INSTALL) '.[dev]'
	@touch $@ .venv/installed
