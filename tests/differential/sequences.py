"""Takes one myrmex solver through seeded random sequences of add, ground, assume, set external, retract and solve.

After each solve its models must be those of clingo after the same operations, and those of a new solver on the
accumulated ground program. clingo has no groups, so it gets those that are left as one last step. Without steps, the
whole text read at once stands for the ground program, and for clingo too: run.py compares the two on such programs.
"""

import argparse
import sys
from collections import Counter
from dataclasses import dataclass, field
from functools import partial
from random import Random

import clingo
import histories
import library
from compare import MOST_MODELS, Difference, Model, require_equal
from histories import Add, AddPart, Build, Ground, Operation, Retract, SetExternal, Solve
from library import Library, Program, RefusalError, Solver

OPTIONS = [{}, {}, {"engine": "cdcl"}, {"engine": "backdoor"}, {"engine": "cdcl", "variant": "paper"}]
TRUTH = {"true": True, "false": False, "free": None}


@dataclass
class Ledger:
    """What the operations so far come to."""

    steps: list[tuple[list[str], Ground, list[str]]] = field(default_factory=list)
    """Each with the texts of `base` that it takes, and those of the part that there were."""
    rest: list[str] = field(default_factory=list)
    part: list[str] = field(default_factory=list)
    groups: dict[str, list[str]] = field(default_factory=dict)
    externals: dict[str, str] = field(default_factory=dict)

    def last_text(self) -> str:
        return "\n".join(self.rest + [text for texts in self.groups.values() for text in texts])

    def ask_clingo(self, assumptions: list[str]) -> list[Model]:
        control = clingo.Control([str(MOST_MODELS + 1), "--opt-mode=enum", "--eq=0"], logger=lambda _code, _text: None)
        for number, (texts, ground, part) in enumerate(self.steps):
            control.add(f"own{number}", [], "\n".join(texts))
            control.add(f"step{number}", ["t"], "\n".join(part))
            control.ground([(f"own{number}", []), (f"step{number}", [clingo.Number(ground.step)])])
            control.solve(on_model=lambda _: False)
        control.add("last", [], self.last_text())
        control.ground([("last", [])])
        everything = "".join(text for texts, _, _ in self.steps for text in texts) + self.last_text()
        for atom, value in self.externals.items():
            if f"{atom} :-" in everything:
                # clingo keeps an atom external if it finds that its rules can never fire.
                continue
            if value == "release":
                control.release_external(clingo.parse_term(atom))
            else:
                control.assign_external(clingo.parse_term(atom), TRUTH[value])
        models: list[Model] = []
        control.solve(
            [(clingo.parse_term(text.removeprefix("not ")), not text.startswith("not ")) for text in assumptions],
            on_model=lambda model: models.append((frozenset(map(str, model.symbols(shown=True))), tuple(model.cost))),
        )
        return models


