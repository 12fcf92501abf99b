//! Good learnt clauses go to, and come from, other solvers of the same program.

use super::clauses::Marks;
use super::{Lit, Solver};
use crate::graph::Lists;

const MOST_SHARED_GLUE: usize = 2;
const MOST_SHARED_LITS: usize = 30;

#[derive(Clone, Default)]
pub struct Exchange {
    /// The variables from this one on mean something else in the other solvers.
    common_vars: usize,
    outgoing: Lists<Lit>,
    incoming: Lists<Lit>,
}

impl Exchange {
    #[inline]
    pub(super) fn offer(&mut self, learnt: &[Lit], glue: usize) {
        let is_good = glue <= MOST_SHARED_GLUE && learnt.len() <= MOST_SHARED_LITS;
        if is_good && learnt.iter().all(|lit| lit.var().index() < self.common_vars) {
            self.outgoing.push(learnt.iter().copied());
        }
    }

    pub(super) fn has_incoming(&self) -> bool {
        self.incoming.len() > 0
    }
}

impl Solver {
    /// Starts to collect the good clauses over the first `common_vars` variables. With 0, it ends all exchange.
    pub fn share_clauses(&mut self, common_vars: usize) {
        self.exchange = Exchange { common_vars, ..Exchange::default() };
    }

    pub fn take_shared(&mut self) -> Lists<Lit> {
        std::mem::take(&mut self.exchange.outgoing)
    }

    /// They are added at the next restart.
    pub fn receive(&mut self, clauses: &Lists<Lit>) {
        clauses.iter().for_each(|clause| _ = self.exchange.incoming.push(clause.iter().copied()));
    }

    pub(super) fn add_received(&mut self) {
        for clause in std::mem::take(&mut self.exchange.incoming).iter() {
            self.counts.ticks += clause.len() as u64;
            if !clause.iter().any(|lit| self.is_eliminated(lit.var())) {
                self.add_at_root(&mut clause.to_vec(), Marks::default().refreshed(MOST_SHARED_GLUE + 1));
            }
        }
    }
}
