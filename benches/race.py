"""Runs myrmex beside clingo on each problem, one run at a time, and prints their times and peak memory.

A ratio above 1 is in myrmex's favour. clingo runs inside Python, whose start-up time and memory are taken off.
In the group `anytime` both run into a time limit, and their costs stand in place of the seconds.
The exit status is 1 if a run fails, or if the two disagree on a result, a number of models or an optimum.
"""

import argparse
import json
import math
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean
from typing import Any

from instances import GROUND, PROBLEMS, Problem
from plot import plot

# An application object without a `main` leaves all the work to clingo's own code.
CLINGO = [sys.executable, "-c", "import sys, clingo; sys.exit(clingo.clingo_main(object(), sys.argv[1:]))"]
FINISHED = (0, 10, 11, 20, 30)


@dataclass
class Run:
    seconds: float
    mebibytes: float
    answer: str | None
    """None if the limit ended it."""
    cost: int | None = None


def peak_mebibytes(process: int) -> float:
    """Asked of the live process: its exit record would count the memory that it had from us before it started."""
    try:
        lines = Path(f"/proc/{process}/status").read_text().splitlines()
    except OSError:
        return 0
    return next((int(line.split()[1]) / 1024 for line in lines if line.startswith("VmHWM")), 0)


def measure(command: list[str], limit: float) -> Run:
    solves = GROUND not in command
    with tempfile.TemporaryFile() as output:
        start, peak = time.perf_counter(), 0.0
        flags = ["-W", "none", *["--outf=2", "-q"] * solves]
        process = subprocess.Popen(command + flags, stdout=output if solves else subprocess.DEVNULL)
        timer = threading.Timer(limit, process.kill)
        timer.start()
        while process.poll() is None:
            peak = max(peak, peak_mebibytes(process.pid))
            time.sleep(0.001)
        seconds = time.perf_counter() - start
        timer.cancel()
        if seconds >= limit:
            return Run(limit, peak, None)
        if process.returncode not in FINISHED:
            sys.exit(f"exit status {process.returncode}: {' '.join(command)}")
        output.seek(0)
        if not solves:
            return Run(seconds, peak, "grounded")
        report = json.load(output)
        return Run(seconds, peak, answer_of(report), report["Models"].get("Costs", [None])[0])


def answer_of(report: dict[str, Any]) -> str:
    if report["Result"] == "OPTIMUM FOUND":
        return f"optimum {report['Models']['Costs']}"
    return f"models: {report['Models']['Number']}"


def race(problem: Problem, options: argparse.Namespace, start_up: Run) -> tuple[Run, Run]:
    with tempfile.TemporaryDirectory() as folder:
        arguments = problem.arguments(Path(folder))
        solvers = [options.binary], [*CLINGO, *problem.peer_flags.split()]
        ours, theirs = (measure(solver + arguments, options.limit) for solver in solvers)
    if problem.group == "anytime":
        ours, theirs = (Run(run.cost or math.inf, run.mebibytes, "costs") for run in (ours, theirs))
        start_up = Run(0, start_up.mebibytes, None)
    seconds = max(theirs.seconds - start_up.seconds, 0.001) if theirs.answer else theirs.seconds
    return ours, Run(seconds, max(theirs.mebibytes - start_up.mebibytes, 1), theirs.answer)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", help="only these groups or problems")
    parser.add_argument("--binary", default="target/release/myrmex")
    parser.add_argument("--limit", type=float, default=20, help="seconds for one run")
    parser.add_argument("--plot", type=Path, help="an SVG file for the ratios")
    options = parser.parse_args()
    if unknown := set(options.names) - {name for problem in PROBLEMS for name in (problem.group, problem.name)}:
        parser.error(f"no group or problem is called {', '.join(sorted(unknown))}")
    start_up = measure([sys.executable, "-c", "import clingo", GROUND], limit=60)
    print(f"{'':27}{'seconds':>24}{'MiB':>26}\n{'':27}" + f"{'myrmex':>9}{'clingo':>9}{'ratio':>8}" * 2)
    ratios: dict[str, list[tuple[float, float]]] = {}
    our_seconds, bars, disagreements = {}, [], 0
    for problem in PROBLEMS:
        if options.names and not {problem.group, problem.name} & set(options.names):
            continue
        ours, theirs = race(problem, options, start_up)
        speed, memory = theirs.seconds / ours.seconds, theirs.mebibytes / max(ours.mebibytes, 1)
        ratios.setdefault(problem.group, []).append((speed, memory))
        our_seconds[problem.name] = ours.seconds
        bars.append((f"{problem.group}: {problem.name}", speed))
        note = ours.answer or "myrmex reached the limit"
        if theirs.answer is None:
            note += "; clingo reached the limit"
        elif ours.answer not in (None, theirs.answer):
            note += f"; BUT clingo says {theirs.answer}"
            disagreements += 1
        times = f"{ours.seconds:9.2f}{theirs.seconds:9.2f}{speed:8.2f}"
        sizes = f"{ours.mebibytes:9.0f}{theirs.mebibytes:9.0f}{memory:8.2f}"
        print(f"{problem.group:10}{problem.name:17}{times}{sizes}  {note}", flush=True)
    print("\nGeometric means, with a run that reached the limit counted at the limit:")
    for group, pairs in ratios.items():
        speed, memory = (geometric_mean(column) for column in zip(*pairs, strict=True))
        print(f"{group:10}time {speed:6.2f}   memory {memory:6.2f}")
    for kind in ("facts", "rules"):
        if (small := our_seconds.get(f"{kind}-100k")) and (large := our_seconds.get(f"{kind}-1m")):
            print(f"Ten times the {kind} take myrmex {large / small:.1f} times as long.")
    if options.plot:
        options.plot.write_text(plot(bars))
    return 1 if disagreements else 0


if __name__ == "__main__":
    sys.exit(main())
