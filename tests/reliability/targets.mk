# The long trials of docs/reliability.md. The top Makefile includes this.

FUZZ_SECONDS ?= 1200
VALGRIND := valgrind --quiet --error-exitcode=1 --fair-sched=yes --leak-check=full --show-leak-kinds=definite,indirect \
	--errors-for-leak-kinds=definite,indirect

test-long: needs-rust+cc
	MYRMEX_LONG=1 $(CARGO) test --locked --test reliability -- --nocapture --test-threads=1 $(ONLY)

test-valgrind: needs-rust+cc+cxx+valgrind
	MYRMEX_RUNNER="$(VALGRIND)" $(CARGO) test --locked --test c_api

fuzz: needs-rust+cc+cxx
	for reader in $(or $(ONLY),text aspif smodels); do fuzz/run.sh $$reader $(FUZZ_SECONDS) || exit 1; done

lint: lint-fuzz

lint-fuzz: rust-toolchain
	$(CARGO) fmt --check --manifest-path fuzz/Cargo.toml
	$(CARGO) clippy --manifest-path fuzz/Cargo.toml --no-default-features --target-dir "$(or $(CARGO_TARGET_DIR),target)" \
		-- -D warnings
