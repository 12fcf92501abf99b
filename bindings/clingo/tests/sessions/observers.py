"""An observer that builds the same program in another control."""

from collections.abc import Callable, Sequence
from typing import Any

from clingo import Backend, Control, Observer, Symbol, TheorySequenceType

STATEMENTS = {
    "rule": lambda backend, choice, head, body: backend.add_rule(head, body, choice),
    "weight_rule": lambda backend, choice, head, bound, body: backend.add_weight_rule(head, bound, body, choice),
    "minimize": Backend.add_minimize,
    "external": Backend.add_external,
    "assume": Backend.add_assume,
    "heuristic": Backend.add_heuristic,
    "acyc_edge": Backend.add_acyc_edge,
}
SEQUENCES = {-1: TheorySequenceType.Tuple, -2: TheorySequenceType.Set, -3: TheorySequenceType.List}


class Copier(Observer):
    """The copy has the same numbers, and no names. `events` are those that do not depend on the grounder."""

    def __init__(self) -> None:
        self.copy = Control(["0", "--opt-mode=ignore"], logger=lambda *_: None)
        self.events: list[str] = []
        self.shows: list[tuple[Symbol, Sequence[int]]] = []
        self.terms: dict[int, int] = {}
        self.names: dict[int, str] = {}
        self.elements: dict[int, int] = {}

    def add(self, statement: Callable[..., Any], *arguments: object) -> Any:
        with self.copy.backend() as backend:
            return statement(backend, *arguments)

    def init_program(self, incremental: bool) -> None:
        self.events.append(f"init {incremental}")

    def begin_step(self) -> None:
        self.events.append("begin")

    def end_step(self) -> None:
        self.events.append("end")

    def output_atom(self, symbol: Symbol, atom: int) -> None:
        self.shows.append((symbol, [atom] if atom else []))

    def output_term(self, symbol: Symbol, condition: Sequence[int]) -> None:
        self.shows.append((symbol, condition))

    def theory_term_number(self, term_id: int, number: int) -> None:
        self.terms[term_id] = self.add(Backend.add_theory_term_number, number)

    def theory_term_string(self, term_id: int, name: str) -> None:
        self.terms[term_id], self.names[term_id] = self.add(Backend.add_theory_term_string, name), name

    def theory_term_compound(self, term_id: int, name_id_or_type: int, arguments: Sequence[int]) -> None:
        parts = [self.terms[argument] for argument in arguments]
        if name_id_or_type < 0:
            self.terms[term_id] = self.add(Backend.add_theory_term_sequence, SEQUENCES[name_id_or_type], parts)
        else:
            self.terms[term_id] = self.add(Backend.add_theory_term_function, self.names[name_id_or_type], parts)

    def theory_element(self, element_id: int, terms: Sequence[int], condition: Sequence[int]) -> None:
        self.elements[element_id] = self.add(Backend.add_theory_element, [self.terms[it] for it in terms], condition)

    def theory_atom(self, atom_id_or_zero: int, term_id: int, elements: Sequence[int]) -> None:
        self.add(Backend.add_theory_atom, self.terms[term_id], [self.elements[it] for it in elements], atom_id_or_zero)

    def theory_atom_with_guard(
        self, atom_id_or_zero: int, term_id: int, elements: Sequence[int], operator_id: int, right_hand_side_id: int
    ) -> None:
        parts = self.terms[term_id], [self.elements[element] for element in elements]
        guard = self.names[operator_id], self.terms[right_hand_side_id]
        self.add(Backend.add_theory_atom_with_guard, *parts, *guard, atom_id_or_zero)

    def models(self) -> list[str]:
        """Those of the copy, by what the observer has heard is shown."""
        with self.copy.solve(yield_=True) as handle:
            shown = ({str(term) for term, when in self.shows if all(map(model.is_true, when))} for model in handle)
            return sorted({" ".join(sorted(terms)) for terms in shown})


def forward(name: str) -> None:
    setattr(Copier, name, lambda self, *arguments: self.add(STATEMENTS[name], *arguments))


for statement in STATEMENTS:
    forward(statement)
