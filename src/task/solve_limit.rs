//! The option `solve_limit`. Near the limit the engine works in short slices, so that it stops close to it.

use super::{SLICE, Task};
use crate::options::SolveLimit;
use crate::statistics::Statistics;

/// Hardly a conflict takes fewer ticks.
const TICKS_PER_CONFLICT: u64 = 16;
/// While nothing is used up, each slice is longer than the last by this part of it.
const GROWTH_DIVISOR: u64 = 8;

#[derive(Default)]
pub(super) struct Allowance {
    pub limit: Option<SolveLimit>,
    /// The conflicts and restarts of an engine that has served earlier searches.
    earlier: Option<[u64; 2]>,
    /// How many conflicts, or restarts if they were fewer, were left before the last slice.
    left: u64,
    slice: u64,
}

impl Allowance {
    pub fn new(limit: Option<SolveLimit>) -> Self {
        Self { limit, ..Self::default() }
    }
}

impl Task {
    /// The ticks that the engine is to work for next, unless the limit is reached.
    #[inline]
    pub(super) fn next_slice(&mut self) -> Option<u64> {
        match (self.allowance.limit, self.engine()) {
            (Some(limit), Some(engine)) if !self.exhausted && !engine.is_exhausted() => self.slice_within(limit),
            _ => Some(SLICE),
        }
    }

    fn slice_within(&mut self, SolveLimit { conflicts, restarts }: SolveLimit) -> Option<u64> {
        let mut figures = Statistics::default();
        self.statistics(&mut figures);
        let used = ["cdcl.conflicts", "cdcl.restarts"].map(|key| figures.get(key).unwrap_or(0.0) as u64);
        let allowance = &mut self.allowance;
        let earlier = *allowance.earlier.get_or_insert(used);
        let left = |most: u64, which: usize| most.saturating_sub(used[which].saturating_sub(earlier[which]));
        let left = left(conflicts, 0).min(left(restarts, 1));
        let slice = match std::mem::replace(&mut allowance.left, left) == left {
            true => allowance.slice + allowance.slice / GROWTH_DIVISOR,
            false => left.saturating_mul(TICKS_PER_CONFLICT),
        };
        allowance.slice = slice.min(SLICE);
        (left > 0).then_some(allowance.slice)
    }
}
