//! From the cause of a literal to a clause. A bound with a literal is replaced by that, and any other by its own cause.
//! Each is asked for no stronger than it is needed (lifting: Feydy and Stuckey, 2009), so that the clause holds widely.

use std::cell::Cell;
use std::collections::BinaryHeap;

use super::constraint::Domains;
use super::linear::Rows;
use super::literals::Literals;
use super::view::Term;
use super::{Bound, Cause, Constraint, View};
use crate::engine::sat::{Assignment, Lit};

/// What explanations reuse.
#[derive(Clone, Default)]
pub struct Workspace {
    /// The entries that are yet to be replaced by their causes, and by view the one that counts, with the value needed.
    entries: BinaryHeap<u32>,
    needed: Vec<(u32, i64)>,
    /// By view: where the last walk over its entries stopped.
    stops: Vec<Cell<u32>>,
    /// The entries of the terms of a sum, with their coefficients.
    terms: Vec<(u32, i64)>,
    /// The bounds that had no literal, with their entries.
    pub lacking: Vec<(u32, Bound)>,
    pub ticks: usize,
}

impl Workspace {
    pub fn new(views: usize) -> Self {
        Self { needed: vec![(0, 0); views], stops: vec![Cell::new(0); views], ..Self::default() }
    }

    /// Of the bounds of one view that a learnt clause denies, only the strongest is needed.
    pub fn keep_strongest(&mut self, learnt: &mut Vec<Lit>, literals: &Literals) {
        learnt.retain(|&lit| {
            let Some(Bound { view, value }) = literals.bound_of(!lit) else { return true };
            let strongest = &mut self.needed[view.index()];
            let is_kept = strongest.0 == 0 || strongest.1 < value;
            *strongest = if is_kept { (1, value) } else { *strongest };
            is_kept
        });
        learnt.iter().filter_map(|&lit| literals.bound_of(!lit)).for_each(|it| self.needed[it.view.index()] = (0, 0));
    }
}

pub struct Explanation<'a> {
    pub(super) domains: &'a Domains,
    pub(super) assignment: Assignment<'a>,
    pub(super) workspace: &'a mut Workspace,
    /// By variable: whether the bounds that lack a literal are to be noted.
    pub(super) wants_literals: &'a [bool],
    pub(super) clause: &'a mut Vec<Lit>,
    /// The entry whose cause is being spelled out.
    pub(super) entry: usize,
    /// The clause takes literals from before this position of the solver's trail.
    pub(super) position: u32,
}

