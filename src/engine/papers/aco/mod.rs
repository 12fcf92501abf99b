//! Ant colony optimisation, after Nicolas, Saubion and Stéphan. Ants walk a graph of rules to collect the generating
//! rules of a stable model, and the best paths of each colony draw the next colony's ants by their pheromone.
//!
//! Every ant has a random stream of its own, so a run does not depend on which thread walks which ant. This file
//! has the paper's variant.

mod ant;
mod colony;
mod graph;
mod parameters;
mod path;
mod pheromone;
mod ranking;
mod sum_tree;
#[cfg(test)]
mod tests;
mod tuned;

use std::sync::atomic::{AtomicU64, Ordering};

use ant::{Ant, Environment};
use colony::{ColonyLog, DEFAULT_COLONIES};
use graph::{RuleGraph, Vertex};
use parameters::Parameters;
use pheromone::Pheromone;
use ranking::Ranking;

use crate::engine::features::{BY_FILTERING, Honours};
use crate::engine::prepared::Prepared;
use crate::engine::stochastic::{Effort, Verifier, mix64, stream};
use crate::engine::{Engine, Found, Progress, Request, Step};
use crate::error::Result;
use crate::ground::AtomSet;
use crate::options::{Options, Variant};
use crate::runtime::{Limits, ThreadPool, bytes_of};
use crate::statistics::Statistics;

pub(crate) const HONOURS: Honours = Honours(&[BY_FILTERING]);

pub(crate) fn start(
    prepared: &Prepared,
    request: &Request,
    options: &Options,
    limits: &mut Limits,
) -> Result<Box<dyn Engine>> {
    if options.variant == Variant::Tuned {
        return tuned::start(prepared.program(), prepared.without_head_cycles(limits)?, request, options, limits);
    }
    let (source, normal) = (prepared.program(), prepared.normal(limits)?);
    limits.hold(normal.memory())?;
    let graph = RuleGraph::new(&*normal.assuming(&request.assumptions)?, limits)?;
    let parameters = Parameters::new(options, graph.program.size());
    let environment = Environment::new(graph, parameters, limits)?;
    limits.hold(normal.memory() + environment.memory())?;
    let thread_pool = ThreadPool::new(options.threads)?;
    limits.hold_more(thread_pool.size() * environment.ant_memory())?;
    Ok(Box::new(Colonies {
        workers: (0..thread_pool.size()).map(|_| Worker::new(&environment)).collect(),
        environment,
        next_parameters: parameters,
        seed: options.seed,
        started: AtomicU64::new(0),
        effort: Effort::new(DEFAULT_COLONIES, options),
        verifier: Verifier::new(source, &thread_pool),
        thread_pool,
        log: ColonyLog::default(),
    }))
}

/// One thread's share of a colony. The alignment keeps threads out of each other's cache lines.
#[repr(align(128))]
struct Worker {
    ant: Ant,
    /// The number of the ant that is on its way.
    walking: Option<u64>,
    /// The numbers and evaluations of the ants that have finished.
    scores: Vec<(u64, u32)>,
    ranking: Ranking<Vertex>,
}

impl Worker {
    fn new(environment: &Environment) -> Self {
        Self { ant: Ant::new(environment), walking: None, scores: Vec::new(), ranking: Ranking::default() }
    }

    /// Walks ants of the colony for about `ticks`, and returns whether any is left.
    fn work(&mut self, environment: &Environment, started: &AtomicU64, colony_seed: u64, ticks: u64) -> bool {
        let deadline = self.ant.path.ticks.saturating_add(ticks);
        while self.ant.path.ticks < deadline {
            let number = self.walking.unwrap_or_else(|| started.fetch_add(1, Ordering::Relaxed));
            if number >= environment.parameters.ants {
                return false;
            }
            if self.walking.replace(number).is_none() {
                self.ant.start(environment, stream(colony_seed, number));
            }
            if self.ant.walk(environment, deadline) {
                self.walking = None;
                self.scores.push((number, self.ant.path.evaluation));
                let path = &self.ant.path;
                self.ranking.enter(
                    path.evaluation.into(),
                    &path.vertices,
                    environment.parameters.reinforced.max(1),
                    colony_seed,
                );
            }
        }
        true
    }
}

struct Colonies {
    environment: Environment,
    /// They take effect when the next colony starts.
    next_parameters: Parameters,
    seed: u64,
    /// How many ants of the present colony have started.
    started: AtomicU64,
    workers: Vec<Worker>,
    thread_pool: ThreadPool,
    effort: Effort,
    verifier: Verifier,
    log: ColonyLog,
}

