//! The tuned ant colony. Its ants assign the compiled program's variables, so the way in which a problem is encoded
//! matters little. Pheromone lies on literals, and η comes from the costs.
//!
//! After each colony comes a step of local search. It mends the best path if no ant has reached a model, and with
//! minimize statements it searches the neighbourhoods of the best model.

mod ant;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use self::ant::Ant;
use super::colony::{Chronicle, DEFAULT_COLONIES};
use super::parameters::Parameters;
use super::ranking::Ranking;
use crate::engine::compile::{AtomMap, Compiled, Incumbent};
use crate::engine::sat::Lit;
use crate::engine::search::lns::{Greedy, Landscape, Lns, Pheromone, guessed_atoms};
use crate::engine::stochastic::{Allowance, Verifier, scramble, stream};
use crate::engine::{Engine, Found, Goal, Progress, Request, Step};
use crate::error::Result;
use crate::ground::{AtomSet, GroundProgram};
use crate::options::Options;
use crate::runtime::{Limits, ThreadPool, bytes_of};
use crate::statistics::Statistics;

/// Paths that end early rank behind all models.
const UNFINISHED: u64 = 1 << 62;
/// The local search mends for so many conflicts for each ant, and improves for so many ticks for each variable and ant.
const MENDING_CONFLICTS: u64 = 5;
const IMPROVING_TICKS: u64 = 12;

/// What the ants of a colony read.
struct Terrain {
    atom_map: Arc<AtomMap>,
    landscape: Arc<Landscape>,
    greedy: Greedy,
    pheromone: Pheromone,
    parameters: Parameters,
    optimises: bool,
}

#[repr(align(128))]
struct Worker {
    ant: Ant,
    walking: Option<u64>,
    /// The numbers of the ants that came home, and how many variables each left open.
    scores: Vec<(u64, u32)>,
    ranking: Ranking<Lit>,
}

impl Worker {
    /// Walks ants of the colony for about `ticks`, and returns whether any is left.
    fn work(&mut self, terrain: &Terrain, launched: &AtomicU64, colony_seed: u64, ticks: u64) -> bool {
        let until = self.ant.solver.counts.ticks + ticks;
        while self.ant.solver.counts.ticks < until {
            let number = self.walking.unwrap_or_else(|| launched.fetch_add(1, Ordering::Relaxed));
            if number >= terrain.parameters.ants {
                return false;
            }
            if self.walking.replace(number).is_none() {
                let random = &mut stream(colony_seed, number);
                self.ant.set_out(terrain.greedy.draw(&terrain.landscape, &terrain.pheromone, random));
            }
            if self.ant.walk(until) {
                self.walking = None;
                self.scores.push((number, self.ant.open() as u32));
                let paid = terrain.landscape.terms.iter().filter(|term| self.ant.solver.trail().is_true(term.0));
                let evaluation = match self.ant.open() {
                    0 if terrain.optimises => 1 + paid.map(|term| term.1 as u64).sum::<u64>(),
                    0 => 0,
                    open => UNFINISHED + open as u64,
                };
                let places = terrain.parameters.reinforced.max(1);
                self.ranking.enter(evaluation, &self.ant.path(&terrain.landscape), places, colony_seed);
            }
        }
        true
    }
}

struct Colonies {
    terrain: Terrain,
    next_parameters: Parameters,
    program_size: usize,
    seed: u64,
    launched: AtomicU64,
    /// There is none if propagation alone refutes the request.
    workers: Vec<Worker>,
    lns: Option<Lns>,
    /// The paths to the last colony's further models, the next one last. To follow one again takes a slice.
    further_paths: Vec<Vec<Lit>>,
    /// During the local search: its last tick, once it has a model.
    polishing: Option<u64>,
    thread_pool: ThreadPool,
    allowance: Allowance,
    verifier: Verifier,
    chronicle: Chronicle,
    best_sums: Option<Vec<i64>>,
}

