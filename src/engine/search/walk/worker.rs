//! The work of one thread: two walks on the whole problem and the search among its quotients, which take turns.
//! Whichever has come nearest to a model gets most of the ticks.

use std::sync::Arc;

use rand::{RngCore, SeedableRng};

use super::brief::Brief;
use super::landscape::Landscape;
use super::quotients::Quotients;
use super::walker::{Arrival, Method, Walker};
use crate::engine::Random;
use crate::engine::resumable::Job;

const TURN: u64 = 50_000;
/// One that lags pays up to this many times for its ticks.
const MOST_HANDICAP: f64 = 8.0;

/// A walk that may not be set up yet.
pub(super) enum Walk {
    Preparing(Job<'static, Walker>),
    Running(Box<Walker>),
}

impl Walk {
    pub fn walk(&mut self, brief: &Brief, ticks: &mut u64, until: u64) -> Arrival {
        if let Self::Preparing(job) = self {
            let Some(walker) = job.run(ticks, until) else { return Arrival::Paused };
            *self = Self::Running(Box::new(walker));
        }
        let Self::Running(walker) = self else { return Arrival::Paused };
        walker.walk(brief, ticks, until)
    }

    pub fn walker(&self) -> Option<&Walker> {
        if let Self::Running(walker) = self { Some(walker) } else { None }
    }

    pub fn fewest_violated(&self) -> usize {
        self.walker().map_or(usize::MAX, Walker::fewest_violated)
    }
}

/// The best assignment so far, over the compiled program's variables.
pub(super) struct Attempt {
    pub violated: usize,
    pub values: Vec<bool>,
}

/// The alignment keeps threads out of each other's cache lines.
#[repr(align(128))]
pub(super) struct Worker {
    walks: [Walk; 2],
    pub quotients: Option<Quotients>,
    /// For each walk and then the quotients: the ticks that it has had, with its handicaps.
    charges: [f64; 3],
    pub ticks: u64,
    /// For the engine to take.
    pub models: Vec<Vec<bool>>,
    pub symmetric_models: u64,
    /// No wanted model is left, so there is nothing to do.
    pub is_done: bool,
}

impl Worker {
    /// The workers of odd `number` start with the other method.
    pub fn new(
        landscape: &Arc<Landscape>,
        brief: &Brief,
        quotients: Option<Quotients>,
        number: u64,
        mut random: Random,
    ) -> Self {
        let mut methods = [Method::Weighting, Method::Noise];
        methods.rotate_left(number as usize % 2);
        let walks = methods.map(|method| {
            let random = Random::seed_from_u64(random.next_u64());
            Walk::Preparing(Walker::begin(landscape.clone(), brief.wished_on(landscape), method, random))
        });
        Self { walks, quotients, charges: [0.0; 3], ticks: 0, models: Vec::new(), symmetric_models: 0, is_done: false }
    }

    /// Works until its ticks reach `until`, or `most_models` are waiting.
    pub fn work(&mut self, brief: &Brief, until: u64, most_models: usize) {
        while self.ticks < until && self.models.len() < most_models && !self.is_done {
            let lanes = self.walks.len() + usize::from(self.quotients.is_some());
            let lane = (0..lanes).min_by(|&one, &other| self.charges[one].total_cmp(&self.charges[other])).unwrap_or(0);
            let (start, end) = (self.ticks, until.min(self.ticks + TURN));
            let arrival = match (self.walks.get_mut(lane), &mut self.quotients) {
                (Some(walk), _) => walk.walk(brief, &mut self.ticks, end),
                (None, Some(quotients)) => quotients.search(brief, &mut self.ticks, end),
                (None, None) => Arrival::DeadEnd,
            };
            self.charges[lane] += (self.ticks - start) as f64 * self.handicap(lane);
            let is_symmetric = lane == self.walks.len();
            match arrival {
                Arrival::Paused => {}
                Arrival::Model(values) => {
                    self.models.push(values);
                    self.symmetric_models += u64::from(is_symmetric);
                }
                Arrival::DeadEnd if is_symmetric => self.charges[lane] = f64::INFINITY,
                Arrival::DeadEnd => self.is_done = true,
            }
        }
    }

    fn handicap(&self, lane: usize) -> f64 {
        let lag = |own: usize, best: usize| ((own as f64 + 2.0) / (best as f64 + 2.0)).powi(3).max(1.0);
        let fewest = self.walks.each_ref().map(Walk::fewest_violated);
        let (plain, symmetric) = (fewest[0].min(fewest[1]), self.quotients.as_ref().and_then(Quotients::nearest));
        let handicap = match (fewest.get(lane), symmetric) {
            (Some(&usize::MAX), _) => 1.0,
            (Some(&own), _) => {
                let behind_quotients = symmetric.map_or(1.0, |symmetric| lag(plain, symmetric).min(MOST_HANDICAP));
                return lag(own, plain).min(MOST_HANDICAP) * behind_quotients;
            }
            (None, Some(symmetric)) => lag(symmetric, plain),
            (None, None) => self.quotients.as_ref().map_or(1.0, Quotients::doubt),
        };
        handicap.min(MOST_HANDICAP)
    }

    pub fn walkers(&self) -> impl Iterator<Item = &Walker> {
        self.walks.iter().filter_map(Walk::walker)
    }

    pub fn memory(&self) -> usize {
        self.walkers().map(Walker::memory).sum::<usize>() + self.quotients.as_ref().map_or(0, Quotients::memory)
    }
}
