"""A session of several steps on one control."""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from random import Random

from clingo import (
    Backend,
    BackendType,
    Control,
    HeuristicType,
    Number,
    Symbol,
    TheoryAtom,
    TheoryElement,
    TheoryTerm,
    TheoryTermType,
    TruthValue,
    ast,
    parse_term,
)
from observers import Copier
from programs import THEORY, Text, atoms_of, known_atoms
from propagators import Nogoods
from reach import IS_MYRMEX
from solving import Call, literals, text


class Context:
    def values(self, bits: Symbol) -> list[Symbol]:
        return [Number(bit) for bit in (1, 2) if bits.number & bit]


class Rewriter(ast.Transformer):
    """Renames the variables, and takes double negations out of the bodies."""

    def visit_Variable(self, variable: ast.AST) -> ast.AST:
        return variable.update(name="V" + variable.name)

    def visit_Literal(self, literal: ast.AST) -> ast.AST:
        sign = ast.Sign.NoSign if literal.sign == ast.Sign.DoubleNegation else literal.sign
        return literal.update(sign=sign, **self.visit_children(literal))


def theory_term(term: TheoryTerm) -> object:
    if term.type == TheoryTermType.Number:
        return term.number
    name = term.name if term.type in (TheoryTermType.Symbol, TheoryTermType.Function) else str(term.type)
    return name, str(term), [] if term.type == TheoryTermType.Symbol else [theory_term(it) for it in term.arguments]


def theory_atoms(control: Control) -> list[object]:
    """The order of elements, and that within a condition, is the grounder's own."""

    def letters(part: object, atom: TheoryAtom) -> str:
        # clingo prints no names for a condition from the backend.
        return "" if atom.term.name == "made" else "".join(sorted(str(part)))

    def condition(element: TheoryElement, atom: TheoryAtom) -> object:
        # clasp gives 0 for a condition from the backend too, if it has found that one true already.
        return len(element.condition), atom.term.name != "made" and element.condition_id == 0

    found: list[object] = []
    for atom in control.theory_atoms:
        elements = [
            ([theory_term(term) for term in it.terms], condition(it, atom), letters(it, atom)) for it in atom.elements
        ]
        guard = atom.guard and (atom.guard[0], theory_term(atom.guard[1]))
        found.append((theory_term(atom.term), sorted(elements, key=str), guard, atom.literal == 0, letters(atom, atom)))
    return sorted(found, key=str)


