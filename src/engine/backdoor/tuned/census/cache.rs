//! The counts of components that were met before, under their whole descriptions, in bounded memory.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

const FIRST_BYTES: usize = 1 << 20;
const MOST_BYTES: usize = 64 << 20;
/// A full cache grows if it has had a hit for every so many entries, and else it is emptied.
const ENTRIES_PER_HIT: u64 = 4;
/// An entry is the length of its key, its count, and the key.
const HEADER: usize = 5;

pub struct Cache {
    table: HashTable<u32>,
    words: Vec<u32>,
    bytes: usize,
    most_bytes: usize,
    hits_since_emptied: u64,
    pub hits: u64,
}

#[inline]
fn key_at(words: &[u32], start: u32) -> &[u32] {
    &words[start as usize + HEADER..][..words[start as usize] as usize]
}

impl Cache {
    pub fn new(room: usize) -> Self {
        let most_bytes = room.min(MOST_BYTES);
        let bytes = most_bytes.min(FIRST_BYTES);
        Self { table: HashTable::new(), words: Vec::new(), bytes, most_bytes, hits_since_emptied: 0, hits: 0 }
    }

    pub fn get(&mut self, key: &[u32]) -> Option<u128> {
        let start = *self.table.find(FxBuildHasher.hash_one(key), |&start| key_at(&self.words, start) == key)? as usize;
        self.hits += 1;
        self.hits_since_emptied += 1;
        Some(self.words[start + 1..start + HEADER].iter().fold(0, |count, &word| count << 32 | u128::from(word)))
    }

    pub fn insert(&mut self, key: &[u32], count: u128) {
        if self.memory() > self.bytes {
            if self.bytes < self.most_bytes && self.hits_since_emptied * ENTRIES_PER_HIT >= self.table.len() as u64 {
                self.bytes = self.most_bytes.min(2 * self.bytes);
            } else {
                (self.table, self.hits_since_emptied) = (HashTable::new(), 0);
                self.words.clear();
            }
        }
        let start = self.words.len() as u32;
        self.words.push(key.len() as u32);
        self.words.extend([96, 64, 32, 0].map(|shift| (count >> shift) as u32));
        self.words.extend_from_slice(key);
        let hash = |&start: &u32| FxBuildHasher.hash_one(key_at(&self.words, start));
        self.table.insert_unique(hash(&start), start, hash);
    }

    pub fn memory(&self) -> usize {
        size_of_val(&self.words[..]) + self.table.allocation_size()
    }
}
