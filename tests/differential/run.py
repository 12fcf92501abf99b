"""Compares myrmex with clingo on seeded random programs, and prints each difference on a shrunk program."""

import argparse
import os
import sys
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from random import Random

import ground_programs
import joins
import programs
import settings
from case import Case, shrink
from compare import ALL_MODELS, METHODS, MOST_MODELS, TECHNIQUES, Comparison, Difference, Model, expected_models

PROGRAMS_FOR_ALL_METHODS = 200
REWRITINGS = ["decomposition", "chains", "lazy", "lazy", "aggregates", "deferred", "deferred", "all", "all", "late"]


def is_comparable(case: Case, models: list[Model] | None) -> bool:
    """clingo refuses a few safe programs with implied ranges, and lets an unsafe rule pass if it divides by zero."""
    return case.is_meant_unsafe if models is None else len(models) <= MOST_MODELS and not case.is_meant_unsafe


def draw(seed: int, generate: Callable[[Random], Case]) -> tuple[Case, list[Model] | None]:
    """The program of a seed, with clingo's answer. Most dull programs are passed over."""
    random = Random(seed)
    while True:
        case = generate(random)
        models = expected_models(case, ALL_MODELS)
        if is_comparable(case, models) and (models is None or len(models) >= 2 or random.random() < 0.15):
            return case, models


def difference(
    options: argparse.Namespace, case: Case, models: list[Model] | None, methods: set[str]
) -> Difference | None:
    """clasp 3.4 errs on a rare program with its equivalence preprocessing, and on others without: one must agree."""
    if not is_comparable(case, models):
        return None
    try:
        Comparison(options.binary, case, [], methods, options.only_models).check(models)
    except Difference as found:
        try:
            plain = Comparison(options.binary, case, ["--eq=0"], set(), options.only_models)
            plain.check(expected_models(case, [*ALL_MODELS, "--eq=0"]))
        except Difference:
            return found
    return None


def try_seed(options: argparse.Namespace, seed: int) -> tuple[str, set[str], str | None]:
    """What kind of program the seed gives, the methods that ran, and the report if it fails."""
    module = ground_programs if options.ground else joins if options.rewriting and seed % 3 else programs
    case, models = draw(seed, module.generate)
    case = case if options.print else replace(case, settings=settings.draw(seed, options.binary))
    if options.rewriting:
        case = replace(case, settings=(*case.settings, f"rewriting={Random(seed).choice(REWRITINGS)}"))
    kind = "refused" if models is None else ["without a model", "with one model", "with several"][min(len(models), 2)]
    methods: set[str] = set()
    if options.print:
        return kind, methods, f"% seed {seed}, {kind} {' '.join(case.flags)}\n{case.text}"
    if not (first := difference(options, case, models, methods)):
        return kind, methods, None

    def retry(smaller: Case) -> Difference | None:
        answer = expected_models(smaller, ALL_MODELS)
        found = difference(options, smaller, answer, set())
        return found if found and first and found.kind == first.kind else None

    case = shrink(case, lambda smaller: retry(smaller) is not None)
    flags = " ".join([*case.flags, *case.settings])
    return kind, methods, f"--- seed {seed} {flags}: {retry(case) or first}\n{case.text}"


def count_kinds(description: str | None, try_one: Callable[[str, int], list[str]]) -> Counter[str]:
    """For the other scripts: tries the binary on the seeds that the command line names, and counts what each had."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--binary", default="target/debug/myrmex")
    parser.add_argument("--count", type=int, default=100, help="how many programs")
    parser.add_argument("--seed", type=int, default=0, help="the first program's seed; the others count up from it")
    options = parser.parse_args()
    with ProcessPoolExecutor() as pool:
        checked = pool.map(partial(try_one, options.binary), range(options.seed, options.seed + options.count))
        return Counter(kind for kinds in checked for kind in kinds)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", default="target/debug/myrmex")
    parser.add_argument("--count", type=int, default=1000, help="how many programs")
    parser.add_argument("--seed", type=int, default=0, help="the first program's seed; the others count up from it")
    parser.add_argument("--ground", action="store_true", help="ground programs of 30 to 200 atoms, for the solver")
    parser.add_argument("--rewriting", action="store_true", help="with the rewritings of large rules forced on")
    parser.add_argument("--only-models", action="store_true", help="compare only the models and their costs")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--failures", type=int, default=10, help="stop after so many")
    parser.add_argument("--print", action="store_true", help="only print the programs")
    options = parser.parse_args()
    if not options.print and not os.access(options.binary, os.X_OK):
        parser.error(f"{options.binary} is not built")
    kinds: Counter[str] = Counter()
    runs: Counter[str] = Counter()
    failed = 0
    with ProcessPoolExecutor(options.jobs) as pool:
        seeds = range(options.seed, options.seed + options.count)
        for kind, methods, report in pool.map(partial(try_seed, options), seeds, chunksize=10):
            kinds[kind] += 1
            runs.update(methods)
            if report:
                print(report, flush=True)
                failed += not options.print
            if failed >= options.failures:
                pool.shutdown(cancel_futures=True)
                break
    print("programs:", ", ".join(f"{count} {kind}" for kind, count in kinds.most_common()))
    if options.print:
        return 0
    wanted = TECHNIQUES if options.rewriting else METHODS
    print("programs that met each method:", ", ".join(f"{method} {runs[method]}" for method in wanted))
    idle = [method for method in wanted if not runs[method] and kinds.total() >= PROGRAMS_FOR_ALL_METHODS]
    for method in idle:
        print(f"no program met: {method}")
    print(f"differential: {kinds.total() - failed} passed, {failed} failed")
    return 1 if failed or idle else 0


if __name__ == "__main__":
    sys.exit(main())
