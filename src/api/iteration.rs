//! What the iteration callback is told.

use crate::engine::Progress;

/// An engine's latest iteration: a restart of `cdcl`, a colony of `aco`, a proposal of `mfc` and `samc`.
#[derive(Clone, Debug, Default)]
pub struct Iteration {
    pub(super) progress: Progress,
    pub(super) seconds: f64,
    pub(super) lower_bounds: Vec<i64>,
    pub(super) upper_bounds: Vec<i64>,
}

impl Iteration {
    /// Its number, counted from 1.
    pub fn number(&self) -> u64 {
        self.progress.number
    }

    /// The engine's own measure of this iteration's candidate.
    pub fn score(&self) -> f64 {
        self.progress.score
    }

    /// The best score so far.
    pub fn best_score(&self) -> f64 {
        self.progress.best_score
    }

    /// The time that the solver's calls have taken so far.
    pub fn seconds(&self) -> f64 {
        self.seconds
    }

    /// While costs are minimised, a cost for each priority such that no model is lexicographically cheaper.
    pub fn lower_bounds(&self) -> &[i64] {
        &self.lower_bounds
    }

    /// The costs of the best model so far, if there is one.
    pub fn upper_bounds(&self) -> &[i64] {
        &self.upper_bounds
    }

    /// Figures that are the engine's own, under the same names in each of its iterations.
    pub fn details(&self) -> &[(&'static str, f64)] {
        &self.progress.details
    }

    /// The scores of the iteration's members: the ants of a colony, or parallel chains.
    pub fn member_scores(&self) -> &[f64] {
        &self.progress.member_scores
    }
}
