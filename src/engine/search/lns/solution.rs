//! A stable model as the value of every variable, with its cost.

use super::graph::ConstraintGraph;
use crate::engine::compile::Objective;
use crate::engine::sat::{Lit, Var};

#[derive(Clone, Default)]
pub struct Solution {
    values: Vec<bool>,
    /// By the graph's one sum.
    pub cost: i64,
}

impl Solution {
    /// `lits` has a literal of every variable.
    pub fn new(lits: &[Lit], graph: &ConstraintGraph) -> Self {
        let mut values = vec![false; lits.len()];
        lits.iter().for_each(|lit| values[lit.var().index()] = lit.is_positive());
        // Propagators may have added variables.
        let known = lits.iter().filter(|lit| lit.var().index() < graph.var_count());
        Self { values, cost: known.map(|&lit| graph.weight(lit)).sum() }
    }

    #[inline]
    pub fn holds(&self, lit: Lit) -> bool {
        self.values[lit.var().index()] == lit.is_positive()
    }

    /// The true literal of `var`.
    #[inline]
    pub fn lit(&self, var: Var) -> Lit {
        var.lit(self.values[var.index()])
    }

    pub fn change(&mut self, lits: &[Lit], graph: &ConstraintGraph) {
        for &lit in lits {
            self.cost += graph.weight(lit) - graph.weight(self.lit(lit.var()));
            self.values[lit.var().index()] = lit.is_positive();
        }
    }

    /// What it costs at each priority, without the offsets.
    pub fn sums(&self, objectives: &[Objective]) -> Vec<i64> {
        objectives.iter().map(|objective| objective.sum(|lit| self.holds(lit))).collect()
    }
}
