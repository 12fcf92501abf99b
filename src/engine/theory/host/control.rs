//! What a host's propagator can do during the search. Nothing reaches the solver before it is checked.

use std::any::Any;
use std::sync::Arc;

use super::mirror::Mirror;
use super::thread::{Origin, Refusal, State};
use super::{Assignment, MOST_VARIABLES, SolverLiteral, too_many_variables};
use crate::engine::sat::{self, Lit};
use crate::error::{Error, ErrorKind, Result};

/// How long the solver keeps a propagator's clause.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClauseKind {
    /// It may be deleted like a learnt one, so the propagator must be able to find it again.
    Forgettable,
    /// It stays for the whole search.
    Kept,
}

/// A propagator's access to the search, during `propagate` and `check`.
///
/// A result of `false` means a conflict: the callback should return. An error fails the search, even if the callback
/// goes on.
pub struct Control<'a, 'b> {
    pub(super) solver: &'a mut sat::Control<'b>,
    pub(super) mirror: &'a mut Mirror,
    pub(super) state: &'a mut State,
    /// The propagator's place among the host's.
    pub(super) place: usize,
    pub(super) buffer: &'a mut Vec<Lit>,
    pub(super) refusal: Refusal,
}

impl Control<'_, '_> {
    /// The assignment, with all that this call has implied so far.
    #[inline]
    pub fn assignment(&self) -> &Assignment {
        &self.state.assignment
    }

    /// A new variable, for this thread and this search. Models differ by its value too, unless clauses define it.
    pub fn add_literal(&mut self) -> Result<SolverLiteral> {
        if self.solver.assignment().var_count() >= MOST_VARIABLES {
            return Err(self.refuse(too_many_variables()));
        }
        self.mirror.bind(self.solver.new_var().lit(true));
        Ok(self.state.add_variable(Origin::Host))
    }

    /// Starts or ends a watch on this thread. A literal that is true already may not be reported until it turns true
    /// again.
    pub fn set_watch(&mut self, literal: SolverLiteral, is_watched: bool) -> Result<()> {
        self.refusal.admit(literal, &self.state.assignment)?;
        self.state.subscriptions[self.place].set_watch(literal, is_watched);
        Ok(())
    }

    /// Whether this propagator watches the literal on this thread.
    pub fn is_watched(&self, literal: SolverLiteral) -> bool {
        self.state.subscriptions[self.place].is_watched(literal)
    }

    /// Adds a clause. If all its literals but one are false, that one is true afterwards.
    pub fn add_clause(&mut self, clause: &[SolverLiteral], kind: ClauseKind) -> Result<bool> {
        self.admit(clause)?;
        let state = &mut *self.state;
        if !state.has_started && clause.iter().any(|literal| literal.variable() == SolverLiteral::SEARCH.variable()) {
            state.deferred.push(clause.iter().copied());
            return Ok(!self.solver.has_conflict());
        }
        // The solver of level 0 is not the one that searches.
        let is_kept = kind == ClauseKind::Kept || !state.has_started;
        if is_kept && clause.iter().all(|literal| state.origin(literal.variable()) != Some(Origin::Private)) {
            self.mirror.clause_count = state.kept.push(clause.iter().copied()) + 1;
        }
        self.buffer.clear();
        self.buffer.extend(clause.iter().map(|&literal| self.mirror.lit(literal)));
        self.solver.add_clause_now(self.buffer, !is_kept);
        Ok(self.update())
    }

    /// Propagates the solver's clauses and weight constraints.
    pub fn propagate(&mut self) -> bool {
        self.solver.propagate_units();
        self.update()
    }

    /// Makes `literals` true, because those of `reason` are. That is quicker than clauses, and leaves none behind. To
    /// imply a false literal, such as [`SolverLiteral::FALSE`], is to report a conflict.
    pub fn imply(&mut self, literals: &[SolverLiteral], reason: &[SolverLiteral]) -> Result<bool> {
        self.admit(literals)?;
        self.admit(reason)?;
        if self.solver.has_conflict() {
            return Ok(false);
        } else if let Some(lie) = reason.iter().find(|&&literal| !self.assignment().is_true(literal)) {
            let message = format!("a reason has the literal {}, which is not true", lie.0);
            return Err(self.refuse(Error::new(ErrorKind::Argument, message)));
        } else if !self.state.has_started {
            literals.iter().try_for_each(|&fact| self.add_clause(&[fact], ClauseKind::Kept).map(drop))?;
            return Ok(!self.solver.has_conflict());
        }
        self.buffer.clear();
        self.buffer.extend(reason.iter().map(|&literal| !self.mirror.lit(literal)));
        self.solver.counts().ticks += (literals.len() + reason.len()) as u64 / 2;
        self.solver.imply(literals.iter().map(|&literal| self.mirror.lit(literal)), self.buffer);
        Ok(self.update())
    }

    /// Makes `literal` true. The propagator's `explain` is asked for the reason, if a conflict ever needs it.
    pub fn imply_lazily(&mut self, literal: SolverLiteral) -> Result<bool> {
        self.admit(&[literal])?;
        if !self.state.has_started {
            return self.add_clause(&[literal], ClauseKind::Kept);
        } else if !self.solver.has_conflict() && self.assignment().is_false(literal) {
            self.state.contradicted = Some(literal);
        }
        self.solver.imply_lazily(self.mirror.lit(literal), self.place as u32);
        Ok(self.update())
    }

    /// Gives the model `item`, if the present assignment becomes one.
    pub(crate) fn attach_item(&mut self, item: Result<Arc<dyn Any + Send + Sync>>) -> Result<()> {
        let too_early = || Error::new(ErrorKind::State, "terms can be attached only to a total assignment");
        let item = item.and_then(|item| if self.assignment().is_total() { Ok(item) } else { Err(too_early()) });
        item.map(|item| self.state.attached.push(item)).map_err(|error| self.refuse(error))
    }

    fn refuse(&mut self, error: Error) -> Error {
        self.refusal.of(error)
    }

    #[inline]
    fn admit(&mut self, literals: &[SolverLiteral]) -> Result<()> {
        literals.iter().try_for_each(|&literal| self.refusal.admit(literal, &self.state.assignment))
    }

    #[inline]
    fn update(&mut self) -> bool {
        self.mirror.update(self.state, self.solver);
        !self.solver.has_conflict()
    }
}
