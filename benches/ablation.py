"""What each technique of cdcl is worth: the processor time without it, over that with all, on several seeds.

A figure above 1 is a gain. It is the geometric mean over the problems on which leaving the technique out changes the
search at all. A run that reaches the limit counts as twice the limit.
"""

import argparse
import os
import re
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import geometric_mean

from instances import PROBLEMS

DEFAULT_PROBLEMS = ["colouring", "cycle", "sums", "towers", "still-life", "cover", "small"]


def run(command: list[str], limit: int) -> tuple[float, str]:
    """The seconds, and the count of ticks, which tells different searches apart."""
    process = subprocess.Popen([*command, f"--time-limit={limit}"], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    output = process.stdout.read().decode() if process.stdout else ""
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if not (ticks := re.search(r"cdcl\.ticks\D*(\d+)", output)):
        raise SystemExit(f"exit status {process.returncode}: {' '.join(command)}")
    return 2 * limit if process.returncode % 2 else usage.ru_utime + usage.ru_stime, ticks[1]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("techniques", nargs="+", help="values of the option cdcl.without")
    parser.add_argument("--problems", nargs="+", default=DEFAULT_PROBLEMS, help="of instances.py, or files")
    parser.add_argument("--binary", default="target/release/myrmex")
    parser.add_argument("--engine", default="cdcl", help="auto, for the techniques of its other methods")
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--limit", type=int, default=10, help="seconds for one run")
    parser.add_argument("--jobs", type=int, default=1)
    options = parser.parse_args()
    known = {problem.name: problem for problem in PROBLEMS}
    gains: dict[str, dict[str, float]] = {technique: {} for technique in options.techniques}
    for name in options.problems:
        with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(options.jobs) as pool:
            arguments = known[name].arguments(Path(folder)) if name in known else [name]
            command = [options.binary, *arguments, f"--engine={options.engine}", "-q", "--stats"]
            runs = {
                without: [
                    pool.submit(run, [*command, f"--seed={seed}", f"--set=cdcl.without={without}"], options.limit)
                    for seed in range(options.seeds)
                ]
                for without in ["none", *gains]
            }
        for technique, by_problem in gains.items():
            pairs = [(one.result(), other.result()) for one, other in zip(runs[technique], runs["none"], strict=True)]
            if any(one[1] != other[1] for one, other in pairs):
                by_problem[Path(name).stem] = geometric_mean(one[0] / other[0] for one, other in pairs)
    for technique, by_problem in gains.items():
        each = ", ".join(f"{name} {gain:.2f}" for name, gain in by_problem.items())
        print(f"{technique:22}{geometric_mean(by_problem.values() or [1]):5.2f}   {each}")


if __name__ == "__main__":
    main()
