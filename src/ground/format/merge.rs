//! Adds a file's program to the backend rules. Atoms of the same name become one; all others stay apart.

use rustc_hash::{FxHashMap, FxHashSet};

use super::shown::NamedProgram;
use crate::error::Result;
use crate::ground::theory::{TheoryAtom, TheoryCopier};
use crate::ground::{Atom, BackendRules, Edge, GroundProgram, Heuristic, Lit, Naming, Origin, Rule, RuleId, Show};
use crate::runtime::Limits;

const BYTES_PER_RENAMING: usize = 16;

/// `is_dense` tells whether the file uses most of its atom numbers. If so, their order is kept. `held` is what the
/// file takes.
pub(super) fn add_file(
    backend: &mut BackendRules,
    file: NamedProgram,
    is_dense: bool,
    held: usize,
    limits: &mut Limits,
) -> Result<()> {
    let mut merged = backend.clone();
    let mut renaming = Renaming::default();
    let is_moved = is_dense && is_empty(backend.program());
    let externals = file.program.externals.clone();
    if is_moved {
        *merged.program_mut() = file.program;
    } else {
        let atoms = if is_dense { file.program.atom_count() } else { 0 };
        limits.hold(held + backend.program().memory() + file.program.memory() + BYTES_PER_RENAMING * atoms)?;
        renaming.0.insert(Atom::FALSE, Atom::FALSE);
        renaming.0.extend(file.names.iter().filter_map(|&(atom, name)| Some((atom, backend.find(name)?))));
        let target = merged.program_mut();
        for index in 0..atoms {
            limits.tick(1)?;
            renaming.atom(Atom::from_index(index), target)?;
        }
        copy_rules(&file.program, target, &mut renaming, limits)?;
        copy_statements(&file.program, target, &mut renaming, limits)?;
        copy_theory_atoms(&file.program, target, &mut renaming, limits)?;
    }
    for (&atom, &value) in externals.iter() {
        limits.tick(2)?;
        let atom = if is_moved { atom } else { renaming.atom(atom, merged.program_mut())? };
        merged.set_external(atom, value);
    }
    merged.reserve_names(file.names.len());
    for (atom, name) in file.names {
        limits.tick(1)?;
        if backend.find(name).is_none() {
            merged.name(if is_moved { atom } else { renaming.0[&atom] }, name, Naming::File);
        }
    }
    merged.program_mut().set_origin(Origin::default());
    *backend = merged;
    Ok(())
}

fn is_empty(program: &GroundProgram) -> bool {
    let statements = program.shows.len() + program.objectives().len() + program.assumptions.len() + program.edges.len();
    program.atom_count() == 1
        && program.rule_count() + statements + program.theory.len() == 0
        && program.projection.is_none()
}

#[derive(Default)]
struct Renaming(FxHashMap<Atom, Atom>);

impl Renaming {
    fn atom(&mut self, atom: Atom, target: &mut GroundProgram) -> Result<Atom> {
        if let Some(&renamed) = self.0.get(&atom) {
            return Ok(renamed);
        }
        let renamed = target.new_atom()?;
        self.0.insert(atom, renamed);
        Ok(renamed)
    }

    fn lit(&mut self, lit: Lit, target: &mut GroundProgram) -> Result<Lit> {
        self.atom(lit.atom(), target).map(if lit.is_negative() { Atom::negative } else { Atom::positive })
    }

    fn atoms(&mut self, atoms: &[Atom], target: &mut GroundProgram) -> Result<Vec<Atom>> {
        atoms.iter().map(|&atom| self.atom(atom, target)).collect()
    }

    fn lits(&mut self, lits: &[Lit], target: &mut GroundProgram) -> Result<Vec<Lit>> {
        lits.iter().map(|&lit| self.lit(lit, target)).collect()
    }
}

fn copy_rules(
    source: &GroundProgram,
    target: &mut GroundProgram,
    renaming: &mut Renaming,
    limits: &mut Limits,
) -> Result<()> {
    let first_place = (source.rule_count() > 0).then(|| source.place(RuleId(0))).flatten();
    let file = first_place.map_or(0, |place| target.add_file(place.file));
    for (index, rule) in source.rules().enumerate() {
        limits.tick(1 + rule.head.len() + rule.body.len())?;
        let (head, body) = (renaming.atoms(rule.head, target)?, renaming.lits(rule.body, target)?);
        target.set_origin(Origin { file, ..source.origin(RuleId(index as u32)) });
        target.add(Rule { head: &head, body: &body, ..rule })?;
    }
    Ok(())
}

fn copy_theory_atoms(
    source: &GroundProgram,
    target: &mut GroundProgram,
    renaming: &mut Renaming,
    limits: &mut Limits,
) -> Result<()> {
    let first_place = source.theory.atoms().next().and_then(|atom| source.theory_place(&atom));
    let (file, mut copier) =
        (first_place.map_or(0, |place| target.add_file(place.file)), TheoryCopier::new(&source.theory));
    for old in source.theory.atoms() {
        let renamed = renaming.lits(&Vec::from_iter(copier.literals(old)), target)?;
        limits.tick(16 + 8 * renamed.len())?;
        let atom = old.atom.map(|atom| renaming.atom(atom, target)).transpose()?;
        copier.add(TheoryAtom { atom, origin: Origin { file, ..old.origin }, ..old }, &renamed, target)?;
    }
    Ok(())
}

fn copy_statements(
    source: &GroundProgram,
    target: &mut GroundProgram,
    renaming: &mut Renaming,
    limits: &mut Limits,
) -> Result<()> {
    for objective in source.objectives() {
        limits.tick(objective.terms.len())?;
        let terms = objective.terms.iter().map(|&(lit, weight)| Ok((renaming.lit(lit, target)?, weight)));
        let terms = terms.collect::<Result<Vec<_>>>()?;
        target.minimize(objective.priority, &terms)?;
    }
    let mut shown: FxHashSet<_> = target.shows.iter().map(|show| (show.term, show.condition)).collect();
    for &Show { term, condition } in &source.shows {
        limits.tick(2)?;
        let condition = renaming.lit(condition, target)?;
        if shown.insert((term, condition)) {
            target.shows.push(Show { term, condition });
        }
    }
    if let Some(atoms) = &source.projection {
        let atoms = renaming.atoms(atoms, target)?;
        target.projection.get_or_insert_default().extend(atoms);
    }
    let assumptions = renaming.lits(&source.assumptions, target)?;
    target.assumptions.extend(assumptions);
    for heuristic in &source.heuristics {
        limits.tick(2)?;
        let (atom, condition) = (renaming.atom(heuristic.atom, target)?, renaming.lit(heuristic.condition, target)?);
        target.heuristics.push(Heuristic { atom, condition, ..*heuristic });
    }
    let first_node = target.edges.iter().map(|edge| edge.from.max(edge.to) + 1).max().unwrap_or(0);
    for edge in &source.edges {
        limits.tick(1)?;
        let condition = renaming.lit(edge.condition, target)?;
        target.edges.push(Edge { from: first_node + edge.from, to: first_node + edge.to, condition });
    }
    Ok(())
}
