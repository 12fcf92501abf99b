//! The tuned ant colony. Its ants assign the compiled program's variables, so the way in which a problem is encoded
//! matters little. Pheromone lies on literals, and η comes from the costs.
//!
//! After each colony comes a step of local search. It repairs the best path if no ant has reached a model, and with
//! minimize statements it searches the neighbourhoods of the best model.

mod ant;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use self::ant::Ant;
use super::colony::{ColonyLog, DEFAULT_COLONIES};
use super::parameters::Parameters;
use super::ranking::Ranking;
use crate::engine::compile::{AtomMap, Compiled, Incumbent};
use crate::engine::sat::Lit;
use crate::engine::search::lns::{ConstraintGraph, Greedy, Lns, Pheromone, guessed_atoms};
use crate::engine::stochastic::{Effort, Verifier, mix64, stream};
use crate::engine::{Engine, Found, Goal, Progress, Request, Step};
use crate::error::Result;
use crate::ground::{AtomSet, GroundProgram};
use crate::options::Options;
use crate::runtime::{Limits, ThreadPool, bytes_of};
use crate::statistics::Statistics;

/// Paths that end early rank behind all models.
const UNFINISHED: u64 = 1 << 62;
/// For each ant, the local search repairs for so many conflicts, and improves for so many ticks for each variable.
const REPAIR_CONFLICTS: u64 = 5;
const IMPROVING_TICKS: u64 = 12;

/// What the ants of a colony read.
struct Environment {
    atom_map: Arc<AtomMap>,
    graph: Arc<ConstraintGraph>,
    greedy: Greedy,
    pheromone: Pheromone,
    parameters: Parameters,
    optimises: bool,
}

#[repr(align(128))]
struct Worker {
    ant: Ant,
    walking: Option<u64>,
    /// The numbers of the ants that have finished, and how many variables each left open.
    scores: Vec<(u64, u32)>,
    ranking: Ranking<Lit>,
}

impl Worker {
    /// Walks ants of the colony for about `ticks`, and returns whether any is left.
    fn work(&mut self, environment: &Environment, started: &AtomicU64, colony_seed: u64, ticks: u64) -> bool {
        let until = self.ant.solver.counts.ticks + ticks;
        while self.ant.solver.counts.ticks < until {
            let number = self.walking.unwrap_or_else(|| started.fetch_add(1, Ordering::Relaxed));
            if number >= environment.parameters.ants {
                return false;
            }
            if self.walking.replace(number).is_none() {
                let random = &mut stream(colony_seed, number);
                self.ant.start(environment.greedy.draw(&environment.graph, &environment.pheromone, random));
            }
            if self.ant.walk(until) {
                self.walking = None;
                self.scores.push((number, self.ant.open() as u32));
                let paid = environment.graph.terms.iter().filter(|term| self.ant.solver.trail().is_true(term.0));
                let evaluation = match self.ant.open() {
                    0 if environment.optimises => 1 + paid.map(|term| term.1 as u64).sum::<u64>(),
                    0 => 0,
                    open => UNFINISHED + open as u64,
                };
                let places = environment.parameters.reinforced.max(1);
                self.ranking.enter(evaluation, &self.ant.path(&environment.graph), places, colony_seed);
            }
        }
        true
    }
}

struct Colonies {
    environment: Environment,
    next_parameters: Parameters,
    program_size: usize,
    seed: u64,
    started: AtomicU64,
    /// There is none if propagation alone refutes the request.
    workers: Vec<Worker>,
    lns: Option<Lns>,
    /// The paths to the last colony's further models, the next one last. To follow one again takes a slice.
    further_paths: Vec<Vec<Lit>>,
    /// During the local search: its last tick, once it has a model.
    local_search_end: Option<u64>,
    thread_pool: ThreadPool,
    effort: Effort,
    verifier: Verifier,
    log: ColonyLog,
    best_sums: Option<Vec<i64>>,
}

