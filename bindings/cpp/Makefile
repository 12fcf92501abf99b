# Tests the C++ headers of include/, which need no building. The top Makefile says what each target is for.

LIBRARY_DIR ?= $(abspath ../../target/release)
BUILD_DIR ?= $(abspath ../../target/cpp)
SANITIZERS ?= -fsanitize=address,undefined -fno-sanitize-recover=all

ROOT := $(abspath ../..)
HEADERS := $(wildcard ../../include/myrmex.h* ../../include/myrmex/*.hpp)
WARNINGS := -Wall -Wextra -Werror -pedantic -Wshadow -Wconversion
COMPILE := $(CXX) -std=c++17 $(WARNINGS) -I"$(ROOT)/include" -pthread
LINK := -L"$(LIBRARY_DIR)" -lmyrmex -Wl,-rpath,"$(LIBRARY_DIR)"

.PHONY: test lint runner googletest

test: $(BUILD_DIR)/tests
	"$<" --gtest_brief=1

# The tests are compiled as one unit: each further unit would parse and instantiate all headers again.
$(BUILD_DIR)/tests: $(wildcard tests/*) $(HEADERS) Makefile | googletest
	mkdir -p "$(BUILD_DIR)"
	printf '#include "%s"\n' $(wildcard tests/*.cpp) >"$@.cpp"
	$(COMPILE) $(SANITIZERS) -I. -DROOT='"$(ROOT)"' "$@.cpp" $$(pkg-config --cflags --libs gtest_main) $(LINK) -o "$@"

googletest:
	@pkg-config --exists gtest_main || \
		{ echo 'error: install GoogleTest (on Debian: apt-get install libgtest-dev pkg-config)' >&2; exit 1; }

lint:
	$(COMPILE) -Wold-style-cast -Wsign-conversion -fsyntax-only ../../examples/cpp/*.cpp ../../benches/hosts/*.cpp
	$(COMPILE) -std=c++20 -fsyntax-only -x c++ ../../include/myrmex.hpp

runner:
	@echo "sh -c '"'$(COMPILE) "$$0" $(LINK) -o main && ./main'"'"
