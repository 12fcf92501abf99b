"""The ways to solve. Each gives what must not depend on the order of the search."""

from collections.abc import Callable, Sequence
from random import Random
from typing import Any, cast

from clingo import Control, Model, SolveResult, Symbol, SymbolicAtoms, parse_term


def literal(atoms: SymbolicAtoms, symbol: Symbol) -> int:
    """An atom that no rule derives is missing, or in clingo may have the literal 0."""
    atom = atoms[symbol]
    return atom.literal if atom else 0


def literals(atoms: SymbolicAtoms, values: Sequence[tuple[Symbol, bool]]) -> list[int]:
    """A conjunction that holds when the atoms have these values."""
    found = [(literal(atoms, atom), value) for atom, value in values]
    return [1, -1] if (0, True) in found else [atom if value else -atom for atom, value in found if atom]


def text(symbols: Sequence[Symbol]) -> str:
    return " ".join(sorted(map(str, symbols)))


def costs(model: Model) -> list[tuple[int, int]]:
    """A priority whose literals are all false may be there or not."""
    return [(priority, cost) for priority, cost in zip(model.priority, model.cost, strict=True) if cost]


class Call:
    def __init__(self, control: Control, random: Random, assumptions: list[int], atoms: list[str]) -> None:
        self.control, self.random, self.assumptions = control, Random(random.random()), assumptions
        self.atoms = [parse_term(atom) for atom in atoms]
        self.events: list[str] = []
        self.core: Sequence[int] = []

    def configure(self, **values: object) -> None:
        defaults = {"models": 0, "opt_mode": "ignore", "enum_mode": "auto", "project": "no"}
        for key, value in (defaults | values).items():
            setattr(self.control.configuration.solve, key, value)

    def run(self, on_model: Callable[[Model], object]) -> SolveResult:
        """Solves with a callback, by yielding, on another thread, or both."""
        yields, is_async = self.random.random() < 0.4, self.random.random() < 0.3
        callbacks: dict[str, Any] = {
            "on_finish": lambda result: self.events.append(f"finish {result}"),
            "on_statistics": lambda *_: self.events.append("statistics"),
            "on_model": None if yields else on_model,
        }
        if not yields and not is_async:
            callbacks["on_core"] = lambda core: setattr(self, "core", core)
            return cast(SolveResult, self.control.solve(self.assumptions, **callbacks))
        handle: Any = self.control.solve(self.assumptions, yield_=yields, async_=is_async, **callbacks)
        with handle:
            # Iterating over an asynchronous handle may skip clingo's first model.
            while yields and (model := handle.model()):
                on_model(model)
                handle.resume()
            assert handle.wait() and handle.wait(0)
            result: SolveResult = handle.get()
            self.core = handle.core() if result.unsatisfiable else []
            assert (handle.last() is not None) == result.satisfiable
            return result

    def describe(self, model: Model) -> tuple[str, str]:
        true, false = model.symbols(atoms=True), model.symbols(atoms=True, complement=True)
        for atom in self.atoms[-4:]:
            known = literal(model.context.symbolic_atoms, atom)
            assert (
                model.contains(atom)
                == (atom in true)
                == bool(known and model.is_true(known) and not model.is_true(-known))
            )
            assert atom not in false or atom not in true
        model.extend(self.atoms[:1])
        assert list(model.symbols(theory=True)) == self.atoms[:1] and model.thread_id in (0, 1)
        return text(list(set(model.symbols(shown=True)))), text(true)

    def enumerate(self) -> list[tuple[str, str]]:
        self.configure()
        models: list[tuple[str, str]] = []

        def note(model: Model) -> None:
            models.append(self.describe(model))
            assert model.number == len(models)

        result = self.run(note)
        assert result.exhausted and not result.interrupted and result.satisfiable == bool(models)
        return sorted(models)

    def check_core(self) -> object:
        """A core may differ, but must leave no model."""
        if self.enumerate():
            return "satisfiable"
        self.configure(models=1)
        return self.control.solve(self.core).unsatisfiable

    def optimise(self) -> object:
        self.configure(opt_mode="optN")
        optima: list[object] = []
        self.run(
            lambda it: optima.append((costs(it), self.describe(it))) if it.optimality_proven or not it.cost else None
        )
        return sorted(optima, key=str)

    def improve(self) -> object:
        self.configure(opt_mode="opt", models=-1)
        found: list[object] = []
        return self.run(lambda model: found.append(costs(model))).satisfiable, found[-1:]

    def consequences(self) -> object:
        self.configure(enum_mode=self.random.choice(["brave", "cautious"]))
        found: list[object] = []

        def note(model: Model) -> None:
            shown = model.symbols(shown=True)
            for atom in filter(None, map(self.control.symbolic_atoms.__getitem__, set(shown) & set(self.atoms))):
                assert atom.is_fact or model.is_consequence(atom.literal) is not False
            # clingo may lose a term whose condition has a released external.
            found.append((model.type, text([symbol for symbol in shown if symbol.name != "s"])))

        self.run(note)
        return found[-1:]

    def project(self) -> object:
        self.configure(project="project")
        atoms, found = self.random.sample(self.atoms, 4), []
        known = [atom for atom in atoms if literal(self.control.symbolic_atoms, atom)]
        self.control.replace_project([atom for atom in known if atom in atoms[:2]])
        self.control.add_project([atom for atom in known if atom in atoms[2:]])
        self.run(lambda model: found.append([model.contains(atom) for atom in atoms]))
        return sorted(found)

    def add_nogood(self) -> object:
        self.configure()
        nogood = [(atom, self.random.random() < 0.5) for atom in self.random.sample(self.atoms, 2)]
        models = []

        def note(model: Model) -> None:
            is_excluded = all(model.contains(atom) == value for atom, value in nogood)
            assert model.number == 1 or not is_excluded
            models.extend([] if is_excluded else [self.describe(model)])
            if model.number == 1:
                model.context.add_nogood(literals(model.context.symbolic_atoms, nogood))

        self.run(note)
        return sorted(models)

    def limit(self) -> object:
        self.configure(models=2)
        numbers: list[int] = []
        return self.run(lambda model: numbers.append(model.number)).satisfiable, numbers

    def cancel(self) -> object:
        self.configure()
        is_async, interrupts = self.random.random() < 0.5, self.random.random() < 0.5
        with self.control.solve(self.assumptions, yield_=True, async_=is_async) as handle:
            if handle.model() is None:
                return handle.get().unsatisfiable
            if interrupts:
                self.control.interrupt()
            handle.cancel()
            return handle.get().satisfiable, handle.model()

    def fail(self) -> object:
        self.configure()
        try:
            return self.control.solve(self.assumptions, on_model=lambda _: bool(1 // 0)).satisfiable
        # With threads, clingo keeps only the text of the error.
        except (ZeroDivisionError, RuntimeError) as error:
            return "by zero" in str(error) and "the callback's error"
