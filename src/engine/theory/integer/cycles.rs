//! Against slow convergence. `x < y` and `y < x` would move the bounds of a wide domain in tiny steps. So when the trail
//! grows far beyond the number of variables, the inequalities behind its last entries are added up such that their
//! variables cancel (Fourier and Motzkin). The sum is false, or gives in one step what the cycle converges to.

use std::collections::BTreeMap;

use super::constraint::Conflict;
use super::propagator::Shared;
use super::{Bound, Cause, Context, Counter, Propagation, View};
use crate::engine::sat::Lit;
use crate::ground::integers::greatest_common_divisor;

/// The trail may grow by so many entries, and so many for each view, before a cycle is looked for.
const LEAST_GROWTH: usize = 500;
const GROWTH_PER_VIEW: usize = 4;
/// It keeps the sums within 128 bits.
const MOST_COEFFICIENT: i128 = 1 << 40;
/// A bound is worth setting if it goes so many times as far as the last step.
const LEAST_GAIN: i128 = 16;

/// The length of the trail at which to look next.
pub fn next_review(len: usize, views: usize) -> usize {
    len + LEAST_GROWTH + GROWTH_PER_VIEW * views
}

/// If the literals and bounds hold, the terms add up to at most `most`. Coefficients are positive.
#[derive(Default)]
struct Inequality {
    terms: BTreeMap<View, i128>,
    most: i128,
    lits: Vec<Lit>,
    bounds: Vec<Bound>,
}

impl Inequality {
    /// The one that has caused an entry, or stands in for a product that has.
    fn behind(index: usize, shared: &Shared, context: &Context) -> Option<Self> {
        let entry = context.trail().entry(index);
        let edge;
        let (lit, terms, most) = match entry.cause {
            _ if entry.view == View::ZERO => return None,
            Cause::Row(row) => shared.rows.get(row),
            Cause::Stored { .. } => return Self::of_product(entry.view, shared, context),
            Cause::Edge { from, lit, offset } => {
                edge = [(1, from), (1, -entry.view)];
                (lit, &edge[..], -offset)
            }
            _ => return None,
        };
        let mut inequality = Self { most: most.into(), lits: vec![lit], ..Self::default() };
        terms.iter().for_each(|&(coefficient, view)| inequality.add_term(coefficient.into(), view));
        Some(inequality)
    }

    /// With `left >= 0` and `right >= factor`, a product is at least `factor * left`. Of these inequalities it is the one
    /// that bounds `view` best, and among equals the one whose `left` has moved last.
    fn of_product(view: View, shared: &Shared, context: &Context) -> Option<Self> {
        let lower = |view: View| i128::from(context.lower(view));
        let rank = |[left, right, result]: [View; 3]| {
            let implied = match lower(right) {
                factor if view == result => factor * lower(left),
                factor if factor != 0 && view == if factor > 0 { -left } else { left } => lower(-result) / factor.abs(),
                _ => return None,
            };
            Some((implied, context.trail().latest(left), [left, right, result]))
        };
        let forms = shared.products.iter().flat_map(|product| product.forms());
        let usable = forms.filter(|form| lower(form[0]) >= 0 && lower(form[1]).abs() <= MOST_COEFFICIENT);
        let (_, _, [left, right, result]) = usable.filter_map(rank).max()?;
        let bounds = vec![Bound::at_least(left, 0), Bound::at_least(right, context.lower(right))];
        let mut inequality = Self { bounds, ..Self::default() };
        inequality.add_term(lower(right), left);
        inequality.add_term(-1, result);
        Some(inequality)
    }

    fn add_term(&mut self, coefficient: i128, view: View) {
        let sum = coefficient + self.terms.remove(&view).unwrap_or(0) - self.terms.remove(&-view).unwrap_or(0);
        self.terms.extend((sum != 0).then_some((if sum > 0 { view } else { -view }, sum.abs())));
    }

