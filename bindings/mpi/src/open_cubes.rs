//! The models of the cubes that are not finished. They are shown as they come, and yet a cube may be recalled, after
//! which its parts find them again.
//!
//! Two models that read the same cannot be told apart, and need not be: they form a multiset. For each model of a
//! recalled cube, the next one that reads the same is not shown.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use crate::digest::digest;
use crate::messages::ModelText;

/// A cube that has listed so many is recalled, which bounds the memory for each rank.
const MOST_LISTED: usize = 1 << 22;

pub struct OpenCubes {
    /// For each rank: how many models its cube has had, and the digests of those that it has listed.
    cubes: Vec<(u64, Vec<u128>)>,
    /// The sum of those counts.
    running: u128,
    already_shown: HashMap<u128, u64>,
}

impl OpenCubes {
    pub fn new(ranks: usize) -> Self {
        Self { cubes: vec![(0, Vec::new()); ranks], running: 0, already_shown: HashMap::new() }
    }

    pub fn running(&self) -> u64 {
        self.running.try_into().unwrap_or(u64::MAX)
    }

    pub fn set_count(&mut self, rank: usize, count: u64) {
        self.running -= u128::from(std::mem::replace(&mut self.cubes[rank].0, count));
        self.running += u128::from(count);
    }

    /// Says whether the model is yet to be shown.
    pub fn list(&mut self, rank: usize, found: &ModelText) -> bool {
        let key = digest(found.terms.bytes().chain(found.costs.iter().flat_map(|cost| cost.to_le_bytes())));
        self.cubes[rank].1.push(key);
        match (!self.already_shown.is_empty()).then(|| self.already_shown.entry(key)) {
            Some(Entry::Occupied(copies)) if *copies.get() == 1 => _ = copies.remove(),
            Some(Entry::Occupied(mut copies)) => *copies.get_mut() -= 1,
            _ => return true,
        }
        false
    }

    pub fn is_full(&self, rank: usize) -> bool {
        self.cubes[rank].1.len() >= MOST_LISTED
    }

    pub fn end_cube(&mut self, rank: usize, is_finished: bool) {
        self.set_count(rank, 0);
        for key in std::mem::take(&mut self.cubes[rank].1).into_iter().filter(|_| !is_finished) {
            *self.already_shown.entry(key).or_default() += 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_models_of_a_recalled_cube_are_not_shown_again() {
        let mut open_cubes = OpenCubes::new(2);
        let shown = |open_cubes: &mut OpenCubes, rank, texts: &str| -> String {
            let is_new =
                |text: &char| open_cubes.list(rank, &ModelText { terms: format!("{text}\0"), ..ModelText::default() });
            texts.chars().filter(is_new).collect()
        };
        assert_eq!(shown(&mut open_cubes, 0, "aab"), "aab");
        open_cubes.end_cube(0, false);
        assert_eq!(shown(&mut open_cubes, 1, "ac"), "c");
        open_cubes.end_cube(1, false);
        assert_eq!(shown(&mut open_cubes, 0, "abcd"), "d");
        open_cubes.end_cube(0, true);
        assert_eq!(shown(&mut open_cubes, 1, "aab"), "ab");
    }
}
