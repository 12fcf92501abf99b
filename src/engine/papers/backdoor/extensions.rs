//! The paper's search: it enumerates the extensions of the Horn form, which are its maximal consistent sets of
//! `not` variables. Those that meet the discriminant give the stable models, and the others the extra-models.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::bound::CostBound;
use super::closure::Closure;
use super::horn::{HornForm, Resolution};
use crate::engine::{Found, Goal, Request};
use crate::ground::normal::NormalProgram;
use crate::ground::{Atom, AtomSet, GroundProgram, Lit, Rule};
use crate::runtime::{Limits, Stop};

/// Why [`Extensions::advance`] came back.
pub(super) enum Event {
    Paused,
    Choice,
    Model,
    Exhausted,
}

struct Choice {
    /// The place in the back-door of the `not` variable that was chosen.
    index: usize,
    trail_before: usize,
    /// [`Resolution::obstacles`] at the time, or none in the second branch.
    obstacles_before: Option<u64>,
}

pub(super) struct Extensions {
    source: Arc<GroundProgram>,
    form: HornForm,
    resolution: Resolution,
    closure: Closure,
    /// On a program without positive cycles, resolution alone settles the discriminant.
    needs_closure: bool,
    choices: Vec<Choice>,
    assumptions: Vec<Lit>,
    bound: CostBound,
    /// How many variables of the trail the bound has counted.
    counted: usize,
    optimising: bool,
    /// The extra-models so far, if they are wanted: several extensions may give the same one.
    extra_models: Option<FxHashSet<AtomSet>>,
    at_leaf: bool,
    leaf_is_extra: bool,
    /// At a leaf, the choices whose second branch is still to be tested for maximality.
    untested: Option<usize>,
}

impl Extensions {
    pub fn new(
        source: &Arc<GroundProgram>,
        normal: &Arc<NormalProgram>,
        request: &Request,
        extra: bool,
        limits: &mut Limits,
    ) -> Result<Self, Stop> {
        let form = HornForm::new(normal, limits)?;
        let mut resolution = Resolution::new(&form, !extra, limits)?;
        if !extra {
            request.assumptions.iter().for_each(|&lit| resolution.assign(lit, true));
        }
        // An atom that is still open may be false in an extra-model, so only stable models can be cut off by cost.
        let most = request.cost_bound.clone().filter(|_| !extra);
        Ok(Self {
            source: source.clone(),
            closure: Closure::new(&form, limits)?,
            needs_closure: extra || normal.positive_components(limits)?.cyclic.contains(&true),
            form,
            resolution,
            choices: Vec::new(),
            assumptions: request.assumptions.clone(),
            bound: CostBound::new(source, most, 2 * normal.atom_count(), limits)?,
            counted: 0,
            optimising: request.goal == Goal::Optimise && !extra,
            extra_models: extra.then(FxHashSet::default),
            at_leaf: false,
            leaf_is_extra: false,
            untested: None,
        })
    }

    /// Brings the bound to the first `length` variables of the trail.
    fn count_costs(&mut self, length: usize) {
        let (from, to) = (self.counted.min(length), self.counted.max(length));
        let sign = if length > self.counted { 1 } else { -1 };
        let holding = self.resolution.trail[from..to].iter().filter(|&&lit| self.resolution.value(lit) == Some(true));
        holding.for_each(|&lit| self.bound.count(lit, sign));
        self.counted = length;
    }

    fn is_too_costly(&mut self) -> bool {
        if self.bound.has_priorities() {
            self.count_costs(self.resolution.trail.len());
        }
        self.bound.slack().is_some_and(|(_, slack)| slack < 0)
    }

    /// Assumes the next open `not` variable, if there is one.
    fn choose(&mut self) -> bool {
        let first = self.choices.last().map_or(0, |choice| choice.index + 1);
        let is_open = |&index: &usize| self.resolution.value(self.form.backdoor[index].negative()).is_none();
        let Some(index) = (first..self.form.backdoor.len()).find(is_open) else { return false };
        let (trail_before, obstacles_before) = (self.resolution.trail.len(), Some(self.resolution.obstacles));
        self.choices.push(Choice { index, trail_before, obstacles_before });
        self.resolution.assign(self.form.backdoor[index].negative(), true);
        true
    }

    fn needs_second_branch(&self, choice: &Choice) -> bool {
        let variable = self.form.backdoor[choice.index].negative();
        choice.obstacles_before.is_some_and(|before| self.resolution.needs_second_branch(variable, before))
    }

