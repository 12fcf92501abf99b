//! The next decision: from the guiding path, or else the best variable with its phase. Also the ways to influence it.

use rand::{Rng, SeedableRng};

use super::domain::Domain;
use super::{Lit, Modifier, Solver, Var};
use crate::options::SignDef;
use crate::runtime::Random;

/// After so many variables that have values, a random decision falls back on the best one.
const MOST_DRAWS: usize = 64;

#[derive(Clone)]
pub(super) struct Randomness {
    random: Random,
    frequency: f64,
    signs: SignDef,
}

impl Solver {
    /// Returns `false` if a propagator reports a conflict instead.
    #[inline]
    pub(super) fn decide_next(&mut self) -> bool {
        let guided = self.guiding_path.next(&self.trail);
        let lit = guided.unwrap_or_else(|| self.choose());
        if !self.propagators.deciders.is_empty() && guided.is_none() && self.order.rank(lit.var()) <= 0 {
            return self.decide_by_propagators(lit);
        }
        self.decide(lit);
        true
    }

    fn choose(&mut self) -> Lit {
        if let Some(domain) = &mut self.domain {
            domain.update(&self.trail, &mut self.order);
        }
        let best = self.best_open().expect("an open variable waits for its decision");
        let (var, random_value) = if self.randomness.is_some() { self.draw(best) } else { (best, None) };
        let told = self.domain.as_ref().and_then(|domain| domain.sign(var));
        told.or(random_value.map(|value| var.lit(value))).unwrap_or_else(|| self.phases.pick(var, self.restarts.mode))
    }

    /// The variable to decide in place of `best`, and its value if that is random too.
    #[cold]
    fn draw(&mut self, best: Var) -> (Var, Option<bool>) {
        let Some(Randomness { random, frequency, signs }) = &mut self.randomness else { return (best, None) };
        // Minimal models rest on the atoms of a positive level being decided first.
        let draws = if self.order.rank(best) <= 0 && random.random_bool(*frequency) { MOST_DRAWS } else { 0 };
        let mut drawn = (0..draws).map(|_| Var(random.random_range(0..self.trail.var_count() as u32)));
        let var = drawn.find(|&var| self.trail.is_open(var.lit(true)) && !self.elimination.contains(var));
        // With its saved value, a drawn variable would lead to the last model again.
        let is_random = *signs == SignDef::Random || *signs == SignDef::Asp && var.is_some();
        (var.unwrap_or(best), is_random.then(|| random.random()))
    }

    /// Makes this share of the decisions on random variables, whose values are random too unless `signs` names one.
    pub fn randomise(&mut self, frequency: f64, signs: SignDef, seed: u64) {
        let random = Random::seed_from_u64(seed);
        self.randomness =
            (frequency > 0.0 || signs == SignDef::Random).then_some(Randomness { random, frequency, signs });
    }

    pub(super) fn best_open(&mut self) -> Option<Var> {
        self.order.best(|var| self.trail.is_open(var.lit(true)) && !self.elimination.contains(var))
    }

    /// Follows these heuristic statements from now on, and no others.
    pub fn set_heuristic(&mut self, modifiers: &[Modifier]) {
        self.domain.take().iter_mut().for_each(|old| old.backtrack(0, &mut self.order));
        modifiers.iter().for_each(|modifier| _ = self.trail.admit(modifier.lit));
        let vars = self.trail.var_count();
        self.domain = (!modifiers.is_empty()).then(|| Domain::new(modifiers, vars, &mut self.order));
    }

    /// Varies the first order of decisions.
    pub fn perturb(&mut self, seed: u64) {
        let mut random = Random::seed_from_u64(seed);
        (0..self.trail.var_count())
            .for_each(|var| self.order.bump(Var(var as u32), random.random::<f64>() * 1e-3 / (var + 1) as f64));
    }

    /// Makes `lit` the value that its variable is tried with next, and after each rephasing.
    pub fn set_phase(&mut self, lit: Lit) {
        self.phases.set_original(self.trail.admit(lit));
    }

    /// Keeps the search near the present total assignment.
    pub fn set_solution_phase(&mut self) {
        self.phases.set_solution_phase(self.trail.lits());
    }

    pub fn clear_solution_phase(&mut self) {
        self.phases.clear_solution_phase();
    }

    /// Decides `lits` first, in their order, until the next restart.
    pub fn set_guiding_path(&mut self, mut lits: Vec<Lit>) {
        lits.retain(|lit| !self.is_eliminated(lit.var()));
        self.backtrack(self.backtrack_level, false);
        self.restarts.postpone();
        lits.iter().for_each(|&lit| self.phases.set_phase(self.trail.admit(lit)));
        self.guiding_path.replace(lits);
    }

    /// Puts off the restart that ends the guiding path for at least so many conflicts.
    pub fn keep_guiding_path(&mut self, conflicts: u64) {
        self.guiding_path.kept_until = self.counts.conflicts + conflicts;
    }
}
