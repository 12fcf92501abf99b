//! A solver: the public face of one search of one program.

use std::fmt;

use super::driver::Driver;
use super::{Iteration, Model, Program, Search};
use crate::error::{Diagnostic, Error, ErrorKind, Result};
use crate::runtime::{Cancel, Stop};
use crate::statistics::Statistics;
use crate::task::{Outcome, SampleMethod};

/// A resumable search for the models of a program, as that program was when the solver was made or last updated.
///
/// Making one is cheap: the program is grounded on first need, once for all its solvers. Callbacks run on the thread
/// that called [`Solver::next_model`].
pub struct Solver {
    pub(super) driver: Driver,
    stop: Option<Stop>,
}

/// Where one iteration over a solver's models stands. The default joins the present search where it is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cursor(pub(crate) u64);

impl Solver {
    /// A solver with the default options.
    pub fn new(program: &Program) -> Self {
        Self { driver: Driver::new(program), stop: None }
    }

    /// Sets an option of [`crate::option_table`]. Once the search has begun, only limits and the engines' parameters
    /// may change, until [`Solver::restart`].
    pub fn set(&mut self, key: &str, value: &str) -> Result<()> {
        self.driver.search.set(key, value)
    }

    /// The value of an option.
    pub fn get(&self, key: &str) -> Result<String> {
        self.search().get(key)
    }

    /// The next model. If there is none, [`Solver::stop_reason`] says why, and unless the search is exhausted, a later
    /// call goes on from where this one stopped.
    pub fn next_model(&mut self) -> Result<Option<Model>> {
        self.inquire(Driver::next_model)
    }

    /// Like [`Solver::next_model`], for an iteration that others can disturb. It fails if, since the last call with
    /// this cursor, another call has taken models or has worked on a changed query. After a change alone, such as an
    /// update, it goes on with the new search.
    pub fn next_model_from(&mut self, cursor: &mut Cursor) -> Result<Option<Model>> {
        let here = |solver: &Self| Cursor(solver.search().position + 1);
        if ![Cursor::default(), here(self)].contains(cursor) {
            let message = "another query has used this solver in the middle of an iteration over its models";
            let hint = "give the inner query a solver of its own, or collect the models first";
            let stale = Diagnostic::error("stale-iteration", message).with_hint(hint);
            return Err(Error::from_diagnostics(ErrorKind::State, vec![stale]));
        }
        let model = self.next_model()?;
        *cursor = here(self);
        Ok(model)
    }

    /// Passes over up to `most` models, without building them where it can, and says how many there were. If they are
    /// fewer, [`Solver::stop_reason`] says why.
    pub fn count(&mut self, most: u64) -> Result<u64> {
        let mut count = 0;
        let ended = self.driver.count(most, &mut count);
        self.driver.search.position += u64::from(count > 0);
        self.stop = ended.as_ref().ok().and_then(|ended| ended.err());
        ended.map(|_| count)
    }

    /// One call of the host, which has no result if it is stopped.
    pub(super) fn inquire<T>(&mut self, work: impl FnOnce(&mut Driver) -> Result<T>) -> Result<Option<T>> {
        let ended = self.driver.call(work);
        self.stop = ended.as_ref().ok().and_then(|ended| ended.as_ref().err().copied());
        ended.map(Result::ok)
    }

    /// Why the last search call gave no model, or fewer than it was asked for.
    pub fn stop_reason(&self) -> Option<Stop> {
        self.stop
    }

    /// Forgets the search, so that the next call starts afresh. Options, assumptions, externals, the hint, callbacks,
    /// the cancel flag and the time that was used stay.
    pub fn restart(&mut self) {
        self.end_search();
        self.driver.search.cached_engine = None;
    }

    pub(super) fn end_search(&mut self) {
        self.driver.search.end();
        self.stop = None;
    }

    /// The flag that stops this solver, from any thread.
    pub fn canceller(&self) -> Cancel {
        self.driver.cancel.clone()
    }

    /// See [`Search::outcome`].
    pub fn outcome(&self) -> Outcome {
        self.search().outcome()
    }

    /// See [`Search::best_costs`].
    pub fn best_costs(&self) -> &[i64] {
        self.search().best_costs()
    }

    /// See [`Search::lower_bounds`].
    pub fn lower_bounds(&self) -> Vec<i64> {
        self.search().lower_bounds()
    }

    /// See [`Search::is_optimum_proven`].
    pub fn is_optimum_proven(&self) -> bool {
        self.search().is_optimum_proven()
    }

    /// See [`Search::is_exhausted`].
    pub fn is_exhausted(&self) -> bool {
        self.search().is_exhausted()
    }

    /// See [`Search::best_candidate`].
    pub fn best_candidate(&self) -> Option<Model> {
        self.search().best_candidate()
    }

    /// See [`Search::sample_method`].
    pub fn sample_method(&self) -> Option<SampleMethod> {
        self.search().sample_method()
    }

    /// See [`Search::statistics`].
    pub fn statistics(&self) -> Statistics {
        self.search().statistics()
    }

    /// Has `callback` called after every `callback_every` iterations of the engine. It returns `false` to stop.
    pub fn on_iteration(&mut self, callback: impl FnMut(&Iteration, &mut Search) -> bool + Send + 'static) {
        self.driver.observe(Some(Box::new(callback)));
    }

    /// Removes the iteration callback.
    pub fn clear_on_iteration(&mut self) {
        self.driver.observe(None);
    }

    /// Has `callback` called every few milliseconds, in every phase. It returns `false` to stop.
    pub fn on_poll(&mut self, callback: impl FnMut(&mut Search) -> bool + Send + 'static) {
        self.driver.on_poll = Some(Box::new(callback));
    }

    /// Removes the poll callback.
    pub fn clear_on_poll(&mut self) {
        self.driver.on_poll = None;
    }

    /// Has `callback` called with each warning from grounding or about an assumption. Without one, they go to the
    /// program's callback.
    pub fn on_warning(&mut self, callback: impl FnMut(&Diagnostic, &mut Search) + Send + 'static) {
        self.driver.on_warning = Some(Box::new(callback));
    }

    /// Removes the warning callback.
    pub fn clear_on_warning(&mut self) {
        self.driver.on_warning = None;
    }

    /// An engine's statistics add up over its searches, so libclingo must know when another takes its place.
    #[doc(hidden)]
    pub fn engines_started(&self) -> u64 {
        self.search().engines_started
    }

    fn search(&self) -> &Search {
        &self.driver.search
    }

    pub(crate) fn search_mut(&mut self) -> &mut Search {
        &mut self.driver.search
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Solver").field("outcome", &self.outcome()).finish_non_exhaustive()
    }
}
