"""Times myrmex's library beside clingo's, both in this process and through their C APIs.

The loops are in C. Python only builds and loads them, which is also how clingo's library from PyPI can be reached.
"""

import argparse
import ctypes
import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from ctypes import CDLL, c_char_p, c_long, c_size_t, c_void_p
from functools import partial
from multiprocessing.process import BaseProcess
from pathlib import Path
from random import Random
from statistics import median
from threading import Thread
from typing import Any

import clingo

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
REPEATS = 5
THREAD_ROUNDS = 21

TWENTY_RULES = b"""
item(1..8). weight(1,3). weight(2,5). weight(3,2). weight(4,4). weight(I,I-3) :- item(I), I > 4.
needs(2,1). needs(5,3). clash(4,6).
{ in(I) } :- item(I).
out(I) :- item(I), not in(I).
:- in(I), needs(I,J), out(J).
:- in(I), in(J), clash(I,J).
heavy :- #sum { W,I : in(I), weight(I,W) } > 14.
:- heavy.
some :- in(I).
:- not some.
spare(I) :- out(I), not heavy.
linked(I,J) :- needs(I,J), in(I).
linked(I,K) :- linked(I,J), linked(J,K).
"""

TWENTY_GROUND_RULES = b"""
a :- not b. b :- not a. c :- not d. d :- not c. e :- a, c. f :- b, d. g :- e. g :- f. h :- g, not i. i :- not h.
j :- h, a. k :- i. l :- j, not k. m :- l. m :- k, c. :- not g. :- e, i. n :- m, not o. o :- not n. :- o, f.
"""

# 100,000 ground rules: 10,000 nodes, with a choice and its bounds each, and 20,000 edges for 4 colours.
LARGE = b"""
node(0..9999). colour(1..4). edge(X,(X+1)\\10000) :- node(X). edge(X,(X+7)\\10000) :- node(X).
1 { has(X,C) : colour(C) } 1 :- node(X).
:- edge(X,Y), has(X,C), has(Y,C).
"""

CORRIDOR = b"""
cell(0..29). at(0,0).
#program step(t).
1 { go(-1,t); go(0,t); go(1,t) } 1.
at(X+D,t) :- at(X,t-1), go(D,t), cell(X+D).
:- not at(_,t).
#program check(t).
#external query(t).
:- query(t), not at(t/20,t).
"""


def configurator(groups: int) -> tuple[bytes, list[bytes]]:
    """Groups of five options, of which one is picked, with random needs and clashes. Gives the text and its atoms."""
    random = Random(groups)

    def pair() -> str:
        return ",".join(f"({group},{random.randint(1, 5)})" for group in random.sample(range(1, groups + 1), 2))

    text = f"1 {{ pick((G,1..5)) }} 1 :- G = 1..{groups}. :- needs(A,B), pick(A), not pick(B)."
    text += ":- clash(A,B), pick(A), pick(B)."
    text += "".join(f"needs({pair()})." for _ in range(groups)) + "".join(
        f"clash({pair()})." for _ in range(4 * groups)
    )
    names = [f"pick(({group},{option}))".encode() for group in range(1, groups + 1) for option in range(1, 6)]
    return text.encode(), names


def load(source: str, header_folder: Path, library: Path, folder: str) -> CDLL:
    built = Path(folder, source).with_suffix(".so")
    flags = ["-std=c99", "-O2", "-Wall", "-Wextra", "-Werror", "-shared", "-fPIC", f"-I{header_folder}"]
    subprocess.run([os.environ.get("CC", "cc"), *flags, HERE / source, library, "-o", built], check=True)
    CDLL(str(library))
    return CDLL(str(built))


def timed(work: Callable[[], Any], clock: Callable[[], float] = time.process_time) -> tuple[float, Any]:
    start = clock()
    answer = work()
    return clock() - start, answer


def resident_mib() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 2**20


