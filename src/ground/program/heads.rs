//! Which externals have rules. A program in steps asks after each, and reads only the new rules for that.

use super::{ExternalValue, GroundProgram};
use crate::ground::{Atom, AtomSet};

impl GroundProgram {
    /// The external atoms that are in force, which are those in no rule's head, with their values.
    pub fn open_externals(&self) -> Vec<(Atom, ExternalValue)> {
        if self.externals.is_empty() {
            return Vec::new();
        }
        let defined = self.with_later_heads(self.indexed_heads.clone());
        self.externals.unreleased().filter(|&(atom, _)| !defined.contains(atom)).collect()
    }

    /// Spares [`Self::open_externals`] reading the rules so far.
    pub fn index_heads(&mut self) {
        let earlier = std::mem::take(&mut self.indexed_heads);
        self.indexed_heads = (self.heads.len(), self.with_later_heads(earlier));
    }

    fn with_later_heads(&self, (known, mut atoms): (usize, AtomSet)) -> AtomSet {
        atoms.grow(self.atom_count());
        self.heads[known..].iter().for_each(|&atom| atoms.set(atom, true));
        atoms
    }
}
