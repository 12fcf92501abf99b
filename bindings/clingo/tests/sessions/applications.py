"""Sessions on what surrounds the solving: trees, the configuration, statistics, scripts and `clingo_main`."""

import copy
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from random import Random
from typing import Any

import clingo
from clingo import Application, ApplicationOptions, Control, Flag, Number, Symbol, ast
from clingo.script import Script, register_script
from programs import THEORY, Text
from reach import lib


def trees(random: Random) -> Iterator[object]:
    found: list[ast.AST] = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "rules.lp")
        path.write_text(f"p(1) :- q(2;3), 1 {{ r }}. {THEORY} {Text(random, 1, 't').program(True)}", encoding="utf-8")
        ast.parse_files([str(path)], found.append)
    yield [str(part) for tree in found for part in tree.unpool()]
    one, other = random.choice(found), random.choice(found)
    yield one == other, one < other, hash(copy.copy(one)) == hash(one)
    rule, number = copy.deepcopy(found[1]), random.randint(0, 9)
    term = rule.head.atom.symbol.arguments[0]
    term.symbol, rule.head.atom.symbol.name, rule.head.sign = Number(term.symbol.number + number), "s", number % 3
    rule.location, rule.body[1].atom.left_guard = term.location, None
    rule.body.insert(number % 3, rule.head)
    rule.head, rule.body[0] = rule.body[-1], rule.body[1]
    del rule.body[number % 2]
    operators = found[2].atoms[0].guard.operators
    operators.insert(number % 3, "<")
    # Python's own assignment to an item misspells this function.
    lib.clingo_ast_attribute_set_string_at(found[2].atoms[0].guard._rep, operators._attribute, 0, b">")
    del operators[number % 2]
    yield str(rule), str(found[1]), list(operators)


def configuration(random: Random) -> Iterator[object]:
    control = Control([f"--seed={random.randint(0, 99)}", str(random.randint(0, 9))])
    tree: Any = control.configuration
    tree.solver[0].sign_def = random.choice(["pos", "neg", "asp"])
    yield tree.solve.keys, len(tree.solver), bool(tree.solve.description("models"))
    yield tree.solve.models, tree.solver.seed, tree.solver[0].sign_def


def statistics(random: Random) -> Iterator[object]:
    control, values = Control(["0", "--stats"]), [random.randint(0, 9) for _ in range(3)]
    control.add(f"{{ p(1..{random.randint(1, 4)}) }}.")
    control.ground()

    def report(step: Any, _: object) -> None:
        step["own"] = {"values": values, "sum": sum(values)}
        assert "own" in step

    control.solve(on_statistics=report)
    yield control.statistics["user_step"], control.statistics["summary"]["models"]["enumerated"]


class Multiples(Script):
    """A script is a factor, by which its one function multiplies."""

    factor = 0

    def execute(self, location: ast.Location, code: str) -> None:
        self.factor = int(code)

    def callable(self, name: str) -> bool:
        return name == "times"

    def call(self, location: ast.Location, name: str, arguments: Any) -> Symbol:
        return Number(self.factor * arguments[0].number)


register_script("multiples", Multiples(), "1")


def scripts(random: Random) -> Iterator[object]:
    codes: list[object] = []
    control = Control(logger=lambda code, _: codes.append(code))
    control.add(f"#script (multiples) {random.randint(1, 9)} #end. p(@times(1..2)). q(@other()).")
    control.ground()
    yield sorted(str(atom.symbol) for atom in control.symbolic_atoms), codes
    try:
        control.add(random.choice(["p(.", "a :- b c."]))
    except RuntimeError as error:
        yield str(error), codes[-1]


class Counter(Application):
    def __init__(self) -> None:
        self.sizes: list[str] = []
        self.is_closed = Flag()
        self.models = 0

    def register_options(self, options: ApplicationOptions) -> None:
        def parse(size: str) -> bool:
            self.sizes.append(size)
            return True

        options.add("Counter", "size", "How many atoms there are", parse)
        options.add_flag("Counter", "closed", "Forbids the first atom", self.is_closed)

    def main(self, control: Control, files: Sequence[str]) -> None:
        control.add(f"{{ p(1..{self.sizes[0]}) }}." + ":- p(1)." * self.is_closed.flag)
        control.ground()
        control.solve(on_model=lambda model: setattr(self, "models", model.number))


def application(random: Random) -> Iterator[object]:
    counter, flags = Counter(), random.choice([[], ["--closed"]])
    yield clingo.clingo_main(counter, ["0", "--outf=3", f"--size={random.randint(1, 5)}", *flags]), counter.models


SESSIONS = [trees, configuration, statistics, scripts, application]
