//! What a propagator can do during the search.

use myrmex::{Assignment, ClauseKind, SolverLiteral};
use smallvec::SmallVec;

use crate::error::{Error, Result, answer, guard};
use crate::pointers::{Array, Length, Out};

// The bits of a `clingo_clause_type_t`.
const STATIC: i32 = 1;
const VOLATILE: i32 = 2;

pub enum PropagateControl<'a, 'b, 'c> {
    Acting(&'a mut myrmex::Control<'b, 'c>),
    Undoing(&'a Assignment),
}

impl<'b, 'c> PropagateControl<'_, 'b, 'c> {
    fn assignment(&self) -> &Assignment {
        match self {
            Self::Acting(control) => control.assignment(),
            Self::Undoing(assignment) => assignment,
        }
    }

    #[inline]
    fn acting(&mut self) -> Result<&mut myrmex::Control<'b, 'c>> {
        let Self::Acting(control) = self else { return Err(Error::logic("`undo` can only read the assignment")) };
        Ok(control)
    }
}

#[unsafe(no_mangle)]
extern "C" fn clingo_propagate_control_thread_id(control: &PropagateControl) -> u32 {
    control.assignment().thread() as u32
}

#[unsafe(no_mangle)]
extern "C" fn clingo_propagate_control_assignment<'a>(control: &'a PropagateControl) -> &'a Assignment {
    control.assignment()
}

#[unsafe(no_mangle)]
extern "C" fn clingo_propagate_control_add_literal(
    control: &mut PropagateControl,
    literal: Out<SolverLiteral>,
) -> bool {
    answer(literal, || Ok(control.acting()?.add_literal()?))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_propagate_control_add_watch(control: &mut PropagateControl, literal: SolverLiteral) -> bool {
    guard(|| Ok(control.acting()?.set_watch(literal, true)?))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_propagate_control_has_watch(control: &PropagateControl, literal: SolverLiteral) -> bool {
    matches!(control, PropagateControl::Acting(control) if control.is_watched(literal))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_propagate_control_remove_watch(control: &mut PropagateControl, literal: SolverLiteral) {
    if control.assignment().contains(literal) {
        guard(|| Ok(control.acting()?.set_watch(literal, false)?));
    }
}

#[unsafe(no_mangle)]
extern "C" fn clingo_propagate_control_add_clause(
    control: &mut PropagateControl,
    clause: Array<SolverLiteral>,
    size: Length,
    bits: i32,
    may_go_on: Out<bool>,
) -> bool {
    answer(may_go_on, || {
        let (clause, kind) =
            (clause.get(size), if bits & STATIC == 0 { ClauseKind::Forgettable } else { ClauseKind::Kept });
        if bits & VOLATILE == 0 {
            return Ok(control.acting()?.add_clause(clause, kind)?);
        }
        let volatile: SmallVec<[_; 16]> = clause.iter().copied().chain([!SolverLiteral::SEARCH]).collect();
        Ok(control.acting()?.add_clause(&volatile, kind)?)
    })
}

#[unsafe(no_mangle)]
extern "C" fn clingo_propagate_control_propagate(control: &mut PropagateControl, may_go_on: Out<bool>) -> bool {
    answer(may_go_on, || Ok(control.acting()?.propagate()))
}
