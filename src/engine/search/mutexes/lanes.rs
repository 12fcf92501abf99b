//! Unit propagation from many sets of assumptions at once, each in one bit of a word.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::layers::Layer;
use crate::engine::compile::Problem;
use crate::engine::sat::linear::{AtMost, total};
use crate::engine::sat::{Lit, Template};
use crate::engine::search::exclusion_matrix::ExclusionMatrix;
use crate::error::Result;
use crate::graph::Lists;
use crate::runtime::{Limits, Stop, bytes_of};

pub type Mask = u128;

const ALL_LAYERS: [u32; 2] = [0, u32::MAX];

/// While its guards hold, at most one of its members does. Other sums are left out.
struct AtMostOne {
    guards: Vec<Lit>,
    members: Vec<Lit>,
}

impl AtMostOne {
    fn of(sum: &AtMost) -> Option<Self> {
        let least = sum.terms.iter().map(|term| term.1).min()?;
        let (members, guards): (Vec<_>, Vec<_>) = sum.terms.iter().partition(|term| term.1 == least);
        let is_tight = i128::from(sum.capacity) - total(&guards) < 2 * i128::from(least);
        let [guards, members] = [guards, members].map(|terms| terms.into_iter().map(|term| term.0).collect());
        is_tight.then_some(Self { guards, members })
    }
}

/// The values, apart from the constraints so that those can be read meanwhile.
struct Values {
    /// For each literal, the lanes in which it is true.
    holds: Vec<Mask>,
    failed: Mask,
    touched: Vec<Lit>,
    queue: VecDeque<Lit>,
    is_queued: Vec<bool>,
    /// For each variable, the first and the last layer that it is a fluent of, or else all layers.
    spans: Vec<[u32; 2]>,
    /// Fluents of other layers get no value, or a probe would run through the whole plan.
    window: [u32; 2],
}

impl Values {
    #[inline]
    fn assign(&mut self, lit: Lit, lanes: Mask) {
        let old = self.holds[lit.index()];
        let new = lanes & !old & !self.failed;
        let is_outside = |[first, last]: [u32; 2]| first > self.window[1] || last < self.window[0];
        if new == 0 || is_outside(self.spans[lit.var().index()]) {
            return;
        }
        self.failed |= new & self.holds[(!lit).index()];
        self.holds[lit.index()] = old | new;
        self.touched.extend((old == 0).then_some(lit));
        self.queue.extend((!std::mem::replace(&mut self.is_queued[lit.index()], true)).then_some(lit));
    }

    /// Returns its ticks.
    fn propagate_clause(&mut self, clause: &[Lit]) -> usize {
        let (mut none_left, mut one_left) = (!self.failed, 0);
        for (place, lit) in clause.iter().enumerate() {
            let is_false = self.holds[(!*lit).index()];
            (none_left, one_left) = (none_left & is_false, one_left & is_false | none_left & !is_false);
            if none_left | one_left == 0 {
                return 1 + place / 2;
            }
        }
        self.failed |= none_left;
        clause.iter().for_each(|&lit| self.assign(lit, one_left & !self.holds[(!lit).index()]));
        clause.len()
    }

    fn propagate_sum(&mut self, AtMostOne { guards, members }: &AtMostOne) -> usize {
        let active = guards.iter().fold(Mask::MAX, |active, guard| active & self.holds[guard.index()]);
        let (mut once, mut twice) = (0, 0);
        for holds in members.iter().map(|member| self.holds[member.index()] & active) {
            (once, twice) = (once | holds, twice | once & holds);
        }
        self.failed |= twice;
        members.iter().for_each(|&member| self.assign(!member, once & !self.holds[member.index()]));
        guards.len() + members.len()
    }
}

pub struct Lanes {
    values: Values,
    /// It has the short clauses.
    template: Arc<Template>,
    /// For each literal, the longer clauses and the sums that it brings closer to propagating.
    watchers: Lists<u32>,
    clauses: Lists<Lit>,
    /// They are numbered after the clauses.
    sums: Vec<AtMostOne>,
    pending: VecDeque<u32>,
    is_pending: Vec<bool>,
    /// The fluents and mutexes of the layers that are done, and for each fluent its last place among them.
    mutexes: Vec<(Vec<Lit>, ExclusionMatrix)>,
    places: FxHashMap<Lit, (u32, u32)>,
    pub ticks: u64,
}

