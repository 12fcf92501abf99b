//! The part of a program in which an episode of subproblems takes place. To fix the rest takes as long as the whole
//! program is large, so it is done once for many subproblems.

use rand::Rng;
use rand::seq::SliceRandom;

use super::graph::ConstraintGraph;
use super::solution::Solution;
use crate::engine::Random;
use crate::engine::sat::linear::Term;
use crate::engine::sat::{Lit, Var};

#[derive(Default)]
pub struct Region {
    pub vars: Vec<Var>,
    pub guesses: Vec<Lit>,
    pub terms: Vec<Term>,
}

impl Region {
    pub fn new(vars: Vec<Var>, graph: &ConstraintGraph) -> Self {
        let lits = || vars.iter().flat_map(|var| [var.lit(true), var.lit(false)]);
        let guesses = lits().filter(|&lit| graph.is_guess(lit)).collect();
        let terms = lits().map(|lit| (lit, graph.weight(lit))).filter(|term| term.1 > 0).collect();
        Self { vars, guesses, terms }
    }

    /// The guesses that are true in `solution`, or with `all` the values of all.
    pub fn values(&self, solution: &Solution, all: bool) -> Vec<Lit> {
        let guesses = self.guesses.iter().filter(|&&lit| all || solution.holds(lit));
        guesses.map(|lit| solution.lit(lit.var())).collect()
    }

    /// Decisions that first avoid new costs, then shed those of `solution`, the heaviest first, and then take the
    /// cheapest guesses.
    pub fn cheapest_first(&self, solution: &Solution, graph: &ConstraintGraph, random: &mut Random) -> Vec<Lit> {
        let mut terms = self.terms.clone();
        terms.shuffle(random);
        terms.sort_by_key(|term| (solution.holds(term.0), -term.1));
        let noisy = |&lit: &Lit| ((graph.implied_cost(lit) + 0.1) * random.random_range(1.0..1.5f32), lit);
        let mut guesses: Vec<_> = self.guesses.iter().map(noisy).collect();
        guesses.sort_unstable_by(|one, other| one.0.total_cmp(&other.0));
        let avoided = terms.iter().map(|term| !term.0);
        avoided.chain(guesses.iter().map(|guess| guess.1)).collect()
    }

    pub fn cost(&self, solution: &Solution) -> i64 {
        self.terms.iter().filter(|term| solution.holds(term.0)).map(|term| term.1).sum()
    }
}
