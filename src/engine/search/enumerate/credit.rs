//! Who searches next, the lanes or the learning core, and how large a subtree the lanes get.
//!
//! The lanes pay for their work from a credit. For each model they earn what a model has cost the core, and
//! they get a part of all that the core spends. So they keep the search while they are the quicker, lose it where the
//! tree is barren, and never waste more than a fraction of the time.

use std::ops::RangeInclusive;

use super::bitparallel::LANES;
use super::formula::FREE_VARIABLE;

/// The credit at the start, and the debt that a subtree may run into before it is taken from the lanes.
const ALLOWANCE: i64 = 300_000;
/// The lanes get one tick for so many of the core's.
const TITHE: u64 = 3;
/// The core gets a turn when it has had less than one tick in so many, so that the price of a model stays true.
const SAMPLING: u64 = 128;
/// What a model costs the core at best.
const LEAST_PRICE: u64 = 30;
/// So many models of the core tell the price. What the lanes have found until then is paid for afterwards.
const PRICED_AFTER: u64 = 4;

const FIRST_REACH: usize = 88 * FREE_VARIABLE;
const REACHES: RangeInclusive<usize> = 16 * FREE_VARIABLE..=4000 * FREE_VARIABLE;
/// A subtree with fewer nodes leaves many lanes empty. One with more would be quicker in parts with smaller residues.
const BEST_NODES: u64 = 32 * LANES as u64;

#[derive(Clone, Copy)]
pub struct Credit {
    credit: i64,
    own_ticks: u64,
    core_ticks: u64,
    core_models: u64,
    underpaid: u64,
    /// The core keeps the search until it has spent this much.
    core_turn: u64,
    /// The lanes take a subtree of at most this freedom.
    pub reach: usize,
    /// The mean size of the last few.
    nodes: u64,
}

impl Default for Credit {
    fn default() -> Self {
        Self {
            credit: ALLOWANCE,
            own_ticks: 0,
            core_ticks: 0,
            core_models: 0,
            underpaid: 0,
            core_turn: 0,
            reach: FIRST_REACH,
            nodes: 0,
        }
    }
}

impl Credit {
    /// Whether the search may go on without the core, at an outlay of `ticks`.
    pub fn affords(&mut self, ticks: u64) -> bool {
        if self.own_ticks / SAMPLING > self.core_ticks.max(self.core_turn) + ALLOWANCE as u64 / 16 {
            self.core_turn = 2 * self.own_ticks / SAMPLING;
        }
        u64::try_from(self.credit).is_ok_and(|credit| credit >= ticks) && self.core_ticks >= self.core_turn
    }

    pub fn is_in_debt(&self) -> bool {
        self.credit < 0
    }

    /// The steps of a large program are dear, and it takes dozens of them to come to its first models.
    pub fn is_bankrupt(&self, outlay: u64) -> bool {
        self.credit < -ALLOWANCE - outlay.saturating_mul(256).min(8 * self.core_ticks) as i64
    }

    /// The ticks that it knows of.
    pub fn experience(&self) -> u64 {
        self.own_ticks + self.core_ticks
    }

    /// What a model has cost the core.
    fn price(&self) -> u64 {
        (self.core_ticks / (self.core_models + 1)).max(LEAST_PRICE)
    }

    /// Past success pays for a barren stretch about as long as all the search so far, and no longer.
    fn earn(&mut self, ticks: u64) {
        let most = 4 * ALLOWANCE + self.experience() as i64;
        self.credit = self.credit.saturating_add_unsigned(ticks).min(most);
    }

    pub fn note_own(&mut self, ticks: u64, models: u64) {
        self.own_ticks += ticks;
        self.credit -= ticks as i64;
        self.earn(models.saturating_mul(self.price()));
        if self.core_models < PRICED_AFTER {
            self.underpaid = self.underpaid.saturating_add(models);
        }
    }

    pub fn note_core(&mut self, ticks: u64, found_model: bool) {
        self.core_ticks += ticks;
        self.core_models += u64::from(found_model);
        self.credit += (self.core_ticks / TITHE - (self.core_ticks - ticks) / TITHE) as i64;
        if found_model && self.core_models == PRICED_AFTER {
            self.earn(self.underpaid.saturating_mul(self.price() - LEAST_PRICE));
        }
    }

    /// Moves the reach after a finished subtree, which has taken `outlay` to set up and `ticks` in all.
    pub fn note_subtree(&mut self, nodes: u64, outlay: u64, ticks: u64) {
        self.nodes = if self.nodes == 0 { nodes } else { (3 * self.nodes + nodes) / 4 }.max(1);
        let doublings = BEST_NODES.ilog2() as isize - self.nodes.ilog2() as isize;
        let doublings = doublings.max(if ticks < 16 * outlay { 1 } else { -4 });
        // One doubling of the nodes moves it by 2%, and ten by half.
        let step = self.reach as isize * doublings * (4 + doublings.abs()) / 256;
        self.reach = self.reach.saturating_add_signed(step).clamp(*REACHES.start(), *REACHES.end());
    }
}
