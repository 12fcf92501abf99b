//! A multi-armed bandit, as in adaptive LNS (Ropke and Pisinger, 2006). It shares the work among the kinds of
//! neighbourhood by their recent success, and keeps each at a size that the search can just about exhaust.

use rand::Rng;

use crate::engine::Random;
use crate::engine::search::scheduler::{self, Clock};

const FIRST_SIZE: f64 = 5.0;
const GROWTH: f64 = 1.03;
const SHRINKAGE: f64 = 0.92;
/// What a subproblem counts for after the next one of its arm.
const DECAY: f64 = 0.995;
/// Each arm gets at least this much of the best one's share.
const LEAST_SHARE: f64 = 0.04;
const SHARE_EXPONENT: f64 = 2.0;

#[derive(Clone, Copy, Debug)]
struct Arm<K> {
    kind: K,
    size: f64,
    successes: f64,
    ticks: f64,
    clock: Clock,
}

impl<K> Arm<K> {
    fn rate(&self) -> f64 {
        (self.successes + 0.5) / (self.ticks + 1.0)
    }
}

pub struct Bandit<K>(Vec<Arm<K>>);

impl<K: Copy> Bandit<K> {
    /// It has an arm for each of the `kinds`.
    pub fn new(kinds: impl IntoIterator<Item = K>) -> Self {
        let arm = |kind| Arm { kind, size: FIRST_SIZE, successes: 0.0, ticks: 0.0, clock: Clock::START };
        Self(kinds.into_iter().map(arm).collect())
    }

    /// The arm to go next.
    pub fn pull(&self) -> usize {
        scheduler::next(self.0.iter().map(|arm| &arm.clock))
    }

    /// An arm's kind, and `scale` times its size.
    pub fn draw_parameters(&self, index: usize, scale: f64, random: &mut Random) -> (K, usize) {
        let Arm { kind, size, .. } = self.0[index];
        (kind, (scale * size * random.random_range(0.7..1.3) + 0.5) as usize)
    }

    pub fn record(&mut self, index: usize, ticks: u64, improved: bool, exhausted: bool, largest: usize) {
        let best_rate = self.0.iter().filter(|arm| arm.ticks > 0.0).map(Arm::rate).fold(f64::MIN_POSITIVE, f64::max);
        let arm = &mut self.0[index];
        arm.successes = arm.successes * DECAY + f64::from(u8::from(improved));
        arm.ticks = arm.ticks * DECAY + ticks as f64;
        arm.clock.share = (arm.rate() / best_rate).powf(SHARE_EXPONENT).clamp(LEAST_SHARE, 1.0);
        arm.clock.charge(ticks);
        arm.size = (arm.size * if exhausted { GROWTH } else { SHRINKAGE }).min(2.0 * largest as f64).max(1.0);
    }
}
