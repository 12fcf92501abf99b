"""Grounds each family of programs at one size and at ten times that, and prints how time and memory grow.

The time is the processor time of `myrmex --output=intermediate`, the least of a few runs. The memory is the peak that
GNU time reports. The exit status is 1 if either grows by more than the bound.
"""

import argparse
import math
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from random import Random

from instances import ENCODINGS, facts, graph, rules

Family = Callable[[int, Random], Iterator[str]]
"""Gives a program whose grounding has about so many facts and rules."""


def encoding(name: str) -> str:
    return (ENCODINGS / f"{name}.lp").read_text()


def propositions(size: int, random: Random) -> Iterator[str]:
    yield "{ " + "; ".join(f"a{index}" for index in range(100)) + " }."
    for index in range(100, size + 100):
        yield f"a{index} :- a{random.randrange(index)}, not a{random.randrange(index)}."


def backward_chain(size: int, _random: Random) -> Iterator[str]:
    yield from (f"p({index}) :- p({index + 1})." for index in range(size))
    yield f"{{ p({size}) }}."


def clauses(size: int, random: Random) -> Iterator[str]:
    atoms = size // 5
    yield from (f"{{ x({atom}) }}." for atom in range(atoms))
    for _ in range(size - atoms):
        yield f":- {', '.join(random.choice(['', 'not ']) + f'x({random.randrange(atoms)})' for _ in range(3))}."


def ground_aggregates(size: int, random: Random) -> Iterator[str]:
    atoms = size // 4
    yield f"{{ x(0..{atoms}) }}."
    for index in range(atoms):
        elements = "; ".join(f"x({random.randrange(atoms)})" for _ in range(4))
        yield f"y({index}) :- 2 {{ {elements} }} 3."


def ground_costs(size: int, random: Random) -> Iterator[str]:
    for index in range(size // 2):
        yield f"{{ x({index}) }}. :~ x({index}). [{random.randint(1, 99)}@{index % 40},{index}]"


def closure(size: int, _random: Random) -> Iterator[str]:
    nodes = math.isqrt(size)
    yield f"edge(X,(X+1)\\{nodes}; X,(7*X+3)\\{nodes}) :- X = 0..{nodes - 1}."
    yield encoding("closure")


def colouring(size: int, random: Random) -> Iterator[str]:
    yield from graph(size // 50, size // 10, random)
    yield "#const k = 8."
    yield encoding("colouring")


def latin(size: int, _random: Random) -> Iterator[str]:
    yield f"#const n = {round(size ** (1 / 3))}. #const fixed = 1."
    yield encoding("latin")


def planning(size: int, _random: Random) -> Iterator[str]:
    yield f"""
        time(1..{size // 1000}). place(0..99). road(P,(P+1)\\100; P,(P*7)\\100) :- place(P).
        holds(at(P),0) :- place(P), P \\ 2 = 0.
        {{ does(move(P,Q),T) : road(P,Q) }} 1 :- time(T).
        :- does(move(P,Q),T), not holds(at(P),T-1).
        holds(at(Q),T) :- does(move(P,Q),T).
        ends(at(P),T) :- does(move(P,Q),T).
        holds(F,T) :- holds(F,T-1), not ends(F,T), time(T).
        #show does/2."""


def sums(size: int, _random: Random) -> Iterator[str]:
    yield f"""
        item(1..50). bin(1..{size // 100}).
        {{ put(I,B) : item(I) }} :- bin(B).
        full(B) :- bin(B), #sum {{ I,I : put(I,B) }} > 600 + B \\ 7.
        #minimize {{ I@B\\5,I,B : put(I,B) }}.
        #show full/1."""


def long_recursion(size: int, _random: Random) -> Iterator[str]:
    yield f"{{ p(0) }}. p(X+1) :- p(X), X < {size}. #show."


FAMILIES: dict[str, Family] = {
    "facts": facts,
    "rules": rules,
    "propositions": propositions,
    "backward-chain": backward_chain,
    "clauses": clauses,
    "ground-aggregates": ground_aggregates,
    "ground-costs": ground_costs,
    "closure": closure,
    "colouring": colouring,
    "latin": latin,
    "planning": planning,
    "sums": sums,
    "long-recursion": long_recursion,
}


def measure(binary: str, file: Path) -> tuple[float, float]:
    """Seconds and MiB. A child of this process would start with our own memory as its peak, and one of `time` not."""
    report = file.with_suffix(".peak")
    command = ["time", "-f", "%M", "-o", str(report), binary, "-W", "none", "--output=intermediate", str(file)]
    _, status, usage = os.wait4(subprocess.Popen(command, stdout=subprocess.DEVNULL).pid, 0)
    if status != 0:
        sys.exit(f"failed: {' '.join(command)}")
    return usage.ru_utime + usage.ru_stime, int(report.read_text()) / 1024


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("families", nargs="*", help=f"only these, of {', '.join(FAMILIES)}")
    parser.add_argument("--binary", default="target/release/myrmex")
    parser.add_argument("--size", type=int, default=100_000, help="the smaller size")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--bound", type=float, default=13)
    options = parser.parse_args()
    if unknown := set(options.families) - FAMILIES.keys():
        parser.error(f"no such family: {', '.join(sorted(unknown))}")
    print(f"{'':20}{'small, s':>10}{'large, s':>10}{'growth':>8}{'small, MiB':>12}{'large, MiB':>12}{'growth':>8}")
    worst = 0.0
    for name in options.families or FAMILIES:
        with tempfile.TemporaryDirectory() as folder:
            files = {size: Path(folder) / f"{size}.lp" for size in (options.size, 10 * options.size)}
            for size, file in files.items():
                file.write_text("\n".join(FAMILIES[name](size, Random(name))) + "\n")
            runs = [[measure(options.binary, file) for file in files.values()] for _ in range(options.runs)]
        (time, memory), (more_time, more_memory) = (min(of_size) for of_size in zip(*runs, strict=True))
        print(f"{name:20}{time:10.3f}{more_time:10.3f}{more_time / time:8.1f}", end="")
        print(f"{memory:12.1f}{more_memory:12.1f}{more_memory / memory:8.1f}", flush=True)
        worst = max(worst, more_time / time, more_memory / memory)
    return 0 if worst <= options.bound else 1


if __name__ == "__main__":
    sys.exit(main())
