//! Brings a grounding up to date with its program, by the fewest passes that give what grounding afresh would.
//!
//! The program's own statements make the core: its steps in their order, and then the rest. Groups lie on top of the
//! core as an overlay, whose rules are guarded. To lose a group, the grounder goes back to the core and lays the others
//! on anew. The old overlay's rules stay behind, switched off, so that solvers keep what they have learnt, until they
//! are a fair share of the whole. Where an addition derives what rules since the last step speak of, nothing can be
//! continued, and groups of that kind become part of the core.

use std::sync::{Arc, Weak};

use parking_lot::Mutex;

use super::effect::Effect;
use super::evaluate::{extend, run};
use super::functions::{Functions, Record};
use super::pass::{Pass, PassKind, Portion};
use super::rewrite::sampling::{SumValues, have_same_statements};
use super::source::Extent;
use super::theory::Alignment;
use super::{Grounding, GroundingOptions, Settings, Source, Warn};
use crate::error::{Error, ErrorKind, Result};
use crate::ground::RuleId;
use crate::runtime::Limits;
use crate::statistics::Statistics;
use crate::symbol::TableSize;

/// Rules that are switched off may take one part in so many of a ground program.
const WASTE_SHARE: usize = 8;

/// A group, with a number that no other of its program has had.
pub(crate) type Group<'a> = (u64, &'a Source);

/// All that a grounding is made from.
pub(crate) struct Sources<'a> {
    pub main: &'a Source,
    /// In the order of their numbers.
    pub groups: Vec<Group<'a>>,
    pub functions: &'a Functions,
    /// The calls of all that no step has.
    pub calls: &'a Record,
    pub options: &'a GroundingOptions,
    /// Gets the profile of a grounding that fails or is stopped.
    pub unfinished_profile: &'a Mutex<Statistics>,
    /// The host is taking the last step now.
    pub is_stepping: bool,
}

#[derive(Clone)]
struct Overlay {
    core: Arc<Grounding>,
    groups: Vec<(u64, Extent)>,
    /// All that it has added can be switched off.
    is_guarded: bool,
}

/// How much of its sources a grounding has, and where it comes from.
#[derive(Clone, Default)]
pub(super) struct History {
    pub shared: TableSize,
    pub done: Extent,
    absorbed: Vec<(u64, Extent)>,
    overlay: Option<Overlay>,
    /// The size of the rules that are switched off.
    waste: usize,
    /// The groundings whose rules are the first of this one's.
    pub ancestors: Vec<Weak<Grounding>>,
}

impl Grounding {
    /// Whether it has the atoms and rules of `earlier`, with only more after them.
    pub fn continues(self: &Arc<Self>, earlier: &Arc<Self>) -> bool {
        Arc::ptr_eq(self, earlier) || self.history.ancestors.iter().any(|it| it.as_ptr() == Arc::as_ptr(earlier))
    }

    /// Whether it has all statements of `earlier` too, which it need not where groups have come and gone.
    pub fn extends(self: &Arc<Self>, earlier: &Arc<Self>) -> bool {
        Arc::ptr_eq(self, earlier) || self.continues(earlier) && earlier.history.overlay.is_none()
    }

    /// The latest grounding behind this one, or this one, that ends with a step and that somebody else holds. A host
    /// may know its numbers, so it is the one to go back to.
    pub fn held_step(self: &Arc<Self>) -> Option<Arc<Self>> {
        let own = (Arc::strong_count(self) > 1).then(|| self.clone());
        let mut held = own.into_iter().chain(self.history.ancestors.iter().rev().filter_map(Weak::upgrade));
        held.find(|it| it.ends_with_step())
    }

    /// Whether it has steps and nothing else, so that all of it is final.
    pub fn ends_with_step(&self) -> bool {
        self.incremental.steps > 0 && !self.incremental.open.has_begun && !self.has_guards()
    }

    /// Whether the source still has all that its table had in common with this one's.
    pub fn has_symbols_of(&self, source: &Source) -> bool {
        source.symbols.size().covers(self.history.shared)
    }

