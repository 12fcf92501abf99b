//! Premises: what one search takes for granted, and the next need not. All that is learnt holds without them.

use super::Solver;
use super::analyze::Implications;
use super::trail::Reason;
use crate::engine::lit::Lit;

/// The level of all premises, and of the flipped decisions that have no other decision below them.
pub(super) const BASE: u32 = 1;

impl Solver {
    /// Drops the present search, and starts one under `premises`.
    pub fn begin(&mut self, premises: Vec<Lit>) {
        (self.floor, self.finished, self.premises) = (0, false, premises);
        self.failed.clear();
        self.assumptions.clear();
        self.script.replace(Vec::new());
        self.return_to_root();
        self.restore_eliminated();
    }

    /// Makes the premises hold for good.
    pub fn adopt_premises(&mut self) {
        std::mem::take(&mut self.premises).into_iter().for_each(|premise| self.add_clause(&[premise]));
    }

    /// The premises to blame, after a search without a model.
    pub fn failed_premises(&self) -> &[Lit] {
        &self.failed
    }

    /// Whether the assignment follows from the premises and the flipped decisions alone.
    pub fn is_forced(&self) -> bool {
        self.trail.level() <= BASE
    }

    pub(super) fn assert_premises(&mut self) {
        self.counts.ticks += self.premises.len() as u64;
        self.trail.open_level();
        for &premise in &self.premises {
            if self.trail.is_open(premise) {
                self.trail.assign(premise, Reason::None);
            } else if self.trail.is_false(premise) {
                let opposite = (self.trail.of(premise.var()).level == BASE).then_some(!premise);
                (self.failed, self.finished) = (opposite.into_iter().chain([premise]).collect(), true);
                return;
            }
        }
    }

    /// Ends the search after a conflict that no decision has a part in.
    pub(super) fn refute_premises(&mut self) {
        let graph = Implications { trail: &self.trail, clauses: &self.clauses, weights: &self.weights };
        self.analysis.trace_to_decisions(&self.conflict, graph);
        self.failed = self.analysis.learnt.iter().map(|&lit| !lit).collect();
        self.contradictory |= self.failed.is_empty();
        self.finished = true;
    }
}
