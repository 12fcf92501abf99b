//! Large-neighbourhood search: keep most guesses of a model, and search the rest exactly for the cheapest other one.
//!
//! Each trial is a scope of the conflict-driven core, so whatever it finds is a stable model. It proves nothing.

mod annealing;
mod arms;
mod bound;
mod greedy;
mod landscape;
mod neighbourhood;
mod pheromone;
mod region;
mod solution;

use std::sync::Arc;

use self::annealing::Annealing;
use self::arms::Arms;
use self::bound::Bound;
pub use self::greedy::Greedy;
pub use self::landscape::{Landscape, guessed_atoms};
use self::neighbourhood::{Neighbourhood, View};
pub use self::pheromone::Pheromone;
use self::region::Region;
use self::solution::Solution;
use crate::engine::Random;
use crate::engine::compile::{AtomMap, Compiled, Incumbent};
use crate::engine::sat::{Config, Outcome, Solver};
use crate::engine::sat::{Lit, Var};
use crate::engine::theory::minimality::Minimality;

/// A trial may search for so many conflicts,
const TRIAL_CONFLICTS: u64 = 6;
/// and beyond those for so many times the work that it took to set up.
const SEARCH_PER_SETUP: f64 = 1.0;
/// A region is so many times as large as a neighbourhood,
const REGION_SIZE: f64 = 10.0;
/// and is worked on for so many times the ticks that it took to set up.
const REGION_WORK: u64 = 8;
/// A trial with more open terms is given up. Setting it up is one long step, and a few conflicts would not improve it.
const MOST_OPEN_TERMS: usize = 50_000;
const FIRST_BUILD_CONFLICTS: u64 = 200;
const SCENT_KEPT: f32 = 0.97;
const LEAST_SCENT: f32 = 0.01;

/// The search of the innermost scope.
struct Trial {
    /// There is none where it builds or completes a model to start from.
    bound: Option<Bound>,
    open: Vec<Var>,
    /// The values of the open variables in the best model so far.
    found: Option<Vec<Lit>>,
    /// It ends once both of these counts are reached.
    last_tick: u64,
    last_conflict: u64,
}

/// The trials of one arm in one region, which is the outer scope.
struct Run {
    arm: usize,
    region: Region,
    last_tick: u64,
    /// The work up to this tick is on the arm's account.
    booked: u64,
}

pub struct Lns {
    atom_map: Arc<AtomMap>,
    landscape: Arc<Landscape>,
    solver: Solver,
    minimality: Minimality,
    random: Random,
    whole: Region,
    run: Option<Run>,
    trial: Option<Trial>,
    /// Where the search stands, and the best place that it has seen.
    current: Solution,
    best: Solution,
    best_sums: Option<Vec<i64>>,
    pheromone: Pheromone,
    neighbourhood: Neighbourhood,
    arms: Arms,
    annealing: Annealing,
    build_conflicts: u64,
}

impl Lns {
    /// Takes a solver that is settled under the root assumptions, and not contradictory.
    pub fn new(compiled: &Compiled, mut solver: Solver, landscape: Arc<Landscape>, random: Random) -> Self {
        solver.configure(Config::BRIEF);
        let vars: Vec<Var> = (0..landscape.var_count() as u32).map(Var).collect();
        Self {
            atom_map: compiled.atom_map.clone(),
            pheromone: Pheromone::new(landscape.var_count(), LEAST_SCENT),
            whole: Region::new(solver.focus(&vars), &landscape),
            landscape,
            solver,
            minimality: Minimality::default(),
            random,
            run: None,
            trial: None,
            current: Solution::default(),
            best: Solution::default(),
            best_sums: None,
            neighbourhood: Neighbourhood::default(),
            arms: Arms::default(),
            annealing: Annealing::default(),
            build_conflicts: FIRST_BUILD_CONFLICTS,
        }
    }

    pub fn ticks(&self) -> u64 {
        self.solver.counts.ticks
    }

    /// The values of the guesses in the best model so far.
    pub fn best_guesses(&self) -> Option<Vec<Lit>> {
        (self.best_sums.is_some() && !self.is_building()).then(|| self.whole.values(&self.best, true))
    }

