//! What both variants keep of their colonies, and tell the host.

use crate::engine::{Found, Progress};
use crate::ground::AtomSet;
use crate::statistics::Statistics;

pub(super) const DEFAULT_COLONIES: u64 = 2000;

#[derive(Default)]
pub(super) struct ColonyLog {
    /// The scores of the latest colony, by ant.
    scores: Vec<u32>,
    /// The best score so far, with its atoms.
    pub best: Option<(u32, AtomSet)>,
    /// The best evaluation since the pheromone was fresh, and how many colonies have not beaten it.
    stall: Option<(u64, u64)>,
    ants_walked: u64,
    pub report_due: bool,
}

impl ColonyLog {
    pub fn note_scores(&mut self, ants: u64, scores: impl Iterator<Item = (u64, u32)>) {
        self.scores.resize(ants as usize, 0);
        scores.for_each(|(number, score)| self.scores[number as usize] = score);
        self.ants_walked += ants;
    }

    pub fn is_best(&self, score: u32) -> bool {
        self.best.as_ref().is_none_or(|best| score < best.0)
    }

    /// Takes a colony's best evaluation, and returns whether the pheromone is to start afresh.
    pub fn is_stale(&mut self, evaluation: u64, patience: u64) -> bool {
        let unbeaten = self.stall.filter(|stall| stall.0 <= evaluation);
        self.stall = Some(unbeaten.map_or((evaluation, 0), |(best, colonies)| (best, colonies + 1)));
        self.stall.take_if(|stall| (1..=stall.1).contains(&patience)).is_some()
    }

    pub fn progress(&self, colonies: u64, into: &mut Progress) {
        into.number = colonies;
        into.member_scores.clear();
        into.member_scores.extend(self.scores.iter().map(|&score| f64::from(score)));
        into.score = self.scores.iter().min().map_or(f64::INFINITY, |&score| score.into());
        into.best_score = self.best.as_ref().map_or(f64::INFINITY, |best| best.0.into());
        let mean = into.member_scores.iter().sum::<f64>() / self.scores.len().max(1) as f64;
        into.details.clear();
        into.details.extend([("mean_score", mean), ("ants", self.scores.len() as f64)]);
    }

    pub fn best_candidate(&self) -> Option<Found> {
        self.best.as_ref().map(|best| Found { atoms: best.1.clone(), ..Found::default() })
    }

    pub fn statistics(&self, colonies: u64, into: &mut Statistics) {
        into.add("iterations", colonies as f64);
        into.add("aco.ants", self.ants_walked as f64);
    }
}
