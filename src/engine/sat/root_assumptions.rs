//! Root assumptions: what one search takes for granted, and the next need not. All that is learnt holds without them.

use super::analyze::implications;
use super::trail::Reason;
use super::{Lit, Solver};

/// The level of all root assumptions, and of the flipped decisions that have no other decision below them.
pub const BASE: u32 = 1;

impl Solver {
    /// Drops the present search, and starts one under `root_assumptions`.
    pub fn begin(&mut self, root_assumptions: Vec<Lit>) {
        (self.backtrack_level, self.finished, self.root_assumptions) = (0, false, root_assumptions);
        self.failed.clear();
        self.assumptions.clear();
        self.guiding_path.replace(Vec::new());
        self.return_to_root();
        self.restore_eliminated();
        self.admit_all(&self.root_assumptions);
    }

    /// Makes the root assumptions hold for good.
    pub fn adopt_root_assumptions(&mut self) {
        std::mem::take(&mut self.root_assumptions).into_iter().for_each(|assumption| self.add_clause(&[assumption]));
    }

    /// The root assumptions to blame, after a search without a model.
    pub fn failed_root_assumptions(&self) -> &[Lit] {
        &self.failed
    }

    /// Whether the assignment follows from the root assumptions and the flipped decisions alone.
    pub fn is_forced(&self) -> bool {
        self.trail.level() <= BASE
    }

    pub(super) fn assert_root_assumptions(&mut self) {
        self.counts.ticks += self.root_assumptions.len() as u64;
        self.trail.open_level();
        for &assumption in &self.root_assumptions {
            if self.trail.is_open(assumption) {
                self.trail.assign(assumption, Reason::None);
            } else if self.trail.is_false(assumption) {
                let opposite = (self.trail.of(assumption.var()).level == BASE).then_some(!assumption);
                (self.failed, self.finished) = (opposite.into_iter().chain([assumption]).collect(), true);
                return;
            }
        }
    }

    /// Ends the search after a conflict that no decision has a part in.
    pub(super) fn refute_root_assumptions(&mut self) {
        let graph = implications!(self);
        self.analysis.trace_to_decisions(&self.conflict, graph);
        self.failed = self.analysis.learnt.iter().map(|&lit| !lit).collect();
        self.contradictory |= self.failed.is_empty();
        self.finished = true;
    }
}
