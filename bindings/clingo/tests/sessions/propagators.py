"""A propagator that keeps random nogoods, and checks what the solver tells it on the way."""

from collections.abc import Sequence
from random import Random

from clingo import Assignment, PropagateControl, PropagateInit, PropagatorCheckMode, PropagatorUndoMode, parse_term


def check_assignment(assignment: Assignment) -> None:
    trail, level = assignment.trail, assignment.decision_level
    assert assignment.root_level <= level and not assignment.has_conflict
    assert (trail.begin(0), trail.end(level), trail[0], assignment.decision(0)) == (0, len(trail), 1, 1)
    assert assignment[len(assignment) - 1] == len(assignment) and not assignment.has_literal(len(assignment) + 1)
    last = trail[len(trail) - 1]
    assert assignment.is_true(last) and assignment.is_false(-last) and assignment.value(last) is True
    assert assignment.level(last) <= level and assignment.is_fixed(last) == (assignment.level(last) == 0)


class Nogoods:
    """Its choices are made outside of the search, so that they are the same on both engines."""

    def __init__(self, random: Random) -> None:
        self.random = Random(random.random())
        self.is_eager, self.adds_literals = random.random() < 0.6, random.random() < 0.3
        self.clause_type = {"lock": random.random() < 0.5, "tag": random.random() < 0.5}
        self.undo_mode = random.choice(list(PropagatorUndoMode))
        self.check_mode = random.choice([PropagatorCheckMode.Total, PropagatorCheckMode.Both])
        # The atoms of the step, for the next set-up.
        self.atoms: list[str] = []
        self.notes: list[object] = []
        self.nogoods: list[list[int]] = []
        self.watched: set[int] = set()
        self.true: dict[int, list[int]] = {}
        self.defined: set[int] = set()

    def init(self, init: PropagateInit) -> None:
        init.check_mode, init.undo_mode = self.check_mode, self.undo_mode
        # clasp leaves out an atom in a head if its preprocessing finds it false.
        theory_atoms = sum(atom.term.name != "h" for atom in init.theory_atoms)
        self.notes.append((init.check_mode, init.undo_mode, init.number_of_threads, theory_atoms))
        self.defined.clear()
        atoms = [init.symbolic_atoms[parse_term(name)] for name in self.atoms]
        literals, self.atoms = (
            [init.solver_literal(atom.literal) if atom and atom.literal else -1 for atom in atoms],
            [],
        )
        if literals:
            self.constrain(init, literals)

    def constrain(self, init: PropagateInit, literals: list[int]) -> None:
        random = self.random

        def some(count: int) -> list[int]:
            return [random.choice([-1, 1]) * literal for literal in random.sample(literals, count)]

        self.nogoods.append(some(3))
        for literal in self.nogoods[-1] * self.is_eager:
            init.freeze_literal(literal)
            init.add_watch(literal)
            self.watched.add(literal)
        unwatched = [literal for literal in some(2) if literal not in self.watched]
        for literal, thread in zip(unwatched, [None, 0], strict=False):
            init.add_watch(literal, thread)
            init.remove_watch(literal, thread)
        total, terms = init.add_literal(), [(literal, random.randint(1, 3)) for literal in some(3)]
        bound, clause, opposite = random.randint(1, 4), [total, *some(2)], init.add_literal()
        relations, weight = [0, random.choice([-1, 1])], random.randint(0, 3)
        # clingo gets an equation right only if it must hold, and its literals are open.
        init.add_weight_constraint(1, [(total, 1), (opposite, 1)], 1, compare_equal=True)
        holds = all(init.add_weight_constraint(total, terms, bound, relation) for relation in relations)
        if holds and init.add_clause(clause) and init.propagate():
            check_assignment(init.assignment)
            init.add_minimize(total, weight, 1)

    def propagate(self, control: PropagateControl, changes: Sequence[int]) -> None:
        assignment = control.assignment
        assert all(literal in self.watched and assignment.is_true(literal) for literal in changes)
        assert all(control.has_watch(literal) or assignment.is_fixed(literal) for literal in changes)
        self.true.setdefault(control.thread_id, []).extend(changes)
        check_assignment(assignment)
        for nogood in self.nogoods:
            is_due = sum(not assignment.is_true(literal) for literal in nogood) <= 1 and not any(
                map(assignment.is_false, nogood)
            )
            if is_due and not (control.add_nogood(nogood, **self.clause_type) and control.propagate()):
                return

    def undo(self, thread_id: int, assignment: Assignment, changes: Sequence[int]) -> None:
        true = self.true.setdefault(thread_id, [])
        if changes and true[-len(changes) :] != list(changes):
            self.notes.append("the wrong changes were undone")
        del true[len(true) - len(changes) :]

    def check(self, control: PropagateControl) -> None:
        assignment = control.assignment
        assert all(map(assignment.is_true, self.true.get(control.thread_id, [])))
        for nogood in self.nogoods:
            if all(map(assignment.is_true, nogood)) and not control.add_nogood(nogood, **self.clause_type):
                return
        if self.adds_literals and assignment.is_total and control.thread_id not in self.defined:
            self.defined.add(control.thread_id)
            literal = control.add_literal()
            control.add_watch(literal)
            control.remove_watch(literal)
            assert not control.has_watch(literal)
            control.add_clause([literal], lock=True)

    def decide(self, thread_id: int, assignment: Assignment, fallback: int) -> int:
        assert assignment.is_free(fallback)
        return next((literal for literal in self.nogoods[-1] if assignment.is_free(literal)), 0)
