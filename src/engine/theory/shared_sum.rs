//! One sum with many bounds, each of which has a literal.
//!
//! Two weight constraints define all those literals, where each bound would take two of its own. They leave open the
//! literals of bounds that the sum has passed, which the propagator here sets. It only saves conflicts, so a method may
//! do without it.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::engine::sat::linear::{AtMost, Term, total};
use crate::engine::sat::{Assignment, Control, Lit, Propagator};
use crate::runtime::bytes_of;

/// Twice the weight of all terms fits in 64 bits.
#[derive(Clone)]
pub struct SharedSum {
    pub terms: Vec<Term>,
    /// Each literal holds if the sum reaches its bound. The bounds ascend, from 1 to the weight of all terms at most.
    pub bounds: Vec<(Lit, i64)>,
}

impl SharedSum {
    /// The same for the false terms, by which each literal holds only if the sum reaches its bound.
    pub fn opposite(&self) -> Self {
        let beyond = total(&self.terms) as i64 + 1;
        Self {
            terms: self.terms.iter().map(|&(lit, weight)| (!lit, weight)).collect(),
            bounds: self.bounds.iter().rev().map(|&(lit, bound)| (!lit, beyond - bound)).collect(),
        }
    }

    /// What it says, given that the literal of each bound implies that of the one before.
    pub fn constraint(&self) -> AtMost {
        let capacity = total(&self.terms) as i64;
        let next_bounds = self.bounds[1..].iter().map(|next| next.1).chain([capacity + 1]);
        let gaps = self.bounds.iter().zip(next_bounds).map(|(&(lit, bound), next)| (!lit, next - bound));
        AtMost { terms: self.terms.iter().copied().chain(gaps).collect(), capacity }
    }

    pub fn rename(&mut self, image: impl Fn(Lit) -> Lit) {
        self.terms.iter_mut().chain(&mut self.bounds).for_each(|entry| entry.0 = image(entry.0));
    }
}

/// Each with the number of its sum.
type Weights = SmallVec<[(u32, i64); 1]>;

#[derive(Clone)]
pub struct PassedBounds {
    sums: Vec<Arc<SharedSum>>,
    weights_of: Arc<FxHashMap<Lit, Weights>>,
    /// For each sum, its true terms in the order of the trail, each with the weight up to it.
    true_terms: Vec<Vec<(Lit, i64)>>,
    /// For each of those, its position on the trail and its sum.
    order: Vec<(u32, u32)>,
    changes: Vec<Lit>,
}

impl PassedBounds {
    pub fn new(sums: Vec<Arc<SharedSum>>) -> Self {
        let mut weights_of = FxHashMap::<Lit, Weights>::default();
        for (sum, number) in sums.iter().zip(0..) {
            sum.terms.iter().for_each(|&(lit, weight)| weights_of.entry(lit).or_default().push((number, weight)));
        }
        let true_terms = vec![Vec::new(); sums.len()];
        Self { sums, weights_of: weights_of.into(), true_terms, order: Vec::new(), changes: Vec::new() }
    }

    fn weight(&self, sum: u32) -> i64 {
        self.true_terms[sum as usize].last().map_or(0, |last| last.1)
    }
}

impl Propagator for PassedBounds {
    fn init(&mut self, control: &mut Control) {
        self.weights_of.keys().for_each(|&lit| control.watch(lit));
        self.sums.iter().flat_map(|sum| &sum.bounds).for_each(|bound| control.freeze(bound.0.var()));
    }

    fn propagate(&mut self, control: &mut Control) {
        control.take_changes(&mut self.changes);
        let first = self.order.len();
        for &lit in &self.changes {
            for &(sum, weight) in &self.weights_of[&lit] {
                let reached = self.weight(sum) + weight;
                self.true_terms[sum as usize].push((lit, reached));
                self.order.push((control.assignment().of(lit.var()).position, sum));
            }
        }
        control.counts().ticks += 2 * (self.order.len() - first) as u64;
        for run in self.order[first..].chunk_by(|one, other| one.1 == other.1) {
            let (sum, bounds) = (run[0].1, &self.sums[run[0].1 as usize].bounds);
            let passed = &bounds[..bounds.partition_point(|bound| bound.1 <= self.weight(sum))];
            if let Some(&(lit, _)) = passed.last().filter(|last| !control.assignment().is_true(last.0)) {
                control.counts().passed_bounds += 1;
                control.imply_lazily(lit, sum);
            }
        }
    }

    fn explain(&self, lit: Lit, sum: u32, _: Assignment, reason: &mut Vec<Lit>) {
        let (bounds, terms) = (&self.sums[sum as usize].bounds, &self.true_terms[sum as usize]);
        let bound = bounds.iter().find(|bound| bound.0 == lit).expect("it implies only the literals of bounds").1;
        reason.extend(terms[..=terms.partition_point(|term| term.1 < bound)].iter().map(|term| !term.0));
    }

    fn undo(&mut self, len: usize) {
        while let Some((_, sum)) = self.order.pop_if(|last| last.0 as usize >= len) {
            self.true_terms[sum as usize].pop();
        }
    }

    fn fork(&self) -> Box<dyn Propagator> {
        Box::new(self.clone())
    }

    fn memory(&self) -> usize {
        let by_literal = self.weights_of.capacity() * size_of::<(Lit, Weights)>();
        by_literal + bytes_of(&self.order) + self.true_terms.iter().map(|terms| bytes_of(terms)).sum::<usize>()
    }
}
