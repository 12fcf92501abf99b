# Builds and tests the binding beside a library that is built already. pack_install goes through CMakeLists.txt instead.

ROOT := $(abspath ../..)
LIBRARY_DIR ?= $(ROOT)/target/release
BUILD_DIR ?= $(ROOT)/target/prolog
DIST_DIR ?= $(ROOT)/target/dist
SWIPL ?= swipl

VERSION := $(shell sed -n "s/^version('\(.*\)')\./\1/p" ../../pack.pl)
runtime = $(shell $(SWIPL) --dump-runtime-variables 2>/dev/null | sed -n 's/^$(1)="\(.*\)";/\1/p')
# A foreign module fits only the version of Prolog that it was compiled for.
FOREIGN := $(BUILD_DIR)/$(call runtime,PLVERSION)
MODULE := $(FOREIGN)/myrmex4pl.$(or $(call runtime,PLSOEXT),so)
FLAGS := -std=c11 -O2 -g -Wall -Wextra -Werror -pedantic -fPIC -fvisibility=hidden -pthread -I../../include \
	-isystem "$(call runtime,PLBASE)/include"
ifeq ($(shell uname -s),Darwin)
LINKING := -Wl,-undefined,dynamic_lookup
else
LINKING := -Wl,-z,nodelete
endif
PROLOG := $(SWIPL) -q -f none --no-packs --on-error=status --on-warning=status \
	-p 'library=$(CURDIR)/prolog' -p 'foreign=$(FOREIGN)'
PACKED := pack.pl CMakeLists.txt Cargo.toml Cargo.lock build.rs cbindgen.toml LICENSE README.md src include benches \
	docs examples bindings/prolog bindings/mpi

.PHONY: build test lint runner package toolchain

build: toolchain
	@mkdir -p "$(FOREIGN)"
	@if [ ! -f "$(MODULE)" ] || [ -n "$$(find c ../../include/myrmex.h Makefile -newer "$(MODULE)")" ]; then \
		$(CC) $(CFLAGS) $(FLAGS) -shared c/*.c -L"$(LIBRARY_DIR)" -lmyrmex -Wl,-rpath,"$(LIBRARY_DIR)" $(LINKING) \
			$(LDFLAGS) -o "$(MODULE)"; fi

test: build
	$(PROLOG) -g run_tests -t halt tests/all.pl
	cd ../../tests/scenarios && $(PROLOG) -g main -t halt "$(CURDIR)/tests/scenarios.pl" >"$(BUILD_DIR)/scenarios.txt"
	diff ../../tests/scenarios/expected.txt "$(BUILD_DIR)/scenarios.txt"

lint: build
	$(PROLOG) -g main -t halt tests/lint.pl

runner: build
	@echo "$(PROLOG) -g main -t halt"

package:
	mkdir -p "$(DIST_DIR)"
	tar -C ../.. -czf "$(DIST_DIR)/myrmex-$(VERSION).tgz" --exclude=__pycache__ $(PACKED)

toolchain:
	@$(SWIPL) -g 'current_prolog_flag(version, V), V >= 90000' -t halt >/dev/null 2>&1 || \
		{ echo 'error: install SWI-Prolog 9 or later (on Debian: apt-get install swi-prolog-nox)' >&2; exit 1; }
