//! The costs of a partial assignment, held against the most that a wanted model may cost.

use std::cmp::Reverse;

use crate::graph::Lists;
use crate::ground::{GroundProgram, Lit};
use crate::runtime::{Limits, Stop, bytes_of};

/// All weights are positive here: a negative one is a constant, and a weight on the opposite literal.
pub(super) struct CostBound {
    /// For each priority, highest first, its terms, heaviest first.
    terms: Lists<(Lit, i64)>,
    by_literal: Lists<(u32, i64)>,
    /// For each priority, the least that a model of the assignment costs.
    costs: Vec<i64>,
    most: Option<Vec<i64>>,
}

impl CostBound {
    /// For a search that has so many `literals`.
    pub fn new(
        source: &GroundProgram,
        most: Option<Vec<i64>>,
        literals: usize,
        limits: &mut Limits,
    ) -> Result<Self, Stop> {
        let (mut terms, mut costs) = (Lists::default(), Vec::new());
        for objective in source.objectives() {
            let positive = |&(lit, weight): &(Lit, i64)| (if weight < 0 { !lit } else { lit }, weight.abs());
            let mut own: Vec<_> = objective.terms.iter().filter(|term| term.1 != 0).map(positive).collect();
            own.sort_by_key(|term| Reverse(term.1));
            terms.push(own);
            costs.push(objective.terms.iter().map(|term| term.1.min(0)).sum());
        }
        let by_literal = Lists::group_within(literals, limits, |add| {
            for (own, priority) in terms.iter().zip(0..) {
                own.iter().for_each(|&(lit, weight)| add(lit.index(), (priority, weight)));
            }
        })?;
        Ok(Self { terms, by_literal, costs, most })
    }

    pub fn has_priorities(&self) -> bool {
        !self.costs.is_empty()
    }

    /// Counts a literal that has become true (`sign` 1), or no longer is (`sign` -1).
    #[inline]
    pub fn count(&mut self, lit: Lit, sign: i64) {
        if self.has_priorities() {
            self.by_literal[lit.index()].iter().for_each(|&(at, weight)| self.costs[at as usize] += sign * weight);
        }
    }

    /// From now on a model must cost less than `costs`.
    pub fn demand_less_than(&mut self, mut costs: Vec<i64>) {
        costs.last_mut().into_iter().for_each(|last| *last -= 1);
        if self.most.as_ref().is_none_or(|most| costs < *most) {
            self.most = Some(costs);
        }
    }

    /// The first priority at which the costs differ from the bound, with what is left there. It is negative if the
    /// bound is broken. If none differs, this is the last priority.
    pub fn slack(&self) -> Option<(usize, i64)> {
        let most = self.most.as_ref()?;
        let last = self.costs.len().checked_sub(1)?;
        let priority = (0..last).find(|&at| most[at] != self.costs[at]).unwrap_or(last);
        Some((priority, most[priority].saturating_sub(self.costs[priority])))
    }

    pub fn memory(&self) -> usize {
        self.terms.memory() + self.by_literal.memory() + bytes_of(&self.costs)
    }
}
