//! Blocked clause elimination (Järvisalo, Biere and Heule, 2010).
//!
//! The completion defines each atom in both directions, where the constraints often need only one. Without the other,
//! the gates of its bodies can be eliminated too, and propagation has far less to do.

use super::pool::Pool;
use crate::engine::sat::clauses::ClauseRef;
use crate::engine::sat::{Lit, Var};
use crate::graph::Lists;

/// A long clause is mostly blocked by the atom that it defines, which has a clause for each other literal. So it is
/// tried only on literals whose opposite has a clause for all but so many.
const MOST_UNMATCHED: usize = 8;

#[derive(Clone, Default)]
pub struct Blocker {
    shortest: usize,
    /// The rest of a sweep over the variables that have lost a clause. Outputs come last, and so go first.
    waiting: Vec<Var>,
    own: Vec<ClauseRef>,
    partners: Vec<ClauseRef>,
}

impl Blocker {
    pub fn new(shortest: usize) -> Self {
        Self { shortest, ..Self::default() }
    }

    /// There is none once a sweep has removed nothing.
    pub fn next_var(&mut self, pool: &mut Pool) -> Option<Var> {
        if self.waiting.is_empty() {
            std::mem::swap(&mut self.waiting, &mut pool.touched);
            pool.ticks += self.waiting.len() as u64;
            self.waiting.sort_unstable();
            self.waiting.dedup();
        }
        self.waiting.pop()
    }

    /// Moves the clauses whose resolvents on `pivot` are all tautologies to `removed`. Returns how many those are.
    pub fn remove_blocked(&mut self, pivot: Lit, pool: &mut Pool, removed: &mut Lists<Lit>) -> u64 {
        pool.gather(pivot, &mut self.own);
        pool.gather(!pivot, &mut self.partners);
        let before = removed.len();
        for &clause in &self.own {
            let mut read = pool.clauses.len(clause);
            if !(self.shortest..=self.partners.len() + MOST_UNMATCHED).contains(&read) {
                continue;
            }
            pool.mark(clause, true);
            let witness = self.partners.iter().position(|&partner| {
                let lits = pool.clauses.lits(partner);
                let clash = lits.iter().position(|&lit| lit != !pivot && pool.marked[(!lit).index()]);
                read += 8 + clash.unwrap_or(lits.len());
                clash.is_none()
            });
            pool.mark(clause, false);
            pool.ticks += read as u64 / 8;
            match witness {
                // It is likely to show that the next clause is not blocked either.
                Some(place) => self.partners.swap(0, place),
                None => pool.remove_to(clause, pivot, removed),
            }
        }
        (removed.len() - before) as u64
    }
}
