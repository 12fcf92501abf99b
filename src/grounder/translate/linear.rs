//! The value of a sum as a function of the model, which stands in for all the integers that it can be.

use super::GroundAggregate;
use crate::error::{Error, ErrorKind, Result};
use crate::ground::integers::greatest_common_divisor;
use crate::ground::{AtomSet, Lit};
use crate::grounder::context::Context;
use crate::syntax::ast::Function;

/// A constant and the weights of those literals that hold. Each of its values fits in 64 bits.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(in crate::grounder) struct Linear {
    pub constant: i64,
    /// Sorted. No literal comes twice, and no weight is 0.
    pub terms: Vec<(Lit, i64)>,
}

impl Linear {
    /// There is none if it overflows.
    pub fn new(constant: i128, terms: impl Iterator<Item = (Lit, i128)>) -> Option<Self> {
        let mut all: Vec<_> = terms.collect();
        all.sort_by_key(|term| term.0);
        let (mut terms, mut ends) = (Vec::with_capacity(all.len()), [constant; 2]);
        for alike in all.chunk_by(|one, other| one.0 == other.0) {
            let weight = i64::try_from(alike.iter().try_fold(0_i128, |sum, term| sum.checked_add(term.1))?).ok()?;
            ends[usize::from(weight > 0)] += i128::from(weight);
            terms.extend((weight != 0).then_some((alike[0].0, weight)));
        }
        ends.iter().all(|&end| i64::try_from(end).is_ok()).then_some(Self { constant: constant as i64, terms })
    }

    /// The sum of these multiples.
    pub fn combined(parts: &[(i64, &Self)]) -> Option<Self> {
        let times = |factor: i64, weight: i64| i128::from(factor) * i128::from(weight);
        let terms = parts.iter().flat_map(|&(by, part)| part.terms.iter().map(move |it| (it.0, times(by, it.1))));
        Self::new(parts.iter().map(|&(factor, part)| times(factor, part.constant)).sum(), terms)
    }

    pub fn overflow() -> Error {
        Error::new(ErrorKind::Overflow, "the value of this sum does not fit in 64 bits")
    }

    /// Its least and its greatest value.
    pub fn range(&self) -> (i64, i64) {
        let ends = (self.constant, self.constant);
        self.terms.iter().fold(ends, |(least, most), term| (least + term.1.min(0), most + term.1.max(0)))
    }

    pub fn size_of_values(&self) -> f64 {
        size_of_values(self.terms.iter().map(|term| term.1.into()))
    }

    pub fn value_in(&self, model: &AtomSet) -> i64 {
        self.terms.iter().filter(|term| model.satisfies(term.0)).fold(self.constant, |sum, term| sum + term.1)
    }

    pub fn as_aggregate(&self, context: &mut Context) -> Result<GroundAggregate> {
        let mut aggregate = GroundAggregate::new(Function::Sum);
        aggregate.add_certain(context.symbols.integer(self.constant), &context.symbols);
        for (&(lit, weight), tuple) in self.terms.iter().zip(0..) {
            aggregate.add_undecided(tuple, context.symbols.integer(weight), &[lit], false);
        }
        aggregate.finish(|_| false, context).map(|()| aggregate)
    }
}

/// About how many literals the bounds for all values of a sum with these weights would have.
pub(super) fn size_of_values(weights: impl Iterator<Item = i128>) -> f64 {
    let (mut members, mut width, mut step) = (0, 0, 0);
    for weight in weights.map(i128::unsigned_abs) {
        (members, width, step) = (members + 1, width + weight, greatest_common_divisor(step, weight));
    }
    ((width / step.max(1)) as f64 + 1.0).min(2_f64.powi(members)) * f64::from(members)
}
