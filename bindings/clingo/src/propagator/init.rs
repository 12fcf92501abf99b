//! What a propagator can do before the search.

use myrmex::{Assignment, CheckMode, Implication, Setup, SolverLiteral, UndoMode};

use crate::control::Control;
use crate::error::{Error, answer, guard};
use crate::pointers::{Array, Length, Out};
use crate::statement::{Weighted, member, number_in};

// Each in the order of clingo's numbers, which start at -1 for the implications.
const CHECK_MODES: [CheckMode; 4] = [CheckMode::Never, CheckMode::Total, CheckMode::Fixpoint, CheckMode::Both];
const UNDO_MODES: [UndoMode; 2] = [UndoMode::Levels, UndoMode::LevelsAndChecks];
const IMPLICATIONS: [Implication; 3] = [Implication::ImpliedBy, Implication::Equivalent, Implication::Implies];

pub struct Init<'a, 'b> {
    pub setup: &'a mut Setup<'b>,
    pub control: &'a Control,
}

impl Init<'_, '_> {
    /// The client may be told of more threads than there are cores, and then some never run.
    fn set_watch(&mut self, literal: SolverLiteral, thread: Option<u32>, is_watched: bool) -> bool {
        let thread = thread.map(|thread| thread as usize);
        thread.is_some_and(|thread| thread >= self.setup.threads())
            || guard(|| Ok(self.setup.set_watch(literal, thread, is_watched)?))
    }
}

#[unsafe(no_mangle)]
extern "C" fn clingo_propagate_init_solver_literal(init: &mut Init, literal: i32, mapped: Out<SolverLiteral>) -> bool {
    answer(mapped, || match init.control.grounder()?.ground_literal(literal) {
        Ok(literal) => Ok(init.setup.ground_literal(literal)?),
        Err(holds) => Ok(if holds { SolverLiteral::TRUE } else { SolverLiteral::FALSE }),
    })
}

#[unsafe(no_mangle)]
extern "C" fn clingo_propagate_init_add_watch(init: &mut Init, literal: SolverLiteral) -> bool {
    init.set_watch(literal, None, true)
}

#[unsafe(no_mangle)]
extern "C" fn clingo_propagate_init_add_watch_to_thread(init: &mut Init, literal: SolverLiteral, thread: u32) -> bool {
    init.set_watch(literal, Some(thread), true)
}

#[unsafe(no_mangle)]
extern "C" fn clingo_propagate_init_remove_watch(init: &mut Init, literal: SolverLiteral) -> bool {
    init.set_watch(literal, None, false)
}

#[unsafe(no_mangle)]
extern "C" fn clingo_propagate_init_remove_watch_from_thread(
    init: &mut Init,
    literal: SolverLiteral,
    thread: u32,
) -> bool {
    init.set_watch(literal, Some(thread), false)
}

/// A search with propagators eliminates no variable, so every literal is frozen.
#[unsafe(no_mangle)]
extern "C" fn clingo_propagate_init_freeze_literal(init: &Init, literal: SolverLiteral) -> bool {
    guard(|| init.setup.assignment().contains(literal).then_some(()).ok_or_else(|| Error::logic("Invalid literal")))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_propagate_init_symbolic_atoms<'a>(init: &Init<'a, '_>, atoms: Out<&'a Control>) -> bool {
    answer(atoms, || Ok(init.control))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_propagate_init_theory_atoms<'a>(init: &Init<'a, '_>, atoms: Out<&'a Control>) -> bool {
    answer(atoms, || Ok(init.control))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_propagate_init_number_of_threads(init: &Init) -> i32 {
    init.control.configuration.lock().threads().max(init.setup.threads()) as i32
}

#[unsafe(no_mangle)]
extern "C" fn clingo_propagate_init_set_check_mode(init: &mut Init, mode: i32) {
    init.setup.set_check_mode(CHECK_MODES[mode as usize % CHECK_MODES.len()]);
}

#[unsafe(no_mangle)]
extern "C" fn clingo_propagate_init_get_check_mode(init: &Init) -> i32 {
    number_in(&CHECK_MODES, init.setup.check_mode())
}

#[unsafe(no_mangle)]
extern "C" fn clingo_propagate_init_set_undo_mode(init: &mut Init, mode: i32) {
    init.setup.set_undo_mode(UNDO_MODES[usize::from(mode != 0)]);
}

#[unsafe(no_mangle)]
extern "C" fn clingo_propagate_init_get_undo_mode(init: &Init) -> i32 {
    number_in(&UNDO_MODES, init.setup.undo_mode())
}

#[unsafe(no_mangle)]
extern "C" fn clingo_propagate_init_assignment<'a>(init: &'a Init) -> &'a Assignment {
    init.setup.assignment()
}

#[unsafe(no_mangle)]
extern "C" fn clingo_propagate_init_add_literal(init: &mut Init, _freezes: bool, literal: Out<SolverLiteral>) -> bool {
    answer(literal, || Ok(init.setup.add_literal()?))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_propagate_init_add_clause(
    init: &mut Init,
    clause: Array<SolverLiteral>,
    size: Length,
    may_go_on: Out<bool>,
) -> bool {
    answer(may_go_on, || Ok(init.setup.add_clause(clause.get(size))?))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_propagate_init_add_weight_constraint(
    init: &mut Init,
    literal: SolverLiteral,
    terms: Array<Weighted>,
    size: Length,
    bound: i32,
    relation: i32,
    is_equation: bool,
    may_go_on: Out<bool>,
) -> bool {
    answer(may_go_on, || {
        let relation = member(&IMPLICATIONS, relation.signum() + 1, "a type of weight constraint")?;
        let terms: Vec<_> =
            terms.get(size).iter().map(|&[literal, weight]| (SolverLiteral(literal), weight.into())).collect();
        let mut add = |literal, bound| init.setup.add_weight_constraint(literal, relation, &terms, bound);
        // As in clingo, an equation relates the opposite literal to the next bound in the same way.
        Ok(add(literal, bound.into())? && (!is_equation || add(!literal, i64::from(bound) + 1)?))
    })
}

#[unsafe(no_mangle)]
extern "C" fn clingo_propagate_init_add_minimize(
    init: &mut Init,
    literal: SolverLiteral,
    weight: i32,
    priority: i32,
) -> bool {
    guard(|| Ok(init.setup.add_minimize(literal, weight.into(), priority.into())?))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_propagate_init_propagate(init: &mut Init, may_go_on: Out<bool>) -> bool {
    answer(may_go_on, || Ok(init.setup.propagate()))
}
