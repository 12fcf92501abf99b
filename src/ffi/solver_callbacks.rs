//! A solver's callbacks, and the loan through which they reach their own busy solver.

use std::cell::Cell;
use std::ffi::c_void;

use super::arguments::{Kept, User, start_of};
use super::diagnostics::{myrmex_warning_callback, warner};
use super::program::myrmex_poll_callback;
use super::solver::{figures, myrmex_figure, myrmex_solver, with_solver};
use super::status::myrmex_status;
use crate::{Iteration, Search};

/// An engine's latest iteration: a restart of cdcl, a colony of aco, a proposal of mfc and samc. It is valid during the
/// callback.
#[repr(C)]
pub struct myrmex_iteration {
    /// The size of this struct in the linked library. Later versions add fields at its end.
    pub size: usize,
    /// Counted from 1.
    pub number: u64,
    /// The engine's own measure of this iteration's candidate.
    pub score: f64,
    pub best_score: f64,
    /// The time that the solver's calls have taken so far.
    pub seconds: f64,
    /// Figures that are the engine's own, under the same keys in each of its iterations.
    pub details: *const myrmex_figure,
    pub detail_count: usize,
    /// The scores of the ants of a colony, or of parallel chains.
    pub member_scores: *const f64,
    pub member_count: usize,
    /// While costs are minimised, one for each priority, highest first: no model is cheaper. Otherwise none.
    pub lower_bounds: *const i64,
    pub lower_count: usize,
    /// The costs of the best model so far; none before the first.
    pub upper_bounds: *const i64,
    pub upper_count: usize,
}

/// Returns false to stop the search, which a later call resumes.
pub type myrmex_iteration_callback =
    Option<unsafe extern "C" fn(iteration: *const myrmex_iteration, user: *mut c_void) -> bool>;

/// A callback may run another solver, so loans form a chain through this thread's stack.
struct Loan {
    solver: usize,
    search: *mut Search,
    outer: *const Loan,
}

thread_local! {
    static INNERMOST: Cell<*const Loan> = const { Cell::new(std::ptr::null()) };
}

impl Drop for Loan {
    fn drop(&mut self) {
        INNERMOST.set(self.outer);
    }
}

fn lend<T>(solver: usize, search: &mut Search, call_host: impl FnOnce() -> T) -> T {
    let loan = Loan { solver, search, outer: INNERMOST.get() };
    INNERMOST.set(&raw const loan);
    call_host()
}

/// The search of `solver`, if this thread is inside one of its callbacks.
pub(super) fn lent_search(solver: *const myrmex_solver) -> Option<*mut Search> {
    // SAFETY: a loan leaves the chain before it leaves the stack.
    let mut loans = unsafe { std::iter::successors(INNERMOST.get().as_ref(), |loan| loan.outer.as_ref()) };
    loans.find(|loan| loan.solver == solver.addr()).map(|loan| loan.search)
}

/// The details of an iteration for the host. Their keys are made anew only when they change.
struct Details {
    keys: Vec<&'static str>,
    figures: Kept<Vec<myrmex_figure>>,
}

impl Details {
    fn new(details: &[(&'static str, f64)]) -> Self {
        let keys = details.iter().map(|detail| detail.0).collect();
        Self { keys, figures: Kept::new(|strings| figures(details.iter().copied(), strings)) }
    }

    fn describe(&mut self, iteration: &Iteration) -> myrmex_iteration {
        let details = iteration.details();
        if !self.keys.iter().eq(details.iter().map(|detail| &detail.0)) {
            *self = Self::new(details);
        }
        self.figures.value.iter_mut().zip(details).for_each(|(figure, detail)| figure.value = detail.1);
        myrmex_iteration {
            size: size_of::<myrmex_iteration>(),
            number: iteration.number(),
            score: iteration.score(),
            best_score: iteration.best_score(),
            seconds: iteration.seconds(),
            details: start_of(&self.figures.value),
            detail_count: details.len(),
            member_scores: start_of(iteration.member_scores()),
            member_count: iteration.member_scores().len(),
            lower_bounds: start_of(iteration.lower_bounds()),
            lower_count: iteration.lower_bounds().len(),
            upper_bounds: start_of(iteration.upper_bounds()),
            upper_count: iteration.upper_bounds().len(),
        }
    }
}

/// Sets the callback that is called after every "callback_every" iterations of the engine. Null removes it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_solver_on_iteration(
    solver: *mut myrmex_solver,
    callback: myrmex_iteration_callback,
    user: *mut c_void,
) -> myrmex_status {
    let (handle, user, mut details) = (solver.addr(), User(user), Details::new(&[]));
    with_solver(solver, |solver| {
        match callback {
            Some(callback) => solver.on_iteration(move |iteration, search| {
                lend(handle, search, || callback(&details.describe(iteration), user.get()))
            }),
            None => solver.clear_on_iteration(),
        }
        Ok(())
    })
}

/// Sets the poll callback, which is called in every phase. Null removes it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_solver_on_poll(
    solver: *mut myrmex_solver,
    callback: myrmex_poll_callback,
    user: *mut c_void,
) -> myrmex_status {
    let (handle, user) = (solver.addr(), User(user));
    with_solver(solver, |solver| {
        match callback {
            Some(callback) => solver.on_poll(move |search| lend(handle, search, || callback(user.get()))),
            None => solver.clear_on_poll(),
        }
        Ok(())
    })
}

/// Sets the callback for warnings from grounding and about assumptions. Every solver gets them, whichever did the
/// work. Null removes it, and they go to the program's callback.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_solver_on_warning(
    solver: *mut myrmex_solver,
    callback: myrmex_warning_callback,
    user: *mut c_void,
) -> myrmex_status {
    let handle = solver.addr();
    with_solver(solver, |solver| {
        match warner(callback, User(user)) {
            Some(warn) => solver.on_warning(move |warning, search| lend(handle, search, || warn(warning))),
            None => solver.clear_on_warning(),
        }
        Ok(())
    })
}
