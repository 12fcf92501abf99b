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

use ant::{Ant, Terrain};
use colony::{Chronicle, DEFAULT_COLONIES};
use graph::{RuleGraph, Vertex};
use parameters::Parameters;
use pheromone::Pheromone;
use ranking::Ranking;

use crate::engine::prepared::Prepared;
use crate::engine::stochastic::{Allowance, Verifier, scramble, stream};
use crate::engine::{Engine, Found, Progress, Request, Step};
use crate::error::Result;
use crate::ground::AtomSet;
use crate::options::{Options, Variant};
use crate::runtime::{Limits, ThreadPool, bytes_of};
use crate::statistics::Statistics;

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
    let terrain = Terrain::new(graph, parameters, limits)?;
    limits.hold(normal.memory() + terrain.memory())?;
    limits.hold_more(options.threads as usize * terrain.ant_memory())?;
    let thread_pool = ThreadPool::new(options.threads)?;
    Ok(Box::new(Colonies {
        workers: (0..options.threads).map(|_| Worker::new(&terrain)).collect(),
        terrain,
        next_parameters: parameters,
        seed: options.seed,
        launched: AtomicU64::new(0),
        allowance: Allowance::new(DEFAULT_COLONIES, options),
        verifier: Verifier::new(source, &thread_pool),
        thread_pool,
        chronicle: Chronicle::default(),
    }))
}

/// One thread's share of a colony. The alignment keeps threads out of each other's cache lines.
#[repr(align(128))]
struct Worker {
    ant: Ant,
    /// The number of the ant that is on its way.
    walking: Option<u64>,
    /// The numbers and evaluations of the ants that came home.
    scores: Vec<(u64, u32)>,
    ranking: Ranking<Vertex>,
}

impl Worker {
    fn new(terrain: &Terrain) -> Self {
        Self { ant: Ant::new(terrain), walking: None, scores: Vec::new(), ranking: Ranking::default() }
    }

    /// Walks ants of the colony for about `ticks`, and returns whether any is left.
    fn work(&mut self, terrain: &Terrain, launched: &AtomicU64, colony_seed: u64, ticks: u64) -> bool {
        let deadline = self.ant.path.ticks.saturating_add(ticks);
        while self.ant.path.ticks < deadline {
            let number = self.walking.unwrap_or_else(|| launched.fetch_add(1, Ordering::Relaxed));
            if number >= terrain.parameters.ants {
                return false;
            }
            if self.walking.replace(number).is_none() {
                self.ant.set_out(terrain, stream(colony_seed, number));
            }
            if self.ant.walk(terrain, deadline) {
                self.walking = None;
                self.scores.push((number, self.ant.path.evaluation));
                let path = &self.ant.path;
                self.ranking.enter(
                    path.evaluation.into(),
                    &path.vertices,
                    terrain.parameters.reinforced.max(1),
                    colony_seed,
                );
            }
        }
        true
    }
}

struct Colonies {
    terrain: Terrain,
    /// They take effect when the next colony sets out.
    next_parameters: Parameters,
    seed: u64,
    /// How many ants of the present colony have set out.
    launched: AtomicU64,
    workers: Vec<Worker>,
    thread_pool: ThreadPool,
    allowance: Allowance,
    verifier: Verifier,
    chronicle: Chronicle,
}

impl Colonies {
    fn search(&mut self, mut ticks: u64) -> Step {
        loop {
            if std::mem::take(&mut self.chronicle.report_due) {
                return Step::Iteration;
            }
            if let Some(step) = self.verifier.advance() {
                return step;
            }
            if *self.launched.get_mut() == 0 {
                if self.allowance.is_used_up() {
                    return Step::OutOfIterations;
                }
                if self.next_parameters != self.terrain.parameters {
                    self.terrain.retune(self.next_parameters);
                }
            }
            if ticks == 0 {
                return Step::Paused;
            }
            let colony_seed = scramble(scramble(self.seed) ^ self.allowance.iterations);
            let (terrain, launched) = (&self.terrain, &self.launched);
            let walked = |workers: &[Worker]| workers.iter().map(|worker| worker.ant.path.ticks).sum::<u64>();
            let before = walked(&self.workers);
            self.thread_pool
                .share(&mut self.workers, ticks, |worker, ticks| worker.work(terrain, launched, colony_seed, ticks));
            let mut used = (walked(&self.workers) - before).div_ceil(self.workers.len() as u64);
            if self.workers.iter().map(|worker| worker.scores.len() as u64).sum::<u64>() == terrain.parameters.ants {
                used += self.end_colony();
            }
            ticks = ticks.saturating_sub(used);
        }
    }

    /// Takes the models, reinforces the best other paths, lets the pheromone evaporate, and returns the ticks used.
    fn end_colony(&mut self) -> u64 {
        let parameters = self.terrain.parameters;
        let mut ranking = Ranking::default();
        self.chronicle.note_scores(parameters.ants, self.workers.iter_mut().flat_map(|worker| worker.scores.drain(..)));
        for worker in &mut self.workers {
            ranking.absorb(std::mem::take(&mut worker.ranking), parameters.reinforced.max(1));
            self.allowance.ticks += std::mem::take(&mut worker.ant.path.ticks);
        }
        let mut ticks = 0;
        let (evaluation, best_path) = ranking.iter().next().unwrap_or((u32::MAX.into(), &[]));
        if self.chronicle.is_record(evaluation as u32) {
            self.chronicle.best = Some((evaluation as u32, self.heads(best_path)));
        }
        for (_, path) in ranking.iter().take_while(|path| path.0 == 0) {
            self.verifier.offer(Found { atoms: self.heads(path), ..Found::default() });
            ticks += self.terrain.graph.program.atom_count() as u64;
        }
        let Terrain { graph, pheromone, .. } = &mut self.terrain;
        for (amount, path) in ranking.reinforced(&parameters) {
            ticks += pheromone.reinforce(path, amount, &parameters);
        }
        ticks += pheromone.evaporate(&parameters.tau);
        if self.chronicle.is_stale(evaluation, parameters.patience) {
            *pheromone = Pheromone::new(graph.takeable, &parameters.tau);
        }
        self.allowance.ticks += ticks;
        *self.launched.get_mut() = 0;
        self.chronicle.report_due = self.allowance.count(1);
        ticks
    }

    fn heads(&self, path: &[Vertex]) -> AtomSet {
        let program = &self.terrain.graph.program;
        let mut heads = AtomSet::new(program.atom_count());
        path.iter().for_each(|&vertex| heads.set(program.head(vertex), true));
        program.source_model(|atom| heads.contains(atom) || self.terrain.root.is_derived(atom))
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
        self.next_parameters = Parameters::new(options, self.terrain.graph.program.size());
        self.allowance.retune(options);
    }

    fn progress(&self, into: &mut Progress) {
        self.chronicle.progress(self.allowance.iterations, into);
    }

    fn best_candidate(&self) -> Option<Found> {
        self.chronicle.best_candidate()
    }

    fn statistics(&self, into: &mut Statistics) {
        self.chronicle.statistics(self.allowance.iterations, into);
        into.add("normal.rules", self.terrain.graph.program.rule_count() as f64);
        self.verifier.statistics(into);
    }

    fn memory(&self) -> usize {
        let share = |worker: &Worker| self.terrain.ant_memory() + worker.ranking.memory() + bytes_of(&worker.scores);
        self.terrain.memory() + self.workers.iter().map(share).sum::<usize>() + self.verifier.memory()
    }
}
