//! Turns a weight constraint that has a part in many conflicts into clauses (Abío and Stuckey, 2012). Their variables
//! stand for partial sums, so one learnt clause can say what took many. The form is a generalised totalizer (Joshi,
//! Martins and Manquinho, 2015), whose variables are defined both ways, so that the models stay one to one.

use super::linear::{AtMost, Term, total};
use super::watches::WEIGHT_TAG;
use super::weights::WeightRef;
use super::{Lit, Solver, Var};
use crate::graph::Lists;
use crate::runtime::Limits;

const MOST_CLAUSES: usize = 20_000;
/// All decompositions together make at most so many clauses.
const MOST_CLAUSES_IN_ALL: u64 = 200_000;

/// The sums that some terms can reach, ascending, each with the literal for "at least this".
type Outputs = Vec<(i64, Lit)>;

struct Totalizer {
    clauses: Lists<Lit>,
    var_count: u32,
    capacity: i64,
    most_clauses: usize,
}

impl Totalizer {
    /// `outside` is what the other terms weigh. A sum that could not overload even with all of them needs no literal.
    fn outputs(&mut self, terms: &[Term], outside: i64, is_root: bool) -> Option<Outputs> {
        if let [(lit, weight)] = *terms {
            return Some(vec![(weight, lit)]);
        }
        let (left, right) = terms.split_at(terms.len() / 2);
        let weight = |terms| total(terms) as i64;
        let left_outputs = self.outputs(left, outside + weight(right), false)?;
        let right_outputs = self.outputs(right, outside + weight(left), false)?;
        let bounds = |outputs: &Outputs| {
            let lower = [(0, Lit::TRUE)].into_iter().chain(outputs.iter().copied());
            lower.zip(outputs.iter().map(|output| output.1).chain([Lit::FALSE])).collect::<Vec<_>>()
        };
        let (left, right) = (bounds(&left_outputs), bounds(&right_outputs));
        if self.clauses.len() + left.len() * right.len() > self.most_clauses {
            return None;
        }
        let pairs = || left.iter().flat_map(|&one| right.iter().map(move |&other| (one, other)));
        let mut sums: Vec<i64> = pairs().map(|(one, other)| one.0.0 + other.0.0).collect();
        sums.retain(|&sum| !is_root && sum > 0 && sum <= self.capacity && sum + outside > self.capacity);
        sums.sort_unstable();
        sums.dedup();
        let outputs: Outputs = sums.iter().zip(self.var_count..).map(|(&sum, var)| (sum, Var(var).lit(true))).collect();
        self.var_count += outputs.len() as u32;
        for (((one, has_one), exceeds_one), ((other, has_other), exceeds_other)) in pairs() {
            let reached = sums.partition_point(|&sum| sum <= one + other);
            if one + other > self.capacity {
                self.clauses.push([!has_one, !has_other]);
                continue;
            }
            outputs[..reached].last().map(|output| self.clauses.push([!has_one, !has_other, output.1]));
            outputs.get(reached).map(|output| self.clauses.push([exceeds_one, exceeds_other, !output.1]));
        }
        outputs.windows(2).for_each(|pair| _ = self.clauses.push([pair[0].1, !pair[1].1]));
        Some(outputs)
    }
}

impl Solver {
    /// At the fixpoint of level 0.
    pub(super) fn decompose_busy_weights(&mut self) {
        let mut gone = false;
        for (constraint, uses) in self.weights.take_busy(self.config.uses_per_clause) {
            let affordable = uses.checked_div(self.config.uses_per_clause).unwrap_or(u64::MAX);
            let most_clauses = affordable.min(MOST_CLAUSES_IN_ALL.saturating_sub(self.counts.sum_clauses)) as usize;
            // A unit from the last one has yet to be counted in the others.
            if self.trail.is_propagated() && self.decompose(constraint, most_clauses) {
                self.weights.retire(constraint);
                gone = true;
            }
        }
        if gone {
            let is_live = |target| target & WEIGHT_TAG == 0 || self.weights.is_live(target & !WEIGHT_TAG);
            Limits::none(|limits| self.watches.retain_watches(is_live, limits));
        }
    }

    fn decompose(&mut self, constraint: WeightRef, most_clauses: usize) -> bool {
        let AtMost { mut terms, capacity } = self.weights.at_root_of(constraint);
        terms.retain(|term| self.trail.is_open(term.0));
        let (var_count, most_clauses) = (self.trail.var_count() as u32, most_clauses.min(MOST_CLAUSES));
        let mut totalizer = Totalizer { clauses: Lists::default(), var_count, capacity, most_clauses };
        let fits =
            terms.len() > 1 && i64::try_from(total(&terms)).is_ok() && totalizer.outputs(&terms, 0, true).is_some();
        self.counts.ticks += totalizer.clauses.len() as u64;
        if fits {
            self.grow(totalizer.var_count as usize);
            self.counts.sum_clauses += totalizer.clauses.len() as u64;
            totalizer.clauses.iter().for_each(|clause| self.add_clause(clause));
        }
        fits
    }
}