    /// Adds a multiple of `other` by which `view` cancels, unless the numbers would get too large.
    fn eliminate(&mut self, view: View, other: Self) -> Option<()> {
        let (own, others) = (self.terms[&view], *other.terms.get(&-view)?);
        let divisor = greatest_common_divisor(own as u128, others as u128) as i128;
        let (own_factor, other_factor) = (others / divisor, own / divisor);
        if own_factor.max(other_factor) > MOST_COEFFICIENT {
            return None;
        }
        self.most = self.most.checked_mul(own_factor)?.checked_add(other.most.checked_mul(other_factor)?)?;
        self.terms.values_mut().for_each(|coefficient| *coefficient *= own_factor);
        other.terms.iter().for_each(|(&view, coefficient)| self.add_term(coefficient * other_factor, view));
        self.lits.extend(other.lits);
        self.bounds.extend(other.bounds);
        let is_small = self.terms.values().all(|&coefficient| coefficient <= MOST_COEFFICIENT);
        (is_small && self.most.abs() < 1 << 120).then(|| self.round())
    }

    fn round(&mut self) {
        let divisor = self.terms.values().fold(0, |divisor, &it| greatest_common_divisor(it as u128, divisor)).max(1);
        self.terms.values_mut().for_each(|coefficient| *coefficient /= divisor as i128);
        self.most = self.most.div_euclid(divisor as i128);
    }

    /// Replaces the terms that are fixed by their values, which may let the rest be rounded.
    fn without_fixed(mut self, context: &Context) -> Self {
        let terms = std::mem::take(&mut self.terms).into_iter();
        let (fixed, open): (BTreeMap<_, _>, _) = terms.partition(|term| context.is_fixed(term.0));
        self.terms = open;
        for (view, coefficient) in fixed {
            self.most -= coefficient * i128::from(context.lower(view));
            self.bounds.push(Bound::at_least(view, context.lower(view)));
        }
        self.round();
        self
    }

    /// Fails, or sets a bound that is worth it. Returns whether it has.
    fn propagate(&self, context: &mut Context) -> Result<bool, Conflict> {
        let lower = |view: View| i128::from(context.lower(view));
        let slack = self.most - self.terms.iter().map(|(&view, coefficient)| coefficient * lower(view)).sum::<i128>();
        let upper = |view: View| lower(view) + slack / self.terms[&view];
        let is_worthwhile = |&view: &View| {
            let entry = context.trail().entry(context.trail().latest(-view));
            let last_step = entry.value - context.trail().entry(entry.previous as usize).value;
            last_step > 0 && -lower(-view) - upper(view) > LEAST_GAIN * i128::from(last_step)
        };
        let bounded = self.terms.keys().copied().find(|view| slack >= 0 && is_worthwhile(view));
        if slack >= 0 && bounded.is_none() {
            return Ok(false);
        }
        let bound = bounded.map(|view| Bound::at_most(view, upper(view) as i64));
        let others = self.terms.keys().filter(|&&view| Some(view) != bounded);
        let others = others.map(|&view| Bound::at_least(view, context.lower(view)));
        let bounds: Vec<Bound> = others.chain(self.bounds.iter().copied()).collect();
        let cause = context.store(&self.lits, &bounds);
        context.count(Counter::Cycles);
        match bound {
            Some(Bound { view, value }) => context.set_lower(view, value, cause).map(|()| true),
            None => context.fail(cause).map(|()| true),
        }
    }
}

/// Follows the causes back from the end of the trail, with about as much work as the trail's growth has been.
pub fn shortcut(shared: &Shared, context: &mut Context) -> Propagation {
    for drops_fixed in [false, true] {
        let behind = |index: usize, context: &Context| {
            let inequality = Inequality::behind(index, shared, context)?;
            Some(if drops_fixed { inequality.without_fixed(context) } else { inequality })
        };
        let mut index = context.trail().len() - 1;
        let (mut sum, mut work_left) = (behind(index, context), next_review(0, context.trail().view_count()) / 2);
        while let Some(inequality) = sum.as_mut().filter(|_| work_left > 0) {
            let entries = inequality
                .terms
                .keys()
                .map(|&view| (context.trail().latest_before(view, index, &Default::default()), view));
            let Some((earlier, view)) = entries.max() else { break };
            if behind(earlier, context).and_then(|other| inequality.eliminate(view, other)).is_none() {
                break;
            } else if inequality.propagate(context)? {
                return Ok(());
            }
            let work = inequality.terms.len() + shared.products.len();
            context.tick(4 + 2 * work);
            (index, work_left) = (earlier, work_left.saturating_sub(work));
        }
    }
    Ok(())
}
