//! The solver's side of its propagators: it calls them in turn, asks for their reasons and takes in their clauses.

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::sync::OnceLock;

use smallvec::SmallVec;

use super::clauses::Marks;
use super::lit::LitSet;
use super::propagator::{Check, Control, Propagator};
use super::trail::{Reason, Trail};
use super::{Assignment, Lit, Solver, Var};
use crate::runtime::bytes_of;

type Clause = SmallVec<[Lit; 4]>;

pub(super) struct Slot {
    name: &'static str,
    /// It is away during its own call.
    pub propagator: Option<Box<dyn Propagator>>,
    pub watched: LitSet,
    /// It has had the changes before this position of the trail.
    pub seen: usize,
}

impl Clone for Slot {
    fn clone(&self) -> Self {
        Self { propagator: self.propagator.as_ref().map(|it| it.fork()), watched: self.watched.clone(), ..*self }
    }
}

#[derive(Clone)]
struct LazyReason {
    owner: usize,
    key: u32,
    /// Where its literal stands on the trail.
    position: usize,
    lits: OnceLock<Vec<Lit>>,
}

#[derive(Clone, Default)]
pub(super) struct Propagators {
    pub slots: Vec<Slot>,
    /// By their positive literals.
    pub frozen: LitSet,
    pub added_vars: Vec<Var>,
    /// Their clauses that the solver has yet to take in.
    pub pending: VecDeque<Clause>,
    /// A scope takes its clauses back, so these are added again when it is left.
    pub added_in_scopes: Vec<Clause>,
    lazy_reasons: Vec<LazyReason>,
    /// The places of those that make decisions.
    pub deciders: Vec<usize>,
    /// How many of them have accepted the present assignment.
    pub accepted: usize,
    /// The last one that was called has stopped short of its fixpoint.
    pub is_paused: bool,
}

impl Propagators {
    pub fn is_frozen(&self, var: Var) -> bool {
        var == Lit::TRUE.var() || self.frozen.contains(var.lit(true))
    }

    #[inline]
    pub fn have_accepted(&self) -> bool {
        self.accepted == self.slots.len()
    }

    pub fn defer(&mut self, owner: usize, key: u32, position: usize) -> Reason {
        self.lazy_reasons.push(LazyReason { owner, key, position, lits: OnceLock::new() });
        Reason::Lazy(self.lazy_reasons.len() as u32 - 1)
    }

    #[inline(never)]
    pub fn lazy_reason(&self, number: u32, trail: &Trail) -> &[Lit] {
        let LazyReason { owner, key, position, ref lits } = self.lazy_reasons[number as usize];
        lits.get_or_init(|| self.explain(owner, trail.lits()[position], key, position, trail))
    }

    /// The reason for `lit`, which was implied when the trail had `len` literals.
    fn explain(&self, owner: usize, lit: Lit, key: u32, len: usize, trail: &Trail) -> Vec<Lit> {
        let (assignment, mut reason) = (Assignment(trail), Vec::new());
        self.slots[owner].propagator.iter().for_each(|it| it.explain(lit, key, assignment, &mut reason));
        let was_false = |&lit: &Lit| assignment.is_false(lit) && (trail.of(lit.var()).position as usize) < len;
        assert!(reason.iter().all(was_false), "a reason was false before its literal was implied");
        reason
    }

    #[inline]
    pub fn undo(&mut self, len: usize) {
        self.accepted = 0;
        while self.lazy_reasons.pop_if(|reason| reason.position >= len).is_some() {}
        for slot in &mut self.slots {
            slot.seen = slot.seen.min(len);
            slot.propagator.iter_mut().for_each(|it| it.undo(len));
        }
    }

    pub fn memory(&self) -> usize {
        let of_slot = |slot: &Slot| slot.watched.memory() + slot.propagator.as_ref().map_or(0, |it| it.memory());
        self.slots.iter().map(of_slot).sum::<usize>() + self.frozen.memory() + bytes_of(&self.lazy_reasons)
    }
}

impl Solver {
    /// Adds a propagator behind the others, or puts it in the place of the one that has its name.
    pub fn attach(&mut self, name: &'static str, propagator: Box<dyn Propagator>) {
        self.return_to_root();
        let slots = &mut self.propagators.slots;
        let owner = slots.iter().position(|slot| slot.name == name).unwrap_or(slots.len());
        let slot = Slot { name, propagator: Some(propagator), watched: LitSet::default(), seen: 0 };
        slots.splice(owner..slots.len().min(owner + 1), [slot]);
        self.propagators.deciders.retain(|&decider| decider != owner);
        self.contradictory |= self.call(owner, u64::MAX, |it, control| it.init(control)).is_none();
    }

