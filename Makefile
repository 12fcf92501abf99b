# Builds, tests and measures myrmex. Everything that it makes goes under target/.

CARGO ?= cargo
PYTHON ?= python3
# How many random programs of each kind `make test` gives to both myrmex and clingo.
PROGRAMS ?= 1000

VENV := target/venv
WARNINGS := -Wall -Wextra -Werror -pedantic
C_FILES := $(wildcard examples/c/*.c tests/c/*.c)
export PATH := $(PATH):$(HOME)/.cargo/bin
export PYTHONDONTWRITEBYTECODE := 1

# $(call need,COMMAND,ADVICE) stops with the advice if the command fails.
need = @$(1) >/dev/null 2>&1 || { echo 'error: `$(1)` fails: $(2)' >&2; exit 1; }

.PHONY: build demo test lint header bench clean rust-toolchain c-toolchain

build: rust-toolchain
	$(CARGO) build --release --locked

demo: build
	$(CC) -std=c99 -O2 $(WARNINGS) -Iinclude examples/c/timetable.c target/release/libmyrmex.a \
		-lpthread -ldl -lm -o target/timetable
	target/timetable

test: rust-toolchain c-toolchain $(VENV)/installed
	$(CARGO) build --locked
	$(CARGO) test --locked
	$(VENV)/bin/python tests/differential/run.py --count $(PROGRAMS)
	$(VENV)/bin/python tests/differential/run.py --count $$(($(PROGRAMS) / 5)) --ground

lint: rust-toolchain c-toolchain $(VENV)/installed
	$(call need,$(CARGO) fmt --version,run `rustup component add rustfmt`)
	$(call need,$(CARGO) clippy --version,run `rustup component add clippy`)
	$(CARGO) fmt --check
	$(CARGO) clippy --locked --all-targets -- -D warnings
	$(CC) -std=c99 $(WARNINGS) -Iinclude -fsyntax-only -x c include/myrmex.h $(C_FILES)
	$(CXX) -std=c++17 $(WARNINGS) -fsyntax-only -x c++ include/myrmex.h
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check benches tests
	$(VENV)/bin/mypy benches
	$(VENV)/bin/mypy tests/differential

header: rust-toolchain
	MYRMEX_RENEW=1 $(CARGO) test --test c_api header

bench: build $(VENV)/installed
	$(VENV)/bin/python benches/race.py $(BENCH)

clean:
	rm -rf target

rust-toolchain:
	$(call need,$(CARGO) --version,install Rust 1.88 or later; see https://rustup.rs)
	$(call need,$(CC) --version,install a C compiler (on Debian: apt-get install gcc))

c-toolchain:
	$(call need,$(CXX) --version,install a C++ compiler (on Debian: apt-get install g++))

# clingo, as oracle and peer, and the Python linters.
$(VENV)/installed: tests/requirements.txt
	$(call need,$(PYTHON) -c "import ensurepip; import tomllib",install Python 3.11 or later with venv (on Debian: apt-get install python3-venv))
	$(PYTHON) -m venv $(VENV)
	$(VENV)/bin/pip install --quiet --disable-pip-version-check -r $<
	touch $@
