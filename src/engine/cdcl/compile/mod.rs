//! From a ground program to the form that is searched. It is made once, and each search starts from a copy.

mod circuit;
mod completion;
mod cycles;
mod equivalences;

use std::sync::Arc;

use super::linear::{self, Term};
use super::lit::{Lit, Var};
use super::loops::Loops;
use super::sat::{Modifier, Solver};
use crate::error::Result;
use crate::ground::{self, GroundProgram, acyclicity, negative_weights};
use crate::limits::{Limits, bytes_of};

/// The sum of one priority: a constant, and positive weights on distinct variables.
pub struct Objective {
    pub terms: Vec<Term>,
    pub offset: i64,
}

pub struct Compiled {
    /// Propagated and simplified, with no search done.
    pub solver: Solver,
    /// The literal of each atom of the program.
    pub atoms: Vec<Lit>,
    pub loops: Arc<Loops>,
    pub objectives: Vec<Objective>,
    pub modifiers: Vec<Modifier>,
}

impl Compiled {
    pub fn new(program: &GroundProgram, limits: &mut Limits) -> Result<Self> {
        let (mut solver, atoms, loops) = {
            let without_edges = acyclicity::eliminate(program, limits)?;
            let plain = negative_weights::eliminate(&without_edges, limits)?;
            let mut cycles = cycles::Cycles::new(&plain);
            let mut circuit = completion::complete(&plain, &mut cycles, limits)?;
            circuit.simplify(limits)?;
            let (mut solver, mut images) = circuit.into_solver(limits)?;
            // Variables after those of the atoms are bodies. Making one true settles more than making it false.
            let first_body = images[..plain.atom_count()].iter().map(|lit| lit.var().0 + 1).max().unwrap_or(1);
            if crate::tune!("bodytrue", 1) > 0.0 {
                (first_body..solver.trail().var_count() as u32).for_each(|var| solver.prefer(Var(var).lit(true)));
            }
            let loops = cycles.into_loops(solver.trail().var_count(), |lit| lit.through(images[lit.var().index()]));
            images.truncate(program.atom_count());
            images.shrink_to_fit();
            (solver, images, Arc::new(loops))
        };
        limits.check()?;
        if !loops.lits.is_empty() {
            solver.forbid_unfounded_sets(loops.clone());
        }
        solver.settle();
        let mut compiled = Self { solver, atoms, loops, objectives: Vec::new(), modifiers: Vec::new() };
        for objective in program.objectives() {
            let terms = objective.terms.iter().map(|&(lit, weight)| (compiled.lit(lit), weight)).collect();
            let (terms, offset) = linear::merge_narrow(terms, |lit| lit);
            compiled.objectives.push(Objective { terms, offset });
        }
        for &ground::Heuristic { atom, kind, value, priority, condition } in &program.heuristics {
            let (lit, condition) = (compiled.lit(atom.positive()), compiled.lit(condition));
            compiled.modifiers.push(Modifier { lit, kind, value, priority, condition });
        }
        Ok(compiled)
    }

    /// The search's literal for one of the program, or a constant if its value is settled.
    pub fn lit(&self, lit: ground::Lit) -> Lit {
        self.solver.trail().at_root(lit_of(lit).through(self.atoms[lit.atom().index()]))
    }

    pub fn memory(&self) -> usize {
        self.solver.memory() + bytes_of(&self.atoms) + self.loops.memory()
    }
}

/// The circuit's literal for one of the program: its first variables are the atoms.
fn lit_of(lit: ground::Lit) -> Lit {
    Lit(lit.index() as u32)
}
