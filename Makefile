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
# Where tests/tools.sh puts the tools that it takes from conda-forge.
export MYRMEX_TOOLS ?= $(CURDIR)/target/tools

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
SYSTEM := $(shell uname -s | tr A-Z a-z)
PLATFORM := $(SYSTEM)-$(shell uname -m)
SHARED := libmyrmex.$(if $(filter darwin,$(SYSTEM)),dylib,so)
absolute = $(if $(filter /%,$(firstword $(1))),$(1),$(CURDIR)/$(1))
DEBUG := $(call absolute,$(or $(PREBUILT),$(or $(CARGO_TARGET_DIR),target)/debug))
RELEASE := $(call absolute,$(or $(PREBUILT),$(or $(CARGO_TARGET_DIR),target)/release))
QUICK := $(call absolute,$(or $(PREBUILT),$(or $(CARGO_TARGET_DIR),target)/quick))
HAS_MICROMAMBA := $(shell command -v micromamba)
OUT := $(CURDIR)/target
VENV := target/venv
WARNINGS := -Wall -Wextra -Werror -pedantic
C_FILES := $(wildcard examples/c/*.c tests/c/*.c tests/scenarios/*.c bindings/mpi/tests/*.c)
export PATH := $(MYRMEX_TOOLS)/bin:$(PATH):$(HOME)/.cargo/bin
export PKG_CONFIG_PATH := $(if $(PKG_CONFIG_PATH),$(PKG_CONFIG_PATH):)$(MYRMEX_TOOLS)/pkgconfig
export MYRMEX_JDK ?= $(realpath $(MYRMEX_TOOLS)/panama/lib/jvm)
export PYTHONDONTWRITEBYTECODE := 1

# $(call need,COMMAND,ADVICE) stops with the advice if the command fails.
need = @$(1) >/dev/null 2>&1 || { echo 'error: `$(1)` fails: $(2)' >&2; exit 1; }

.PHONY: build clingo mpi demo header clean debug-library release-library rust-toolchain mpi-toolchain

build: rust-toolchain
	$(CARGO) build --release --locked --package myrmex $(if $(filter linux,$(SYSTEM)),--package myrmex-clingo)
	@mkdir -p target && touch target/built

# The link is for programs that run against the build folder.
clingo: $(if $(PREBUILT),,rust-toolchain)
	$(if $(PREBUILT),,$(CARGO) build --release --locked --package myrmex-clingo)
	$(if $(PREBUILT),,ln -sf libclingo.so "$(RELEASE)/libclingo.so.4")

mpi: rust-toolchain mpi-toolchain
	$(CARGO) build --release --locked --workspace

demo: needs-cc $(if $(PREBUILT),,needs-rust)
	$(if $(PREBUILT),,$(CARGO) rustc --locked --profile quick --lib --no-default-features --crate-type staticlib)
	@mkdir -p target
	$(CC) -std=c99 -O2 $(WARNINGS) -Iinclude examples/c/timetable.c "$(QUICK)/libmyrmex.a" \
		-lpthread -ldl -lm -o target/timetable
	target/timetable

header: rust-toolchain
	MYRMEX_RENEW=1 $(CARGO) test --test c_api header

clean:
	rm -rf target

debug-library: needs-cc $(if $(PREBUILT),,needs-rust)
	$(if $(PREBUILT),@mkdir -p target,$(CARGO) build --locked $(EVERYTHING))

# After `make`, `sudo make install` must not need Cargo, which root seldom has.
release-library:
ifeq ($(PREBUILT),)
	@if [ ! -f target/built ] || [ ! -f "$(RELEASE)/myrmex" ] || $(CARGO) --version >/dev/null 2>&1 || \
		[ -n "$$(find src bindings/clingo/src build.rs Cargo.toml Cargo.lock -newer target/built)" ]; then $(MAKE) -s build; fi
endif
	@mkdir -p target

# Building only names a missing tool. Testing, linting and packing install it: needs-cmake+maven does so for those two.
needs-%:
	@tests/tools.sh $(subst +, ,$*)

rust-toolchain:
	$(call need,$(CARGO) --version,install Rust 1.89 or later; see https://rustup.rs)
	$(call need,$(CC) --version,install a C compiler (on Debian: apt-get install gcc))

mpi-toolchain:
	$(call need,$(MPICC) --showme:link,install Open MPI (on Debian: apt-get install openmpi-bin libopenmpi-dev))

# clingo, as oracle and peer, and the Python linters.
$(VENV)/installed: tests/requirements.txt | needs-python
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

.PHONY: install uninstall dist jar pack wheel portable-wheels packages native-packages

installer = CC="$(1)" LDFLAGS="$(LDFLAGS)" LIBDIR="$(LIBDIR)" sh bindings/c/install.sh

install: release-library
	PREFIX="$(PREFIX)" DESTDIR="$(DESTDIR)" $(call installer,$(CC)) install "$(RELEASE)"

uninstall:
	PREFIX="$(PREFIX)" DESTDIR="$(DESTDIR)" $(call installer,$(CC)) uninstall

# The archives and the jar are for these platforms, with glibc 2.28. With none, they hold this machine's own build.
ifeq ($(PLATFORM)$(PREBUILT),linux-x86_64)
PLATFORMS ?= $(if $(HAS_MICROMAMBA),linux-x86_64 linux-aarch64)
endif
PACKED_LIBRARIES := $(or $(PLATFORMS:%=cross-%),native-packages)

cross-linux-%: needs-cc+cross
	bindings/c/cross.sh $* "target/platforms/linux-$*"

native-packages: release-library
	@echo 'These packages are for systems like this one; see docs/installing.md for portable ones.'

# $(call archive,PLATFORM,BUILT FOLDER,C COMPILER)
define archive
	rm -rf target/staged && mkdir -p target/dist
	PREFIX=/myrmex-$(VERSION)-$(1) DESTDIR=target/staged $(call installer,$(3)) portable "$(2)"
	tar -C target/staged -czf target/dist/myrmex-$(VERSION)-$(1).tar.gz myrmex-$(VERSION)-$(1)
	rm -rf target/staged

endef

dist: $(PACKED_LIBRARIES)
	$(if $(PLATFORMS),,$(call archive,$(PLATFORM),$(RELEASE),$(CC)))
	$(foreach each,$(PLATFORMS),$(call archive,$(each),target/platforms/$(each),target/platforms/$(each)/cc))

natives = PREBUILT_$(subst -,_,$(1))=target/platforms/$(1) CC_$(subst -,_,$(1))=target/platforms/$(1)/cc

jar: $(PACKED_LIBRARIES) needs-jdk+panama+maven
	mkdir -p target/dist
	$(if $(PLATFORMS),MYRMEX_PLATFORMS="$(PLATFORMS)") $(foreach each,$(PLATFORMS),$(call natives,$(each))) \
		$(call binding,java,$(RELEASE),packed) package DIST_DIR="$(OUT)/dist"

pack:
	mkdir -p target/dist
	$(call released,prolog) package DIST_DIR="$(OUT)/dist"

# $(call wheel,LIBRARY FOLDER,WHEEL FOLDER)
define wheel
	MYRMEX_LIBCLINGO="$(1)/libclingo.so" $(VENV)/bin/pip wheel --quiet --disable-pip-version-check --no-deps -w "$(2)" .

endef

wheel: clingo $(VENV)/installed
	$(call wheel,$(RELEASE),target/dist)

portable-wheels: $(PACKED_LIBRARIES) $(if $(PLATFORMS),$(VENV)/installed,wheel)
	$(foreach each,$(PLATFORMS),$(call wheel,target/platforms/$(each),target/dist))

packages: dist jar pack portable-wheels

# Testing

.PHONY: tools quick
.PHONY: test test-rust test-clients test-hosts test-c test-cpp test-java test-prolog test-clingo test-mpi test-packages stand-in

QUICK_TESTS := --test properties --test language --test cli -- --skip scale:: --skip joins:: --skip threads::

# All at once and first, so that sudo asks for a password only at the start.
tools: needs-rust+cc+cxx+python+cmake+pkg-config+googletest+jdk+panama+maven+prolog+mpi
	@tests/tools.sh aspcud || echo 'The tests go on without aspcud.'

# Cargo compiles the library again for each set of packages and targets, since their dependencies' features differ.
test lint: EVERYTHING := --workspace --lib --bins --tests
test: tools test-rust test-clients test-hosts test-clingo test-mpi

quick: needs-rust+cc
	MYRMEX_PROGRAMS=20 $(CARGO) test --locked --profile quick $(or $(ONLY),$(QUICK_TESTS))

test-rust: needs-cxx debug-library $(VENV)/installed
	$(CARGO) test --locked $(if $(EVERYTHING),--workspace)
	$(VENV)/bin/python tests/differential/run.py --binary "$(DEBUG)/myrmex" --count $(PROGRAMS)
	$(VENV)/bin/python tests/differential/run.py --binary "$(DEBUG)/myrmex" --count $$(($(PROGRAMS) / 5)) --ground
	$(VENV)/bin/python tests/differential/run.py --binary "$(DEBUG)/myrmex" --count $$(($(PROGRAMS) / 3)) --rewriting
	$(VENV)/bin/python tests/differential/formats.py --binary "$(DEBUG)/myrmex" --count $$(($(PROGRAMS) / 10))
	$(VENV)/bin/python tests/differential/theory.py --binary "$(DEBUG)/myrmex" --count $$(($(PROGRAMS) / 10))
	$(VENV)/bin/python tests/differential/dom_rec.py --binary "$(DEBUG)/myrmex" --count $$(($(PROGRAMS) / 2))
	$(VENV)/bin/python tests/differential/integers.py --binary "$(DEBUG)/myrmex" --count $$(($(PROGRAMS) / 2))
	$(VENV)/bin/python tests/differential/sequences.py --library "$(DEBUG)/$(SHARED)" --count $$(($(PROGRAMS) / 4))
	$(VENV)/bin/python tests/differential/trees.py --library "$(DEBUG)/$(SHARED)" --count $$(($(PROGRAMS) / 4)) \
		tests/differential tests/scenarios/menu.lp tests/scenarios/knapsack.lp examples/colouring.lp

test-clients = MYRMEX_BINARIES="$(DEBUG)" PYTHONPATH=tests/clients $(VENV)/bin/python -m unittest $(1)

# Only apt has aspcud, so a machine without root goes on without it.
test-clients: debug-library $(VENV)/installed
	$(call test-clients,$(filter-out test_aspcud,$(basename $(notdir $(wildcard tests/clients/test_*.py)))))
	if tests/tools.sh aspcud; then $(call test-clients,test_aspcud); else echo 'aspcud was not tested.'; fi

test-hosts: test-c test-cpp test-java test-prolog

stand-in: needs-python debug-library
	$(PYTHON) tests/bindings/reached.py build "$(DEBUG)/$(SHARED)" target/stand-in

# $(call test-binding,NAME,LOG,ARGUMENTS) runs a binding's tests, which must call every function of the header.
define test-binding
	rm -f target/$(2).reached
	MYRMEX_REACHED="$(OUT)/$(2).reached" $(call tested,$(1)) $(3) test
	$(PYTHON) tests/bindings/reached.py check target/$(2).reached
endef

test-snippets = $(PYTHON) tests/bindings/snippets.py $(1) "$$($(call tested,$(1)) -s runner)"

test-c: needs-cmake+pkg-config stand-in
	$(CC) -std=c99 $(WARNINGS) -Iinclude tests/scenarios/scenarios.c target/stand-in/libmyrmex.a -pthread -ldl \
		-o target/scenarios
	rm -f target/c.reached
	cd tests/scenarios && MYRMEX_REACHED="$(OUT)/c.reached" "$(OUT)/scenarios" >"$(OUT)/scenarios.txt"
	diff tests/scenarios/expected.txt target/scenarios.txt
	@# The checks of the bindings must be able to fail: the scenarios alone leave functions out.
	$(PYTHON) tests/bindings/reached.py check target/c.reached 2>&1 | grep -q 'never calls.*myrmex_solver_why'
	$(PYTHON) -m doctest tests/bindings/snippets.py
	bash tests/packages/layout.sh "$(DEBUG)"

test-cpp: needs-cxx+pkg-config+googletest stand-in
	$(call test-binding,cpp,cpp)
	$(call test-snippets,cpp)

test-java: needs-jdk+panama+maven stand-in
	$(call test-binding,java,jni,ROUTE=jni)
	$(call test-binding,java,panama,ROUTE=panama)
	$(call test-snippets,java)

test-prolog: needs-prolog $(if $(HAS_MICROMAMBA),needs-newest-prolog) stand-in
	$(call test-binding,prolog,prolog)
	$(call test-snippets,prolog)
ifeq ($(HAS_MICROMAMBA),)
	@echo 'The newest SWI-Prolog was not tested: there is no micromamba to install it.'
else
	$(call test-binding,prolog,newest-prolog,SWIPL="$(MYRMEX_TOOLS)/newest-prolog/bin/swipl")
endif

CLINGO_VENV := target/clingo-venv
JNA := 5.14.0

# clingo's clients, with the source package of clorm for its tests, and JNA for the example in Java.
$(CLINGO_VENV)/installed: bindings/clingo/tests/requirements.txt | needs-python+jdk+maven
	$(PYTHON) -m venv $(CLINGO_VENV)
	$(CLINGO_VENV)/bin/pip install --quiet --disable-pip-version-check -r $<
	$(CLINGO_VENV)/bin/pip download --quiet --disable-pip-version-check --no-deps --no-binary clorm -d $(CLINGO_VENV) \
		$$(grep '^clorm==' $<)
	mvn --batch-mode --quiet dependency:copy -Dartifact=net.java.dev.jna:jna:$(JNA) -Dmdep.stripVersion \
		-DoutputDirectory=$(CLINGO_VENV)
	touch $@

test-clingo: needs-cxx debug-library $(VENV)/installed $(CLINGO_VENV)/installed
	$(if $(PREBUILT),,$(CARGO) build --locked $(or $(EVERYTHING),--package myrmex-clingo))
	rm -f $(CLINGO_VENV)/*.whl
	$(call wheel,$(DEBUG),$(CLINGO_VENV))
	$(CLINGO_VENV)/bin/pip install --quiet --disable-pip-version-check --no-deps --force-reinstall $(CLINGO_VENV)/*.whl
	MYRMEX_BINARIES="$(DEBUG)" PYTHONPATH=tests/bindings $(CLINGO_VENV)/bin/python -m unittest discover bindings/clingo/tests

test-mpi: needs-rust+cc+python+mpi
	$(CARGO) build --locked $(or $(EVERYTHING),--workspace)
	$(if $(EVERYTHING),,$(CARGO) test --locked --package myrmex-mpi)
	MYRMEX_BINARIES="$(DEBUG)" PYTHONPATH=tests/differential:tests/bindings \
		$(PYTHON) -m unittest discover bindings/mpi/tests

test-packages: tools needs-git
	tests/packages/run.sh $(ONLY)

# Linting

.PHONY: lint lint-rust lint-python lint-c lint-cpp lint-java lint-prolog

lint: tools lint-rust lint-python lint-c lint-cpp lint-java lint-prolog

lint-rust: needs-rust+cc+mpi
	@$(CARGO) fmt --version >/dev/null 2>&1 || rustup component add rustfmt
	@$(CARGO) clippy --version >/dev/null 2>&1 || rustup component add clippy
	$(CARGO) fmt --all --check
	$(CARGO) clippy --locked --workspace --all-targets -- -D warnings

lint-python: $(VENV)/installed
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check benches examples tests bindings
	$(VENV)/bin/mypy benches/*.py benches/hosts
	$(VENV)/bin/mypy benches/embedding
	$(VENV)/bin/mypy benches/cluster
	$(VENV)/bin/mypy benches/schedules
	$(VENV)/bin/mypy bindings/python benches/libclingo examples/clingo
	$(VENV)/bin/mypy tests/bindings bindings/clingo/tests/*.py
	$(VENV)/bin/mypy bindings/clingo/tests/sessions
	$(VENV)/bin/mypy tests/differential tests/bindings tests/clients bindings/mpi/tests

CLINGO_HEADERS := $(VENV)/lib/python3*/site-packages/clingo

lint-c: needs-cc+cxx+mpi $(VENV)/installed
	$(CC) -std=c99 $(WARNINGS) -isystem $(CLINGO_HEADERS) -fsyntax-only examples/clingo/count.c
	$(CXX) -std=c++17 $(WARNINGS) -isystem $(CLINGO_HEADERS) -fsyntax-only examples/clingo/count.cpp
	$(CC) -std=c99 $(WARNINGS) -Iinclude -fsyntax-only -x c include/myrmex.h $(C_FILES)
	$(CXX) -std=c++17 $(WARNINGS) -fsyntax-only -x c++ include/myrmex.h
	$(MPICC) -std=c99 $(WARNINGS) -fsyntax-only bindings/mpi/src/transport.c

lint-cpp lint-java lint-prolog: lint-%: stand-in
	$(call tested,$*) lint

# Measuring

.PHONY: bench bench-competition bench-clingo bench-schedules bench-embedding bench-propagators bench-hosts bench-host-propagators
.PHONY: bench-mpi simulate-mpi

bench: build $(VENV)/installed
	$(VENV)/bin/python benches/race.py $(BENCH)

bench-competition: build $(VENV)/installed
	$(VENV)/bin/python benches/competition.py $(BENCH)

bench-schedules: build $(VENV)/installed
	$(VENV)/bin/pip install --quiet --disable-pip-version-check -r benches/schedules/requirements.txt
	$(VENV)/bin/python benches/schedules/run.py $(BENCH)

bench-clingo: clingo $(VENV)/installed
	$(VENV)/bin/python benches/libclingo/run.py --library "$(RELEASE)/libclingo.so" $(BENCH)

bench-embedding: release-library $(VENV)/installed
	$(VENV)/bin/python benches/embedding/run.py --library "$(RELEASE)/$(SHARED)" $(BENCH)

bench-propagators: BENCH = propagators
bench-propagators: bench-embedding

bench-mpi: mpi
	set -a && . bindings/mpi/local.env && $(PYTHON) benches/cluster/speedup.py "$(RELEASE)/myrmex-mpi"

simulate-mpi: release-library
	$(PYTHON) benches/cluster/simulate.py "$(RELEASE)/$(SHARED)" $(BENCH)

HOSTS ?= cpp jni panama prolog
ITERATE := $(CURDIR)/benches/hosts
host-cpp = "C++='$(OUT)/iterate-cpp'" "C++, structs='$(OUT)/iterate-cpp' structs"
run-java = $$($(call released,java) -s ROUTE=$(1) runner)
iterate-java = $(call run-java,$(1)) '$(ITERATE)/Iterate.java'
host-jni = "Java over JNI=$(call iterate-java,jni)" "Java over JNI, records=$(call iterate-java,jni) records"
host-panama = "Java over Panama=$(call iterate-java,panama)" "Java over Panama, records=$(call iterate-java,panama) records"
host-prolog = "Prolog=$$($(call released,prolog) -s runner) '$(ITERATE)/iterate.pl'"
BENCH_FLAGS := -O2 $(WARNINGS) -Iinclude -L"$(RELEASE)" -lmyrmex -Wl,-rpath,"$(RELEASE)"

bench-hosts: release-library
	$(CC) benches/hosts/iterate.c $(BENCH_FLAGS) -o target/iterate-c
	$(if $(filter cpp,$(HOSTS)),$(CXX) -std=c++17 benches/hosts/iterate.cpp $(BENCH_FLAGS) -o target/iterate-cpp)
	$(PYTHON) benches/hosts/run.py "C='$(OUT)/iterate-c'" $(foreach host,$(HOSTS),$(host-$(host)))

propagate-jni = "Java over JNI=$(call run-java,jni) Propagate.java"
propagate-panama = "Java over Panama=$(call run-java,panama) Propagate.java"
propagate-prolog = "Prolog=$$($(call released,prolog) -s runner) propagate.pl"

bench-host-propagators: release-library
	$(CC) benches/hosts/propagate.c $(BENCH_FLAGS) -o target/propagate-c
	$(PYTHON) benches/hosts/propagate.py "C='$(OUT)/propagate-c'" $(foreach host,$(HOSTS),$(propagate-$(host)))

# Long trials

.PHONY: test-long test-valgrind fuzz lint-fuzz

include tests/reliability/targets.mk
