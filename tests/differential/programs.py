"""Random programs with variables, over the whole language. All but a few are safe by construction.

They keep away from the few corners in which clingo 5.8 departs from its own semantics. Comments name each.
"""

from dataclasses import dataclass
from random import Random

from case import Case, guarded_term, listing, part
from terms import STORED, Scope, Terms, rule_scope

RELATIONS = ["<", "<=", ">", ">=", "=", "!=", "!=", "<=", ">=", "==", "<>"]
# Only these have the variable U.
UNSAFE = ["U < 2", "not d(U)", "d(U*U)", "U = U+1", "U != 1", "d(|U|)", "U > #count{ 1 }", "d(U/2)", "d(1..U)"]
UNSAFE += ["#sum{ U : d(1) } > 0", "U < 2 : d(1)", "not not d(U)", "d(U+T)", "not U = #count{ 1 }"]

# Only the next two have the variable Q. Of the values of `wide`, each guard lets those from 1 to 3 pass at most.
WIDE = "wide(0..3;64;70). narrow(1..3). twin(Q,Q) :- wide(Q)."
GUARDS = ["0 < #count{ R : wide(R), R < Q } < 4", "#sum{ R : narrow(R), R = Q } > 0", "not { narrow(Q) } 0"]
GUARDS += ["narrow(R) : twin(Q,R)", "#false : not narrow(Q)", "S = #min{ R : narrow(R), R >= Q, Q > 0 }; S < 4"]
GUARDS += ["twin(Q,S); 1 { narrow(S) }", "#max{ R : narrow(R), R = Q; 0 : g(1) } >= 1"]
# They are undefined or overflow for some of the other values.
PARTIAL = ["6/Q", "7\\Q", "2**Q", "Q**Q\\5", "1/(Q-70)", "3/(Q\\64)", "(Q+1)**Q/(Q*9)"]


@dataclass(frozen=True)
class Predicate:
    name: str
    arguments: str
    """A letter for each: `n` for a number, `t` for any term."""

    def atom(self, arguments: list[str]) -> str:
        return f"{self.name}({','.join(arguments)})" if arguments else self.name

    @property
    def signature(self) -> str:
        return f"{self.name}/{len(self.arguments)}"


GUESSED, EXTERNAL = Predicate("g", "n"), Predicate("x", "n")


