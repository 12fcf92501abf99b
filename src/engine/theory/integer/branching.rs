//! Decisions on integers. Once all literals have values, a variable that has none is split by a new literal.

use super::{Bound, Context, Counter, View};
use crate::runtime::bytes_of;

/// What a model needs of a variable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Need {
    /// Its lower bound will do.
    Nothing,
    /// Its lower bound would do, but the user would rather see a number near 0 than the end of a wide domain.
    SmallValue,
    Value,
}

#[derive(Clone, Copy)]
pub struct Candidate {
    pub view: View,
    pub need: Need,
    /// The objective gains when the view is low.
    pub is_costly: bool,
}

#[derive(Clone)]
pub struct Branching {
    /// Each with whether it has been split.
    candidates: Vec<(Candidate, bool)>,
    /// All candidates before a place were settled when the solver's trail had so many literals.
    settled: Vec<(usize, usize)>,
    /// Models differ by their values, so each variable needs one.
    fixes_all: bool,
}

impl Branching {
    pub fn new(candidates: impl Iterator<Item = Candidate>) -> Self {
        Self { candidates: candidates.map(|it| (it, false)).collect(), settled: Vec::new(), fixes_all: false }
    }

    pub fn begin(&mut self, fixes_all: bool) {
        self.settled.clear();
        self.fixes_all = fixes_all;
    }

    pub fn undo(&mut self, solver_len: usize) {
        while self.settled.pop_if(|settled| settled.1 > solver_len).is_some() {}
    }

    /// Makes a literal for the solver to decide, unless the lower bounds are a solution.
    pub fn split(&mut self, context: &mut Context) {
        let is_unsettled = |&(Candidate { view, need, .. }, _): &(Candidate, bool)| {
            let is_wide = need == Need::SmallValue && context.lower(view.positive()) < 0;
            !context.is_fixed(view) && (need == Need::Value || is_wide || self.fixes_all)
        };
        let start = self.settled.last().map_or(0, |settled| settled.0);
        let found = self.candidates[start..].iter().position(is_unsettled).map(|offset| start + offset);
        context.tick((found.unwrap_or(self.candidates.len()) - start) / 2);
        context.domains.has_solution |= found.is_none();
        let Some(place) = found else { return };
        self.settled.push((place, context.assignment().lits().len()));
        let (Candidate { view, is_costly, .. }, was_split) = &mut self.candidates[place];
        let (lower, upper) = (context.lower(*view), context.upper(*view));
        let best = context.best(*view).filter(|best| (lower..=upper).contains(best) && !*is_costly);
        let target = best.unwrap_or(if *is_costly { lower } else { 0.clamp(lower, upper) });
        // Trying one end after the other could take as many conflicts as there are values.
        let step = if *was_split && best.is_none() { (upper - lower) / 2 } else { 0 };
        let decision = match target {
            _ if target == lower => Bound::at_most(*view, lower + step),
            _ if target == upper => Bound::at_least(*view, upper - step),
            _ => Bound::at_least(*view, target),
        };
        *was_split |= target == lower || target == upper;
        context.count(Counter::Splits);
        // The solver tries a new variable false first.
        context.literal(!decision);
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.candidates) + bytes_of(&self.settled)
    }
}
