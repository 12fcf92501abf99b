"""The text that a session adds in each step. Every atom has its step as an argument, so no step redefines another."""

from random import Random

THEORY = """#theory t {
    e { - : 2, unary; + : 1, binary, left };
    &h/1 : e, {<=,=}, e, head; &b/1 : e, body; &d/1 : e, directive
}."""
TERMS = ["1", "-2", "x", '"s"', "f(x,1)", "(1,)", "[1,y]", "{z}", "1+x+2", "-x", "()"]


def atoms_of(step: int) -> list[str]:
    """Those that a step's text may derive. Only `c` is always open, and only `e` is external."""
    names = ["c({},1)", "c({},2)", "a({},1)", "a({},2)", "a({},3)", "-a({},1)", "m{}", "n{}", "e({})"]
    return [name.format(step) for name in names]


def known_atoms(step: int) -> list[str]:
    return [atom for earlier in range(step + 1) for atom in atoms_of(earlier)]


class Text:
    """`t` is the step, be it a part's parameter or a number."""

    def __init__(self, random: Random, step: int, t: str) -> None:
        self.random, self.step, self.t = random, step, t

    def head(self) -> str:
        return self.random.choice([f"a({self.t},{k})" for k in (1, 2, 3)] + [f"-a({self.t},1)", f"n{self.step}"])

    def settled(self) -> str:
        """A literal on which no rule of this step has a bearing."""
        atoms = [f"c({self.t},1)", f"c({self.t},2)", f"e({self.t})", *known_atoms(self.step - 1)]
        return self.random.choice(["", "", "not "]) + self.random.choice(atoms)

    def literal(self) -> str:
        if self.random.random() < 0.5:
            return self.settled()
        return self.random.choice(["", "", "not ", "not not "]) + self.head()

    def body(self, least: int = 0) -> str:
        return "; ".join(self.literal() for _ in range(self.random.randint(least, 2))) or "#true"

    def aggregate(self) -> str:
        elements = "; ".join(f"{self.random.randint(-1, 3)},{k} : {self.settled()}" for k in range(3))
        function = self.random.choice(["#sum", "#count", "#min", "#max"])
        return f"{function} {{ {elements} }} {self.random.choice(['>', '<=', '=', '!='])} {self.random.randint(0, 3)}"

    def statement(self) -> str:
        t, number = self.t, self.random.randint
        forms = [
            lambda: f"{self.head()} :- {self.body()}.",
            lambda: f"{self.head()} :- {self.body()}.",
            lambda: f"{self.head()}.",
            lambda: f"{{ {self.head()} }} :- {self.body()}.",
            lambda: f"{self.head()}; {self.head()} :- {self.settled()}.",
            lambda: f":- {self.body(2)}.",
            lambda: f":- c({t},2), {self.literal()}.",
            # If an aggregate looks recursive, clingo may give rules to the atoms in it.
            lambda: f"m{self.step} :- {self.aggregate()}.",
            lambda: f"a({t},X) :- a({t}-1,X), {self.literal()}.",
            lambda: f"a({t},X+1) :- a({t},X), X < k.",
            lambda: f"a({t},@values({number(0, 3)})) :- {self.settled()}.",
            lambda: f"#show s({t},{number(1, 2)}) : {self.body()}.",
            lambda: f":~ {self.body(1)}. [{number(-2, 3)}@{number(0, 1)},{t},{number(0, 1)}]",
            lambda: f"#edge ({number(1, 2)},{number(1, 3)}) : {self.body(1)}.",
            lambda: (
                f"#heuristic {self.head()} : {self.body()}. [{number(1, 2)},{self.random.choice(['true', 'sign'])}]"
            ),
        ]
        return self.random.choice(forms)()

    def theory_atom(self) -> str:
        def element() -> str:
            condition = self.random.choice(["", f"c({self.t},1)", f"c({self.t},1), not c({self.t},2)"])
            return f"{','.join(self.random.sample(TERMS, self.random.randint(1, 2)))} : {condition}"

        atom = f"({self.t}) {{ {' ; '.join(element() for _ in range(self.random.randint(0, 2)))} }}"
        guard = self.random.choice(["", f" <= {self.random.choice(TERMS)} "])
        return self.random.choice([f"&h{atom}{guard} :- c({self.t},1).", f"b({self.t}) :- &b{atom}.", f"&d{atom}."])

    def program(self, has_theory: bool) -> str:
        value = self.random.choice(["false", "false", "true", "free"])
        statements = [f"{{ c({self.t},1..2) }}.", f"#external e({self.t}). [{value}]"]
        statements += [self.statement() for _ in range(self.random.randint(1, 6))]
        return "\n".join(statements + [self.theory_atom()] * has_theory)