class Rules(Terms):
    def __init__(self, random: Random) -> None:
        super().__init__(random)
        self.facts = [Predicate("d", "n")]
        self.facts += [Predicate("e", "nn")] * self.chance(0.5) + [Predicate("s", "t")] * self.uses("symbols", 1)
        shapes = ["", "", "n", "n", "n", "n", "nn"] + ["t", "t", "nt"] * self.uses("symbols", 1)
        self.derived = [Predicate(name, random.choice(shapes)) for name in random.sample("ppqqruvw", 6)]
        # Predicates of one signature must agree on their arguments, or terms could grow without end.
        self.derived = list({predicate.signature: predicate for predicate in self.derived}.values())
        if self.uses("classical negation", 0.7):
            for predicate in random.sample(self.derived, 2):
                self.derived.insert(random.randrange(1, 4), Predicate(f"-{predicate.name}", predicate.arguments))
        self.defined: list[Predicate] = []
        self.guessed = [GUESSED] * self.chance(0.4)
        self.externals = [EXTERNAL] * self.uses("externals", 0.5)

    def predicate(self, facts: float, scope: Scope | None = None) -> Predicate:
        """Mostly one that has a rule already; else any, which makes for recursion."""
        if scope and scope.is_independent:
            return self.random.choice(self.facts + 2 * self.guessed)
        # In a recursive aggregate or condition, clingo can put an external into a head, where it stops being one.
        known = self.defined + self.guessed + ([] if scope and scope.is_local else self.externals)
        if not known or self.chance(facts):
            return self.random.choice(self.facts)
        return self.random.choice(self.derived if self.uses("recursion", 0.35) else known)

    def atom(self, predicate: Predicate, scope: Scope) -> str:
        def arguments() -> list[str]:
            return [self.several(scope) if kind == "n" else self.anything(scope) for kind in predicate.arguments]

        if predicate.arguments and not scope.is_single_valued and self.uses("pools", 0.06):
            return f"{predicate.name}({','.join(arguments())};{','.join(arguments())})"
        return predicate.atom(arguments())

    def head_atom(self, scope: Scope) -> str:
        predicate = self.random.choice(self.derived[: len(set(self.defined)) + 2])
        self.defined.append(predicate)
        return self.atom(predicate, scope)

    def match(self, predicate: Predicate, scope: Scope) -> str:
        before = Scope([], [*scope.numbers], [*scope.others])
        patterns = {"n": self.number_pattern, "t": self.other_pattern}
        return predicate.atom([patterns[kind](scope, before) for kind in predicate.arguments])

    def sign(self, negative: float) -> str:
        return ("not not " if self.uses("double negation", 0.3) else "not ") if self.chance(negative) else ""

    def binder(self, scope: Scope, facts: float) -> str:
        """A literal that may bind variables."""
        if self.uses("assignments", 0.15):
            term = self.number(scope)
            form = self.random.choice(["{v} = {t}", "{t} = {v}", "{v}+1 = {t}", "f({v},1) = f({t},1)", "2*{v} = {t}"])
            return form.format(v=scope.bind_number(term.size + 1), t=term.text)
        if self.uses("assignments", 0.1):
            one, other = self.several(scope), self.several(scope)
            if self.chance(0.6):
                return f"{scope.bind_number()} = {one}"
            return f"({scope.bind_number()},{scope.bind_number()}) = ({one},{other})"
        if self.uses("symbols", 0.05):
            value = self.anything(scope)
            return f"{self.other_pattern(scope, Scope([]))} = {value}"
        if self.uses("ranges", 0.12):
            forms = ["0 < {0} < 3", "1 <= {0} <= 3", "{0} > 0, {0} < 3", "3 > {0} >= 1", "0 <= 2*{0} <= 4"]
            forms += ["0 < {0} < {1} < 4", "0 <= {0}, 0 <= {1}, {0}+{1} <= 2", "not {0} < 1, not {0} > 2"]
            form = self.random.choice(forms)
            return form.format(*(scope.bind_number(4) for _ in range(1 + ("{1}" in form))))
        return self.match(self.predicate(facts, scope), scope)

    def comparison(self, scope: Scope, in_head: bool = False) -> str:
        def side() -> str:
            if self.uses("symbols", 0.25):
                return self.anything(scope)
            return self.several(scope) if self.chance(0.4) else self.number(scope).text

        def defined_side() -> str:
            low, high = self.random.randint(-1, 2), self.random.randint(0, 3)
            names = [term.text for term in scope.numbers]
            return self.random.choice([f"{low}", f"{low}..{high}", f"({low};{high})", *names])

        sign, links = self.sign(0.15), 2 if self.uses("chains", 0.3) else 1
        # In a negated chain, what clingo makes of an undefined term depends on whether it has variables.
        term = defined_side if links > 1 and (sign or in_head) else side
        return sign + term() + "".join(f" {self.random.choice(RELATIONS)} {term()}" for _ in range(links))

    def test(self, scope: Scope) -> str:
        """A literal that binds nothing."""
        if self.chance(0.3):
            return self.comparison(scope)
        if self.uses("truth", 0.08):
            return self.sign(0.4) + self.random.choice(["#true", "#true", "#false"])
        predicate = self.predicate(0.1, scope)
        if self.chance(0.3) and not scope.is_independent:
            predicate = self.random.choice(self.derived)
        if "-" not in predicate.name and self.uses("anonymous", 0.25):
            choices = ["_", "_", self.small(scope), *["f(_)", "(_,_)"] * ("t" in predicate.arguments)]
            return self.sign(1) + predicate.atom(self.random.choices(choices, k=len(predicate.arguments)))
        return self.sign(0.7) + self.atom(predicate, scope)

    def condition(self, scope: Scope, facts: float) -> str:
        literals = [self.binder(scope, facts) for _ in range(self.random.choice([0, 1, 1, 1, 1, 2]))]
        literals += [self.test(scope)] * self.chance(0.3)
        self.random.shuffle(literals)
        return " : " + listing(literals, ", ")

    def weight(self, scope: Scope) -> str:
        if self.uses("symbols", 0.08):
            return self.anything(scope)
        return f"-({self.small(scope)})" if self.uses("negative weights", 0.35) else self.several(scope)

    def tuple_tail(self, scope: Scope) -> str:
        names = [term.text for term in scope.numbers[-2:]] + scope.others[-1:] + ["a", "b", self.several(scope)]
        return "".join(part(f",{name}") for name in self.random.sample(names, self.random.randint(0, 2)))

    def elements(self, outer: Scope, function: str, in_head: bool, is_independent: bool = False) -> str:
        elements = []
        for _ in range(self.random.choice([0] if self.chance(0.02) else [1, 1, 2, 2, 3])):
            scope = outer.inner(in_head)
            scope.is_independent |= is_independent
            if not function and not in_head and self.chance(0.5):
                elements.append(self.match(self.predicate(0.1, scope), scope).replace("_,", "1,").replace("_)", "1)"))
                continue
            condition = self.condition(scope, 0.7 if in_head else 0.15)
            scope.is_independent = outer.is_independent
            weight = self.weight(scope)
            if in_head and function == "#sum+":
                # Here clingo counts negative weights.
                weight = f"|{self.small(scope)}|"
            words = [weight + self.tuple_tail(scope)] if function else []
            if function and not in_head and self.uses("empty tuples", 0.05):
                words, condition = [" "], " : " + self.test(outer.inner())
            if in_head and not self.uses("negative heads", 0.1):
                words.append(self.head_atom(scope))
            elif in_head or not function:
                words.append(self.comparison(scope, in_head) if self.chance(0.2) else self.literal(scope, in_head))
            elements.append(" : ".join(words) + condition)
        return f"{function}{{ {listing(elements, '; ')} }}"

    def literal(self, scope: Scope, in_head: bool = False) -> str:
        """In a head it is negated: what clingo makes of an external with a rule depends on its simplifications."""
        return self.sign(1 if in_head else 0.5) + self.atom(self.predicate(0.1, scope), scope)

    def guarded(self, aggregate: str, scope: Scope, unguarded: float) -> str:
        def bound() -> str:
            return self.anything(scope) if self.uses("symbols", 0.06) else self.several(scope)

        def relation() -> str:
            return self.random.choice([*RELATIONS, "", "", ""])

        if self.chance(unguarded):
            return aggregate
        left, right = part(f"{bound()} {relation()} "), part(f" {relation()} {bound()}")
        return self.random.choice([left + aggregate, aggregate + right] * 2 + [left + aggregate + right])

    def function(self) -> str:
        return self.random.choice(["#count", "#sum", "#sum", "#sum+", "#min", "#max", ""])

    def assignment(self, scope: Scope) -> str:
        function = self.function()
        aggregate = self.elements(scope, function, in_head=False)
        name = scope.bind_other() if function in ("#min", "#max") else scope.bind_number(1000 * STORED)
        return self.random.choice([f"{name} = {aggregate}", f"{aggregate} = {name}", f"{name} = {aggregate} < 4"])

    def body(self, scope: Scope, facts: float = 0.3, least: int = 0) -> str:
        literals = [self.binder(scope, facts) for _ in range(self.random.choice([least, 1, 1, 2]))]
        if self.uses("aggregate assignments", 0.2):
            literals.append(self.assignment(scope))
        if self.uses("aggregates", 0.5):
            literals.append(self.sign(0.2) + self.guarded(self.elements(scope, self.function(), False), scope, 0.02))
        literals += [self.test(scope) for _ in range(self.random.choice([0, 0, 0, 1, 1, 2]))]
        separator = "; " if self.chance(0.1) else ", "
        if self.uses("conditional literals", 0.3):
            inner = scope.inner()
            condition = self.condition(inner, 0.4)
            literals.append((self.comparison(inner) if self.chance(0.2) else self.literal(inner)) + condition)
            separator = "; "
        if self.chance(0.004):
            literals.append(self.random.choice(UNSAFE))
        self.random.shuffle(literals)
        return listing(literals, separator)

    def disjunction(self, outer: Scope) -> str:
        """clingo loses rules when a disjunction with conditions, pools or intervals is recursive. And it joins the
        instances of a condition by "and" unless the literal is a single atom."""
        elements = []
        for _ in range(self.random.choice([1, 2, 2, 2, 3])):
            scope = outer.inner(in_head=True)
            condition = self.condition(scope, 0.6) if outer.is_independent and self.chance(0.6) else ""
            scope.is_single_valued = bool(condition) or not outer.is_independent
            if not condition and self.uses("negative heads", 0.25):
                elements.append(self.comparison(scope, True) if self.chance(0.2) else self.literal(scope, True))
            else:
                elements.append(self.head_atom(scope) + condition)
        return listing(elements, self.random.choice(["; ", " | "]))

    def head_aggregate(self, scope: Scope, function: str, unguarded: float) -> str:
        if self.chance(unguarded):
            return self.elements(scope, function, in_head=True)
        # clingo loses models when the conditions of an aggregate with bounds depend on its own atoms.
        return self.guarded(self.elements(scope, function, in_head=True, is_independent=True), scope, 0)

    def head(self, scope: Scope, is_guess: bool) -> str:
        if self.uses("head aggregates", 0.25 if is_guess else 0.12):
            return self.head_aggregate(scope, self.function(), unguarded=0.1)
        if is_guess or self.chance(0.12):
            return self.head_aggregate(scope, "", unguarded=0.65)
        if self.uses("negative heads", 0.08):
            return self.random.choice([self.literal(scope, True), self.comparison(scope, True), "#false", "#true"])
        return self.head_atom(scope)

    def rule(self, is_guess: bool = False) -> str:
        scope = rule_scope()
        is_disjunctive = self.uses("disjunction", 0.4 if is_guess else 0.25)
        scope.is_independent = is_disjunctive and self.chance(0.5)
        body = "" if is_guess and self.chance(0.5) else f" :- {self.body(scope, 0.8 if is_guess else 0.25)}"
        return f"{self.disjunction(scope) if is_disjunctive else self.head(scope, is_guess)}{body}."

    def counter(self) -> str:
        """Recursion that only a comparison ends."""
        predicate = self.random.choice([*(p for p in self.derived if p.arguments == "n"), Predicate("z", "n")])
        self.defined.append(predicate)
        scope = rule_scope()
        name, step = scope.bind_number(), self.random.randint(1, 2)
        head = self.random.choice(["{}", "{}", "{{ {} }}"]).format(predicate.atom([f"{name}+{step}"]))
        return f"{head} :- {predicate.atom([name])}, {name} < 3{part(', ' + self.test(scope))}."

    def partial_rule(self) -> str:
        """A partial term behind an aggregate or a condition."""
        scope, term = rule_scope(), guarded_term(self.random.choice(PARTIAL))
        head, use = self.random.choice(
            [
                (f"h({term})", "#true"),
                (f"{{ h({term}) }} 1", "#true"),
                ("h(Q)", f"{term} > 1"),
                ("h(Q)", f"not d({term})"),
                ("h(Q)", f"#sum{{ {term} : d(_) }} != 2"),
                ("h(Q)", f"#count{{ R : d(R) }} < {term}"),
                ("h(Q)", f"d({term}) : d(1)"),
            ]
        )
        literals = ["wide(Q)", self.random.choice(GUARDS), use]
        literals += [self.binder(scope, 0.5), self.test(scope)][: self.random.randint(0, 2)]
        self.random.shuffle(literals)
        return f"{WIDE} {head} :- {'; '.join(literals)}."


