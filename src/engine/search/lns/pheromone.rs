//! Pheromone on literals: how often each held in good assignments of late.

use crate::engine::sat::Lit;
use crate::runtime::bytes_of;

pub struct Pheromone(Vec<f32>);

impl Pheromone {
    pub fn new(var_count: usize, initial: f32) -> Self {
        Self(vec![initial; 2 * var_count])
    }

    #[inline]
    pub fn of(&self, lit: Lit) -> f32 {
        self.0[lit.index()]
    }

    pub fn deposit(&mut self, lits: impl Iterator<Item = Lit>, amount: f32, most: f32) {
        lits.for_each(|lit| self.0[lit.index()] = (self.0[lit.index()] + amount).min(most));
    }

    /// Shrinks the pheromone on both values of the `guesses`.
    pub fn evaporate(&mut self, guesses: &[Lit], factor: f32, least: f32) {
        for lit in guesses.iter().flat_map(|&lit| [lit, !lit]) {
            self.0[lit.index()] = (self.0[lit.index()] * factor).max(least);
        }
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.0)
    }
}
