//! Hash tables of numbers whose meaning their owner keeps, and maps that a symbol indexes directly.

use super::Symbol;
use crate::runtime::{Limits, Stop, bytes_of};

/// The entries that are moved between two reports to the limits.
const PORTION: usize = 1 << 12;

/// Open addressing, with each number beside its hash: a search reads one line of memory, and growing reads no key.
#[derive(Clone, Default)]
pub(crate) struct NumberTable {
    /// The hash above the number, which is never 0.
    entries: Vec<u64>,
    len: usize,
}

impl NumberTable {
    /// The high bits of the hash choose the place, so that growing keeps the entries in their order.
    #[inline]
    fn home(&self, hash: u32) -> usize {
        ((u64::from(hash) * self.entries.len() as u64) >> 32) as usize
    }

    #[inline]
    pub fn find(&self, hash: u32, is_wanted: impl Fn(u32) -> bool) -> Option<u32> {
        let mut at = self.home(hash);
        loop {
            let entry = *self.entries.get(at).filter(|&&entry| entry != 0)?;
            if (entry >> 32) as u32 == hash && is_wanted(entry as u32) {
                return Some(entry as u32);
            }
            at = (at + 1) & (self.entries.len() - 1);
        }
    }

    /// Adds a number that is not yet there.
    #[inline]
    pub fn insert(&mut self, hash: u32, number: u32) {
        if self.len * 4 >= self.entries.len() * 3 {
            let larger = vec![0; (self.entries.len() * 2).max(32)];
            let old = std::mem::replace(&mut self.entries, larger);
            old.into_iter().filter(|&entry| entry != 0).for_each(|entry| self.place(entry));
        }
        self.place(u64::from(hash) << 32 | u64::from(number));
        self.len += 1;
    }

    #[inline]
    fn place(&mut self, entry: u64) {
        let mut at = self.home((entry >> 32) as u32);
        while self.entries[at] != 0 {
            at = (at + 1) & (self.entries.len() - 1);
        }
        self.entries[at] = entry;
    }

    /// The number with this hash, as far as the hash tells. Reads of this kind do not wait for each other.
    #[inline]
    pub fn guess(&self, hash: u32) -> u32 {
        self.find(hash, |_| true).unwrap_or(0)
    }

    #[inline]
    pub fn touch(&self, hash: u32) -> u32 {
        self.entries.get(self.home(hash)).map_or(0, |&entry| entry as u32)
    }

    /// Doubles now, under the limits, if it is large and would within so many insertions. A stop changes nothing.
    #[inline]
    pub fn make_room(&mut self, insertions: usize, limits: &mut Limits) -> Result<(), Stop> {
        if self.entries.len() < 8 * insertions || self.growth_within(insertions) == 0 {
            return Ok(());
        }
        self.double(limits)
    }

    #[cold]
    fn double(&mut self, limits: &mut Limits) -> Result<(), Stop> {
        limits.hold_more(2 * self.memory())?;
        let mut larger = Self { entries: vec![0; 2 * self.entries.len()], len: self.len };
        for portion in self.entries.chunks(PORTION) {
            limits.tick(portion.len())?;
            portion.iter().filter(|&&entry| entry != 0).for_each(|&entry| larger.place(entry));
        }
        *self = larger;
        Ok(())
    }

    /// Keeps only the numbers below `end`, in a table that fits them.
    pub fn truncate(&mut self, end: usize) {
        let mut kept = std::mem::take(&mut self.entries);
        kept.retain(|&entry| entry != 0 && (entry as u32 as usize) < end);
        kept.shrink_to_fit();
        (self.len, self.entries) = (kept.len(), vec![0; (kept.len() * 3 / 2).next_power_of_two().max(32)]);
        kept.into_iter().for_each(|entry| self.place(entry));
    }

    /// The bytes that it takes on top of its own if it doubles within so many insertions.
    pub fn growth_within(&self, insertions: usize) -> usize {
        if (self.len + insertions) * 4 >= self.entries.len() * 3 { 2 * self.memory() } else { 0 }
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.entries)
    }
}

/// Spreads a hash over the 32 bits that a [`NumberTable`] takes.
#[inline]
pub(crate) fn narrow(hash: u64) -> u32 {
    ((hash ^ hash >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as u32
}

/// A value for each function symbol, at first the default. It needs no hashing, and room for the whole table.
#[derive(Clone, Default)]
pub(crate) struct SymbolMap<T>(Vec<T>);

impl<T: Copy + Default> SymbolMap<T> {
    #[inline]
    pub fn entry(&mut self, function: Symbol) -> &mut T {
        // A node takes at least two words, and a symbol is twice the place of its node.
        let index = function.bits() as usize / 4;
        if index >= self.0.len() {
            self.0.resize(index + 1, T::default());
        }
        &mut self.0[index]
    }

    #[inline]
    pub fn get(&self, function: Symbol) -> T {
        self.0.get(function.bits() as usize / 4).copied().unwrap_or_default()
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.0)
    }
}

/// A set of function symbols. It stays in the cache, and gives them in the order in which they lie in memory.
#[derive(Clone, Default)]
pub(crate) struct SymbolSet(Vec<u64>);

impl SymbolSet {
    #[inline]
    pub fn insert(&mut self, function: Symbol) {
        let place = function.bits() as usize / 2;
        if place / 64 >= self.0.len() {
            self.0.resize(place / 64 + 1, 0);
        }
        self.0[place / 64] |= 1 << (place % 64);
    }

    pub fn iter(&self) -> impl Iterator<Item = Symbol> {
        // Nested adapters would do, but valgrind takes their optimised code for a read of uninitialised memory.
        let (mut words, mut rest, mut end) = (self.0.iter(), 0u64, 0);
        std::iter::from_fn(move || {
            while rest == 0 {
                (rest, end) = (*words.next()?, end + 64);
            }
            let bit = rest.trailing_zeros() as usize;
            rest &= rest - 1;
            Some(Symbol::of_node(end - 64 + bit))
        })
    }
}
