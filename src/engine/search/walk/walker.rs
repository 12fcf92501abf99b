//! One walk over one search space: it moves until nothing is violated, has the solution checked for stability, and
//! follows what the request wants of the next model.

use std::sync::Arc;

use super::assignment::{Assignment, Move, below};
use super::paws::Paws;
use super::probsat::ProbSat;
use super::requirements::Requirements;
use super::space::{SearchSpace, not_all_false};
use super::stability::Stability;
use crate::engine::Random;
use crate::engine::sat::linear::{self, AtMost};
use crate::engine::sat::{Lit, Var};
use crate::runtime::Job;

/// Half of the clauses against loops go when they have this many literals for each variable, and a few more.
const LEARNT_PER_VAR: usize = 16;
const LEAST_LEARNT: usize = 2000;
/// With several priorities, the walk tries to gain on another one after so many ticks without a model, and a
/// part of all that it has worked.
const LEAST_WAIT: u64 = 5000;
const WAIT_PART: u64 = 8;

/// A walk has stalled when it does not improve in this many ticks for each constraint, and a part of all its work.
const STALL_PER_CONSTRAINT: u64 = 100;
const STALL_PART: u64 = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Algorithm {
    ProbSat,
    Paws,
}

enum Picker {
    ProbSat(ProbSat),
    Paws(Paws),
}

pub(super) enum WalkResult {
    Paused,
    /// With the values of the compiled program's variables.
    Model(Vec<bool>),
    /// No wanted model is on this search space.
    Infeasible,
}

/// The assignment with the fewest violated constraints, kept up to date by the flips since.
struct Best {
    violated: usize,
    values: Vec<bool>,
    /// Once there are as many as variables, no more are noted.
    flipped: Vec<Var>,
}

impl Best {
    #[inline]
    fn note(&mut self, step: Move) {
        if self.flipped.len() < self.values.len() {
            self.flipped.extend([step.enters.var(), step.leaves.var()]);
        }
    }

    #[inline]
    fn offer(&mut self, assignment: &Assignment) {
        if assignment.violated().len() < self.violated {
            self.violated = assignment.violated().len();
            if self.flipped.len() < self.values.len() {
                self.flipped.iter().for_each(|var| self.values[var.index()] = assignment.values[var.index()]);
            } else {
                self.values.copy_from_slice(&assignment.values);
            }
            self.flipped.clear();
        }
    }
}

pub(super) struct Walker {
    /// Its sums are the search space's, one for each priority of the costs, and then those that come and go.
    assignment: Assignment,
    picker: Picker,
    random: Random,
    stability: Option<Box<Stability>>,
    best: Best,
    stalls: usize,
    /// The tick of the last improvement or stall.
    improved_at: u64,
    /// The version of the requirements that it follows.
    version: Option<u64>,
    /// What each priority costs beside its sum.
    offsets: Vec<i128>,
    /// The priority at which it seeks a gain, and the tick at which it turns to the next.
    target: (usize, u64),
    /// The number of the first sum that is a clause against a loop, and the terms of those before it.
    first_learnt: (usize, usize),
    pub moves: u64,
}

