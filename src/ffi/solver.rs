//! Solver handles: their life, their options, the search, and what it has found out.

use std::ffi::c_char;
use std::sync::{Arc, Mutex};

use super::arguments::{Kept, Out, OutArray, Strings, string};
use super::boundary::{Failure, Fallible, boundary, entered};
use super::handles::{self, Held, Object};
use super::model::{self, myrmex_model};
use super::options::ValuesRead;
use super::program::{myrmex_program, reading};
use super::program_statements::myrmex_literal;
use super::propagators;
use super::solver_callbacks::lent_search;
use super::status::myrmex_status;
use crate::api::Register;
use crate::{Cancel, Cursor, Footprint, Outcome, Search, Solver, Stop};

/// A resumable search for the models of a program, as that program was when the solver was made or last updated.
///
/// It takes one call at a time, and is busy to any other. But any thread may cancel or free it, and its own callbacks
/// may use the functions that are marked "Also in callbacks".
pub struct myrmex_solver {
    solver: Mutex<Solver>,
    cancel: Cancel,
    pub(super) register: Arc<Register>,
    values: ValuesRead,
    statistics: parking_lot::Mutex<Option<Kept<Vec<myrmex_figure>>>>,
    best_costs: parking_lot::Mutex<Vec<i64>>,
    pub(super) lower_bounds: parking_lot::Mutex<Vec<i64>>,
    pub(super) failed_assumptions: parking_lot::Mutex<Vec<myrmex_literal>>,
}

impl Object for myrmex_solver {
    const NAME: &'static str = "solver";
}

impl Held for myrmex_solver {
    fn footprint(&self) -> Fallible<Footprint> {
        Ok(entered(self.solver.try_lock(), "solver")?.footprint())
    }
}

/// What a solver knows about the stable models of its program. A repair that drops rules, or an extra-model, is none.
#[repr(C)]
pub enum myrmex_outcome {
    /// Neither a stable model nor a proof was found so far.
    MYRMEX_UNKNOWN = 0,
    /// There was a stable model.
    MYRMEX_SATISFIABLE = 1,
    /// It is proven that there is no stable model, or none within "opt_bound".
    MYRMEX_UNSATISFIABLE = 2,
}

/// Why a search call gave no model. After any reason but the first two, a later call can go on from where it stopped.
#[repr(C)]
pub enum myrmex_stop_reason {
    /// The last search call did not stop early, or there was none.
    MYRMEX_STOP_NONE = 0,
    /// No model is left.
    MYRMEX_STOP_EXHAUSTED = 1,
    MYRMEX_STOP_TIME = 2,
    MYRMEX_STOP_MEMORY = 3,
    /// A stochastic engine has used up its "iterations", or the search its "solve_limit".
    MYRMEX_STOP_ITERATIONS = 4,
    MYRMEX_STOP_CANCEL = 5,
    MYRMEX_STOP_CALLBACK = 6,
}

/// A named number. Counts are exact up to 2^53.
#[repr(C)]
pub struct myrmex_figure {
    pub key: *const c_char,
    pub value: f64,
}

pub(super) fn figures<'a>(entries: impl Iterator<Item = (&'a str, f64)>, strings: &mut Strings) -> Vec<myrmex_figure> {
    entries.map(|(key, value)| myrmex_figure { key: strings.keep(key), value }).collect()
}

/// The whole of a C function that needs the solver to itself.
pub(super) fn with_solver(handle: *const myrmex_solver, work: impl FnOnce(&mut Solver) -> Fallible) -> myrmex_status {
    boundary(|| {
        let object = handles::get(handle)?;
        work(&mut *entered(object.solver.try_lock(), "solver")?)
    })
}

/// The whole of a C function that the solver's own callbacks may call too.
pub(super) fn with_search(
    handle: *const myrmex_solver,
    work: impl FnOnce(&mut Search, &myrmex_solver) -> Fallible,
) -> myrmex_status {
    boundary(|| {
        let object = handles::get(handle)?;
        match lent_search(handle) {
            // SAFETY: the lender waits further up this thread's stack, and `work` calls no callback.
            Some(search) => work(unsafe { &mut *search }, &object),
            None => work(entered(object.solver.try_lock(), "solver")?.search_mut(), &object),
        }
    })
}

