"""Random programs with integer constraints. Each part knows its text, and its value by the definition."""

import itertools
import operator
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from random import Random
from typing import Generic, Literal, TypeVar

Language = Literal["clingo-dl", "clingcon", "myrmex"]
# The true atoms are the keys with the value 1.
World = dict[str, int]
T = TypeVar("T")

RELATIONS = {
    "<=": operator.le,
    "<": operator.lt,
    ">=": operator.ge,
    ">": operator.gt,
    "=": operator.eq,
    "!=": operator.ne,
}
VARIABLES = ["x", "y", "v(1,a)", "z"]
GUESSED = ["a", "b", "c"]
DERIVED = ["p", "q"]


@dataclass(frozen=True)
class Part(Generic[T]):
    text: str
    value: Callable[[World], T]


@dataclass
class DifferenceAtom:
    """`&diff { one - other } relation bound`."""

    one: str
    other: str
    relation: str
    bound: int
    # Its rule's body, if it stands in a head.
    condition: Part[bool] | None = None

    def side(self, world: World) -> int:
        """Where it says that the difference is not the bound: whether that is below or above it."""
        is_split = self.relation in ("=", "!=") and (self.condition is None or self.condition.value(world))
        excess = world.get(self.one, 0) - world.get(self.other, 0) - self.bound
        return (excess > 0) - (excess < 0) if is_split else 0


@dataclass
class Program:
    language: Language
    ranges: dict[str, range]
    # The rules, a line each, that can take models away.
    constraints: list[Part[bool]] = field(default_factory=list)
    bodies: dict[str, Part[bool]] = field(default_factory=dict)
    # Each with its priority.
    costs: list[tuple[int, Part[int]]] = field(default_factory=list)
    minimized: str | None = None
    # A stable model has these too, though it does not show them.
    body_atoms: list[Part[bool]] = field(default_factory=list)
    # But for the variables' bounds.
    differences: list[DifferenceAtom] = field(default_factory=list)

    @property
    def text(self) -> str:
        definitions = [f"{atom} :- {body.text}." for atom, body in self.bodies.items()]
        rest = [f"{{ {'; '.join(GUESSED)} }}.", *definitions, *(cost.text for _, cost in self.costs)]
        return "\n".join([constraint.text for constraint in self.constraints] + rest) + "\n"

    def worlds(self, kept: list[Part[bool]] | None = None) -> Iterator[World]:
        """The models, or those with only some of the constraints. No variable leaves its range."""
        constraints = self.constraints if kept is None else kept
        for values in itertools.product(*self.ranges.values(), *[(0, 1)] * len(GUESSED)):
            world = dict(zip([*self.ranges, *GUESSED], values, strict=True))
            for atom, body in self.bodies.items():
                world[atom] = int(body.value(world))
            if all(constraint.value(world) for constraint in constraints):
                yield world

    def least(self, world: World, alike: list[World]) -> dict[str, int]:
        """The least assignment among the worlds of one stable model that satisfy each `!=` as `world` does.

        Each group of connected variables is shifted with an origin of its own until nothing is negative.
        """
        solutions = [it for it in alike if all(atom.side(it) == atom.side(world) for atom in self.differences)]
        groups = {name: {name} for name in self.ranges}
        for atom in self.differences:
            if "0" not in (atom.one, atom.other):
                joined = groups[atom.one] | groups[atom.other]
                groups |= dict.fromkeys(joined, joined)
        least = {}
        for name, group in groups.items():
            origins = [max(0, *(-it[member] for member in group)) for it in solutions]
            least[name] = min(it[name] + origin for it, origin in zip(solutions, origins, strict=True)) - min(origins)
        return least

    def cost(self, world: World) -> tuple[int, ...]:
        terms = [(priority, cost.value(world)) for priority, cost in self.costs]
        terms += [(0, world[self.minimized])] if self.minimized else []
        priorities = sorted({priority for priority, _ in terms}, reverse=True)
        return tuple(sum(value for at, value in terms if at == priority) for priority in priorities)


