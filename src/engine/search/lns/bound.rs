//! The cost bound of one neighbourhood.
//!
//! A sum of weights notices too late that it cannot be kept. But a clause whose literals all cost something will cost
//! at least its lightest, so that can be paid in advance and taken off them all, as rows and columns are reduced in an
//! assignment problem. The sum of what is left is bounded too.

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::ConstraintGraph;
use crate::engine::sat::linear::{AtMost, Term};
use crate::engine::sat::{Lit, Solver, WeightRef};

pub struct Bound {
    /// The open literals that cost something.
    terms: Vec<Term>,
    constraints: Vec<WeightRef>,
    most: i64,
}

impl Bound {
    /// Lets the open `terms` cost `most`.
    pub fn new(terms: Vec<Term>, most: i64, graph: &ConstraintGraph, solver: &mut Solver) -> Self {
        let (reduced, lower_bound) = reduce(&terms, graph, solver);
        let mut constraints = vec![solver.add_adjustable(AtMost { terms: terms.clone(), capacity: most })];
        if lower_bound > 0 {
            constraints.push(solver.add_adjustable(AtMost { terms: reduced, capacity: most - lower_bound }));
        }
        Self { terms, constraints, most }
    }

    /// From now on they must cost less than in the solver's total assignment.
    pub fn undercut(&mut self, solver: &mut Solver) {
        let cost: i64 = self.terms.iter().filter(|term| solver.assignment().is_true(term.0)).map(|term| term.1).sum();
        self.constraints.iter().for_each(|&constraint| solver.tighten(constraint, self.most - cost + 1));
        self.most = cost - 1;
    }
}

fn reduce(terms: &[Term], graph: &ConstraintGraph, solver: &mut Solver) -> (Vec<Term>, i64) {
    let (mut seen, mut taken_off, mut lower_bound) = (FxHashSet::default(), FxHashMap::<Lit, i64>::default(), 0);
    for &id in terms.iter().flat_map(|term| graph.constraints_of(term.0.var())) {
        let Some(clause) = graph.costly_clause(id).filter(|_| seen.insert(id)) else { continue };
        solver.counts.ticks += 4 + clause.len() as u64 / 4;
        let assignment = solver.assignment();
        if clause.iter().all(|&lit| !assignment.is_true(lit)) {
            let open = || clause.iter().copied().filter(|&lit| assignment.is_open(lit));
            let least = open().map(|lit| graph.weight(lit) - taken_off.get(&lit).unwrap_or(&0)).min().unwrap_or(0);
            open().for_each(|lit| *taken_off.entry(lit).or_default() += least);
            lower_bound += least;
        }
    }
    let left = terms.iter().map(|&(lit, weight)| (lit, weight - taken_off.get(&lit).unwrap_or(&0)));
    (left.filter(|term| term.1 > 0).collect(), lower_bound)
}
