//! Takes up what was added to a program, in a solver that keeps what it has learnt.
//!
//! That is sound while the new rules derive only new atoms and externals, and close no cycle through old rules:
//! then every stable model of the whole extends one of the old program, in which the externals were free.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::AtomMap;
use crate::engine::sat::Solver;
use crate::error::Result;
use crate::graph::Components;
use crate::ground::{Atom, GroundProgram, Lit, Rule, RuleId};
use crate::runtime::Limits;

/// How much of each kind a program has.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Extent {
    atoms: usize,
    rules: usize,
    assumptions: usize,
    edges: usize,
    lazy: usize,
    heuristics: usize,
    objectives: usize,
    cost_terms: usize,
}

impl Extent {
    pub fn of(program: &GroundProgram) -> Self {
        Self {
            atoms: program.atom_count(),
            rules: program.rule_count(),
            assumptions: program.assumptions.len(),
            edges: program.edges.len(),
            lazy: program.lazy.len(),
            heuristics: program.heuristics.len(),
            objectives: program.objectives().len(),
            cost_terms: program.objectives().iter().map(|objective| objective.terms.len()).sum(),
        }
    }
}

impl AtomMap {
    /// Catches up with `program`, which starts as the one of this atom map did. Returns `false` if that is not sound.
    pub fn grow(
        self: &mut Arc<Self>,
        program: &GroundProgram,
        solver: &mut Solver,
        limits: &mut Limits,
    ) -> Result<bool> {
        let old = self.extent;
        if !Arc::ptr_eq(&program.integers, &self.integers) && program.integers != self.integers {
            return Ok(false);
        } else if Extent::of(program) == old && program.externals.unreleased().eq(self.declared.iter().copied()) {
            return Ok(true);
        } else if self.integers.objective.is_some() {
            // Its variable stands for the costs of the old literals alone.
            return Ok(false);
        }
        let rules = (old.rules..program.rule_count()).map(|index| program.rule(RuleId(index as u32)));
        let is_old = |atom: &Atom| atom.index() < old.atoms;
        let mut defined: Vec<Atom> = rules.clone().flat_map(|rule| rule.head).copied().filter(is_old).collect();
        defined.sort_unstable();
        defined.dedup();
        let externals = program.open_externals();
        let was_external = |atom: &Atom| self.externals.binary_search_by_key(atom, |external| external.0).is_ok();
        let is_modular = defined.iter().all(was_external)
            && externals.iter().all(|(atom, _)| !is_old(atom) || was_external(atom))
            && program.lazy.len() == old.lazy
            && (program.edges.len() == old.edges || !self.has_edges_as_loops);
        if !is_modular || self.is_any_on_a_cycle(&defined, program, limits)? {
            return Ok(false);
        }

        // The addition becomes a program of its own, whose first atoms are the old ones that it concerns.
        let assumptions = &program.assumptions[old.assumptions..];
        let is_external = |atom: &Atom| externals.binary_search_by_key(atom, |external| external.0).is_ok();
        let closed: Vec<Atom> =
            self.externals.iter().map(|external| external.0).filter(|atom| !is_external(atom)).collect();
        let used = rules.clone().flat_map(|rule| rule.body).chain(assumptions).map(|lit| lit.atom()).filter(is_old);
        let mut known: Vec<Atom> = used.chain(closed.iter().copied()).chain([Atom::FALSE]).collect();
        known.sort_unstable();
        known.dedup();
        let places: FxHashMap<Atom, usize> = known.iter().copied().zip(0..).collect();
        let atom = |atom: &Atom| {
            Atom::from_index(places.get(atom).map_or_else(|| atom.index() - old.atoms + known.len(), |&place| place))
        };
        let lit =
            |lit: &Lit| if lit.is_negative() { atom(&lit.atom()).negative() } else { atom(&lit.atom()).positive() };
        let mut addition = GroundProgram::default();
        for _ in 1..known.len() + program.atom_count() - old.atoms {
            addition.new_atom()?;
        }
        for rule in rules {
            limits.tick(1 + rule.body.len())?;
            let (head, body): (Vec<_>, Vec<_>) =
                (rule.head.iter().map(atom).collect(), rule.body.iter().map(lit).collect());
            addition.add(Rule { head: &head, body: &body, ..rule })?;
        }
        addition.assumptions = assumptions.iter().map(lit).collect();
        let borrowed = known[1..].iter().filter(|atom| closed.binary_search(atom).is_err());
        let new_externals = externals.iter().map(|external| &external.0).filter(|atom| !is_old(atom));
        let free: Vec<Atom> = borrowed.chain(new_externals).map(atom).collect();

        let atom_map = Arc::make_mut(self);
        let known: Vec<_> = known.iter().map(|atom| atom_map.lit(atom.positive())).collect();
        let lits = atom_map.load(&addition, &free, &known, solver, limits)?;
        atom_map.atoms.extend_from_slice(&lits[known.len()..]);
        atom_map.earlier_sizes.push((old.atoms, old.rules));
        atom_map.open.get_or_insert_default();
        atom_map.describe(program, externals, solver);
        if program.edges.len() > old.edges {
            atom_map.load_edges(program, solver, limits)?;
        }
        Ok(true)
    }

    /// The `atoms` are sorted.
    fn is_any_on_a_cycle(&self, atoms: &[Atom], program: &GroundProgram, limits: &mut Limits) -> Result<bool> {
        let Some(oldest) = atoms.first() else { return Ok(false) };
        let since = self.earlier_sizes.iter().rfind(|size| size.0 <= oldest.index());
        if !since.map_or(Ok(true), |&since| may_any_be_on_a_cycle(atoms, since, program, limits))? {
            return Ok(false);
        }
        let components = program.positive_components(limits)?;
        Ok(atoms.iter().any(|atom| components.is_cyclic(atom.index())))
    }
}

/// Reads only the rules since a moment at which none of `atoms` was there. All older atoms are one node, which is taken
/// to lead back to each of them.
fn may_any_be_on_a_cycle(
    atoms: &[Atom],
    (first_atom, first_rule): (usize, usize),
    program: &GroundProgram,
    limits: &mut Limits,
) -> Result<bool> {
    let node = |atom: Atom| (atom.index() + 1).saturating_sub(first_atom);
    let first_rule_node = program.atom_count() + 1 - first_atom;
    let components = Components::of_edges(first_rule_node + program.rule_count() - first_rule, limits, |add| {
        atoms.iter().for_each(|&atom| add(0, node(atom) as u32));
        for (index, own) in (first_rule..program.rule_count()).zip(first_rule_node..) {
            let rule = program.rule(RuleId(index as u32));
            let read = rule.body.iter().filter(|lit| !lit.is_negative() || rule.sum.is_some());
            read.map(|lit| node(lit.atom())).filter(|&from| from > 0).for_each(|from| add(from, own as u32));
            rule.head.iter().for_each(|&atom| add(own, node(atom) as u32));
        }
    })?;
    Ok(atoms.iter().any(|&atom| components.is_cyclic(node(atom))))
}
