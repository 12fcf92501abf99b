//! The tuned ant colony. Its ants assign the compiled program's variables, so the way in which a problem is encoded
//! matters little. Pheromone lies on literals, and η comes from the costs.
//!
//! After each colony comes a step of local search. It repairs the best path if no ant has reached a model, and with
//! minimize statements it searches the neighbourhoods of the best model.

mod ant;

use std::sync::Arc;

use self::ant::Ant;
use super::colony::Colony;
use super::parameters::Parameters;
use super::ranking::Ranking;
use crate::engine::compile::{AtomMap, Incumbent, SumSharing};
use crate::engine::sat::Lit;
use crate::engine::search::lns::{ConstraintGraph, Greedy, Lns, Pheromone, guessed_atoms};
use crate::engine::stochastic::{Verifier, stream};
use crate::engine::{Engine, Found, Goal, Prepared, Progress, Request, Started, Step};
use crate::error::Result;
use crate::ground::AtomSet;
use crate::options::Options;
use crate::runtime::{Limits, ThreadPool, bytes_of};
use crate::statistics::Statistics;

/// Paths that end early rank behind all models.
const UNFINISHED: u64 = 1 << 62;
/// For each ant, the local search repairs for so many conflicts, and improves for so many ticks for each variable.
const REPAIR_CONFLICTS: u64 = 5;
const IMPROVING_TICKS: u64 = 12;

pub(super) struct Environment {
    atom_map: Arc<AtomMap>,
    graph: Arc<ConstraintGraph>,
    greedy: Greedy,
    pheromone: Pheromone,
    parameters: Parameters,
    optimises: bool,
}

struct Colonies {
    environment: Environment,
    next_parameters: Parameters,
    program_size: usize,
    /// It has no ants if propagation alone refutes the request.
    colony: Colony<Ant>,
    lns: Option<Lns>,
    /// The paths to the last colony's further models, the next one last. To follow one again takes a slice.
    further_paths: Vec<Vec<Lit>>,
    /// During the local search: its last tick, once it has a model.
    local_search_end: Option<u64>,
    verifier: Verifier,
    best_sums: Option<Vec<i64>>,
}

pub(super) fn start(prepared: &Prepared, request: &Request, options: &Options, limits: &mut Limits) -> Started {
    let (program, compiled) = (
        prepared.program(),
        &*prepared.without_head_cycles(SumSharing::of(options), limits)?.with_edges_as_loops(limits)?,
    );
    let graph = Arc::new(ConstraintGraph::new(compiled, &guessed_atoms(program, limits)?, limits)?);
    limits.hold(compiled.atom_map.memory() + compiled.template.memory() + graph.memory())?;
    let (solver, mut ants) = (compiled.settled_under(request, limits)?, Vec::new());
    for solver in solver.iter().flat_map(|solver| std::iter::repeat_n(solver, ThreadPool::usable(options.threads))) {
        limits.check()?;
        limits.hold_more(solver.memory())?;
        ants.push(Ant::new(solver.clone()));
    }
    limits.check()?;
    let program_size = 4 * graph.var_count();
    let (parameters, thread_pool) = (Parameters::new(options, program_size), ThreadPool::new(options.threads)?);
    Ok(Box::new(Colonies {
        lns: solver.map(|solver| Lns::new(compiled, solver, graph.clone(), stream(options.seed, 0))),
        environment: Environment {
            atom_map: compiled.atom_map.clone(),
            greedy: Greedy::new(&graph, request.goal == Goal::Optimise),
            pheromone: Pheromone::new(graph.var_count(), parameters.tau.initial),
            graph,
            parameters,
            optimises: request.goal == Goal::Optimise,
        },
        next_parameters: parameters,
        program_size,

        further_paths: Vec::new(),
        local_search_end: None,

        verifier: Verifier::new(program, &thread_pool),
        colony: Colony::new(ants, thread_pool, options),
        best_sums: None,
    }))
}

