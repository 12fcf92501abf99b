//! What the stochastic engines share: their limit on iterations, and the verifier of their models.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::{Duration, Instant};

use rand::SeedableRng;
use rustc_hash::FxHashSet;

use super::{Found, Random, Step};
use crate::check::{Flaw, find_flaw};
use crate::error::Result;
use crate::ground::{AtomSet, GroundProgram};
use crate::options::Options;
use crate::runtime::{Limits, ThreadPool};
use crate::statistics::Statistics;

/// Without a limit from the host, a search also ends after this much work, however few iterations that makes.
const DEFAULT_TICKS: u64 = 4_000_000_000;
const RULES_CHECKED_AT_ONCE: usize = 400_000;
/// Once a check takes longer than this, all are left to [`Verifier::check_next`].
const LONGEST_CHECK: Duration = Duration::from_millis(20);

/// One of many independent streams of a seed.
pub(super) fn stream(seed: u64, number: u64) -> Random {
    Random::seed_from_u64(mix64(mix64(seed) ^ number))
}

/// A bijection that leaves no trace of its input's regularity: the finaliser of SplitMix64.
#[inline]
pub(super) fn mix64(value: u64) -> u64 {
    let value = value.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let value = (value ^ value >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ value >> 31
}

/// Counts iterations and work against what the options allow.
#[derive(Default)]
pub(super) struct Effort {
    pub iterations: u64,
    pub ticks: u64,
    default_iterations: u64,
    most_iterations: u64,
    most_ticks: u64,
    report_every: u64,
}

impl Effort {
    pub fn new(default_iterations: u64, options: &Options) -> Self {
        let mut effort = Self { default_iterations, ..Self::default() };
        effort.retune(options);
        effort
    }

    pub fn retune(&mut self, options: &Options) {
        (self.most_iterations, self.most_ticks) = match (options.iterations, options.time_limit) {
            (Some(iterations), _) => (iterations, u64::MAX),
            (None, Some(_)) => (u64::MAX, u64::MAX),
            (None, None) => (self.default_iterations, DEFAULT_TICKS),
        };
        self.report_every = options.callback_every;
    }

    pub fn is_at_limit(&self) -> bool {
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
#[derive(Default)]
pub(super) struct Verifier {
    /// There is none if the models are only phases for another search.
    source: Option<Arc<GroundProgram>>,
    is_slow: bool,
    thread_pool: ThreadPool,
    /// How many are checked at a time within a slice: none of a large program.
    batch: usize,
    seen: FxHashSet<AtomSet>,
    offered: VecDeque<Found>,
    checked: VecDeque<Found>,
    latest: Found,
    flawed: usize,
}

impl Verifier {
    pub fn new(source: &Arc<GroundProgram>, thread_pool: &ThreadPool) -> Self {
        let for_each_thread = RULES_CHECKED_AT_ONCE / (source.rule_count() + 1);
        let batch = if thread_pool.size() == 1 { for_each_thread.min(1) } else { thread_pool.size() * for_each_thread };
        let (source, thread_pool) = (Some(source.clone()), thread_pool.clone());
        Self { source, thread_pool, is_slow: for_each_thread == 0, batch, ..Self::default() }
    }

    pub fn unchecked() -> Self {
        Self { batch: 1, ..Self::default() }
    }

    pub fn offer(&mut self, found: Found) {
        if !self.seen.contains(&found.atoms) {
            self.seen.insert(found.atoms.clone());
            self.offered.push_back(found);
        }
    }

    /// [`Step::Model`] if there is another, which then is [`Verifier::latest`], and a pause if it wants the limits.
    pub fn advance(&mut self) -> Option<Step> {
        while self.checked.is_empty() && !self.offered.is_empty() {
            if self.is_slow {
                return Some(Step::Paused);
            }
            let mut batch: Vec<_> = self.offered.iter().take(self.batch).map(|found| (found, None)).collect();
            let deadline = Some(Instant::now() + LONGEST_CHECK);
            self.thread_pool.each(&mut batch, |(found, verdict)| {
                *verdict = self.flaw(found, &mut Limits { deadline, ..Limits::default() }).ok();
            });
            let verdicts: Vec<_> = batch.into_iter().map_while(|offer| offer.1).collect();
            self.is_slow = verdicts.is_empty();
            verdicts.into_iter().for_each(|flaw| self.conclude(flaw));
        }
        self.latest = self.checked.pop_front()?;
        Some(Step::Model)
    }

    pub fn wants_limits(&self) -> bool {
        self.is_slow && self.checked.is_empty() && !self.offered.is_empty()
    }

    pub fn check_next(&mut self, limits: &mut Limits) -> Result<()> {
        let Some(found) = self.offered.front() else { return Ok(()) };
        let start = Instant::now();
        self.conclude(self.flaw(found, limits)?);
        // A busy machine may have made a quick check look slow.
        self.is_slow = self.batch == 0 || start.elapsed() > LONGEST_CHECK / 2;
        Ok(())
    }

    fn flaw(&self, found: &Found, limits: &mut Limits) -> Result<Option<Flaw>> {
        self.source.as_ref().map_or(Ok(None), |source| find_flaw(source, &found.atoms, &found.dropped, limits))
    }

    /// Takes the verdict on the first of the offered models.
    fn conclude(&mut self, flaw: Option<Flaw>) {
        debug_assert_eq!(flaw, None, "a search took {:?} for a model", self.offered.front());
        self.flawed += usize::from(flaw.is_some());
        self.checked.extend(self.offered.pop_front().filter(|_| flaw.is_none()));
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
        let atoms = self.source.as_ref().map_or(0, |source| source.atom_count());
        (self.seen.len() + self.offered.len() + self.checked.len()) * (atoms / 8 + 3 * size_of::<AtomSet>())
    }
}
