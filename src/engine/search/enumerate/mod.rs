//! Counting and enumeration at many nodes of the tree at a time.
//!
//! Each thread is a [`Worker`]. It walks the top of the tree in a cdcl solver, and hands each small subtree to the
//! [`bitparallel`] search, which learns nothing. While the host only counts, a [`Counter`] tries beside them to get the
//! total without visiting the models. This file makes one engine of them.

mod bisection;
mod bitparallel;
mod cliques;
mod counter;
mod credit;
mod cube_generator;
mod formula;
mod known;
mod model_builder;
mod residual;
mod shared;
mod sink;
mod subtree;
#[cfg(test)]
mod tests;
mod work_queue;
mod worker;

use self::counter::Counter;
use self::known::KnownModels;
use self::shared::Shared;
pub use self::shared::{is_promising, is_small_enough};
use self::work_queue::WorkQueue;
use self::worker::{Counts, Worker};
use crate::engine::compile::Compiled;
use crate::engine::features::{Feature, Honours};
use crate::engine::{Engine, Found, Goal, Progress, Request, Step};
use crate::error::Result;
use crate::ground::{AtomSet, Lit};
use crate::options::{Options, Technique};
use crate::runtime::{Limits, ThreadPool};
use crate::statistics::Statistics;

pub(crate) const HONOURS: Honours = Honours(&[&[Feature::Goal(Goal::Enumerate), Feature::Edges]]);

/// Each of several workers builds at most so many models, and bytes of them, before the host has asked.
const MOST_AHEAD: usize = 2048;
const MOST_BYTES_AHEAD: usize = 1 << 18;
/// An iteration takes as many ticks as all before it, up to this many.
const LONGEST_ITERATION: u64 = 2_000_000;

pub struct Enumerator {
    shared: Shared,
    thread_pool: ThreadPool,
    /// The first looks for one model alone. The others join once there is more to do.
    workers: Vec<Worker>,
    work_queue: WorkQueue,
    counter: Counter,
    /// The models that the host has had, counted or built.
    delivered: u128,
    /// How many of them only the counter has counted, so that the workers have yet to pass over them.
    unvisited: u128,
    /// They wait until those are passed over, since they would change which models come first.
    new_clauses: Vec<Vec<Lit>>,
    /// How many of the delivered models are known ones too.
    known_and_delivered: u32,
    latest: Option<AtomSet>,
    iteration: u64,
    iteration_end: u64,
    report_every: u64,
}

impl Enumerator {
    pub fn new(compiled: &Compiled, request: &Request, options: &Options, limits: &mut Limits) -> Result<Self> {
        let compiled = &*compiled.with_edges_as_loops(limits)?;
        let threads = ThreadPool::usable(options.threads);
        let held = compiled.atom_map.memory() + (1 + 2 * threads) * compiled.template.memory();
        limits.hold(held)?;
        let room = limits.memory.map_or(usize::MAX, |most| (most - held) / 2);
        let mut shared = Shared::new(compiled, request, room / 4 / threads);
        if is_promising(compiled) && !options.cdcl_without.contains(Technique::Bisection) {
            let activities = |limits: &mut Limits| -> Result<_> {
                Ok(bisection::first_activities(&compiled.template.problem(limits)?, options.cdcl_hurried, limits)?)
            };
            shared.activities = limits.beside(held, activities)?;
        }
        limits.check()?;
        let mut first = Worker::new(&shared);
        limits.check()?;
        if options.seed != 0 {
            first.cubes.solver.perturb(options.seed);
        }
        first.cubes.begin(shared.root_assumptions.clone());
        request.hint.iter().for_each(|&lit| first.cubes.solver.set_phase(compiled.atom_map.lit(lit)));
        // Samples are fetched by their places, which is only as quick as passing over the models is.
        let room = if options.sample { 0 } else { room };
        let mut engine = Self {
            counter: Counter::new(&shared, room),
            shared,
            thread_pool: ThreadPool::new(options.threads)?,
            workers: vec![first],
            work_queue: WorkQueue::default(),
            delivered: 0,
            unvisited: 0,
            new_clauses: Vec::new(),
            known_and_delivered: 0,
            latest: None,
            iteration: 0,
            iteration_end: 1,
            report_every: options.callback_every,
        };
        engine.take_as_known(&request.known);
        Ok(engine)
    }

