//! Stride scheduling: each search has a virtual clock, which its ticks advance the more slowly the larger its share is.
//! Those that are furthest behind go next. No real time enters, so a run is repeatable.

#[derive(Clone, Copy, Debug)]
pub struct Clock {
    time: f64,
    pub share: f64,
    pub has_turn: bool,
}

impl Clock {
    pub const START: Self = Self { time: 0.0, share: 1.0, has_turn: true };
    pub const NEVER: Self = Self { time: f64::INFINITY, ..Self::START };

    pub fn with_share(share: f64) -> Self {
        Self { share, ..Self::START }
    }

    pub fn charge(&mut self, ticks: u64) {
        self.time += ticks as f64 / self.share;
    }

    /// Puts it at least `ticks` ahead of `other`, which then goes first.
    pub fn yield_to(&mut self, other: Self, ticks: u64) {
        self.time = self.time.max(other.time + ticks as f64);
    }
}

/// The index of the one that goes next.
pub fn next<'a>(clocks: impl IntoIterator<Item = &'a Clock>) -> usize {
    (0..).zip(clocks).min_by(|one, other| one.1.time.total_cmp(&other.1.time)).map_or(0, |first| first.0)
}

/// Gives a turn of so many `ticks` to one for each of the `threads`.
pub fn assign_turns(mut clocks: Vec<&mut Clock>, threads: usize, ticks: u64) {
    clocks.sort_by(|one, other| one.time.total_cmp(&other.time));
    // One that cannot use up its share on a thread of its own saves up no more than a turn.
    let earliest = clocks.get(threads).map_or(0.0, |waiting| waiting.time - ticks as f64 / waiting.share);
    for (place, clock) in clocks.into_iter().enumerate() {
        (clock.has_turn, clock.time) = (place < threads, clock.time.max(earliest));
    }
}
