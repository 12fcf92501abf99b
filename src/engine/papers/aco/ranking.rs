//! The best distinct paths of a colony. They do not depend on the order in which the ants have finished.

use std::collections::BTreeMap;

use super::parameters::Parameters;
use crate::engine::stochastic::mix64;
use crate::runtime::bytes_of;

/// Of paths whose steps are `T`.
#[derive(Default)]
pub(super) struct Ranking<T> {
    /// By evaluation, and then by a hash of the set of vertices, which breaks ties at random and merges equal sets.
    paths: BTreeMap<(u64, u64), Vec<T>>,
    /// How many of them have the evaluation 0. These are all kept.
    generators: usize,
}

impl<T: Copy + Into<u64>> Ranking<T> {
    /// Keeps the path if it is a generator, or among the best `places` others. `salt` must change with the colony.
    pub fn enter(&mut self, evaluation: u64, path: &[T], places: usize, salt: u64) {
        let is_full = self.paths.len() >= self.generators + places;
        if is_full && self.paths.last_key_value().is_some_and(|(worst, _)| worst.0 < evaluation) {
            return;
        }
        let hash = path.iter().fold(0u64, |sum, &step| sum.wrapping_add(mix64(salt ^ step.into())));
        self.insert((evaluation, hash), || path.to_vec(), places);
    }

    fn insert(&mut self, key: (u64, u64), vertices: impl FnOnce() -> Vec<T>, places: usize) {
        self.paths.entry(key).or_insert_with(|| {
            self.generators += usize::from(key.0 == 0);
            vertices()
        });
        if self.paths.len() > self.generators + places {
            self.paths.pop_last();
        }
    }

    pub fn absorb(&mut self, other: Self, places: usize) {
        other.paths.into_iter().for_each(|(key, vertices)| self.insert(key, || vertices, places));
    }

    /// The paths with their evaluations, best first.
    pub fn iter(&self) -> impl Iterator<Item = (u64, &[T])> {
        self.paths.iter().map(|(key, vertices)| (key.0, &vertices[..]))
    }

    /// The best paths but the generators, each with the pheromone that it gets.
    pub fn reinforced(&self, parameters: &Parameters) -> impl Iterator<Item = (f32, &[T])> {
        let (delta, mut amount, mut amount_for) = (parameters.delta, 1.0, 0);
        self.iter().skip(self.generators).take(parameters.reinforced).map(move |(evaluation, path)| {
            if std::mem::replace(&mut amount_for, evaluation) != evaluation {
                amount *= delta;
            }
            (amount, path)
        })
    }

    pub fn memory(&self) -> usize {
        self.paths.len() * self.paths.first_key_value().map_or(0, |(_, vertices)| bytes_of(vertices))
    }
}
