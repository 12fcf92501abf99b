//! The least model of the Horn form with some `not` variables assumed. It decides the paper's two conditions at a
//! leaf of the search: that the extension is maximal, and that it meets the discriminant.

use super::horn::HornForm;
use crate::ground::{Atom, Lit};
use crate::runtime::{Limits, Stop, bytes_of};

pub(super) struct Closure {
    holds: Vec<bool>,
    /// For each rule, the variables of its body that do not hold.
    missing: Vec<u32>,
    /// The variables that hold, in the order of their derivation.
    trail: Vec<Lit>,
    /// How many of them follow from the facts alone.
    facts: usize,
    pub ticks: u64,
}

impl Closure {
    pub fn new(form: &HornForm, limits: &mut Limits) -> Result<Self, Stop> {
        let holds = vec![false; 2 * form.program.atom_count()];
        let missing = limits.collect(form.body_lengths())?;
        let mut closure = Self { holds, missing, trail: Vec::new(), facts: 0, ticks: 0 };
        limits.each(form.program.rules(), |(_, rule)| {
            if rule.body().next().is_none() {
                closure.extend(form, [rule.head.positive()].into_iter());
            }
        })?;
        closure.facts = closure.trail.len();
        Ok(closure)
    }

    pub fn holds(&self, atom: Atom) -> bool {
        self.holds[atom.positive().index()]
    }

    /// Becomes the least model with exactly these assumptions.
    pub fn assume_only(&mut self, form: &HornForm, assumed: impl Iterator<Item = Lit>) {
        self.undo(form, self.facts);
        self.extend(form, assumed);
    }

    /// Whether the clauses stay consistent if `variable` is assumed too.
    pub fn admits(&mut self, form: &HornForm, variable: Lit) -> bool {
        let before = self.trail.len();
        self.extend(form, [variable].into_iter());
        let is_consistent = self.trail[before..].iter().all(|&lit| lit != Lit::FALSE && !self.holds[(!lit).index()]);
        self.undo(form, before);
        is_consistent
    }

    fn extend(&mut self, form: &HornForm, variables: impl Iterator<Item = Lit>) {
        let mut next = self.trail.len();
        variables.for_each(|variable| self.add(variable));
        while let Some(variable) = self.trail.get(next) {
            let rules = &form.by_literal[variable.index()];
            for &rule in rules {
                self.missing[rule as usize] -= 1;
                if self.missing[rule as usize] == 0 {
                    self.add(form.program.head(rule).positive());
                }
            }
            self.ticks += 2 * (1 + rules.len() as u64);
            next += 1;
        }
    }

    fn add(&mut self, variable: Lit) {
        if !std::mem::replace(&mut self.holds[variable.index()], true) {
            self.trail.push(variable);
        }
    }

    fn undo(&mut self, form: &HornForm, kept: usize) {
        for variable in self.trail.drain(kept..) {
            self.holds[variable.index()] = false;
            form.by_literal[variable.index()].iter().for_each(|&rule| self.missing[rule as usize] += 1);
        }
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.holds) + bytes_of(&self.missing) + bytes_of(&self.trail)
    }
}
