//! How much worse a move may make the model. The length of the search is not known, so it cools in cycles of growing
//! length, each from the best model so far.

use rand::Rng;

use crate::engine::Random;

/// The first and last temperature of a cycle, in the mean weight of the literals that are paid for.
const HOTTEST: f64 = 0.3;
const COLDEST: f64 = 0.05;
const CYCLE_GROWTH: f64 = 2.0;

#[derive(Default)]
pub struct Annealing {
    cycles: u32,
    /// The subproblems of this cycle, and how many of them are done.
    length: f64,
    done: f64,
    unit: f64,
}

impl Annealing {
    pub fn is_over(&self) -> bool {
        self.done >= self.length
    }

    /// `weights` has the weights of the best model's true literals, and `guesses` is how many of its guesses are true.
    pub fn start_cycle(&mut self, weights: &mut [i64], guesses: usize) {
        self.length = (self.length * CYCLE_GROWTH).max(2.0 * guesses as f64).max(50.0);
        self.done = 0.0;
        weights.sort_unstable();
        // The weights of several priorities lie orders of magnitude apart, and take turns.
        let groups: Vec<&[i64]> = weights.chunk_by(|&light, &heavy| heavy / 50 < light).collect();
        let group = groups.iter().cycle().nth(self.cycles as usize).copied().unwrap_or_default();
        self.unit = group.iter().map(|&weight| weight as f64).sum::<f64>() / group.len().max(1) as f64;
        self.cycles += 1;
    }

    pub fn allowed_worsening(&mut self, random: &mut Random) -> i64 {
        self.done += 1.0;
        let temperature = self.unit * HOTTEST * (COLDEST / HOTTEST).powf(self.done / self.length);
        // The first cycle only descends: the first model is far from any good one.
        if self.cycles == 1 { 0 } else { (-temperature * (1.0 - random.random::<f64>()).ln()).min(1e18) as i64 }
    }
}