pub(super) fn start(
    program: &Arc<GroundProgram>,
    compiled: &Compiled,
    request: &Request,
    options: &Options,
    limits: &mut Limits,
) -> Result<Box<dyn Engine>> {
    let landscape = Arc::new(Landscape::new(compiled, &guessed_atoms(program, limits)?, limits)?);
    limits.hold(compiled.atom_map.memory() + compiled.template.memory() + landscape.memory())?;
    let (solver, mut workers) = (compiled.settled_under(request, limits)?, Vec::new());
    for solver in solver.iter().flat_map(|solver| std::iter::repeat_n(solver, options.threads as usize)) {
        limits.check()?;
        limits.hold_more(solver.memory())?;
        let ant = Ant::new(solver.clone());
        workers.push(Worker { ant, walking: None, scores: Vec::new(), ranking: Ranking::default() });
    }
    limits.check()?;
    let program_size = 4 * landscape.var_count();
    let (parameters, thread_pool) = (Parameters::new(options, program_size), ThreadPool::new(options.threads)?);
    Ok(Box::new(Colonies {
        lns: solver.map(|solver| Lns::new(compiled, solver, landscape.clone(), stream(options.seed, 0))),
        terrain: Terrain {
            atom_map: compiled.atom_map.clone(),
            greedy: Greedy::new(&landscape, request.goal == Goal::Optimise),
            pheromone: Pheromone::new(landscape.var_count(), parameters.tau.initial),
            landscape,
            parameters,
            optimises: request.goal == Goal::Optimise,
        },
        next_parameters: parameters,
        program_size,
        seed: options.seed,
        launched: AtomicU64::new(0),
        workers,
        further_paths: Vec::new(),
        polishing: None,
        allowance: Allowance::new(DEFAULT_COLONIES, options),
        verifier: Verifier::new(program, &thread_pool),
        thread_pool,
        chronicle: Chronicle::default(),
        best_sums: None,
    }))
}

impl Colonies {
    fn walk(&mut self, ticks: u64) {
        let colony_seed = scramble(scramble(self.seed) ^ self.allowance.iterations);
        let (terrain, launched) = (&self.terrain, &self.launched);
        self.thread_pool
            .share(&mut self.workers, ticks, |worker, ticks| worker.work(terrain, launched, colony_seed, ticks));
        let home: u64 = self.workers.iter().map(|worker| worker.scores.len() as u64).sum();
        if self.workers.is_empty() {
            self.chronicle
                .note_scores(self.terrain.parameters.ants, (0..self.terrain.parameters.ants).map(|ant| (ant, 1)));
        } else if home == self.terrain.parameters.ants {
            self.take_paths();
        } else {
            return;
        }
        *self.launched.get_mut() = 0;
        self.chronicle.report_due = self.allowance.count(1);
    }

    /// Takes the models, renews the pheromone, and begins the local search.
    fn take_paths(&mut self) {
        let (parameters, mut ranking) = (self.terrain.parameters, Ranking::default());
        self.chronicle.note_scores(parameters.ants, self.workers.iter_mut().flat_map(|worker| worker.scores.drain(..)));
        for worker in &mut self.workers {
            ranking.absorb(std::mem::take(&mut worker.ranking), parameters.reinforced.max(1));
        }
        let Some((evaluation, best_path)) = ranking.iter().next() else { return };
        let open = evaluation.saturating_sub(UNFINISHED) as u32;
        if open == 0 {
            let model = self.atoms(best_path);
            self.take_model(model);
        } else if self.chronicle.is_record(open) {
            self.chronicle.best = Some((open, self.atoms(best_path).atoms));
        }
        self.further_paths.extend(ranking.iter().skip(1).take_while(|path| path.0 == 0).map(|path| path.1.to_vec()));
        self.further_paths.reverse();
        let Terrain { landscape, pheromone, optimises, .. } = &mut self.terrain;
        if self.chronicle.is_stale(evaluation, parameters.patience) {
            *pheromone = Pheromone::new(landscape.var_count(), parameters.tau.initial);
        }
        // Where all models are wanted, those that were found draw no ants.
        for (amount, path) in ranking.reinforced(&parameters) {
            pheromone.deposit(path.iter().copied(), amount, parameters.tau.max);
        }
        let mut budget = 0;
        if let Some(lns) = &mut self.lns {
            if open > 0 && self.best_sums.is_none() {
                lns.build(best_path.to_vec(), MENDING_CONFLICTS * parameters.ants);
            }
            if *optimises {
                budget = IMPROVING_TICKS * parameters.ants * landscape.var_count() as u64;
                lns.best_guesses()
                    .into_iter()
                    .for_each(|lits| pheromone.deposit(lits.into_iter(), 1.0, parameters.tau.max));
            }
            self.polishing = Some(lns.ticks() + budget);
        }
        pheromone.evaporate(&landscape.guesses, parameters.tau.evaporation, parameters.tau.min);
        // The workers' own ticks vary with the threads.
        self.allowance.ticks += budget + 4 * parameters.ants * landscape.var_count() as u64;
    }

