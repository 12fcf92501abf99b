"""Runs seeded sessions of clingo's Python API on clingo and on myrmex's libclingo, and compares what they see."""

import argparse
import json
import os
import subprocess
import sys
from itertools import zip_longest
from pathlib import Path

WORKER = Path(__file__).with_name("worker.py")


def exported(library: Path) -> set[str]:
    listing = subprocess.run(["nm", "--dynamic", "--defined-only", library], capture_output=True, text=True, check=True)
    return {name for name in listing.stdout.split() if name.startswith("clingo_")}


def difference(ours: list[str], theirs: list[str]) -> str | None:
    for place, (one, other) in enumerate(zip_longest(ours, theirs, fillvalue="nothing")):
        if failures := [line for line in (one, other) if line.startswith("failed: ")]:
            return f"line {place}, on {'myrmex' if one in failures else 'clingo'}: {failures[0]}"
        if one != other:
            start = max(next(at for at, pair in enumerate(zip_longest(one, other)) if pair[0] != pair[1]) - 60, 0)
            return f"line {place}, {one[:20]}\n  myrmex: {one[start:][:200]}\n  clingo: {other[start:][:200]}"
    return None


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--library", type=Path, required=True, help="the path of libclingo.so")
    parser.add_argument("--seed", type=int, default=0, help="that of the first session")
    parser.add_argument("--count", type=int, default=300, help="with 300 or more, they must call every function")
    options = parser.parse_args()
    command = [sys.executable, str(WORKER), str(options.seed), str(options.count)]
    settings = [os.environ | {"LD_PRELOAD": preload} for preload in (str(options.library.resolve()), "")]
    workers = [subprocess.Popen(command, env=each, stdout=subprocess.PIPE, text=True) for each in settings]

    def read() -> list[str]:
        return [worker.stdout.readline() if worker.stdout else "" for worker in workers]

    failures = 0
    for seed in range(options.seed, options.seed + options.count):
        lines = read()
        if not all(lines):
            for worker in workers:
                worker.kill()
            print(f"seed {seed}: {'clingo' if lines[0] else 'myrmex'} has crashed or hung")
            return 1
        if found := difference(*map(json.loads, lines)):
            failures += 1
            print(f"seed {seed}, {found}", flush=True)
    ours, theirs = map(json.loads, read())
    assert (ours["is_myrmex"], theirs["is_myrmex"], [worker.wait() for worker in workers]) == (True, False, [0, 0])
    functions = exported(options.library)
    missed = sorted(functions - set(ours["reached"]))
    print(f"{options.count - failures} of {options.count} sessions agree.")
    print(
        f"They call {len(functions) - len(missed)} of {len(functions)} functions.",
        *missed[: 99 * (options.count >= 300)],
    )
    return int(failures > 0 or (options.count >= 300 and bool(missed)))


if __name__ == "__main__":
    sys.exit(main())
