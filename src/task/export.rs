//! The ground program that a search amounts to, for another process, and the atoms on which it may be split.
//!
//! The solver's root assumptions become part of it, and a repair becomes the optimisation that it is. Atoms keep their
//! numbers, so a cube means the same on both sides.

use std::sync::Arc;

use super::RootAssumptions;
use super::plan::Plan;
use super::repair::Repair;
use crate::engine::Prepared;
use crate::engine::lookahead::{self, Part};
use crate::error::Result;
use crate::ground::theory::TheoryData;
use crate::ground::{Atom, AtomSet, GroundProgram, Lit, Rule, RuleId};
use crate::grounder::Grounding;
use crate::options::{EngineKind, Options};
use crate::runtime::Limits;

/// The reader of aspif keeps a number beyond this only if the file has led up to it.
const MOST_ATOMS_UNANNOUNCED: usize = 1 << 24;

pub(crate) struct Export {
    prepared: Arc<Prepared>,
    /// Those that the program does not have yet.
    root_assumptions: RootAssumptions,
    /// Of a repair: the rules that may go, each with the atom that lets it.
    pub selectors: Vec<(RuleId, Atom)>,
}

impl Export {
    pub fn new(
        grounding: &Grounding,
        prepared: &Arc<Prepared>,
        root_assumptions: RootAssumptions,
        options: &Options,
        limits: &mut Limits,
    ) -> Result<Self> {
        // Some engines repair by a method of their own, which aspif cannot express.
        let by_selectors = Options { engine: EngineKind::Auto, ..options.clone() };
        let repair =
            if options.repair { Repair::new(grounding, &root_assumptions, &by_selectors, limits)? } else { None };
        Ok(match repair.map(Repair::into_relaxation) {
            Some((prepared, selectors)) => Self { prepared, root_assumptions: RootAssumptions::default(), selectors },
            None => Self { prepared: prepared.clone(), root_assumptions, selectors: Vec::new() },
        })
    }

    /// Splits `cube`. Under a projection only projected atoms may decide, or two cubes could share a projected model.
    pub fn split(
        &self,
        grounding: &Grounding,
        cube: &[Lit],
        most: usize,
        options: &Options,
        limits: &mut Limits,
    ) -> Result<Vec<Part>> {
        let mut atoms = AtomSet::new(self.prepared.program().atom_count());
        match Plan::new(&grounding.program, &grounding.symbols, self.root_assumptions.projection.as_deref(), options)?
            .projection
        {
            Some(lits) => lits.iter().for_each(|lit| atoms.set(lit.atom(), true)),
            None => (1..grounding.program.atom_count()).for_each(|index| atoms.set(Atom::from_index(index), true)),
        }
        let mut request = self.root_assumptions.request();
        request.assumptions.extend(cube);
        lookahead::split(&self.prepared, &request, &atoms, most, limits)
    }

    /// The program to write, which shows what `original` does.
    pub fn program(&self, original: &GroundProgram, limits: &mut Limits) -> Result<GroundProgram> {
        let searched = self.prepared.program().completed(limits)?;
        limits.hold(2 * searched.memory())?;
        let mut mentioned = AtomSet::new(searched.atom_count());
        for rule in searched.rules() {
            limits.tick(1 + rule.head.len() + rule.body.len())?;
            let atoms = rule.head.iter().copied().chain(rule.body.iter().map(|lit| lit.atom()));
            atoms.for_each(|atom| mentioned.set(atom, true));
        }
        let (mut program, count) = (searched.without_rules(), searched.atom_count());
        if 2 * mentioned.iter().count() + 64 < count || count >= MOST_ATOMS_UNANNOUNCED {
            // A reader would number the atoms anew. A constraint that never applies calls them all in their order.
            let all = (1..count).map(|index| Atom::from_index(index).positive());
            program.add(Rule::new(&[], &all.chain([Lit::FALSE]).collect::<Vec<_>>()))?;
        }
        for rule in searched.rules() {
            limits.tick(1 + rule.head.len() + rule.body.len())?;
            program.add(rule)?;
        }
        self.root_assumptions.impose(&mut program);
        program.shows.clone_from(&original.shows);
        if program.theory.is_empty() && !original.theory.is_empty() {
            // A repair has the constraints of the original, but its own costs.
            let mut theory = TheoryData::clone(&original.theory);
            theory.retain_atoms(|terms, atom| {
                !atom.is_builtin || !["minimize", "maximize"].contains(&terms.name(atom.name))
            });
            program.theory = Arc::new(theory);
        }
        let own = |lits: &Vec<Lit>| lits.iter().map(|lit| lit.atom()).filter(|&atom| atom != Atom::FALSE).collect();
        program.projection = self.root_assumptions.projection.as_ref().map(own).or_else(|| original.projection.clone());
        Ok(program)
    }
}
