//! What the request wants of the next model, in the compiled program's literals.

use std::sync::Arc;

use super::space::{SearchSpace, holds};
use crate::engine::compile::{AtomMap, Objective};
use crate::engine::sat::Lit;
use crate::engine::{Goal, Request};

pub(super) struct Requirements {
    pub atom_map: Arc<AtomMap>,
    /// Each model must cost less than the one before.
    pub improves: bool,
    /// The costs must be lexicographically at most these.
    pub bound: Option<Vec<i128>>,
    /// One of these literals must hold.
    pub clause: Option<Vec<Lit>>,
    /// Grows with every change of those two.
    pub version: u64,
    /// The literals that bounds and later clauses may have, whose gates must therefore stay.
    pub frozen: Arc<[Lit]>,
    /// The values to start from.
    phases: Vec<Lit>,
}

impl Requirements {
    pub fn new(atom_map: &Arc<AtomMap>, request: &Request) -> Self {
        let has_costs = !atom_map.objectives.is_empty();
        let bound = request.cost_bound.as_ref().filter(|_| has_costs);
        let mut wanted = Self {
            atom_map: atom_map.clone(),
            improves: request.goal == Goal::Optimise && has_costs,
            bound: bound.map(|costs| costs.iter().map(|&cost| cost.into()).collect()),
            clause: None,
            version: 0,
            frozen: Arc::default(),
            phases: Vec::new(),
        };
        let (loops, costly) =
            (&atom_map.loops, || wanted.objectives().iter().flat_map(|sum| &sum.terms).map(|term| term.0));
        let on_loops = loops.supports.iter().map(|support| support.lit).chain(loops.terms.iter().map(|term| term.lit));
        let atoms = atom_map.atoms.iter().filter(|_| request.goal == Goal::Narrow);
        let frozen = on_loops.chain(loops.lits.iter().chain(atoms).copied()).chain(costly()).collect();
        let phases = costly().map(|lit| !lit).chain(request.hint.iter().map(|&lit| atom_map.lit(lit))).collect();
        (wanted.frozen, wanted.phases) = (frozen, phases);
        wanted
    }

    /// The sums of the priorities, if they matter.
    pub fn objectives(&self) -> &[Objective] {
        if self.improves || self.bound.is_some() { &self.atom_map.objectives } else { &[] }
    }

    /// The literals of `space` to start from.
    pub fn phases_in(&self, space: &SearchSpace) -> Vec<Lit> {
        self.phases.iter().map(|&lit| space.substitution.of(lit)).collect()
    }

    /// Returns whether a model with these values is still wanted, and then asks for a better one if that is the goal.
    pub fn admit(&mut self, values: &[bool]) -> bool {
        if !self.improves {
            return true;
        }
        let cost = |objective: &Objective| {
            let terms = objective.terms.iter().filter(|term| holds(values, term.0));
            terms.map(|term| i128::from(term.1)).sum::<i128>() + i128::from(objective.offset)
        };
        let mut costs: Vec<i128> = self.atom_map.objectives.iter().map(cost).collect();
        if self.bound.as_ref().is_some_and(|bound| costs > *bound) {
            return false;
        }
        costs.last_mut().into_iter().for_each(|last| *last -= 1);
        (self.bound, self.version) = (Some(costs), self.version + 1);
        true
    }

    pub fn require_any(&mut self, lits: Vec<Lit>) {
        (self.clause, self.version) = (Some(lits), self.version + 1);
    }
}