    /// The search then starts near the first of them, where there surely are models.
    fn take_as_known(&mut self, models: &[AtomSet]) {
        let (atom_map, cubes) = (&self.shared.compiled.atom_map, &mut self.workers[0].cubes);
        if !models.is_empty() {
            let known = &mut self.shared.known;
            *known = KnownModels::new(models, atom_map, cubes.assignment().var_count());
            let held = atom_map.atoms.iter().flat_map(|&lit| [lit, !lit]).filter(|&lit| known.guides_to(lit));
            let implied = cubes.set_phases(held);
            known.complete_first(&implied);
        }
    }

    fn worker_ticks(&self) -> u64 {
        self.workers.iter().map(|worker| worker.counts.ticks).sum()
    }

    /// How many models the host has yet to get, if the counter knows.
    fn left(&self) -> Option<u128> {
        let known = self.shared.known.len() - self.known_and_delivered;
        self.counter.total().map(|total| total - u128::from(known) - self.delivered)
    }

    /// Lets cdcl search for a first model, free to restart. It stays in the first worker's sink.
    fn find_first(&mut self, ticks: u64) {
        let first = &mut self.workers[0];
        if let Some(model) = first.find_first(&self.shared, ticks) {
            self.take_as_known(std::slice::from_ref(&model));
            self.workers[0].sink.built.push_back(model);
            self.known_and_delivered = 1;
        }
    }

    /// Lets the workers count up to `quota` models in all, or else build some. Returns how many they have counted.
    fn enumerate(&mut self, ticks: u64, quota: u64) -> u64 {
        if self.shared.known.len() == 0 {
            self.find_first(ticks);
            return 0;
        }
        let threads = self.thread_pool.size();
        self.work_queue.wanted = threads - 1;
        if self.workers.len() < threads && !self.work_queue.is_empty() {
            self.workers.push(Worker::new(&self.shared));
        }
        let model_bytes = 32 + self.shared.compiled.atom_map.atoms.len() / 8;
        let ahead = self.delivered.min(MOST_AHEAD.min(MOST_BYTES_AHEAD / model_bytes) as u128) as usize;
        let room = if threads > 1 { 1 + ahead } else { 1 };
        // A small quota goes to those who surely have work.
        let is_busy = |worker: &Worker| !worker.is_idle() || !self.work_queue.is_empty();
        let (mut takers, mut rest) = (self.workers.iter().filter(|worker| is_busy(worker)).count() as u64, quota);
        for worker in &mut self.workers {
            let share = if is_busy(worker) { rest.div_ceil(takers) } else { 0 };
            (worker.sink.quota, worker.sink.room) = (share, if quota == 0 { room } else { 0 });
            (takers, rest) = (takers - u64::from(is_busy(worker)), rest - share);
        }
        let Self { thread_pool, workers, shared, work_queue, .. } = self;
        thread_pool.share(workers, ticks, |worker, ticks| worker.work(shared, work_queue, ticks));
        quota - rest - workers.iter().map(|worker| worker.sink.quota).sum::<u64>()
    }

    fn take_built(&mut self) -> Option<AtomSet> {
        self.workers.iter_mut().find_map(|worker| worker.sink.built.pop_front())
    }

    /// Passes over up to `most` models, in the order in which they would be built. Returns how many.
    fn pass_over(&mut self, ticks: u64, most: u64) -> u64 {
        let built = (0..most).map_while(|_| self.take_built()).count() as u64;
        if built > 0 || most == 0 { built } else { self.enumerate(ticks, most) }
    }

    /// One slice of passing over the models that only the counter has counted.
    fn catch_up(&mut self, ticks: u64) -> Step {
        self.unvisited -= u128::from(self.pass_over(ticks, self.unvisited.try_into().unwrap_or(u64::MAX)));
        self.apply_new_clauses();
        Step::Paused
    }

    fn apply_new_clauses(&mut self) {
        for clause in self.new_clauses.extract_if(.., |_| self.unvisited == 0) {
            let lits: Vec<_> = clause.iter().map(|&lit| self.shared.compiled.atom_map.lit(lit)).collect();
            for worker in &mut self.workers {
                worker.sink.built.retain(|model| clause.iter().any(|&lit| model.satisfies(lit)));
                worker.add_clause(&lits);
            }
            self.shared.clauses.push(lits);
        }
    }

    /// The step after a slice without a model.
    fn pause(&mut self) -> Step {
        if self.is_exhausted() { Step::Exhausted } else { Step::Paused }
    }

