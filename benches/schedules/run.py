"""Times myrmex on schedules. A makespan with a star is proven optimal.

shops        job shops beside clingo-dl and CP-SAT: small ones to the optimum, and large ones to a time limit
differences  100,000 and 1,000,000 difference constraints: processor time and peak memory

The exit status is 1 if a run fails, or if a solver beats an optimum that another has proven.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from random import Random

import differences
import shops

SIZES = [(10, 10), (12, 12), (20, 20), (50, 20)]
SATISFIABLE = (10, 30)


def race_shops(binary: str, seconds: int, seeds: int) -> None:
    solvers: dict[str, Callable[[shops.Shop, int], shops.Result]] = {
        "myrmex": partial(shops.with_myrmex, binary),
        "clingo-dl": shops.with_clingo_dl,
        "CP-SAT": shops.with_cp_sat,
    }
    print(f"{'':10}" + "".join(f"{name:>12}{'s':>7}" for name in solvers))
    for jobs, machines, seed in ((*size, seed) for size in SIZES for seed in range(seeds)):
        shop, results = shops.generate(jobs, machines, Random(f"{jobs} {machines} {seed}")), []
        print(f"{f'{jobs} by {machines}':10}", end="")
        for solve in solvers.values():
            start = time.perf_counter()
            results.append(solve(shop, seconds))
            makespan = f"{results[-1].makespan}{'*' if results[-1].is_optimal else ' '}"
            print(f"{makespan:>12}{time.perf_counter() - start:7.2f}", end="", flush=True)
        print()
        least = min(result.makespan for result in results if result.makespan is not None)
        if any(result.is_optimal and result.makespan != least for result in results):
            sys.exit("the solvers disagree")


def measure(binary: str, text: str) -> tuple[float, float]:
    """Processor seconds and MiB, by GNU time."""
    with tempfile.TemporaryDirectory() as folder:
        file, report = Path(folder) / "arcs.lp", Path(folder) / "report"
        file.write_text(text)
        command = ["time", "-q", "-f", "%U %S %M", "-o", str(report), binary, str(file)]
        if subprocess.run(command, stdout=subprocess.DEVNULL, check=False).returncode not in SATISFIABLE:
            sys.exit(f"no model: {' '.join(command)}")
        user, system, kibibytes = map(float, report.read_text().split())
        return user + system, kibibytes / 1024


def scale_differences(binary: str) -> None:
    print(f"{'':14}{'small, s':>10}{'large, s':>10}{'small, MiB':>12}{'large, MiB':>12}")
    for name, family in differences.FAMILIES.items():
        small, large = (measure(binary, differences.program(family, variables)) for variables in (10_000, 100_000))
        print(f"{name:14}{small[0]:10.2f}{large[0]:10.2f}{small[1]:12.0f}{large[1]:12.0f}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--only", choices=["shops", "differences"])
    parser.add_argument("--binary", default="target/release/myrmex")
    parser.add_argument("--limit", type=int, default=20, help="seconds for each run on a shop")
    parser.add_argument("--seeds", type=int, default=1, help="shops of each size")
    options = parser.parse_args()
    if options.only != "differences":
        race_shops(options.binary, options.limit, options.seeds)
    if options.only != "shops":
        scale_differences(options.binary)


if __name__ == "__main__":
    main()
