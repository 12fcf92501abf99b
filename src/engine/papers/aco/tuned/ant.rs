//! An ant that builds with propagation. It decides the guesses in a random order, and takes the opposite of one that
//! leads to a conflict. If that fails too, its path ends there.
//!
//! It learns nothing. What propagation finds does not depend on its order, so a path depends on the stream alone.

use crate::engine::sat::{Lit, Solver, Var};
use crate::engine::search::lns::ConstraintGraph;

pub struct Ant {
    pub solver: Solver,
    order: Vec<Lit>,
    /// The place in `order`, and beyond that among all variables, which are tried as false.
    next: usize,
}

impl Ant {
    pub fn new(solver: Solver) -> Self {
        Self { solver, order: Vec::new(), next: 0 }
    }

    pub fn start(&mut self, order: Vec<Lit>) {
        self.solver.leave_scope();
        self.solver.enter_scope();
        self.solver.counts.ticks += 20 + 3 * order.len() as u64;
        (self.order, self.next) = (order, 0);
    }

    /// Returns whether its path has ended before its ticks reached `until`.
    pub fn walk(&mut self, until: u64) -> bool {
        while !self.solver.trail().is_total() {
            if self.solver.counts.ticks >= until {
                return false;
            }
            let beyond = || Var((self.next - self.order.len()) as u32).lit(false);
            let lit = self.order.get(self.next).copied().unwrap_or_else(beyond);
            self.next += 1;
            if self.solver.trail().is_open(lit) && !self.take(lit) && !self.take(!lit) {
                break;
            }
        }
        true
    }

    fn take(&mut self, lit: Lit) -> bool {
        let level = self.solver.trail().level();
        self.solver.decide(lit);
        let is_consistent = self.solver.propagate();
        if !is_consistent {
            self.solver.undo_to(level, false);
        }
        is_consistent
    }

    /// How many variables have no value.
    pub fn open(&self) -> usize {
        self.solver.trail().var_count() - self.solver.trail().lits().len()
    }

    /// Its decisions, and then the other guesses that have values.
    pub fn path(&self, graph: &ConstraintGraph) -> Vec<Lit> {
        let trail = self.solver.trail();
        let decisions = (1..=trail.level()).map(|level| trail.decision(level));
        let values = graph.guesses.iter().flat_map(|&lit| [lit, !lit]).filter(|&lit| trail.is_true(lit));
        let is_implied = |lit: &Lit| matches!(trail.of(lit.var()).level, level @ 1.. if trail.decision(level) != *lit);
        decisions.chain(values.filter(is_implied)).collect()
    }
}
