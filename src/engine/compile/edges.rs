//! The edges of `#edge` statements go to a propagator, or become positive loops for the methods that have none.

use std::borrow::Cow;

use super::{AtomMap, Compiled};
use crate::engine::sat::{Lit, Solver};
use crate::engine::theory::acyclicity::{Edge, Graph, allow_cycles, forbid_cycles};
use crate::error::Result;
use crate::ground::{self, Atom, GroundProgram, acyclicity};
use crate::runtime::Limits;

impl AtomMap {
    /// Gives the solver all edges of `program`, whose rules are loaded.
    pub(super) fn load_edges(
        &mut self,
        program: &GroundProgram,
        solver: &mut Solver,
        limits: &mut Limits,
    ) -> Result<()> {
        let edge = |edge: &ground::Edge| Edge { ends: [edge.from, edge.to], condition: self.lit(edge.condition) };
        let graph =
            Graph::new(limits.collect(program.edges.iter().map(edge))?, solver.assignment().var_count(), limits)?;
        if !graph.edges.is_empty() {
            self.graph = Some(graph.into());
            self.graph.iter().for_each(|graph| forbid_cycles(graph, solver));
        }
        Ok(())
    }

    /// How many edges its propagator has.
    pub fn edge_count(&self) -> usize {
        self.graph.as_ref().map_or(0, |graph| graph.edges.len())
    }
}

impl Compiled {
    /// The same problem without the acyclicity propagator. Its variables stay, and define the new ones.
    pub fn with_edges_as_loops(&self, limits: &mut Limits) -> Result<Cow<'_, Self>> {
        let Some(graph) = &self.atom_map.graph else { return Ok(Cow::Borrowed(self)) };
        // A program of the edges alone, with an atom for each condition.
        let (mut edges, mut free, mut known) = (GroundProgram::default(), Vec::<Atom>::new(), vec![Lit::FALSE]);
        for &Edge { ends: [from, to], condition } in &graph.edges {
            limits.tick(2)?;
            let atom = edges.new_atom()?;
            edges.edges.push(ground::Edge { from, to, condition: atom.positive() });
            free.push(atom);
            known.push(condition);
        }
        let mut solver = self.template.solver(limits)?;
        allow_cycles(&mut solver);
        let mut atom_map = AtomMap { graph: None, has_edges_as_loops: true, ..AtomMap::clone(&self.atom_map) };
        atom_map.load(&*acyclicity::eliminate(&edges, limits)?, &free, &known, &mut solver, limits)?;
        solver.settle(limits)?;
        Self::of(atom_map, solver, limits).map(Cow::Owned)
    }
}
