#!/usr/bin/env bash
# Builds the fuzzers, and runs one until it has used so many seconds of CPU time or finds a fault.
# Usage: fuzz/run.sh text|aspif|smodels SECONDS [libFuzzer's flags and more folders of seeds]
set -euo pipefail
cd "$(dirname "$0")/.."
reader=$1 seconds=$2
shift 2
host=$(rustc -vV | sed -n 's/^host: //p')
out=target/fuzz

coverage=(-Cpasses=sancov-module)
for flag in level=4 inline-8bit-counters pc-table trace-compares; do
    coverage+=("-Cllvm-args=-sanitizer-coverage-$flag")
done
# With a target named, the flags leave the build scripts alone.
RUSTFLAGS="${coverage[*]}" cargo build --release --manifest-path fuzz/Cargo.toml --target "$host" --target-dir $out

mkdir -p "$out/corpus/$reader" $out/found
# libFuzzer's own limit is one of wall time, which says little on a busy machine.
"$out/$host/release/$reader" -dict=fuzz/words.dict -max_len=600 -timeout=20 -malloc_limit_mb=256 -print_final_stats=1 \
    -artifact_prefix="$out/found/$reader-" "$out/corpus/$reader" "fuzz/seeds/$reader" "$@" &
fuzzer=$!
trap 'kill $fuzzer 2>/dev/null' INT TERM
while used=$(ps -o times= -p $fuzzer) && ((used < seconds)); do
    sleep 1
done
status=0
if [[ -z $used ]]; then
    wait $fuzzer || status=$?
else
    kill $fuzzer
    wait $fuzzer || true
fi
times
exit $status
