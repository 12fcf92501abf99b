//! The one way to meter work. A tick is about one random memory access, so it counts work and not time.
//!
//! What happens when a budget is used up depends on its owner: an engine returns and is resumed later, a
//! [`Job`](super::Job) is suspended, and [`Limits`](super::Limits) look at the clock and grant more.

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Budget {
    pub spent: u64,
    /// It is used up once `spent` has reached this.
    pub until: u64,
}

impl Budget {
    #[inline(always)]
    pub fn spend(&mut self, ticks: usize) {
        self.spent += ticks as u64;
    }

    #[inline(always)]
    pub fn is_used_up(&self) -> bool {
        self.spent >= self.until
    }

    pub fn left(&self) -> u64 {
        self.until.saturating_sub(self.spent)
    }

    /// Leaves it exactly so many more ticks.
    pub fn grant(&mut self, ticks: u64) -> &mut Self {
        self.until = self.spent.saturating_add(ticks);
        self
    }
}
