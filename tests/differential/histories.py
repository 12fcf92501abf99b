"""Random histories of a changing program: lists of operations, of which any may be left out."""

from collections.abc import Iterator
from dataclasses import dataclass
from random import Random

import programs

TAGS = ["one", "two", "three"]


@dataclass(frozen=True)
class Add:
    text: str
    tag: str | None = None


@dataclass(frozen=True)
class AddPart:
    """Rules for `#program step(t).`"""

    text: str


@dataclass(frozen=True)
class Build:
    is_choice: bool
    head: list[str]
    body: list[str]
    tag: str | None = None

    @property
    def text(self) -> str:
        head = "{" + ";".join(self.head) + "}" if self.is_choice else ";".join(self.head)
        return f"{head} :- {', '.join(self.body)}."


@dataclass(frozen=True)
class Ground:
    step: int


@dataclass(frozen=True)
class Retract:
    tag: str


@dataclass(frozen=True)
class SetExternal:
    atom: str
    value: str


@dataclass(frozen=True)
class Solve:
    assumptions: list[str]
    hint: list[str]


Operation = Add | AddPart | Build | Ground | Retract | SetExternal | Solve


class Statements:
    """Statements that derive only atoms of one step, or of groups, so that none redefines an earlier atom."""

    def __init__(self, random: Random, step: str, in_group: bool = False) -> None:
        self.random, self.step, self.in_group = random, step, in_group

    def time(self) -> str:
        if self.step.isdigit():
            return str(int(self.step) - self.random.choice([0, 0, 1, 1, 2]))
        return self.random.choice(["t", "t", "t-1"])

    def head(self, item: str) -> str:
        own = ["g", "h", "-h"] if self.in_group else ["p", "p", "q", "-q"]
        return f"{self.random.choice(own)}({item},{self.step})"

    def atom(self, item: str) -> str:
        name = self.random.choice(["p", "p", "p", "q", "-q", "e", "f"] + ["g", "h"] * (1 + self.in_group))
        return f"{name}({item},{self.time()})"

    def item(self) -> str:
        return self.random.choice("12")

    def literal(self, item: str) -> str:
        return self.random.choice(["", "not "]) + self.atom(item)

    def condition(self) -> str:
        # Aggregates and conditions read only the last step, as clingo errs on some recursive ones.
        last = f"{self.random.choice('pq')}(Y,{self.step}-1)"
        return self.random.choice(
            [
                self.literal(self.item()),
                self.literal("X") + ", d(X)",
                f"{self.random.choice(['', 'not '])}{self.random.choice('pqe')}(_,{self.time()})",
                f"#count {{ Y : {last} }} {self.random.choice(['>', '!=', '<'])} 1",
                f"#sum {{ Y,T : p(Y,T), T < {self.step} }} >= 2",
                f"#count {{ Y : d(Y), not {last} }} = 1",
            ]
        )

    def body(self) -> str:
        return ", ".join(["d(X)"] + [self.condition() for _ in range(self.random.choice([1, 1, 2]))])

    def statement(self) -> str:
        body, shown = self.body(), self.random.choice(["p", "q", "g", "-q", "e"])
        weighted = [
            (4, f"{{ {self.head(self.item())} }}."),
            (1, f"{self.head(self.item())}."),
            (6, f"{self.head('X')} :- {body}."),
            (1, f"{self.head('1')} ; {self.head('2')} :- {body}."),
            (1, f"1 {{ {self.head('Z')} : d(Z) }} 1 :- {body}."),
            (2, f":- {self.atom('X')}, {self.atom(self.item())}, {body}."),
            (1, f":~ {self.atom('X')}. [X@0,{self.random.choice(['0', '0', self.step])}]"),
            (1, f"#show s({self.random.choice(['X', self.step])}) : {self.atom('X')}."),
            (0.3 * self.step.isdigit(), f"#show {shown}/2."),
            (0.5, f"#edge (X,3-X) : {self.atom('X')}."),
            (3 * (not self.in_group), f"#external e({self.item()},{self.step}). [{self.value()}]"),
        ]
        return self.random.choices([text for _, text in weighted], [weight for weight, _ in weighted])[0]

    def value(self) -> str:
        """It follows from the step, since the order of two declarations is each grounder's own."""
        return "false" if self.step == "t" or int(self.step) % 2 == 0 else "true"

    def several(self) -> str:
        return " ".join(self.statement() for _ in range(self.random.randint(1, 3)))

    def built(self, tag: str | None) -> Build:
        head = [self.head(self.item()) for _ in range(self.random.choice([0, 1, 1, 1, 2]))]
        body = [self.literal(self.item()) for _ in range(self.random.randint(0 if head else 2, 2))]
        return Build(bool(head) and self.random.random() < 0.4, head, body, tag)

    def query(self) -> Solve:
        assumptions, hint = ([self.literal(self.item()) for _ in range(self.random.choice([0, 0, 1, 3]))] for _ in "ab")
        return Solve(assumptions, hint)


def in_steps(random: Random) -> Iterator[Operation]:
    """Each `f` is an external that the next step may define."""
    # A wide base leaves room for the rules of retracted groups to stay.
    yield Add(f"d(1..2). w(1..{random.choice([1, 300])}). v(X) :- w(X), d(1), e(0,0). #external e(0,0).")
    yield Ground(0)
    has_part = random.random() < 0.5
    if has_part:
        yield AddPart(Statements(random, "t").several().replace("#external e(", "#external e(10*"))
    for step in range(1, random.randint(2, 6)):
        own, grouped = Statements(random, str(step)), Statements(random, str(step), in_group=True)
        yield Add(f"#external f(1,{step}).")
        for _ in range(random.randint(1, 7)):
            tag, last = random.choice(TAGS), step - random.choice([0, 1, 1])
            value = random.choice(["true", "true", "false", "free", "release"])
            changes: list[Operation] = [
                Add(own.several()),
                Add(own.several()),
                Add(f"{{ p(1,{step}) }}. f(1,{step - 1}) :- p(1,{step})."),
                own.built(None),
                Add(grouped.several(), tag),
                grouped.built(tag),
                Retract(tag),
                SetExternal(f"e({own.item()},{last})", value),
                SetExternal(f"f(1,{last})", random.choice(["true", "free"])),
            ]
            yield random.choice(changes)
            if random.random() < 0.5:
                yield own.query()
        yield Ground(step)
        if random.random() < 0.7:
            yield own.query()


def without_steps(random: Random) -> Iterator[Operation]:
    """A program over the whole language, which comes a line at a time, in its order or not."""
    while (case := programs.generate(random)).is_meant_unsafe or case.constants or "#const" in case.text:
        pass
    lines = [line for line in case.text.splitlines() if "%" not in line and "#program" not in line]
    if random.random() < 0.5:
        random.shuffle(lines)
    for line in lines:
        yield Add(line, random.choice(TAGS) if random.random() < 0.35 else None)
        if random.random() < 0.15:
            yield Retract(random.choice(TAGS))
        if random.random() < 0.6:
            yield Solve([], [])
    yield Solve([], [])


def generate(random: Random) -> list[Operation]:
    return list(in_steps(random) if random.random() < 0.7 else without_steps(random))
