//! The assignment, in the order in which it was made.

use crate::engine::sat::Lit;
use crate::runtime::bytes_of;

/// The reason of a decision.
pub const NO_REASON: u32 = u32::MAX;

#[derive(Clone, Copy, Default)]
pub struct Assigned {
    pub level: u32,
    pub position: u32,
    pub reason: u32,
}

pub struct Trail {
    is_true: Vec<bool>,
    assigned: Vec<Assigned>,
    pub lits: Vec<Lit>,
    /// Where each level above 0 begins.
    pub level_starts: Vec<usize>,
    /// The constraints know of the literals before this one.
    pub propagated: usize,
}

impl Trail {
    pub fn new(var_count: usize) -> Self {
        let (is_true, assigned) = (vec![false; 2 * var_count], vec![Assigned::default(); var_count]);
        Self { is_true, assigned, lits: Vec::new(), level_starts: Vec::new(), propagated: 0 }
    }

    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.is_true[lit.index()]
    }

    #[inline]
    pub fn is_false(&self, lit: Lit) -> bool {
        self.is_true(!lit)
    }

    #[inline]
    pub fn is_open(&self, lit: Lit) -> bool {
        !self.is_true(lit) && !self.is_false(lit)
    }

    /// Of a literal that has a value.
    #[inline]
    pub fn of(&self, lit: Lit) -> Assigned {
        self.assigned[lit.var().index()]
    }

    /// The level at which it got its value, or else the highest of all.
    #[inline]
    pub fn level_of(&self, lit: Lit) -> u32 {
        if self.is_open(lit) { u32::MAX } else { self.of(lit).level }
    }

    /// Its value, if it has had one since `level` or before.
    #[inline]
    pub fn value_at(&self, level: u32, lit: Lit) -> Option<bool> {
        (self.level_of(lit) <= level).then(|| self.is_true(lit))
    }

    pub fn level(&self) -> u32 {
        self.level_starts.len() as u32
    }

    #[inline]
    pub fn assign(&mut self, lit: Lit, reason: u32) {
        self.is_true[lit.index()] = true;
        self.assigned[lit.var().index()] = Assigned { level: self.level(), position: self.lits.len() as u32, reason };
        self.lits.push(lit);
    }

    pub fn decide(&mut self, lit: Lit) {
        self.level_starts.push(self.lits.len());
        self.assign(lit, NO_REASON);
    }

    /// Returns the last literal, and whether the constraints knew of it.
    #[inline]
    pub fn pop(&mut self) -> Option<(Lit, bool)> {
        let lit = self.lits.pop()?;
        self.is_true[lit.index()] = false;
        self.level_starts.pop_if(|start| *start == self.lits.len());
        let was_propagated = self.propagated > self.lits.len();
        self.propagated -= usize::from(was_propagated);
        Some((lit, was_propagated))
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.is_true) + bytes_of(&self.assigned) + bytes_of(&self.lits)
    }
}
