//! The interface by which reasoning beyond clauses and weight constraints takes part in the search.
//!
//! A reason or a conflict is a list of false literals. All that a propagator says must follow from its constraint, so
//! that what is learnt from it holds in every later search. Each literal that it passes is checked, and a wrong one
//! panics.

use std::any::Any;
use std::sync::Arc;

use super::trail::Reason;
use super::{Assignment, Counts, Lit, Solver, Var};
use crate::options::Technique;

pub trait Propagator: Any + Send + Sync {
    /// Watches or freezes each variable that it will ever read or mention, but for those that it adds.
    fn init(&mut self, control: &mut Control);

    /// At each fixpoint of unit propagation and of the propagators before it. It may do a part of its work: after it
    /// has implied something, it is called again.
    fn propagate(&mut self, _: &mut Control) {}

    /// Appends the reason for a literal from [`Control::imply_lazily`]: literals that were false by then.
    fn explain(&self, _lit: Lit, _key: u32, _: Assignment, _reason: &mut Vec<Lit>) {
        unreachable!("a propagator that implies lazily explains");
    }

    /// May take literals out of a learnt clause that imply one which stays. The rest keep their order, and the first stays.
    fn shorten(&mut self, _learnt: &mut Vec<Lit>) {}

    /// The trail has shrunk to so many literals.
    fn undo(&mut self, _len: usize) {}

    /// When all variables have values, but for eliminated ones. Unless it reports a conflict or adds a clause that is
    /// false, it accepts the assignment.
    fn check(&mut self, _: &mut Control) -> Check {
        Check::Done
    }

    /// After [`Control::take_decisions`]: an open literal to decide in place of the solver's own choice. It is not
    /// asked while a guiding path or a positive level of a heuristic statement decides. If it implies anything, no
    /// decision is made.
    fn decide(&mut self, _: &mut Control, _fallback: Lit) -> Option<Lit> {
        None
    }

    /// Resolvents keep what follows from the clauses, but not always what propagates. A propagator that counts on a
    /// propagation adds its clause here.
    fn before_elimination(&mut self, _: &mut Control) {}

    /// Its solver is that of this thread, and has not searched yet.
    fn set_thread(&mut self, _thread: usize) {}

    /// At an assignment that all have accepted.
    fn attachments(&self) -> Option<Arc<Attachments>> {
        None
    }

    /// Its state for a copy of the solver.
    fn fork(&self) -> Box<dyn Propagator>;

    /// The bytes that it holds.
    fn memory(&self) -> usize {
        0
    }
}

/// What a model has from a host's propagators.
#[derive(Debug)]
pub struct Attachments {
    /// The thread whose propagators have accepted it.
    pub thread: usize,
    /// Engines see no symbol, so only the API knows their type.
    pub items: Vec<Arc<dyn Any + Send + Sync>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Check {
    Done,
    /// The budget is used up. The next call goes on, unless `undo` comes first.
    Paused,
}

/// What a propagator can do during one of its calls. After a conflict, further implications and conflicts are ignored.
pub struct Control<'a> {
    pub(super) solver: &'a mut Solver,
    /// The propagator's place among the solver's.
    pub(super) owner: usize,
    pub(super) until: u64,
    pub(super) has_conflict: bool,
    /// The key of a false literal that was implied lazily. Its reason completes the conflict after the call.
    pub(super) unexplained: Option<u32>,
}