class Run:
    def __init__(self, loaded: Library, options: dict[str, str], tally: Counter[str]) -> None:
        self.program, self.ledger, self.tally = Program(loaded), Ledger(), tally
        self.solver = Solver(self.program, options)

    def apply(self, operation: Operation) -> None:
        program, ledger = self.program, self.ledger
        match operation:
            case Add(tag=tag) | Build(tag=tag):
                program.call("use_group", tag)
                if isinstance(operation, Add):
                    program.add(operation.text)
                else:
                    program.add_rule(operation.is_choice, operation.head, operation.body)
                (ledger.rest if tag is None else ledger.groups.setdefault(tag, [])).append(operation.text)
            case AddPart(text):
                program.call("use_group", None)
                program.add(f"#program step(t). {text}")
                ledger.part.append(text)
            case Ground(step):
                program.ground([f"step({step})"])
                ledger.steps.append((ledger.rest, operation, list(ledger.part)))
                ledger.rest = []
            case Retract(tag) if ledger.groups.pop(tag, None):
                program.call("retract_group", tag)
            case SetExternal(atom, value):
                self.set_external(atom, value)
            case Solve():
                self.solve(operation)

    def set_external(self, atom: str, value: str) -> None:
        self.solver.call("update", self.program.handle)
        try:
            self.solver.set_external(atom, value)
        except RefusalError as refusal:
            if "not an external" not in str(refusal):
                raise
        else:
            self.tally["externals set"] += 1
            if self.ledger.externals.get(atom) != "release":
                self.ledger.externals[atom] = value

    def solve(self, query: Solve) -> None:
        program, ledger, solver = self.program, self.ledger, self.solver
        solver.call("update", program.handle)
        solver.call("assume", *program.literals(query.assumptions))
        solver.call("hint", *program.literals(query.hint))
        found = solver.models()
        wanted = ledger.ask_clingo(query.assumptions) if ledger.steps else self.afresh(ledger.last_text())
        if min(len(found), len(wanted)) > MOST_MODELS:
            return
        self.tally["solves with " + ["no model", "one model", "several"][min(len(found), 2)]] += 1
        require_equal("against clingo" if ledger.steps else "against the text read at once", wanted, found)
        if found:
            self.other_tasks(query, found)
        else:
            failed = set(solver.failed_assumptions())
            blamed = [text for text in query.assumptions if program.literal(text) in failed]
            if len(failed) > len(blamed) or (ledger.steps and ledger.ask_clingo(blamed)):
                raise Difference("failed assumptions", f"{blamed} can hold together")
        if ledger.steps:
            require_equal("against the ground program", self.accumulated(query), found)

    def other_tasks(self, query: Solve, models: list[Model]) -> None:
        """The same solver optimises, or finds consequences, between two enumerations."""
        optimises = bool(models[0][1])
        if not optimises and (len(models) % 2 or "#project" in self.ledger.last_text()):
            return
        key, value, usual = ("opt_mode", "opt", "enum") if optimises else ("enum_mode", "brave", "models")
        restart = partial(self.solver.call, "assume", *self.program.literals(query.assumptions))
        restart()
        self.solver.call("set", key, value)
        shown, costs = self.solver.models()[-1]
        restart()
        self.solver.call("set", key, usual)
        if optimises and costs != min(costs for _, costs in models):
            raise Difference("optimum", f"{costs} is not the least")
        if not optimises and shown != frozenset.union(*(shown for shown, _ in models)):
            raise Difference("brave consequences", " ".join(sorted(shown)))

    def afresh(self, text: str) -> list[Model]:
        program = Program(self.program.library)
        program.add(text)
        return Solver(program, {}).models()

    def accumulated(self, query: Solve) -> list[Model]:
        """A copy gets the solver's assumptions and externals as statements, and is written out as one program."""
        copy = self.program.copy()
        copy.call("add_assumptions", *copy.literals(query.assumptions))
        for atom, value in self.ledger.externals.items():
            copy.call("add_external", copy.literal(atom), library.EXTERNAL_VALUES.index(value))
        return self.afresh(copy.aspif())


def failure(loaded: Library, options: dict[str, str], history: list[Operation], tally: Counter[str]) -> str | None:
    run = Run(loaded, options, tally)
    try:
        for operation in history:
            run.apply(operation)
    except RefusalError as refusal:
        # backdoor takes no head cycles.
        return None if refusal.status == library.UNSUPPORTED and options.get("engine") == "backdoor" else str(refusal)
    except Difference as difference:
        return str(difference)
    return None


def report(loaded: Library, seed: int, tally: Counter[str]) -> str | None:
    random = Random(seed)
    options, history = random.choice(OPTIONS), histories.generate(random)
    if not (cause := failure(loaded, options, history, tally)):
        return None
    for index in reversed(range(len(history))):
        if not isinstance(history[index], Ground) or index == len(history) - 1:
            shorter = history[:index] + history[index + 1 :]
            if (other := failure(loaded, options, shorter, Counter())) and other[:12] == cause[:12]:
                history, cause = shorter, other
    return "\n".join([f"--- seed {seed} {options}: {cause}", *map(str, history)])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--library", default="target/debug/libmyrmex.so")
    parser.add_argument("--count", type=int, default=200, help="how many sequences")
    parser.add_argument("--seed", type=int, default=0, help="the first sequence's seed; the others count up from it")
    parser.add_argument("--failures", type=int, default=5, help="stop after so many")
    options = parser.parse_args()
    tally: Counter[str] = Counter()
    passed = failed = 0
    for seed in range(options.seed, options.seed + options.count):
        if text := report(library.load(options.library), seed, tally):
            print(text, flush=True)
        passed, failed = passed + (not text), failed + bool(text)
        if failed >= options.failures:
            break
    print(", ".join(f"{count} {kind}" for kind, count in tally.most_common()))
    print(f"sequences: {passed} passed, {failed} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
