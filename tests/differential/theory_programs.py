"""Random programs with a random theory: its operators, and atoms in heads, in bodies and as directives."""

from dataclasses import dataclass
from random import Random

from case import Case, listing, part

OPERATORS = ["-", "+", "*", "..", "<=", "@", "not", ".>?", ";>", "~", "::", "&&"]
GUARDS = ["=", "<=", "!=", "not"]
SYMBOLS = ["0", "1", "2", "x", "k", '"s"', r'"a\"\\\n"', "#inf", "#sup"]
VALUES = ["1", "2", "-3", "y", "-y", "f(1,-2)", "(1,)", "()", '"t"']
BRACKETS = ["()", "{}", "[]"]
PLACEMENTS = {"a": "any", "h": "head", "b": "body", "d": "directive"}


@dataclass
class Generator:
    random: Random
    unary: list[str]
    binary: list[str]
    atoms: list[str]
    """Those without global variables so far, which come again so that some merge."""

    def chance(self, share: float) -> bool:
        return self.random.random() < share

    def definition(self) -> str:
        operators = [f"{name} : {self.random.randrange(3)}, unary" for name in self.unary]
        for name in self.binary:
            operators.append(f"{name} : {self.random.randrange(3)}, binary, {self.random.choice(['left', 'right'])}")
        guard = f"{{{','.join(GUARDS)}}}, t"
        atoms = [f"&{name}/{arity} : t, {guard}, {where}" for name, where in PLACEMENTS.items() for arity in (0, 1)]
        return f"#theory random {{ t {{ {'; '.join(operators)} }}; {'; '.join(atoms)} }}.\n"

    def operand(self, variables: list[str], depth: int) -> str:
        prefix = "".join(f"{self.random.choice(self.unary)} " for _ in range(self.random.choice([0, 0, 0, 1, 2])))
        if depth == 0 or self.chance(0.7):
            return prefix + self.random.choice(variables if variables and self.chance(0.6) else SYMBOLS)
        arguments = [self.term(variables, depth - 1) for _ in range(self.random.randrange(3))]
        opening, closing = ("g(", ")") if self.chance(0.3) else tuple(self.random.choice(BRACKETS))
        comma = "," if opening == "(" and len(arguments) == 1 and self.chance(0.5) else ""
        return f"{prefix}{opening}{','.join(arguments)}{comma}{closing}"

    def term(self, variables: list[str], depth: int = 2) -> str:
        operations = range(self.random.choice([0, 0, 0, 1, 2, 3]))
        rest = (part(f" {self.random.choice(self.binary)} {self.operand(variables, depth)}") for _ in operations)
        return self.operand(variables, depth) + "".join(rest)

    def element(self, variables: list[str]) -> str:
        """clingo tells conditions apart by the order of their literals, so each predicate has its place."""
        binder = self.random.choice(["", "", "n(L)", "v(L)", "c(L)", "r(L)", "L = 1..2"])
        known = variables + ["L"] * bool(binder)
        argument = self.random.choice([*known, "1", "1;2", "1..2", "_"])
        others = [self.random.choice(["", "not "]) + atom for atom in (f"e({argument})", "p", "q", "fact")]
        condition = [binder] * bool(binder) + [literal for literal in others if self.chance(0.15)]
        terms = [self.term(known) for _ in range(self.random.choice([0, 1, 1, 1, 2]))]
        return ",".join(terms) + (f" : {', '.join(condition)} " if condition or not terms else " ")

    def atom(self, names: str, variables: list[str]) -> str:
        earlier = [atom for atom in self.atoms if atom[1] in names]
        if earlier and self.chance(0.3):
            return self.random.choice(earlier)
        name = self.random.choice(names)
        if self.chance(0.3):
            name += f"({self.random.choice([*variables, 'k', '1+1', '1;2', '1..2', 'f(x)', '1/0'])})"
        elements = listing((self.element(variables) for _ in range(self.random.randrange(4))), "; ")
        guard = part(f" {self.random.choice(GUARDS)} {self.term(variables, 1)}") if self.chance(0.4) else ""
        atom = f"&{name} {{ {elements}}}{guard} "
        self.atoms += [atom] * (not variables)
        return atom

    def rule(self) -> str:
        if self.chance(0.12):
            return f"{self.atom('d', [])}."
        binder = self.random.choice(["", "", "", "n(G)", "c(G)", "r(G)"])
        variables = ["G"] * bool(binder)
        body = [self.random.choice(["p", "not p", "q", "not q", "not not q", "fact", "not fact", "1 { c(_) }"])]
        body = [binder] * bool(binder) + body * self.chance(0.6)
        if self.chance(0.45):
            return f"{self.atom('aah', variables)} :- {', '.join(body)}."
        body.append(self.random.choice(["", "", "not ", "not not "]) + self.atom("aab", variables))
        own = variables[0] if variables else "1"
        start = self.random.choice(["q :-", "q :-", f"r({own}) :-", "{ s } :-", "s ; t :-", ":-", "#show shown :"])
        return f"{start} {', '.join(body)}."


def generate(random: Random) -> Case:
    generator = Generator(random, random.sample(OPERATORS, 3), random.sample(OPERATORS, 4), [])
    values = "; ".join(random.sample(VALUES, 2))
    base = f"#const k = {random.choice(VALUES)}. n(1..2). v({values}). fact :- not absent. {{ p; c(1..2); e(1) }}.\n"
    rules = "".join(part(generator.rule() + "\n") for _ in range(random.randint(1, 4)))
    text = generator.definition() + base + rules if random.random() < 0.8 else base + rules + generator.definition()
    if random.random() < 0.05:
        text += part(random.choice(["&z {}.", "&b {}.", ":- &h {}.", "&d {} :- p.", "&a { 1 ^ 2 }.", "&a { U }."]))
    return Case(text)
