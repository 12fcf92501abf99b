//! Who searches next, the lanes or cdcl, and how large a subtree the lanes get.
//!
//! The lanes pay for their work from a credit. For each model they earn what a model has cost cdcl, and they get a part
//! of all that cdcl spends. So they keep the search while they are the quicker, lose it where the tree has no models,
//! and never waste more than a fraction of the time.

use std::ops::RangeInclusive;

use super::bitparallel::LANES;
use super::formula::FREE_VARIABLE;

/// The credit at the start, and the debt that a subtree may run into before it is taken from the lanes.
const FIRST_CREDIT: i64 = 300_000;
/// The lanes get one tick for so many of cdcl's.
const CDCL_TICKS_PER_CREDIT: u64 = 3;
/// cdcl gets a turn when it has had less than one tick in so many, so that its ticks for each model stay known.
const SAMPLING: u64 = 128;
/// What a model costs cdcl at best.
const LEAST_TICKS_PER_MODEL: u64 = 30;
/// So many models of cdcl tell what one costs. What the lanes have found until then is paid for afterwards.
const SAMPLE_MODELS: u64 = 4;

const FIRST_FREEDOM: usize = 88 * FREE_VARIABLE;
const FREEDOMS: RangeInclusive<usize> = 16 * FREE_VARIABLE..=4000 * FREE_VARIABLE;
/// A subtree with fewer nodes leaves many lanes empty. One with more is quicker in parts, whose formulas are smaller.
const BEST_NODES: u64 = 32 * LANES as u64;

#[derive(Clone, Copy)]
pub struct Credit {
    credit: i64,
    lane_ticks: u64,
    cdcl_ticks: u64,
    cdcl_models: u64,
    early_models: u64,
    /// cdcl keeps the search until it has spent this much.
    cdcl_turn: u64,
    /// The lanes take a subtree of at most this freedom.
    pub most_freedom: usize,
    /// The mean size of the last few.
    nodes: u64,
}

impl Default for Credit {
    fn default() -> Self {
        Self {
            credit: FIRST_CREDIT,
            lane_ticks: 0,
            cdcl_ticks: 0,
            cdcl_models: 0,
            early_models: 0,
            cdcl_turn: 0,
            most_freedom: FIRST_FREEDOM,
            nodes: 0,
        }
    }
}

impl Credit {
    /// Whether the search may go on without cdcl, if setting up takes `ticks`.
    pub fn affords(&mut self, ticks: u64) -> bool {
        if self.lane_ticks / SAMPLING > self.cdcl_ticks.max(self.cdcl_turn) + FIRST_CREDIT as u64 / 16 {
            self.cdcl_turn = 2 * self.lane_ticks / SAMPLING;
        }
        u64::try_from(self.credit).is_ok_and(|credit| credit >= ticks) && self.cdcl_ticks >= self.cdcl_turn
    }

    pub fn is_in_debt(&self) -> bool {
        self.credit < 0
    }

    /// The steps of a large program are expensive, and it takes dozens of them to come to its first models.
    pub fn is_overdrawn(&self, setup_ticks: u64) -> bool {
        self.credit < -FIRST_CREDIT - setup_ticks.saturating_mul(256).min(8 * self.cdcl_ticks) as i64
    }

    /// The ticks that it knows of.
    pub fn total_ticks(&self) -> u64 {
        self.lane_ticks + self.cdcl_ticks
    }

    /// What a model has cost cdcl.
    fn ticks_per_model(&self) -> u64 {
        (self.cdcl_ticks / (self.cdcl_models + 1)).max(LEAST_TICKS_PER_MODEL)
    }

    /// Past success pays for a stretch without models about as long as all the search so far, and no longer.
    fn earn(&mut self, ticks: u64) {
        let most = 4 * FIRST_CREDIT + self.total_ticks() as i64;
        self.credit = self.credit.saturating_add_unsigned(ticks).min(most);
    }

    pub fn note_lanes(&mut self, ticks: u64, models: u64) {
        self.lane_ticks += ticks;
        self.credit -= ticks as i64;
        self.earn(models.saturating_mul(self.ticks_per_model()));
        if self.cdcl_models < SAMPLE_MODELS {
            self.early_models = self.early_models.saturating_add(models);
        }
    }

    pub fn note_cdcl(&mut self, ticks: u64, found_model: bool) {
        self.cdcl_ticks += ticks;
        self.cdcl_models += u64::from(found_model);
        self.credit +=
            (self.cdcl_ticks / CDCL_TICKS_PER_CREDIT - (self.cdcl_ticks - ticks) / CDCL_TICKS_PER_CREDIT) as i64;
        if found_model && self.cdcl_models == SAMPLE_MODELS {
            self.earn(self.early_models.saturating_mul(self.ticks_per_model() - LEAST_TICKS_PER_MODEL));
        }
    }

    /// Adapts `most_freedom` after a finished subtree, which has taken `setup_ticks` to set up and `ticks` in all.
    pub fn note_subtree(&mut self, nodes: u64, setup_ticks: u64, ticks: u64) {
        self.nodes = if self.nodes == 0 { nodes } else { (3 * self.nodes + nodes) / 4 }.max(1);
        let doublings = BEST_NODES.ilog2() as isize - self.nodes.ilog2() as isize;
        let doublings = doublings.max(if ticks < 16 * setup_ticks { 1 } else { -4 });
        // One doubling of the nodes moves it by 2%, and ten by half.
        let step = self.most_freedom as isize * doublings * (4 + doublings.abs()) / 256;
        self.most_freedom = self.most_freedom.saturating_add_signed(step).clamp(*FREEDOMS.start(), *FREEDOMS.end());
    }
}
