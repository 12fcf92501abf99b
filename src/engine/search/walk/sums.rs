//! The weight constraints of a walk, with what their true terms add up to.
//!
//! Their part in a move's score is worked out when it is asked for, and not kept. So they can come and go, and also
//! serve for what a search adds on its way: bounds on the costs, and clauses against unfounded sets.

use super::space::holds;
use crate::engine::sat::Lit;
use crate::engine::sat::linear::{AtMost, Term};
use crate::runtime::bytes_of;

pub(super) struct Sum {
    pub terms: Vec<Term>,
    capacity: i64,
    /// The capacity less the weights of the true terms. Unlike their total, it always fits.
    slack: i64,
    /// What the search makes of a violation.
    pub weight: u16,
    /// One over the weight of a typical term.
    scale: f64,
}

impl Sum {
    pub fn is_violated(&self) -> bool {
        self.slack < 0
    }

    /// Only for a sum whose weights fit in 64 bits together.
    pub fn set_capacity(&mut self, capacity: i64) {
        self.slack = capacity - (std::mem::replace(&mut self.capacity, capacity) - self.slack);
    }

    /// How badly it is violated with this `slack`: 1 for the least excess, and 1 more for each typical term.
    #[inline]
    fn penalty(&self, slack: i64) -> f64 {
        if slack < 0 { 1.0 - (slack + 1) as f64 * self.scale } else { 0.0 }
    }

    /// The change of two terms may have wrapped around, and then wraps back here.
    #[inline]
    fn loss(&self, change: i64) -> f64 {
        f64::from(self.weight) * (self.penalty(self.slack.wrapping_sub(change)) - self.penalty(self.slack))
    }
}

/// A variable's term in a sum.
#[derive(Clone, Copy)]
struct Occurrence {
    sum: u32,
    /// By how much the total grows when the variable turns true.
    gain: i64,
}

impl Occurrence {
    #[inline]
    fn change(self, lit: Lit) -> i64 {
        if lit.is_positive() { self.gain } else { -self.gain }
    }
}

#[derive(Default)]
pub(super) struct Sums {
    pub all: Vec<Sum>,
    /// For each variable, in the order of the sums. It is empty until there is a sum.
    occurrences: Vec<Vec<Occurrence>>,
    pub term_count: usize,
}

impl Sums {
    /// Adds a constraint over distinct variables.
    pub fn push(&mut self, AtMost { terms, capacity }: AtMost, values: &[bool]) {
        self.occurrences.resize(values.len(), Vec::new());
        let sum = self.all.len() as u32;
        for &(lit, weight) in &terms {
            self.occurrences[lit.var().index()]
                .push(Occurrence { sum, gain: if lit.is_positive() { weight } else { -weight } });
        }
        self.term_count += terms.len();
        let slack = terms.iter().filter(|term| holds(values, term.0)).fold(capacity, |slack, term| slack - term.1);
        // The median, because the condition of a sum weighs as much as all the rest.
        let mut weights: Vec<i64> = terms.iter().map(|term| term.1).collect();
        let typical = if weights.is_empty() { 1 } else { *weights.select_nth_unstable((terms.len() - 1) / 2).1 };
        self.all.push(Sum { terms, capacity, slack, weight: 1, scale: 1.0 / typical as f64 });
    }

    pub fn pop(&mut self) -> Option<AtMost> {
        let Sum { terms, capacity, .. } = self.all.pop()?;
        terms.iter().for_each(|term| _ = self.occurrences[term.0.var().index()].pop());
        self.term_count -= terms.len();
        Some(AtMost { terms, capacity })
    }

    /// Notes that `lit` has turned true, and tells `crossed` of each sum that turns violated or satisfied.
    #[inline]
    pub fn flip(&mut self, lit: Lit, mut crossed: impl FnMut(u32, bool)) -> usize {
        let occurrences = &self.occurrences[lit.var().index()];
        for occurrence in occurrences {
            let sum = &mut self.all[occurrence.sum as usize];
            let was_violated = sum.is_violated();
            sum.slack -= occurrence.change(lit);
            if sum.is_violated() != was_violated {
                crossed(occurrence.sum, !was_violated);
            }
        }
        occurrences.len()
    }

    /// By how much the weighted penalties would grow if both literals turned true. `other` may be the constant.
    #[inline]
    pub fn loss(&self, one: Lit, other: Lit, ticks: &mut u64) -> f64 {
        let (firsts, mut seconds) = (&self.occurrences[one.var().index()], &self.occurrences[other.var().index()][..]);
        *ticks += 1 + (firsts.len() + seconds.len()) as u64 / 2;
        let mut loss = 0.0;
        for first in firsts {
            let mut change = first.change(one);
            while let [second, rest @ ..] = seconds
                && second.sum <= first.sum
            {
                if second.sum == first.sum {
                    change = change.wrapping_add(second.change(other));
                } else {
                    loss += self.all[second.sum as usize].loss(second.change(other));
                }
                seconds = rest;
            }
            loss += self.all[first.sum as usize].loss(change);
        }
        loss + seconds.iter().map(|second| self.all[second.sum as usize].loss(second.change(other))).sum::<f64>()
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.all)
            + bytes_of(&self.occurrences)
            + self.term_count * (size_of::<Term>() + size_of::<Occurrence>())
    }
}
