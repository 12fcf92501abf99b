//! A block of a join's solutions. Those who take them in blocks run tight loops, and can prefetch from their tables.

use crate::ground::Lit;
use crate::grounder::store::Relation;
use crate::symbol::Symbol;

#[derive(Clone, Default)]
pub(in crate::grounder) struct Solutions {
    pub(super) len: usize,
    dropped: usize,
    /// Each solution has so many outputs, and so many literals, of which any may be [`Lit::TRUE`].
    pub(super) width: usize,
    pub(super) lit_width: usize,
    pub(super) cells: Vec<Symbol>,
    pub(super) lits: Vec<Lit>,
}

impl Solutions {
    pub fn len(&self) -> usize {
        self.len
    }

    /// Their number with those that were dropped as facts.
    pub fn found(&self) -> usize {
        self.len + self.dropped
    }

    /// Whether it is known without a look at them that they all hold.
    pub fn are_certain(&self) -> bool {
        self.lit_width == 0
    }

    #[inline]
    pub fn outputs(&self, solution: usize) -> &[Symbol] {
        &self.cells[solution * self.width..][..self.width]
    }

    #[inline]
    pub fn all_outputs(&self) -> impl Iterator<Item = &[Symbol]> + Clone {
        (0..self.len).map(|solution| self.outputs(solution))
    }

    /// Replaces the content of `into` with the literals that are not known to be true.
    #[inline]
    pub fn literals(&self, solution: usize, into: &mut Vec<Lit>) {
        into.clear();
        into.extend(self.lits[solution * self.lit_width..][..self.lit_width].iter().filter(|&&lit| lit != Lit::TRUE));
    }

    /// How many solutions take about so many words.
    pub(super) fn fitting(&self, words: usize) -> usize {
        words.div_ceil((self.width + self.lit_width).max(2))
    }

    pub(super) fn clear(&mut self) {
        (self.len, self.dropped) = (0, 0);
        self.cells.clear();
        self.lits.clear();
    }

    /// Drops the solutions from number `first` on whose outputs are a fact of `relation`.
    pub(super) fn drop_facts(&mut self, first: usize, relation: &Relation) {
        let (mut kept, width, lit_width) = (first, self.width, self.lit_width);
        for solution in first..self.len {
            if (solution - first).is_multiple_of(64) {
                relation.tuples.prefetch((solution..self.len).take(64).map(|next| self.outputs(next)));
            }
            if !relation.find(self.outputs(solution)).is_some_and(|state| state.is_fact()) {
                (0..width).for_each(|at| self.cells[kept * width + at] = self.cells[solution * width + at]);
                (0..lit_width).for_each(|at| self.lits[kept * lit_width + at] = self.lits[solution * lit_width + at]);
                kept += 1;
            }
        }
        (self.dropped, self.len) = (self.found() - kept, kept);
        self.cells.truncate(kept * width);
        self.lits.truncate(kept * lit_width);
    }
}