    /// Returns whether the host is to hear of one.
    fn end_iteration(&mut self) -> bool {
        let ticks = self.ticks();
        if ticks < self.iteration_end {
            return false;
        }
        self.iteration += 1;
        self.iteration_end = ticks + ticks.min(LONGEST_ITERATION);
        self.iteration.is_multiple_of(self.report_every)
    }
}

impl Engine for Enumerator {
    fn work(&mut self, ticks: u64) -> Step {
        if self.is_exhausted() {
            return Step::Exhausted;
        } else if self.end_iteration() {
            return Step::Iteration;
        } else if self.unvisited > 0 {
            return self.catch_up(ticks);
        }
        let model = self.take_built().or_else(|| {
            self.enumerate(ticks, 0);
            self.take_built()
        });
        let Some(model) = model else { return self.pause() };
        self.latest = Some(model);
        self.delivered += 1;
        Step::Model
    }

    fn found(&self) -> Found {
        Found { atoms: self.latest.clone().unwrap_or_default(), ..Found::default() }
    }

    fn count(&mut self, ticks: u64, most: u64, count: &mut u64) -> Step {
        if self.is_exhausted() {
            return Step::Exhausted;
        } else if self.end_iteration() {
            return Step::Iteration;
        } else if !self.new_clauses.is_empty() {
            return self.catch_up(ticks);
        }
        let wall_ticks = self.worker_ticks() / self.workers.len() as u64;
        let has_model = self.shared.known.len() > 0;
        let mut added = 0;
        if has_model && self.counter.is_due(most, wall_ticks, self.delivered) {
            self.counter.work(&self.shared, ticks);
        } else if self.counter.total().is_none() {
            added = self.pass_over(ticks, most);
        }
        if let Some(left) = self.left() {
            added = left.min(most.into()) as u64;
            self.unvisited += u128::from(added);
        }
        self.delivered += u128::from(added);
        *count += added;
        if added > 0 { Step::Model } else { self.pause() }
    }

    fn is_exact(&self) -> bool {
        true
    }

    fn is_exhausted(&self) -> bool {
        let is_spent = |worker: &Worker| worker.is_idle() && worker.sink.built.is_empty();
        self.left() == Some(0) || self.workers.iter().all(is_spent) && self.work_queue.is_empty()
    }

    fn add_clause(&mut self, lits: &[Lit]) {
        if !self.is_exhausted() {
            self.counter.abandon();
            self.new_clauses.push(lits.to_vec());
            self.apply_new_clauses();
        }
    }

    fn retune(&mut self, options: &Options) {
        self.report_every = options.callback_every;
    }

    fn progress(&self, into: &mut Progress) {
        let cubes = &self.workers[0].cubes;
        (into.number, into.score) = (self.iteration, cubes.open() as f64);
        into.best_score = if self.shared.known.len() > 0 { 0.0 } else { self.workers[0].fewest_open as f64 };
        let depth = cubes.assignment().level().saturating_sub(1);
        into.details.extend([("depth", depth.into()), ("models", self.delivered as f64)]);
    }

    fn best_candidate(&self) -> Option<Found> {
        self.latest.is_some().then(|| self.found())
    }

    fn statistics(&self, into: &mut Statistics) {
        for worker in &self.workers {
            let (Counts { ticks, lane_ticks, lane_nodes, subtrees, jobs }, cdcl) =
                (worker.counts, &worker.cubes.solver.counts);
            for (key, count) in [
                ("backdoor.choices", cdcl.decisions),
                ("backdoor.conflicts", cdcl.conflicts),
                ("backdoor.subtrees", subtrees),
                ("backdoor.lane_nodes", lane_nodes),
                ("backdoor.lane_ticks", lane_ticks),
                ("backdoor.jobs_taken", jobs),
                ("backdoor.ticks", ticks),
            ] {
                into.add(key, count as f64);
            }
        }
        into.add("backdoor.bisecting_variables", self.shared.activities.len() as f64);
        self.counter.statistics(into);
    }

    fn ticks(&self) -> u64 {
        self.worker_ticks() + self.counter.ticks()
    }

    fn memory(&self) -> usize {
        let workers = self.workers.iter().map(Worker::memory).sum::<usize>();
        self.shared.memory() + workers + self.work_queue.memory() + self.counter.memory()
    }
}
