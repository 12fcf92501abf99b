//! Conflict analysis by cutting planes, with the division rule of RoundingSat (Elffers and Nordström, 2018).
//!
//! `derived` is violated throughout. Each step adds to it the reason of one of its false literals, divided by that
//! literal's weight, until it would have implied a literal at an earlier level.

use super::{Solver, State};
use crate::engine::sat::Lit;
use crate::engine::search::pseudo_boolean::inequality::Term;

impl Solver {
    pub(super) fn begin_analysis(&mut self, conflict: u32) {
        self.derived.clear();
        self.derived.add(self.constraints.get(conflict), 1);
        self.constraints.headers[conflict as usize].activity += self.activity_increment;
        self.analyse_derived();
    }

    /// Starts from `derived`, which is violated.
    pub(super) fn analyse_derived(&mut self) {
        self.derived.substitute(|lit| self.trail.value_at(0, lit));
        self.derived.shrink(|lit| self.trail.is_false(lit));
        self.counts.conflicts += 1;
        self.constraints.ticks += self.derived.len() as u64;
        for (lit, _) in self.derived.terms().filter(|term| self.trail.is_false(term.0)) {
            self.bumped_at[lit.var().index()] = self.counts.conflicts;
            self.order.bump(lit.var(), 1.0);
        }
        self.state = State::Analysing;
    }

    pub(super) fn analysis_step(&mut self) {
        while self.trail.level() > 0 && self.derived.weight_of(!self.trail.lits[self.trail.lits.len() - 1]) == 0 {
            self.unassign_last();
        }
        let Some(earlier) = self.trail.level().checked_sub(1) else {
            debug_assert!(self.derived.slack(|lit| self.trail.is_false(lit)) < 0);
            self.state = State::Refuted;
            return;
        };
        self.constraints.ticks += 4 + self.derived.len() as u64;
        let (mut slack, mut heaviest_open) = (-self.derived.degree, 0);
        for (lit, weight) in self.derived.terms() {
            match self.trail.value_at(earlier, lit) {
                Some(false) => continue,
                Some(true) => {}
                None => heaviest_open = heaviest_open.max(weight),
            }
            slack += i128::from(weight);
        }
        if slack < 0 {
            self.backtrack(earlier);
        } else if slack < heaviest_open.into() {
            self.learn_derived();
            self.end_conflict();
        } else {
            self.resolve(self.trail.lits[self.trail.lits.len() - 1]);
            self.unassign_last();
        }
    }

    /// Cancels the negation of the `implied` literal.
    fn resolve(&mut self, implied: Lit) {
        let index = self.trail.of(implied).reason;
        self.constraints.headers[index as usize].activity += self.activity_increment;
        let (reason, trail) = (self.constraints.get(index), &self.trail);
        let divisor = reason.terms.iter().find(|term| term.lit == implied).map_or(1, |term| term.weight);
        let mut degree = reason.degree;
        self.rounded.clear();
        for &Term { lit, weight } in reason.terms {
            if let Some(is_true) = trail.value_at(0, lit) {
                degree -= i64::from(weight) * i64::from(is_true);
            } else if trail.is_false(lit) {
                self.rounded.push(Term { lit, weight: weight.div_ceil(divisor) });
                if std::mem::replace(&mut self.bumped_at[lit.var().index()], self.counts.conflicts)
                    != self.counts.conflicts
                {
                    self.order.bump(lit.var(), 1.0);
                }
            } else {
                degree -= i64::from(weight % divisor);
                self.rounded.extend((weight >= divisor).then_some(Term { lit, weight: weight / divisor }));
            }
        }
        self.constraints.ticks += 2 * reason.terms.len() as u64;
        let (degree, factor) = ((degree - 1) / i64::from(divisor) + 1, self.derived.weight_of(!implied));
        self.derived.degree += i128::from(degree) * i128::from(factor);
        self.rounded.iter().for_each(|term| self.derived.add_term(term.lit, degree.min(term.weight.into()) * factor));
        self.derived.shrink(|lit| trail.is_false(lit));
    }

    /// Goes back to the first level at which `derived` implies a literal or is violated, and adds it there.
    pub(super) fn learn_derived(&mut self) {
        let mut terms: Vec<_> =
            self.derived.terms().map(|(lit, weight)| (self.trail.level_of(lit), lit, weight)).collect();
        terms.sort_unstable_by_key(|term| std::cmp::Reverse(term.0));
        self.constraints.ticks += 4 * terms.len() as u64;
        // From the last level to the first, as if each were taken back in turn.
        let (mut slack, mut heaviest_open) = (self.derived.slack(|lit| self.trail.is_false(lit)), 0);
        let mut first = (self.trail.level(), slack);
        for level in terms.chunk_by(|one, other| one.0 == other.0) {
            if level[0].0 != u32::MAX && slack < heaviest_open.into() {
                first = (level[0].0, slack);
            }
            for &(_, lit, weight) in level {
                slack += if self.trail.is_false(lit) { weight.into() } else { 0 };
                heaviest_open = heaviest_open.max(weight);
            }
        }
        let (level, slack) = if slack < heaviest_open.into() { (0, slack) } else { first };
        self.backtrack(level);
        // What is neither false nor implied has no part in the implication.
        for (_, lit, _) in terms.into_iter().filter(|term| i128::from(term.2) <= slack && !self.trail.is_false(term.1))
        {
            self.derived.weaken(lit);
        }
        self.store_derived(self.activity_increment);
    }

    /// Adds `derived` at the present level. No literal of it may have a value since level 0.
    pub(super) fn store_derived(&mut self, activity: f32) {
        self.state = State::Searching;
        self.derived.shrink(|lit| self.trail.is_false(lit));
        self.derived.divide_by_common_factor();
        if self.derived.degree > 0
            && let Some(conflict) = self.constraints.add(&self.derived, activity, &mut self.trail)
        {
            self.begin_analysis(conflict);
        }
    }
}
