//! The arcs of all difference constraints, by where they start and by their literals.

use super::super::{Difference, View};
use super::LOOSE;
use crate::engine::sat::Lit;
use crate::graph::Lists;

/// If `lit` holds, `to` is at least `offset` more than the view at which the arc starts.
#[derive(Clone, Copy, Default)]
pub struct Arc {
    pub to: View,
    pub lit: Lit,
    pub offset: i64,
}

pub struct Graph {
    pub arcs: Lists<Arc>,
    /// Where each arc starts, and its index.
    by_lit: Lists<(View, u32)>,
    /// An upper bound raises a lower one somewhere, so not even a loose one may be held back.
    has_sums: bool,
}

impl Graph {
    pub fn new(differences: Vec<Difference>) -> Self {
        let views =
            differences.iter().map(|it| it.from.index().max(it.to.index()) | 1).max().map_or(0, |last| last + 1);
        let lits = differences.iter().map(|it| it.condition.index()).max().map_or(0, |last| last + 1);
        let is_zero = |view: View| view.positive() == View::ZERO;
        let is_sum =
            |it: &Difference| it.from.is_negated() && !it.to.is_negated() && !is_zero(it.from) && !is_zero(it.to);
        let has_sums = differences.iter().any(is_sum);
        let arcs = Lists::group(views, |add| {
            for &Difference { condition: lit, from, to, offset } in &differences {
                add(from.index(), Arc { to, lit, offset });
                add((-to).index(), Arc { to: -from, lit, offset });
            }
        });
        drop(differences);
        let by_lit = Lists::group(lits, |add| {
            let all = (0..).zip(arcs.iter()).flat_map(|(from, arcs)| arcs.iter().map(move |arc| (View(from), arc.lit)));
            (0..)
                .zip(all)
                .filter(|arc| arc.1.1 != Lit::TRUE)
                .for_each(|(index, (from, lit))| add(lit.index(), (from, index)));
        });
        Self { arcs, by_lit, has_sums }
    }

    /// Those at which an arc starts.
    pub fn views(&self) -> impl Iterator<Item = View> {
        (0..self.arcs.len() as u32).map(View).filter(|&view| !self.from(view).is_empty())
    }

    pub fn lits(&self) -> impl Iterator<Item = Lit> {
        (0..self.by_lit.len() as u32).map(Lit).filter(|&lit| !self.of_lit(lit).is_empty())
    }

    #[inline]
    pub fn from(&self, view: View) -> &[Arc] {
        &self.arcs[view.index()]
    }

    /// The index of the first arc from `view`.
    #[inline]
    pub fn first(&self, view: View) -> u32 {
        self.arcs.start(view.index())
    }

    #[inline]
    pub fn arc(&self, index: u32) -> &Arc {
        &self.arcs.items()[index as usize]
    }

    #[inline]
    pub fn of_lit(&self, lit: Lit) -> &[(View, u32)] {
        self.by_lit.get(lit.index())
    }

    /// Whether this bound need not be passed on. The lower bounds alone notice each violation.
    #[inline]
    pub fn is_loose(&self, view: View, lower: i64) -> bool {
        lower <= -LOOSE && view.is_negated() && !self.has_sums
    }

    pub fn memory(&self) -> usize {
        self.arcs.memory() + self.by_lit.memory()
    }
}