impl Explanation<'_> {
    /// The lower bound as it was when the cause was given.
    #[inline]
    pub fn lower(&self, view: View) -> i64 {
        self.domains.trail.entry(self.entry_of(view)).value
    }

    #[inline(always)]
    fn entry_of(&self, view: View) -> usize {
        self.domains.trail.latest_before(view, self.entry, &self.workspace.stops[view.index()])
    }

    /// Adds a literal that was true.
    #[inline(always)]
    pub fn lit(&mut self, lit: Lit) {
        if lit != Lit::TRUE {
            self.clause.push(!lit);
        }
    }

    /// Adds a bound that held.
    #[inline]
    pub fn bound(&mut self, bound: Bound) {
        if bound.value > self.domains.trail.root_lower(bound.view) {
            debug_assert!(bound.value <= self.lower(bound.view), "a bound holds before what it causes");
            self.bound_at(self.domains.trail.earliest(bound, self.entry_of(bound.view)), bound);
        }
    }

    #[inline(always)]
    fn bound_at(&mut self, entry: usize, bound: Bound) {
        self.workspace.ticks += 1;
        if let Some(&(value, lit)) = self.domains.literals.implying(bound).first()
            && value <= self.domains.trail.entry(entry).value
            && self.assignment.is_true(lit)
            && self.assignment.of(lit.var()).position < self.position
        {
            return self.clause.push(!lit);
        }
        // Of two bounds of a view that wait together, the stronger one stands for both.
        let needed = &mut self.workspace.needed[bound.view.index()];
        if (entry as u32) > needed.0 {
            self.workspace.entries.push(entry as u32);
        }
        *needed = (entry as u32, bound.value).max(*needed);
    }

    /// Adds bounds by which the sum of `terms` was at least `least`. The latest bounds are weakened first.
    pub fn sum(&mut self, terms: impl Iterator<Item = Term>, least: i64) {
        let trail = &self.domains.trail;
        let mut open = std::mem::take(&mut self.workspace.terms);
        let mut slack = -least;
        for (coefficient, view) in terms {
            let index = self.entry_of(view);
            slack += coefficient * trail.entry(index).value;
            open.extend((!trail.is_of_root(index)).then_some((index as u32, coefficient)));
        }
        debug_assert!(slack >= 0, "a sum reaches what it causes");
        self.workspace.ticks += open.len();
        let mut open = BinaryHeap::from(open);
        // The first bound that cannot step back to an earlier entry gets the slack that is left in the end.
        let mut latest = None;
        while slack > 0
            && let Some((index, coefficient)) = open.pop()
        {
            let entry = trail.entry(index as usize);
            let loss = coefficient * (entry.value - trail.entry(entry.previous as usize).value);
            if loss <= slack {
                slack -= loss;
                open.extend((!trail.is_of_root(entry.previous as usize)).then_some((entry.previous, coefficient)));
            } else if latest.is_none() {
                latest = Some((index, coefficient));
            } else {
                self.bound_at(index as usize, Bound::at_least(entry.view, entry.value));
            }
        }
        let mut open = open.into_vec();
        let relaxed = latest.map(|(index, coefficient)| (index, slack / coefficient));
        for (index, by) in open.drain(..).map(|term| (term.0, 0)).chain(relaxed) {
            let entry = trail.entry(index as usize);
            self.bound_at(index as usize, Bound::at_least(entry.view, entry.value - by));
        }
        self.workspace.terms = open;
    }

    /// Completes the clause, starting from the cause of its entry.
    pub(super) fn expand(&mut self, mut needed: Option<Bound>, rows: &Rows, constraints: &[Box<dyn Constraint>]) {
        let trail = &self.domains.trail;
        loop {
            match trail.entry(self.entry).cause {
                Cause::Edge { from, lit, offset } => {
                    self.lit(lit);
                    self.bound(Bound::at_least(from, needed.expect("an edge causes a bound").value - offset));
                }
                Cause::Sum { one, other, least } => self.sum([(1, one), (1, other)].into_iter(), least),
                Cause::Row(row) => rows.explain(row, needed, self),
                Cause::Lazy { constraint, data } => constraints[constraint.0 as usize].explain(data, needed, self),
                Cause::Stored { lits, bounds } => {
                    let (lits, bounds) = trail.stored(lits, bounds);
                    lits.iter().for_each(|&lit| self.lit(lit));
                    bounds.iter().for_each(|&bound| self.bound(bound));
                }
                Cause::Literal => {
                    let entry = trail.entry(self.entry);
                    let lit = self.domains.literals.find(Bound::at_least(entry.view, entry.value));
                    self.lit(lit.expect("the bound came from its literal"));
                }
            }
            needed = self.next_bound();
            if needed.is_none() {
                return;
            }
        }
    }

    /// Moves on to the latest entry that waits, and returns what is needed of it.
    #[inline]
    fn next_bound(&mut self) -> Option<Bound> {
        loop {
            let index = self.workspace.entries.pop()?;
            let view = self.domains.trail.entry(index as usize).view;
            let needed = &mut self.workspace.needed[view.index()];
            if needed.0 == index {
                let bound = Bound::at_least(view, std::mem::take(needed).1);
                self.workspace.lacking.extend(self.wants_literals[view.var()].then_some((index, bound)));
                self.entry = index as usize;
                return Some(bound);
            }
        }
    }
}
