# A thin layer over the `newton-lab` command. Each target first installs what it needs.
PYTHON ?= python3
VENV ?= .venv
LAB ?= lab12
RUN := $(VENV)/bin/newton-lab

# Paths reach the shell through the environment, so that any character in them is safe.
OPTIONS := SUBMISSIONS OUT GRADEBOOK COLUMN ADJUSTMENTS DUE EARLIER MARKER CONFIG JOBS SEEDS KERNELS
$(foreach name,$(OPTIONS),$(eval override $(name) := $$(value $(name))))
export LAB $(OPTIONS)
option = $(if $($(1)),$(2) "$$$(1)")
# `mark` and `release` take the lab from the grading folder, unless one is named.
GRADED_LAB = $(if $(filter-out file,$(origin LAB)),--lab "$$LAB")
COMMON = --lab "$$LAB" $(call option,CONFIG,--config)

.PHONY: grade update mark release dist rubric test test-windows lint audit audit-oldest bench derive lock

grade: $(VENV)/installed-grade
	@$(RUN) grade $(COMMON) $(call option,OUT,--out) $(call option,JOBS,--jobs) \
		$(call option,GRADEBOOK,--gradebook) $(call option,COLUMN,--column) \
		$(call option,ADJUSTMENTS,--adjustments) $(call option,DUE,--due) \
		$(call option,EARLIER,--earlier) \
		$(if $(NO_REPORTS),--no-reports) $(call option,SUBMISSIONS,--)

update: $(VENV)/installed-grade
	@$(RUN) update $(call option,OUT,--out) $(call option,JOBS,--jobs) \
		$(call option,GRADEBOOK,--gradebook) $(call option,SUBMISSIONS,--)

mark: $(VENV)/installed-grade
	@$(RUN) mark $(GRADED_LAB) $(call option,OUT,--out) $(call option,MARKER,--as)

release: $(VENV)/installed-grade
	@$(RUN) release $(GRADED_LAB) $(call option,OUT,--out)

dist: $(VENV)/installed-dist
	@$(RUN) dist $(COMMON) $(call option,OUT,--out)

rubric: $(VENV)/installed-grade
	@$(RUN) rubric $(COMMON)

derive: $(VENV)/installed-grade
	@$(RUN) derive --lab "$$LAB"

# The tests start the kit and its copies hundreds of times, so they share its bytecode.
test: $(VENV)/installed-dev
	@$(VENV)/bin/python -m compileall -q --invalidation-mode checked-hash autograder
	$(VENV)/bin/pytest -q -n auto --dist worksteal

# Needs Linux, Wine and micromamba.
test-windows: $(VENV)/installed-dev
	tests/windows/run $(VENV)

lint: $(VENV)/installed-dev
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/mypy
	$(VENV)/bin/lint-imports --no-cache

AUDIT = audit $(COMMON) $(call option,JOBS,--jobs) $(call option,SEEDS,--seeds) \
	$(call option,KERNELS,--kernels)

audit: $(VENV)/installed-grade
	@$(RUN) $(AUDIT)

# The oldest libraries that the kit supports. They need Python 3.10 or 3.11.
audit-oldest: $(VENV)/has-uv
	$(VENV)/bin/uv venv -q --allow-existing -p $(VENV)/bin/python $(VENV)-oldest
	$(VENV)/bin/uv pip install -q --compile-bytecode -p $(VENV)-oldest -e . \
		numpy==1.26.0 scipy==1.11.1 matplotlib==3.8.0
	@$(VENV)-oldest/bin/newton-lab $(AUDIT)

bench: $(VENV)/installed-dev
	$(VENV)/bin/python benchmarks/estimates.py
	$(VENV)/bin/python benchmarks/bench.py $(if $(LONG),--long)

lock: $(VENV)/has-uv
	$(VENV)/bin/uv pip compile -q --universal --python-version 3.10 --all-extras --upgrade \
		--no-header --no-annotate pyproject.toml -o requirements.lock

IS_RECENT := -c 'import sys; sys.exit(sys.version_info < (3, 10))' 2>/dev/null
TOO_OLD = Newton Lab needs Python 3.10 or newer, and $(PYTHON) is older or missing. Install a current \
	Python, and name it as in: make $(MAKECMDGOALS) PYTHON=python3.13

# An environment that was made with too old a Python is made afresh.
$(VENV)/has-uv:
	@$(VENV)/bin/python $(IS_RECENT) || $(PYTHON) $(IS_RECENT) || { echo "$(TOO_OLD)" >&2; exit 1; }
	@$(VENV)/bin/python $(IS_RECENT) || \
		$(PYTHON) -m venv $(if $(wildcard $(VENV)/pyvenv.cfg),--clear) $(VENV)
	@$(VENV)/bin/python -m pip install -q --disable-pip-version-check -c requirements.lock uv
	@touch $@

# A worker may not write bytecode, so it is made here, except for the libraries' own tests.
# Some of their .py files are templates, which do not compile.
$(VENV)/installed-%: pyproject.toml requirements.lock | $(VENV)/has-uv
	@echo "Installing into $(VENV); this happens once."
	@$(VENV)/bin/uv pip install -q -p $(VENV) -c requirements.lock \
		-e '.$(if $(filter-out grade,$*),[$*])'
	@$(VENV)/bin/python -W ignore -m compileall -qq -j 0 -x 'site-packages/.*/tests/' $(VENV)/lib || true
	@touch $@
