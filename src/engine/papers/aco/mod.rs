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

use ant::{Ant, Environment};
use colony::Colony;
use graph::{RuleGraph, Vertex};
use parameters::Parameters;
use pheromone::Pheromone;
use ranking::Ranking;

use crate::engine::features::{BY_FILTERING, Honours};
use crate::engine::prepared::Prepared;
use crate::engine::stochastic::Verifier;
use crate::engine::{Engine, Found, Progress, Request, Started, Step};
use crate::error::Result;
use crate::ground::AtomSet;
use crate::options::{Options, Variant};
use crate::runtime::{Limits, ThreadPool};
use crate::statistics::Statistics;

pub(crate) const HONOURS: Honours = Honours(&[BY_FILTERING]);

pub(crate) fn start(prepared: &Prepared, request: &Request, options: &Options, limits: &mut Limits) -> Started {
    if options.variant == Variant::Tuned {
        return tuned::start(prepared, request, options, limits);
    }
    let (source, normal) = (prepared.program(), prepared.normal(limits)?);
    limits.hold(normal.memory())?;
    let graph = RuleGraph::new(&*normal.assuming(&request.assumptions)?, limits)?;
    let parameters = Parameters::new(options, graph.program.size());
    let environment = Environment::new(graph, parameters, limits)?;
    limits.hold(normal.memory() + environment.memory())?;
    let thread_pool = ThreadPool::new(options.threads)?;
    limits.hold_more(thread_pool.size() * environment.ant_memory())?;
    let verifier = Verifier::new(source, &thread_pool);
    let colony = Colony::new((0..thread_pool.size()).map(|_| Ant::new(&environment)), thread_pool, options);
    Ok(Box::new(Colonies { environment, next_parameters: parameters, colony, verifier }))
}

struct Colonies {
    environment: Environment,
    /// They take effect when the next colony starts.
    next_parameters: Parameters,
    colony: Colony<Ant>,
    verifier: Verifier,
}

impl Colonies {
    /// Takes the models, reinforces the best other paths, lets the pheromone evaporate, and returns the ticks used.
    fn end_colony(&mut self, ranking: Ranking<Vertex>) -> u64 {
        let parameters = self.environment.parameters;
        let mut ticks = 0;
        let (evaluation, best_path) = ranking.iter().next().unwrap_or((u32::MAX.into(), &[]));
        if self.colony.is_best(evaluation as u32) {
            self.colony.best = Some((evaluation as u32, self.heads(best_path)));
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
        if self.colony.is_stale(evaluation, parameters.patience) {
            *pheromone = Pheromone::new(graph.takeable, &parameters.tau);
        }
        self.colony.effort.ticks +=
            ticks + self.colony.ants().map(|ant| std::mem::take(&mut ant.path.ticks)).sum::<u64>();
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
    fn work(&mut self, mut ticks: u64) -> Step {
        loop {
            if std::mem::take(&mut self.colony.report_due) {
                return Step::Iteration;
            } else if let Some(step) = self.verifier.advance() {
                return step;
            } else if !self.colony.has_started() {
                if self.colony.effort.is_at_limit() {
                    return Step::OutOfIterations;
                } else if self.next_parameters != self.environment.parameters {
                    self.environment.retune(self.next_parameters);
                }
            }
            if ticks == 0 {
                return Step::Paused;
            }
            let walked = |colony: &mut Colony<Ant>| colony.ants().map(|ant| ant.path.ticks).sum::<u64>();
            let before = walked(&mut self.colony);
            let ranking = self.colony.walk(&self.environment, &self.environment.parameters, ticks);
            let used = (walked(&mut self.colony) - before).div_ceil(self.colony.ants().len() as u64);
            ticks = ticks.saturating_sub(used + ranking.map_or(0, |ranking| self.end_colony(ranking)));
        }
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
        self.colony.effort.retune(options);
    }

    fn progress(&self, into: &mut Progress) {
        self.colony.progress(into);
    }

    fn best_candidate(&self) -> Option<Found> {
        self.colony.best_candidate()
    }

    fn statistics(&self, into: &mut Statistics) {
        self.colony.statistics(into);
        into.add("normal.rules", self.environment.graph.program.rule_count() as f64);
        self.verifier.statistics(into);
    }

    fn memory(&self) -> usize {
        self.environment.memory() + self.colony.memory(|_| self.environment.ant_memory()) + self.verifier.memory()
    }
}
