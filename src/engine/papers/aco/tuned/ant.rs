//! An ant that builds with propagation. It decides the guesses in a random order, and takes the opposite of one that
//! leads to a conflict. If that fails too, its path ends there.
//!
//! It learns nothing. What propagation finds does not depend on its order, so a path depends on the stream alone.

use std::borrow::Cow;

use super::{Environment, UNFINISHED};
use crate::engine::Random;
use crate::engine::papers::aco::colony::Construction;
use crate::engine::sat::{Lit, Solver, Var};

pub(super) struct Ant {
    pub solver: Solver,
    order: Vec<Lit>,
    /// The place in `order`, and beyond that among all variables, which are tried as false.
    next: usize,
}

impl Ant {
    pub fn new(solver: Solver) -> Self {
        Self { solver, order: Vec::new(), next: 0 }
    }

    fn take(&mut self, lit: Lit) -> bool {
        let level = self.solver.assignment().level();
        self.solver.decide(lit);
        let is_consistent = self.solver.propagate();
        if !is_consistent {
            self.solver.backtrack(level, false);
        }
        is_consistent
    }
}

impl Construction for Ant {
    type Environment = Environment;
    type Step = Lit;

    fn ticks(&self) -> u64 {
        self.solver.counts.ticks
    }

    fn start(&mut self, Environment { greedy, graph, pheromone, .. }: &Environment, mut random: Random) {
        (self.order, self.next) = (greedy.draw(graph, pheromone, &mut random), 0);
        self.solver.leave_scope();
        self.solver.enter_scope();
        self.solver.counts.ticks += 20 + 3 * self.order.len() as u64;
    }

    fn walk(&mut self, _: &Environment, until: u64) -> bool {
        while !self.solver.assignment().is_total() {
            if self.ticks() >= until {
                return false;
            }
            let beyond = || Var((self.next - self.order.len()) as u32).lit(false);
            let lit = self.order.get(self.next).copied().unwrap_or_else(beyond);
            self.next += 1;
            if self.solver.assignment().is_open(lit) && !self.take(lit) && !self.take(!lit) {
                break;
            }
        }
        true
    }

    /// The score is how many variables are open. The path is its decisions, and then the other guesses with values.
    fn result(&self, Environment { graph, optimises, .. }: &Environment) -> (u32, u64, Cow<'_, [Lit]>) {
        let assignment = self.solver.assignment();
        let open = assignment.var_count() - assignment.lits().len();
        let cost = graph.terms.iter().filter(|term| assignment.is_true(term.0)).map(|term| term.1 as u64);
        let evaluation = match open {
            0 if *optimises => 1 + cost.sum::<u64>(),
            0 => 0,
            _ => UNFINISHED + open as u64,
        };
        let decisions = (1..=assignment.level()).map(|level| assignment.decision(level));
        let values = graph.guesses.iter().flat_map(|&lit| [lit, !lit]).filter(|&lit| assignment.is_true(lit));
        let is_implied =
            |lit: &Lit| matches!(assignment.of(lit.var()).level, level @ 1.. if assignment.decision(level) != *lit);
        (open as u32, evaluation, decisions.chain(values.filter(is_implied)).collect())
    }
}
