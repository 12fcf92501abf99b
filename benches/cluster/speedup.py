"""Times myrmex-mpi with one rank and with two, counting queens. It needs two cores that do nothing else."""

import argparse
import json
import subprocess
import time
from pathlib import Path
from statistics import median

QUEENS = Path(__file__).resolve().parents[2] / "examples" / "queens.lp"
# The size, the engine, the number of models and the rounds.
CASES = [(14, "auto", 365_596, 21), (16, "auto", 14_772_512, 2), (13, "cdcl", 73_712, 3)]


def measure(binary: str, ranks: int, size: int, engine: str, count: int) -> tuple[float, float, float]:
    """The seconds by the report, those with the start of MPI, and the processor seconds of all ranks."""
    flags = [str(QUEENS), f"-cn={size}", f"--engine={engine}", "0", "-q", "--outf=2"]
    start = time.perf_counter()
    ended = subprocess.run(["mpirun", "-np", str(ranks), binary, *flags], stdin=subprocess.DEVNULL, capture_output=True)
    whole = time.perf_counter() - start
    if ended.returncode != 30 or (report := json.loads(ended.stdout))["Models"]["Number"] != count:
        raise SystemExit(f"error: {ranks} ranks miscount {size} queens\n{ended.stdout.decode()}{ended.stderr.decode()}")
    return report["Time"]["Total"], whole, report["Time"]["CPU"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    binary = parser.parse_args().binary
    print("| Queens | Engine | 1 rank, s | 2 ranks, s | Ratio | With start-up: 1 rank | 2 ranks | Ratio | CPU ratio |")
    print("|---" * 9 + "|")
    for size, engine, count, rounds in CASES:
        runs = [[measure(binary, ranks, size, engine, count) for ranks in (1, 2)] for _ in range(rounds)]
        one, two = ([median(figures) for figures in zip(*own, strict=True)] for own in zip(*runs, strict=True))
        times = " | ".join(f"{one[kind]:.3f} | {two[kind]:.3f} | {one[kind] / two[kind]:.2f}" for kind in (0, 1))
        print(f"| {size} | {engine} | {times} | {two[2] / one[2]:.2f} |", flush=True)


if __name__ == "__main__":
    main()
