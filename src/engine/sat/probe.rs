//! Probing: propagates both values of a variable. If one fails, the other holds; what both imply holds; and a literal
//! that follows the variable both ways is equivalent to it.

use super::analyze::implications;
use super::trail::Reason;
use super::{Lit, Solver, Var};

/// A round may take this part of the ticks since the last one, and less while rounds find nothing.
const SHARE_DIVISOR: u64 = 12;
/// A probe makes do with what so many ticks have propagated.
const LONGEST_PROBE: u64 = 2_000_000;

#[derive(Clone, Default)]
pub struct Probing {
    /// The variables are probed in a circle. This many are left of the present round.
    left: usize,
    next: usize,
    end_ticks: u64,
    failed_rounds: u32,
    first_side: Vec<Lit>,
}

impl Probing {
    pub fn is_running(&self) -> bool {
        self.left > 0
    }
}

impl Solver {
    pub(super) fn plan_probing(&mut self) {
        let (probing, now) = (&mut self.probing, self.counts.ticks);
        let share = (now.saturating_sub(probing.end_ticks) / SHARE_DIVISOR) >> probing.failed_rounds.min(4);
        probing.failed_rounds += 1;
        (probing.left, probing.end_ticks) = (self.trail.var_count(), now + share.max(500));
    }

    /// At the fixpoint of level 0, to which it returns.
    pub(super) fn probe_next(&mut self) {
        self.probing.next = (self.probing.next + 1) % self.trail.var_count();
        let lit = Var(self.probing.next as u32).lit(true);
        self.counts.ticks += 1;
        if self.trail.is_open(lit) && !self.is_eliminated(lit.var()) {
            self.probe(lit);
        }
        self.probing.left -= 1;
        if self.probing.left == 0 || self.counts.ticks >= self.probing.end_ticks {
            (self.probing.left, self.probing.end_ticks) = (0, self.counts.ticks);
        }
    }

    fn probe(&mut self, lit: Lit) {
        let root = self.trail.lits().len();
        if !self.survives(lit) {
            return;
        }
        let mut first_side = std::mem::take(&mut self.probing.first_side);
        first_side.clear();
        first_side.extend_from_slice(&self.trail.lits()[root + 1..]);
        self.backtrack(0, false);
        if self.survives(!lit) {
            // An equivalence that binary clauses state already need not be added.
            let is_stated = |implied: Lit| *self.trail.reason(implied.var()) == Reason::Binary([lit]);
            let found = first_side.iter().filter(|&&implied| match self.trail.value(implied) {
                0 => false,
                value => value > 0 || !is_stated(implied),
            });
            let found: Vec<(Lit, bool)> = found.map(|&implied| (implied, self.trail.is_true(implied))).collect();
            self.backtrack(0, false);
            for (implied, is_fixed) in found {
                if is_fixed {
                    self.conclude(&[implied]);
                } else {
                    self.conclude(&[!lit, implied]);
                    self.conclude(&[lit, !implied]);
                }
            }
        }
        self.probing.first_side = first_side;
    }

    /// Decides `lit`. After a conflict it learns a unit instead, and is back at level 0.
    fn survives(&mut self, lit: Lit) -> bool {
        self.decide(lit);
        if self.propagate_until(self.counts.ticks + LONGEST_PROBE) != Some(false) {
            return true;
        }
        // A propagator may find a conflict late, so its literals may all be fixed.
        if self.conflict.iter().all(|lit| self.trail.of(lit.var()).level == 0) {
            self.add_clause(&[]);
            return false;
        }
        let graph = implications!(self);
        self.analysis.learn(&self.conflict, graph, false);
        self.backtrack(0, false);
        self.conclude(&[self.analysis.learnt[0]]);
        self.conclude(&[!lit]);
        false
    }

    fn conclude(&mut self, clause: &[Lit]) {
        self.counts.probed += 1;
        self.probing.failed_rounds = 0;
        self.add_clause(clause);
    }
}
