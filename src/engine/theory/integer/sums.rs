//! Linear constraints in their cheapest form: a bound, a difference, a weight constraint or a row.

use super::view::Term;
use super::{Bound, Builder, Difference, View};
use crate::engine::sat::Lit;
use crate::engine::sat::linear::AtMost;
use crate::ground::integers::greatest_common_divisor;

/// A longer sum is cut into partial sums, so that a change of one term does not visit all others.
const MOST_TERMS: usize = 100;
/// So is one with more terms of wide domains, since a learnt clause says more by a bound on their sum than on each.
const MOST_WIDE_TERMS: usize = 16;
const WIDE: i64 = 8;

pub fn negated(terms: &[Term]) -> Vec<Term> {
    terms.iter().map(|&(coefficient, view)| (coefficient, -view)).collect()
}

impl Builder<'_> {
    /// The same sum as a constant and positive coefficients on distinct variables that are not fixed.
    pub(super) fn normalise(&self, terms: impl IntoIterator<Item = (i64, View)>) -> (Vec<Term>, i64) {
        let signed =
            |(coefficient, view): Term| (if view.is_negated() { -coefficient } else { coefficient }, view.positive());
        let mut terms: Vec<Term> = terms.into_iter().map(signed).collect();
        terms.sort_unstable_by_key(|term| term.1);
        terms.dedup_by(|next, kept| {
            next.1 == kept.1 && {
                kept.0 += next.0;
                true
            }
        });
        let mut constant = 0;
        terms.retain_mut(|term| {
            let is_fixed = self.lower(term.1) == self.upper(term.1);
            constant += if is_fixed { term.0 * self.lower(term.1) } else { 0 };
            *term = (term.0.abs(), if term.0 < 0 { -term.1 } else { term.1 });
            !is_fixed && term.0 != 0
        });
        (terms, constant)
    }

    /// The least and the greatest value of a normalised sum.
    pub(super) fn range(&self, terms: &[Term]) -> (i64, i64) {
        let add = |(least, most), &(factor, view): &Term| {
            (least + factor * self.lower(view), most + factor * self.upper(view))
        };
        terms.iter().fold((0, 0), add)
    }

    /// If `condition` holds, the `terms` add up to at most `most`.
    pub fn add_linear(&mut self, condition: Lit, terms: &[(i64, View)], most: i64) {
        let (mut terms, constant) = self.normalise(terms.iter().copied());
        let divisor =
            terms.iter().fold(0, |divisor, term| greatest_common_divisor(term.0 as u128, divisor)).max(1) as i64;
        terms.iter_mut().for_each(|term| term.0 /= divisor);
        let (most, (least_sum, most_sum)) = ((most - constant).div_euclid(divisor), self.range(&terms));
        let condition = self.solver.assignment().at_root(condition);
        match terms[..] {
            _ if condition == Lit::FALSE || most_sum <= most => {}
            _ if least_sum > most => self.solver.add_clause(&[!condition]),
            [(_, view)] if condition == Lit::TRUE => self.restrict(Bound::at_most(view, most)),
            [(_, view)] => self.differences.push(Difference { condition, from: View::ZERO, to: -view, offset: -most }),
            _ if terms.iter().all(|term| self.upper(term.1) - self.lower(term.1) == 1) => {
                let weighted = |&(weight, view): &Term| {
                    self.must_fix(view);
                    (self.literal(Bound::at_least(view, self.upper(view))), weight)
                };
                let constraint = AtMost::given(condition, terms.iter().map(weighted), (most - least_sum).into());
                self.solver.add_at_most(constraint);
            }
            [(1, one), (1, other)] => {
                let (from, to) = if one.is_negated() { (other, -one) } else { (one, -other) };
                // The lower bounds satisfy a difference, but not a bound on `x + y` from below.
                if from.is_negated() != to.is_negated() {
                    [from, to].into_iter().for_each(|view| self.must_fix(view));
                }
                self.differences.push(Difference { condition, from, to, offset: -most });
            }
            _ => {
                terms.iter().for_each(|term| self.must_fix(term.1));
                let wide = terms.iter().filter(|term| self.upper(term.1) - self.lower(term.1) >= WIDE).count();
                if terms.len() > MOST_TERMS || wide > MOST_WIDE_TERMS {
                    let parts = terms.chunks(terms.len().isqrt().min(MOST_TERMS / 2));
                    let parts: Vec<Term> = parts.map(|part| (1, self.sum_var(part))).collect();
                    return self.add_linear(condition, &parts, most);
                }
                self.add_row(condition, &terms, most);
            }
        }
    }

    /// Makes `result` the sum of `terms` and `constant`.
    pub(super) fn define_sum(&mut self, result: View, terms: &[Term], constant: i64) {
        let terms = [terms, &[(1, -result)]].concat();
        self.add_linear(Lit::TRUE, &terms, -constant);
        self.add_linear(Lit::TRUE, &negated(&terms), constant);
    }

    /// A view that equals a normalised sum.
    pub(super) fn sum_var(&mut self, terms: &[Term]) -> View {
        match *terms {
            [] => View::ZERO,
            [(1, view)] => view,
            [(_, first), ..] if first.is_negated() => -self.sum_var(&negated(terms)),
            _ => self.sums.get(terms).copied().unwrap_or_else(|| {
                let (least, most) = self.range(terms);
                let sum = self.new_var(least, most);
                self.sums.insert(terms.to_vec(), sum);
                self.define_sum(sum, terms, 0);
                sum
            }),
        }
    }

    /// A literal that holds exactly if the `terms` add up to at most `most`.
    pub(super) fn reify(&mut self, terms: &[Term], most: i64) -> Lit {
        let lit = self.solver.new_var().lit(true);
        self.add_linear(lit, terms, most);
        self.add_linear(!lit, &negated(terms), -most - 1);
        lit
    }

    /// Makes `view` 1 if `lit` holds, and else 0.
    pub(super) fn define_indicator(&mut self, view: View, lit: Lit) {
        if lit.var() == Lit::TRUE.var() {
            return self.restrict(if lit == Lit::TRUE { Bound::at_least(view, 1) } else { Bound::at_most(view, 0) });
        }
        let is_one = self.literal(Bound::at_least(view, 1));
        self.solver.add_clause(&[!lit, is_one]);
        self.solver.add_clause(&[lit, !is_one]);
    }
}
