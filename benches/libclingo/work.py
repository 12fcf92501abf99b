"""Does one piece of work through clingo's package, and prints its seconds and what came of it. run.py starts it."""

import sys
import time
from collections.abc import Callable
from itertools import count

import clingo
from clingo import ast

SIZE = 100_000


def backend() -> object:
    control = clingo.Control()
    with control.backend() as rules:
        for number in range(SIZE):
            rules.add_rule([rules.add_atom(clingo.Function("p", [clingo.Number(number)]))])
    return control.solve(), len(control.symbolic_atoms)


RULES = "".join(
    f"move({n},X,T+1) :- at(X,T), not blocked({n},X), 1 <= #sum {{ W,Y : edge(X,Y,W) }}, T < {n}.\nedge({n},a,{n}).\n"
    for n in range(SIZE // 2)
)


def parse() -> object:
    trees: list[ast.AST] = []
    ast.parse_string(RULES, trees.append)
    return len(trees)


def build() -> object:
    control, added = clingo.Control(), count()
    with ast.ProgramBuilder(control) as builder:

        def add(tree: ast.AST) -> None:
            builder.add(tree)
            next(added)

        ast.parse_string(RULES, add)
    return next(added)


def models() -> object:
    control = clingo.Control(["0"])
    control.add("1 { digit(P,0..9) } 1 :- P = 1..5.")
    control.ground([("base", [])])
    with control.solve(yield_=True) as found:
        return sum(len(model.symbols(shown=True)) for model in found)


WORK: dict[str, Callable[[], object]] = {work.__name__: work for work in (backend, parse, build, models)}

if __name__ == "__main__":
    start = time.perf_counter()
    outcome = WORK[sys.argv[1]]()
    print(time.perf_counter() - start, outcome)