class Program(Rules):
    def build(self) -> Case:
        lines, constants = [], []
        if self.uses("constants", 0.6):
            self.constants = ["k", "m"]
            lines += [
                f"#const k = {self.random.randint(1, 3)}.",
                f"#const m = {self.random.choice(['k+1', '2', '3-k'])}.",
            ]
            constants = [f"k={self.random.choice(['1', '2', '1+2'])}"] * self.chance(0.3)
        lines += [self.facts_of(predicate) for predicate in self.facts]
        lines += [self.random.choice(["{ g(1..2) }.", "g(0) | g(1).", "{ g(X) } :- d(X)."]) for _ in self.guessed]
        if self.externals:
            value = self.random.choice(["", " [true]", " [free]", " [free]", " [false]"])
            lines.append(f"#external {self.random.choice(['x(1..2)', 'x(X) : d(X)', 'x(X) : d(X), X < 3'])}.{value}")
        lines += [self.rule(is_guess=True) for _ in range(self.random.randint(1, 2))]
        lines += [self.counter()] * self.uses("recursion", 0.3)
        lines += [self.rule() for _ in range(self.random.randint(1, 6))]
        lines += [f":- {self.body(rule_scope(), 0.1, least=1)}." for _ in range(self.random.choice([0, 0, 1, 1, 2]))]
        for statement, probability in [
            (self.optimisation, 0.7),
            (self.show, 0.8),
            (self.project, 0.3),
            (self.edge, 0.3),
            (self.heuristic, 0.3),
            (self.trivia, 0.4),
            (self.partial_rule, 0.5),
        ]:
            if self.uses(statement.__name__, probability):
                lines += [statement() for _ in range(self.random.randint(1, 3))]
        if self.chance(0.5):
            self.random.shuffle(lines)
        return Case("".join(part(line + "\n") for line in lines), tuple(constants))

    def facts_of(self, predicate: Predicate) -> str:
        if predicate.name == "d" and self.chance(0.8):
            return f"d({self.random.choice(['1..2', '1..2', '1..3', '0..2', '1;2', '-1..1', '1;3;a'])})."
        return "".join(part(f"{self.atom(predicate, Scope([]))}. ") for _ in range(self.random.randint(2, 4)))

    def priority(self, scope: Scope) -> str:
        return part(f"@{self.several(scope)}") if self.chance(0.5) else ""

    def optimisation(self) -> str:
        def cost(scope: Scope) -> str:
            return self.weight(scope) + self.priority(scope) + self.tuple_tail(scope)

        if self.chance(0.4):
            scope = rule_scope()
            body = self.body(scope, 0.1, least=1)
            return f":~ {body}. [{cost(scope)}]"
        elements = []
        for _ in range(self.random.randint(1, 3)):
            scope = rule_scope()
            condition = self.condition(scope, 0.1)
            elements.append(cost(scope) + condition)
        return f"{self.random.choice(['#minimize', '#maximize', '#minimise'])}{{ {listing(elements, '; ')} }}."

    def show(self) -> str:
        if self.chance(0.55):
            return "#show." if self.chance(0.15) else f"#show {self.predicate(0.1).signature}."
        scope = rule_scope()
        body = self.body(scope, 0.1)
        term = self.random.choice([self.anything(scope), self.several(scope), self.atom(self.predicate(0.1), scope)])
        return f"#show {term} : {body}."

    def project(self) -> str:
        """Whether a projection on underivable atoms exists depends on how far a grounder sees, so `o` is always in."""
        predicate, scope, anchor = self.predicate(0.05), rule_scope(), "#external o. #project o/0."
        if self.chance(0.5):
            return f"{anchor} #project {predicate.signature}."
        scope.is_independent = True
        condition = self.condition(scope, 1)
        return f"{anchor} #project {self.atom(predicate, scope)}{condition}."

    def edge(self) -> str:
        scope = rule_scope()
        body = self.body(scope, 0.1, least=1)
        pairs = [f"{self.several(scope)},{self.small(scope)}" for _ in range(self.random.choice([1, 1, 2]))]
        return f"#edge ({';'.join(pairs)}) : {body}."

    def heuristic(self) -> str:
        scope = rule_scope()
        body = self.body(scope, 0.5)
        kind = self.random.choice(["level", "sign", "factor", "init", "true", "false"])
        modifier = f"[{self.several(scope)}{self.priority(scope)},{kind}]"
        return f"#heuristic {self.atom(self.predicate(0), scope)} : {body}. {modifier}"

    def trivia(self) -> str:
        return self.random.choice(
            [
                f"#defined {self.random.choice(self.derived).signature}.",
                "% d(4). *% %* not a block",
                "%* d(4).\n:- d(1). *%",
                "%* outer %* inner *% d(4). *%",
                "#program base.",
                "#program step(t). d(t). :- d(1). #program base.",
                "#program other. d(4). #program base.",
            ]
        )


def generate(random: Random) -> Case:
    return Program(random).build()
