//! The best model by a deadline or within a gap, in one call.

use std::time::Duration;

use super::arguments::Out;
use super::boundary::{Failure, Fallible};
use super::model::{self, myrmex_model};
use super::solver::{myrmex_solver, with_solver};
use super::status::myrmex_status;
use crate::{BestStatus, Target};

/// When myrmex_solver_best() may end before it has a proof. A gap lies between a model's cost and the lower bound, at
/// the highest priority where the two differ. It is enough that one of the two kinds is met.
#[repr(C)]
pub struct myrmex_target {
    /// sizeof(myrmex_target). Later versions add fields at its end.
    pub size: usize,
    /// For this call, beside "time_limit". With 0 or less it stops at once, and with INFINITY never.
    pub seconds: f64,
    /// As a share of the cost: 0.05 is 5%.
    pub relative_gap: f64,
    /// In units of the cost.
    pub absolute_gap: i64,
}

/// What is known of the model that myrmex_solver_best() gives.
#[repr(C)]
pub enum myrmex_best_status {
    /// The search was stopped before its first model, and myrmex_solver_stop_reason() says why.
    MYRMEX_BEST_UNKNOWN = 0,
    /// No model is better. Without costs, that holds for any model.
    MYRMEX_BEST_OPTIMAL = 1,
    /// It meets the target's gap.
    MYRMEX_BEST_WITHIN_GAP = 2,
    /// It is the best so far, and myrmex_solver_stop_reason() says why the search was stopped.
    MYRMEX_BEST_FEASIBLE = 3,
    /// It is proven that there is no model.
    MYRMEX_BEST_INFEASIBLE = 4,
}

unsafe fn read_target(target: *const myrmex_target) -> Fallible<Target> {
    if target.is_null() {
        return Ok(Target::default());
    }
    let wrong = |fault: String| Failure::argument(format!("the target's {fault}"));
    let size = target.cast::<usize>().read_unaligned();
    if size != size_of::<myrmex_target>() {
        return Err(wrong(format!(
            "size is {size}, but must be sizeof(myrmex_target), {}",
            size_of::<myrmex_target>()
        )));
    }
    let myrmex_target { seconds, relative_gap, absolute_gap, .. } = target.read_unaligned();
    if seconds.is_nan() {
        return Err(wrong("seconds are not a number".into()));
    }
    let absolute_gap = absolute_gap.try_into().map_err(|_| wrong(format!("gap is 0 or more, not {absolute_gap}")))?;
    Ok(Target { time: Duration::try_from_secs_f64(seconds.max(0.0)).ok(), relative_gap, absolute_gap })
}

/// Searches until it has an optimal model, or until the target, a limit or a cancel ends the call. A null target has no
/// deadline and no gap. `*model` is the best of the present search, whichever call has found it, or null; the host must
/// free it. myrmex_solver_lower_bounds() has the bounds of its costs. A later call goes on from there.
///
/// With the option "repair" it looks for the least repair. "enum_mode", "sample", "extra_models", and "opt_mode" set
/// to "enum" give MYRMEX_ERROR_OPTION.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_solver_best(
    solver: *mut myrmex_solver,
    target: *const myrmex_target,
    model: *mut *mut myrmex_model,
    status: *mut myrmex_best_status,
) -> myrmex_status {
    use myrmex_best_status::*;
    with_solver(solver, |solver| {
        let (model, status) = (Out::new(model, "model")?, Out::new(status, "status")?);
        let best = solver.best(&read_target(target)?)?;
        model.set(model::register(best.model)?)?;
        status.set(match best.status {
            BestStatus::Unknown => MYRMEX_BEST_UNKNOWN,
            BestStatus::Optimal => MYRMEX_BEST_OPTIMAL,
            BestStatus::WithinGap => MYRMEX_BEST_WITHIN_GAP,
            BestStatus::Feasible => MYRMEX_BEST_FEASIBLE,
            BestStatus::Infeasible => MYRMEX_BEST_INFEASIBLE,
        })
    })
}
