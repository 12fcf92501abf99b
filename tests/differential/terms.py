"""Random terms. Each integer term carries a bound on its size, so that clingo's 32 bits never wrap."""

from dataclasses import dataclass, field
from random import Random

STORED = 8
"""No integer in an atom is larger. Compound terms in heads are one level deep, so every grounding is finite."""
LARGEST = 1_000_000
SYMBOLS = [
    "a",
    "b",
    "c",
    '"s"',
    '"a\\"b"',
    '""',
    "f(1)",
    "f(a)",
    "f(1,2)",
    "g(2)",
    "-a",
    "-f(1)",
    "(1,2)",
    "(2,)",
    "()",
]
SYMBOLS += ["f(g(1))", "#inf", "#sup", "1", "2", "_x", "a'"]


@dataclass(frozen=True)
class Term:
    text: str
    size: int


@dataclass
class Scope:
    """The variables that are bound, and the names that are left."""

    unused: list[str]
    numbers: list[Term] = field(default_factory=list)
    """Variables that mostly hold integers, and never a compound term that a rule built."""
    others: list[str] = field(default_factory=list)
    is_local: bool = False
    is_independent: bool = False
    """Whether its literals must not depend on any derived predicate."""
    is_single_valued: bool = False
    """Whether its terms must do without intervals and pools."""

    def inner(self, in_head: bool = False) -> "Scope":
        """The names in heads are apart: clingo lets those of a choice with one element leak into the body."""
        names = [name + "h" * in_head for name in "PONMLKJI"]
        return Scope(names, [*self.numbers], [*self.others], is_local=True, is_independent=self.is_independent)

    def fresh(self) -> str:
        return self.unused.pop() if self.unused else f"V{len(self.numbers) + len(self.others)}{'l' * self.is_local}"

    def bind_number(self, size: int = STORED) -> str:
        self.numbers.append(Term(self.fresh(), size))
        return self.numbers[-1].text

    def bind_other(self) -> str:
        self.others.append(self.fresh())
        return self.others[-1]


def rule_scope() -> Scope:
    return Scope(list("DCBAWZYX"))


class Terms:
    """Each program uses a random part of the language, so that rare features meet each other often."""

    def __init__(self, random: Random) -> None:
        self.random = random
        self.features: dict[str, bool] = {}
        self.constants: list[str] = []

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def uses(self, feature: str, probability: float) -> bool:
        if feature not in self.features:
            self.features[feature] = self.chance(0.5)
        return self.features[feature] and self.chance(probability)

    def integer(self) -> Term:
        if self.constants and self.chance(0.2):
            return Term(self.random.choice(self.constants), 4)
        value = self.random.choice([-2, -1] if self.uses("negative", 0.25) else [0, 1, 1, 1, 2, 2, 2, 3, 3])
        return Term(str(value), abs(value))

    def leaf(self, scope: Scope) -> Term:
        if scope.numbers and self.chance(0.75):
            return self.random.choice(scope.numbers[-2:] if self.chance(0.6) else scope.numbers)
        return Term(self.random.choice("ab"), 0) if self.uses("undefined", 0.04) else self.integer()

    def number(self, scope: Scope, depth: int = 2) -> Term:
        """An integer term, which may be undefined."""
        if depth == 0 or not self.uses("arithmetic", 0.45):
            return self.leaf(scope)
        left, right = self.number(scope, depth - 1), self.number(scope, depth - 1)
        operator = self.random.choice([*"+++--**/\\", "**", "&", "?", "^", "abs", "minus", "complement"])
        if operator == "**":
            right = Term(self.random.choice(["0", "2", "3", "(-1)", f"({self.leaf(scope).text}\\3)"]), 3)
        one, other = (term.text if term.text.isalnum() else f"({term.text})" for term in (left, right))
        total, product = left.size + right.size, left.size * right.size
        text, size = {
            "abs": (f"|{left.text}|", left.size),
            "minus": (f"-{one}", left.size),
            "complement": (f"~{one}", left.size + 1),
            "*": (f"{one}*{other}", product),
            "/": (f"{one}/{other}", left.size),
            "\\": (f"{one}\\{other}", right.size),
            "**": (f"{one}**{other}", max(1, left.size) ** 3),
        }.get(operator, (f"{one}{operator}{other}", total if operator in "+-" else 2 * total + 1))
        if self.uses("precedence", 0.1):
            first, second = self.random.choices(["+", "-", "*", "/", "\\", "&", "?", "^", "**"], k=2)
            sign = self.random.choice(["", "-", "~"])
            text, size = f"{sign}{self.random.randint(1, 3)}{first}2{second}{self.random.randint(1, 3)}", 70_000
        return Term(text, size) if size <= LARGEST else left

    def small(self, scope: Scope) -> str:
        """An integer term that an atom may hold."""
        term = self.number(scope)
        return term.text if term.size <= STORED else f"({term.text})\\{self.random.randint(2, 4)}"

    def several(self, scope: Scope) -> str:
        """Like `small`, but sometimes an interval or a pool."""
        if scope.is_single_valued:
            return self.small(scope)
        if self.uses("intervals", 0.12):
            return f"{self.random.choice(['0', '1', '1', self.small(scope)])}..{self.small(scope)}"
        if self.uses("pools", 0.1):
            return f"({self.small(scope)};{self.several(scope)})"
        if self.uses("intervals", 0.03):
            return self.random.choice(["(1..2)*2", "(0..1)+(1;2)", "-(1..2)", "|-1;2|", "(1..2)..2"])
        return self.small(scope)

    def anything(self, scope: Scope) -> str:
        if scope.others and self.chance(0.6):
            return self.random.choice(scope.others)
        if self.chance(0.5):
            return self.random.choice(SYMBOLS)
        return self.shape().format(self.several(scope), self.small(scope))

    def shape(self) -> str:
        return self.random.choice(["f({})", "f({})", "f({},{})", "g({})", "-f({})", "({},{})", "({},)", "{}"])

    def number_pattern(self, scope: Scope, before: Scope) -> str:
        """An argument of a positive literal. It may bind a variable; `before` has those that are bound without it."""
        if self.chance(0.35 if scope.numbers else 0.08):
            return self.several(before) if self.chance(0.5) else self.leaf(scope).text
        if self.uses("anonymous", 0.15):
            return "_"
        if self.uses("invertible", 0.25):
            form = self.random.choice(["{}+1", "{}-1", "1+{}", "2*{}", "{}*2-1", "-{}", "3-{}", "2*({}+1)", "-({}-1)"])
            return form.format(scope.bind_number(STORED + 3))
        return scope.bind_number()

    def other_pattern(self, scope: Scope, before: Scope) -> str:
        if self.chance(0.15):
            return self.anything(before)
        shape = self.shape()
        if self.chance(0.5) or shape == "{}":
            return scope.bind_other()
        return shape.format(*(self.number_pattern(scope, before) for _ in range(shape.count("{}"))))
