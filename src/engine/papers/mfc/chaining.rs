//! The forward chaining of Marek, Nerode and Remmel, on those parts of the core that a proposal may have changed.
//!
//! Again and again, the first applicable rule fires: its premises are derived, and the Horn closure of its head
//! meets neither its own negative body nor an atom that an earlier rule rejected. A rule that fails this test fails it
//! for good, so each rule is tried once, when it is the first of those whose premises are derived.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::analysis::Analysis;
use crate::ground::{Atom, AtomSet};
use crate::runtime::{Budget, bytes_of};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Open,
    Derived,
    Rejected,
}

pub(super) struct Chaining {
    /// The parts to chain anew, of which the first `started` are done or under way.
    parts: Vec<u32>,
    started: usize,
    is_listed: Vec<bool>,
    under_way: bool,
    /// The atoms of the finished parts whose truth differs from what it was.
    pub changes: Vec<Atom>,
    /// For each nonmonotonic rule, whether it fired under the accepted ordering.
    fired: Vec<bool>,
    newly_fired: Vec<u32>,
    status: Vec<Status>,
    missing: Vec<u32>,
    /// The untried rules whose premises are derived, each behind its position.
    ready: BinaryHeap<Reverse<u64>>,
    /// What the rule that is being tried has derived, rejected and made ready.
    derived: Vec<Atom>,
    rejected: Vec<Atom>,
    readied: Vec<u32>,
}

impl Chaining {
    /// It starts with all parts to do.
    pub fn new(analysis: &Analysis) -> Self {
        let parts = analysis.part_rules.len();
        Self {
            parts: (0..parts as u32).filter(|&part| !analysis.part_rules[part as usize].is_empty()).collect(),
            started: 0,
            is_listed: vec![false; parts],
            under_way: false,
            changes: Vec::new(),
            fired: vec![false; analysis.ordered as usize],
            newly_fired: Vec::new(),
            status: vec![Status::Open; analysis.program.atom_count()],
            missing: analysis.missing.clone(),
            ready: BinaryHeap::new(),
            derived: Vec::new(),
            rejected: Vec::new(),
            readied: Vec::new(),
        }
    }

    /// Notes that `rule` moved. One that did not fire changes nothing if it moved back or its premises never held.
    #[inline]
    pub fn note_move(&mut self, analysis: &Analysis, rule: u32, moved_forward: bool, model: &AtomSet) {
        let Some(part) = analysis.part_of[rule as usize] else { return };
        let may_fire = || moved_forward && analysis.program.positive(rule).iter().all(|&atom| model.contains(atom));
        if !self.is_listed[part as usize] && (self.fired[rule as usize] || may_fire()) {
            self.is_listed[part as usize] = true;
            self.parts.push(part);
        }
    }

    /// Chains the noted parts until `budget` is used up, and says whether [`Chaining::changes`] is complete.
    pub fn advance(&mut self, analysis: &Analysis, position: &[u32], model: &AtomSet, budget: &mut Budget) -> bool {
        loop {
            while let Some(Reverse(entry)) = self.ready.pop() {
                budget.spent += 4 + self.try_to_fire(analysis, entry as u32, position);
                if budget.is_used_up() {
                    return false;
                }
            }
            if std::mem::take(&mut self.under_way) {
                let atoms = &analysis.part_atoms[self.parts[self.started - 1] as usize];
                let differs = |atom: &&Atom| (self.status[atom.index()] == Status::Derived) != model.contains(**atom);
                self.changes.extend(atoms.iter().filter(differs));
            }
            let Some(&part) = self.parts.get(self.started) else { return true };
            (self.started, self.under_way) = (self.started + 1, true);
            let (atoms, rules) = (&analysis.part_atoms[part as usize], &analysis.part_rules[part as usize]);
            atoms.iter().for_each(|atom| self.status[atom.index()] = Status::Open);
            rules.iter().for_each(|&rule| self.missing[rule as usize] = analysis.missing[rule as usize]);
            let ready = rules.iter().filter(|&&rule| rule < analysis.ordered && analysis.missing[rule as usize] == 0);
            self.ready.extend(ready.map(|&rule| entry(rule, position)));
            budget.spent += (atoms.len() + rules.len()) as u64;
        }
    }

    /// Returns the ticks used.
    fn try_to_fire(&mut self, analysis: &Analysis, rule: u32, position: &[u32]) -> u64 {
        let (head, negative) = (analysis.program.head(rule), analysis.program.negative(rule));
        let is_blocked = || negative.iter().any(|atom| self.status[atom.index()] == Status::Derived);
        if self.status[head.index()] != Status::Open || is_blocked() {
            return negative.len() as u64;
        }
        for &atom in negative {
            if std::mem::replace(&mut self.status[atom.index()], Status::Rejected) == Status::Open {
                self.rejected.push(atom);
            }
        }
        self.status[head.index()] = Status::Derived;
        self.derived.push(head);
        let (mut closed, mut consistent, mut ticks) = (0, true, negative.len());
        while consistent && let Some(atom) = self.derived.get(closed) {
            let triggers = &analysis.triggers[atom.index()];
            triggers.iter().for_each(|&triggered| consistent &= self.trigger(analysis, triggered));
            (closed, ticks) = (closed + 1, ticks + 1 + triggers.len());
        }
        if consistent {
            self.newly_fired.push(rule);
            self.readied.iter().for_each(|&rule| self.ready.push(entry(rule, position)));
        } else {
            let triggered = self.derived[..closed].iter().flat_map(|atom| &analysis.triggers[atom.index()]);
            triggered.for_each(|&rule| self.missing[rule as usize] += 1);
            self.derived.iter().chain(&self.rejected).for_each(|atom| self.status[atom.index()] = Status::Open);
        }
        self.derived.clear();
        self.rejected.clear();
        self.readied.clear();
        ticks as u64
    }

    /// Tells `rule` that one more premise is derived, and says whether no rejected atom follows from it.
    #[inline]
    fn trigger(&mut self, analysis: &Analysis, rule: u32) -> bool {
        self.missing[rule as usize] -= 1;
        if self.missing[rule as usize] > 0 {
            return true;
        }
        if rule < analysis.ordered {
            self.readied.push(rule);
            return true;
        }
        let head = analysis.program.head(rule);
        if self.status[head.index()] == Status::Open {
            self.status[head.index()] = Status::Derived;
            self.derived.push(head);
        }
        self.status[head.index()] == Status::Derived
    }

    /// Ends the work on a proposal.
    pub fn conclude(&mut self, analysis: &Analysis, accepted: bool) {
        for part in self.parts.drain(..) {
            self.is_listed[part as usize] = false;
            if accepted {
                let ordered = analysis.part_rules[part as usize].iter().take_while(|&&rule| rule < analysis.ordered);
                ordered.for_each(|&rule| self.fired[rule as usize] = false);
            }
        }
        self.newly_fired.drain(..).for_each(|rule| self.fired[rule as usize] |= accepted);
        self.changes.clear();
        self.started = 0;
    }

    pub fn memory(&self) -> usize {
        let flags = bytes_of(&self.is_listed) + bytes_of(&self.fired) + bytes_of(&self.status);
        flags + bytes_of(&self.missing) + self.ready.capacity() * size_of::<u64>()
    }
}

fn entry(rule: u32, position: &[u32]) -> Reverse<u64> {
    Reverse(u64::from(position[rule as usize]) << 32 | u64::from(rule))
}
