//! Interned text: the names of functions and the contents of strings.

use std::hash::BuildHasher;
use std::hint::black_box;

use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::lookup::{NumberTable, narrow};
use super::{Symbol, TableSize};
use crate::runtime::{Limits, Stop, bytes_of};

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
    pub fn length(&self, name: Name) -> usize {
        self.records[name.0 as usize].length as usize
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

    pub fn make_room(&mut self, names: usize, limits: &mut Limits) -> Result<(), Stop> {
        self.index.make_room(names, limits)
    }

    pub fn truncate(&mut self, size: TableSize) {
        if let Some(first) = self.records.get(size.names) {
            self.text.truncate(first.start);
            self.text.shrink_to_fit();
            self.records.truncate(size.names);
            self.records.shrink_to_fit();
            self.index.truncate(size.names);
        }
        let later = self.records.iter_mut().filter(|record| record.constant.bits() as usize / 2 >= size.words);
        later.for_each(|record| record.constant = Symbol::default());
    }

    /// Reads what a search for each of these texts will, one stage after the other.
    pub fn prefetch<'t>(&self, texts: impl Iterator<Item = &'t str>) {
        let mut codes: SmallVec<[u32; 256]> = texts.map(hash).collect();
        black_box(codes.iter().fold(0, |sum, &code| sum ^ self.index.touch(code)));
        codes.iter_mut().for_each(|code| *code = self.index.guess(*code));
        codes.iter_mut().for_each(|name| *name = self.records[*name as usize].start as u32);
        black_box(codes.iter().fold(0, |sum, &start| sum ^ self.text.as_bytes().get(start as usize).unwrap_or(&0)));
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
