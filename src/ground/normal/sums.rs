//! Weight bodies as conjunctions: picks the smallest translation for each, and shares what equal sums have in common.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::circuit::Circuit;
use super::diagram::Diagram;
use super::{NormalProgram, sorter};
use crate::error::Result;
use crate::ground::{Lit, Rule};
use crate::runtime::Limits;

/// A diagram may always have this many nodes, and beyond that about as many as the sorters would have gates.
const FREE_NODES: usize = 4096;
/// No diagram is tried beyond this many nodes and a few for each term, since giving up wastes them all.
const MOST_TRIED_NODES: usize = 1 << 18;
/// Diagrams are forgotten after so many gates. Sums that share one mostly come together, and many are slow to free.
const MOST_KEPT_GATES: usize = 1 << 17;
/// What a gate costs in a diagram's search tree.
const BYTES_PER_NODE: usize = 64;

#[derive(Default)]
pub(super) struct Sums {
    circuit: Circuit,
    diagrams: FxHashMap<Vec<(Lit, i64)>, Diagram>,
    /// The gates before this one are in none of them.
    first_kept: usize,
}

impl Sums {
    /// Literals that all hold exactly when the body of `rule` does. No weight may be negative.
    pub fn translate(&mut self, rule: &Rule, normal: &mut NormalProgram, limits: &mut Limits) -> Result<Vec<Lit>> {
        let (terms, bound) = tidy(rule);
        if bound <= 0 {
            return Ok(Vec::new());
        }
        let total: i64 = terms.iter().map(|term| term.1).sum();
        let lightest = terms.last().map_or(0, |term| term.1);
        if total < bound {
            return Ok(vec![Lit::FALSE]);
        }
        if total - lightest < bound {
            return Ok(terms.iter().map(|term| term.0).collect());
        }
        if lightest >= bound {
            return Ok(vec![normal.define(terms.iter().map(|term| [term.0]))?.positive()]);
        }
        let bits: usize = terms.iter().map(|term| term.1.count_ones() as usize).sum();
        let budget = (FREE_NODES + bits * (bits.ilog2() as usize).pow(2)).min(MOST_TRIED_NODES + 4 * terms.len());
        let gates_before = self.circuit.gate_count();
        if gates_before - self.first_kept > MOST_KEPT_GATES && !self.diagrams.contains_key(&terms) {
            self.diagrams.clear();
            self.first_kept = gates_before;
        }
        let diagram = self.diagrams.entry(terms.clone()).or_insert_with(|| Diagram::new(&terms));
        let output = match diagram.build(&terms, bound, budget, &mut self.circuit, limits)? {
            Some(output) => output,
            None => {
                self.diagrams.remove(&terms);
                self.circuit.truncate(gates_before);
                sorter::build(&terms, bound, &mut self.circuit, limits)?
            }
        };
        Ok(vec![self.circuit.write(output, normal, limits)?])
    }

    pub fn memory(&self) -> usize {
        self.circuit.memory() + (self.circuit.gate_count() - self.first_kept) * BYTES_PER_NODE
    }
}

/// The terms and the bound without constants, zeros and repeats, heaviest first.
fn tidy(rule: &Rule) -> (Vec<(Lit, i64)>, i64) {
    let certain: i64 = rule.weighted_body().filter(|term| term.0 == Lit::TRUE).map(|term| term.1).sum();
    let matters = |&(lit, weight): &(Lit, i64)| weight > 0 && lit != Lit::TRUE && lit != Lit::FALSE;
    let mut terms: Vec<_> = rule.weighted_body().filter(matters).collect();
    terms.sort_unstable();
    terms.dedup_by(|next, kept| {
        if next.0 == kept.0 {
            kept.1 += next.1;
        }
        next.0 == kept.0
    });
    terms.sort_by_key(|term| Reverse(term.1));
    (terms, rule.bound().saturating_sub(certain))
}
