//! For a tuned chain: which rules are inconsistent, and how often each has lately resisted a proposal. Each time bumps
//! the rule's weight, until the chain would rather have other rules inconsistent.

use rand::Rng;

use crate::engine::Random;
use crate::runtime::bytes_of;

/// After so many bumps, all decay by a quarter.
const BUMPS_PER_DECAY: u32 = 100;

#[derive(Clone, Copy, Default)]
struct Record {
    is_inconsistent: bool,
    is_listed: bool,
    bumps: u32,
}

pub(super) struct RuleWeights {
    records: Vec<Record>,
    /// All inconsistent rules, and some that once were.
    listed: Vec<u32>,
    bumped: Vec<u32>,
    bumps_since_decay: u32,
    /// The bumps of the inconsistent rules.
    pub total: i64,
}

impl RuleWeights {
    pub fn new(rules: u32) -> Self {
        let records = vec![Record::default(); rules as usize];
        Self { records, listed: Vec::new(), bumped: Vec::new(), bumps_since_decay: 0, total: 0 }
    }

    /// Notes that `rule` has turned inconsistent, or consistent.
    pub fn note(&mut self, rule: u32, is_inconsistent: bool) {
        let record = &mut self.records[rule as usize];
        record.is_inconsistent = is_inconsistent;
        self.total += i64::from(record.bumps) * if is_inconsistent { 1 } else { -1 };
        if !std::mem::replace(&mut record.is_listed, true) {
            self.listed.push(rule);
        }
    }

    /// A random inconsistent rule.
    pub fn any(&mut self, random: &mut Random) -> Option<u32> {
        while !self.listed.is_empty() {
            let place = random.random_range(0..self.listed.len() as u32) as usize;
            let record = &mut self.records[self.listed[place] as usize];
            if record.is_inconsistent {
                return Some(self.listed[place]);
            }
            record.is_listed = false;
            self.listed.swap_remove(place);
        }
        None
    }

    /// `rule` is inconsistent.
    pub fn bump(&mut self, rule: u32) {
        let record = &mut self.records[rule as usize];
        self.bumped.extend((record.bumps == 0).then_some(rule));
        record.bumps += 1;
        self.total += 1;
        self.bumps_since_decay = (self.bumps_since_decay + 1) % BUMPS_PER_DECAY;
        if self.bumps_since_decay == 0 {
            self.bumped.retain(|&rule| {
                let record = &mut self.records[rule as usize];
                let decay = record.bumps.div_ceil(4);
                record.bumps -= decay;
                self.total -= i64::from(decay) * i64::from(record.is_inconsistent);
                record.bumps > 0
            });
        }
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.records) + bytes_of(&self.listed)
    }
}
