//! The work of one thread: two walks on the whole problem and the search among its quotients, which take turns.
//! Whichever has come nearest to a model gets most of the ticks.

use std::sync::Arc;

use rand::{RngCore, SeedableRng};

use super::almost_symmetries::AlmostSymmetries;
use super::paws::Paws;
use super::probsat::ProbSat;
use super::quotients::Quotients;
use super::requirements::Requirements;
use super::space::SearchSpace;
use super::walker::{Algorithm, WalkResult, Walker};
use crate::engine::Random;
use crate::engine::search::scheduler::{self, Clock};

use crate::runtime::{Budget, Job};

const TURN: u64 = 50_000;
/// One that lags pays up to this many times for its ticks.
const MOST_PENALTY: f64 = 8.0;

/// A walk that may not be set up yet.
pub(super) enum Walk {
    Preparing(Job<'static, Walker>),
    Running(Box<Walker>),
}

impl Walk {
    pub fn walk(&mut self, wanted: &Requirements, budget: &mut Budget) -> WalkResult {
        if let Self::Preparing(job) = self {
            let Some(walker) = job.run(budget) else { return WalkResult::Paused };
            *self = Self::Running(Box::new(walker));
        }
        let Self::Running(walker) = self else { return WalkResult::Paused };
        walker.walk(wanted, budget)
    }

    pub fn walker(&self) -> Option<&Walker> {
        if let Self::Running(walker) = self { Some(walker) } else { None }
    }

    pub fn fewest_violated(&self) -> usize {
        self.walker().map_or(usize::MAX, Walker::fewest_violated)
    }
}

/// The best assignment so far, over the compiled program's variables.
pub(super) struct Candidate {
    pub violated: usize,
    pub values: Vec<bool>,
}

/// The alignment keeps threads out of each other's cache lines.
#[repr(align(128))]
pub(super) struct Worker {
    walks: [Walk; 2],
    pub quotients: Option<Quotients>,
    /// For each walk and then the quotients.
    clocks: [Clock; 3],
    pub ticks: u64,
    /// For the engine to take.
    pub models: Vec<Vec<bool>>,
    pub symmetric_models: u64,
    /// No wanted model is left, so there is nothing to do.
    pub is_done: bool,
}

impl Worker {
    /// The workers of odd `number` start with the other algorithm.
    pub fn new(
        space: &Arc<SearchSpace>,
        wanted: &Requirements,
        quotients: Option<Quotients>,
        number: u64,
        mut random: Random,
    ) -> Self {
        let mut algorithms = [Algorithm::Paws(Paws::default()), Algorithm::ProbSat(ProbSat::new(space).into())];
        algorithms.rotate_left(number as usize % 2);
        let walks = algorithms.map(|algorithm| {
            let random = Random::seed_from_u64(random.next_u64());
            Walk::Preparing(Walker::begin(space.clone(), wanted.phases_in(space), algorithm, random))
        });
        let clocks = [Clock::START, Clock::START, if quotients.is_some() { Clock::START } else { Clock::NEVER }];
        Self { walks, quotients, clocks, ticks: 0, models: Vec::new(), symmetric_models: 0, is_done: false }
    }

    /// Works until its ticks reach `until`, or `most_models` are waiting.
    pub fn work(&mut self, wanted: &Requirements, until: u64, most_models: usize) {
        while self.ticks < until && self.models.len() < most_models && !self.is_done {
            let turn = scheduler::next(&self.clocks);
            let budget = &mut Budget { spent: 0, until: TURN.min(until - self.ticks) };
            let result = match (self.walks.get_mut(turn), &mut self.quotients) {
                (Some(walk), _) => walk.walk(wanted, budget),
                (None, Some(quotients)) => quotients.search(wanted, budget),
                (None, None) => WalkResult::Infeasible,
            };
            self.clocks[turn].share = self.penalty(turn).recip();
            self.clocks[turn].charge(budget.spent);
            self.ticks += budget.spent;
            let is_symmetric = turn == self.walks.len();
            match result {
                WalkResult::Paused => {}
                WalkResult::Model(values) => {
                    self.models.push(values);
                    self.symmetric_models += u64::from(is_symmetric);
                }
                WalkResult::Infeasible if is_symmetric => self.clocks[turn] = Clock::NEVER,
                WalkResult::Infeasible => self.is_done = true,
            }
        }
    }

    /// Goes on among the quotients by these symmetries.
    pub fn use_almost_symmetries(&mut self, almost: &Arc<AlmostSymmetries>) {
        if let Some(quotients) = &mut self.quotients {
            quotients.use_almost_symmetries(almost);
            self.clocks[self.walks.len()] = self.clocks[0];
        }
    }

    fn penalty(&self, turn: usize) -> f64 {
        let lag = |own: usize, best: usize| ((own as f64 + 2.0) / (best as f64 + 2.0)).powi(3).max(1.0);
        let fewest = self.walks.each_ref().map(Walk::fewest_violated);
        let (plain, symmetric) = (fewest[0].min(fewest[1]), self.quotients.as_ref().and_then(Quotients::nearest));
        let penalty = match (fewest.get(turn), symmetric) {
            (Some(&usize::MAX), _) => 1.0,
            (Some(&own), _) => {
                let behind_quotients = symmetric.map_or(1.0, |symmetric| lag(plain, symmetric).min(MOST_PENALTY));
                return lag(own, plain).min(MOST_PENALTY) * behind_quotients;
            }
            (None, Some(symmetric)) => lag(symmetric, plain),
            (None, None) => self.quotients.as_ref().map_or(1.0, Quotients::failure_penalty),
        };
        penalty.min(MOST_PENALTY)
    }

    pub fn walkers(&self) -> impl Iterator<Item = &Walker> {
        self.walks.iter().filter_map(Walk::walker)
    }

    pub fn memory(&self) -> usize {
        self.walkers().map(Walker::memory).sum::<usize>() + self.quotients.as_ref().map_or(0, Quotients::memory)
    }
}
