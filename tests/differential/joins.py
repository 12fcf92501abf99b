"""Random programs whose rules have long bodies, with many variables and comparisons: what the grounder rewrites."""

from random import Random

from case import Case, listing, part

DOMAINS = [["1", "2", "3"], ["-1", "0", "2"], ["1", "a", '"s"'], ["#inf", "2", "f(1)"], ["0", "1", "2", "3"]]
RELATIONS = ["<", "<=", ">", ">=", "!=", "!=", "<", "="]
LOOKUPS = ["d(T)", "g(T)", "not g(T)", "T = 1..2", "d(X), T+1 = X"]
VARIABLES = "ABCDEF"


class Generator:
    def __init__(self, random: Random) -> None:
        self.random, self.domain = random, random.choice(DOMAINS)
        self.is_numeric = all(value.lstrip("-").isdigit() for value in self.domain)
        self.predicates = {"d": 1, "e": 2, "g": 1, "h": 2}

    def tuples(self, arity: int, count: int) -> list[str]:
        return sorted({",".join(self.random.choices(self.domain, k=arity)) for _ in range(count)})

    def term(self, bound: list[str]) -> str:
        one, other = self.random.choice(bound), self.random.choice(bound)
        arithmetic = [f"{one}+1", f"{one}-{other}", f"2*{one}", f"|{one}|", f"-{one}", f"{one}/{other}", f"{one}\\2"]
        is_computed = self.random.random() < (0.25 if self.is_numeric else 0.04)
        return self.random.choice(arithmetic if is_computed else [one] * 7 + [self.random.choice(self.domain)])

    def atom(self, bound: list[str]) -> str:
        name = self.random.choice(list(self.predicates))
        return f"{name}({','.join(self.term(bound) for _ in range(self.predicates[name]))})"

    def test(self, bound: list[str], with_aggregates: bool) -> str:
        kind, relation = self.random.random(), self.random.choice(RELATIONS)
        if kind < 0.55:
            return f"{self.term(bound)} {relation} {self.term(bound)}"
        if kind < 0.65:
            return f"({self.term(bound)},{self.term(bound)}) {relation} ({self.term(bound)},{self.term(bound)})"
        if kind < 0.7 and with_aggregates:
            return f"#count {{ L : h({self.random.choice(bound)},L) }} {relation} 1"
        return self.random.choice(["not ", "not ", "not not ", ""]) + self.atom(bound)

    def body(self, with_aggregates: bool = True) -> tuple[str, list[str]]:
        """With its variables."""
        atoms: list[str] = []
        bound: list[str] = []
        for name in self.random.choices([*self.predicates, "g", "h", "h"], k=self.random.choice([2, 2, 3, 4])):
            fresh = VARIABLES[: min(len(bound) + 2, len(VARIABLES))]
            arguments = [self.random.choice(fresh[-3:] + fresh) for _ in range(self.predicates[name])]
            bound += sorted(set(arguments) - set(bound))
            atoms.append(f"{name}({','.join(arguments)})")
        if self.random.random() < 0.15:
            atoms.append(self.random.choice(["R = 0..2", f"R = {self.term(bound)}", f"R = ({bound[0]},1)"]))
            bound.append("R")
        tests = [self.test(bound, with_aggregates) for _ in range(self.random.choice([1, 1, 2, 3]))]
        return f"{', '.join(atoms)}, {listing(tests, ', ')}", bound

    def assignment(self, name: str) -> str:
        """An assigned aggregate, and what uses its value."""
        function = self.random.choice(["sum", "sum", "sum+", "count", "min", "max"])
        weights = ["A", "B", "1", "3", "-2"] + ["A*B", "2*A-B"] * self.is_numeric
        elements = [
            f"{self.random.choice(weights)},A,B : {it}" for it in ("h(A,B)", "e(A,B), not g(A)", "g(A), e(A,B)")
        ]
        total = f"T = #{function} {{ {'; '.join(self.random.sample(elements, self.random.randint(1, 2)))} }}"
        test = f"T {self.random.choice(RELATIONS)} {self.random.randint(-1, 5)}"
        used, guess = self.random.choice([total, *[f"{name}(T)"] * 3]), self.atom(self.domain)
        uses = [
            f":- {used}, {test}, {guess}.",
            f"{{ ok({name}) }} :- {used}, {test}.",
            f"big({name}) :- {used}, {test}.",
            f":~ {used}. [{self.random.choice(['T', '-T', '2*T+1', 'T*T', '|T-2|'])},{name}]",
            f":~ {used}, {test}. [T,{name}]",
            f"other({name}) :- not {name}({self.random.randint(0, 3)}).",
            f"{name}(2) :- {guess}.",
            f"{{ {name}(1) }}.",
            f":~ {guess}. [1,{name}]",
            f":~ {used}, g(X). [T@{self.random.choice(['0', '1', 'X'])},{name}]",
            f"#show shown({name},{self.random.choice(['T', '1-T', 'T/2'])}) : {used}.",
            f"#show {name}(T) : {used}, {test}.",
            f"#project {name}/1.",
            f"next({name},T+X) :- {used}, {self.random.choice('dg')}(X).",
            f"some({name}) :- {self.random.choice(['', 'not '])}{name}(_).",
            f"known({name},T) :- {used}, {self.random.choice(LOOKUPS)}.",
            f"many({name}) :- #max {{ T : {name}(T) }} > 1.",
            f"{name}(T-1) :- {name}(T), T > 1, {guess}.",
            f"g(T) :- {used}, d(T).",
        ]
        return f"{name}(T) :- {total}. " + " ".join(map(part, self.random.sample(uses, self.random.randint(1, 3))))

    def loads(self, name: str) -> str:
        """A sum for each key, and what uses several of them."""
        weight, relation = self.random.choice(["1", "B", "2"]), self.random.choice(RELATIONS)
        total = f"L = #sum {{ {weight},B : h(K,B); -1,x : g(K) }}"
        both = f"{name}(K,L), {name}(M,N)"
        uses = [
            f":- {both}, K < M, L {relation} N + {self.random.randint(-1, 2)}.",
            f":- {both}, K < M, |L-N| {relation} {self.random.randint(0, 3)}.",
            f"off({name},K,|L-1|) :- {name}(K,L). " + part(f":~ off({name},K,D). [D@2,K]"),
            f"same({name},K,M) :- {name}(K,L), {name}(M,L).",
            f"gap({name},G) :- {both}, K < M, G = L - 2*N. " + part(f":~ gap({name},G). [G@2]"),
            f":~ {name}(K,L). [L,{self.random.choice(['K', 'K', name])}]",
            f":~ {name}(_,L), L > 1. [L-1@1,{name}]",
            f"over({name},K) :- {name}(K,L), e(K,C), L {relation} C.",
            f"low({name},K) :- d(K), not {name}(K,1).",
            f"{name}(all,L) :- L = #count {{ A,B : h(A,B) }}.",
            f"#show {name}/2.",
            f"#show of({name},L) : {name}(K,L).",
            *(
                f"{outer}({name},S) :- S = #{outer} {{ {tuple_} : {name}(K,L){condition} }}. "
                + part(f":~ {outer}({name},S). [S@3,{name}]")
                for outer in ("sum", "max", "min", "count")
                for tuple_ in [self.random.choice(["L,K", "L,K", "L", "K", "1-L,K", "1,x : g(_); L,K"])]
                for condition in [self.random.choice(["", "", ", g(K)", f", L {relation} 1"])]
            ),
            f"near({name},M) :- d(M), #sum {{ L,K : {name}(K,L), e(K,M) }} {relation} 2.",
        ]
        rule = f"{name}(K,L) :- {self.random.choice('ddg')}(K), {total}. "
        return rule + " ".join(map(part, self.random.sample(uses, self.random.randint(1, 3))))

    def counting(self, name: str) -> str:
        """An aggregate with a long condition."""
        (condition, bound), function = self.body(with_aggregates=False), self.random.choice(["count", "sum", "max"])
        aggregate = f"#{function} {{ 1,{self.random.choice(bound)} : {condition} }} {self.random.choice(RELATIONS)} 1"
        key = self.random.choice(bound)
        return self.random.choice([f"{name} :- {aggregate}.", f"{name}({key}) :- d({key}), {aggregate}."])

    def rule(self, number: int) -> str:
        if self.random.random() < 0.35:
            return self.random.choice([self.assignment, self.assignment, self.loads, self.counting])(f"t{number}")
        (body, bound), kind, name = self.body(), self.random.random(), f"p{number}"
        if kind < 0.45:
            return f":- {body}."
        arguments = self.random.sample(bound, min(len(bound), self.random.randint(1, 2)))
        if kind < 0.55:
            return f":~ {body}. [1,{','.join(arguments)}]"
        atom = f"{name}({','.join(arguments)})"
        self.predicates[name] = len(arguments)
        # A computed term in a recursive head could make the grounding endless.
        feeds = f"g({bound[0] if arguments[0] == 'R' else arguments[0]})"
        rule = f"{self.random.choice([atom] * 6 + [f'{atom}; other({number})', feeds])} :- {body}."
        if self.random.random() < 0.2:
            rule += part(f" :- {name}({','.join(self.random.choices('ABC1', k=len(arguments)))}).")
        if arguments[0] != "R" and self.random.random() < 0.3:
            rule += part(f" {self.random.choice(['g(A)', 'h(A,A)'])} :- {name}(A{',_' * (len(arguments) - 1)}), d(A).")
        return rule if name in rule else f"{rule} #defined {name}/{len(arguments)}."

    def program(self) -> str:
        facts = [f"d({value})." for value in self.domain] + [f"e({pair})." for pair in self.tuples(2, 6)]
        guesses = [f"g({it})" for it in self.tuples(1, 3)] + [f"h({it})" for it in self.tuples(2, 6)]
        facts += [f"{guesses.pop()}."] if self.random.random() < 0.3 else []
        rules = [part(self.rule(number)) for number in range(self.random.randint(1, 4))]
        return "\n".join([" ".join(facts), f"{{ {'; '.join(guesses)} }}.", *rules])


def generate(random: Random) -> Case:
    return Case(Generator(random).program())
