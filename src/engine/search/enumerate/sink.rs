//! Where a worker's models go: they are counted while its quota lasts, and else built while there is room.

use std::collections::VecDeque;

use crate::ground::AtomSet;

#[derive(Default)]
pub struct ModelSink {
    /// How many more may be counted.
    pub quota: u64,
    /// How many more may be built.
    pub room: usize,
    pub built: VecDeque<AtomSet>,
}

impl ModelSink {
    pub fn is_full(&self) -> bool {
        self.quota == 0 && self.room == 0
    }

    /// Counts all of `models`, or none.
    pub fn try_count(&mut self, models: u64) -> bool {
        self.quota.checked_sub(models).map(|left| self.quota = left).is_some()
    }

    /// Takes one model, when it is not full.
    pub fn take(&mut self, build: impl FnOnce() -> AtomSet) {
        if !self.try_count(1) {
            self.room -= 1;
            self.built.push_back(build());
        }
    }
}
