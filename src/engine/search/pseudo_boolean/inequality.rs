//! Linear inequalities over literals, and the rules of the cutting-planes proof system that derive new ones.
//!
//! Every operation is exact or weakens. Stored weights have at most 30 bits, so a sum of two multiples fits in 64.

use crate::engine::sat::linear::{AtMost, total};
use crate::engine::sat::{Lit, Var};
use crate::graph::Lists;
use crate::ground::integers::greatest_common_divisor;
use crate::runtime::bytes_of;

pub const MOST_WEIGHT: i64 = 1 << 30;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term {
    pub lit: Lit,
    pub weight: u32,
}

/// The weights of the true literals add up to at least `degree`. The variables are distinct.
#[derive(Clone, Copy, Debug)]
pub struct Inequality<'a> {
    pub terms: &'a [Term],
    pub degree: i64,
}

#[derive(Clone, Default)]
pub struct Inequalities {
    terms: Lists<Term>,
    degrees: Vec<i64>,
}

impl Inequalities {
    pub fn push(&mut self, terms: impl IntoIterator<Item = Term>, degree: i64) {
        self.terms.push(terms);
        self.degrees.push(degree);
    }

    pub fn push_clause(&mut self, lits: &[Lit]) {
        self.push(lits.iter().map(|&lit| Term { lit, weight: 1 }), 1);
    }

    /// The weights are divided by their common factor. Those that stay too large are rounded, which loses no solution.
    pub fn push_at_most(&mut self, sum: &AtMost) {
        let unit = unit_for(sum.terms.iter().map(|term| term.1));
        let terms: Vec<_> = sum.terms.iter().map(|term| (term.0, term.1 / unit)).filter(|term| term.1 > 0).collect();
        let degree = total(&terms) - i128::from(sum.capacity.div_euclid(unit).max(-1));
        if degree > 0 {
            self.push(terms.iter().map(|&(lit, weight)| Term { lit: !lit, weight: weight as u32 }), degree as i64);
        }
    }

    pub fn len(&self) -> usize {
        self.degrees.len()
    }

    pub fn get(&self, index: usize) -> Inequality<'_> {
        Inequality { terms: &self.terms[index], degree: self.degrees[index] }
    }

    pub fn iter(&self) -> impl Iterator<Item = Inequality<'_>> {
        (0..self.len()).map(|index| self.get(index))
    }

    pub fn memory(&self) -> usize {
        self.terms.memory() + bytes_of(&self.degrees)
    }
}

/// It is 0 if there are no `weights`.
fn common_factor(weights: impl Iterator<Item = i64>) -> i64 {
    weights.fold(0, |factor, weight| greatest_common_divisor(factor, weight.unsigned_abs().into())) as i64
}

/// What `weights` are divided by to be stored.
pub fn unit_for(weights: impl Iterator<Item = i64> + Clone) -> i64 {
    let factor = common_factor(weights.clone()).max(1);
    factor * (weights.max().unwrap_or(0) / factor / MOST_WEIGHT + 1)
}

/// An inequality that is being derived. Its user keeps each weight below 2^62.
#[derive(Default)]
pub struct Combination {
    /// By variable; negative for the negative literal.
    weights: Vec<i64>,
    is_listed: Vec<bool>,
    vars: Vec<Var>,
    pub degree: i128,
}

impl Combination {
    pub fn new(var_count: usize) -> Self {
        Self { weights: vec![0; var_count], is_listed: vec![false; var_count], ..Self::default() }
    }

    pub fn clear(&mut self) {
        self.vars.drain(..).for_each(|var| (self.weights[var.index()], self.is_listed[var.index()]) = (0, false));
        self.degree = 0;
    }

    pub fn len(&self) -> usize {
        self.vars.len()
    }

    #[inline]
    pub fn weight_of(&self, lit: Lit) -> i64 {
        let weight = self.weights[lit.var().index()];
        if lit.is_positive() { weight.max(0) } else { (-weight).max(0) }
    }