    /// Goes to the next second branch that can hold an extension, if there is one.
    fn backtrack(&mut self) -> bool {
        while let Some(choice) = self.choices.pop() {
            if self.needs_second_branch(&choice) {
                self.count_costs(self.counted.min(choice.trail_before));
                self.resolution.undo(&self.form, choice.trail_before);
                self.resolution.assign(self.form.backdoor[choice.index].negative(), false);
                self.choices.push(Choice { obstacles_before: None, ..choice });
                return true;
            }
        }
        false
    }

    /// Whether the leaf gives a wanted model. None if the ticks ran out first.
    fn examine_leaf(&mut self, deadline: u64) -> Option<bool> {
        if !self.needs_closure {
            return Some(true);
        }
        let is_assumed = |lit: &Lit| self.resolution.value(*lit) == Some(true);
        let backdoor = || self.form.backdoor.iter().map(|atom| atom.negative());
        if self.untested.is_none() {
            self.closure.assume_only(&self.form, backdoor().filter(is_assumed));
            self.leaf_is_extra = !backdoor().all(|lit| is_assumed(&lit) || self.closure.holds(lit.atom()));
        }
        if self.leaf_is_extra && self.extra_models.is_none() {
            return Some(false);
        }
        // What resolution refuted cannot be added; only what a second branch left out needs the test.
        let untested = self.untested.take().unwrap_or(if self.leaf_is_extra { self.choices.len() } else { 0 });
        for (place, choice) in self.choices[..untested].iter().enumerate().rev() {
            if self.ticks() >= deadline {
                self.untested = Some(place + 1);
                return None;
            }
            let variable = self.form.backdoor[choice.index].negative();
            if choice.obstacles_before.is_none() && self.closure.admits(&self.form, variable) {
                return Some(false);
            }
        }
        let is_assumed = self.assumptions.iter().all(|lit| self.closure.holds(lit.atom()) != lit.is_negative());
        Some(is_assumed && (!self.leaf_is_extra || self.is_new_extra_model()))
    }

    /// The user sees no auxiliary atoms, so an extension that fails only on those would pass for a stable model, or
    /// for another extra-model. It must break a rule that the user wrote, and no other.
    fn is_new_extra_model(&mut self) -> bool {
        let (source, atoms) = (&self.source, self.found().atoms);
        self.closure.ticks += self.form.program.size() as u64;
        let is_broken = |rule: &Rule| {
            !rule.is_choice() && rule.body_holds(&atoms) && !rule.head.iter().any(|&atom| atoms.contains(atom))
        };
        let mut broken = source.rules().filter(is_broken).peekable();
        let is_extra = broken.peek().is_some() && broken.all(|rule| !rule.auxiliary);
        is_extra && self.extra_models.as_mut().is_some_and(|seen| seen.insert(atoms.clone()))
    }

    fn tighten_bound(&mut self) {
        let model = self.found().atoms;
        self.bound.demand_less_than(self.source.costs(&model));
    }

    /// Searches until something happens, or its ticks reach `deadline`.
    pub fn advance(&mut self, deadline: u64) -> Event {
        loop {
            if self.at_leaf && !self.backtrack() {
                return Event::Exhausted;
            }
            self.at_leaf = false;
            if self.ticks() >= deadline {
                return Event::Paused;
            }
            if !self.resolution.propagate(&self.form, deadline - self.closure.ticks) || self.is_too_costly() {
                self.resolution.obstacles += 1;
                self.at_leaf = true;
            } else if !self.resolution.is_resolved() {
                return Event::Paused;
            } else if self.choose() {
                return Event::Choice;
            } else if let Some(is_wanted) = self.examine_leaf(deadline) {
                self.at_leaf = true;
                if is_wanted {
                    if self.optimising {
                        self.tighten_bound();
                    }
                    return Event::Model;
                }
            }
        }
    }

    pub fn found(&self) -> Found {
        let holds = |atom: Atom| {
            if self.needs_closure {
                self.closure.holds(atom)
            } else {
                self.resolution.value(atom.positive()) == Some(true)
            }
        };
        Found { atoms: self.form.program.source_model(holds), extra: self.leaf_is_extra, ..Found::default() }
    }

    pub fn is_exhausted(&self) -> bool {
        self.at_leaf && !self.choices.iter().rev().any(|choice| self.needs_second_branch(choice))
    }

    pub fn ticks(&self) -> u64 {
        self.resolution.ticks + self.closure.ticks
    }

    pub fn depth(&self) -> usize {
        self.choices.len()
    }

    /// How many of its variables have no value.
    pub fn unassigned(&self) -> usize {
        2 * self.form.program.atom_count() - self.resolution.trail.len()
    }

    pub fn memory(&self) -> usize {
        let extra_models =
            self.extra_models.as_ref().map_or(0, |seen| seen.len()) * (self.source.atom_count() / 8 + 64);
        self.form.memory() + self.resolution.memory() + self.closure.memory() + self.bound.memory() + extra_models
    }
}
