# Builds, installs, tests and measures myrmex. Everything that it makes goes under target/.

CARGO ?= cargo
PYTHON ?= python3
export MPICC ?= mpicc
PREFIX ?= /usr/local
LIBDIR ?= lib
# How many random programs of each kind `make test` gives to both myrmex and clingo.
PROGRAMS ?= 1000
# A folder with the libraries and the command. If it is given, installing, packing and the hosts' tests run no Cargo.
PREBUILT ?=

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
SYSTEM := $(shell uname -s | tr A-Z a-z)
ARCHIVE := myrmex-$(VERSION)-$(SYSTEM)-$(shell uname -m)
SHARED := libmyrmex.$(if $(filter darwin,$(SYSTEM)),dylib,so)
absolute = $(if $(filter /%,$(firstword $(1))),$(1),$(CURDIR)/$(1))
DEBUG := $(call absolute,$(or $(PREBUILT),$(or $(CARGO_TARGET_DIR),target)/debug))
RELEASE := $(call absolute,$(or $(PREBUILT),$(or $(CARGO_TARGET_DIR),target)/release))
OUT := $(CURDIR)/target
VENV := target/venv
WARNINGS := -Wall -Wextra -Werror -pedantic
C_FILES := $(wildcard examples/c/*.c tests/c/*.c tests/scenarios/*.c)
export PATH := $(PATH):$(HOME)/.cargo/bin
export PYTHONDONTWRITEBYTECODE := 1

# $(call need,COMMAND,ADVICE) stops with the advice if the command fails.
need = @$(1) >/dev/null 2>&1 || { echo 'error: `$(1)` fails: $(2)' >&2; exit 1; }

.PHONY: build mpi demo header clean debug-library release-library rust-toolchain c-toolchain mpi-toolchain

build: rust-toolchain
	$(CARGO) build --release --locked
	@mkdir -p target && touch target/built

mpi: rust-toolchain mpi-toolchain
	$(CARGO) build --release --locked --workspace

demo: release-library
	$(CC) -std=c99 -O2 $(WARNINGS) -Iinclude examples/c/timetable.c "$(RELEASE)/libmyrmex.a" \
		-lpthread -ldl -lm -o target/timetable
	target/timetable

header: rust-toolchain
	MYRMEX_RENEW=1 $(CARGO) test --test c_api header

clean:
	rm -rf target

debug-library: $(if $(PREBUILT),,rust-toolchain)
	$(if $(PREBUILT),@mkdir -p target,$(CARGO) build --locked)

# After `make`, `sudo make install` must not need Cargo, which root seldom has.
release-library:
ifeq ($(PREBUILT),)
	@if [ ! -f target/built ] || [ ! -f "$(RELEASE)/myrmex" ] || $(CARGO) --version >/dev/null 2>&1 || \
		[ -n "$$(find src build.rs Cargo.toml Cargo.lock -newer target/built)" ]; then $(MAKE) -s build; fi
endif
	@mkdir -p target

rust-toolchain:
	$(call need,$(CARGO) --version,install Rust 1.89 or later; see https://rustup.rs)
	$(call need,$(CC) --version,install a C compiler (on Debian: apt-get install gcc))

c-toolchain:
	$(call need,$(CXX) --version,install a C++ compiler (on Debian: apt-get install g++))

mpi-toolchain:
	$(call need,$(MPICC) --showme:link,install Open MPI (on Debian: apt-get install openmpi-bin libopenmpi-dev))

# clingo, as oracle and peer, and the Python linters.
$(VENV)/installed: tests/requirements.txt
	$(call need,$(PYTHON) -c "import ensurepip; import tomllib",install Python 3.11 or later with venv (on Debian: apt-get install python3-venv))
	$(PYTHON) -m venv $(VENV)
	$(VENV)/bin/pip install --quiet --disable-pip-version-check -r $<
	touch $@

# $(call binding,NAME,LIBRARY FOLDER,BUILD FOLDER) calls a binding's Makefile, whose targets are
#
#   test      runs its own tests and the scenarios; Java's is called with ROUTE=jni and with ROUTE=panama
#   lint      runs its linters
#   runner    prints the command that runs one source file, for the docs and the benchmark
#   package   puts the jar or the pack into DIST_DIR
binding = $(MAKE) --no-print-directory -C bindings/$(1) LIBRARY_DIR="$(2)" BUILD_DIR="$(OUT)/$(3)/$(1)"
tested = $(call binding,$(1),$(OUT)/stand-in,tested)
released = $(call binding,$(1),$(RELEASE),released)

# Installing and packing

.PHONY: install uninstall dist jar pack packages

INSTALL := CC="$(CC)" LDFLAGS="$(LDFLAGS)" LIBDIR="$(LIBDIR)" sh bindings/c/install.sh

install: release-library
	PREFIX="$(PREFIX)" DESTDIR="$(DESTDIR)" $(INSTALL) install "$(RELEASE)"

uninstall:
	PREFIX="$(PREFIX)" DESTDIR="$(DESTDIR)" $(INSTALL) uninstall

dist: release-library
	rm -rf target/staged && mkdir -p target/dist
	PREFIX=/$(ARCHIVE) DESTDIR=target/staged $(INSTALL) portable "$(RELEASE)"
	tar -C target/staged -czf target/dist/$(ARCHIVE).tar.gz $(ARCHIVE)
	rm -rf target/staged

jar: release-library
	mkdir -p target/dist
	$(call released,java) package DIST_DIR="$(OUT)/dist"

pack:
	mkdir -p target/dist
	$(call released,prolog) package DIST_DIR="$(OUT)/dist"

packages: dist jar pack

# Testing

.PHONY: test test-rust test-clients test-hosts test-c test-cpp test-java test-prolog test-mpi test-packages stand-in

test: test-rust test-clients test-hosts test-mpi

test-rust: c-toolchain debug-library $(VENV)/installed
	$(CARGO) test --locked
	$(VENV)/bin/python tests/differential/run.py --binary "$(DEBUG)/myrmex" --count $(PROGRAMS)
	$(VENV)/bin/python tests/differential/run.py --binary "$(DEBUG)/myrmex" --count $$(($(PROGRAMS) / 5)) --ground
	$(VENV)/bin/python tests/differential/formats.py --binary "$(DEBUG)/myrmex" --count $$(($(PROGRAMS) / 10))
	$(VENV)/bin/python tests/differential/dom_rec.py --binary "$(DEBUG)/myrmex" --count $$(($(PROGRAMS) / 2))
	$(VENV)/bin/python tests/differential/sequences.py --library "$(DEBUG)/$(SHARED)" --count $$(($(PROGRAMS) / 4))

test-clients: debug-library $(VENV)/installed
	$(call need,aspcud --version,install aspcud (on Debian: apt-get install aspcud))
	MYRMEX_BINARIES="$(DEBUG)" $(VENV)/bin/python -m unittest discover tests/clients

test-hosts: test-c test-cpp test-java test-prolog

stand-in: debug-library
	$(PYTHON) tests/bindings/reached.py build "$(DEBUG)/$(SHARED)" target/stand-in

# $(call test-binding,NAME,LOG,ARGUMENTS) runs a binding's tests, which must call every function of the header.
define test-binding
	rm -f target/$(2).reached
	MYRMEX_REACHED="$(OUT)/$(2).reached" $(call tested,$(1)) $(3) test
	$(PYTHON) tests/bindings/reached.py check target/$(2).reached
endef

test-snippets = $(PYTHON) tests/bindings/snippets.py $(1) "$$($(call tested,$(1)) -s runner)"

test-c: stand-in
	$(CC) -std=c99 $(WARNINGS) -Iinclude tests/scenarios/scenarios.c target/stand-in/libmyrmex.a -pthread -ldl \
		-o target/scenarios
	rm -f target/c.reached
	cd tests/scenarios && MYRMEX_REACHED="$(OUT)/c.reached" "$(OUT)/scenarios" >"$(OUT)/scenarios.txt"
	diff tests/scenarios/expected.txt target/scenarios.txt
	@# The checks of the bindings must be able to fail: the scenarios alone leave functions out.
	$(PYTHON) tests/bindings/reached.py check target/c.reached 2>&1 | grep -q 'never calls.*myrmex_solver_why'
	$(PYTHON) -m doctest tests/bindings/snippets.py
	$(call need,cmake --version,install CMake (on Debian: apt-get install cmake))
	$(call need,pkg-config --version,install pkg-config (on Debian: apt-get install pkg-config))
	bash tests/packages/layout.sh "$(DEBUG)"

test-cpp: c-toolchain stand-in
	$(call test-binding,cpp,cpp)
	$(call test-snippets,cpp)

test-java: stand-in
	$(call test-binding,java,jni,ROUTE=jni)
	$(call test-binding,java,panama,ROUTE=panama)
	$(call test-snippets,java)

test-prolog: stand-in
	$(call test-binding,prolog,prolog)
	$(call test-snippets,prolog)

test-mpi: rust-toolchain mpi-toolchain
	$(CARGO) build --locked --workspace
	$(CARGO) test --locked --package myrmex-mpi
	MYRMEX_BINARIES="$(DEBUG)" PYTHONPATH=tests/differential:tests/bindings \
		$(PYTHON) -m unittest discover bindings/mpi/tests

test-packages:
	tests/packages/run.sh $(ONLY)

# Linting

.PHONY: lint lint-rust lint-python lint-c lint-cpp lint-java lint-prolog

lint: lint-rust lint-python lint-c lint-cpp lint-java lint-prolog

lint-rust: rust-toolchain mpi-toolchain
	$(call need,$(CARGO) fmt --version,run `rustup component add rustfmt`)
	$(call need,$(CARGO) clippy --version,run `rustup component add clippy`)
	$(CARGO) fmt --all --check
	$(CARGO) clippy --locked --workspace --all-targets -- -D warnings

lint-python: $(VENV)/installed
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check benches tests bindings/mpi
	$(VENV)/bin/mypy benches/*.py benches/hosts
	$(VENV)/bin/mypy benches/embedding
	$(VENV)/bin/mypy benches/cluster
	$(VENV)/bin/mypy tests/differential tests/bindings tests/clients bindings/mpi/tests

lint-c: c-toolchain mpi-toolchain
	$(CC) -std=c99 $(WARNINGS) -Iinclude -fsyntax-only -x c include/myrmex.h $(C_FILES)
	$(CXX) -std=c++17 $(WARNINGS) -fsyntax-only -x c++ include/myrmex.h
	$(MPICC) -std=c99 $(WARNINGS) -fsyntax-only bindings/mpi/src/transport.c

lint-cpp lint-java lint-prolog: lint-%: stand-in
	$(call tested,$*) lint

# Measuring

.PHONY: bench bench-embedding bench-hosts bench-mpi simulate-mpi

bench: build $(VENV)/installed
	$(VENV)/bin/python benches/race.py $(BENCH)

bench-embedding: release-library $(VENV)/installed
	$(VENV)/bin/python benches/embedding/run.py --library "$(RELEASE)/$(SHARED)" $(BENCH)

bench-mpi: mpi
	set -a && . bindings/mpi/local.env && $(PYTHON) benches/cluster/speedup.py "$(RELEASE)/myrmex-mpi"

simulate-mpi: release-library
	$(PYTHON) benches/cluster/simulate.py "$(RELEASE)/$(SHARED)" $(BENCH)

HOSTS ?= cpp jni panama prolog
ITERATE := $(CURDIR)/benches/hosts
host-cpp = "C++='$(OUT)/iterate-cpp'" "C++, structs='$(OUT)/iterate-cpp' structs"
iterate-java = $$($(call released,java) -s ROUTE=$(1) runner) '$(ITERATE)/Iterate.java'
host-jni = "Java over JNI=$(call iterate-java,jni)" "Java over JNI, records=$(call iterate-java,jni) records"
host-panama = "Java over Panama=$(call iterate-java,panama)" "Java over Panama, records=$(call iterate-java,panama) records"
host-prolog = "Prolog=$$($(call released,prolog) -s runner) '$(ITERATE)/iterate.pl'"
BENCH_FLAGS := -O2 $(WARNINGS) -Iinclude -L"$(RELEASE)" -lmyrmex -Wl,-rpath,"$(RELEASE)"

bench-hosts: release-library
	$(CC) benches/hosts/iterate.c $(BENCH_FLAGS) -o target/iterate-c
	$(if $(filter cpp,$(HOSTS)),$(CXX) -std=c++17 benches/hosts/iterate.cpp $(BENCH_FLAGS) -o target/iterate-cpp)
	$(PYTHON) benches/hosts/run.py "C='$(OUT)/iterate-c'" $(foreach host,$(HOSTS),$(host-$(host)))

# Long trials

.PHONY: test-long test-valgrind fuzz lint-fuzz

include tests/reliability/targets.mk
