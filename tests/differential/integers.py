"""Compares integer constraints with brute force, and with clingo-dl and clingcon within their languages."""

import argparse
import json
import subprocess
import sys
from collections import Counter
from random import Random
from typing import Any

import clingo
import settings
from clingcon import ClingconTheory
from clingo import ast
from clingodl import ClingoDLTheory
from integer_programs import DERIVED, GUESSED, Generator, Language, Program, World

# The true atoms, and the values.
Model = tuple[frozenset[str], frozenset[tuple[str, int]]]
LANGUAGES: list[Language] = ["clingo-dl", "clingcon", "myrmex", "myrmex"]


class Difference(Exception):
    pass


def require(question: str, wanted: object, found: object) -> None:
    if wanted != found:
        raise Difference(f"{question}: wanted {wanted}, found {found}"[:1500])


def require_same(question: str, wanted: list[Any], found: list[Any]) -> None:
    missing, extra = Counter(wanted) - Counter(found), Counter(found) - Counter(wanted)
    require(f"{question}: missing and extra", ([], []), (list(missing)[:3], list(extra)[:3]))


class KeptAtoms(clingo.Propagator):
    """Counts the theory atoms but for those that clasp's preprocessing finds false, and so drops."""

    count = 0

    def init(self, init: clingo.PropagateInit) -> None:
        self.count = len(list(init.theory_atoms))


def ask_peer(program: Program) -> tuple[list[Model], bool]:
    """Its models, and whether it has dropped a theory atom."""
    theory = ClingoDLTheory() if program.language == "clingo-dl" else ClingconTheory()
    control, models = clingo.Control(["0", "-Wnone"]), []
    control.register_propagator(kept := KeptAtoms())
    theory.register(control)
    with ast.ProgramBuilder(control) as builder:
        ast.parse_string(program.text, lambda statement: theory.rewrite_ast(statement, builder.add))
    control.ground([("base", [])])
    theory.prepare(control)
    grounded = len(list(control.theory_atoms))

    def note(model: clingo.Model) -> None:
        atoms = frozenset(map(str, model.symbols(atoms=True)))
        theory.on_model(model)
        models.append((atoms, frozenset((str(name), int(str(value))) for name, value in theory.assignment(0))))

    control.solve(on_model=note)
    return models, kept.count < grounded


