//! The host's literals that a solver's queries have named, and what the latest grounding has for them.
//!
//! A lookup by name is slow beside a query. And even a reader of the register writes to its lock, which would slow
//! other threads.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Literal;
use super::literals::Register;
use super::model::Vocabulary;
use crate::error::Result;
use crate::ground::Lit;

/// A literal that the register has confirmed.
#[derive(Clone, Copy)]
pub(super) struct CachedLiteral {
    pub literal: Literal,
    /// That of its atom in the cache.
    index: u32,
}

#[derive(Default)]
pub(super) struct LiteralCache {
    indexes: FxHashMap<u32, u32>,
    /// By index, for `vocabulary`.
    atoms: Vec<Option<Lit>>,
    vocabulary: Option<Arc<Vocabulary>>,
}

impl LiteralCache {
    pub fn validate(&mut self, register: &Register, literal: Literal) -> Result<CachedLiteral> {
        let index = match self.indexes.entry(literal.number()) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(unknown) => {
                register.validate([literal])?;
                self.atoms.push(None);
                *unknown.insert(self.atoms.len() as u32 - 1)
            }
        };
        Ok(CachedLiteral { literal, index })
    }

    /// Replaces the contents of `list`, unless a literal is refused.
    pub fn replace(&mut self, list: &mut Vec<CachedLiteral>, register: &Register, literals: &[Literal]) -> Result<()> {
        let old = list.len();
        for &literal in literals {
            let cached = self.validate(register, literal).inspect_err(|_| list.truncate(old))?;
            list.push(cached);
        }
        list.drain(..old);
        Ok(())
    }

    /// Lets go of the grounding.
    pub fn forget_lookups(&mut self) {
        self.vocabulary = None;
    }

    pub fn lookups<'a>(&'a mut self, vocabulary: &'a Arc<Vocabulary>) -> impl FnMut(CachedLiteral) -> Result<Lit> {
        if !self.vocabulary.as_ref().is_some_and(|known| Arc::ptr_eq(known, vocabulary)) {
            self.vocabulary = Some(vocabulary.clone());
            self.atoms.fill(None);
        }
        move |CachedLiteral { literal, index }| {
            let atom = match &mut self.atoms[index as usize] {
                Some(atom) => atom,
                unknown => unknown.insert(vocabulary.atom(literal)?),
            };
            Ok(literal.with_sign(*atom))
        }
    }
}
