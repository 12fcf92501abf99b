//! What a conflict-driven search gives to, and takes from, the methods that work beside it.

use std::sync::Arc;

use super::{Cdcl, Fallback, GoalState, ITERATION_TICKS};
use crate::engine::Request;
use crate::engine::compile::{AtomMap, Compiled, Incumbent};
use crate::engine::sat::{Solver, Template};
use crate::error::Result;
use crate::ground::AtomSet;
use crate::runtime::Limits;

const TICKS_PER_RARE_CONFLICT: u64 = 10_000;

impl Cdcl {
    pub fn solver(&mut self) -> &mut Solver {
        &mut self.solver
    }

    pub fn solver_memory(&self) -> usize {
        self.solver.memory()
    }

    pub fn clause_bytes(&self) -> usize {
        self.solver.clause_bytes()
    }

    pub fn atom_map(&self) -> &Arc<AtomMap> {
        &self.atom_map
    }

    /// Its program with all additions and what it has learnt, but without the present request.
    pub fn fork(&self, limits: &mut Limits) -> Result<Compiled> {
        limits.hold(self.solver.memory())?;
        let mut solver = match &self.fallback {
            Fallback::Template(template) => template.solver(limits)?,
            Fallback::Saved(saved) => {
                limits.hold_more(self.solver.memory())?;
                saved.as_deref().unwrap_or(&self.solver).clone()
            }
        };
        solver.begin(Vec::new());
        // Propagators may add variables to the copy alone.
        let common_vars = solver.assignment().var_count();
        solver.settle(limits)?;
        Ok(Compiled { atom_map: self.atom_map.clone(), template: Template::new(solver, limits)?.into(), common_vars })
    }

    /// Before its first model: tries the values of `atoms` next.
    pub fn set_guiding_path(&mut self, atoms: &AtomSet) {
        self.solver.set_guiding_path(self.atom_map.lits_in(atoms).collect());
    }

    /// Whether `model` keeps the bound of `request`.
    pub fn is_within(&self, model: &Incumbent, request: &Request) -> bool {
        let costs = model.sums.iter().zip(&self.atom_map.objectives).map(|(sum, objective)| sum + objective.offset);
        request.cost_bound.as_ref().is_none_or(|bound| costs.le(bound.iter().copied()))
    }

    /// Returns whether that is news.
    pub(super) fn stay_below(&mut self, sums: &[i64]) -> bool {
        if !matches!(&self.goal, GoalState::Optimise(optimiser) if optimiser.best().is_none_or(|best| sums < best)) {
            return false;
        }
        self.leave_model();
        self.save_solver();
        self.solver.adopt_root_assumptions();
        if let GoalState::Optimise(optimiser) = &mut self.goal {
            optimiser.undercut(sums, &self.atom_map.objectives, &mut self.solver);
        }
        true
    }

    /// Whether it works through several priorities with hardly a conflict. Only the program's size then takes time, and
    /// other methods would suffer from that too.
    pub fn is_nearly_conflict_free(&self) -> bool {
        let counts = &self.solver.counts;
        let has_priorities = matches!(self.goal, GoalState::Optimise(_)) && self.atom_map.objectives.len() > 1;
        has_priorities && counts.conflicts < counts.ticks / TICKS_PER_RARE_CONFLICT
    }

    /// Lets iterations end during the work of others too. Returns whether the host is to hear of one.
    pub fn count_foreign_work(&mut self, ticks: u64) -> bool {
        self.iterations.foreign_ticks += ticks;
        let is_due = self.iterations.foreign_ticks >= ITERATION_TICKS;
        self.iterations.foreign_ticks %= ITERATION_TICKS;
        is_due && self.end_iteration()
    }
}