impl Colonies {
    /// Takes the models, renews the pheromone, and begins the local search.
    fn end_colony(&mut self, ranking: Ranking<Lit>) {
        let parameters = self.environment.parameters;
        let Some((evaluation, best_path)) = ranking.iter().next() else { return };
        let open = evaluation.saturating_sub(UNFINISHED) as u32;
        if open == 0 {
            let model = self.atoms(best_path);
            self.take_model(model);
        } else if self.colony.is_best(open) {
            self.colony.best = Some((open, self.atoms(best_path).atoms));
        }
        self.further_paths.extend(ranking.iter().skip(1).take_while(|path| path.0 == 0).map(|path| path.1.to_vec()));
        self.further_paths.reverse();
        let Environment { graph, pheromone, optimises, .. } = &mut self.environment;
        if self.colony.is_stale(evaluation, parameters.patience) {
            *pheromone = Pheromone::new(graph.var_count(), parameters.tau.initial);
        }
        // Where all models are wanted, those that were found draw no ants.
        for (amount, path) in ranking.reinforced(&parameters) {
            pheromone.deposit(path.iter().copied(), amount, parameters.tau.max);
        }
        let mut budget = 0;
        if let Some(lns) = &mut self.lns {
            if open > 0 && self.best_sums.is_none() {
                lns.build(best_path.to_vec(), REPAIR_CONFLICTS * parameters.ants);
            }
            if *optimises {
                budget = IMPROVING_TICKS * parameters.ants * graph.var_count() as u64;
                lns.best_guesses()
                    .into_iter()
                    .for_each(|lits| pheromone.deposit(lits.into_iter(), 1.0, parameters.tau.max));
            }
            self.local_search_end = Some(lns.ticks() + budget);
        }
        pheromone.evaporate(&graph.guesses, parameters.tau.evaporation, parameters.tau.min);
        // The ants' own ticks vary with the threads.
        self.colony.effort.ticks += budget + 4 * parameters.ants * graph.var_count() as u64;
    }

    /// What holds at the end of `path`.
    fn atoms(&mut self, path: &[Lit]) -> Incumbent {
        let solver = &mut self.colony.ants().next().expect("a path is an ant's").solver;
        solver.leave_scope();
        solver.enter_scope();
        path.iter().for_each(|&lit| solver.fix(lit));
        solver.propagate();
        let (atom_map, is_true) = (&self.environment.atom_map, |lit| solver.assignment().is_true(lit));
        Incumbent {
            values: Vec::new(),
            attachments: None,
            atoms: atom_map.true_atoms(is_true),
            sums: atom_map.objectives.iter().map(|sum| sum.sum(is_true)).collect(),
        }
    }

    fn take_model(&mut self, model: Incumbent) {
        if self.environment.optimises {
            if self.best_sums.as_ref().is_some_and(|best| *best <= model.sums) {
                return;
            }
            self.lns.iter_mut().for_each(|lns| lns.improve_on(&model));
            self.best_sums = Some(model.sums);
        }
        self.colony.best = Some((0, AtomSet::clone(&model.atoms)));
        self.verifier.offer(Found { atoms: model.atoms, ..Found::default() });
    }

    fn search_locally(&mut self, last_tick: u64, ticks: u64) {
        let until = self.lns.as_ref().map_or(0, Lns::ticks) + ticks;
        let has_model = self.best_sums.is_some();
        while let Some(lns) = &mut self.lns
            && (lns.is_building() || has_model && lns.ticks() < last_tick)
        {
            if lns.ticks() >= until {
                return;
            }
            let until = if lns.is_building() { until } else { until.min(last_tick) };
            if lns.improve(until)
                && let Some(model) = lns.incumbent()
            {
                return self.take_model(model);
            }
        }
        self.local_search_end = None;
    }
}

impl Engine for Colonies {
    fn work(&mut self, ticks: u64) -> Step {
        if std::mem::take(&mut self.colony.report_due) {
            return Step::Iteration;
        } else if let Some(step) = self.verifier.advance() {
            return step;
        } else if let Some(path) = self.further_paths.pop() {
            let model = self.atoms(&path);
            self.take_model(model);
            return Step::Paused;
        } else if !self.colony.has_started() && self.local_search_end.is_none() {
            if self.colony.effort.is_at_limit() {
                return Step::OutOfIterations;
            }
            self.environment.parameters = self.next_parameters;
        }
        if let Some(last_tick) = self.local_search_end {
            self.search_locally(last_tick, ticks);
        } else if let Some(ranking) = self.colony.walk(&self.environment, &self.environment.parameters, ticks) {
            self.end_colony(ranking);
        }
        Step::Paused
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
        self.next_parameters = Parameters::new(options, self.program_size);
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
        self.verifier.statistics(into);
    }

    fn memory(&self) -> usize {
        let ants = self.colony.memory(|ant| ant.solver.memory());
        let lns = self.lns.as_ref().map_or(0, Lns::memory);
        let paths: usize = self.further_paths.iter().map(|path| bytes_of(path)).sum();
        ants + paths + lns + self.environment.pheromone.memory() + self.verifier.memory()
    }
}
