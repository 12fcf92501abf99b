//! Gives a faithful grounding the theory atoms of the simplified one.
//!
//! An atom in no head is free, so each doubles the models. A faithful grounding has more rules and longer conditions,
//! and would have atoms that the simplified one lacks or has merged.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::symbol::{Symbol, SymbolTable};

/// For each instance of a written atom, the number of the ground atom in the simplified grounding.
type Classes = FxHashMap<String, usize>;

#[derive(Clone, Default)]
pub(in crate::grounder) enum Alignment {
    #[default]
    None,
    Recording(Classes),
    /// With the own atom that each class has so far.
    Following(Arc<Classes>, FxHashMap<usize, usize>),
}

impl Alignment {
    /// What a faithful grounding starts with, once the simplified one has recorded this.
    pub fn follower(self) -> Self {
        if let Self::Recording(classes) = self {
            Self::Following(Arc::new(classes), FxHashMap::default())
        } else {
            self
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
        let Self::Following(classes, atoms) = self else { return Some(None) };
        classes.get(name).map(|class| atoms.get(class).copied())
    }

    /// Notes the atom of an instance, and returns about the bytes that this takes.
    pub fn record(&mut self, name: String, atom: usize) -> usize {
        let bytes = name.len() + 2 * size_of::<(String, usize)>();
        match self {
            Self::None => return 0,
            Self::Recording(classes) => drop(classes.insert(name, atom)),
            Self::Following(classes, atoms) => drop(atoms.insert(classes[&name], atom)),
        }
        bytes
    }
}