    /// Lets it count as the continuation of `origin` alone.
    pub fn descend_from(&mut self, origin: &Arc<Self>) {
        self.history.ancestors = vec![Arc::downgrade(origin)];
    }

    /// Whether it has rules that only serve the coming and going of groups.
    pub fn has_guards(&self) -> bool {
        self.history.overlay.is_some() || self.history.waste > 0
    }

    pub(super) fn as_ancestors(self: &Arc<Self>) -> Vec<Weak<Self>> {
        let living = self.history.ancestors.iter().filter(|ancestor| ancestor.strong_count() > 0);
        living.cloned().chain([Arc::downgrade(self)]).collect()
    }

    /// A grounding to go on with, which is a copy unless nobody else has this one.
    fn into_descendant(self: Arc<Self>) -> Self {
        Arc::try_unwrap(self).unwrap_or_else(|shared| {
            let mut copy = Self::clone(&shared);
            copy.history.ancestors = shared.as_ancestors();
            copy
        })
    }

    /// The size of all rules that would be switched off with the overlay's, if they may stay.
    fn bearable_waste(&self, overlay: &Overlay) -> Option<usize> {
        let waste = overlay.core.history.waste + self.program.size() - overlay.core.program.size();
        (overlay.is_guarded && waste * WASTE_SHARE <= self.program.size()).then_some(waste)
    }

    /// The core again, and after it the rules of the overlay that is left behind, if they are few enough.
    fn without_overlay(self: &Arc<Self>, overlay: &Overlay) -> Self {
        let mut bare = overlay.core.clone().into_descendant();
        if let Some(waste) = self.bearable_waste(overlay) {
            bare.program = Arc::new(self.program.with_statements_of(&bare.program));
            (bare.history.waste, bare.history.ancestors) = (waste, self.as_ancestors());
        }
        bare
    }
}

