//! Who did the portfolio's work, and who found its models.

use super::member::Kind;
use crate::statistics::Statistics;

/// By kind.
#[derive(Default)]
pub struct Totals {
    pub ticks: [u64; Kind::ALL.len()],
    pub models: [u64; Kind::ALL.len()],
    /// The figures of the members that have left.
    pub of_removed: Statistics,
}

impl Totals {
    pub fn record(&mut self, kind: Kind, ticks: u64, models: u64) {
        self.ticks[kind as usize] += ticks;
        self.models[kind as usize] = self.models[kind as usize].saturating_add(models);
    }

    pub fn statistics(&self, into: &mut Statistics) {
        for kind in Kind::ALL.into_iter().filter(|&kind| kind == Kind::Cdcl || self.ticks[kind as usize] > 0) {
            into.add(format!("auto.ticks.{}", kind.name()), self.ticks[kind as usize] as f64);
            into.add(format!("auto.models.{}", kind.name()), self.models[kind as usize] as f64);
        }
    }
}
