//! Large-neighbourhood search: keep most guesses of a model, and search the rest exactly for the cheapest other one.
//!
//! Each trial is a scope of the conflict-driven core, so whatever it finds is a stable model. It proves nothing.

mod annealing;
mod arms;
mod bound;
mod landscape;
mod neighbourhood;
mod scent;
mod solution;

use std::sync::Arc;

use self::annealing::Annealing;
use self::arms::Arms;
use self::bound::Bound;
pub use self::landscape::{Landscape, guessed_atoms};
use self::neighbourhood::{Neighbourhood, View};
pub use self::scent::Scent;
use self::solution::Solution;
use super::Random;
use super::compile::{Compiled, Image, Incumbent};
use super::lit::{Lit, Var};
use super::minimality::Minimality;
use super::sat::{Outcome, Pace, Solver};

/// A trial may search for so many conflicts,
const TRIAL_CONFLICTS: u64 = 20;
/// and beyond those for so many times the work that it took to set up.
const SEARCH_PER_SETUP: f64 = 1.0;
const SCENT_KEPT: f32 = 0.97;
const PHASE: u32 = 0;

/// The search of one scope.
struct Trial {
    /// The arm that drew its neighbourhood, and its bound. There is none where it completes an adopted model.
    aim: Option<(usize, Bound)>,
    open: Vec<Var>,
    /// The values of the open variables in the best model so far.
    found: Option<Vec<Lit>>,
    started: u64,
    /// It ends once both of these counts are reached.
    last_tick: u64,
    last_conflict: u64,
}

pub struct Improver {
    image: Arc<Image>,
    landscape: Arc<Landscape>,
    solver: Solver,
    minimality: Minimality,
    random: Random,
    trial: Option<Trial>,
    /// Where the search stands, and the best place that it has seen.
    current: Solution,
    best: Solution,
    best_sums: Option<Vec<i64>>,
    /// The guesses that are true in `current`.
    taken: Vec<Lit>,
    scent: Scent,
    neighbourhood: Neighbourhood,
    arms: Arms,
    annealing: Annealing,
    pub trials: u64,
}

impl Improver {
    /// The `premises` must have a model, and [`Improver::start_from`] must give it one before it works.
    pub fn new(compiled: &Compiled, landscape: Arc<Landscape>, premises: &[Lit], random: Random) -> Self {
        let mut solver = compiled.template.solver();
        solver.set_pace(Pace::BRIEF);
        premises.iter().for_each(|&premise| solver.add_clause(&[premise]));
        solver.settle();
        Self {
            image: compiled.image.clone(),
            scent: Scent::new(landscape.var_count(), 0.0),
            landscape,
            solver,
            minimality: Minimality::default(),
            random,
            trial: None,
            current: Solution::default(),
            best: Solution::default(),
            best_sums: None,
            taken: Vec::new(),
            neighbourhood: Neighbourhood::default(),
            arms: Arms::default(),
            annealing: Annealing::default(),
            trials: 0,
        }
    }

    pub fn ticks(&self) -> u64 {
        self.solver.counts.ticks
    }

    /// Goes on from `model` if that is better than its own best.
    pub fn start_from(&mut self, model: &Incumbent) {
        if self.best_sums.as_ref().is_some_and(|best| *best <= model.sums) {
            return;
        }
        self.best_sums = Some(model.sums.clone());
        self.minimality.abandon();
        self.solver.leave_scope();
        self.solver.enter_scope();
        self.image.lits_in(&model.atoms).for_each(|lit| self.solver.fix(lit));
        self.solver.propagate();
        let (open, started) = (self.solver.focus(), self.ticks());
        self.trial = Some(Trial { aim: None, open, found: None, started, last_tick: u64::MAX, last_conflict: 0 });
    }

    /// Works until its ticks reach `until`, or it has a model that is better than all before.
    pub fn improve(&mut self, until: u64) -> Option<Incumbent> {
        while self.ticks() < until {
            let mut trial = self.trial.take().unwrap_or_else(|| self.start_trial());
            match self.search(&mut trial, until) {
                None => self.trial = Some(trial),
                Some(exhausted) if self.end_trial(&trial, exhausted) => {
                    let atoms = self.image.true_atoms(|lit| self.best.holds(lit));
                    return self.best_sums.clone().map(|sums| Incumbent { atoms, sums });
                }
                Some(_) => {}
            }
        }
        None
    }

