"""Does one piece of work through clingo's package, and prints its seconds and what came of it. run.py starts it."""

import sys
import time
from collections.abc import Callable
from itertools import count

import clingo
from clingo import ast

SIZE = 100_000
STEPS = 500
CALLS = 5000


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


WALK = """
at(0,0).
#program step(t).
#external query(t).
1 { at(t,Y) : at(t-1,X), Y = (X+1..X+2)\\10 } 1.
:- at(t,X), at(t-1,Y), X != (Y+1)\\10, X != (Y+2)\\10.
:- query(t), not at(t,t\\10).
#show.
"""


def steps() -> object:
    control, found = clingo.Control(), 0
    control.add(WALK)
    control.ground([("base", [])])
    for step in range(1, STEPS + 1):
        control.release_external(clingo.Function("query", [clingo.Number(step - 1)]))
        control.ground([("step", [clingo.Number(step)])])
        control.assign_external(clingo.Function("query", [clingo.Number(step)]), True)
        found += bool(control.solve().satisfiable)
    return found


def calls() -> object:
    control, found = clingo.Control(), 0
    control.add("1 { colour(N,1..3) } 1 :- N = 1..200. :- colour(N,C), colour(N+1,C). #external off(1..3).")
    control.add(":- off(C), colour(1,C).")
    control.ground([("base", [])])
    literals = [
        atom.literal for atom in sorted(control.symbolic_atoms.by_signature("colour", 2), key=lambda it: it.symbol)
    ]
    for call in range(CALLS):
        control.assign_external(clingo.Function("off", [clingo.Number(1 + call % 3)]), call % 2 == 0)
        found += bool(control.solve([literals[call * factor % 600] for factor in (1, 7, 11)]).satisfiable)
    return found


WORK: dict[str, Callable[[], object]] = {work.__name__: work for work in (backend, parse, build, models, steps, calls)}

if __name__ == "__main__":
    start = time.perf_counter()
    outcome = WORK[sys.argv[1]]()
    print(time.perf_counter() - start, outcome)
