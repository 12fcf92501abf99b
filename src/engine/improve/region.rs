//! The part of a program in which a run of trials takes place. To fix the rest takes as long as the whole program is
//! large, so it is done once for many trials.

use super::landscape::Landscape;
use super::solution::Solution;
use crate::engine::linear::Term;
use crate::engine::lit::{Lit, Var};

#[derive(Default)]
pub struct Region {
    pub vars: Vec<Var>,
    pub guesses: Vec<Lit>,
    pub terms: Vec<Term>,
}

impl Region {
    pub fn new(vars: Vec<Var>, landscape: &Landscape) -> Self {
        let lits = || vars.iter().flat_map(|var| [var.lit(true), var.lit(false)]);
        let guesses = lits().filter(|&lit| landscape.is_guess(lit)).collect();
        let terms = lits().map(|lit| (lit, landscape.weight(lit))).filter(|term| term.1 > 0).collect();
        Self { vars, guesses, terms }
    }

    /// The guesses that are true in `solution`, or with `all` the values of all.
    pub fn values(&self, solution: &Solution, all: bool) -> Vec<Lit> {
        let guesses = self.guesses.iter().filter(|&&lit| all || solution.holds(lit));
        guesses.map(|lit| solution.lit(lit.var())).collect()
    }

    pub fn paid(&self, solution: &Solution) -> i64 {
        self.terms.iter().filter(|term| solution.holds(term.0)).map(|term| term.1).sum()
    }
}
