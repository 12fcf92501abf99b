//! Interned text: the names of functions and the contents of strings.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::limits::bytes_of;

/// A piece of text in a symbol table.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Name(pub(super) u32);

impl Name {
    /// The empty text, which is the name of every tuple.
    pub const EMPTY: Self = Self(0);
}

#[derive(Clone, Default)]
pub(super) struct Names {
    text: String,
    /// Where each name but the empty one ends in `text`.
    ends: Vec<usize>,
    index: HashTable<Name>,
}

impl Names {
    pub fn get(&self, name: Name) -> &str {
        slice(&self.text, &self.ends, name)
    }

    pub fn find(&self, text: &str) -> Option<Name> {
        if text.is_empty() {
            return Some(Name::EMPTY);
        }
        self.index.find(FxBuildHasher.hash_one(text), |&name| self.get(name) == text).copied()
    }

    pub fn intern(&mut self, text: &str) -> Name {
        self.find(text).unwrap_or_else(|| {
            self.text.push_str(text);
            self.ends.push(self.text.len());
            let name = Name(self.ends.len() as u32);
            let hash = |name: &Name| FxBuildHasher.hash_one(slice(&self.text, &self.ends, *name));
            self.index.insert_unique(hash(&name), name, hash);
            name
        })
    }

    pub fn memory(&self) -> usize {
        self.text.len() + bytes_of(&self.ends) + self.index.allocation_size()
    }
}

fn slice<'a>(text: &'a str, ends: &[usize], name: Name) -> &'a str {
    let end_of = |number: u32| number.checked_sub(1).map_or(0, |index| ends[index as usize]);
    &text[end_of(name.0.saturating_sub(1))..end_of(name.0)]
}
