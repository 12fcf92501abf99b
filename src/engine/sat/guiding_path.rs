//! Decisions that are given in advance. If they all hold in a model, the search goes straight to it.

use super::Lit;
use super::trail::Trail;

#[derive(Clone, Default)]
pub struct GuidingPath {
    lits: Vec<Lit>,
    /// The literals before this one have values.
    next: usize,
    /// The levels at which `next` moved on, and from where.
    moves: Vec<(u32, usize)>,
    /// No restart ends it before the search has had so many conflicts.
    pub kept_until: u64,
}

impl GuidingPath {
    pub fn replace(&mut self, lits: Vec<Lit>) {
        *self = Self { lits, ..Self::default() };
    }

    pub fn take(&mut self) -> Vec<Lit> {
        std::mem::take(self).lits
    }

    /// The first literal that is open.
    #[inline]
    pub fn next(&mut self, trail: &Trail) -> Option<Lit> {
        while let Some((_, from)) = self.moves.pop_if(|moved| moved.0 >= trail.level()) {
            self.next = from;
        }
        if self.next == self.lits.len() {
            return None;
        }
        self.moves.push((trail.level(), self.next));
        self.next += self.lits[self.next..].iter().take_while(|&&lit| !trail.is_open(lit)).count();
        self.lits.get(self.next).copied()
    }
}
