//! The conditions under which the tuples of a set belong to it. A tuple may have several, and counts once.

use super::{FEW_ITEMS, Output, collect_within};
use crate::error::Result;
use crate::graph::Lists;
use crate::ground::Lit;
use crate::runtime::{Limits, bytes_of};

#[derive(Clone, Copy)]
pub(in crate::grounder) struct Entry<T> {
    pub tuple: u32,
    pub data: T,
    start: u32,
    length: u32,
}

pub(in crate::grounder) struct Alternatives<T> {
    entries: Vec<Entry<T>>,
    lits: Vec<Lit>,
}

impl<T> Default for Alternatives<T> {
    fn default() -> Self {
        Self { entries: Vec::new(), lits: Vec::new() }
    }
}

impl<T> Alternatives<T> {
    pub fn add(&mut self, tuple: u32, data: T, condition: &[Lit]) {
        self.entries.push(Entry { tuple, data, start: self.lits.len() as u32, length: condition.len() as u32 });
        self.lits.extend_from_slice(condition);
    }

    /// Ends the adding, and drops the entries that turned out to be needless.
    pub fn finish(&mut self, mut keep: impl FnMut(&Entry<T>) -> bool, limits: &mut Limits) -> Result<()>
    where
        T: Copy,
    {
        let (mut kept, mut highest, mut is_sorted) = (0, 0, true);
        for place in 0..self.entries.len() {
            let entry = self.entries[place];
            if keep(&entry) {
                (self.entries[kept], kept) = (entry, kept + 1);
                (is_sorted, highest) = (is_sorted && highest <= entry.tuple, highest.max(entry.tuple));
            }
            limits.tick(1)?;
        }
        self.entries.truncate(kept);
        if is_sorted {
            return Ok(());
        }
        if kept < FEW_ITEMS {
            self.entries.sort_by_key(|entry| entry.tuple);
            return Ok(());
        }
        let places = Lists::group_within(highest as usize + 1, limits, |add| {
            self.entries.iter().zip(0u32..).for_each(|(entry, place)| add(entry.tuple as usize, place));
        })?;
        self.entries =
            collect_within(places.iter().flatten().map(|&place| self.entries[place as usize]), kept, limits)?;
        Ok(())
    }

    /// The entries of each tuple.
    pub fn by_tuple(&self) -> impl Iterator<Item = &[Entry<T>]> + Clone {
        self.entries.chunk_by(|one, other| one.tuple == other.tuple)
    }

    pub fn condition(&self, entry: &Entry<T>) -> &[Lit] {
        &self.lits[entry.start as usize..][..entry.length as usize]
    }

    /// The literal that holds when any of these entries does.
    pub fn literal(&self, entries: &[Entry<T>], exact: bool, output: &mut Output) -> Result<Lit> {
        match entries {
            [entry] if entry.length == 1 => Ok(self.lits[entry.start as usize]),
            _ => output.any_of(entries.iter().map(|entry| self.condition(entry)), exact),
        }
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.entries) + bytes_of(&self.lits)
    }
}