    /// Goes on from `model` if that is better than its own best.
    pub fn start_from(&mut self, model: &Incumbent) {
        if self.best_sums.as_ref().is_none_or(|best| model.sums < *best) {
            self.build(self.atom_map.lits_in(&model.atoms).collect(), u64::MAX);
            self.best_sums = Some(model.sums.clone());
        }
    }

    /// Forgets its best model, and seeks one near `script` for so many `conflicts`.
    pub fn build(&mut self, script: Vec<Lit>, conflicts: u64) {
        self.minimality.abandon();
        while self.solver.leave_scope() {}
        self.solver.enter_scope();
        self.solver.focus(&self.whole.vars);
        self.solver.follow(script);
        let last_conflict = self.solver.counts.conflicts.saturating_add(conflicts);
        self.trial = Some(Trial { bound: None, open: Vec::new(), found: None, last_tick: 0, last_conflict });
        (self.run, self.best_sums) = (None, None);
    }

    pub fn is_building(&self) -> bool {
        self.trial.as_ref().is_some_and(|trial| trial.bound.is_none())
    }

    /// Works on one trial until that ends or its ticks reach `until`. Returns a model that is better than all before.
    pub fn improve(&mut self, until: u64) -> Option<Incumbent> {
        if self.trial.is_none() && self.best_sums.is_none() {
            let script = Greedy::new(&self.landscape, true).draw(&self.landscape, &self.pheromone, &mut self.random);
            self.solver.counts.ticks += 4 * script.len() as u64;
            self.build(script, self.build_conflicts);
            self.build_conflicts = self.build_conflicts.saturating_add(self.build_conflicts / 2);
        }
        let mut trial = self.trial.take().unwrap_or_else(|| self.start_trial());
        let Some(exhausted) = self.search(&mut trial, until) else {
            self.trial = Some(trial);
            return None;
        };
        self.minimality.abandon();
        self.solver.leave_scope();
        self.end_trial(&trial, exhausted)
    }

    fn start_run(&mut self) -> Run {
        self.solver.leave_scope();
        let started = self.ticks();
        self.pheromone.evaporate(&self.whole.guesses, SCENT_KEPT, LEAST_SCENT);
        if self.annealing.is_over() {
            self.current.clone_from(&self.best);
            let paid = self.whole.terms.iter().filter(|term| self.best.holds(term.0)).map(|term| term.1);
            self.annealing.start_cycle(&mut paid.collect::<Vec<_>>(), self.whole.values(&self.best, false).len());
        }
        let (arm, whole) = (self.arms.pull(), std::mem::take(&mut self.whole));
        let region = self.narrow(&whole, arm, REGION_SIZE);
        self.whole = whole;
        Run { arm, region, last_tick: self.ticks() + REGION_WORK * (self.ticks() - started), booked: started }
    }

    /// Enters a scope in which only a neighbourhood of `outer` is open, `scale` times as large as the arm's.
    fn narrow(&mut self, outer: &Region, arm: usize, scale: f64) -> Region {
        let (way, keeps_all, size) = self.arms.aim(arm, scale, &mut self.random);
        let (landscape, solution, pheromone) = (&*self.landscape, &self.current, &self.pheromone);
        let (kept, trail) = (&outer.values(solution, keeps_all), self.solver.trail());
        let view = View { landscape, solution, pheromone, region: outer, trail, kept, keeps_all };
        self.neighbourhood.draw(way, size, view, &mut self.random);
        self.solver.counts.ticks += std::mem::take(&mut self.neighbourhood.ticks) + outer.vars.len() as u64 / 4 + 50;
        self.solver.enter_scope();
        kept.iter().filter(|lit| !self.neighbourhood.is_free(lit.var())).for_each(|&lit| self.solver.fix(lit));
        self.solver.propagate();
        Region::new(self.solver.focus(&outer.vars), landscape)
    }

