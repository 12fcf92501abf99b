//! A rule that only prunes, and seldom does, runs seldom.

/// Each so many calls that pruned nothing let it sit out one more call.
const FAILURES_PER_SKIP: u32 = 8;
const MOST_SKIPS: u32 = 64;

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
