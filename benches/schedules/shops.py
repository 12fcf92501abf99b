"""Generated job shops, and the cost that each solver reaches on them."""

import json
import subprocess
import time
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from random import Random

import clingo
from clingo import ast
from clingodl import ClingoDLTheory
from ortools.sat.python import cp_model

ENCODING = Path(__file__).parent.parent / "encodings" / "shop.lp"

Shop = list[list[tuple[int, int]]]
"""The machine and the length of each task of each job."""


@dataclass(frozen=True)
class Result:
    makespan: int | None
    is_optimal: bool


def generate(jobs: int, machines: int, random: Random) -> Shop:
    """As Taillard's: each job visits each machine once, in a random order, for 1 to 99."""
    return [[(place, random.randint(1, 99)) for place in random.sample(range(machines), machines)] for _ in range(jobs)]


def program(shop: Shop) -> Iterator[str]:
    yield ENCODING.read_text()
    for job, tasks in enumerate(shop):
        for step, (machine, length) in enumerate(tasks):
            yield f"task(({job},{step}),{length}). needs(({job},{step}),{machine},1)."
        yield from (f"before(({job},{step - 1}),({job},{step}))." for step in range(1, len(tasks)))


def with_myrmex(binary: str, shop: Shop, seconds: int) -> Result:
    command = [binary, "--minimize-variable=end", f"--time-limit={seconds}", "--outf=2", "-q"]
    done = subprocess.run(command, input="\n".join(program(shop)), stdout=subprocess.PIPE, text=True, check=False)
    report = json.loads(done.stdout)
    return Result(report["Models"].get("Costs", [None])[0], report["Result"] == "OPTIMUM FOUND")


def with_clingo_dl(shop: Shop, seconds: int) -> Result:
    """Its Python package cannot minimise a variable, so each model is followed by a tighter bound and a new search."""
    deadline, theory, control = time.monotonic() + seconds, ClingoDLTheory(), clingo.Control(["-Wnone"])
    theory.register(control)
    text = "\n".join([*program(shop), "#program shorter(than). &diff { end - 0 } <= than-1."])
    with ast.ProgramBuilder(control) as builder:
        ast.parse_string(text, lambda statement: theory.rewrite_ast(statement, builder.add))
    makespans: list[int] = []

    def note(model: clingo.Model) -> None:
        makespans.extend(int(str(value)) for name, value in theory.assignment(model.thread_id) if name.match("end", 0))

    while True:
        control.ground([("shorter", [clingo.Number(makespans[-1])]) if makespans else ("base", [])])
        theory.prepare(control)
        with control.solve(on_model=note, async_=True) as handle:
            is_late = not handle.wait(max(0, deadline - time.monotonic()))
            if is_late or not handle.get().satisfiable:
                return Result(min(makespans, default=None), not is_late)


def with_cp_sat(shop: Shop, seconds: int) -> Result:
    """One worker, with a global constraint for each machine and no linear relaxation, which only slows it here."""
    model, horizon = cp_model.CpModel(), sum(length for tasks in shop for _, length in tasks)
    end = model.new_int_var(0, horizon, "end")
    machines: dict[int, list[cp_model.IntervalVar]] = {}
    for tasks in shop:
        spans = [model.new_fixed_size_interval_var(model.new_int_var(0, horizon, ""), size, "") for _, size in tasks]
        for (machine, _), span in zip(tasks, spans, strict=True):
            machines.setdefault(machine, []).append(span)
        for earlier, later in pairwise(spans):
            model.add(earlier.end_expr() <= later.start_expr())
        model.add(spans[-1].end_expr() <= end)
    for spans in machines.values():
        model.add_no_overlap(spans)
    model.minimize(end)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.linearization_level = 1, 0
    solver.parameters.max_time_in_seconds = seconds
    status = solver.solve(model)
    has_model = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return Result(solver.value(end) if has_model else None, status == cp_model.OPTIMAL)