class Bench:
    def __init__(self, own: CDLL, peer: CDLL) -> None:
        self.own, self.peer = own, peer
        own.program_of.restype = c_void_p

    def race(self, label: str, function: str, *arguments: Any) -> None:
        """The least processor time of some runs in turns."""
        works = [partial(getattr(library, function), *arguments) for library in (self.own, self.peer)]
        runs = [[timed(work) for work in works] for _ in range(REPEATS)]
        (own, answer), (peer, wanted) = (min(run[side] for run in runs) for side in (0, 1))
        if answer != wanted:
            sys.exit(f"{label}: myrmex has {answer} with a model, and clingo {wanted}")
        print(f"{label}: {own * 1e3:.1f} ms, clingo {peer * 1e3:.1f} ms, {peer / own:.1f}x ({answer} with a model)")

    def cycles(self) -> None:
        self.race("1,000 cycles, 20 rules", "cycles", TWENTY_RULES, c_long(1000))
        self.race("1,000 cycles, 20 ground rules", "cycles", TWENTY_GROUND_RULES, c_long(1000))

    def queries(self) -> None:
        for groups in (10, 40, 200):
            text, names = configurator(groups)
            self.race(f"10,000 queries, {len(names)} options", "queries", text, *listing(names), c_long(10_000))

    def steps(self) -> None:
        self.race("400 steps", "steps", CORRIDOR, c_long(400))

    def propagators(self) -> None:
        for problem in ("queens", "tours"):
            text = (HERE.parent / "hosts" / f"{problem}.lp").read_bytes()
            self.race(f"all {problem} with a propagator", "count_models", problem.encode(), text)

    def second(self) -> None:
        def pair() -> tuple[float, float]:
            program = c_void_p(self.own.program_of(LARGE))
            first, second = (timed(partial(self.own.solve_once, program))[0] for _ in range(2))
            self.own.free_program(program)
            return first, second

        first, second = map(min, zip(*(pair() for _ in range(REPEATS)), strict=True))
        print(f"to a model of 100,000 rules: {first * 1e3:.1f} ms, a second solver {second * 1e3:.1f} ms", end="")
        print(f", {second / first:.3f} of it")

    def threads(self) -> None:
        """Medians of short rounds in turns, as a core's speed drifts. Processes share nothing, and show the ceiling."""
        text, names = configurator(40)
        program = c_void_p(self.own.program_of(text))
        count = 20_000
        ask = partial(self.own.queries_on, program, *listing(names), c_long(count))

        def rate(kinds: list[Callable[..., Thread | BaseProcess]]) -> float:
            workers = [kind(target=ask) for kind in kinds]
            start = time.perf_counter()
            for worker in workers:
                worker.start()
            for worker in workers:
                worker.join()
            return count * len(workers) / (time.perf_counter() - start)

        ask()
        process = multiprocessing.get_context("fork").Process
        rounds = [(rate([Thread]), rate([Thread, Thread]), rate([process, process])) for _ in range(THREAD_ROUNDS)]
        self.own.free_program(program)
        alone = median(one for one, _, _ in rounds)
        threads, processes = (median(rates[side] / rates[0] for rates in rounds) for side in (1, 2))
        print(f"queries a second: {alone:,.0f} on one thread, {threads:.2f}x on two", end="")
        print(f"; {processes:.2f}x in two processes")

    def memory(self) -> None:
        for way in ("program", "copy", "group"):
            marks: list[tuple[float, float]] = []
            note = ctypes.CFUNCTYPE(None)(lambda marks=marks: marks.append((resident_mib(), time.process_time())))
            self.own.requests(TWENTY_RULES, way.encode(), c_long(100_000), note)
            early, late = (marks[start + 10][1] - marks[start][1] for start in (0, -11))
            print(f"100,000 requests, each in a {way}: {marks[-1][0] - marks[0][0]:+.2f} MiB since the 1,000th", end="")
            print(f"; {early * 100:.0f} us each at first, {late * 100:.0f} us at last")


def listing(names: list[bytes]) -> tuple[Any, c_size_t]:
    return (c_char_p * len(names))(*names), c_size_t(len(names))


def main() -> None:
    # Memory comes first, before other work has left free room for it to grow in.
    everything = ["memory", "cycles", "queries", "steps", "propagators", "second", "threads"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"some of {', '.join(everything)}; all by default")
    parser.add_argument("--library", type=Path, default=ROOT / "target/release/libmyrmex.so")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(everything):
        parser.error(f"there is no part {unknown.pop()}")
    package = Path(clingo.__file__).parent
    with tempfile.TemporaryDirectory() as folder:
        own = load("own.c", ROOT / "include", options.library.resolve(), folder)
        bench = Bench(own, load("peer.c", package, next(package.glob("_clingo*.so")), folder))
    for part in options.parts or everything:
        getattr(bench, part)()


if __name__ == "__main__":
    main()
