//! A solver that has not searched, without the state that is quickly made anew: what searches start from.

use super::Solver;
use super::clauses::ClauseArena;
use super::trail::Reason;
use super::unfounded::Unfounded;
use super::watches::Watches;
use super::weights::Weights;
use crate::engine::lit::Lit;
use crate::limits::bytes_of;

pub struct Template {
    var_count: usize,
    fixed: Vec<Lit>,
    watches: Watches,
    clauses: ClauseArena,
    weights: Weights,
    unfounded: Option<Unfounded>,
    contradictory: bool,
}

impl Template {
    /// Takes a solver that is settled.
    pub fn new(solver: Solver) -> Self {
        let Solver { trail, mut watches, clauses, weights, unfounded, contradictory, .. } = solver;
        watches.pack();
        Self {
            var_count: trail.var_count(),
            fixed: trail.lits().to_vec(),
            watches,
            clauses,
            weights,
            unfounded,
            contradictory,
        }
    }

    pub fn solver(&self) -> Solver {
        let mut solver = Solver {
            watches: self.watches.clone(),
            clauses: self.clauses.clone(),
            weights: self.weights.clone(),
            unfounded: self.unfounded.clone(),
            contradictory: self.contradictory,
            first_learnt: self.clauses.end(),
            simplified_for: self.fixed.len(),
            ..Solver::new(1)
        };
        solver.grow(self.var_count);
        self.fixed[1..].iter().for_each(|&lit| solver.trail.assign(lit, Reason::None));
        solver.trail.propagated = self.fixed.len();
        solver
    }

    pub fn memory(&self) -> usize {
        let loops = self.unfounded.as_ref().map_or(0, Unfounded::memory);
        bytes_of(&self.fixed) + self.watches.memory() + self.clauses.memory() + self.weights.memory() + loops
    }
}
