//! Enumeration by solution recording over preferred values, which gives subset-minimal models.
//!
//! A search that decides some atoms first, each with its preferred value, finds a model in which no more of them can
//! have that value (Di Rosa, Giunchiglia and Maratea, 2010). A clause then asks later models to have the preferred
//! value where this one has not. An atom that has no preferred value may differ either way.

use std::collections::BTreeMap;

use super::default_heuristic::{Picked, add_pick, pick, statements};
use super::{Prepared, Request, sat};
use crate::error::Result;
use crate::graph::Lists;
use crate::ground::{Atom, Heuristic, HeuristicKind, Lit};
use crate::options::DomMod;
use crate::runtime::{Limits, bytes_of};

/// Equivalent atoms share a variable. With this added to its priority, a recorded atom's statement beats the others'.
const PRECEDENCE: u64 = 1 << 31;

#[derive(Debug)]
pub(crate) struct Recording {
    atoms: Vec<Atom>,
    /// The statements of each, the one that counts most last.
    statements: Lists<Heuristic>,
}

impl Recording {
    /// One model for each subset-minimal set of `lits`.
    pub fn minimal_in(lits: impl IntoIterator<Item = Lit>, limits: &mut Limits) -> Result<Self> {
        let mut picked = Picked::new();
        limits.each(lits, |lit| add_pick(&mut picked, lit, i64::MAX))?;
        let own = |(atom, pick)| {
            let strongest = |statement| Heuristic { priority: u64::MAX, ..statement };
            (atom, statements(atom, pick, DomMod::FALSE).map(strongest).collect())
        };
        Self::new(picked.into_iter().map(own), limits)
    }

    /// As clasp's domRec: over the open atoms that have a positive level whatever is decided or assumed, if there are any.
    pub fn of_domain(
        prepared: &Prepared,
        request: &Request,
        dom_mod: Option<DomMod>,
        limits: &mut Limits,
    ) -> Result<Option<Self>> {
        let (program, atom_map) = (prepared.program(), &prepared.compiled(limits)?.atom_map);
        let mut by_atom = BTreeMap::<Atom, Vec<Heuristic>>::new();
        limits.each(program.heuristics.iter().chain(&request.heuristics), |&statement| {
            let priority = statement.priority.min(PRECEDENCE - 2) + PRECEDENCE;
            by_atom.entry(statement.atom).or_default().push(Heuristic { priority, ..statement });
        })?;
        limits.each(by_atom.values_mut(), |own| own.sort_by_key(|statement| statement.priority))?;
        let sets_level = |statement: &&Heuristic| {
            matches!(statement.kind, HeuristicKind::Level | HeuristicKind::True | HeuristicKind::False)
                && atom_map.lit(statement.condition) == sat::Lit::TRUE
        };
        let with_level = dom_mod.filter(|dom_mod| dom_mod.modifier & DomMod::LEVEL != 0);
        let picked = with_level.map(|dom_mod| pick(program, dom_mod, limits)).transpose()?.unwrap_or_default();
        by_atom.retain(|atom, own| {
            let has_level = picked.contains_key(atom) || own.iter().rfind(sets_level).is_some_and(|it| it.value > 0);
            has_level && atom_map.lit(atom.positive()).var() != sat::Lit::TRUE.var()
        });
        (!by_atom.is_empty()).then(|| Self::new(by_atom, limits)).transpose()
    }

    fn new(by_atom: impl IntoIterator<Item = (Atom, Vec<Heuristic>)>, limits: &mut Limits) -> Result<Self> {
        let mut recording = Self { atoms: Vec::new(), statements: Lists::default() };
        limits.each(by_atom, |(atom, own)| {
            recording.atoms.push(atom);
            recording.statements.push(own);
        })?;
        limits.hold_more(bytes_of(&recording.atoms) + recording.statements.memory())?;
        Ok(recording)
    }

    /// The search must follow these.
    pub(super) fn statements(&self) -> &[Heuristic] {
        self.statements.items()
    }

    /// Weakens any other statement until it yields to those. The search has only 32 bits for a level or a priority.
    pub(super) fn subordinate(other: &mut sat::Modifier) {
        other.value = other.value.min(i64::from(i32::MAX) - 1);
        other.priority = other.priority.min(PRECEDENCE - 1);
    }

    /// What later models must satisfy, after the model in which the literals that `holds` do.
    pub(super) fn clause(&self, holds: impl Fn(Lit) -> bool) -> impl Iterator<Item = Lit> {
        self.atoms.iter().zip(self.statements.iter()).filter_map(move |(atom, own)| {
            let sign = own.iter().rev().filter(|it| holds(it.condition)).find_map(|it| match it.kind {
                HeuristicKind::Sign => Some(it.value.signum()),
                HeuristicKind::True => Some(1),
                HeuristicKind::False => Some(-1),
                _ => None,
            });
            let (value, other) = if holds(atom.positive()) { (1, atom.negative()) } else { (-1, atom.positive()) };
            (sign != Some(value)).then_some(other)
        })
    }
}
