//! Who searches next, the lanes or the learning core, and how large a subtree the lanes get.
//!
//! The lanes pay for their work from a credit. For each solved node they earn what a model has cost the core, and
//! they get a part of all that the core spends. So they keep the search while they are the quicker, lose it where the
//! tree is barren, and never waste more than a fraction of the time.

use super::lanes::LANES;

/// The credit at the start, and the debt that a subtree may run into before it is taken from the lanes.
const ALLOWANCE: i64 = 300_000;
/// The lanes get one tick for so many of the core's.
const TITHE: u64 = 3;
/// The core gets a turn when it has had less than one tick in so many, so that the price of a model stays true.
const SAMPLING: u64 = 128;
/// What a model costs the core at best.
const LEAST_PRICE: u64 = 30;

const FIRST_REACH: usize = 88;
const MOST_REACH: usize = 4000;
/// A subtree with fewer nodes leaves many lanes empty. One with more would be quicker in parts with smaller residues.
const FEW_NODES: u64 = 32 * LANES as u64;
const MANY_NODES: u64 = 512 * LANES as u64;

#[derive(Clone, Copy)]
pub struct Ledger {
    credit: i64,
    own_ticks: u64,
    core_ticks: u64,
    core_models: u64,
    /// The core keeps the search until it has spent this much.
    core_turn: u64,
    /// The lanes take a subtree with at most so many open variables.
    pub reach: usize,
}

impl Default for Ledger {
    fn default() -> Self {
        Self { credit: ALLOWANCE, own_ticks: 0, core_ticks: 0, core_models: 0, core_turn: 0, reach: FIRST_REACH }
    }
}

impl Ledger {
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

    pub fn is_bankrupt(&self) -> bool {
        self.credit < -ALLOWANCE
    }

    pub fn note_own(&mut self, ticks: u64, solved: u64) {
        self.own_ticks += ticks;
        let price = (self.core_ticks / (self.core_models + 1)).max(LEAST_PRICE);
        // Past success pays for a barren stretch about as long as all the search so far, and no longer.
        let most = 4 * ALLOWANCE + (self.own_ticks + self.core_ticks) as i64;
        self.credit = (self.credit - ticks as i64).saturating_add_unsigned(solved.saturating_mul(price)).min(most);
    }

    pub fn note_core(&mut self, ticks: u64, found_model: bool) {
        self.core_ticks += ticks;
        self.core_models += u64::from(found_model);
        self.credit += (self.core_ticks / TITHE - (self.core_ticks - ticks) / TITHE) as i64;
    }

    /// Learns from a finished subtree that was split off because its parent was out of reach.
    pub fn note_subtree(&mut self, nodes: u64, outlay: u64, ticks: u64) {
        if nodes < FEW_NODES || ticks < 16 * outlay {
            self.reach = (self.reach + self.reach / 16).min(MOST_REACH);
        } else if nodes > MANY_NODES {
            self.reach = (self.reach - self.reach / 16).max(16);
        }
    }
}
