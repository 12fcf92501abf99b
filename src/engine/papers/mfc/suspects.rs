//! For a tuned chain: which rules are inconsistent, and how often each has lately resisted a proposal. That blame adds
//! to a rule's weight, until the chain would rather have other rules inconsistent.

use rand::Rng;

use crate::engine::Random;
use crate::runtime::bytes_of;

/// After so many blames, a quarter of all blame is forgiven.
const BLAMES_PER_PARDON: u32 = 100;

#[derive(Clone, Copy, Default)]
struct Record {
    is_inconsistent: bool,
    is_listed: bool,
    blame: u32,
}

pub(super) struct Suspects {
    records: Vec<Record>,
    /// All inconsistent rules, and some that once were.
    listed: Vec<u32>,
    blamed: Vec<u32>,
    blames_since_pardon: u32,
    /// The blame of the inconsistent rules.
    pub burden: i64,
}

impl Suspects {
    pub fn new(rules: u32) -> Self {
        let records = vec![Record::default(); rules as usize];
        Self { records, listed: Vec::new(), blamed: Vec::new(), blames_since_pardon: 0, burden: 0 }
    }

    /// Notes that `rule` has turned inconsistent, or consistent.
    pub fn note(&mut self, rule: u32, is_inconsistent: bool) {
        let record = &mut self.records[rule as usize];
        record.is_inconsistent = is_inconsistent;
        self.burden += i64::from(record.blame) * if is_inconsistent { 1 } else { -1 };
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
    pub fn blame(&mut self, rule: u32) {
        let record = &mut self.records[rule as usize];
        self.blamed.extend((record.blame == 0).then_some(rule));
        record.blame += 1;
        self.burden += 1;
        self.blames_since_pardon = (self.blames_since_pardon + 1) % BLAMES_PER_PARDON;
        if self.blames_since_pardon == 0 {
            self.blamed.retain(|&rule| {
                let record = &mut self.records[rule as usize];
                let forgiven = record.blame.div_ceil(4);
                record.blame -= forgiven;
                self.burden -= i64::from(forgiven) * i64::from(record.is_inconsistent);
                record.blame > 0
            });
        }
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.records) + bytes_of(&self.listed)
    }
}