/// Makes a solver with the default options. That is cheap: the program is grounded on first need, once for all its
/// solvers, under the limits of the one that needs it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_solver_new(
    program: *const myrmex_program,
    solver: *mut *mut myrmex_solver,
) -> myrmex_status {
    boundary(|| {
        let made = reading(program, |program| Ok(Solver::new(program)))?;
        Out::new(solver, "solver")?.set(handles::insert(myrmex_solver {
            cancel: made.canceller(),
            register: made.register(),
            solver: Mutex::new(made),
            values: ValuesRead::default(),
            statistics: Default::default(),
            best_costs: Default::default(),
            lower_bounds: Default::default(),
            failed_assumptions: Default::default(),
        })?)
    })
}

/// Frees a solver, from any thread or from its own callback. A call that is running on it is cancelled, and may still
/// call its callbacks until it returns. Its models live on.
#[unsafe(no_mangle)]
pub extern "C" fn myrmex_solver_free(solver: *mut myrmex_solver) -> myrmex_status {
    boundary(|| {
        handles::remove(solver)?.iter().for_each(|object| object.cancel.cancel());
        propagators::note_freed(solver);
        Ok(())
    })
}

/// Sets an option; myrmex_option_at() lists them. Once the search has begun, only the limits, "iterations",
/// "callback_every", "check" and the engines' parameters (keys with a dot) may change: any other gives
/// MYRMEX_ERROR_STATE until myrmex_solver_restart(). Also in callbacks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_solver_set(
    solver: *mut myrmex_solver,
    key: *const c_char,
    value: *const c_char,
) -> myrmex_status {
    with_search(solver, |search, _| Ok(search.set(string(key, "key")?, string(value, "value")?)?))
}

/// Reads an option back. The text is valid until the option changes or the solver is freed. Also in callbacks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_solver_get(
    solver: *const myrmex_solver,
    key: *const c_char,
    value: *mut *const c_char,
) -> myrmex_status {
    with_search(solver, |search, object| {
        let key = string(key, "key")?;
        Out::new(value, "value")?.set(object.values.keep(key, search.get(key)?))
    })
}

/// Searches for the next model, which the host must free. If there is none, the status is still MYRMEX_OK, `*model` is
/// null, and myrmex_solver_stop_reason() says why. With minimize statements, each model is better than the one before.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_solver_next(
    solver: *mut myrmex_solver,
    model: *mut *mut myrmex_model,
) -> myrmex_status {
    with_solver(solver, |solver| Out::new(model, "model")?.set(model::register(solver.next_model()?)?))
}

/// The same for a loop or an iterator whose body may use the solver. Each such iteration keeps one `cursor`, which is 0
/// at first and which the call renews. If another call has since taken models, or has worked on a changed query, it
/// gives MYRMEX_ERROR_STATE. After a change alone, such as an update, it goes on with the new search.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_solver_next_from(
    solver: *mut myrmex_solver,
    cursor: *mut u64,
    model: *mut *mut myrmex_model,
) -> myrmex_status {
    with_solver(solver, |solver| {
        let (renewed, model) = (Out::new(cursor, "cursor")?, Out::new(model, "model")?);
        let mut cursor = Cursor(cursor.read_unaligned());
        model.set(model::register(solver.next_model_from(&mut cursor)?)?)?;
        renewed.set(cursor.0)
    })
}

/// Passes over up to `most` models (UINT64_MAX for all), without building them where it can, and says how many there
/// were. If they are fewer, myrmex_solver_stop_reason() says why.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_solver_count(solver: *mut myrmex_solver, most: u64, count: *mut u64) -> myrmex_status {
    with_solver(solver, |solver| Out::new(count, "count")?.set(solver.count(most)?))
}

/// Forgets the search and what was learnt, so that the next call starts afresh. Options, assumptions, externals, the
/// hint, callbacks, a cancel and the time used all stay.
#[unsafe(no_mangle)]
pub extern "C" fn myrmex_solver_restart(solver: *mut myrmex_solver) -> myrmex_status {
    with_solver(solver, |solver| {
        solver.restart();
        Ok(())
    })
}

/// Stops the running call, and later ones until the cancel is cleared. From any thread, but not from a signal handler:
/// there, set a flag that the poll callback reads.
#[unsafe(no_mangle)]
pub extern "C" fn myrmex_solver_cancel(solver: *mut myrmex_solver) -> myrmex_status {
    boundary(|| handles::get(solver).map(|object| object.cancel.cancel()))
}

