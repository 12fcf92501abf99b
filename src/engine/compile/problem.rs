//! A compiled program, and its constraints laid out plainly for the engines that keep them in a form of their own.

use std::sync::Arc;

use super::AtomMap;
use crate::engine::Request;
use crate::engine::sat::Lit;
use crate::engine::sat::linear::AtMost;
use crate::engine::sat::{Solver, Template};
use crate::error::Result;
use crate::graph::Lists;
use crate::ground::GroundProgram;
use crate::runtime::Limits;

/// What all searches of one program share: its atom map, and the solver that each starts as a copy of.
#[derive(Clone)]
pub struct Compiled {
    pub atom_map: Arc<AtomMap>,
    pub template: Arc<Template>,
}

impl Compiled {
    pub fn new(program: &GroundProgram, limits: &mut Limits) -> Result<Self> {
        let (atom_map, solver) = AtomMap::new(program, limits)?;
        limits.check()?;
        // Packing copies the watches.
        limits.hold_more(solver.memory() / 4)?;
        Ok(Self { atom_map: atom_map.into(), template: Template::new(solver, limits)?.into() })
    }

    /// A solver in which the root assumptions of `request` hold for good, unless propagation refutes them.
    pub fn settled_under(&self, request: &Request, limits: &mut Limits) -> Result<Option<Solver>> {
        let mut solver = self.template.solver(limits)?;
        self.atom_map
            .root_assumptions(request)
            .iter()
            .for_each(|&assumption| solver.add_clause(&[self.atom_map.lit(assumption)]));
        solver.settle_within(limits)?;
        Ok((!solver.is_exhausted()).then_some(solver))
    }
}

/// The simplified completion. Its solutions that leave no node of the atom map's loops unfounded, and that are minimal
/// where there are head cycles, are the stable models, one to one.
#[derive(Clone, Default)]
pub struct Problem {
    /// Includes the constant variable 0.
    pub var_count: usize,
    /// True in every solution. No constraint mentions their variables.
    pub fixed: Vec<Lit>,
    /// An empty one stands for a contradiction.
    pub clauses: Lists<Lit>,
    pub at_mosts: Vec<AtMost>,
}
