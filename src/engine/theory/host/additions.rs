//! What set-ups have added to a program, in the host's literals, so that a later solver can be given the same.

use rustc_hash::FxHashMap;

use super::SolverLiteral;
use super::mirror::Mirror;
use crate::engine::compile::AtomMap;
use crate::engine::sat::linear::{self, AtMost};
use crate::engine::sat::{Lit, Solver};
use crate::error::{Error, ErrorKind, Result};
use crate::graph::Lists;
use crate::ground::{Atom, GroundProgram, Rule};
use crate::runtime::Limits;

/// How a literal and a weight constraint are related.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Implication {
    /// If the literal holds, the sum reaches its bound.
    Implies,
    /// If the sum reaches its bound, the literal holds.
    ImpliedBy,
    /// Both.
    Equivalent,
}

pub(super) struct WeightConstraint {
    pub literal: SolverLiteral,
    pub relation: Implication,
    /// Their absolute weights fit in 64 bits together.
    pub terms: Vec<(SolverLiteral, i64)>,
    pub bound: i64,
}

impl WeightConstraint {
    pub fn add_to(&self, solver: &mut Solver, mirror: &Mirror) {
        let terms = self.terms.iter().map(|&(literal, weight)| (mirror.lit(literal), weight)).collect();
        let (terms, constant) = linear::merge_narrow(terms, |lit| lit);
        let bound = i128::from(self.bound) - i128::from(constant);
        let [forwards, backwards] = AtMost::defining(mirror.lit(self.literal), &terms, bound);
        if self.relation != Implication::ImpliedBy {
            solver.add_at_most(forwards);
        }
        if self.relation != Implication::Implies {
            solver.add_at_most(backwards);
        }
    }
}

pub(super) struct CostTerm {
    pub literal: SolverLiteral,
    pub weight: i64,
    pub priority: i64,
}

#[derive(Default)]
pub(super) struct Additions {
    /// The atom of each variable after the two constants, unless the host has made it.
    pub variables: Vec<Option<Atom>>,
    /// By atom: its literal, or 0 if it has none.
    pub literals: Vec<i32>,
    pub clauses: Lists<SolverLiteral>,
    pub weight_constraints: Vec<WeightConstraint>,
    pub cost_terms: Vec<CostTerm>,
}

impl Additions {
    /// Gives them to a solver of the program as it is now, together with the `facts` that the host has been told.
    pub fn restore(
        &self,
        facts: &[SolverLiteral],
        atom_map: &AtomMap,
        solver: &mut Solver,
        limits: &mut Limits,
    ) -> Result<Mirror> {
        let mut mirror = Mirror::new();
        limits.each(&self.variables, |atom| match atom.and_then(|atom| atom_map.atoms.get(atom.index())) {
            Some(&lit) if mirror.literal(lit).is_none() => mirror.bind(lit),
            // The atom has come to share its variable, or to have none.
            shared => {
                let own = solver.new_var().lit(true);
                shared.into_iter().flat_map(|&lit| [[!own, lit], [own, !lit]]).for_each(|it| solver.add_clause(&it));
                mirror.bind(own);
            }
        })?;
        limits.each(facts.chunks(1).chain(self.clauses.iter()), |clause| add_clause(clause, solver, &mirror))?;
        limits.each(&self.weight_constraints, |constraint| constraint.add_to(solver, &mirror))?;
        Ok(mirror)
    }

    /// A copy of `program` that has the cost terms, over new atoms, and the solver's literal for each of those.
    pub fn with_costs(&self, program: &GroundProgram, mirror: &Mirror) -> Result<(GroundProgram, Vec<Lit>)> {
        if program.integers.objective.is_some() {
            let message = "a propagator cannot add minimize terms to a program that minimises integer variables";
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        let (mut program, mut lits, mut atoms) = (program.clone(), Vec::new(), FxHashMap::default());
        for &CostTerm { literal, weight, priority } in &self.cost_terms {
            let atom = match atoms.get(&literal) {
                Some(&atom) => atom,
                None => {
                    let atom = program.new_atom()?;
                    program.add(Rule::choice(&[atom], &[]).auxiliary())?;
                    lits.push(mirror.lit(literal));
                    *atoms.entry(literal).or_insert(atom)
                }
            };
            program.minimize(priority, &[(atom.positive(), weight)])?;
        }
        Ok((program, lits))
    }
}

pub(super) fn add_clause(clause: &[SolverLiteral], solver: &mut Solver, mirror: &Mirror) {
    solver.add_clause(&clause.iter().map(|&literal| mirror.lit(literal)).collect::<Vec<_>>());
}