impl Sources<'_> {
    /// The simplified grounding. `earlier` is one of the same program before some changes, if there is any.
    pub fn revise(&self, earlier: Option<Arc<Grounding>>, limits: &mut Limits, warn: Warn) -> Result<Arc<Grounding>> {
        let known_atoms = earlier.as_ref().map_or(0, |earlier| earlier.program.theory.len());
        let step = earlier.as_ref().and_then(Grounding::held_step);
        let mut revised = self.simplified(earlier, limits, warn)?;
        if !self.is_confirmed(&revised, limits)? {
            drop(revised);
            revised = self.taking(SumValues::All, |sources| sources.simplified(step, limits, warn))?;
        }
        if !revised.lacks_integers(self.options) {
            return Ok(revised);
        }
        let mut revised = revised.into_descendant();
        match self.is_stepping {
            true => revised.check_integers(known_atoms, limits)?,
            false => revised.read_integers(self.options, false, limits)?,
        }
        Ok(Arc::new(revised))
    }

    fn taking<T>(&self, sum_values: SumValues, work: impl FnOnce(&Sources) -> T) -> T {
        let options = &GroundingOptions { sum_values, ..self.options.clone() };
        work(&Sources { groups: self.groups.clone(), options, ..*self })
    }

    /// Whether it has the statements that it would have without deferred sums.
    fn is_confirmed(&self, grounding: &Grounding, limits: &mut Limits) -> Result<bool> {
        let deferred = &grounding.incremental.deferred;
        if !deferred.is_unconfirmed {
            return Ok(true);
        }
        self.taking(deferred.bounds.sampling(), |sources| {
            let sampled = |limits: &mut Limits| sources.afresh(&self.groups, Settings::default(), limits, &mut drop);
            Ok(have_same_statements(&limits.beside(grounding.memory(), sampled)?.program, &grounding.program))
        })
    }

    fn simplified(&self, earlier: Option<Arc<Grounding>>, limits: &mut Limits, warn: Warn) -> Result<Arc<Grounding>> {
        if self.is_backend_only() {
            let mut grounding = Grounding::of_backend(self.main, !self.options.lacks_builtin_theory)?;
            let earlier = earlier.filter(|earlier| earlier.backend.is_some());
            grounding.history.ancestors = earlier.map_or_else(Vec::new, |earlier| earlier.as_ancestors());
            return Ok(Arc::new(grounding));
        }
        let step = earlier.as_ref().and_then(Grounding::held_step);
        if let Some(earlier) = earlier.filter(|earlier| earlier.backend.is_none())
            && let Some(revised) = self.continued(earlier, limits, warn)?
        {
            return Ok(revised);
        }
        let has_rest = self.main.steps.last().is_none_or(|step| step.end != self.main.extent());
        let feeds = has_rest && self.groups.iter().any(|group| group.1.may_feed(self.main));
        let absorbed: Vec<Group> = self.groups.iter().copied().filter(|group| feeds && group.1.has_heads()).collect();
        let core = Arc::new(self.after(step.clone(), &absorbed, limits, warn)?);
        if absorbed.len() == self.groups.len() {
            return Ok(core);
        }
        match self.overlaid(core.clone().into_descendant(), core, limits, warn)? {
            Some(grounding) => Ok(grounding),
            None => self.after(step, &self.groups, limits, warn).map(Arc::new),
        }
    }

    /// The simplified grounding without an overlay, from the end of a step or else from nothing.
    fn after(
        &self,
        step: Option<Arc<Grounding>>,
        groups: &[Group],
        limits: &mut Limits,
        warn: Warn,
    ) -> Result<Grounding> {
        let continued = step.map(|step| self.core(step.into_descendant(), groups, Settings::default(), limits, warn));
        continued.transpose()?.flatten().map_or_else(|| self.afresh(groups, Settings::default(), limits, warn), Ok)
    }

    /// The continuation of a simplified grounding that has an atom for each value of its deferred ones.
    pub fn expanded(&self, grounding: &Arc<Grounding>, limits: &mut Limits) -> Result<Grounding> {
        limits.hold_more(grounding.memory())?;
        self.finished(grounding.clone().into_descendant(), Settings::default(), limits)
    }

    /// A grounding of any kind, made from nothing, without guards and without deferred atoms.
    pub fn ground(&self, settings: Settings, limits: &mut Limits, warn: Warn) -> Result<Grounding> {
        let grounding = match settings == Settings::default() {
            true => self.taking(SumValues::All, |sources| sources.unguarded(settings, limits, warn)),
            false => self.unguarded(settings, limits, warn),
        };
        self.finished(grounding?, settings, limits)
    }

    fn finished(&self, mut grounding: Grounding, settings: Settings, limits: &mut Limits) -> Result<Grounding> {
        if grounding.has_deferred() {
            let nothing = self.own_portion(&grounding.history, grounding.history.done.clone());
            let pass = Pass { kind: PassKind::Expansion, ..self.pass(vec![nothing], settings) };
            extend(&mut grounding, &pass, limits, &mut drop)?;
        }
        if grounding.lacks_integers(self.options) {
            grounding.read_integers(self.options, settings.traced, limits)?;
        }
        Ok(grounding)
    }

    fn unguarded(&self, settings: Settings, limits: &mut Limits, warn: Warn) -> Result<Grounding> {
        if self.is_backend_only() {
            return Grounding::of_backend(self.main, !self.options.lacks_builtin_theory);
        }
        let (mut warnings, mut alignment) = (None, Alignment::None);
        let has_rules = self.main.has_compiled_rules() || self.groups.iter().any(|group| group.1.has_compiled_rules());
        if has_rules && settings.delegated_effects().contains(&Effect::Call) {
            // It puts all calls that count into the record.
            let recording = Alignment::Recording(Default::default());
            let simplified = self.aligned(&self.groups, (Settings::default(), recording), limits, warn)?;
            warnings = Some(simplified.incremental.open.warnings);
            alignment = simplified.incremental.alignment.follower(simplified.program.theory.clone());
        }
        let mut grounding = self.aligned(&self.groups, (settings, alignment), limits, warn)?;
        grounding.incremental.alignment.finish();
        let adopts_externals = settings != Settings::default() && !grounding.program.externals.is_empty();
        if adopts_externals || warnings.is_none() && grounding.incremental.effects.has_withheld(Effect::Warning) {
            let simplified = |limits: &mut Limits| self.afresh(&self.groups, Settings::default(), limits, warn);
            let mut simplified = limits.beside(grounding.memory(), simplified)?;
            warnings = Some(std::mem::take(&mut simplified.incremental.open.warnings));
            if adopts_externals {
                grounding.adopt_externals(simplified, limits)?;
            }
        }
        if let Some(warnings) = warnings {
            grounding.incremental.open.warnings = warnings;
        }
        Ok(grounding)
    }

    fn is_backend_only(&self) -> bool {
        self.groups.is_empty() && self.main.needs_no_grounding()
    }

    fn afresh(&self, groups: &[Group], settings: Settings, limits: &mut Limits, warn: Warn) -> Result<Grounding> {
        self.aligned(groups, (settings, Alignment::None), limits, warn)
    }

    fn aligned(
        &self,
        groups: &[Group],
        (settings, alignment): (Settings, Alignment),
        limits: &mut Limits,
        warn: Warn,
    ) -> Result<Grounding> {
        limits.hold_more(self.main.symbols.memory() + self.main.backend.program().memory())?;
        let mut grounding = Grounding::empty(self.main, settings);
        grounding.incremental.alignment = alignment;
        grounding.history.shared = self.main.symbols.size();
        grounding.incremental.effects.mask(settings.delegated_effects());
        let grounding = self.core(grounding, groups, settings, limits, warn)?;
        grounding.ok_or_else(|| Error::new(ErrorKind::Internal, "a grounding from nothing has met earlier rules"))
    }

    fn continued(&self, earlier: Arc<Grounding>, limits: &mut Limits, warn: Warn) -> Result<Option<Arc<Grounding>>> {
        let overlay = earlier.history.overlay.clone();
        let core = overlay.as_ref().map_or(&earlier, |overlay| &overlay.core);
        let History { done, absorbed, waste, .. } = &core.history;
        let steps_on = core.incremental.steps < self.main.steps.len();
        let has_grown = steps_on || *done != self.main.extent();
        let is_stale = absorbed.iter().any(|(id, done)| self.group(*id).is_none_or(|group| group.extent() != *done));
        // A step has a record of all its calls, and no group.
        let is_unfit = steps_on && (core.incremental.open.has_calls || !absorbed.is_empty());
        // Solvers are about to start anew, and only a grounding from nothing rids the core of its own waste.
        let is_wasteful = 2 * waste * WASTE_SHARE > core.program.size()
            && overlay.as_ref().is_some_and(|overlay| earlier.bearable_waste(overlay).is_none());
        if is_stale || is_unfit || is_wasteful {
            return Ok(None);
        }
        let has_groups = self.groups.len() > absorbed.len();
        let (mut next, core) = match overlay {
            Some(overlay) if !has_grown && overlay.groups.iter().all(|group| self.group(group.0).is_some()) => {
                if self.overlay_portions(&earlier.history).is_empty() {
                    return Ok(Some(earlier));
                }
                (earlier.into_descendant(), Some(overlay.core))
            }
            Some(overlay) => (earlier.without_overlay(&overlay), (!has_grown).then_some(overlay.core)),
            None if !has_grown && !has_groups => return Ok(Some(earlier)),
            None => {
                let core = (!has_grown).then(|| earlier.clone());
                (earlier.into_descendant(), core)
            }
        };
        let core = match core {
            Some(core) => core,
            None => {
                let Some(core) = self.core(next, &[], Settings::default(), limits, warn)?.map(Arc::new) else {
                    return Ok(None);
                };
                if !has_groups {
                    return Ok(Some(core));
                }
                next = core.clone().into_descendant();
                core
            }
        };
        self.overlaid(next, core, limits, warn)
    }

    fn group(&self, id: u64) -> Option<&Source> {
        self.groups.binary_search_by_key(&id, |group| group.0).ok().map(|place| self.groups[place].1)
    }

    pub(super) fn own_portion<'a>(&'a self, history: &History, to: Extent) -> Portion<'a> {
        Portion { source: self.main, shared: history.shared, from: history.done.clone(), to, instances: &[] }
    }

    pub(super) fn pass<'a>(&'a self, portions: Vec<Portion<'a>>, settings: Settings) -> Pass<'a> {
        let &Self { functions, calls, options, unfinished_profile, .. } = self;
        Pass { portions, kind: PassKind::Rest, is_last: true, settings, functions, calls, options, unfinished_profile }
    }

    /// Takes the steps that are missing, and then the rest together with `groups`, unless that cannot be continued.
    fn core(
        &self,
        mut grounding: Grounding,
        groups: &[Group],
        settings: Settings,
        limits: &mut Limits,
        warn: Warn,
    ) -> Result<Option<Grounding>> {
        let (steps, end) = (&self.main.steps, self.main.extent());
        let has_rest = !groups.is_empty() || steps.last().is_none_or(|step| step.end != end);
        for (step, number) in steps.iter().zip(1..).skip(grounding.incremental.steps) {
            let own = Portion { instances: &step.instances, ..self.own_portion(&grounding.history, step.end.clone()) };
            let kind = if self.is_stepping && number == steps.len() { PassKind::Step } else { PassKind::Replay };
            let is_last = number == steps.len() && !has_rest;
            let pass = Pass { kind, is_last, calls: &step.calls, ..self.pass(vec![own], settings) };
            let Some(next) = run(grounding, &pass, limits, warn)? else { return Ok(None) };
            grounding = next;
            grounding.history.done.clone_from(&step.end);
        }
        if !has_rest {
            return Ok(Some(grounding));
        }
        let mut portions = vec![self.own_portion(&grounding.history, end.clone())];
        portions.extend(groups.iter().map(|group| portion_of(group.1, Extent::default())));
        grounding.history.done = end;
        grounding.history.absorbed.extend(groups.iter().map(|group| (group.0, group.1.extent())));
        run(grounding, &self.pass(portions, settings), limits, warn)
    }

    fn overlay_groups(&self, history: &History) -> impl Iterator<Item = &Group<'_>> {
        self.groups.iter().filter(|group| history.absorbed.binary_search_by_key(&group.0, |it| it.0).is_err())
    }

    /// What the overlay does not yet have.
    fn overlay_portions(&self, history: &History) -> Vec<Portion<'_>> {
        let laid = history.overlay.as_ref().map_or(&[][..], |overlay| &overlay.groups);
        let portions = self.overlay_groups(history).map(|&(id, source)| {
            let done = laid.binary_search_by_key(&id, |it| it.0).map(|place| laid[place].1.clone());
            portion_of(source, done.unwrap_or_default())
        });
        portions.filter(|portion| portion.from != portion.to).collect()
    }

    fn overlaid(
        &self,
        mut grounding: Grounding,
        core: Arc<Grounding>,
        limits: &mut Limits,
        warn: Warn,
    ) -> Result<Option<Arc<Grounding>>> {
        let (history, first) = (&grounding.history, grounding.program.rule_count());
        let mut portions = self.overlay_portions(history);
        let groups = self.overlay_groups(history).map(|group| (group.0, group.1.extent())).collect();
        let mut is_guarded = history.overlay.as_ref().is_none_or(|overlay| overlay.is_guarded);
        if !portions.is_empty() {
            portions.insert(0, self.own_portion(history, history.done.clone()));
            let Some(next) = run(grounding, &self.pass(portions, Settings::default()), limits, warn)? else {
                return Ok(None);
            };
            grounding = next;
            let (program, bare) = (Arc::make_mut(&mut grounding.program), &core.program);
            let mut heads = (first..program.rule_count()).flat_map(|index| program.rule(RuleId(index as u32)).head);
            is_guarded &= heads.all(|atom| atom.index() >= bare.atom_count())
                && (program.edges.len(), program.assumptions.len()) == (bare.edges.len(), bare.assumptions.len());
            if is_guarded {
                program.guard_rules_from(first)?;
            }
        }
        grounding.history.overlay = Some(Overlay { core, groups, is_guarded });
        Ok(Some(Arc::new(grounding)))
    }
}

fn portion_of(group: &Source, from: Extent) -> Portion<'_> {
    Portion { source: group, shared: TableSize::default(), from, to: group.extent(), instances: &[] }
}