class Session:
    def __init__(self, random: Random, folder: Path) -> None:
        self.random, self.folder, self.step = random, folder, 0
        options = random.choice([[], [], ["-t2"], ["--heuristic=Domain"], ["--opt-strategy=usc"], ["-ck=2"]])
        self.control = Control(["--eq=0", *options], logger=lambda *_: None)
        self.control.enable_cleanup = self.chance(0.8)
        self.control.enable_enumeration_assumption = True
        self.copier = Copier() if self.chance(0.25) else None
        self.propagator = Nogoods(random) if not self.copier and self.chance(0.4) else None
        self.has_theory, self.has_projected = self.chance(0.3), False
        self.externals: list[Symbol] = []
        if self.copier:
            self.control.register_observer(self.copier)
            self.control.register_backend(BackendType.Aspif, str(folder / "steps.aspif"))
        if self.propagator:
            self.control.register_propagator(self.propagator)  # type: ignore[arg-type]
        self.control.add("#const k = 3." + THEORY + random.choice(["", "", "#show a/2. #show c/2. #show -a/2."]))

    def chance(self, share: float) -> bool:
        return self.random.random() < share

    def add_text(self) -> None:
        program = Text(self.random, self.step, "t").program(self.has_theory)
        name, way = f"part{self.step}", self.random.choice(["add", "load", "trees"])
        if way == "add":
            self.control.add(name, ["t"], program)
        elif way == "load":
            (self.folder / name).write_text(f"#program {name}(t).\n{program}", encoding="utf-8")
            self.control.load(str(self.folder / name))
        else:
            with ast.ProgramBuilder(self.control) as builder:
                ast.parse_string(f"#program {name}(t).\n{program}", lambda tree: builder.add(Rewriter()(tree)))
        self.control.ground([(name, [Number(self.step)])], Context())
        self.externals.append(parse_term(f"e({self.step})"))

    def add_more_text(self) -> None:
        """A second pass of one step may give an atom more rules, and any step may define an external."""
        own = Text(self.random, self.step, str(self.step))
        rules = f"c({self.step},1) :- c({self.step},2), {own.literal()}."
        if len(self.externals) > 1 and self.chance(0.6):
            # In clingo it keeps its value if clasp drops the rule, having found its body or its head false.
            self.control.assign_external(self.externals[0], False)
            rules += f"{{ {self.externals.pop(0)} }} :- c({self.step},1)."
        self.control.add(f"more{self.step}", [], rules)
        self.control.ground([(f"more{self.step}", []), ("unknown", [])])

    def add_statements(self, backend: Backend) -> None:
        random, step = self.random, self.step
        heads = [backend.add_atom(parse_term(f"g({step},{k})")) for k in (1, 2)] + [backend.add_atom()]
        inputs = [backend.add_atom(parse_term(f"c({earlier},{k})")) for earlier in range(step + 1) for k in (1, 2)]
        if self.chance(0.3):
            self.externals.append(parse_term(f"x({step})"))
            inputs.append(backend.add_atom(self.externals[-1]))
            backend.add_external(inputs[-1], random.choice([TruthValue.Free, TruthValue.True_, TruthValue.False_]))

        # clasp takes the numbers of atoms that no statement has for auxiliary atoms of its own.
        backend.add_heuristic(max(heads + inputs), HeuristicType.Factor, 1, 0, heads)

        def body(least: int = 0) -> list[int]:
            return [random.choice([-1, 1]) * atom for atom in random.sample(heads + inputs, random.randint(least, 3))]

        def weighted() -> list[tuple[int, int]]:
            return [(literal, random.randint(1, 3)) for literal in body(1)]

        def theory_atom() -> None:
            term, one = backend.add_theory_term_symbol(parse_term('f(-1,"a",(b,))')), backend.add_theory_term_number(1)
            element = backend.add_theory_element([term, one], inputs[-2:-1])
            name = backend.add_theory_term_function("made", [backend.add_theory_term_number(step)])
            backend.add_theory_atom(name, [element], 0)

        forms = [
            lambda: backend.add_rule(random.sample(heads, random.randint(0, 2)), body(2), self.chance(0.3)),
            lambda: backend.add_rule([random.choice(heads)], body()),
            lambda: backend.add_weight_rule([random.choice(heads)], random.randint(1, 4), weighted(), self.chance(0.3)),
            lambda: backend.add_minimize(random.randint(0, 2), weighted()),
            lambda: backend.add_heuristic(heads[0], random.choice(list(HeuristicType)), 1, 0, body()),
            lambda: backend.add_acyc_edge(random.randint(10, 11), random.randint(10, 12), body(1)),
            lambda: backend.add_assume(body(1)[:1]),
            lambda: backend.add_project(heads[:1]) if self.has_projected else None,
            theory_atom,
        ]
        for form in random.sample(forms, random.randint(1, 5)):
            form()

    def change_query(self) -> None:
        if self.externals and self.chance(0.5):
            self.control.assign_external(self.random.choice(self.externals), self.random.choice([True, False, None]))
        if self.externals and self.chance(0.15):
            self.control.release_external(self.externals.pop(self.random.randrange(len(self.externals))))
        if self.chance(0.08):
            self.control.remove_minimize()

    def solve(self) -> Iterator[object]:
        atoms = known_atoms(self.step)
        chosen = self.random.sample(atoms, self.random.choice([0, 0, 1, 2]))
        # Earlier steps have had their turn, and all their choices together would give too many models.
        chosen += [f"c({step},{k})" for step in range(self.step - 1) for k in (1, 2)]
        assumptions = [
            (parse_term(atom), (atom.startswith("c") and self.chance(0.5)) or self.chance(0.2)) for atom in chosen
        ]
        call = Call(self.control, self.random, literals(self.control.symbolic_atoms, assumptions), atoms)
        ways = [call.enumerate, call.check_core, call.optimise, call.improve, call.project, call.add_nogood]
        # Under a projection, clingo's consequences have the atoms that it finds equivalent.
        ways += [call.limit, call.cancel, call.enumerate if self.has_projected else call.consequences]
        way = self.random.choice(ways)
        if self.copier:
            models = call.enumerate()
            # Now and then clingo's own observer gets a program that has other models.
            assert not IS_MYRMEX or self.copier.models() == sorted({shown for shown, _ in models})
            yield models
            return
        self.has_projected |= way == call.project
        yield way.__name__, way(), call.events

    def run(self) -> Iterator[object]:
        control = self.control
        for step in range(self.random.randint(1, 4)):
            self.step = step
            self.add_text()
            if self.chance(0.3):
                self.add_more_text()
            if self.chance(0.5):
                with control.backend() as backend:
                    self.add_statements(backend)
            if self.propagator:
                self.propagator.atoms = atoms_of(self.step)
            # An engine that knows that there is no model grounds no more, and the other need not know.
            theory, atom = theory_atoms(control), control.symbolic_atoms[parse_term(f"e({self.step})")]
            facts = text([atom.symbol for atom in control.symbolic_atoms.by_signature("a", 2) if atom.is_fact])
            seen = theory, atom and atom.is_external, ("c", 2, True) in control.symbolic_atoms.signatures
            for _ in range(self.random.randint(1, 3)):
                self.change_query()
                yield from self.solve()
            if not self.has_model(facts):
                return
            yield seen, self.propagator and self.propagator.notes, self.copier and self.copier.events
            yield control.get_const("k"), control.get_const("t"), control.is_conflicting, control.enable_cleanup
            if self.chance(0.2):
                control.cleanup()
        # clingo solves wrongly once a callback has failed, so that comes last.
        yield Call(control, self.random, [], []).fail()
        assert control.enable_enumeration_assumption
        assert len(control.symbolic_atoms) == len(list(control.symbolic_atoms))

    def has_model(self, facts: str) -> bool:
        Call(self.control, self.random, [], []).configure(models=1)
        found: list[set[str]] = []
        self.control.solve(on_model=lambda model: found.append(set(map(str, model.symbols(atoms=True)))))
        if self.copier:
            self.copier.copy.solve(on_model=lambda _: False)
        assert all(set(facts.split()) <= model for model in found)
        return bool(found)


def steps(random: Random) -> Iterator[object]:
    with tempfile.TemporaryDirectory() as folder:
        yield from Session(random, Path(folder)).run()


def files(random: Random) -> Iterator[object]:
    """One control writes a step in place of solving it, and another reads that."""
    with tempfile.TemporaryDirectory() as folder:
        path, writer, reader = Path(folder, "step.aspif"), Control(logger=lambda *_: None), Control()
        writer.register_backend(BackendType.Aspif, str(path), replace=True)
        writer.add("#const k = 3." + Text(random, 0, "0").program(has_theory=False))
        writer.ground(context=Context())
        yield writer.solve().unknown
        del writer
        path.write_text(path.read_text(encoding="utf-8").replace(" incremental", ""), encoding="utf-8")
        reader.load_aspif([str(path)])
        call = Call(reader, random, [], [])
        yield [shown for shown, _ in call.enumerate()]
