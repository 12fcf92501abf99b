//! The proposals of the tuned chains. Each takes an inconsistent rule, follows the derivations back to rules whose
//! firing would satisfy it, and moves those to the front of the ordering.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::analysis::Analysis;
use crate::engine::Random;
use crate::graph::Lists;
use crate::ground::normal::NormalRule;
use crate::ground::{Atom, AtomSet};
use crate::runtime::{Limits, Stop, bytes_of};

/// Derivations are followed for at most so many rules.
const MOST_STEPS: usize = 64;
/// Of an atom's rules, the most suitable among so many is followed.
const MOST_COMPARED: usize = 8;

/// The ways back from an atom to the rules that decide it.
pub(super) struct Causes {
    pub fireable: Vec<u32>,
    /// For each atom, the Horn rules and those that can fire, which have it as their head.
    deriving: Lists<u32>,
    /// For each atom, the rules that can fire and have it under `not`.
    rejecting: Lists<u32>,
    /// The atoms that some constraint has under `not`, and none as a premise. Deriving them is likely to help.
    wanted: AtomSet,
}

impl Causes {
    pub fn new(analysis: &Analysis, limits: &mut Limits) -> Result<Self, Stop> {
        let program = &analysis.program;
        let fireable: Vec<u32> =
            (0..analysis.ordered).filter(|&rule| analysis.part_of[rule as usize].is_some()).collect();
        let deriving = Lists::group_within(program.atom_count(), limits, |add| {
            let rules = fireable.iter().copied().chain(analysis.ordered..program.rule_count() as u32);
            rules.for_each(|rule| add(program.head(rule).index(), rule));
        })?;
        let rejecting = Lists::group_within(program.atom_count(), limits, |add| {
            fireable.iter().for_each(|&rule| program.negative(rule).iter().for_each(|atom| add(atom.index(), rule)));
        })?;
        let mut wanted = AtomSet::new(program.atom_count());
        let constraints = || program.rules().map(|(_, rule)| rule).filter(NormalRule::is_forbidden);
        limits.each(constraints(), |rule| rule.negative.iter().for_each(|&atom| wanted.set(atom, true)))?;
        limits.each(constraints(), |rule| rule.positive.iter().for_each(|&atom| wanted.set(atom, false)))?;
        Ok(Self { fireable, deriving, rejecting, wanted })
    }

    /// The ordering `position`, but with the rules for wanted atoms first.
    pub fn first_ranks(&self, analysis: &Analysis, position: &[u32]) -> Ranks {
        let (mut ranks, mut helpful) = (Ranks::new(position), self.fireable.clone());
        helpful.retain(|&rule| self.wanted.contains(analysis.program.head(rule)));
        helpful.sort_unstable_by_key(|&rule| position[rule as usize]);
        helpful.into_iter().for_each(|rule| ranks.promote(rule));
        ranks.conclude(true);
        ranks
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.fireable) + self.deriving.memory() + self.rejecting.memory()
    }
}

/// An ordering in which a rule can be put first without moving the others.
pub(super) struct Ranks {
    /// Lower ones come first. They need not be consecutive.
    pub of: Vec<u32>,
    front: u32,
    /// The rules of the latest proposal, each with its former rank.
    pub promoted: Vec<(u32, u32)>,
}

impl Ranks {
    pub fn new(position: &[u32]) -> Self {
        let front = u32::MAX - position.len() as u32;
        Self { of: position.iter().map(|place| front + place).collect(), front, promoted: Vec::new() }
    }

    pub fn promote(&mut self, rule: u32) {
        self.front -= 1;
        self.promoted.push((rule, std::mem::replace(&mut self.of[rule as usize], self.front)));
    }

    /// Keeps the latest proposal, or takes it back.
    pub fn conclude(&mut self, accepted: bool) {
        if !accepted {
            self.front += self.promoted.len() as u32;
            self.promoted.iter().rev().for_each(|&(rule, rank)| self.of[rule as usize] = rank);
        }
        self.promoted.clear();
        if (self.front as usize) < self.of.len() + 2 * MOST_STEPS {
            let mut sorted = self.of.clone();
            sorted.sort_unstable();
            let places = self.of.iter().map(|rank| sorted.partition_point(|other| other < rank) as u32);
            *self = Self::new(&places.collect::<Vec<_>>());
        }
    }
}

