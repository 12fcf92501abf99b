//! Gives a faithful grounding the theory atoms of the simplified one.
//!
//! An atom in no head is free, so each doubles the models. A faithful grounding has more rules and longer conditions,
//! and would have atoms that the simplified one lacks or has merged.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::ground::Atom;
use crate::ground::theory::{Style, TheoryData};
use crate::grounder::Grounding;
use crate::runtime::Limits;
use crate::symbol::{Symbol, SymbolTable};

/// For each instance of a written atom, the number of the ground atom in the simplified grounding.
type Classes = FxHashMap<String, usize>;

#[derive(Clone, Default)]
pub(in crate::grounder) enum Alignment {
    #[default]
    None,
    Recording(Classes),
    /// With the simplified grounding's atoms, and the own atom that each of those has so far.
    Following(Arc<Classes>, Arc<TheoryData>, FxHashMap<usize, usize>),
}

/// The text of an atom without its conditions, its line and column, and how many atoms before it have the same.
type Description = (String, u32, u32, usize);

impl Alignment {
    /// What a faithful grounding starts with, once the simplified one has recorded this.
    pub fn follower(self, theory: Arc<TheoryData>) -> Self {
        let Self::Recording(classes) = self else { return self };
        Self::Following(Arc::new(classes), theory, FxHashMap::default())
    }

    /// Frees what only the passes need.
    pub fn finish(&mut self) {
        if let Self::Following(classes, ..) = self {
            *classes = Arc::default();
        }
    }

    pub fn is_following(&self) -> bool {
        matches!(self, Self::Following(..))
    }

    /// What an instance is called in both groundings, whose tables differ.
    pub fn name(&self, serial: (usize, usize), key: &[Symbol], symbols: &SymbolTable) -> String {
        let mut name = String::new();
        if !matches!(self, Self::None) {
            name = format!("{serial:?}");
            for &value in key {
                name.push(' ');
                symbols.print_excerpt(value, &mut name);
            }
        }
        name
    }

    /// None if the instance must be left out. Otherwise its atom, if that is settled.
    pub fn find(&self, name: &str) -> Option<Option<usize>> {
        let Self::Following(classes, _, atoms) = self else { return Some(None) };
        classes.get(name).map(|class| atoms.get(class).copied())
    }

    /// Notes the atom of an instance, and returns about the bytes that this takes.
    pub fn record(&mut self, name: String, atom: usize) -> usize {
        let bytes = name.len() + 2 * size_of::<(String, usize)>();
        match self {
            Self::None => return 0,
            Self::Recording(classes) => drop(classes.insert(name, atom)),
            Self::Following(classes, _, atoms) => drop(atoms.insert(classes[&name], atom)),
        }
        bytes
    }
}

impl Grounding {
    /// For the program atoms of its theory atoms, those of another grounding of the same program.
    pub fn theory_atoms_in(&self, other: &Self, limits: &mut Limits) -> Result<FxHashMap<Atom, Atom>> {
        let (own, theirs) = (self.described_theory_atoms(limits)?, other.described_theory_atoms(limits)?);
        Ok(own.iter().filter_map(|(description, &atom)| Some((atom, *theirs.get(description)?))).collect())
    }

    /// Each as the simplified grounding has it.
    fn described_theory_atoms(&self, limits: &mut Limits) -> Result<FxHashMap<Description, Atom>> {
        let own = &*self.program.theory;
        let mut originals: Vec<_> = (0..own.len()).map(|index| (index, own, own.atom(index).atom)).collect();
        if let Alignment::Following(_, simplified, atoms) = &self.incremental.alignment {
            atoms.iter().for_each(|(&class, &index)| originals[index] = (class, simplified, own.atom(index).atom));
            originals.sort_by_key(|original| original.0);
        }
        let (mut described, mut counts) = (FxHashMap::default(), FxHashMap::<_, usize>::default());
        for (index, theory, atom) in originals {
            let (original, mut text) = (theory.atom(index), String::new());
            limits.tick(theory.length(&original))?;
            limits.hold_more(2 * (theory.length(&original) + size_of::<Description>()))?;
            theory.print_atom(&original, Style::Compact, &mut |_, _| {}, &mut text);
            let (line, column) = (original.origin.line, original.origin.column);
            let count = counts.entry((text.clone(), line, column)).or_default();
            described.extend(atom.map(|atom| ((text, line, column, *count), atom)));
            *count += 1;
        }
        Ok(described)
    }
}