impl Control<'_> {
    #[inline]
    pub fn assignment(&self) -> Assignment<'_> {
        Assignment(&self.solver.trail)
    }

    /// The solver's counts, to which the propagator adds its ticks.
    pub fn counts(&mut self) -> &mut Counts {
        &mut self.solver.counts
    }

    #[inline]
    pub(crate) fn uses(&self, technique: Technique) -> bool {
        self.solver.config.uses(technique)
    }

    /// The tick count at which it should pause.
    pub fn until(&self) -> u64 {
        self.until
    }

    #[inline]
    pub fn has_conflict(&self) -> bool {
        self.has_conflict
    }

    /// Whether the ticks have reached [`Control::until`].
    #[inline(always)]
    pub fn is_due(&self) -> bool {
        self.solver.counts.ticks > self.until
    }

    /// During propagation: it has work left, and is called again before the search goes on.
    pub fn pause(&mut self) {
        self.solver.propagators.is_paused = true;
    }

    /// Keeps `var` from being eliminated.
    pub fn freeze(&mut self, var: Var) {
        let lit = self.solver.admit(var.lit(true));
        self.solver.propagators.frozen.insert(lit);
    }

    /// Has the solver call [`Propagator::decide`].
    pub fn take_decisions(&mut self) {
        self.solver.propagators.deciders.push(self.owner);
    }

    /// Freezes the variable, and has `lit` among the changes whenever it turns true.
    pub fn watch(&mut self, lit: Lit) {
        self.freeze(lit.var());
        self.solver.propagators.slots[self.owner].watched.insert(lit);
    }

    /// Replaces `changes` with the watched literals that have turned true since the last call.
    #[inline]
    pub fn take_changes(&mut self, changes: &mut Vec<Lit>) {
        let Solver { trail, propagators, counts, .. } = &mut *self.solver;
        let slot = &mut propagators.slots[self.owner];
        let fresh = &trail.lits()[std::mem::replace(&mut slot.seen, trail.lits().len())..];
        counts.ticks += fresh.len() as u64 / 2;
        changes.clear();
        changes.extend(fresh.iter().filter(|&&lit| slot.watched.contains(lit)));
    }

    /// Makes all `lits` true for one `reason`. If one is false, that is a conflict.
    pub fn imply(&mut self, lits: impl IntoIterator<Item = Lit>, reason: &[Lit]) {
        if self.has_conflict {
            return;
        }
        self.expect_false(reason);
        let stored = self.solver.trail.store(reason);
        if let Some(lit) = lits.into_iter().find(|&lit| !self.assign(lit, stored)) {
            self.conflict(&[reason, &[lit]].concat());
        }
    }

    /// Reports a clause that is false. The solver learns from it, but does not keep it.
    pub fn conflict(&mut self, clause: &[Lit]) {
        if !std::mem::replace(&mut self.has_conflict, true) {
            self.expect_false(clause);
            clause.clone_into(&mut self.solver.conflict);
        }
    }

    /// Adds a clause for good, at any level, as soon as the call has returned.
    pub fn add_clause(&mut self, lits: &[Lit]) {
        lits.iter().for_each(|&lit| self.expect_frozen(lit));
        self.solver.add_clause_during_search(lits);
    }

    /// Adds a clause at once, and assigns its last open literal. Returns `false` after a conflict.
    pub fn add_clause_now(&mut self, lits: &[Lit], is_forgettable: bool) -> bool {
        lits.iter().for_each(|&lit| self.expect_frozen(lit));
        if !self.has_conflict {
            self.has_conflict = !self.solver.add_clause_now(lits, is_forgettable);
        } else if !is_forgettable {
            self.solver.add_clause_during_search(lits);
        }
        !self.has_conflict
    }

    /// Runs the clauses and weight constraints to their fixpoint. Returns `false` after a conflict.
    pub fn propagate_units(&mut self) -> bool {
        self.has_conflict = self.has_conflict || !self.solver.propagate_units(u64::MAX);
        !self.has_conflict
    }

    /// Whether the solver only rebuilds a part of its last model, in which there must be no conflict.
    pub fn is_replaying(&self) -> bool {
        self.solver.propagators.is_replaying
    }

    /// Has the search pause soon, though it has ticks left. Its course stays the same.
    pub fn interrupt(&mut self) {
        self.solver.propagators.is_interrupted = true;
    }

    /// Returns whether `lit` is true now.
    #[inline]
    fn assign(&mut self, lit: Lit, reason: Reason) -> bool {
        self.expect_frozen(lit);
        let trail = &mut self.solver.trail;
        if trail.is_open(lit) {
            trail.assign(lit, reason);
        }
        trail.is_true(lit)
    }

    fn expect_false(&self, lits: &[Lit]) {
        assert!(lits.iter().all(|&lit| self.assignment().is_false(lit)), "a reason or conflict is false");
    }

    #[inline]
    fn expect_frozen(&self, lit: Lit) {
        assert!(self.solver.propagators.is_frozen(lit.var()), "a propagator mentions only frozen variables");
    }

    /// Makes `lit` true. [`Propagator::explain`] gets `key`, if the reason is ever needed.
    #[inline]
    pub fn imply_lazily(&mut self, lit: Lit, key: u32) {
        if self.has_conflict || self.assignment().is_true(lit) {
            return;
        }
        let Solver { trail, propagators, .. } = &mut *self.solver;
        let reason =
            if trail.is_open(lit) { propagators.defer(self.owner, key, trail.lits().len()) } else { Reason::None };
        if !self.assign(lit, reason) {
            self.conflict(&[lit]);
            self.unexplained = Some(key);
        }
    }

    /// A frozen variable. Models differ by its value too, unless clauses define it.
    pub fn new_var(&mut self) -> Var {
        let var = self.solver.new_var();
        self.solver.propagators.added_vars.push(var);
        self.freeze(var);
        var
    }
}
