# Each target does its own set-up, in $(VENV).
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check $(if $(PINS),--constraint $(PINS))
# Most tests wait for a server that runs in real time, so more workers than cores is quicker.
WORKERS ?= 3
WINDOWS_PYTHON ?= 3.11
# Tests start hundreds of Pythons, and without bytecode each would compile the package again.
unexport PYTHONDONTWRITEBYTECODE
OLDEST := $(VENV)-oldest

SOURCES := $(sort $(shell find bridge kernels patterns sc -name '*.py'))
# A strict editable install links file by file, so a new list of files needs new links.
LINKED := $(VENV)/.linked-$(firstword $(shell echo $(CURDIR) $(SOURCES) | cksum))
EDITABLE := --config-settings editable_mode=strict --editable

.PHONY: demo test test-long test-arm64 test-windows test-oldest lint bench pictures ugens system-packages clean
.NOTPARALLEL:

demo: $(LINKED)
	@$(BIN)/scbridge demo

test: system-packages $(VENV)/.tools $(LINKED)
	$(BIN)/python -m pytest --numprocesses $(WORKERS) --maxschedchunk 1 $(TESTS)

test-long: system-packages $(VENV)/.tools $(LINKED)
	$(BIN)/python -m pytest --long $(TESTS)

test-arm64: system-packages $(VENV)/.tools $(LINKED)
	@sh scripts/system-packages.sh qemu-user openssh-client
	@sh scripts/pi-stand-in.sh
	$(BIN)/python -m pytest --arm64 $(TESTS)

test-windows: $(VENV)/.tools $(LINKED)
	@sh scripts/system-packages.sh wine wine64 binutils-mingw-w64-x86-64 pulseaudio-utils git
	@sh scripts/sound-servers.sh
	@$(BIN)/python scripts/windows/run_tests.py $(WINDOWS_PYTHON) $(TESTS)

# In an environment of its own, with every direct dependency at its lower bound.
test-oldest:
	@mkdir -p $(OLDEST)
	@$(PYTHON) scripts/lower_bounds.py > $(OLDEST)/pins.txt
	@NUMBA_CACHE_DIR=$(abspath $(OLDEST))/numba \
		$(MAKE) --no-print-directory test VENV=$(OLDEST) PINS=$(OLDEST)/pins.txt

lint: $(VENV)/.tools $(LINKED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	printf '%s\n' linux darwin win32 | \
		xargs -P 3 -I SYSTEM $(BIN)/mypy --platform SYSTEM --cache-dir .mypy_cache/SYSTEM -p scbridge
	$(BIN)/lint-imports
	$(PIP) "pyright[nodejs]"
	$(BIN)/python scripts/check_manual_types.py
	sh scripts/actionlint.sh $(abspath $(VENV))/actionlint

bench: system-packages $(VENV)/.tools $(LINKED)
	@sh scripts/system-packages.sh supercollider-dev
	$(PIP) isobar
	$(BIN)/python benchmarks/run.py $(TOPICS)

pictures: $(LINKED)
	$(BIN)/python scripts/pictures.py

ugens: $(VENV)/.tools $(LINKED)
	$(BIN)/python scripts/ugens/generate.py

system-packages:
	@sh scripts/system-packages.sh
	@sh scripts/sound-servers.sh

clean:
	rm -rf $(VENV) $(OLDEST) build *.egg-info

$(VENV)/.made:
	@$(PYTHON) scripts/make_venv.py $(VENV)
	@touch $@

$(LINKED): pyproject.toml $(VENV)/.made
	@echo "Installing scbridge into $(VENV)..."
	@$(PIP) $(EDITABLE) .
	@rm -f $(VENV)/.linked-*
	@touch $@

$(VENV)/.tools: pyproject.toml $(VENV)/.made
	$(PIP) $(EDITABLE) ".[dev]"
	@for extra in midi link; do \
		$(PIP) $(EDITABLE) ".[$$extra]" || echo "No $$extra extra here: its tests will be skipped."; \
	done
	@touch $@ $(LINKED)
