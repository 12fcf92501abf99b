//! Bounds on a sum of weighted literals. Only where recursion runs through weights of both signs, or through `!=`,
//! does it take a disjunctive program to say them.

use super::{FEW_ITEMS, Output, collect_within};
use crate::error::{Error, ErrorKind, Result};
use crate::ground::negative_weights::{Threshold, define_any};
use crate::ground::{Lit, Sum};
use crate::runtime::Limits;

#[derive(Clone, Copy)]
pub(super) struct Addend {
    pub lit: Lit,
    pub weight: i128,
    /// The literal may depend positively on the sum.
    pub recursive: bool,
}

fn negated(addends: &[Addend], limits: &mut Limits) -> Result<Vec<Addend>> {
    collect_within(addends.iter().map(|&addend| Addend { weight: -addend.weight, ..addend }), addends.len(), limits)
}

fn recurs_with_sign(addends: &[Addend], sign: i128) -> bool {
    addends.iter().any(|addend| addend.recursive && addend.weight.signum() == sign)
}

fn narrowed(value: i128) -> Result<i64> {
    let overflow = |_| Error::new(ErrorKind::Overflow, "the weights of an aggregate add up to more than 64 bits hold");
    value.try_into().map_err(overflow)
}

impl Output {
    pub(super) fn at_least(&mut self, addends: &[Addend], bound: i128, limits: &mut Limits) -> Result<Lit> {
        match (recurs_with_sign(addends, 1), recurs_with_sign(addends, -1)) {
            (true, true) => self.saturated(&[(addends, bound)], limits),
            (false, true) => self.at_most(&negated(addends, limits)?, -bound, limits),
            (_, false) => self.monotone(addends, bound, limits),
        }
    }

    pub(super) fn at_most(&mut self, addends: &[Addend], bound: i128, limits: &mut Limits) -> Result<Lit> {
        if recurs_with_sign(addends, -1) {
            return self.at_least(&negated(addends, limits)?, -bound, limits);
        }
        let exceeds = self.monotone(addends, bound + 1, limits)?;
        self.not(exceeds)
    }

    pub(super) fn other_than(&mut self, addends: &[Addend], value: i128, limits: &mut Limits) -> Result<Lit> {
        if addends.iter().any(|addend| addend.recursive) {
            return self.saturated(&[(addends, value + 1), (&negated(addends, limits)?, 1 - value)], limits);
        }
        let bounds = [self.at_least(addends, value, limits)?, self.at_most(addends, value, limits)?];
        let equals = self.all(&bounds)?;
        self.not(equals)
    }

    /// The same bound with the negative weights made positive, as far as they are not recursive.
    fn flipped(&mut self, addends: &[Addend], mut bound: i128, limits: &mut Limits) -> Result<(Vec<(Lit, i64)>, i128)> {
        if addends.len() >= FEW_ITEMS {
            // The terms, their two halves, and the rule.
            limits.hold_more(addends.len() * 3 * size_of::<(Lit, i64)>())?;
        }
        let mut terms = Vec::with_capacity(addends.len());
        for &Addend { lit, weight, recursive } in addends {
            limits.tick(2)?;
            if weight < 0 && !recursive {
                bound -= weight;
                terms.push((self.not(lit)?, narrowed(-weight)?));
            } else {
                terms.push((lit, narrowed(weight)?));
            }
        }
        Ok((terms, bound))
    }

    fn monotone(&mut self, addends: &[Addend], bound: i128, limits: &mut Limits) -> Result<Lit> {
        let (terms, bound) = self.flipped(addends, bound, limits)?;
        let (mut lits, mut weights) = (Vec::with_capacity(terms.len()), Vec::with_capacity(terms.len()));
        for portion in terms.chunks(FEW_ITEMS) {
            limits.tick(portion.len())?;
            lits.extend(portion.iter().map(|term| term.0));
            weights.extend(portion.iter().map(|term| term.1));
        }
        let total: i128 = weights.iter().copied().map(i128::from).sum();
        let least = weights.iter().copied().min().map_or(0, i128::from);
        if bound <= 0 {
            Ok(Lit::TRUE)
        } else if total < bound {
            Ok(Lit::FALSE)
        } else if total - least < bound {
            self.all(&lits)
        } else {
            self.define(&lits, Some(Sum { bound: narrowed(bound)?, weights: &weights }))
        }
    }

    fn saturated(&mut self, sums: &[(&[Addend], i128)], limits: &mut Limits) -> Result<Lit> {
        let flipped =
            sums.iter().map(|&(addends, bound)| self.flipped(addends, bound, limits)).collect::<Result<Vec<_>>>()?;
        let thresholds = flipped.iter().map(|(terms, bound)| Ok(Threshold { bound: narrowed(*bound)?, terms }));
        Ok(define_any(&mut self.program, &thresholds.collect::<Result<Vec<_>>>()?, |_| true)?.positive())
    }
}