    fn start_trial(&mut self) -> Trial {
        let run = self.run.take().filter(|run| self.ticks() < run.last_tick).unwrap_or_else(|| self.start_run());
        let started = self.ticks();
        let open = self.narrow(&run.region, run.arm, 1.0);
        // Another trial could do no more than one that has the whole region.
        self.run =
            Some(Run { last_tick: if open.vars.len() < run.region.vars.len() { run.last_tick } else { 0 }, ..run });
        let (landscape, current, solver) = (&*self.landscape, &self.current, &mut self.solver);
        if open.terms.len() > MOST_OPEN_TERMS {
            let bound = Some(Bound::new(Vec::new(), 0, landscape, solver));
            return Trial { bound, open: Vec::new(), found: None, last_tick: 0, last_conflict: 0 };
        }
        open.vars.iter().for_each(|&var| solver.suggest(current.lit(var)));
        solver.counts.ticks += (open.terms.len() + open.guesses.len()) as u64;
        solver.follow(open.thrifty_order(current, landscape, &mut self.random));
        let most = open.paid(current) + self.annealing.leeway(&mut self.random);
        solver.add_clause(&open.guesses.iter().map(|lit| !current.lit(lit.var())).collect::<Vec<_>>());
        let (bound, counts) = (Some(Bound::new(open.terms, most, landscape, solver)), solver.counts);
        let last_tick = counts.ticks + (SEARCH_PER_SETUP * (counts.ticks - started) as f64) as u64;
        Trial { bound, open: open.vars, found: None, last_tick, last_conflict: counts.conflicts + TRIAL_CONFLICTS }
    }

    /// Once the trial is over, returns whether it has searched its whole neighbourhood.
    fn search(&mut self, trial: &mut Trial, until: u64) -> Option<bool> {
        /// How often it looks whether the trial's conflicts are used up.
        const GLANCE: u64 = 1000;
        // The pauses do not depend on `until`, so neither does the run.
        while self.ticks() < until {
            if self.ticks() >= trial.last_tick && self.solver.counts.conflicts >= trial.last_conflict {
                return Some(false);
            }
            let pause = self.ticks() + GLANCE;
            match self.solver.search(pause) {
                Outcome::Exhausted => return Some(true),
                Outcome::Total if self.minimality.confirm(&self.atom_map.loops, &mut self.solver, pause + GLANCE) => {
                    let trail = self.solver.trail();
                    trial.found = Some(trial.open.iter().map(|var| var.lit(trail.is_true(var.lit(true)))).collect());
                    let Some(bound) = &mut trial.bound else {
                        self.current = Solution::new(trail.lits(), &self.landscape);
                        return Some(true);
                    };
                    bound.undercut(&mut self.solver);
                }
                _ => {}
            }
        }
        None
    }

    /// Moves to what the trial has found, and returns that if it is the best so far.
    fn end_trial(&mut self, trial: &Trial, exhausted: bool) -> Option<Incumbent> {
        let (before, now) = (self.current.cost, self.ticks());
        trial.found.iter().for_each(|lits| self.current.change(lits, &self.landscape));
        if let Some(run) = &mut self.run {
            let (improved, ticks) = (self.current.cost < before, now - std::mem::replace(&mut run.booked, now));
            self.arms.record(run.arm, ticks, improved, exhausted, self.whole.guesses.len());
            if improved {
                self.pheromone.deposit(run.region.values(&self.current, false).into_iter(), 1.0, f32::MAX);
            }
        }
        if trial.found.is_none() || trial.bound.is_some() && self.current.cost > self.best.cost {
            return None;
        }
        self.solver.counts.ticks += self.whole.vars.len() as u64 / 16;
        let sums = self.current.sums(&self.atom_map.objectives);
        let order = self.best_sums.as_ref().map_or(std::cmp::Ordering::Less, |best| sums.cmp(best));
        if order.is_le() {
            self.best.clone_from(&self.current);
            self.best_sums = Some(sums.clone());
        }
        order.is_lt().then(|| Incumbent { atoms: self.atom_map.true_atoms(|lit| self.best.holds(lit)), sums })
    }

    pub fn bytes(&self) -> usize {
        let tables = self.landscape.memory() + self.pheromone.memory() + 16 * self.landscape.var_count();
        tables + self.solver.memory() + self.minimality.memory()
    }
}