impl Walker {
    /// `phases` are literals of the search space to start from.
    pub fn begin(
        space: Arc<SearchSpace>,
        phases: Vec<Lit>,
        algorithm: Algorithm,
        mut random: Random,
    ) -> Job<'static, Self> {
        Job::new(|meter| async move {
            let assignment = Assignment::new(space, &phases, &mut random, &meter).await;
            Self {
                picker: match algorithm {
                    Algorithm::ProbSat => Picker::ProbSat(ProbSat::new(&assignment.space)),
                    Algorithm::Paws => Picker::Paws(Paws::default()),
                },
                best: Best { violated: usize::MAX, values: assignment.values.clone(), flipped: Vec::new() },
                assignment,
                random,
                stability: None,
                stalls: 0,
                improved_at: 0,
                version: None,
                offsets: Vec::new(),
                target: (0, u64::MAX),
                first_learnt: (0, 0),
                moves: 0,
            }
        })
    }

    /// Walks until it has something to say, or `ticks` reach `until`.
    pub fn walk(&mut self, wanted: &Requirements, ticks: &mut u64, until: u64) -> WalkResult {
        let start = self.assignment.ticks;
        let result = self.walk_until(wanted, start.saturating_add(until.saturating_sub(*ticks)));
        *ticks += 1 + self.assignment.ticks - start;
        result
    }

    fn walk_until(&mut self, wanted: &Requirements, until: u64) -> WalkResult {
        if (self.version != Some(wanted.version) || self.assignment.ticks >= self.target.1) && !self.update(wanted) {
            return WalkResult::Infeasible;
        }
        while self.assignment.ticks < until {
            if !self.assignment.violated().is_empty() {
                self.descend(until);
                continue;
            }
            let values = self.assignment.space.lift(&self.assignment.values);
            self.assignment.ticks += 20 + values.len() as u64 / 2;
            let loops = &wanted.atom_map.loops;
            if !loops.lits.is_empty() {
                let stability =
                    self.stability.get_or_insert_with(|| Box::new(Stability::new(loops.clone(), values.len())));
                let Some(clauses) = stability.check(loops, &values, &mut self.assignment.ticks, until) else { break };
                if !clauses.is_empty() {
                    self.reduce_learnt();
                    if !clauses.into_iter().all(|clause| self.require(clause)) {
                        return WalkResult::Infeasible;
                    }
                    continue;
                }
            }
            self.best.offer(&self.assignment);
            if !wanted.improves {
                self.perturb();
            }
            return WalkResult::Model(values);
        }
        WalkResult::Paused
    }

    fn descend(&mut self, until: u64) {
        let Self { assignment, picker, random, best, .. } = self;
        let fewest = best.violated;
        while !assignment.violated().is_empty() && assignment.ticks < until {
            best.offer(assignment);
            let step = match picker {
                Picker::ProbSat(probsat) => probsat.step(assignment, random),
                Picker::Paws(paws) => paws.step(assignment, random),
            };
            if let Some(step) = step {
                assignment.make(step);
                best.note(step);
                self.moves += 1;
            }
        }
        let wait = STALL_PER_CONSTRAINT * assignment.constraint_count() as u64 + assignment.ticks / STALL_PART;
        if best.violated < fewest || assignment.violated().is_empty() {
            self.improved_at = assignment.ticks;
        } else if assignment.ticks - self.improved_at > wait {
            (self.stalls, self.improved_at) = (self.stalls + 1, assignment.ticks);
            match picker {
                Picker::ProbSat(probsat) => probsat.vary(self.stalls),
                Picker::Paws(paws) => paws.vary(self.stalls),
            }
        }
    }

    /// Leaves a model by random moves: mostly a few, and now and then enough to forget it.
    fn perturb(&mut self) {
        let most_doublings = self.assignment.values.len().ilog2() + 1;
        let doublings = (below(1 << 30, &mut self.random).trailing_ones()).min(most_doublings);
        for _ in 0..=below(2 << doublings, &mut self.random) {
            if let Some(step) = self.assignment.random_move(&mut self.random) {
                self.assignment.make(step);
                self.best.note(step);
            }
        }
    }

    /// Adds a clause over the compiled program's literals, and returns whether it can hold.
    fn require(&mut self, mut clause: Vec<Lit>) -> bool {
        clause.iter_mut().for_each(|lit| *lit = self.assignment.space.substitution.of(*lit));
        clause.retain(|&lit| lit != Lit::FALSE);
        clause.sort_unstable();
        clause.dedup();
        let always_holds = clause.first() == Some(&Lit::TRUE) || clause.windows(2).any(|pair| pair[0] == !pair[1]);
        if !always_holds && !clause.is_empty() {
            self.assignment.push_sum(not_all_false(clause.iter().copied()));
        }
        !clause.is_empty()
    }

    /// Takes off the sums from this number on.
    fn take_sums(&mut self, first: usize) -> Vec<AtMost> {
        let taken = (first..self.assignment.sums.all.len()).filter_map(|_| self.assignment.pop_sum()).collect();
        if let Picker::Paws(paws) = &mut self.picker {
            paws.truncate(self.assignment.constraint_count());
        }
        taken
    }

    /// If there are too many clauses against loops, keeps the shorter and newer ones.
    fn reduce_learnt(&mut self) {
        let room = LEAST_LEARNT + LEARNT_PER_VAR * self.assignment.values.len();
        if self.assignment.sums.term_count - self.first_learnt.1 > room {
            let mut learnt = self.take_sums(self.first_learnt.0);
            let newest = learnt.len() / 4;
            learnt[newest..].sort_by_key(|clause| clause.terms.len());
            learnt.truncate(learnt.len() / 2);
            learnt.into_iter().rev().for_each(|clause| self.assignment.push_sum(clause));
        }
    }

    /// Takes up the required bound and clause, and returns whether they can hold.
    fn update(&mut self, wanted: &Requirements) -> bool {
        let first_cost = self.assignment.space.at_mosts.len();
        for objective in wanted.objectives().iter().skip(self.offsets.len()) {
            let (terms, constant) =
                linear::merge_narrow(objective.terms.clone(), |lit| self.assignment.space.substitution.of(lit));
            self.assignment.push_sum(AtMost { terms, capacity: i64::MAX });
            self.offsets.push(i128::from(objective.offset) + i128::from(constant));
        }
        let is_new = self.version != Some(wanted.version);
        if self.version.is_none() || is_new && wanted.clause.is_some() {
            self.take_sums(first_cost + self.offsets.len());
            if !wanted.clause.iter().all(|clause| self.require(clause.clone())) {
                return false;
            }
            self.first_learnt = (self.assignment.sums.all.len(), self.assignment.sums.term_count);
        }
        if let Some(bound) = &wanted.bound {
            // A cost is within the bound if it gains at some priority, and loses at none above that.
            let capacity = |priority: usize, target: usize| match bound[priority] - self.offsets[priority] {
                _ if priority > target => i128::MAX,
                most => most - i128::from(priority == target && target + 1 < bound.len()),
            };
            let mut targets = (0..bound.len()).map(|turn| (self.target.0 + usize::from(!is_new) + turn) % bound.len());
            let Some(target) = targets.find(|&target| (0..=target).all(|priority| capacity(priority, target) >= 0))
            else {
                return false;
            };
            for priority in 0..bound.len() {
                let capacity = i64::try_from(capacity(priority, target)).unwrap_or(i64::MAX);
                self.assignment.set_capacity(first_cost + priority, capacity);
            }
            let wait = LEAST_WAIT + self.assignment.ticks / WAIT_PART;
            self.target = (target, if bound.len() > 1 { self.assignment.ticks + wait } else { u64::MAX });
        }
        if is_new {
            (self.version, self.best.violated) = (Some(wanted.version), usize::MAX);
        }
        true
    }

    pub fn violated(&self) -> usize {
        self.assignment.violated().len()
    }

    /// The fewest constraints that it has violated since the requirements last changed.
    pub fn fewest_violated(&self) -> usize {
        self.best.violated
    }

    /// The values of the compiled program's variables at that point.
    pub fn best_values(&self) -> Vec<bool> {
        self.assignment.space.lift(&self.best.values)
    }

    pub fn space(&self) -> &Arc<SearchSpace> {
        &self.assignment.space
    }

    pub fn memory(&self) -> usize {
        let stability = self.stability.as_ref().map_or(0, |stability| stability.memory());
        self.assignment.memory() + self.best.values.len() * (1 + size_of::<Var>()) + stability
    }
}
