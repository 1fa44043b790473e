# Short names for CMake, pytest and the linters. On a cluster, run CMake yourself.
#
#   make                 build/episweep
#   make demo            a million parameter sets, their summary and a report, in results/
#   make figures         the five papers' kinds of figure from our own runs, in results/figures
#   make test            unit and end-to-end tests
#   make test-sanitize   the unit tests under Clang's address and undefined-behaviour sanitizers
#   make test-papers     the five papers at 1,000,000 sets a job, with the measured figures
#   make test-long       every test that is too slow for CI, test-papers included
#   make fuzz            each parser under libFuzzer, for FUZZ_SECONDS (600) each
#   make lint            formatters, linters and the type checker
#   make bench           speed against other solvers; PARTS="horizon stiff" picks some
#   make docs-papers     the tables of docs/papers.md, from new runs

CORES := $(shell nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)
VENV ?= .venv
FUZZ_SECONDS ?= 600
DEMO_SAMPLES ?= 1000000
DEMO_RANKS ?= $(if $(filter 1,$(CORES)),1,2)
DEMO_THREADS ?= $(shell echo $$(( ($(CORES) + $(DEMO_RANKS) - 1) / $(DEMO_RANKS) )))

NEED := scripts/prerequisites.sh
IN_VENV := PATH="$(abspath $(VENV))/bin:$$PATH"
PIP := $(VENV)/bin/python -m pip install --quiet --disable-pip-version-check
MAKEFLAGS += --no-print-directory

.PHONY: all configure demo figures test test-tools test-sanitize test-papers test-long fuzz lint bench \
	docs-papers clean
.NOTPARALLEL:

all: configure
	cmake --build build --parallel $(CORES) --target episweep

configure:
	@$(NEED) build
	cmake -S . -B build --log-level=WARNING $(CMAKE_FLAGS)

# OpenMPI would refuse root, as in a container, and would bind all of a rank's threads to one core.
demo: all $(VENV)/analysis.stamp
	@mkdir -p results
	OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_hwloc_base_binding_policy=none \
	OMPI_MCA_rmaps_base_oversubscribe=1 mpirun -np $(DEMO_RANKS) build/episweep run jobs/cay.yaml \
		--samples $(DEMO_SAMPLES) --threads $(DEMO_THREADS) -o results/cay.h5 --force
	@$(IN_VENV) build/episweep report results/cay.h5 -o results/cay.html

figures: all $(VENV)/analysis.stamp
	@EPISWEEP_PROGRAM=build/episweep $(VENV)/bin/python -m episweep figures jobs/figures.toml \
		-o results/figures --format pdf --format png

# The private SLURM cluster of the tests needs root.
test-tools: $(VENV)/tests.stamp
	@$(NEED) test $(if $(filter 0,$(shell id -u)),slurm)

test: test-tools all
	cmake --build build --parallel $(CORES)
	cd build && ctest --parallel $(CORES) --output-on-failure --no-tests=error
	@$(IN_VENV) pytest --numprocesses $(CORES) --maxprocesses 4 --dist loadfile $(PYTEST_FLAGS)

test-sanitize:
	@$(NEED) build test
	cmake -S . -B build-sanitize --log-level=WARNING -DCMAKE_C_COMPILER=clang \
		-DEPISWEEP_WERROR=ON -DEPISWEEP_SANITIZE=address,undefined
	cmake --build build-sanitize --parallel $(CORES)
	cd build-sanitize && ctest --parallel $(CORES) --output-on-failure --no-tests=error

test-papers: test-tools all
	@$(IN_VENV) pytest -m long tests/papers $(PYTEST_FLAGS)

test-long: test-tools all
	@$(IN_VENV) pytest -m long $(PYTEST_FLAGS)

fuzz:
	@$(NEED) build test
	tests/fuzz/run.sh $(FUZZ_SECONDS)

lint: test-tools configure
	@$(NEED) lint
	@$(IN_VENV) scripts/lint.sh build

bench: all $(VENV)/tests.stamp
	@$(NEED) bench
	@$(IN_VENV) PYTHONPATH=tests python tests/bench/bench.py --install-peers $(PARTS) $(BENCH_FLAGS)

docs-papers: all $(VENV)/tests.stamp
	@$(IN_VENV) PYTHONPATH=tests python tests/papers/write_tables.py $(TABLE_FLAGS)

clean:
	rm -rf build build-sanitize build-fuzz

$(VENV)/analysis.stamp: analysis/pyproject.toml
	@$(NEED) python
	@echo "Installing the Python package and what it needs into $(VENV)"
	python3 -m venv $(VENV)
	$(PIP) --editable ./analysis
	@touch $@

$(VENV)/tests.stamp: tests/requirements.txt $(VENV)/analysis.stamp
	@echo "Installing the Python test tools into $(VENV)"
	$(PIP) --requirement $<
	@touch $@