impl Lanes {
    pub fn new(template: Arc<Template>, layers: &[Layer], limits: &mut Limits) -> Result<Self> {
        limits.hold_more(template.memory() / 4)?;
        let Problem { var_count, fixed, clauses, at_mosts } = template.problem_with(Lists::default(), limits)?;
        let (lits, mut sums) = (2 * var_count, Vec::new());
        limits.each(at_mosts, |sum| sums.extend(AtMostOne::of(&sum)))?;
        let watchers = Lists::group_within(lits, limits, |add| {
            for (clause, id) in clauses.iter().zip(0..) {
                clause.iter().for_each(|&lit| add((!lit).index(), id));
            }
            for (sum, id) in sums.iter().zip(clauses.len() as u32..) {
                sum.guards.iter().chain(&sum.members).for_each(|lit| add(lit.index(), id));
            }
        })?;
        let mut holds = limits.collect(std::iter::repeat_n(0, lits))?;
        limits.each(fixed, |lit| holds[lit.index()] = Mask::MAX)?;
        let mut spans = limits.collect(std::iter::repeat_n(ALL_LAYERS, var_count))?;
        for (layer, number) in layers.iter().zip(0..) {
            limits.each(&layer.fluents, |lit| {
                let span = &mut spans[lit.var().index()];
                *span = [if *span == ALL_LAYERS { number } else { span[0] }, number];
            })?;
        }
        let (touched, queue, pending, mutexes, places) = Default::default();
        let (is_queued, is_pending) = (vec![false; lits], vec![false; clauses.len() + sums.len()]);
        let values = Values { holds, failed: 0, touched, queue, is_queued, spans, window: ALL_LAYERS };
        Ok(Self { values, template, watchers, clauses, sums, pending, is_pending, mutexes, places, ticks: 0 })
    }

    /// Lets the probes of the next layer reach back as far as its `supports` do.
    pub fn begin_layer(&mut self, supports: &[Lit]) {
        let layer = self.mutexes.len() as u32;
        let earliest = supports.iter().map(|lit| self.values.spans[lit.var().index()][1]).fold(layer, u32::min);
        self.values.window = [earliest, layer];
    }

    /// Propagates each set of `assumptions` in its lane, in place of the last ones.
    pub fn probe(
        &mut self,
        assumptions: impl Iterator<Item = impl Iterator<Item = Lit>>,
        limits: &mut Limits,
    ) -> Result<(), Stop> {
        let values = &mut self.values;
        values.queue.drain(..).for_each(|lit| values.is_queued[lit.index()] = false);
        values.touched.drain(..).for_each(|lit| values.holds[lit.index()] = 0);
        values.failed = 0;
        for (lane, lits) in assumptions.enumerate() {
            lits.for_each(|lit| values.assign(lit, 1 << lane));
        }
        loop {
            let ticks = if let Some(lit) = self.values.queue.pop_front() {
                self.propagate_lit(lit)
            } else if let Some(id) = self.pending.pop_front().map(|id| id as usize) {
                self.is_pending[id] = false;
                match id.checked_sub(self.clauses.len()) {
                    Some(sum) => self.values.propagate_sum(&self.sums[sum]),
                    None => self.values.propagate_clause(&self.clauses[id]),
                }
            } else {
                return Ok(());
            };
            self.spend(ticks, limits)?;
        }
    }

    #[inline]
    pub fn spend(&mut self, ticks: usize, limits: &mut Limits) -> Result<(), Stop> {
        self.ticks += ticks as u64;
        limits.tick(ticks)
    }

    fn propagate_lit(&mut self, lit: Lit) -> usize {
        let (values, watchers) = (&mut self.values, &self.watchers[lit.index()]);
        let (binaries, ternaries) = self.template.short_clauses(!lit);
        let (lanes, mut visits) = (values.holds[lit.index()], binaries.len() + 2 * ternaries.len() + watchers.len());
        values.is_queued[lit.index()] = false;
        binaries.for_each(|other| values.assign(other, lanes));
        for [one, other] in ternaries {
            values.assign(one, lanes & values.holds[(!other).index()]);
            values.assign(other, lanes & values.holds[(!one).index()]);
        }
        if values.spans[lit.var().index()] != ALL_LAYERS
            && let Some(&(layer, place)) = self.places.get(&lit)
        {
            let (fluents, matrix) = &self.mutexes[layer as usize];
            for other in matrix.excluded_by(place as usize) {
                values.assign(!fluents[other], lanes);
                visits += 1;
            }
        }
        let is_new = |id: &&u32| !std::mem::replace(&mut self.is_pending[**id as usize], true);
        self.pending.extend(watchers.iter().filter(is_new));
        1 + visits / 2
    }

    /// The lanes that have met a conflict, or in which `lit` is false.
    #[inline]
    pub fn refuting(&self, lit: Lit) -> Mask {
        self.values.holds[(!lit).index()] | self.values.failed
    }

    /// Goes on to the next layer, with the mutexes of the present one.
    pub fn end_layer(&mut self, fluents: Vec<Lit>, matrix: ExclusionMatrix) {
        let layer = self.mutexes.len() as u32;
        self.places.extend(fluents.iter().zip(0..).map(|(&lit, place)| (lit, (layer, place))));
        self.mutexes.push((fluents, matrix));
    }

    pub fn memory(&self) -> usize {
        let by_lit = bytes_of(&self.values.holds) + bytes_of(&self.values.spans);
        let mutexes: usize = self.mutexes.iter().map(|layer| layer.1.memory()).sum();
        by_lit + self.watchers.memory() + self.clauses.memory() + mutexes
    }
}
