PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin

CORE_SOURCES := $(wildcard csrc/*.c csrc/*/*.c)
CORE_HEADERS := $(wildcard csrc/*.h csrc/*/*.h)
PACKAGE_INPUTS := pyproject.toml beatsync_pi/_engine/core/build_native.py \
	$(CORE_SOURCES) $(CORE_HEADERS)

CHECKED_CFLAGS := -std=c11 -O1 -g -Icsrc -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Werror \
	-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
CHECKED_OBJECTS := $(CORE_SOURCES:%.c=build/checked/%.o)
C_TESTS := $(patsubst %.c,build/checked/%,$(wildcard tests/c/test_*.c))

GUEST_PACKAGES := cpio dosfstools e2fsprogs fdisk gcc-12 kmod libelf1 mmdebstrap mtools \
	openssh-client qemu-system-x86 qemu-utils systemd xz-utils
SHELL_SCRIPTS := firmware/install $(wildcard firmware/bin/*) tests/appliance/verify-units \
	tests/appliance/image/build tests/appliance/image/init tests/install-system-packages .ci/run

.PHONY: bench bench-live demo test test-appliance test-c lint lint-appliance
.SECONDARY: $(CHECKED_OBJECTS)

demo: $(VENV)/has-package
	$(BIN)/beatsync demo

# More workers than a small machine has cores, since the tests of real processes mostly wait.
TEST_WORKERS ?= 4
test: $(VENV)/has-device-libraries
	$(BIN)/pytest --numprocesses $(TEST_WORKERS) --dist loadfile

test-c: $(C_TESTS)
	@for test in $^; do echo $$test; $$test || exit 1; done

# Needs root on Debian 12. For chosen checks: make test-appliance CHECKS=--help
test-appliance: $(VENV)/has-ansible
	tests/install-system-packages $(GUEST_PACKAGES)
	PYTHONPATH=tests:firmware $(BIN)/python -m appliance.rig $(CHECKS)

# For its options: make bench BENCH=--help
bench: $(VENV)/has-package
	@PYTHONPATH=tools:tests $(BIN)/python -m bench $(BENCH)

# For a shorter run: make bench-live MINUTES=1
MINUTES ?= 20
bench-live: $(VENV)/has-device-libraries
	@PYTHONPATH=tools:tests $(BIN)/python -m bench.live $(MINUTES)

lint: $(VENV)/has-dev-tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo

lint-appliance: $(VENV)/has-ansible
	shellcheck --external-sources $(SHELL_SCRIPTS)
	tests/appliance/verify-units
	cd deploy && PATH="$(abspath $(BIN)):$$PATH" ansible-lint --offline --profile production

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/has-package: $(PACKAGE_INPUTS) | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

$(VENV)/has-dev-tools: $(PACKAGE_INPUTS) | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $(VENV)/has-package $@

$(VENV)/has-ansible: $(VENV)/has-dev-tools
	$(BIN)/pip install --quiet ansible-core ansible-lint
	touch $@

# Without them the tests that need them are skipped, and say so.
$(VENV)/has-device-libraries: $(VENV)/has-dev-tools tests/install-system-packages
	tests/install-system-packages || true
	@if $(BIN)/pip install --quiet --editable '.[pi]'; then touch $@; \
	else echo "The device libraries did not install: tests that need them will be skipped."; fi

build/checked/%.o: %.c $(CORE_HEADERS)
	@mkdir -p $(@D)
	$(CC) $(CHECKED_CFLAGS) -c $< -o $@

build/checked/tests/c/%: tests/c/%.c $(CHECKED_OBJECTS) $(wildcard tests/c/*.h)
	@mkdir -p $(@D)
	$(CC) $(CHECKED_CFLAGS) $< $(CHECKED_OBJECTS) -lm -o $@