    /// What holds at the end of `path`.
    fn atoms(&mut self, path: &[Lit]) -> Incumbent {
        let solver = &mut self.workers[0].ant.solver;
        solver.leave_scope();
        solver.enter_scope();
        path.iter().for_each(|&lit| solver.fix(lit));
        solver.propagate();
        let (atom_map, is_true) = (&self.terrain.atom_map, |lit| solver.trail().is_true(lit));
        Incumbent {
            atoms: atom_map.true_atoms(is_true),
            sums: atom_map.objectives.iter().map(|sum| sum.sum(is_true)).collect(),
        }
    }

    fn take_model(&mut self, model: Incumbent) {
        if self.terrain.optimises {
            if self.best_sums.as_ref().is_some_and(|best| *best <= model.sums) {
                return;
            }
            self.lns.iter_mut().for_each(|lns| lns.start_from(&model));
            self.best_sums = Some(model.sums);
        }
        self.chronicle.best = Some((0, AtomSet::clone(&model.atoms)));
        self.verifier.offer(Found { atoms: model.atoms, ..Found::default() });
    }

    fn polish(&mut self, last_tick: u64, ticks: u64) {
        let until = self.lns.as_ref().map_or(0, Lns::ticks) + ticks;
        let has_model = self.best_sums.is_some();
        while let Some(lns) = &mut self.lns
            && (lns.is_building() || has_model && lns.ticks() < last_tick)
        {
            if lns.ticks() >= until {
                return;
            }
            let until = if lns.is_building() { until } else { until.min(last_tick) };
            if let Some(model) = lns.improve(until) {
                return self.take_model(model);
            }
        }
        self.polishing = None;
    }
}

impl Engine for Colonies {
    fn work(&mut self, ticks: u64) -> Step {
        if std::mem::take(&mut self.chronicle.report_due) {
            return Step::Iteration;
        } else if let Some(step) = self.verifier.advance() {
            return step;
        } else if let Some(path) = self.further_paths.pop() {
            let model = self.atoms(&path);
            self.take_model(model);
            return Step::Paused;
        } else if *self.launched.get_mut() == 0 && self.polishing.is_none() {
            if self.allowance.is_used_up() {
                return Step::OutOfIterations;
            }
            self.terrain.parameters = self.next_parameters;
        }
        match self.polishing {
            Some(last_tick) => self.polish(last_tick, ticks),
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
        self.verifier.statistics(into);
    }

    fn memory(&self) -> usize {
        let workers = self.workers.iter().map(|worker| worker.ant.solver.memory() + worker.ranking.memory());
        let lns = self.lns.as_ref().map_or(0, Lns::bytes);
        let paths: usize = self.further_paths.iter().map(|path| bytes_of(path)).sum();
        workers.sum::<usize>() + paths + lns + self.terrain.pheromone.memory() + self.verifier.memory()
    }
}
