//! Interned text: the names of functions and the contents of strings.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::Symbol;
use super::lookup::{NumberTable, narrow};
use crate::limits::bytes_of;

/// A piece of text in a symbol table.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Name(pub(super) u32);

impl Name {
    /// The empty text, which is the name of every tuple.
    pub const EMPTY: Self = Self(0);

    /// Names are numbered densely, in the order of their first use.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Default)]
struct Record {
    start: usize,
    length: u32,
    /// The constant of this name once it is made, which spares most atoms of a ground text a second search.
    constant: Symbol,
}

#[derive(Clone)]
pub(super) struct Names {
    text: String,
    records: Vec<Record>,
    index: NumberTable,
}

impl Default for Names {
    fn default() -> Self {
        let mut records = Vec::with_capacity(32);
        records.push(Record::default());
        Self { text: String::with_capacity(128), records, index: NumberTable::default() }
    }
}

impl Names {
    #[inline]
    pub fn get(&self, name: Name) -> &str {
        let Record { start, length, .. } = self.records[name.0 as usize];
        &self.text[start..start + length as usize]
    }

    #[inline]
    pub fn find(&self, text: &str) -> Option<Name> {
        if text.is_empty() {
            return Some(Name::EMPTY);
        }
        self.index.find(hash(text), |number| self.get(Name(number)) == text).map(Name)
    }

    pub fn intern(&mut self, text: &str) -> Name {
        self.find(text).unwrap_or_else(|| {
            let name = Name(self.records.len() as u32);
            self.records.push(Record { start: self.text.len(), length: text.len() as u32, ..Record::default() });
            self.text.push_str(text);
            self.index.insert(hash(text), name.0);
            name
        })
    }

    #[inline]
    pub fn constant(&self, name: Name) -> Option<Symbol> {
        Some(self.records[name.0 as usize].constant).filter(|&symbol| symbol != Symbol::default())
    }

    pub fn set_constant(&mut self, name: Name, constant: Symbol) {
        self.records[name.0 as usize].constant = constant;
    }

    pub fn len(&self) -> usize {
        self.records.len()
    }

    pub fn memory(&self) -> usize {
        self.text.len() + bytes_of(&self.records) + self.index.memory()
    }
}

#[inline]
fn hash(text: &str) -> u32 {
    narrow(FxBuildHasher.hash_one(text))
}
