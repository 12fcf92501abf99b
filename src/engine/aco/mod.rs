//! Ant colony optimisation, after Nicolas, Saubion and Stéphan. Ants walk a graph of rules to collect the generating
//! rules of a stable model, and the best paths of each colony draw the next colony's ants by their pheromone.
//!
//! Every ant has a random stream of its own, so a run does not depend on which thread walks which ant.

mod ant;
mod graph;
mod parameters;
mod path;
mod pheromone;
mod ranking;
mod sum_tree;
#[cfg(test)]
mod tests;

use std::sync::atomic::{AtomicU64, Ordering};

use ant::{Ant, Terrain};
use graph::{RuleGraph, Vertex};
use parameters::Parameters;
use pheromone::Pheromone;
use ranking::Ranking;

use super::crew::Crew;
use super::prepared::Prepared;
use super::stochastic::{Allowance, Harvest, scramble, stream};
use super::{Engine, Found, Progress, Request, Step};
use crate::error::Result;
use crate::ground::AtomSet;
use crate::limits::{Limits, bytes_of};
use crate::options::Options;
use crate::statistics::Statistics;

const DEFAULT_COLONIES: u64 = 2000;

pub(crate) fn start(
    prepared: &Prepared,
    request: &Request,
    options: &Options,
    limits: &mut Limits,
) -> Result<Box<dyn Engine>> {
    let (source, normal) = (prepared.program(), prepared.normal(limits)?);
    let graph = RuleGraph::new(&*normal.assuming(&request.assumptions)?);
    limits.tick(normal.size())?;
    let parameters = Parameters::new(options, graph.program.size());
    let terrain = Terrain::new(graph, parameters);
    limits.hold(terrain.memory() + options.threads as usize * terrain.ant_memory())?;
    let crew = Crew::new(options.threads)?;
    Ok(Box::new(Colonies {
        workers: (0..options.threads).map(|_| Worker::new(&terrain)).collect(),
        terrain,
        next_parameters: parameters,
        seed: options.seed,
        launched: AtomicU64::new(0),
        allowance: Allowance::new(DEFAULT_COLONIES, options),
        harvest: Harvest::new(source, &crew),
        crew,
        scores: Vec::new(),
        best: None,
        stall: (u32::MAX, 0),
        ants_walked: 0,
        report_due: false,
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
    ranking: Ranking,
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
                self.ranking.enter(&self.ant.path, terrain.parameters.reinforced.max(1), colony_seed);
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
    crew: Crew,
    allowance: Allowance,
    harvest: Harvest,
    /// The evaluations of the latest colony, by ant.
    scores: Vec<u32>,
    best: Option<(u32, AtomSet)>,
    /// The best evaluation since the pheromone was fresh, and how many colonies have not beaten it.
    stall: (u32, u64),
    ants_walked: u64,
    report_due: bool,
}

impl Colonies {
    fn search(&mut self, mut ticks: u64) -> Step {
        loop {
            if std::mem::take(&mut self.report_due) {
                return Step::Iteration;
            }
            if self.harvest.advance() {
                return Step::Model;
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
            self.crew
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
        self.scores.resize(parameters.ants as usize, 0);
        for worker in &mut self.workers {
            worker.scores.drain(..).for_each(|(number, score)| self.scores[number as usize] = score);
            ranking.absorb(std::mem::take(&mut worker.ranking), parameters.reinforced.max(1));
            self.allowance.ticks += std::mem::take(&mut worker.ant.path.ticks);
        }
        let (mut ticks, mut reinforced) = (0, 0);
        let (mut amount, mut amount_for) = (1.0, 0);
        for (evaluation, path) in ranking.iter() {
            if self.best.as_ref().is_none_or(|best| evaluation < best.0) {
                self.best = Some((evaluation, self.heads(path)));
            }
            if evaluation == 0 {
                self.harvest.offer(Found { atoms: self.heads(path), ..Found::default() });
                ticks += self.terrain.graph.program.atom_count() as u64;
            } else if reinforced < parameters.reinforced {
                if std::mem::replace(&mut amount_for, evaluation) != evaluation {
                    amount *= parameters.delta;
                }
                ticks += self.terrain.pheromone.reinforce(path, amount, &parameters);
                reinforced += 1;
            }
        }
        ticks += self.terrain.pheromone.evaporate(&parameters.tau);
        self.refresh_if_stalled(ranking.iter().next().map_or(u32::MAX, |best| best.0));
        self.allowance.ticks += ticks;
        self.ants_walked += parameters.ants;
        *self.launched.get_mut() = 0;
        self.report_due = self.allowance.count(1);
        ticks
    }

    fn refresh_if_stalled(&mut self, evaluation: u32) {
        let Terrain { graph, parameters, pheromone, .. } = &mut self.terrain;
        self.stall = if evaluation < self.stall.0 { (evaluation, 0) } else { (self.stall.0, self.stall.1 + 1) };
        if (1..=self.stall.1).contains(&parameters.patience) {
            *pheromone = Pheromone::new(graph.takeable, &parameters.tau);
            self.stall = (u32::MAX, 0);
        }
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
        self.harvest.latest().clone()
    }

    fn retune(&mut self, options: &Options) {
        self.next_parameters = Parameters::new(options, self.terrain.graph.program.size());
        self.allowance.retune(options);
    }

    fn progress(&self, into: &mut Progress) {
        into.number = self.allowance.iterations;
        into.member_scores.clear();
        into.member_scores.extend(self.scores.iter().map(|&score| f64::from(score)));
        into.score = self.scores.iter().min().map_or(f64::INFINITY, |&score| score.into());
        into.best_score = self.best.as_ref().map_or(f64::INFINITY, |best| best.0.into());
        let mean = into.member_scores.iter().sum::<f64>() / self.scores.len().max(1) as f64;
        into.details.clear();
        into.details.extend([("mean_score", mean), ("ants", self.scores.len() as f64)]);
    }

    fn best_candidate(&self) -> Option<Found> {
        self.best.as_ref().map(|best| Found { atoms: best.1.clone(), ..Found::default() })
    }

    fn statistics(&self, into: &mut Statistics) {
        into.add("iterations", self.allowance.iterations as f64);
        into.add("aco.ants", self.ants_walked as f64);
        into.add("normal.rules", self.terrain.graph.program.rule_count() as f64);
        self.harvest.statistics(into);
    }

    fn memory(&self) -> usize {
        let share = |worker: &Worker| self.terrain.ant_memory() + worker.ranking.memory() + bytes_of(&worker.scores);
        self.terrain.memory() + self.workers.iter().map(share).sum::<usize>() + self.harvest.memory()
    }
}