class Comparison:
    def __init__(self, binary: str, program: Program, options: tuple[str, ...]) -> None:
        self.binary, self.program = binary, program
        self.flags = [f"--set={option}" for option in (*options, "check=true")]
        self.flags += [f"--minimize-variable={program.minimized}"] if program.minimized else []
        self.worlds = list(program.worlds())
        self.cost_of = {self.model_of(world): program.cost(world) for world in self.worlds}
        self.stable_model_of = {
            self.model_of(world): (self.model_of(world)[0], *(atom.value(world) for atom in program.body_atoms))
            for world in self.worlds
        }
        self.has_lost_models = self.has_moved_origin = False
        self.is_once = not any(f"&{name}" in program.text for name in ("dom", "sum", "nsum"))

    def model_of(self, world: World) -> Model:
        atoms = frozenset(atom for atom in GUESSED + DERIVED if world.get(atom))
        return atoms, frozenset((name, world[name]) for name in self.program.ranges)

    def run(self, *flags: str, text: str | None = None) -> str:
        command = [self.binary, "-Wnone", *flags]
        done = subprocess.run(command, input=text or self.program.text, capture_output=True, text=True, timeout=60)
        if done.returncode not in (0, 10, 20, 30):
            raise Difference(f"{' '.join(flags)}: exit {done.returncode}: {done.stderr}")
        return done.stdout

    def report(self, *flags: str, text: str | None = None) -> dict[str, Any]:
        report: dict[str, Any] = json.loads(self.run("--outf=2", *self.flags, *flags, text=text))
        return report | {"Witnesses": report["Call"][0].get("Witnesses", [])}

    def models(self, *flags: str, text: str | None = None) -> list[Model]:
        return [model_in(witness) for witness in self.report("-n0", *flags, text=text)["Witnesses"]]

    def completed(self, models: list[Model]) -> list[object]:
        return [self.stable_model_of.get(model) for model in models]

    def require_models(self, question: str, wanted: list[Model], found: list[Model]) -> None:
        if self.is_once:
            require(f"{question}: values that are no solution", [], [it for it in self.completed(found) if it is None])
            require_same(question, list({self.stable_model_of[it] for it in wanted}), self.completed(found))
        else:
            require_same(question, wanted, found)

    def require_least(self, models: list[Model]) -> None:
        for model in models:
            alike = [it for it in self.worlds if self.stable_model_of[self.model_of(it)] == self.stable_model_of[model]]
            world = next(it for it in alike if self.model_of(it) == model)
            require(f"the least assignment of {set(model[0])}", self.program.least(world, alike), dict(model[1]))

    def enumeration(self) -> None:
        wanted, found = list(self.cost_of), self.models("--opt-mode=ignore")
        self.require_models("all models", wanted, found)
        if self.program.language == "myrmex" or any(self.cost_of.values()):
            return
        peer, has_dropped = ask_peer(self.program)
        if self.is_once:
            # clingo-dl gives a stable model again for the other way to satisfy a `!=`.
            require_same("clingo-dl's stable models", list(set(self.completed(peer))), self.completed(found))
            self.require_least(found)
            # clingo-dl drops a refuted constraint, which can split a group of variables and so move its origin.
            others = [model for model in found if model not in peer]
            self.has_moved_origin = bool(others) and has_dropped
            require("assignments that are not clingo-dl's", [], [] if self.has_moved_origin else others)
        else:
            require("models of clingcon that brute force lacks", [], [model for model in peer if model not in found])
            self.has_lost_models = len(set(peer)) < len(found)

    def optimum(self) -> None:
        least = min(self.cost_of.values())
        report = self.report()
        last = report["Witnesses"][-1]
        require("optimum", ("OPTIMUM FOUND", least), (report["Result"], tuple(last["Costs"])))
        require("the cost of the optimal model", least, self.cost_of.get(model_in(last)))
        optimal = [model for model, cost in self.cost_of.items() if cost == least]
        self.require_models("optimal models", optimal, self.models("--opt-mode=optN", "--quiet=1"))

    def consequences(self) -> None:
        least = min(self.cost_of.values())
        sets = [model[0] for model, cost in self.cost_of.items() if cost == least]
        require("brave", frozenset.union(*sets), self.models("--enum-mode=brave")[-1][0])
        require("cautious", frozenset.intersection(*sets), self.models("--enum-mode=cautious")[-1][0])

    def projection(self) -> None:
        found = self.models(
            "--project=project", "--opt-mode=ignore", text=self.program.text + "#project a. #project p."
        )
        require_same(
            "projection", list({it[0] & {"a", "p"} for it in self.cost_of}), [it[0] & {"a", "p"} for it in found]
        )

    def round_trip(self, flag: str) -> None:
        self.require_models(flag, list(self.cost_of), self.models("--opt-mode=ignore", text=self.run(flag)))

    def conflict(self) -> None:
        lines = {rule["Line"] for rule in self.report("--explain")["Conflict"]}
        constraints = self.program.constraints
        if lines and max(lines) <= len(constraints):
            kept = [constraints[line - 1] for line in lines]
            require(f"a model of the conflict {lines}", None, next(self.program.worlds(kept), None))
        else:
            raise Difference(f"the conflict has the lines {lines}")

    def repair(self) -> None:
        first, constraints = len(self.program.ranges), self.program.constraints
        broken = [sum(not it.value(world) for it in constraints) for world in self.program.worlds(constraints[:first])]
        last = self.report("--repair", "--repair-unit=source", f"--droppable=-:{first + 1}-{len(constraints)}")
        require("the rules of the least repair", min(broken), len(last["Witnesses"][-1]["Dropped"]))

    def check(self, random: Random) -> str:
        """Returns what it has asked beside the models."""
        self.enumeration()
        if not self.worlds:
            name = random.choice(["conflict", "repair"])
        elif any(self.cost_of.values()) and random.random() < 0.7:
            name = "optimum"
        else:
            name = random.choice(["consequences", "projection", "--text", "--output=intermediate"])
        self.round_trip(name) if name.startswith("--") else getattr(self, name)()
        return name


def model_in(witness: dict[str, Any]) -> Model:
    return frozenset(witness["Value"]), frozenset(witness.get("Assignment", {}).items())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", default="target/debug/myrmex")
    parser.add_argument("--count", type=int, default=10000)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    asked: Counter[str] = Counter()
    lost = moved = 0
    for seed in range(arguments.seed, arguments.seed + arguments.count):
        random = Random(seed)
        program = Generator(random, random.choice(LANGUAGES)).program()
        comparison = Comparison(arguments.binary, program, settings.draw(seed, arguments.binary))
        try:
            asked.update([program.language, comparison.check(random)])
            lost += comparison.has_lost_models
            moved += comparison.has_moved_origin
        except Difference as found:
            sys.exit(f"seed {seed}: {found}\n% {' '.join(comparison.flags)}\n{program.text}")
    print(f"{arguments.count} programs with integers agree: {dict(sorted(asked.items()))}")
    # A conditional `&distinct` over sums can make it do so.
    print(f"clingcon loses models of {lost}")
    if lost > asked["clingcon"] // 20:
        sys.exit("that is too many to be the fault of clingcon")
    print(f"clingo-dl has another origin in {moved}")
    if moved > asked["clingo-dl"] // 50:
        sys.exit("that is too many to come from refuted constraints")
    if arguments.count >= 200 and len(asked) < 10:
        sys.exit("some language or question never came up")


if __name__ == "__main__":
    main()
