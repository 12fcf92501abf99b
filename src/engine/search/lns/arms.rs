//! Shares the work among the kinds of neighbourhood by their recent success, and keeps each at a size that the
//! search can just about exhaust.

use rand::Rng;

use super::neighbourhood::Way;
use crate::engine::Random;

const FIRST_SIZE: f64 = 5.0;
const GROWTH: f64 = 1.03;
const SHRINKAGE: f64 = 0.92;
/// What a trial counts for after the next one of its arm.
const MEMORY: f64 = 0.995;
/// Each arm gets at least this much of the best one's share.
const LEAST_SHARE: f64 = 0.04;
const GREED: f64 = 2.0;

#[derive(Clone, Copy, Debug)]
struct Arm {
    way: Way,
    /// The false guesses are kept too. Otherwise only what the true ones exclude is.
    keeps_all: bool,
    size: f64,
    successes: f64,
    ticks: f64,
    /// Its ticks, each divided by its share at the time. The arm with the least goes next.
    clock: f64,
}

impl Arm {
    fn rate(&self) -> f64 {
        (self.successes + 0.5) / (self.ticks + 1.0)
    }
}

pub struct Arms(Vec<Arm>);

impl Default for Arms {
    fn default() -> Self {
        let arm = |way, keeps_all| Arm { way, keeps_all, size: FIRST_SIZE, successes: 0.0, ticks: 0.0, clock: 0.0 };
        let ways = [Way::FromCost, Way::FromAnywhere, Way::ByScent, Way::Stretch, Way::Scattered];
        Self(ways.map(|way| arm(way, false)).into_iter().chain([arm(ways[0], true), arm(ways[1], true)]).collect())
    }
}

impl Arms {
    /// The arm to go next.
    pub fn pull(&self) -> usize {
        (0..self.0.len()).min_by(|&one, &other| self.0[one].clock.total_cmp(&self.0[other].clock)).unwrap_or_default()
    }

    /// An arm's way, whether it keeps the false guesses too, and `scale` times its size.
    pub fn aim(&self, index: usize, scale: f64, random: &mut Random) -> (Way, bool, usize) {
        let Arm { way, keeps_all, size, .. } = self.0[index];
        (way, keeps_all, (scale * size * random.random_range(0.7..1.3) + 0.5) as usize)
    }

    pub fn record(&mut self, index: usize, ticks: u64, improved: bool, exhausted: bool, largest: usize) {
        let best_rate = self.0.iter().filter(|arm| arm.ticks > 0.0).map(Arm::rate).fold(f64::MIN_POSITIVE, f64::max);
        let arm = &mut self.0[index];
        arm.successes = arm.successes * MEMORY + f64::from(u8::from(improved));
        arm.ticks = arm.ticks * MEMORY + ticks as f64;
        arm.clock += ticks as f64 / (arm.rate() / best_rate).powf(GREED).clamp(LEAST_SHARE, 1.0);
        arm.size = (arm.size * if exhausted { GROWTH } else { SHRINKAGE }).min(2.0 * largest as f64).max(1.0);
    }
}