    /// Until [`Combination::saturate`], some weights may be 0.
    pub fn terms(&self) -> impl Iterator<Item = (Lit, i64)> + '_ {
        self.vars.iter().map(|&var| (var.lit(self.weights[var.index()] > 0), self.weights[var.index()].abs()))
    }

    /// Once it is shrunk.
    pub fn stored_terms(&self) -> impl Iterator<Item = Term> + '_ {
        self.terms().map(|(lit, weight)| Term { lit, weight: weight as u32 })
    }

    /// No sum of stored weights reaches a degree that does not fit.
    pub fn stored_degree(&self) -> i64 {
        self.degree.clamp(0, (i64::MAX / 2).into()) as i64
    }

    /// Adds to the left side. A literal and its negation cancel to a constant.
    #[inline]
    pub fn add_term(&mut self, lit: Lit, weight: i64) {
        self.degree -= i128::from(self.weight_of(!lit).min(weight));
        self.weights[lit.var().index()] += if lit.is_positive() { weight } else { -weight };
        if !std::mem::replace(&mut self.is_listed[lit.var().index()], true) {
            self.vars.push(lit.var());
        }
    }

    pub fn add(&mut self, inequality: Inequality, factor: i64) {
        self.degree += i128::from(inequality.degree) * i128::from(factor);
        inequality.terms.iter().for_each(|term| self.add_term(term.lit, i64::from(term.weight) * factor));
    }

    /// Takes a literal of it for true.
    pub fn weaken(&mut self, lit: Lit) {
        self.degree -= i128::from(std::mem::take(&mut self.weights[lit.var().index()]).abs());
    }

    /// Leaves out the literals that have a `value` for good.
    pub fn substitute(&mut self, value: impl Fn(Lit) -> Option<bool>) {
        for &var in &self.vars {
            let weight = &mut self.weights[var.index()];
            if let Some(is_true) = value(var.lit(*weight > 0)) {
                self.degree -= i128::from(std::mem::take(weight).abs() * i64::from(is_true));
            }
        }
    }

    /// Lowers the weights to the degree. Returns the largest.
    pub fn saturate(&mut self) -> i64 {
        let (most, mut largest) = (self.degree.clamp(0, i64::MAX.into()) as i64, 0);
        self.vars.retain(|var| {
            let weight = &mut self.weights[var.index()];
            *weight = (*weight).clamp(-most, most);
            largest = largest.max(weight.abs());
            self.is_listed[var.index()] = *weight != 0;
            *weight != 0
        });
        largest
    }

    /// Divides and rounds up. Literals that are not false are weakened to a multiple first, so that an inequality that
    /// is violated stays so.
    pub fn divide(&mut self, divisor: i64, is_false: impl Fn(Lit) -> bool) {
        for &var in &self.vars {
            let weight = &mut self.weights[var.index()];
            let (mut quotient, rest) = (weight.abs() / divisor, weight.abs() % divisor);
            if rest > 0 && is_false(var.lit(*weight > 0)) {
                quotient += 1;
            } else {
                self.degree -= i128::from(rest);
            }
            *weight = quotient * weight.signum();
        }
        self.degree = (self.degree + i128::from(divisor) - 1).div_euclid(divisor.into());
    }

    /// Saturates, and divides if the weights are too large to be stored or multiplied.
    pub fn shrink(&mut self, is_false: impl Fn(Lit) -> bool) {
        let largest = self.saturate();
        if largest > MOST_WEIGHT {
            self.divide(largest / (MOST_WEIGHT >> 4) + 1, is_false);
            self.saturate();
        }
    }

    pub fn divide_by_common_factor(&mut self) {
        if let factor @ 2.. = common_factor(self.terms().map(|term| term.1)) {
            self.divide(factor, |_| true);
        }
    }

    /// By how much it is exceeded if all literals hold that are not false.
    pub fn slack(&self, is_false: impl Fn(Lit) -> bool) -> i128 {
        self.terms().filter(|term| !is_false(term.0)).map(|term| i128::from(term.1)).sum::<i128>() - self.degree
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.weights) + bytes_of(&self.is_listed) + bytes_of(&self.vars)
    }
}
