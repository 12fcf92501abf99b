//! The solver's side of its propagators: it calls them in turn, and asks for their reasons.

use std::sync::{Arc, OnceLock};

use super::integrate::LateClauses;
use super::lit::LitSet;
use super::propagator::{Attachments, Check, Control, Propagator};
use super::trail::{Reason, Trail};
use super::{Assignment, Lit, Solver, Var};
use crate::runtime::bytes_of;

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
    pub clauses: LateClauses,
    lazy_reasons: Vec<LazyReason>,
    /// The places of those that make decisions.
    pub deciders: Vec<usize>,
    /// How many of them have accepted the present assignment.
    pub accepted: usize,
    /// The last one that was called has stopped short of its fixpoint.
    pub is_paused: bool,
    pub is_replaying: bool,
    pub is_interrupted: bool,
}

impl Propagators {
    #[inline]
    pub fn is_frozen(&self, var: Var) -> bool {
        var == Lit::TRUE.var() || self.frozen.contains(var.lit(true))
    }

    #[inline]
    pub fn have_accepted(&self) -> bool {
        self.accepted == self.slots.len()
    }

    #[inline]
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

    /// Returns whether the clause has lost a literal.
    #[inline]
    pub fn shorten(&mut self, learnt: &mut Vec<Lit>) -> bool {
        let len = learnt.len();
        self.slots.iter_mut().flat_map(|slot| &mut slot.propagator).for_each(|it| it.shorten(learnt));
        learnt.len() < len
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

    /// Removes the propagator of this name, if there is one.
    pub fn detach(&mut self, name: &str) {
        self.return_to_root();
        let Propagators { slots, deciders, accepted, .. } = &mut self.propagators;
        let Some(owner) = slots.iter().position(|slot| slot.name == name) else { return };
        slots.remove(owner);
        deciders.retain(|&decider| decider != owner);
        deciders.iter_mut().for_each(|decider| *decider -= usize::from(*decider > owner));
        *accepted = 0;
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
        let len = self.trail.lits().len();
        let mut is_consistent = self.add_pending_clauses();
        // Once all have accepted, eliminated variables may have their values, and nothing may be implied any more.
        for owner in if self.propagators.have_accepted() { 0..0 } else { 0..self.propagators.slots.len() } {
            if !is_consistent || self.trail.lits().len() > len || self.propagators.is_paused {
                break;
            }
            is_consistent = self.call(owner, until, |it, control| it.propagate(control)).is_some();
        }
        is_consistent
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

    /// Tells the propagators that this solver is that of one thread among several.
    pub fn set_thread(&mut self, thread: usize) {
        self.propagators.slots.iter_mut().flat_map(|slot| &mut slot.propagator).for_each(|it| it.set_thread(thread));
    }

    /// At a model: what a propagator has attached to it.
    pub fn attachments(&self) -> Option<Arc<Attachments>> {
        self.propagators.slots.iter().find_map(|slot| slot.propagator.as_ref()?.attachments())
    }

    /// Whether the last search has paused early, because a propagator asked for that.
    pub fn is_interrupted(&self) -> bool {
        self.propagators.is_interrupted
    }
}