impl Colonies {
    fn search(&mut self, mut ticks: u64) -> Step {
        loop {
            if std::mem::take(&mut self.log.report_due) {
                return Step::Iteration;
            }
            if let Some(step) = self.verifier.advance() {
                return step;
            }
            if *self.started.get_mut() == 0 {
                if self.effort.is_at_limit() {
                    return Step::OutOfIterations;
                }
                if self.next_parameters != self.environment.parameters {
                    self.environment.retune(self.next_parameters);
                }
            }
            if ticks == 0 {
                return Step::Paused;
            }
            let colony_seed = mix64(mix64(self.seed) ^ self.effort.iterations);
            let (environment, started) = (&self.environment, &self.started);
            let walked = |workers: &[Worker]| workers.iter().map(|worker| worker.ant.path.ticks).sum::<u64>();
            let before = walked(&self.workers);
            self.thread_pool
                .share(&mut self.workers, ticks, |worker, ticks| worker.work(environment, started, colony_seed, ticks));
            let mut used = (walked(&self.workers) - before).div_ceil(self.workers.len() as u64);
            if self.workers.iter().map(|worker| worker.scores.len() as u64).sum::<u64>() == environment.parameters.ants
            {
                used += self.end_colony();
            }
            ticks = ticks.saturating_sub(used);
        }
    }

    /// Takes the models, reinforces the best other paths, lets the pheromone evaporate, and returns the ticks used.
    fn end_colony(&mut self) -> u64 {
        let parameters = self.environment.parameters;
        let mut ranking = Ranking::default();
        self.log.note_scores(parameters.ants, self.workers.iter_mut().flat_map(|worker| worker.scores.drain(..)));
        for worker in &mut self.workers {
            ranking.absorb(std::mem::take(&mut worker.ranking), parameters.reinforced.max(1));
            self.effort.ticks += std::mem::take(&mut worker.ant.path.ticks);
        }
        let mut ticks = 0;
        let (evaluation, best_path) = ranking.iter().next().unwrap_or((u32::MAX.into(), &[]));
        if self.log.is_best(evaluation as u32) {
            self.log.best = Some((evaluation as u32, self.heads(best_path)));
        }
        for (_, path) in ranking.iter().take_while(|path| path.0 == 0) {
            self.verifier.offer(Found { atoms: self.heads(path), ..Found::default() });
            ticks += self.environment.graph.program.atom_count() as u64;
        }
        let Environment { graph, pheromone, .. } = &mut self.environment;
        for (amount, path) in ranking.reinforced(&parameters) {
            ticks += pheromone.reinforce(path, amount, &parameters);
        }
        ticks += pheromone.evaporate(&parameters.tau);
        if self.log.is_stale(evaluation, parameters.patience) {
            *pheromone = Pheromone::new(graph.takeable, &parameters.tau);
        }
        self.effort.ticks += ticks;
        *self.started.get_mut() = 0;
        self.log.report_due = self.effort.count(1);
        ticks
    }

    fn heads(&self, path: &[Vertex]) -> AtomSet {
        let program = &self.environment.graph.program;
        let mut heads = AtomSet::new(program.atom_count());
        path.iter().for_each(|&vertex| heads.set(program.head(vertex), true));
        program.source_model(|atom| heads.contains(atom) || self.environment.root.is_derived(atom))
    }
}

impl Engine for Colonies {
    fn work(&mut self, ticks: u64) -> Step {
        self.search(ticks)
    }

    fn found(&self) -> Found {
        self.verifier.latest().clone()
    }

    fn wants_preparing(&self) -> bool {
        self.verifier.wants_limits()
    }

    fn prepare(&mut self, limits: &mut Limits) -> Result<()> {
        self.verifier.check_next(limits)
    }

    fn retune(&mut self, options: &Options) {
        self.next_parameters = Parameters::new(options, self.environment.graph.program.size());
        self.effort.retune(options);
    }

    fn progress(&self, into: &mut Progress) {
        self.log.progress(self.effort.iterations, into);
    }

    fn best_candidate(&self) -> Option<Found> {
        self.log.best_candidate()
    }

    fn statistics(&self, into: &mut Statistics) {
        self.log.statistics(self.effort.iterations, into);
        into.add("normal.rules", self.environment.graph.program.rule_count() as f64);
        self.verifier.statistics(into);
    }

    fn memory(&self) -> usize {
        let share =
            |worker: &Worker| self.environment.ant_memory() + worker.ranking.memory() + bytes_of(&worker.scores);
        self.environment.memory() + self.workers.iter().map(share).sum::<usize>() + self.verifier.memory()
    }
}
