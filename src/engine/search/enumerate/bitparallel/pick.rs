//! The choice of a literal to branch on, in each lane by itself.
//!
//! Each function serves the lanes that are `waiting`, and returns those in which its constraints hold whatever
//! values the open variables get. A lane that is left waiting at its fixpoint has nothing but models.

use super::Rows;
use super::mask::{Mask, fill};
use super::slack::Slack;
use crate::engine::sat::Lit;
use crate::engine::search::enumerate::formula::Formula;
use crate::graph::Lists;

/// Clauses with more open literals than this count as equally loose.
const LOOSE: usize = 5;

#[derive(Default)]
pub struct Picks<M> {
    /// For each literal, the lanes that branch on it.
    lanes: Vec<M>,
    /// For each clause, the lanes in which it is tighter than all before it.
    tighter: Vec<M>,
}

impl<M: Mask> Picks<M> {
    #[inline(always)]
    pub fn clear(&mut self, lits: usize) {
        fill(&mut self.lanes, lits, M::NONE);
    }

    #[inline(always)]
    pub fn take(&mut self, lit: Lit, lanes: M, waiting: &mut M) {
        self.lanes[lit.index()] |= lanes & *waiting;
        *waiting &= !lanes;
    }

    /// Picks the first open literal of the unsatisfied clause that has the fewest.
    #[inline(always)]
    pub fn tightest(&mut self, clauses: &Lists<Lit>, rows: &Rows<M>, mut waiting: M) -> M {
        self.tighter.resize(clauses.len(), M::NONE);
        // At each place: the lanes that have met a clause with at most two more open literals than that.
        let mut met = [M::NONE; LOOSE];
        for (lits, tighter) in clauses.iter().zip(&mut self.tighter) {
            let (mut satisfied, mut beyond) = (M::NONE, [M::NONE; LOOSE + 1]);
            for &lit in lits {
                let open = !rows[!lit];
                for place in (1..=LOOSE).rev() {
                    beyond[place] |= beyond[place - 1] & open;
                }
                beyond[0] |= open;
                satisfied |= rows[lit];
            }
            let mut is_tighter = M::NONE;
            for place in 0..LOOSE {
                let fits = if place + 1 < LOOSE { !satisfied & !beyond[place + 2] } else { !satisfied };
                is_tighter |= fits & !met[place];
                met[place] |= fits;
            }
            *tighter = is_tighter;
        }
        for index in (0..clauses.len()).rev() {
            let chosen = self.tighter[index] & waiting;
            if chosen.any() {
                for &lit in &clauses[index] {
                    self.take(lit, chosen & !rows[!lit], &mut waiting);
                }
            }
        }
        waiting
    }

    /// Picks from the first constraint that can still be violated.
    #[inline(always)]
    pub fn unsettled(&mut self, formula: &Formula, rows: &Rows<M>, digits: &mut [M], mut waiting: M) -> M {
        for sum in &formula.sums {
            let mut slack = Slack::new(sum.capacity, digits);
            for &(lit, weight) in &sum.terms {
                slack.subtract(weight, !rows[!lit]);
            }
            for &(lit, _) in &sum.terms {
                self.take(lit, slack.overdrawn & rows.open(lit), &mut waiting);
            }
            if !waiting.any() {
                return waiting;
            }
        }
        for lits in formula.definitions.iter() {
            let mut satisfied = M::NONE;
            for &lit in lits {
                satisfied |= rows[lit];
            }
            if (waiting & !satisfied).any() {
                for &lit in lits {
                    self.take(lit, !satisfied & !rows[!lit], &mut waiting);
                }
            }
        }
        for lits in formula.at_most_ones.iter() {
            let mut one = M::NONE;
            for &lit in lits {
                self.take(lit, one & rows.open(lit), &mut waiting);
                one |= rows.open(lit);
            }
        }
        for lits in formula.implications.iter() {
            let open = rows.open(lits[0]);
            if (waiting & open).any() {
                let mut threatened = M::NONE;
                for &cause in &lits[1..] {
                    threatened |= !rows[!cause];
                }
                self.take(!lits[0], open & threatened, &mut waiting);
            }
        }
        waiting
    }

    /// Writes each lane's pick as a binary number into `digits`, which uses the picks up.
    #[inline(always)]
    pub fn encode(&mut self, digits: &mut [M]) {
        let mut len = self.lanes.len();
        for digit in digits {
            let mut odd = M::NONE;
            for pair in 0..len / 2 {
                odd |= self.lanes[2 * pair + 1];
                self.lanes[pair] = self.lanes[2 * pair] | self.lanes[2 * pair + 1];
            }
            if len % 2 == 1 {
                self.lanes[len / 2] = self.lanes[len - 1];
            }
            (*digit, len) = (odd, len.div_ceil(2));
        }
    }
}
