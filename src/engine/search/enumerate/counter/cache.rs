//! The counts of components that were met before, under their whole descriptions, in bounded memory.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

const FIRST_BYTES: usize = 1 << 20;
const MOST_BYTES: usize = 64 << 20;
/// A full cache grows if it has had a hit for every so many entries, and else it is thinned.
const ENTRIES_PER_HIT: u64 = 4;
/// An entry is the length of its key, its count, and the key.
const HEADER: usize = 5;
/// Set in the length of an entry that has had a hit since the last thinning.
const USED: u32 = 1 << 31;

pub struct Cache {
    table: HashTable<u32>,
    words: Vec<u32>,
    bytes: usize,
    most_bytes: usize,
    hits_since_thinned: u64,
    pub hits: u64,
}

#[inline]
fn key_at(words: &[u32], start: u32) -> &[u32] {
    &words[start as usize + HEADER..][..(words[start as usize] & !USED) as usize]
}

impl Cache {
    pub fn new(room: usize) -> Self {
        let most_bytes = room.min(MOST_BYTES);
        let bytes = most_bytes.min(FIRST_BYTES);
        Self { table: HashTable::new(), words: Vec::new(), bytes, most_bytes, hits_since_thinned: 0, hits: 0 }
    }

    pub fn get(&mut self, key: &[u32]) -> Option<u128> {
        let start = *self.table.find(FxBuildHasher.hash_one(key), |&start| key_at(&self.words, start) == key)? as usize;
        self.hits += 1;
        self.words[start] |= USED;
        self.hits_since_thinned += 1;
        Some(self.words[start + 1..start + HEADER].iter().fold(0, |count, &word| count << 32 | u128::from(word)))
    }

    pub fn insert(&mut self, key: &[u32], count: u128) {
        if self.memory() > self.bytes {
            if self.bytes < self.most_bytes && self.hits_since_thinned * ENTRIES_PER_HIT >= self.table.len() as u64 {
                self.bytes = self.most_bytes.min(2 * self.bytes);
            } else {
                self.thin();
            }
        }
        let start = self.words.len() as u32;
        self.words.push(key.len() as u32);
        self.words.extend([96, 64, 32, 0].map(|shift| (count >> shift) as u32));
        self.words.extend_from_slice(key);
        self.enter(start);
    }

    fn enter(&mut self, start: u32) {
        let hash = |&start: &u32| FxBuildHasher.hash_one(key_at(&self.words, start));
        self.table.insert_unique(hash(&start), start, hash);
    }

    /// Keeps the entries that were used, as far as they fit in half of its room.
    fn thin(&mut self) {
        (self.table, self.hits_since_thinned) = (HashTable::new(), 0);
        let (mut start, mut kept) = (0, 0);
        while let Some(&first) = self.words.get(start) {
            let len = HEADER + (first & !USED) as usize;
            if first & USED != 0 && size_of::<u32>() * (kept + len) <= self.bytes / 2 {
                self.words.copy_within(start..start + len, kept);
                self.words[kept] &= !USED;
                self.enter(kept as u32);
                kept += len;
            }
            start += len;
        }
        self.words.truncate(kept);
    }

    pub fn memory(&self) -> usize {
        size_of_val(&self.words[..]) + self.table.allocation_size()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_cache_keeps_what_is_used_and_stays_in_its_room() {
        let (mut cache, count_of) = (Cache::new(4096), |number: u32| u128::MAX - u128::from(number));
        for number in 0..2000 {
            cache.insert(&[number, 7], count_of(number));
            assert_eq!(cache.get(&[0, 7]), Some(count_of(0)));
            assert_eq!(cache.get(&[number / 2, 7]).unwrap_or(count_of(number / 2)), count_of(number / 2));
            assert!(cache.memory() < 2 * 4096);
        }
        assert_eq!(cache.get(&[1, 7]), None);
    }
}
