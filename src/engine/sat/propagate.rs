//! Unit propagation over short clauses, watched clauses and weight constraints.

use super::clauses::ClauseRef;
use super::trail::Reason;
use super::watches::{Block, WEIGHT_TAG, Watch};
use super::{Lit, Solver};

impl Solver {
    /// Runs the constraints and the propagators to their fixpoint. On `false`, `self.conflict` has the false clause.
    pub fn propagate(&mut self) -> bool {
        self.propagate_until(u64::MAX) == Some(true)
    }

    /// The same, but if the ticks pass `until` first it has no result, and the next call goes on.
    pub(super) fn propagate_until(&mut self, until: u64) -> Option<bool> {
        loop {
            if !self.propagate_units(until) {
                return Some(false);
            } else if !self.trail.is_propagated() {
                return None;
            }
            let len = self.trail.lits().len();
            let is_consistent = self.call_propagators(until);
            if std::mem::take(&mut self.propagators.is_paused) && is_consistent {
                return None;
            } else if !is_consistent || self.trail.lits().len() == len {
                return Some(is_consistent);
            }
            // A probe that paused would be cut short.
            let may_be_interrupted = until < u64::MAX && !self.probing.is_running();
            if self.counts.ticks > until || self.propagators.is_interrupted && may_be_interrupted {
                return None;
            }
        }
    }

    pub(super) fn propagate_units(&mut self, until: u64) -> bool {
        // A caller may have dropped the last conflict, whose clauses then have no levels to read.
        self.analysis.used.clear();
        self.conflict.clear();
        let start = self.trail.propagated;
        let mut consistent = true;
        while consistent
            && self.counts.ticks <= until
            && let Some(&lit) = self.trail.lits().get(self.trail.propagated)
        {
            self.trail.propagated += 1;
            self.watches.prefetch(&self.trail.lits()[self.trail.propagated..]);
            let block = self.watches.block(!lit);
            self.counts.ticks += 1 + u64::from(block.end - block.binaries) / 16;
            consistent = self.visit_short_clauses(!lit, block) && self.visit_watches(!lit, block);
        }
        self.counts.propagations += (self.trail.propagated - start) as u64;
        consistent
    }

    #[inline(always)]
    fn visit_short_clauses(&mut self, falsified: Lit, block: Block) -> bool {
        for &other in self.watches.words(block.binaries, block.ternaries) {
            let other = Lit(other);
            let value = self.trail.value(other);
            if value == 0 {
                self.trail.assign(other, Reason::Binary([falsified]));
            } else if value < 0 {
                self.conflict.extend([falsified, other]);
                return false;
            }
        }
        for pair in self.watches.words(block.ternaries, block.watches).chunks_exact(2) {
            let (one, other) = (Lit(pair[0]), Lit(pair[1]));
            let sum = self.trail.value(one) + self.trail.value(other);
            if sum == -1 {
                let (open, cause) = if self.trail.is_open(one) { (one, other) } else { (other, one) };
                self.trail.assign(open, Reason::Ternary([falsified, cause]));
            } else if sum < -1 {
                self.conflict.extend([falsified, one, other]);
                return false;
            }
        }
        true
    }

    #[inline(always)]
    fn visit_watches(&mut self, falsified: Lit, block: Block) -> bool {
        let (mut from, mut to) = (block.watches, block.watches);
        let mut consistent = true;
        while from < block.end {
            let watch = self.watches.read(from);
            self.watches.write(to, watch);
            from += 2;
            to += 2;
            if self.trail.is_true(watch.blocker) {
                continue;
            }
            self.counts.ticks += 1;
            if watch.target & WEIGHT_TAG != 0 {
                let term = watch.target & !WEIGHT_TAG;
                consistent = self.weights.load(term, &mut self.trail, &mut self.conflict, &mut self.counts.ticks);
                if consistent {
                    continue;
                }
                break;
            }
            let clause = ClauseRef(watch.target);
            let other = Lit(self.clauses.lit(clause, 0).0 ^ self.clauses.lit(clause, 1).0 ^ falsified.0);
            let (value, renewed) = (self.trail.value(other), Watch { blocker: other, ..watch });
            if value > 0 {
                self.watches.write(to - 2, renewed);
            } else if let Some(index) = self.clauses.find_watch(clause, |lit| !self.trail.is_false(lit)) {
                let replacement = self.clauses.lit(clause, index);
                self.clauses.set_lit(clause, 0, other);
                self.clauses.set_lit(clause, 1, replacement);
                self.clauses.set_lit(clause, index, falsified);
                self.watches.push(replacement, renewed);
                to -= 2;
            } else if value == 0 {
                self.clauses.set_lit(clause, 0, other);
                self.clauses.set_lit(clause, 1, falsified);
                self.trail.assign(other, Reason::Clause(clause));
            } else {
                self.conflict.extend_from_slice(self.clauses.lits(clause));
                self.analysis.used.push(clause);
                consistent = false;
                break;
            }
        }
        if to < from {
            self.watches.remove(falsified, to, from);
        }
        consistent
    }
}
