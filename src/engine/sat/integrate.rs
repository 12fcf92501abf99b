//! Clauses that come during the search, at any level.
//!
//! None makes the solver backjump unless it is false. A literal may so stand above its true level, as it does after a
//! short jump.

use std::cmp::Reverse;
use std::collections::VecDeque;

use smallvec::SmallVec;

use super::clauses::Marks;
use super::{Lit, Solver};

/// So many forgettable clauses bring the next reduction as much nearer as a conflict does.
const CLAUSES_PER_CONFLICT: u32 = 8;

#[derive(Clone)]
struct Clause {
    lits: SmallVec<[Lit; 4]>,
    is_forgettable: bool,
}

#[derive(Clone, Default)]
pub(super) struct LateClauses {
    /// Those that the solver has yet to take in.
    pending: VecDeque<Clause>,
    /// A scope takes its clauses back, so these are added again when it is left.
    in_scopes: Vec<Clause>,
    forgettable: u32,
    buffer: Vec<Lit>,
}

impl LateClauses {
    pub fn added_in_scopes(&self) -> usize {
        self.in_scopes.len()
    }

    /// There had been `added_before` when the scope was entered.
    pub fn leave_scope(&mut self, added_before: usize, is_outermost: bool) {
        self.pending.extend(self.in_scopes[added_before..].iter().cloned());
        if is_outermost {
            self.in_scopes.clear();
        }
    }
}

impl Solver {
    /// Adds a clause for good at the next propagation, without a return to level 0.
    pub fn add_clause_during_search(&mut self, lits: &[Lit]) {
        self.admit_all(lits);
        let clause = Clause { lits: lits.into(), is_forgettable: false };
        if !self.scopes.is_empty() {
            self.propagators.clauses.in_scopes.push(clause.clone());
        }
        self.propagators.clauses.pending.push_back(clause);
    }

    /// Returns `false` on a conflict. A forgettable clause that is true is not worth its room.
    pub(super) fn add_clause_now(&mut self, lits: &[Lit], is_forgettable: bool) -> bool {
        self.admit_all(lits);
        if is_forgettable && lits.iter().any(|&lit| self.trail.is_true(lit)) {
            return true;
        } else if !is_forgettable && !self.scopes.is_empty() {
            self.propagators.clauses.in_scopes.push(Clause { lits: lits.into(), is_forgettable });
        }
        let is_consistent = self.integrate(lits, is_forgettable);
        if !is_consistent {
            self.propagators.clauses.pending.push_back(Clause { lits: lits.into(), is_forgettable });
        }
        is_consistent
    }

    /// Returns `false` on a conflict. The false clause stays pending, as it could not be watched before a backjump.
    #[inline]
    pub(super) fn add_pending_clauses(&mut self) -> bool {
        while let Some(clause) = self.propagators.clauses.pending.pop_front() {
            if !self.integrate(&clause.lits, clause.is_forgettable) {
                self.propagators.clauses.pending.push_front(clause);
                return false;
            }
        }
        true
    }

    fn integrate(&mut self, clause: &[Lit], is_forgettable: bool) -> bool {
        self.counts.ticks += clause.len() as u64 / 2;
        if clause.iter().all(|&lit| self.trail.is_false(lit)) {
            clause.clone_into(&mut self.conflict);
            return false;
        }
        let mut lits = std::mem::take(&mut self.propagators.clauses.buffer);
        lits.clear();
        lits.extend(clause.iter().map(|&lit| self.trail.at_root(lit)));
        let marks = if is_forgettable { self.note_forgettable(lits.len()) } else { Marks::default() };
        if self.trail.level() == 0 {
            self.add_at_root(&mut lits, marks);
        } else {
            self.add_above_root(&mut lits, marks);
        }
        self.propagators.clauses.buffer = lits;
        true
    }

    /// Its length stands for its glue, until a conflict uses it.
    fn note_forgettable(&mut self, len: usize) -> Marks {
        let count = &mut self.propagators.clauses.forgettable;
        *count = (*count + 1) % CLAUSES_PER_CONFLICT;
        self.due.reduce = self.due.reduce.saturating_sub((*count == 0).into());
        Marks::default().refreshed(len)
    }

    /// Takes a clause that is not false.
    fn add_above_root(&mut self, lits: &mut Vec<Lit>, marks: Marks) {
        lits.sort_unstable();
        lits.dedup();
        if lits.contains(&Lit::TRUE) || lits.windows(2).any(|pair| pair[0] == !pair[1]) {
            return;
        }
        lits.retain(|&lit| lit != Lit::FALSE);
        lits.sort_by_key(|&lit| self.trail.is_false(lit).then(|| Reverse(self.trail.of(lit.var()).position)));
        if let [unit] = lits[..] {
            // Until it can be fixed, a clause with the false constant watches it.
            self.late_units.extend(self.scopes.is_empty().then_some(unit));
            lits.push(Lit::FALSE);
        }
        let reason = self.watch_asserting(lits, marks);
        if self.trail.is_open(lits[0]) && self.trail.is_false(lits[1]) {
            self.trail.assign(lits[0], reason);
        }
    }
}