class Generator:
    def __init__(self, random: Random, language: Language) -> None:
        self.random, self.language = random, language
        self.names = random.sample(VARIABLES, random.choice([2, 3, 3, 3, 4]))
        self.atoms = list(GUESSED)
        self.body_atoms: list[Part[bool]] = []
        self.differences: list[DifferenceAtom] = []

    def number(self, low: int, high: int) -> Part[int]:
        number = self.random.randint(low, high)
        return Part(f"({number})" if number < 0 else str(number), lambda _: number)

    def variable(self) -> Part[int]:
        name = self.random.choice(self.names)
        return Part(name, lambda world: world[name])

    def term(self, depth: int = 2, degree: int = 1) -> Part[int]:
        kind = self.random.choice("vvvnss*-+" + "pp" * (degree > 1) if depth else "vvn")
        if kind in "vn":
            return self.variable() if kind == "v" else self.number(-3, 4)
        if kind == "p":
            left, right = self.term(depth - 1), self.term(depth - 1, degree - 1)
        else:
            left = self.number(-3, 3) if kind in "s*" else self.term(depth - 1, degree)
            right = self.variable() if kind == "s" else self.term(depth - 1, degree)
        sign, apply = {"+": ("+", operator.add), "-": ("-", operator.sub)}.get(kind, ("*", operator.mul))
        return Part(f"({left.text} {sign} {right.text})", lambda it: apply(left.value(it), right.value(it)))

    def literals(self, *counts: int) -> Part[bool]:
        atoms = self.random.sample(self.atoms, self.random.choice(counts))
        signs = {atom: self.random.random() < 0.65 for atom in atoms}
        text = ", ".join(("" if sign else "not ") + atom for atom, sign in signs.items())
        return Part(text, lambda world: all(world[atom] == sign for atom, sign in signs.items()))

    def elements(self, make: Callable[[], Part[T]], low: int, high: int) -> Part[list[T]]:
        chosen: list[tuple[Part[T], Part[bool]]] = []
        for _ in range(self.random.randint(low, high)):
            condition = self.literals(0, 0, 0, 1, 2) if self.language == "myrmex" else self.literals(0)
            chosen.append(chosen[-1] if chosen and self.random.random() < 0.08 else (make(), condition))
        text = "; ".join(
            f"{item.text} : {condition.text}" if condition.text else item.text for item, condition in chosen
        )
        return Part(f"{{ {text} }}", lambda it: [item.value(it) for item, condition in chosen if condition.value(it)])

    def comparison(self, in_body: bool = False) -> Part[bool]:
        kind = "diff" if self.language == "clingo-dl" else self.random.choice(["diff", "sum", "sum", "nsum"])
        # clingcon takes no negated `&diff`. With `&nsum` it fails at random, or loses models.
        kind = "sum" if self.language == "clingcon" and (in_body or kind == "nsum") else kind
        relation = self.random.choice([*RELATIONS, "<=", "<=", ">="])
        if kind == "diff":
            relation = "<=" if self.language == "clingcon" else relation
            one, other = self.random.sample([*self.names, "0"], 2)
            left = Part(f"{{ {one} - {other} }}", lambda world: [world.get(one, 0) - world.get(other, 0)])
            right = self.number(-3, 3)
            self.differences.append(DifferenceAtom(one, other, relation, right.value({})))
        else:
            degree = 1 if kind == "sum" else 3
            left, right = self.elements(lambda: self.term(degree=degree), 1, 3), self.term(1)
        text = f"&{kind} {left.text} {relation} {right.text}"
        return Part(text, lambda world: RELATIONS[relation](sum(left.value(world)), right.value(world)))

    def domain(self) -> Part[bool]:
        def piece() -> Part[range]:
            low = self.random.randint(-3, 3)
            high = low + self.random.randint(-(self.language == "myrmex"), 3)
            return Part(f"({low})" if low == high else f"({low})..({high})", lambda _: range(low, high + 1))

        pieces, name = self.elements(piece, 1, 3), self.variable()
        return Part(
            f"&dom {pieces.text} = {name.text}", lambda it: any(name.value(it) in at for at in pieces.value(it))
        )

    def distinct(self) -> Part[bool]:
        terms = self.elements(lambda: self.term(self.random.randint(0, 1)), 2, 4)
        return Part(f"&distinct {terms.text}", lambda world: len(set(terms.value(world))) == len(terms.value(world)))

    def resource(self) -> Part[bool]:
        is_ours = self.language == "myrmex"
        has_amounts = is_ours and self.random.random() < 0.6

        def size(low: int) -> Part[int]:
            return self.variable() if is_ours and self.random.random() < 0.15 else self.number(low, 3)

        def task() -> Part[tuple[int, int, int]]:
            start, length = self.term(1) if is_ours and self.random.random() < 0.3 else self.variable(), size(0)
            amount = size(0) if has_amounts else Part("", lambda _: 1)
            text = " @ ".join(part.text for part in (start, length, amount) if part.text)
            return Part(text, lambda it: (start.value(it), length.value(it), max(amount.value(it), 0)))

        tasks, capacity = self.elements(task, 2, 4), size(1) if has_amounts else Part("", lambda _: 1)

        def holds(world: World) -> bool:
            each = tasks.value(world)
            uses = [sum(it[2] for it in each if it[0] <= time < it[0] + it[1]) for time, _, _ in each]
            return max([0, *uses]) <= capacity.value(world)

        return Part(f"&cumulative {tasks.text} <= {capacity.text}" if has_amounts else f"&disjoint {tasks.text}", holds)

    def body(self) -> Part[bool]:
        rest, atom, sign = self.literals(0, 0, 1), self.comparison(in_body=True), self.random.random() < 0.7
        self.body_atoms.append(atom)
        text = ", ".join(filter(None, [("" if sign else "not ") + atom.text, rest.text]))
        return Part(text, lambda world: atom.value(world) == sign and rest.value(world))

    def constraint(self) -> Part[bool]:
        if self.random.random() < 0.2:
            denied = self.body() if self.random.random() < 0.6 else self.literals(2, 3)
            return Part(f":- {denied.text}.", lambda world: not denied.value(world))
        kinds = [] if self.language == "clingo-dl" else [self.domain, self.distinct, self.resource]
        known = len(self.differences)
        head, body = self.random.choice([self.comparison] * 3 + kinds)(), self.literals(0, 1, 1, 1, 2)
        for atom in self.differences[known:]:
            atom.condition = body
        text = f"{head.text} :- {body.text}." if body.text else f"{head.text}."
        return Part(text, lambda world: head.value(world) or not body.value(world))

    def bounds(self, name: str, values: range) -> Part[bool]:
        low, high = values[0], values[-1]
        as_differences = f"&diff {{ 0 - {name} }} <= {-low}. &diff {{ {name} - 0 }} <= {high}."
        return Part(as_differences if self.language == "clingo-dl" else f"&dom {{ {low}..({high}) }} = {name}.", bool)

    def add_costs(self, program: Program) -> None:
        if self.language == "clingo-dl" or self.random.random() < 0.15:
            program.minimized = self.random.choice(self.names)
        else:
            (kind, sign), terms = (
                self.random.choice([("minimize", 1), ("maximize", -1)]),
                self.elements(self.term, 1, 3),
            )
            program.costs.append((0, Part(f"&{kind} {terms.text}.", lambda world: sign * sum(terms.value(world)))))
        for atom in GUESSED if self.language == "myrmex" and self.random.random() < 0.5 else []:
            program.costs.append(self.weak_constraint(atom))

    def weak_constraint(self, atom: str) -> tuple[int, Part[int]]:
        weight, priority = self.random.choice([-2, -1, 1, 2, 3]), self.random.choice([-1, 0, 0, 1])
        return priority, Part(f":~ {atom}. [{weight}@{priority},{atom}]", lambda world: weight * world[atom])

    def program(self) -> Program:
        widest = {2: 6, 3: 4, 4: 2}[len(self.names)]
        lows = {name: self.random.randint(-3, 1) for name in self.names}
        ranges = {name: range(low, low + 1 + self.random.randint(1, widest)) for name, low in lows.items()}
        program = Program(self.language, ranges, [self.bounds(name, values) for name, values in ranges.items()])
        for atom in DERIVED[: self.random.randint(0, 2)]:
            program.bodies[atom] = self.body()
            self.atoms.append(atom)
        program.constraints += [self.constraint() for _ in range(self.random.randint(1, 7))]
        program.body_atoms, program.differences = self.body_atoms, self.differences
        if self.random.random() < 0.4:
            self.add_costs(program)
        return program
