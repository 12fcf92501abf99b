//! The bounds that have a literal. No clause ties the literals of a variable together: each new bound assigns all that
//! it passes. A literal is only ever made for a bound that is open, so it is true exactly while its bound holds.

use super::{Bound, View};
use crate::engine::sat::{Lit, Var};
use crate::runtime::bytes_of;

#[derive(Clone, Default)]
pub struct Literals {
    /// By view, with ascending values. A literal stands in the lists of both views of its variable.
    of_view: Vec<Vec<(i64, Lit)>>,
    /// By the solver's variable from `first_var` on: the bound of its positive literal, or else one of the constant.
    bounds: Vec<Bound>,
    first_var: usize,
}

impl Literals {
    /// For a solver that has so many variables before it has any for a bound.
    pub fn new(first_var: usize) -> Self {
        Self { first_var, ..Self::default() }
    }

    pub fn grow(&mut self, views: usize) {
        self.of_view.resize(views, Vec::new());
    }

    #[inline(always)]
    pub fn of(&self, view: View) -> &[(i64, Lit)] {
        &self.of_view[view.index()]
    }

    /// The literals that imply `bound`, the weakest first.
    #[inline(always)]
    pub fn implying(&self, bound: Bound) -> &[(i64, Lit)] {
        let list = self.of(bound.view);
        let Some(&(first, _)) = list.first().filter(|first| first.0 < bound.value) else { return list };
        // Where each value has a literal, the place needs no search.
        let guess = bound.value.abs_diff(first) as usize;
        let is_hit = list.get(guess).is_some_and(|entry| entry.0 == bound.value);
        &list[if is_hit { guess } else { list.partition_point(|entry| entry.0 < bound.value) }..]
    }

    pub fn find(&self, bound: Bound) -> Option<Lit> {
        self.implying(bound).first().filter(|entry| entry.0 == bound.value).map(|entry| entry.1)
    }

    #[inline(always)]
    pub fn bound_of(&self, lit: Lit) -> Option<Bound> {
        let bound = *self.bounds.get(lit.var().index().wrapping_sub(self.first_var))?;
        (bound.view != View::ZERO).then(|| if lit.is_positive() { bound } else { !bound })
    }

    /// Makes the new variable stand for `bound`. The solver tries it false first.
    pub fn insert(&mut self, bound: Bound, var: Var) -> Lit {
        self.bounds.resize(var.index() - self.first_var, Bound::default());
        self.bounds.push(bound);
        for (bound, lit) in [(bound, var.lit(true)), (!bound, var.lit(false))] {
            let place = self.of(bound.view).len() - self.implying(bound).len();
            self.of_view[bound.view.index()].insert(place, (bound.value, lit));
        }
        var.lit(true)
    }

    /// The positive literals, with their bounds.
    pub fn iter(&self) -> impl Iterator<Item = (Lit, Bound)> {
        let lits = (self.first_var as u32..).map(|var| Var(var).lit(true));
        lits.zip(self.bounds.iter().copied()).filter(|entry| entry.1.view != View::ZERO)
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.of_view) + 3 * bytes_of(&self.bounds)
    }
}
