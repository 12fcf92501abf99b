//! Finds a compound, such as a theory term or a gate, by its parts.
//!
//! Many parts belong to one compound, which is made soon after them. So each part knows the first compound of which it is
//! the newest part, and only the others are in a hash table. That saves many reads from a table too large for the caches.

use crate::runtime::{Limits, Stop, bytes_of};
use crate::symbol::NumberTable;

/// What a compound is found by: the number of its newest part, if it has any, and its hash.
#[derive(Clone, Copy)]
pub(crate) struct PartKey(Option<u32>, u32);

impl PartKey {
    #[inline]
    pub fn new(newest_part: Option<u32>, compound: impl std::hash::Hash) -> Self {
        use std::hash::BuildHasher;
        Self(newest_part, crate::symbol::narrow(rustc_hash::FxBuildHasher.hash_one(compound)))
    }
}

#[derive(Clone, Default)]
pub(crate) struct PartIndex {
    /// The parts before this one have all their compounds in `others`.
    first_part: u32,
    /// A hash and a number. Here and in `others`, numbers count from 1.
    firsts: Vec<(u32, u32)>,
    others: NumberTable,
}

impl PartIndex {
    /// An empty one, in which parts before `first_part` take no room.
    pub fn starting_at(first_part: usize) -> Self {
        Self { first_part: first_part as u32, ..Self::default() }
    }

    #[inline]
    fn place(&self, newest_part: Option<u32>) -> Option<usize> {
        newest_part?.checked_sub(self.first_part).map(|place| place as usize)
    }

    #[inline]
    pub fn find(&self, PartKey(newest_part, hash): PartKey, is_wanted: impl Fn(usize) -> bool) -> Option<usize> {
        if let Some(place) = self.place(newest_part) {
            let &(first_hash, number) = self.firsts.get(place)?;
            let first = number.checked_sub(1)? as usize;
            if first_hash == hash && is_wanted(first) {
                return Some(first);
            }
        }
        self.others.find(hash, |number| is_wanted(number as usize - 1)).map(|number| number as usize - 1)
    }

    /// Adds a compound that is not yet there.
    #[inline]
    pub fn insert(&mut self, PartKey(newest_part, hash): PartKey, compound: usize) {
        let first = self.place(newest_part).map(|place| {
            self.firsts.resize(self.firsts.len().max(place + 1), (0, 0));
            &mut self.firsts[place]
        });
        match first {
            Some(first @ (_, 0)) => *first = (hash, compound as u32 + 1),
            _ => self.others.insert(hash, compound as u32 + 1),
        }
    }

    /// See [`NumberTable::make_room`].
    pub fn make_room(&mut self, insertions: usize, limits: &mut Limits) -> Result<(), Stop> {
        self.others.make_room(insertions, limits)
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.firsts) + self.others.memory()
    }
}
