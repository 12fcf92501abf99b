//! One walk over one landscape: it moves until nothing is violated, has the solution checked for stability, and
//! follows what the request wants of the next model.

use std::sync::Arc;

use super::brief::Brief;
use super::landscape::{Landscape, not_all_false};
use super::noise::Noise;
use super::position::{Move, Position, below};
use super::stability::Stability;
use super::weighting::Weighting;
use crate::engine::Random;
use crate::engine::resumable::Job;
use crate::engine::sat::linear::{self, AtMost};
use crate::engine::sat::{Lit, Var};

/// Half of the clauses against loops go when they have this many literals for each variable, and a few more.
const LEARNT_PER_VAR: usize = 16;
const LEAST_LEARNT: usize = 2000;
/// With several priorities, the walk tries to gain on another one after so many ticks without a model, and a
/// part of all that it has worked.
const LEAST_PATIENCE: u64 = 5000;
const PATIENCE_PART: u64 = 8;

/// A walk has stalled when it sets no record in this many ticks for each constraint, and a part of all its work.
const STALL_PER_CONSTRAINT: u64 = 100;
const STALL_PART: u64 = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Method {
    Noise,
    Weighting,
}

enum Tactic {
    Noise(Noise),
    Weighting(Weighting),
}

pub(super) enum Arrival {
    Paused,
    /// With the values of the compiled program's variables.
    Model(Vec<bool>),
    /// No wanted model is on this landscape.
    DeadEnd,
}

/// The assignment with the fewest violated constraints, kept up to date by the flips since.
struct Record {
    violated: usize,
    values: Vec<bool>,
    /// Once there are as many as variables, no more are noted.
    flipped: Vec<Var>,
}

impl Record {
    #[inline]
    fn note(&mut self, step: Move) {
        if self.flipped.len() < self.values.len() {
            self.flipped.extend([step.enters.var(), step.leaves.var()]);
        }
    }

    #[inline]
    fn offer(&mut self, position: &Position) {
        if position.violated().len() < self.violated {
            self.violated = position.violated().len();
            if self.flipped.len() < self.values.len() {
                self.flipped.iter().for_each(|var| self.values[var.index()] = position.values[var.index()]);
            } else {
                self.values.copy_from_slice(&position.values);
            }
            self.flipped.clear();
        }
    }
}

pub(super) struct Walker {
    /// Its sums are the landscape's, one for each priority of the costs, and then those that come and go.
    position: Position,
    tactic: Tactic,
    random: Random,
    stability: Option<Box<Stability>>,
    record: Record,
    stalls: usize,
    /// The tick of the last record or stall.
    stirred_at: u64,
    /// The edition of the brief that it follows.
    edition: Option<u64>,
    /// What each priority costs beside its sum.
    offsets: Vec<i128>,
    /// The priority at which it seeks a gain, and the tick at which it turns to the next.
    aim: (usize, u64),
    /// The number of the first sum that is a clause against a loop, and the terms of those before it.
    first_learnt: (usize, usize),
    pub moves: u64,
}

