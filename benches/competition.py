"""Runs myrmex beside clingo on a folder of instances, such as those of the ASP competitions.

The folder has one folder for each domain, with a file `encoding.*` and the instances. To solve one is to find a model,
to prove an optimum, or to refute it. clingo runs with its default and with `trendy`, and its better run counts.

A ratio is clingo's time over myrmex's. No time counts as less than 0.1 s, a run that reaches the limit counts as twice
the limit, and an instance that neither solves has no ratio. The exit status is 1 if the two disagree.
"""

import argparse
import sys
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean

from measure import PRESETS, Run, best_of_clingo, measure
from plot import cactus

LEAST_SECONDS = 0.1


def instances(folder: Path, most: int | None) -> Iterator[tuple[Path, Path]]:
    """Each with its encoding; the smallest files of a domain first."""
    for encoding in sorted(folder.glob("*/encoding.*")):
        files = (file for file in encoding.parent.iterdir() if file != encoding)
        yield from ((encoding, file) for file in sorted(files, key=lambda it: (it.stat().st_size, it))[:most])


def score(run: Run, limit: float) -> float:
    return max(run.seconds, LEAST_SECONDS) if run.answer else 2 * limit


def report(ratios: dict[str, list[float]]) -> None:
    means = {domain: geometric_mean(each) for domain, each in ratios.items()}
    print("Domains:", ", ".join(f"{domain} {mean:.2f}" for domain, mean in sorted(means.items(), key=lambda it: it[1])))
    every = [ratio for each in ratios.values() for ratio in each]
    losses = sum(ratio < 1 for ratio in every)
    print(f"Geometric mean: {geometric_mean(every or [1]):.2f}. myrmex is slower on {losses} of {len(every)}.")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--binary", default="target/release/myrmex")
    parser.add_argument("--limit", type=float, default=20, help="seconds for one run")
    parser.add_argument("--most", type=int, help="only so many instances of each domain, the smallest")
    parser.add_argument("--plot", type=Path, help="an SVG file for the cactus plot")
    options = parser.parse_args()
    runs: list[tuple[Run, Run]] = []
    ratios: dict[str, list[float]] = {}
    disagreements = 0
    print(f"{'':44}{'seconds':>18}{'':8}{'MiB':>18}\n{'':44}{'myrmex':>9}{'clingo':>9}{'ratio':>8}   myrmex   clingo")
    for encoding, instance in instances(options.folder, options.most):
        arguments, domain = [str(encoding), str(instance)], encoding.parent.name
        ours = measure([options.binary, *arguments], options.limit)
        theirs = best_of_clingo(PRESETS, arguments, options.limit)
        runs.append((ours, theirs))
        mine, other = score(ours, options.limit), score(theirs, options.limit)
        if ours.answer or theirs.answer:
            ratios.setdefault(domain, []).append(other / mine)
        disagree = None not in (ours.answer, theirs.answer) and ours.answer != theirs.answer
        disagreements += disagree
        note = f"{ours.answer}; BUT clingo says {theirs.answer}" if disagree else ours.answer or ""
        figures = f"{mine:9.2f}{other:9.2f}{other / mine:8.2f}{ours.mebibytes:9.0f}{theirs.mebibytes:9.0f}"
        print(f"{f'{domain}/{instance.stem}':44.43}{figures}  {note}", flush=True)
    if not runs:
        parser.error(f"no folder in {options.folder} has an encoding and an instance")
    our_times, their_times = ([run.seconds for run in column if run.answer] for column in zip(*runs, strict=True))
    print(f"\nOf {len(runs)} instances, myrmex solves {len(our_times)} and clingo {len(their_times)}.")
    report(ratios)
    if options.plot:
        options.plot.write_text(cactus(our_times, their_times, len(runs), options.limit))
    return 1 if disagreements else 0


if __name__ == "__main__":
    sys.exit(main())