    fn start_trial(&mut self) -> Trial {
        let started = self.ticks();
        if self.annealing.is_over() {
            self.start_cycle();
        }
        let (arm, size) = self.arms.pull(&mut self.random);
        let (landscape, current, solver) = (&*self.landscape, &self.current, &mut self.solver);
        let arms::Arm { way, keeps_all, .. } = self.arms.0[arm];
        let all: Vec<Lit> = landscape.guesses.iter().filter(|_| keeps_all).map(|lit| current.lit(lit.var())).collect();
        let kept = if keeps_all { &all } else { &self.taken };
        let view = View { landscape, solution: current, scent: &self.scent, kept, keeps_all };
        self.neighbourhood.draw(way, size, view, &mut self.random);
        solver.counts.ticks += std::mem::take(&mut self.neighbourhood.ticks) + 50;
        solver.enter_scope();
        kept.iter().filter(|lit| !self.neighbourhood.is_free(lit.var())).for_each(|&lit| solver.fix(lit));
        solver.propagate();
        let open = solver.focus();

        let lits = || open.iter().flat_map(|var| [var.lit(true), var.lit(false)]);
        let terms: Vec<_> = lits().map(|lit| (lit, landscape.weight(lit))).filter(|term| term.1 > 0).collect();
        let paid: i64 = terms.iter().filter(|term| current.holds(term.0)).map(|term| term.1).sum();
        for &var in &open {
            let lit = current.lit(var);
            solver.suggest(match PHASE {
                1 if landscape.is_guess(lit) => !lit,
                2 if landscape.weight(lit) > 0 => !lit,
                3 if landscape.is_guess(!lit) => !lit,
                _ => lit,
            });
        }
        let bound = Bound::new(terms, paid + self.annealing.leeway(&mut self.random), landscape, solver);
        let changes = open.iter().filter(|&&var| landscape.is_guessed(var)).map(|&var| !current.lit(var));
        solver.add_clause(&changes.collect::<Vec<_>>());
        let counts = solver.counts;
        Trial {
            aim: Some((arm, bound)),
            open,
            found: None,
            started,
            last_tick: counts.ticks + (SEARCH_PER_SETUP * (counts.ticks - started) as f64) as u64,
            last_conflict: counts.conflicts + TRIAL_CONFLICTS,
        }
    }

    fn start_cycle(&mut self) {
        self.current.clone_from(&self.best);
        self.list_taken();
        let paid = self.landscape.terms.iter().filter(|term| self.best.holds(term.0));
        self.annealing.start_cycle(&mut paid.map(|term| term.1).collect::<Vec<_>>(), self.taken.len());
    }

    fn list_taken(&mut self) {
        self.taken.clear();
        self.taken.extend(self.landscape.guesses.iter().filter(|&&lit| self.current.holds(lit)));
        self.solver.counts.ticks += self.landscape.guesses.len() as u64 / 8;
    }

    /// Once the trial is over, returns whether it has searched its whole neighbourhood.
    fn search(&mut self, trial: &mut Trial, until: u64) -> Option<bool> {
        /// How often it looks whether the trial's conflicts are used up.
        const GLANCE: u64 = 1000;
        while self.ticks() < until {
            if self.ticks() >= trial.last_tick && self.solver.counts.conflicts >= trial.last_conflict {
                return Some(false);
            }
            let pause = trial.last_tick.max(self.ticks() + GLANCE).min(until);
            match self.solver.search(pause) {
                Outcome::Exhausted => return Some(true),
                Outcome::Total if self.minimality.confirm(&self.image.loops, &mut self.solver, until) => {
                    let trail = self.solver.trail();
                    let Some((_, bound)) = &mut trial.aim else {
                        self.current = Solution::new(trail.lits(), &self.landscape);
                        return Some(true);
                    };
                    trial.found = Some(trial.open.iter().map(|var| var.lit(trail.is_true(var.lit(true)))).collect());
                    bound.undercut(&mut self.solver);
                }
                _ => {}
            }
        }
        None
    }

    /// Moves to what the trial has found, and returns whether that is the best so far.
    fn end_trial(&mut self, trial: &Trial, exhausted: bool) -> bool {
        self.minimality.abandon();
        self.solver.leave_scope();
        let Some((arm, _)) = trial.aim else {
            self.best.clone_from(&self.current);
            self.list_taken();
            return false;
        };
        let before = self.current.cost;
        if let Some(lits) = &trial.found {
            self.current.change(lits, &self.landscape);
            self.list_taken();
        }
        let improved = self.current.cost < before;
        self.trials += 1;
        self.arms.record(arm, self.ticks() - trial.started, improved, exhausted, self.landscape.guesses.len());
        if improved {
            self.scent.evaporate(&self.landscape.guesses, SCENT_KEPT, 0.0);
            self.scent.deposit(self.taken.iter().copied(), 1.0, f32::MAX);
        }
        if trial.found.is_none() || self.current.cost > self.best.cost {
            return false;
        }
        let sums = Some(self.current.sums(&self.image.objectives));
        let is_better = sums < self.best_sums;
        if sums <= self.best_sums {
            self.best.clone_from(&self.current);
            self.best_sums = sums;
        }
        is_better
    }

    pub fn bytes(&self) -> usize {
        self.landscape.memory()
            + self.solver.memory()
            + self.minimality.memory()
            + self.scent.memory()
            + 3 * self.landscape.var_count()
    }
}