pub(super) fn start(
    program: &Arc<GroundProgram>,
    compiled: &Compiled,
    request: &Request,
    options: &Options,
    limits: &mut Limits,
) -> Result<Box<dyn Engine>> {
    let graph = Arc::new(ConstraintGraph::new(compiled, &guessed_atoms(program, limits)?, limits)?);
    limits.hold(compiled.atom_map.memory() + compiled.template.memory() + graph.memory())?;
    let (solver, mut workers) = (compiled.settled_under(request, limits)?, Vec::new());
    for solver in solver.iter().flat_map(|solver| std::iter::repeat_n(solver, ThreadPool::usable(options.threads))) {
        limits.check()?;
        limits.hold_more(solver.memory())?;
        let ant = Ant::new(solver.clone());
        workers.push(Worker { ant, walking: None, scores: Vec::new(), ranking: Ranking::default() });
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
        seed: options.seed,
        started: AtomicU64::new(0),
        workers,
        further_paths: Vec::new(),
        local_search_end: None,
        effort: Effort::new(DEFAULT_COLONIES, options),
        verifier: Verifier::new(program, &thread_pool),
        thread_pool,
        log: ColonyLog::default(),
        best_sums: None,
    }))
}

impl Colonies {
    fn walk(&mut self, ticks: u64) {
        let colony_seed = mix64(mix64(self.seed) ^ self.effort.iterations);
        let (environment, started) = (&self.environment, &self.started);
        self.thread_pool
            .share(&mut self.workers, ticks, |worker, ticks| worker.work(environment, started, colony_seed, ticks));
        let finished: u64 = self.workers.iter().map(|worker| worker.scores.len() as u64).sum();
        if self.workers.is_empty() {
            self.log.note_scores(
                self.environment.parameters.ants,
                (0..self.environment.parameters.ants).map(|ant| (ant, 1)),
            );
        } else if finished == self.environment.parameters.ants {
            self.take_paths();
        } else {
            return;
        }
        *self.started.get_mut() = 0;
        self.log.report_due = self.effort.count(1);
    }

    /// Takes the models, renews the pheromone, and begins the local search.
    fn take_paths(&mut self) {
        let (parameters, mut ranking) = (self.environment.parameters, Ranking::default());
        self.log.note_scores(parameters.ants, self.workers.iter_mut().flat_map(|worker| worker.scores.drain(..)));
        for worker in &mut self.workers {
            ranking.absorb(std::mem::take(&mut worker.ranking), parameters.reinforced.max(1));
        }
        let Some((evaluation, best_path)) = ranking.iter().next() else { return };
        let open = evaluation.saturating_sub(UNFINISHED) as u32;
        if open == 0 {
            let model = self.atoms(best_path);
            self.take_model(model);
        } else if self.log.is_best(open) {
            self.log.best = Some((open, self.atoms(best_path).atoms));
        }
        self.further_paths.extend(ranking.iter().skip(1).take_while(|path| path.0 == 0).map(|path| path.1.to_vec()));
        self.further_paths.reverse();
        let Environment { graph, pheromone, optimises, .. } = &mut self.environment;
        if self.log.is_stale(evaluation, parameters.patience) {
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
        // The workers' own ticks vary with the threads.
        self.effort.ticks += budget + 4 * parameters.ants * graph.var_count() as u64;
    }

    /// What holds at the end of `path`.
    fn atoms(&mut self, path: &[Lit]) -> Incumbent {
        let solver = &mut self.workers[0].ant.solver;
        solver.leave_scope();
        solver.enter_scope();
        path.iter().for_each(|&lit| solver.fix(lit));
        solver.propagate();
        let (atom_map, is_true) = (&self.environment.atom_map, |lit| solver.trail().is_true(lit));
        Incumbent {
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
        self.log.best = Some((0, AtomSet::clone(&model.atoms)));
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
        if std::mem::take(&mut self.log.report_due) {
            return Step::Iteration;
        } else if let Some(step) = self.verifier.advance() {
            return step;
        } else if let Some(path) = self.further_paths.pop() {
            let model = self.atoms(&path);
            self.take_model(model);
            return Step::Paused;
        } else if *self.started.get_mut() == 0 && self.local_search_end.is_none() {
            if self.effort.is_at_limit() {
                return Step::OutOfIterations;
            }
            self.environment.parameters = self.next_parameters;
        }
        match self.local_search_end {
            Some(last_tick) => self.search_locally(last_tick, ticks),
            None => self.walk(ticks),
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
        self.verifier.statistics(into);
    }

    fn memory(&self) -> usize {
        let workers = self.workers.iter().map(|worker| worker.ant.solver.memory() + worker.ranking.memory());
        let lns = self.lns.as_ref().map_or(0, Lns::memory);
        let paths: usize = self.further_paths.iter().map(|path| bytes_of(path)).sum();
        workers.sum::<usize>() + paths + lns + self.environment.pheromone.memory() + self.verifier.memory()
    }
}