/// The view of one proposal.
pub(super) struct Focus<'a> {
    pub analysis: &'a Analysis,
    pub causes: &'a Causes,
    pub model: &'a AtomSet,
    pub random: &'a mut Random,
    pub ticks: u64,
}

impl Focus<'_> {
    /// Promotes rules that may satisfy the inconsistent `rule`.
    pub fn at(&mut self, rule: u32, ranks: &mut Ranks) {
        let program = &self.analysis.program;
        let body = |rule| program.positive(rule).iter().chain(program.negative(rule)).copied();
        let head = self.analysis.part_of[rule as usize].map(|_| program.head(rule));
        let mut target = self.changeable(body(rule).chain(head));
        for _ in 0..MOST_STEPS {
            let Some(atom) = target else { break };
            let (deriving, rejecting) = (&self.causes.deriving[atom.index()], &self.causes.rejecting[atom.index()]);
            let helpers = if !self.model.contains(atom) {
                deriving
            } else if !rejecting.is_empty() && self.random.random_ratio(7, 8) {
                rejecting
            } else {
                // The atom goes if the rule that derives it loses a part of its body.
                let model = self.model;
                let applied =
                    deriving.iter().filter(|&&rule| program.rule(rule).body().all(|lit| model.satisfies(lit)));
                self.ticks += deriving.len() as u64;
                let Some(rule) = self.any(applied.copied()) else { break };
                target = self.changeable(body(rule));
                continue;
            };
            let Some(helper) = self.nearest_to_firing(helpers) else { break };
            if helper < self.analysis.ordered {
                ranks.promote(helper);
            }
            let model = self.model;
            target = self.any(program.positive(helper).iter().copied().filter(|&atom| !model.contains(atom)));
        }
    }

    /// Promotes one of the rules that the head of `rule` may make applicable. While that head is not derived they
    /// cannot be inconsistent, so nothing else focuses on them.
    pub fn beyond(&mut self, rule: u32, ranks: &mut Ranks) {
        let (analysis, wanted) = (self.analysis, &self.causes.wanted);
        let successors = |rule: u32| &analysis.triggers[analysis.program.head(rule).index()];
        let mut drawn = None;
        for _ in 0..successors(rule).len().min(MOST_COMPARED) {
            self.ticks += 2;
            drawn = match successors(rule).choose(self.random) {
                Some(&horn) if horn >= analysis.ordered => successors(horn).choose(self.random),
                other => other,
            };
            if drawn.is_some_and(|&successor| wanted.contains(analysis.program.head(successor))) {
                break;
            }
        }
        drawn
            .into_iter()
            .filter(|&&successor| successor < analysis.ordered)
            .for_each(|&successor| ranks.promote(successor));
    }

    /// One of `atoms` whose truth depends on the ordering.
    fn changeable(&mut self, atoms: impl Iterator<Item = Atom> + Clone) -> Option<Atom> {
        let (analysis, causes) = (self.analysis, self.causes);
        self.any(atoms.filter(|&atom| !analysis.base.contains(atom) && !causes.deriving[atom.index()].is_empty()))
    }

    fn any<T>(&mut self, mut items: impl Iterator<Item = T> + Clone) -> Option<T> {
        let count = items.clone().count();
        self.ticks += 2 + count as u64 / 2;
        items.nth(self.random.random_range(0..count.max(1) as u32) as usize)
    }

    /// A random one of `rules`, mostly one whose premises are derived.
    fn nearest_to_firing(&mut self, rules: &[u32]) -> Option<u32> {
        let (model, program) = (self.model, &self.analysis.program);
        let mut rule = *rules.choose(self.random)?;
        for _ in 0..rules.len().min(MOST_COMPARED) {
            self.ticks += 2;
            if program.positive(rule).iter().all(|&atom| model.contains(atom)) {
                break;
            }
            rule = *rules.choose(self.random)?;
        }
        Some(rule)
    }
}
