//! The host's propagators on one thread, with all that they know and have added.

use std::any::Any;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;

use super::subscription::{Subscription, UndoMode};
use super::{Assignment, Failure, FunctionError, Propagator, SolverLiteral};
use crate::engine::sat::Var;
use crate::error::{Error, ErrorKind, panics};
use crate::graph::Lists;

/// Where a variable comes from that got its number during a search.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    Host,
    /// The solver has decided on a variable of its own, which all solvers of this search have.
    Common(Var),
    /// The same, but no other solver has it.
    Private,
}

/// The part of a thread that its propagators change through their controls.
#[derive(Clone)]
pub(super) struct State {
    pub assignment: Assignment,
    /// One for each propagator.
    pub subscriptions: Vec<Subscription>,
    /// Those of the last variables. The ones before them are from set-up.
    pub origins: Vec<Origin>,
    /// Every solver of this thread must have them.
    pub kept: Lists<SolverLiteral>,
    /// Clauses from level 0 that wait for [`SolverLiteral::SEARCH`] to be decided.
    pub deferred: Lists<SolverLiteral>,
    /// Level 0 is complete for this search.
    pub has_started: bool,
    /// The link whose trail the assignment follows.
    pub owner: Option<u64>,
    /// A false literal that was implied lazily, until its reason is asked for. The solver cannot tell the constants apart.
    pub contradicted: Option<SolverLiteral>,
    pub attached: Vec<Arc<dyn Any + Send + Sync>>,
}

impl State {
    pub fn new() -> Self {
        let (subscriptions, origins, kept, deferred, attached) = Default::default();
        Self {
            assignment: Assignment::new(),
            subscriptions,
            origins,
            kept,
            deferred,
            has_started: false,
            owner: None,
            contradicted: None,
            attached,
        }
    }

    pub fn add_variable(&mut self, origin: Origin) -> SolverLiteral {
        self.origins.push(origin);
        self.attached.clear();
        self.assignment.add_variable()
    }

    /// There is none for a variable from set-up.
    pub fn origin(&self, variable: usize) -> Option<Origin> {
        let place = (variable + self.origins.len()).checked_sub(self.assignment.variable_count() + 1)?;
        Some(self.origins[place])
    }

    pub fn start(&mut self) {
        std::mem::take(&mut self.deferred).iter().for_each(|clause| _ = self.kept.push(clause.iter().copied()));
        (self.has_started, self.owner) = (true, None);
    }

    /// At level 0: drops what has served one search alone.
    pub fn end_search(&mut self) {
        let count = self.assignment.variable_count() - std::mem::take(&mut self.origins).len();
        self.subscriptions.iter_mut().for_each(|subscription| subscription.keep_variables(count, &self.assignment));
        self.assignment.set_variable_count(count);
        let lasts = |literal: &SolverLiteral| literal.variable() <= count && *literal != !SolverLiteral::SEARCH;
        for clause in std::mem::take(&mut self.kept).iter().filter(|clause| clause.iter().all(lasts)) {
            self.kept.push(clause.iter().copied());
        }
        (self.deferred, self.has_started, self.owner) = (Lists::default(), false, None);
        (self.assignment.is_total, self.assignment.has_conflict) = (false, false);
    }
}

pub(super) struct Thread {
    pub propagators: Vec<Box<dyn Propagator>>,
    pub state: State,
}

impl Thread {
    /// Closes the levels above `level`, and tells the propagators.
    pub fn backtrack(&mut self, level: u32, failure: &Failure) {
        let State { assignment, subscriptions, attached, .. } = &mut self.state;
        attached.clear();
        let goes_by_levels = subscriptions.iter().any(|it| it.modes.undo != UndoMode::Backjumps);
        while assignment.level() > level {
            let next = if goes_by_levels { assignment.level() - 1 } else { level };
            assignment.unassign_above(next);
            for by_levels in [true, false] {
                if !by_levels {
                    assignment.close_levels_above(next);
                }
                let is_due =
                    |mode: UndoMode| (mode != UndoMode::Backjumps) == by_levels && (by_levels || next == level);
                let due = subscriptions.iter_mut().enumerate().filter(|(_, it)| is_due(it.modes.undo));
                for (place, subscription) in due {
                    subscription.backtrack(next, assignment.trail().len(), |changes| {
                        if !failure.has_happened() {
                            failure.note(place, "undo", guarded(|| self.propagators[place].undo(assignment, changes)));
                        }
                    });
                }
            }
        }
    }
}

/// Calls the host. Its panic must not unwind through a solver in the middle of a propagation.
#[inline]
pub(super) fn guarded<T>(callback: impl FnOnce() -> Result<T, FunctionError>) -> Result<T, String> {
    match panic::catch_unwind(AssertUnwindSafe(callback)) {
        Ok(result) => result.map_err(|cause| cause.to_string()),
        Err(payload) => Err(format!("it has panicked: {}", panics::describe(&*payload))),
    }
}

/// The first call that was refused during one callback. It fails the search, even if the host overlooks it.
#[derive(Default)]
pub(super) struct Refusal(Option<String>);

impl Refusal {
    #[cold]
    pub fn of(&mut self, error: Error) -> Error {
        self.0.get_or_insert_with(|| error.diagnostics()[0].message.clone());
        error
    }

    #[inline]
    pub fn admit(&mut self, literal: SolverLiteral, assignment: &Assignment) -> Result<(), Error> {
        if assignment.contains(literal) { Ok(()) } else { Err(self.of(unknown(literal, assignment))) }
    }

    /// The result of the callback.
    #[inline]
    pub fn over<T>(self, result: Result<T, String>) -> Result<T, String> {
        self.0.map_or(result, Err)
    }
}

#[cold]
pub(super) fn unknown(SolverLiteral(number): SolverLiteral, assignment: &Assignment) -> Error {
    let count = assignment.variable_count();
    Error::new(ErrorKind::Argument, format!("{number} is no solver literal: the variables are 1 to {count}"))
}