    /// Without a result, `self.conflict` has the false clause.
    #[inline]
    pub(super) fn call<T>(
        &mut self,
        owner: usize,
        until: u64,
        callback: impl FnOnce(&mut dyn Propagator, &mut Control) -> T,
    ) -> Option<T> {
        let mut propagator = self.propagators.slots[owner].propagator.take().expect("its last call has returned");
        let mut control = Control { solver: self, owner, until, has_conflict: false, unexplained: None };
        let result = callback(&mut *propagator, &mut control);
        let Control { has_conflict, unexplained, .. } = control;
        self.propagators.slots[owner].propagator = Some(propagator);
        if let Some(key) = unexplained {
            let reason = self.propagators.explain(owner, self.conflict[0], key, self.trail.lits().len(), &self.trail);
            self.conflict.extend(reason);
        }
        (!has_conflict && self.add_pending_clauses()).then_some(result)
    }

    /// At the fixpoint of unit propagation, calls the propagators until one implies something. Returns `false` on a
    /// conflict.
    pub(super) fn call_propagators(&mut self, until: u64) -> bool {
        let mut is_consistent = self.add_pending_clauses();
        // Once all have accepted, eliminated variables may have their values, and nothing may be implied any more.
        for owner in if self.propagators.have_accepted() { 0..0 } else { 0..self.propagators.slots.len() } {
            if !is_consistent || !self.trail.is_propagated() || self.propagators.is_paused {
                break;
            }
            is_consistent = self.call(owner, until, |it, control| it.propagate(control)).is_some();
        }
        is_consistent
    }

    /// Adds a clause for good at the next propagation, without a return to level 0.
    pub fn add_clause_during_search(&mut self, lits: &[Lit]) {
        self.admit_all(lits);
        self.propagators.pending.push_back(lits.into());
        if !self.scopes.is_empty() {
            self.propagators.added_in_scopes.push(lits.into());
        }
    }

    /// Lets the next propagator check the total assignment. Returns `false` on a conflict.
    pub(super) fn check_next(&mut self, until: u64) -> bool {
        let (owner, vars) = (self.propagators.accepted, self.trail.var_count());
        let check = self.call(owner, until, |it, control| it.check(control));
        self.propagators.accepted += usize::from(check == Some(Check::Done) && self.trail.var_count() == vars);
        check.is_some()
    }

    /// Decides what a propagator asks for, the last one first, or else `fallback`. Returns `false` on a conflict.
    #[inline(never)]
    pub(super) fn decide_by_propagators(&mut self, fallback: Lit) -> bool {
        let (len, mut decision) = (self.trail.lits().len(), None);
        for place in (0..self.propagators.deciders.len()).rev() {
            let owner = self.propagators.deciders[place];
            let Some(wanted) = self.call(owner, u64::MAX, |it, control| it.decide(control, fallback)) else {
                return false;
            };
            decision = wanted;
            if self.trail.lits().len() > len {
                return true;
            } else if decision.is_some() {
                break;
            }
        }
        self.decide(decision.unwrap_or(fallback));
        true
    }

    pub(super) fn announce_elimination(&mut self) {
        for owner in 0..self.propagators.slots.len() {
            self.contradictory |= self.call(owner, u64::MAX, |it, control| it.before_elimination(control)).is_none();
        }
    }

    /// Returns `false` on a conflict. The false clause stays pending, as it could not be watched before a backjump.
    #[inline]
    fn add_pending_clauses(&mut self) -> bool {
        while let Some(clause) = self.propagators.pending.pop_front() {
            if !self.integrate(&clause) {
                self.propagators.pending.push_front(clause);
                return false;
            }
        }
        true
    }

    /// It never backjumps. A literal may so stand above its true level, as it does after a short jump.
    fn integrate(&mut self, clause: &[Lit]) -> bool {
        let mut lits: Vec<Lit> = clause.iter().map(|&lit| self.trail.at_root(lit)).collect();
        if lits.iter().all(|&lit| self.trail.is_false(lit)) {
            self.conflict = lits;
            return false;
        } else if self.trail.level() == 0 {
            self.add_at_root(&mut lits, Marks::default());
            return true;
        }
        lits.sort_unstable();
        lits.dedup();
        if lits.contains(&Lit::TRUE) || lits.windows(2).any(|pair| pair[0] == !pair[1]) {
            return true;
        }
        lits.retain(|&lit| lit != Lit::FALSE);
        lits.sort_by_key(|&lit| self.trail.is_false(lit).then(|| Reverse(self.trail.of(lit.var()).position)));
        if let [unit] = lits[..] {
            // Until it can be fixed, a clause with the false constant watches it.
            self.late_units.extend(self.scopes.is_empty().then_some(unit));
            lits.push(Lit::FALSE);
        }
        let reason = self.watch_asserting(&lits, Marks::default());
        if self.trail.is_open(lits[0]) && self.trail.is_false(lits[1]) {
            self.trail.assign(lits[0], reason);
        }
        true
    }
}
