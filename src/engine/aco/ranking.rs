//! The best distinct paths of a colony. They do not depend on the order in which the ants came home.

use std::collections::BTreeMap;

use super::graph::Vertex;
use super::path::Path;
use crate::engine::stochastic::scramble;
use crate::limits::bytes_of;

#[derive(Default)]
pub(super) struct Ranking {
    /// By evaluation, and then by a hash of the set of vertices, which breaks ties at random and merges equal sets.
    paths: BTreeMap<(u32, u64), Vec<Vertex>>,
    /// How many of them have the evaluation 0. These are all kept.
    generators: usize,
}

impl Ranking {
    /// Keeps the path if it is a generator, or among the best `places` others. `salt` must change with the colony.
    pub fn enter(&mut self, path: &Path, places: usize, salt: u64) {
        let is_full = self.paths.len() >= self.generators + places;
        if is_full && self.paths.last_key_value().is_some_and(|(worst, _)| worst.0 < path.evaluation) {
            return;
        }
        let hash = path.vertices.iter().fold(0u64, |sum, &vertex| sum.wrapping_add(scramble(salt ^ u64::from(vertex))));
        self.insert((path.evaluation, hash), || path.vertices.clone(), places);
    }

    fn insert(&mut self, key: (u32, u64), vertices: impl FnOnce() -> Vec<Vertex>, places: usize) {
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
    pub fn iter(&self) -> impl Iterator<Item = (u32, &[Vertex])> {
        self.paths.iter().map(|(key, vertices)| (key.0, &vertices[..]))
    }

    pub fn memory(&self) -> usize {
        self.paths.len() * self.paths.first_key_value().map_or(0, |(_, vertices)| bytes_of(vertices))
    }
}
