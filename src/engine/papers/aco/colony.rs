//! What both variants share: the threads that walk a colony's ants, and what the host hears of the colonies.

use std::borrow::Cow;
use std::sync::atomic::{AtomicU64, Ordering};

use super::parameters::Parameters;
use super::ranking::Ranking;
use crate::engine::stochastic::{Effort, mix64, stream};
use crate::engine::{Found, Progress, Random};
use crate::ground::AtomSet;
use crate::options::Options;
use crate::runtime::{ThreadPool, bytes_of};
use crate::statistics::Statistics;

/// Without a limit from the host, there are this many colonies.
const DEFAULT_COLONIES: u64 = 2000;

/// How an ant builds its path.
pub(super) trait Construction: Send {
    /// What all ants of a colony read.
    type Environment: Sync;
    type Step: Copy + Default + Into<u64> + Send;

    fn ticks(&self) -> u64;

    fn start(&mut self, environment: &Self::Environment, random: Random);

    /// Walks on until its ticks reach `until`, and returns whether its path has ended.
    fn walk(&mut self, environment: &Self::Environment, until: u64) -> bool;

    /// The score that the host sees, the evaluation by which the path is ranked, and the path.
    fn result(&self, environment: &Self::Environment) -> (u32, u64, Cow<'_, [Self::Step]>);
}

/// One thread's share of a colony. The alignment keeps threads out of each other's cache lines.
#[repr(align(128))]
struct Worker<A: Construction> {
    ant: A,
    /// The number of the ant that is on its way.
    walking: Option<u64>,
    /// The numbers and scores of the ants that have finished.
    scores: Vec<(u64, u32)>,
    ranking: Ranking<A::Step>,
}

pub(super) struct Colony<A: Construction> {
    workers: Vec<Worker<A>>,
    thread_pool: ThreadPool,
    seed: u64,
    /// How many ants of the present colony have started.
    started: AtomicU64,
    pub effort: Effort,
    /// The scores of the latest colony, by ant.
    scores: Vec<u32>,
    /// The best score so far, with its atoms.
    pub best: Option<(u32, AtomSet)>,
    /// The best evaluation since the pheromone was fresh, and how many colonies have not beaten it.
    stall: Option<(u64, u64)>,
    ants_walked: u64,
    pub report_due: bool,
}

impl<A: Construction> Colony<A> {
    /// Takes an ant for each thread, or none if all would fail at once.
    pub fn new(ants: impl IntoIterator<Item = A>, thread_pool: ThreadPool, options: &Options) -> Self {
        let worker = |ant| Worker { ant, walking: None, scores: Vec::new(), ranking: Ranking::default() };
        let (workers, effort) = (ants.into_iter().map(worker).collect(), Effort::new(DEFAULT_COLONIES, options));
        let (started, scores, best, stall, ants_walked, report_due) = Default::default();
        Self { workers, thread_pool, seed: options.seed, started, effort, scores, best, stall, ants_walked, report_due }
    }

    pub fn ants(&mut self) -> impl ExactSizeIterator<Item = &mut A> {
        self.workers.iter_mut().map(|worker| &mut worker.ant)
    }

    pub fn has_started(&self) -> bool {
        self.started.load(Ordering::Relaxed) > 0
    }

    /// Walks ants for about `ticks` on each thread. When the colony's last has finished, it returns the best paths.
    pub fn walk(
        &mut self,
        environment: &A::Environment,
        parameters: &Parameters,
        ticks: u64,
    ) -> Option<Ranking<A::Step>> {
        let (seed, places) = (mix64(mix64(self.seed) ^ self.effort.iterations), parameters.reinforced.max(1));
        let started = &self.started;
        self.thread_pool.share(&mut self.workers, ticks, |Worker { ant, walking, scores, ranking }, ticks| {
            let until = ant.ticks().saturating_add(ticks);
            while ant.ticks() < until {
                let number = walking.unwrap_or_else(|| started.fetch_add(1, Ordering::Relaxed));
                if number >= parameters.ants {
                    return false;
                }
                if walking.replace(number).is_none() {
                    ant.start(environment, stream(seed, number));
                }
                if ant.walk(environment, until) {
                    let (score, evaluation, path) = ant.result(environment);
                    *walking = None;
                    scores.push((number, score));
                    ranking.enter(evaluation, &path, places, seed);
                }
            }
            true
        });
        let finished: usize = self.workers.iter().map(|worker| worker.scores.len()).sum();
        if !self.workers.is_empty() && (finished as u64) < parameters.ants {
            return None;
        }
        let mut ranking = Ranking::default();
        self.scores.resize(parameters.ants as usize, 1);
        for worker in &mut self.workers {
            worker.scores.drain(..).for_each(|(number, score)| self.scores[number as usize] = score);
            ranking.absorb(std::mem::take(&mut worker.ranking), places);
        }
        self.ants_walked += parameters.ants;
        (self.started, self.report_due) = (AtomicU64::new(0), self.effort.count(1));
        Some(ranking)
    }

    pub fn is_best(&self, score: u32) -> bool {
        self.best.as_ref().is_none_or(|best| score < best.0)
    }

    /// Takes a colony's best evaluation, and returns whether the pheromone is to start afresh.
    pub fn is_stale(&mut self, evaluation: u64, patience: u64) -> bool {
        let unbeaten = self.stall.filter(|stall| stall.0 <= evaluation);
        self.stall = Some(unbeaten.map_or((evaluation, 0), |(best, colonies)| (best, colonies + 1)));
        self.stall.take_if(|stall| (1..=stall.1).contains(&patience)).is_some()
    }

    pub fn progress(&self, into: &mut Progress) {
        into.number = self.effort.iterations;
        into.member_scores.extend(self.scores.iter().map(|&score| f64::from(score)));
        into.score = self.scores.iter().min().map_or(f64::INFINITY, |&score| score.into());
        into.best_score = self.best.as_ref().map_or(f64::INFINITY, |best| best.0.into());
        let mean = into.member_scores.iter().sum::<f64>() / self.scores.len().max(1) as f64;
        into.details.extend([("mean_score", mean), ("ants", self.scores.len() as f64)]);
    }

    pub fn best_candidate(&self) -> Option<Found> {
        self.best.as_ref().map(|best| Found { atoms: best.1.clone(), ..Found::default() })
    }

    pub fn statistics(&self, into: &mut Statistics) {
        into.add("iterations", self.effort.iterations as f64);
        into.add("aco.ants", self.ants_walked as f64);
    }

    pub fn memory(&self, of_ant: impl Fn(&A) -> usize) -> usize {
        self.workers.iter().map(|worker| of_ant(&worker.ant) + worker.ranking.memory() + bytes_of(&worker.scores)).sum()
    }
}
