PYTHON ?= python3
BIN := .venv/bin
LOWEST := .venv-lowest
SITE := .venv-site
SPHINX := $(BIN)/python -m sphinx docs build/docs --doctree-dir build/doctrees --jobs 2 --quiet

# Two small processes beat one with threads: the matrices here are small.
export OPENBLAS_NUM_THREADS ?= 1

.PHONY: demo test test-slow test-lowest lint docs docs-pages docs-record
.PHONY: score answers detection paper bench accuracy binder-check site site-check colab-check screenshot

demo: .venv/lab
	$(BIN)/python scripts/launch.py

# A notebook's cells share a kernel, so each file must stay in one process.
test: lint
	$(BIN)/python -m pytest -n 2 --dist loadfile --nbval-lax tests gsi_widgets notebooks \
		-m "not slow"

test-slow: .venv/dev
	$(BIN)/python -m pytest -n 2 --dist loadfile tests -m slow

# The quick tests, with each dependency at the lowest version that pyproject.toml allows.
test-lowest: $(LOWEST)/ready
	$(LOWEST)/bin/python -m pytest -n 2 --dist loadfile --nbval-lax tests gsi_widgets notebooks \
		--ignore gsi_widgets/_data/inputs/contiguity.py \
		--ignore gsi_widgets/_answers/plots/polygon_cells.py \
		--ignore tests/browser -m "not browser and not packaging and not slow"

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# The manual, with the JupyterLite lessons that it links.
docs: docs-pages site
	cp -R build/site build/docs/lessons
	@echo "To read it: $(PYTHON) -m http.server --bind 127.0.0.1 --directory build/docs"

# Each build starts afresh, so that every example runs on the code as it is now.
docs-pages: .venv/docs
	rm -rf build/docs build/doctrees docs/generated
	$(SPHINX) --fail-on-warning

docs-record: .venv/docs
	$(SPHINX) --fresh-env --define record_outputs=1

# Each compares the code as it is with the last run. Add OPTIONS=--help to see the choices.
score answers: .venv/dev
	TQDM_DISABLE=1 $(BIN)/python -m benchmarks.$@ $(OPTIONS)

detection: .venv/dev
	$(BIN)/python -m benchmarks.detection

# Add CGH=path/to/file.csv for the table that needs those data.
paper: .venv/dev
	$(BIN)/python -m benchmarks.paper $(if $(CGH),--cgh "$(CGH)")

bench: .venv/bench
	$(BIN)/python -m benchmarks.speed

accuracy: .venv/dev
	$(BIN)/python -m benchmarks.accuracy

binder-check: .venv/dev
	$(BIN)/python -m benchmarks.binder

# Add PYODIDE=folder to serve Python from the site too, and not from Pyodide's own host.
site: $(SITE)/ready
	$(SITE)/bin/python scripts/build_site.py $(if $(PYODIDE),--pyodide "$(PYODIDE)")

site-check: .venv/dev site
	$(BIN)/python -m benchmarks.frontends site

colab-check: .venv/dev
	$(BIN)/python -m benchmarks.frontends colab

screenshot: .venv/dev
	$(BIN)/python -m benchmarks.screenshot

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

# One stamp for each extra that has been installed. The dev extra includes docs.
.venv/lab .venv/docs .venv/dev .venv/bench: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$(@F)]"
	touch $@ $(if $(filter dev,$(@F)),.venv/docs)

# Not the whole dev extra, so this also shows that the package works without the optional ones.
$(LOWEST)/ready: pyproject.toml benchmarks/floors.py
	$(PYTHON) -m venv --clear $(LOWEST)
	$(LOWEST)/bin/python benchmarks/floors.py > $(LOWEST)/floors.txt
	$(LOWEST)/bin/python -m pip install --quiet --constraint $(LOWEST)/floors.txt --editable ".[app]" \
		"dask[distributed]" hypothesis mpmath nbval pytest pytest-xdist
	touch $@

# The site takes every extension in its environment, so it has one of its own.
$(SITE)/ready: pyproject.toml
	$(PYTHON) -m venv --clear $(SITE)
	$(SITE)/bin/python -m pip install --quiet --editable ".[site]"
	touch $@
