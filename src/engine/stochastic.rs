//! What the stochastic engines share: their allowance of iterations, and the gate through which only checked
//! models pass, each once.

use std::collections::VecDeque;
use std::sync::Arc;

use rand::SeedableRng;
use rustc_hash::FxHashSet;

use super::crew::Crew;
use super::{Found, Random};
use crate::check::find_flaw;
use crate::ground::{AtomSet, GroundProgram};
use crate::limits::Limits;
use crate::options::Options;
use crate::statistics::Statistics;

/// Without a limit from the host, a search also ends after this much work, however few iterations that makes.
const DEFAULT_TICKS: u64 = 4_000_000_000;
const RULES_CHECKED_AT_ONCE: usize = 400_000;

/// One of many independent streams of a seed.
pub(super) fn stream(seed: u64, number: u64) -> Random {
    Random::seed_from_u64(scramble(scramble(seed) ^ number))
}

/// A bijection that leaves no trace of its input's regularity: the finaliser of SplitMix64.
#[inline]
pub(super) fn scramble(value: u64) -> u64 {
    let value = value.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let value = (value ^ value >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ value >> 31
}

/// Counts iterations and work against what the options allow.
#[derive(Default)]
pub(super) struct Allowance {
    pub iterations: u64,
    pub ticks: u64,
    default_iterations: u64,
    most_iterations: u64,
    most_ticks: u64,
    report_every: u64,
}

impl Allowance {
    pub fn new(default_iterations: u64, options: &Options) -> Self {
        let mut allowance = Self { default_iterations, ..Self::default() };
        allowance.retune(options);
        allowance
    }

    pub fn retune(&mut self, options: &Options) {
        (self.most_iterations, self.most_ticks) = match (options.iterations, options.time_limit) {
            (Some(iterations), _) => (iterations, u64::MAX),
            (None, Some(_)) => (u64::MAX, u64::MAX),
            (None, None) => (self.default_iterations, DEFAULT_TICKS),
        };
        self.report_every = options.callback_every;
    }

    pub fn is_used_up(&self) -> bool {
        self.iterations >= self.most_iterations || self.ticks >= self.most_ticks
    }

    /// How many iterations may pass before the next report or the end.
    pub fn until_pause(&self) -> u64 {
        let until_report = self.report_every - self.iterations % self.report_every;
        until_report.min(self.most_iterations.saturating_sub(self.iterations))
    }

    /// Counts finished iterations, and says whether the last of them is to be reported.
    pub fn count(&mut self, iterations: u64) -> bool {
        self.iterations += iterations;
        iterations > 0 && self.iterations.is_multiple_of(self.report_every)
    }
}

/// Takes what a search believes to be models, and gives out those that are new and pass the independent checker.
pub(super) struct Harvest {
    source: Arc<GroundProgram>,
    crew: Crew,
    /// How many are checked at a time.
    batch: usize,
    seen: FxHashSet<AtomSet>,
    offered: VecDeque<Found>,
    checked: VecDeque<Found>,
    latest: Found,
    flawed: usize,
}

impl Harvest {
    pub fn new(source: &Arc<GroundProgram>, crew: &Crew) -> Self {
        let for_each_thread = (RULES_CHECKED_AT_ONCE / (source.rule_count() + 1)).max(1);
        let batch = if crew.size() == 1 { 1 } else { crew.size() * for_each_thread };
        let (seen, offered, checked, latest) = Default::default();
        Self { source: source.clone(), crew: crew.clone(), batch, seen, offered, checked, latest, flawed: 0 }
    }

    pub fn offer(&mut self, found: Found) {
        if !self.seen.contains(&found.atoms) {
            self.seen.insert(found.atoms.clone());
            self.offered.push_back(found);
        }
    }

    /// Whether there is another model, which then is [`Harvest::latest`].
    pub fn advance(&mut self) -> bool {
        while self.checked.is_empty() && !self.offered.is_empty() {
            let mut batch: Vec<_> = self.offered.drain(..self.batch.min(self.offered.len())).map(Some).collect();
            self.crew.each(&mut batch, |offer| {
                let flaw =
                    |found: &Found| find_flaw(&self.source, &found.atoms, &found.dropped, &mut Limits::default());
                let flawed = offer.take_if(|found| flaw(found) != Ok(None));
                debug_assert!(flawed.is_none(), "a search took {flawed:?} for a model");
            });
            self.flawed += batch.iter().filter(|offer| offer.is_none()).count();
            self.checked.extend(batch.into_iter().flatten());
        }
        self.checked.pop_front().map(|found| self.latest = found).is_some()
    }

    pub fn is_empty(&self) -> bool {
        self.offered.is_empty() && self.checked.is_empty()
    }

    pub fn latest(&self) -> &Found {
        &self.latest
    }

    pub fn statistics(&self, into: &mut Statistics) {
        if self.flawed > 0 {
            into.add("flawed_candidates", self.flawed as f64);
        }
    }

    pub fn memory(&self) -> usize {
        (self.seen.len() + self.offered.len() + self.checked.len())
            * (self.source.atom_count() / 8 + 2 * size_of::<AtomSet>())
    }
}
