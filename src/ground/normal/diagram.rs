//! A sum as a reduced decision diagram, built with the intervals of Abío and others (2012).
//!
//! It is the smallest translation for few terms or a low bound, and propagates best, but it can be exponential.

use std::collections::BTreeMap;

use super::circuit::{Circuit, Signal};
use crate::error::Result;
use crate::ground::Lit;
use crate::runtime::Limits;

/// "The terms from some level on reach the bound", which is the same for all bounds from `lowest` to `highest`.
#[derive(Clone, Copy)]
struct Node {
    lowest: i64,
    highest: i64,
    signal: Signal,
}

/// The nodes for one list of terms. Sums that differ only in their bounds share them.
pub(super) struct Diagram {
    /// For each level, the weight of the terms from there on.
    rest: Vec<i64>,
    /// By level and lowest bound.
    nodes: BTreeMap<(usize, i64), Node>,
}

impl Diagram {
    pub fn new(terms: &[(Lit, i64)]) -> Self {
        let mut rest = vec![0; terms.len() + 1];
        (0..terms.len()).rev().for_each(|level| rest[level] = rest[level + 1] + terms[level].1);
        Self { rest, nodes: BTreeMap::new() }
    }

    fn find(&self, level: usize, bound: i64) -> Option<Node> {
        if bound <= 0 {
            return Some(Node { lowest: i64::MIN, highest: 0, signal: Signal::TRUE });
        }
        if bound > self.rest[level] {
            return Some(Node { lowest: self.rest[level] + 1, highest: i64::MAX, signal: Signal::FALSE });
        }
        let (&(found_level, _), &node) = self.nodes.range(..=(level, bound)).next_back()?;
        (found_level == level && bound <= node.highest).then_some(node)
    }

    /// The signal that `terms` reach `bound`, or none if that takes more than `budget` new nodes.
    pub fn build(
        &mut self,
        terms: &[(Lit, i64)],
        bound: i64,
        budget: usize,
        circuit: &mut Circuit,
        limits: &mut Limits,
    ) -> Result<Option<Signal>> {
        let most_nodes = self.nodes.len() + budget;
        let mut pending = Vec::from_iter(self.find(0, bound).is_none().then_some((0, bound)));
        while let Some(&(level, bound)) = pending.last() {
            limits.tick(16)?;
            let (lit, weight) = terms[level];
            match (self.find(level + 1, bound), self.find(level + 1, bound - weight)) {
                (None, _) => pending.push((level + 1, bound)),
                (_, None) => pending.push((level + 1, bound - weight)),
                _ if self.nodes.len() == most_nodes => return Ok(None),
                (Some(without), Some(with)) => {
                    let lowest = without.lowest.max(with.lowest.saturating_add(weight));
                    let highest = without.highest.min(with.highest.saturating_add(weight));
                    let signal = circuit.gate(without.signal, Signal::Input(lit), with.signal);
                    self.nodes.insert((level, lowest), Node { lowest, highest, signal });
                    pending.pop();
                }
            }
        }
        Ok(self.find(0, bound).map(|node| node.signal))
    }
}
