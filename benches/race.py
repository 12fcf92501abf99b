"""Runs myrmex beside clingo on each problem, one run at a time, and prints their times and peak memory.

A ratio above 1 is in myrmex's favour. clingo runs with each of several configurations, and its best run counts. It
runs inside Python, whose start-up time and memory are taken off.
In the group `anytime` both run into a time limit, and their costs stand in place of the seconds.
The exit status is 1 if a run fails, or if the two disagree on a result, a number of models or an optimum.
"""

import argparse
import math
import sys
import tempfile
from dataclasses import replace
from pathlib import Path
from statistics import geometric_mean

from instances import CONFIGURATIONS, PROBLEMS, Problem
from measure import PRESETS, Run, best_of_clingo, measure
from plot import plot


def race(problem: Problem, options: argparse.Namespace) -> tuple[Run, Run]:
    with tempfile.TemporaryDirectory() as folder:
        arguments = problem.arguments(Path(folder))
        ours = measure([options.binary, *arguments], options.limit)
        theirs = best_of_clingo(CONFIGURATIONS.get(problem.group, PRESETS), arguments, options.limit)
    if problem.group == "anytime":
        ours, theirs = (replace(run, seconds=run.cost or math.inf, answer="costs") for run in (ours, theirs))
    return ours, theirs


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", help="only these groups or problems")
    parser.add_argument("--binary", default="target/release/myrmex")
    parser.add_argument("--limit", type=float, default=20, help="seconds for one run")
    parser.add_argument("--plot", type=Path, help="an SVG file for the ratios")
    options = parser.parse_args()
    if unknown := set(options.names) - {name for problem in PROBLEMS for name in (problem.group, problem.name)}:
        parser.error(f"no group or problem is called {', '.join(sorted(unknown))}")
    print(f"{'':27}{'seconds':>24}{'MiB':>26}\n{'':27}" + f"{'myrmex':>9}{'clingo':>9}{'ratio':>8}" * 2)
    ratios: dict[str, list[tuple[float, float]]] = {}
    our_seconds, bars, disagreements = {}, [], 0
    for problem in PROBLEMS:
        if options.names and not {problem.group, problem.name} & set(options.names):
            continue
        ours, theirs = race(problem, options)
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
        elif theirs.flags:
            note += f"; clingo is best with {theirs.flags}"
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