/// Lets the solver search again after a cancel. From any thread.
#[unsafe(no_mangle)]
pub extern "C" fn myrmex_solver_clear_cancel(solver: *mut myrmex_solver) -> myrmex_status {
    boundary(|| handles::clear_cancel(solver, |object| &object.cancel))
}

/// What is known so far. Also in callbacks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_solver_outcome(
    solver: *const myrmex_solver,
    outcome: *mut myrmex_outcome,
) -> myrmex_status {
    with_search(solver, |search, _| {
        Out::new(outcome, "outcome")?.set(match search.outcome() {
            Outcome::Unknown => myrmex_outcome::MYRMEX_UNKNOWN,
            Outcome::Satisfiable => myrmex_outcome::MYRMEX_SATISFIABLE,
            Outcome::Unsatisfiable => myrmex_outcome::MYRMEX_UNSATISFIABLE,
        })
    })
}

/// Why the last search call gave no model, or fewer than it was asked for.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_solver_stop_reason(
    solver: *const myrmex_solver,
    reason: *mut myrmex_stop_reason,
) -> myrmex_status {
    use myrmex_stop_reason::*;
    with_solver(solver, |solver| {
        Out::new(reason, "reason")?.set(match solver.stop_reason() {
            None => MYRMEX_STOP_NONE,
            Some(Stop::Exhausted) => MYRMEX_STOP_EXHAUSTED,
            Some(Stop::Time) => MYRMEX_STOP_TIME,
            Some(Stop::Memory) => MYRMEX_STOP_MEMORY,
            Some(Stop::Iterations) => MYRMEX_STOP_ITERATIONS,
            Some(Stop::Cancel) => MYRMEX_STOP_CANCEL,
            Some(Stop::Callback) => MYRMEX_STOP_CALLBACK,
        })
    })
}

/// Whether it is known, without more work, that no model is left. Also in callbacks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_solver_is_exhausted(
    solver: *const myrmex_solver,
    exhausted: *mut bool,
) -> myrmex_status {
    with_search(solver, |search, _| Out::new(exhausted, "exhausted")?.set(search.is_exhausted()))
}

/// The costs of the best model of an optimisation so far, highest priority first; none before the first. They are valid
/// until this function is called again for the solver, or the solver is freed. Also in callbacks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_solver_best_costs(
    solver: *const myrmex_solver,
    costs: *mut *const i64,
    count: *mut usize,
) -> myrmex_status {
    with_search(solver, |search, object| {
        let (out, mut kept) = (OutArray::new(costs, "costs", count)?, object.best_costs.lock());
        search.best_costs().clone_into(&mut kept);
        out.set(&kept)
    })
}

/// Whether it is proven that no model is cheaper than the best so far, or no repair smaller. Also in callbacks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_solver_is_optimum_proven(
    solver: *const myrmex_solver,
    proven: *mut bool,
) -> myrmex_status {
    with_search(solver, |search, _| Out::new(proven, "proven")?.set(search.is_optimum_proven()))
}

/// The engine's best attempt so far, which need not be a stable model, or null if it keeps none. The host must free it.
/// Also in callbacks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_solver_best_candidate(
    solver: *const myrmex_solver,
    model: *mut *mut myrmex_model,
) -> myrmex_status {
    with_search(solver, |search, _| Out::new(model, "model")?.set(model::register(search.best_candidate())?))
}

/// All figures about the time, the grounding and the search so far. They are valid until this function is called again
/// for the solver, or the solver is freed. Also in callbacks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_solver_statistics(
    solver: *const myrmex_solver,
    statistics: *mut *const myrmex_figure,
    count: *mut usize,
) -> myrmex_status {
    with_search(solver, |search, object| {
        let out = OutArray::new(statistics, "statistics", count)?;
        out.set(
            &object.statistics.lock().insert(Kept::new(|strings| figures(search.statistics().iter(), strings))).value,
        )
    })
}

/// One of those figures, such as "models" or "time.total". A key that the run does not have, or not yet, gives
/// MYRMEX_ERROR_ARGUMENT. Also in callbacks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_solver_statistic(
    solver: *const myrmex_solver,
    key: *const c_char,
    value: *mut f64,
) -> myrmex_status {
    with_search(solver, |search, _| {
        let key = string(key, "key")?;
        let missing = || Failure::argument(format!("this run has no statistic `{key}`"));
        Out::new(value, "value")?.set(search.statistics().get(key).ok_or_else(missing)?)
    })
}
