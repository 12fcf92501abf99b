//! A compiled program.

use std::sync::Arc;

use super::{AtomMap, SumSharing};
use crate::engine::Request;
use crate::engine::sat::{Lit, Solver, Template};
use crate::engine::theory::Theory;
use crate::error::Result;
use crate::ground::GroundProgram;
use crate::runtime::Limits;

/// What all searches of one program share: its atom map, and the solver that each starts as a copy of.
#[derive(Clone)]
pub struct Compiled {
    pub atom_map: Arc<AtomMap>,
    pub template: Arc<Template>,
    /// The variables before this one mean the same in the search that it was forked from, if any.
    pub common_vars: usize,
}

impl Compiled {
    pub fn new(program: &GroundProgram, limits: &mut Limits) -> Result<Self> {
        Self::with_theories(program, &[], SumSharing::default(), limits)
    }

    pub fn with_theories(
        program: &GroundProgram,
        theories: &[Box<dyn Theory>],
        sum_sharing: SumSharing,
        limits: &mut Limits,
    ) -> Result<Self> {
        let (mut atom_map, mut solver) = AtomMap::new(program, sum_sharing, limits)?;
        for theory in theories {
            solver.attach(theory.name(), theory.propagator(&atom_map));
            solver.settle(limits)?;
            atom_map.has_theory = true;
        }
        limits.check()?;
        // Packing copies the watches.
        limits.hold_more(solver.memory() / 4)?;
        Self::of(atom_map, solver, limits)
    }

    /// Takes a solver that is settled.
    pub(super) fn of(atom_map: AtomMap, solver: Solver, limits: &mut Limits) -> Result<Self> {
        let common_vars = solver.assignment().var_count();
        Ok(Self { atom_map: atom_map.into(), template: Template::new(solver, limits)?.into(), common_vars })
    }

    /// The same with a `solver` that has the host's propagators. `program` has a new atom for each of `cost_lits`.
    pub fn with_hosts(
        &self,
        program: &GroundProgram,
        cost_lits: &[Lit],
        solver: Solver,
        limits: &mut Limits,
    ) -> Result<Self> {
        let mut atom_map = AtomMap { has_hosts: true, ..AtomMap::clone(&self.atom_map) };
        if !cost_lits.is_empty() {
            atom_map.atoms.extend(cost_lits);
            atom_map.describe(program, self.atom_map.externals.clone(), &solver);
        }
        Self::of(atom_map, solver, limits)
    }

    /// A solver in which the root assumptions of `request` hold for good.
    pub fn solver_under(&self, request: &Request, limits: &mut Limits) -> Result<Solver> {
        let mut solver = self.template.solver(limits)?;
        limits.each(self.atom_map.root_assumptions(request), |lit| solver.add_clause(&[self.atom_map.lit(lit)]))?;
        Ok(solver)
    }

    /// The same propagated and simplified, unless that refutes them.
    pub fn settled_under(&self, request: &Request, limits: &mut Limits) -> Result<Option<Solver>> {
        let mut solver = self.solver_under(request, limits)?;
        solver.settle(limits)?;
        Ok((!solver.is_exhausted()).then_some(solver))
    }
}