impl Walker {
    /// `wished` are literals of the landscape to start from.
    pub fn begin(
        landscape: Arc<Landscape>,
        wished: Vec<Lit>,
        method: Method,
        mut random: Random,
    ) -> Job<'static, Self> {
        Job::new(|meter| async move {
            let position = Position::new(landscape, &wished, &mut random, &meter).await;
            Self {
                tactic: match method {
                    Method::Noise => Tactic::Noise(Noise::new(&position.landscape)),
                    Method::Weighting => Tactic::Weighting(Weighting::default()),
                },
                record: Record { violated: usize::MAX, values: position.values.clone(), flipped: Vec::new() },
                position,
                random,
                stability: None,
                stalls: 0,
                stirred_at: 0,
                edition: None,
                offsets: Vec::new(),
                aim: (0, u64::MAX),
                first_learnt: (0, 0),
                moves: 0,
            }
        })
    }

    /// Walks until it has something to say, or `ticks` reach `until`.
    pub fn walk(&mut self, brief: &Brief, ticks: &mut u64, until: u64) -> Arrival {
        let start = self.position.ticks;
        let arrival = self.walk_until(brief, start.saturating_add(until.saturating_sub(*ticks)));
        *ticks += 1 + self.position.ticks - start;
        arrival
    }

    fn walk_until(&mut self, brief: &Brief, until: u64) -> Arrival {
        if (self.edition != Some(brief.edition) || self.position.ticks >= self.aim.1) && !self.follow(brief) {
            return Arrival::DeadEnd;
        }
        while self.position.ticks < until {
            if !self.position.violated().is_empty() {
                self.descend(until);
                continue;
            }
            let values = self.position.landscape.lift(&self.position.values);
            self.position.ticks += 20 + values.len() as u64 / 2;
            let loops = &brief.atom_map.loops;
            if !loops.lits.is_empty() {
                let stability = self.stability.get_or_insert_with(|| Box::new(Stability::new(values.len())));
                let Some(clauses) = stability.check(loops, &values, &mut self.position.ticks, until) else { break };
                if !clauses.is_empty() {
                    self.forget();
                    if !clauses.into_iter().all(|clause| self.require(clause)) {
                        return Arrival::DeadEnd;
                    }
                    continue;
                }
            }
            self.record.offer(&self.position);
            if !brief.improves {
                self.leap();
            }
            return Arrival::Model(values);
        }
        Arrival::Paused
    }

    fn descend(&mut self, until: u64) {
        let Self { position, tactic, random, record, .. } = self;
        let fewest = record.violated;
        while !position.violated().is_empty() && position.ticks < until {
            record.offer(position);
            let step = match tactic {
                Tactic::Noise(noise) => noise.step(position, random),
                Tactic::Weighting(weighting) => weighting.step(position, random),
            };
            if let Some(step) = step {
                position.make(step);
                record.note(step);
                self.moves += 1;
            }
        }
        let patience = STALL_PER_CONSTRAINT * position.constraint_count() as u64 + position.ticks / STALL_PART;
        if record.violated < fewest || position.violated().is_empty() {
            self.stirred_at = position.ticks;
        } else if position.ticks - self.stirred_at > patience {
            (self.stalls, self.stirred_at) = (self.stalls + 1, position.ticks);
            match tactic {
                Tactic::Noise(noise) => noise.vary(self.stalls),
                Tactic::Weighting(weighting) => weighting.vary(self.stalls),
            }
        }
    }

    /// Leaves a model by random moves: mostly a few, and now and then enough to forget it.
    fn leap(&mut self) {
        let most_doublings = self.position.values.len().ilog2() + 1;
        let doublings = (below(1 << 30, &mut self.random).trailing_ones()).min(most_doublings);
        for _ in 0..=below(2 << doublings, &mut self.random) {
            if let Some(step) = self.position.random_move(&mut self.random) {
                self.position.make(step);
                self.record.note(step);
            }
        }
    }

    /// Adds a clause over the compiled program's literals, and returns whether it can hold.
    fn require(&mut self, mut clause: Vec<Lit>) -> bool {
        clause.iter_mut().for_each(|lit| *lit = self.position.landscape.substitution.of(*lit));
        clause.retain(|&lit| lit != Lit::FALSE);
        clause.sort_unstable();
        clause.dedup();
        let always_holds = clause.first() == Some(&Lit::TRUE) || clause.windows(2).any(|pair| pair[0] == !pair[1]);
        if !always_holds && !clause.is_empty() {
            self.position.push_sum(not_all_false(clause.iter().copied()));
        }
        !clause.is_empty()
    }

    /// Takes off the sums from this number on.
    fn take_sums(&mut self, first: usize) -> Vec<AtMost> {
        let taken = (first..self.position.sums.all.len()).filter_map(|_| self.position.pop_sum()).collect();
        if let Tactic::Weighting(weighting) = &mut self.tactic {
            weighting.truncate(self.position.constraint_count());
        }
        taken
    }

    /// If there are too many clauses against loops, keeps the shorter and newer ones.
    fn forget(&mut self) {
        let room = LEAST_LEARNT + LEARNT_PER_VAR * self.position.values.len();
        if self.position.sums.term_count - self.first_learnt.1 > room {
            let mut learnt = self.take_sums(self.first_learnt.0);
            let newest = learnt.len() / 4;
            learnt[newest..].sort_by_key(|clause| clause.terms.len());
            learnt.truncate(learnt.len() / 2);
            learnt.into_iter().rev().for_each(|clause| self.position.push_sum(clause));
        }
    }

    /// Takes up the brief's bound and clause, and returns whether they can hold.
    fn follow(&mut self, brief: &Brief) -> bool {
        self.stability.iter_mut().for_each(|stability| stability.abandon());
        let first_cost = self.position.landscape.at_mosts.len();
        for objective in brief.objectives().iter().skip(self.offsets.len()) {
            let (terms, constant) =
                linear::merge_narrow(objective.terms.clone(), |lit| self.position.landscape.substitution.of(lit));
            self.position.push_sum(AtMost { terms, capacity: i64::MAX });
            self.offsets.push(i128::from(objective.offset) + i128::from(constant));
        }
        let is_new = self.edition != Some(brief.edition);
        if self.edition.is_none() || is_new && brief.wanted.is_some() {
            self.take_sums(first_cost + self.offsets.len());
            if !brief.wanted.iter().all(|clause| self.require(clause.clone())) {
                return false;
            }
            self.first_learnt = (self.position.sums.all.len(), self.position.sums.term_count);
        }
        if let Some(bound) = &brief.bound {
            // A cost is within the bound if it gains at some priority, and loses at none above that.
            let capacity = |priority: usize, aim: usize| match bound[priority] - self.offsets[priority] {
                _ if priority > aim => i128::MAX,
                most => most - i128::from(priority == aim && aim + 1 < bound.len()),
            };
            let mut aims = (0..bound.len()).map(|turn| (self.aim.0 + usize::from(!is_new) + turn) % bound.len());
            let Some(aim) = aims.find(|&aim| (0..=aim).all(|priority| capacity(priority, aim) >= 0)) else {
                return false;
            };
            for priority in 0..bound.len() {
                let capacity = i64::try_from(capacity(priority, aim)).unwrap_or(i64::MAX);
                self.position.set_capacity(first_cost + priority, capacity);
            }
            let patience = LEAST_PATIENCE + self.position.ticks / PATIENCE_PART;
            self.aim = (aim, if bound.len() > 1 { self.position.ticks + patience } else { u64::MAX });
        }
        if is_new {
            (self.edition, self.record.violated) = (Some(brief.edition), usize::MAX);
        }
        true
    }

    pub fn violated(&self) -> usize {
        self.position.violated().len()
    }

    /// The fewest constraints that it has violated since the brief last changed.
    pub fn fewest_violated(&self) -> usize {
        self.record.violated
    }

    /// The values of the compiled program's variables at that point.
    pub fn best_values(&self) -> Vec<bool> {
        self.position.landscape.lift(&self.record.values)
    }

    pub fn landscape(&self) -> &Arc<Landscape> {
        &self.position.landscape
    }

    pub fn memory(&self) -> usize {
        let stability = self.stability.as_ref().map_or(0, |stability| stability.memory());
        self.position.memory() + self.record.values.len() * (1 + size_of::<Var>()) + stability
    }
}
