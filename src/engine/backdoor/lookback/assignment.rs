//! The values of the variables, in the order in which they were set, each with the reason for it.
//!
//! A variable is written as an [`Atom`](crate::ground::Atom), and a [`Lit`] is one of its two values.

use crate::ground::Lit;
use crate::limits::bytes_of;

/// The false literals that forced a literal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reason {
    /// It was chosen, or it holds in every wanted model.
    None,
    Binary(Lit),
    /// The clause that starts here, but for the literal itself.
    Clause(u32),
    /// The list that starts here in [`Assignment::lists`].
    Listed(u32),
}

#[derive(Clone, Copy)]
pub(super) struct Level {
    pub trail_start: usize,
    lists_start: usize,
}

pub(super) struct Assignment {
    /// By literal: 1 if true, -1 if false, and else 0.
    values: Vec<i8>,
    origins: Vec<(u32, Reason)>,
    pub trail: Vec<Lit>,
    /// One for each choice.
    pub levels: Vec<Level>,
    /// Reasons that are no clause. Each ends with [`Lit::TRUE`].
    lists: Vec<Lit>,
}

impl Assignment {
    pub fn new(variables: usize) -> Self {
        let (values, origins) = (vec![0; 2 * variables], vec![(0, Reason::None); variables]);
        Self { values, origins, trail: Vec::new(), levels: Vec::new(), lists: Vec::new() }
    }

    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.values[lit.index()] > 0
    }

    #[inline]
    pub fn is_false(&self, lit: Lit) -> bool {
        self.values[lit.index()] < 0
    }

    #[inline]
    pub fn is_open(&self, lit: Lit) -> bool {
        self.values[lit.index()] == 0
    }

    pub fn level(&self) -> usize {
        self.levels.len()
    }

    #[inline]
    pub fn level_of(&self, lit: Lit) -> usize {
        self.origins[lit.atom().index()].0 as usize
    }

    #[inline]
    pub fn reason_of(&self, lit: Lit) -> Reason {
        self.origins[lit.atom().index()].1
    }

    pub fn replace_reason(&mut self, lit: Lit, reason: Reason) {
        self.origins[lit.atom().index()].1 = reason;
    }

    pub fn unassigned(&self) -> usize {
        self.origins.len() - self.trail.len()
    }

    /// Makes an open literal true.
    #[inline]
    pub fn set(&mut self, lit: Lit, reason: Reason) {
        self.values[lit.index()] = 1;
        self.values[(!lit).index()] = -1;
        self.origins[lit.atom().index()] = (self.levels.len() as u32, reason);
        self.trail.push(lit);
    }

    pub fn choose(&mut self, lit: Lit) {
        self.levels.push(Level { trail_start: self.trail.len(), lists_start: self.lists.len() });
        self.set(lit, Reason::None);
    }

    /// Makes `lits` true because all of `causes` are false. If one of them is false already, it joins `causes`, which
    /// then are a conflict, and the result is `false`.
    pub fn force_all(&mut self, lits: impl Iterator<Item = Lit> + Clone, causes: &mut Vec<Lit>) -> bool {
        if let Some(lit) = lits.clone().find(|&lit| self.is_false(lit)) {
            causes.push(lit);
            return false;
        }
        let reason = Reason::Listed(self.lists.len() as u32);
        let at_a_choice = causes.iter().filter(|lit| self.origins[lit.atom().index()].0 > 0);
        self.lists.extend(at_a_choice.chain(&[Lit::TRUE]));
        // Should two of them contradict each other, the next propagation finds the second one false.
        for lit in lits {
            if self.is_open(lit) {
                self.set(lit, reason);
            }
        }
        true
    }

    pub fn listed(&self, start: u32) -> &[Lit] {
        let rest = &self.lists[start as usize..];
        &rest[..rest.iter().position(|&lit| lit == Lit::TRUE).unwrap_or(0)]
    }

    /// Takes back the levels above `level`, of which there is at least one.
    pub fn undo(&mut self, level: usize) {
        let Level { trail_start, lists_start } = self.levels[level];
        for lit in self.trail.drain(trail_start..) {
            self.values[lit.index()] = 0;
            self.values[(!lit).index()] = 0;
        }
        self.lists.truncate(lists_start);
        self.levels.truncate(level);
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.values) + bytes_of(&self.origins) + bytes_of(&self.trail) + bytes_of(&self.lists)
    }
}
