//! One query after another on the same solver: assumptions, externals, hints, and the bounds of an optimisation.

use std::mem::MaybeUninit;

use super::arguments::{self, OutArray};
use super::handles;
use super::model::myrmex_model;
use super::program_statements::{external_value, myrmex_external_value, myrmex_literal};
use super::solver::{myrmex_solver, with_search, with_solver};
use super::status::myrmex_status;
use crate::Literal;

/// Replaces the solver's assumptions: literals that every model must satisfy. They hold for every engine and every kind
/// of search, and for explain, check and holds_in_*. An atom that the program cannot derive is false, with a warning.
///
/// Like setting an external, a hint or an update, it ends the present search. The next search call begins a new one,
/// with what the solver has learnt; until then the outcome is unknown, and any option may be set. Assumptions,
/// externals and the hint stay until they are set again, also over a restart or an update.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_solver_assume(
    solver: *mut myrmex_solver,
    literals: *const myrmex_literal,
    count: usize,
) -> myrmex_status {
    with_solver(solver, |solver| Ok(solver.assume(arguments::literals(literals, count, "literals")?)?))
}

/// Once the outcome is "unsatisfiable" (else MYRMEX_ERROR_STATE): some of the assumptions, in their order, that cannot
/// hold together. The set need not be minimal; if it is empty, there is no model whatever is assumed. It may take a
/// search; if that is stopped, all assumptions are given. They are valid until this function is called again for the
/// solver, or the solver is freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_solver_failed_assumptions(
    solver: *mut myrmex_solver,
    literals: *mut *const myrmex_literal,
    count: *mut usize,
) -> myrmex_status {
    with_solver(solver, |own| {
        let (object, out) = (handles::get(solver)?, OutArray::new(literals, "literals", count)?);
        let failed = own.failed_assumptions()?;
        let mut kept = object.failed_assumptions.lock();
        *kept = failed.into_iter().map(|literal| literal.0).collect();
        out.set(&kept)
    })
}

/// Gives an external atom a value for this solver alone. A release is final: later values are ignored. An atom that is
/// not external gives MYRMEX_ERROR_ARGUMENT. To know that, it grounds if nobody has yet; if the solver's limits or its
/// cancel stop that, it gives MYRMEX_ERROR_TIME_LIMIT, MYRMEX_ERROR_MEMORY_LIMIT or MYRMEX_ERROR_CANCELLED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_solver_set_external(
    solver: *mut myrmex_solver,
    atom: myrmex_literal,
    value: MaybeUninit<myrmex_external_value>,
) -> myrmex_status {
    with_solver(solver, |solver| Ok(solver.set_external(Literal(atom), external_value(value)?)?))
}

/// Gives this solver its own projection, in place of the program's. The option "project" and consequences speak of its
/// atoms, and minimal and maximal models of its literals. It may be empty. It ends the present search, and stays until
/// it is set again or cleared.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_solver_project(
    solver: *mut myrmex_solver,
    literals: *const myrmex_literal,
    count: usize,
) -> myrmex_status {
    with_solver(solver, |solver| Ok(solver.project(Some(arguments::literals(literals, count, "literals")?))?))
}

/// Goes back to the program's projection, and ends the present search.
#[unsafe(no_mangle)]
pub extern "C" fn myrmex_solver_clear_projection(solver: *mut myrmex_solver) -> myrmex_status {
    with_solver(solver, |solver| Ok(solver.project(None)?))
}

/// Replaces the solver's hint: literals to try first. With none, there is no hint. A hint never changes which models
/// there are. If it describes a model, that one comes first, and an optimisation goes on from its costs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_solver_hint(
    solver: *mut myrmex_solver,
    literals: *const myrmex_literal,
    count: usize,
) -> myrmex_status {
    with_solver(solver, |solver| Ok(solver.hint(arguments::literals(literals, count, "literals")?)?))
}

/// The same with all atoms of a model, which may be one of any program: atoms are matched by name. The model may be
/// freed afterwards.
#[unsafe(no_mangle)]
pub extern "C" fn myrmex_solver_hint_model(solver: *mut myrmex_solver, model: *const myrmex_model) -> myrmex_status {
    with_solver(solver, |solver| handles::get(model).map(|object| solver.hint_model(&object.model)))
}

/// While costs are minimised, a cost for each priority, highest first, such that no model is lexicographically cheaper.
/// Otherwise there are none. myrmex_solver_best_costs() is the upper bound. They are valid until this function is
/// called again for the solver, or the solver is freed. Also in callbacks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_solver_lower_bounds(
    solver: *const myrmex_solver,
    bounds: *mut *const i64,
    count: *mut usize,
) -> myrmex_status {
    with_search(solver, |search, object| {
        let (out, mut kept) = (OutArray::new(bounds, "bounds", count)?, object.lower_bounds.lock());
        *kept = search.lower_bounds();
        out.set(&kept)
    })
}
