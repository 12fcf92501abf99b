//! What a member of the portfolio starts from if it sets itself up only in its first turn, as most never get one.

use super::optimise::restricted;
use crate::engine::compile::{Compiled, Objective, Problem};
use crate::engine::{Goal, Request};
use crate::error::Result;
use crate::options::Options;
use crate::runtime::Limits;

/// Setting up takes about so many times the bytes of the constraints.
const MEMORY_FACTOR: usize = 4;
const BYTES_PER_TICK: usize = 16;

pub(super) struct LateSetup {
    /// Once it is restricted, with the request's assumptions, clauses and bound.
    pub compiled: Compiled,
    pub request: Request,
    pub options: Options,
    bytes_per_var: usize,
}

impl LateSetup {
    pub fn new(compiled: &Compiled, request: &Request, options: &Options, bytes_per_var: usize) -> Self {
        Self { compiled: compiled.clone(), request: request.clone(), options: options.clone(), bytes_per_var }
    }

    /// About what setting up takes.
    pub fn bytes(&self) -> usize {
        MEMORY_FACTOR * self.compiled.template.memory() + self.bytes_per_var * self.compiled.template.var_count()
    }

    /// Those that are to be minimised.
    pub fn objectives(&self) -> &[Objective] {
        if self.request.goal == Goal::Optimise { &self.compiled.atom_map.objectives } else { &[] }
    }

    /// Makes the request a part of the constraints, and gives those. It adds its work to `ticks`.
    pub fn restrict(&mut self, ticks: &mut u64, limits: &mut Limits) -> Result<Problem> {
        limits.hold_more(self.bytes())?;
        let compiled = restricted(&self.compiled, &self.request, limits)?;
        let problem = compiled.template.problem(limits)?;
        *ticks += (compiled.template.memory() / BYTES_PER_TICK) as u64;
        self.compiled = compiled;
        Ok(problem)
    }
}
