//! When a rule that only prunes is left out: if it seldom does, and if it never ends.

use super::Context;

/// Each so many calls that pruned nothing let it sit out one more call.
const FAILURES_PER_SKIP: u32 = 4;
const MOST_SKIPS: u32 = 64;
const MOST_ROUNDS: u32 = 100;

#[derive(Clone, Copy, Default)]
pub struct Backoff {
    failures: u32,
    skips: u32,
}

impl Backoff {
    pub fn is_due(&mut self) -> bool {
        self.skips = self.skips.saturating_sub(1);
        self.skips == 0
    }

    pub fn record(&mut self, has_pruned: bool) {
        let most = FAILURES_PER_SKIP * MOST_SKIPS;
        self.failures = if has_pruned { self.failures / 2 } else { most.min(self.failures + 1) };
        self.skips = 1 + self.failures / FAILURES_PER_SKIP;
    }
}

/// A rule and a greatest distance between two tasks can raise each other's bounds in small steps, through a whole domain.
/// The decisions on the tasks' order refute that at once.
#[derive(Clone, Copy, Default)]
pub struct Rounds {
    /// The solver's decisions and conflicts, and the calls since they last grew.
    steps: u64,
    calls: u32,
}

impl Rounds {
    pub fn allow_another(&mut self, ctx: &mut Context) -> bool {
        let counts = ctx.control.counts();
        let steps = counts.decisions + counts.conflicts;
        *self = Self { steps, calls: if steps == self.steps { self.calls.saturating_add(1) } else { 0 } };
        self.calls < MOST_ROUNDS
    }
}
