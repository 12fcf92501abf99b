//! Vivification (Luo and others, 2017): assume a good learnt clause false, literal by literal, and keep only the
//! literals that propagation needs to contradict that.

use std::cmp::Reverse;

use super::Solver;
use super::analyze::Implications;
use super::clauses::{ClauseRef, Marks};
use super::reduce::GOOD_GLUE;
use crate::engine::lit::Lit;

/// A round in progress: clauses with their literals in the order of trying, the next clause last.
#[derive(Clone, Default)]
pub struct Vivification {
    queue: Vec<(Vec<Lit>, ClauseRef)>,
    end_ticks: u64,
}

impl Vivification {
    pub fn is_running(&self) -> bool {
        !self.queue.is_empty()
    }
}

impl Solver {
    /// Plans a round that may take a share of the ticks since the last one.
    pub(super) fn plan_vivification(&mut self) {
        let wanted = |&clause: &ClauseRef| {
            let marks = self.clauses.marks(clause);
            marks.is_learnt() && marks.glue <= GOOD_GLUE && !marks.vivified && !marks.garbage
        };
        let clauses = self.clauses.iter_from(self.first_learnt).filter(wanted);
        let mut queue: Vec<_> = clauses.map(|clause| (self.clauses.lits(clause).to_vec(), clause)).collect();
        let mut occurrences = vec![0u32; 2 * self.trail.var_count()];
        queue.iter().flat_map(|entry| &entry.0).for_each(|lit| occurrences[lit.index()] += 1);
        // Frequent literals go first, so that neighbours in the queue share their first decisions.
        let rank = |lit: &Lit| (occurrences[lit.index()], *lit);
        queue.iter_mut().for_each(|entry| entry.0.sort_unstable_by_key(|lit| Reverse(rank(lit))));
        queue.sort_unstable_by(|one, other| one.0.iter().map(rank).cmp(other.0.iter().map(rank)));
        let share = self.counts.ticks.saturating_sub(self.vivification.end_ticks) / 7;
        self.vivification = Vivification { queue, end_ticks: self.counts.ticks + share };
    }

    /// Works on the next clause of the round, and goes back to level 0 after the last.
    pub(super) fn vivify_next(&mut self) {
        if let Some((lits, clause)) = self.vivification.queue.pop() {
            self.vivify(&lits, clause);
        }
        if self.counts.ticks >= self.vivification.end_ticks || !self.vivification.is_running() {
            self.end_vivification();
        }
    }

    pub(super) fn end_vivification(&mut self) {
        self.vivification = Vivification { queue: Vec::new(), end_ticks: self.counts.ticks };
        self.analysis.used.clear();
        self.undo_to(0, false);
    }

    fn vivify(&mut self, lits: &[Lit], clause: ClauseRef) {
        let marks = Marks { vivified: true, ..self.clauses.marks(clause) };
        self.clauses.set_marks(clause, marks);
        let mut level = 0;
        let (mut implied, mut refuted) = (None, false);
        for &lit in lits {
            if level < self.trail.level() && self.trail.decision(level + 1) == !lit {
                level += 1;
                continue;
            }
            if self.trail.is_open(lit) || self.trail.of(lit.var()).level > level {
                self.undo_to(level, false);
                self.decide(!lit);
                level += 1;
                refuted = !self.propagate_units();
            } else if self.trail.is_true(lit) {
                implied = Some(lit);
            }
            if refuted || implied.is_some() {
                break;
            }
        }
        if implied.is_some_and(|lit| self.trail.at_root(lit) == Lit::TRUE) {
            return self.clauses.discard(clause);
        }
        let graph = Implications { trail: &self.trail, clauses: &self.clauses, weights: &self.weights };
        let causes = implied.and_then(|lit| graph.causes(lit.var()));
        self.analysis.trace_to_decisions(causes.unwrap_or(if refuted { &self.conflict } else { lits }), graph);
        let mut shorter = std::mem::take(&mut self.analysis.learnt);
        shorter.extend(implied);
        if shorter.len() < lits.len() {
            self.counts.vivified += 1;
            self.clauses.discard(clause);
            self.undo_to(0, false);
            self.add_at_root(&mut shorter, marks.refreshed(usize::from(marks.glue).min(lits.len() - 2)));
            self.contradictory = self.contradictory || !self.propagate_units();
        } else if refuted {
            self.undo_to(level - 1, false);
        }
        self.analysis.learnt = shorter;
    }
}
