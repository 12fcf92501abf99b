//! One walk over one search space: it moves until nothing is violated, has the solution checked for stability, and
//! follows what the request wants of the next model.

use std::sync::Arc;

use super::paws::Paws;
use super::probsat::ProbSat;
use super::requirements::Requirements;
use super::space::{SearchSpace, not_all_false};
use super::stability::Stability;
use super::state::{Move, State, below};
use crate::engine::Random;
use crate::engine::sat::linear::{self, AtMost};
use crate::engine::sat::{Lit, Var};
use crate::runtime::{Budget, Job};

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

pub(super) enum Algorithm {
    ProbSat(Box<ProbSat>),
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
    fn offer(&mut self, state: &State) {
        if state.violated().len() < self.violated {
            self.violated = state.violated().len();
            if self.flipped.len() < self.values.len() {
                self.flipped.iter().for_each(|var| self.values[var.index()] = state.values[var.index()]);
            } else {
                self.values.copy_from_slice(&state.values);
            }
            self.flipped.clear();
        }
    }
}

pub(super) struct Walker {
    /// Its sums are the search space's, one for each priority of the costs, and then those that come and go.
    state: State,
    algorithm: Algorithm,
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
            let state = State::new(space, &phases, &mut random, &meter).await;
            Self {
                algorithm,
                best: Best { violated: usize::MAX, values: state.values.clone(), flipped: Vec::new() },
                state,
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

    /// Walks until it has something to say, or `budget` is used up.
    pub fn walk(&mut self, wanted: &Requirements, budget: &mut Budget) -> WalkResult {
        let start = self.state.budget.grant(budget.left()).spent;
        let result = self.search(wanted);
        budget.spent += 1 + self.state.budget.spent - start;
        result
    }

    fn search(&mut self, wanted: &Requirements) -> WalkResult {
        if (self.version != Some(wanted.version) || self.state.budget.spent >= self.target.1) && !self.update(wanted) {
            return WalkResult::Infeasible;
        }
        while !self.state.budget.is_used_up() {
            if !self.state.violated().is_empty() {
                self.descend();
                continue;
            }
            let values = self.state.space.lift(&self.state.values);
            self.state.budget.spent += 20 + values.len() as u64 / 2;
            let loops = &wanted.atom_map.loops;
            if !loops.lits.is_empty() {
                let stability =
                    self.stability.get_or_insert_with(|| Box::new(Stability::new(loops.clone(), values.len())));
                let Some(clauses) = stability.check(loops, &values, &mut self.state.budget) else { break };
                if !clauses.is_empty() {
                    self.reduce_learnt();
                    if !clauses.into_iter().all(|clause| self.require(clause)) {
                        return WalkResult::Infeasible;
                    }
                    continue;
                }
            }
            self.best.offer(&self.state);
            if !wanted.improves {
                self.perturb();
            }
            return WalkResult::Model(values);
        }
        WalkResult::Paused
    }

    fn descend(&mut self) {
        let Self { state, algorithm, random, best, .. } = self;
        let fewest = best.violated;
        while !state.violated().is_empty() && !state.budget.is_used_up() {
            best.offer(state);
            let step = match algorithm {
                Algorithm::ProbSat(probsat) => probsat.step(state, random),
                Algorithm::Paws(paws) => paws.step(state, random),
            };
            if let Some(step) = step {
                state.make(step);
                best.note(step);
                self.moves += 1;
            }
        }
        let wait = STALL_PER_CONSTRAINT * state.constraint_count() as u64 + state.budget.spent / STALL_PART;
        if best.violated < fewest || state.violated().is_empty() {
            self.improved_at = state.budget.spent;
        } else if state.budget.spent - self.improved_at > wait {
            (self.stalls, self.improved_at) = (self.stalls + 1, state.budget.spent);
            match algorithm {
                Algorithm::ProbSat(probsat) => probsat.vary(self.stalls),
                Algorithm::Paws(paws) => paws.vary(self.stalls),
            }
        }
    }

    /// Leaves a model by random moves: mostly a few, and now and then enough to forget it.
    fn perturb(&mut self) {
        let most_doublings = self.state.values.len().ilog2() + 1;
        let doublings = (below(1 << 30, &mut self.random).trailing_ones()).min(most_doublings);
        for _ in 0..=below(2 << doublings, &mut self.random) {
            if let Some(step) = self.state.random_move(&mut self.random) {
                self.state.make(step);
                self.best.note(step);
            }
        }
    }

    /// Adds a clause over the compiled program's literals, and returns whether it can hold.
    fn require(&mut self, mut clause: Vec<Lit>) -> bool {
        clause.iter_mut().for_each(|lit| *lit = self.state.space.substitution.of(*lit));
        clause.retain(|&lit| lit != Lit::FALSE);
        clause.sort_unstable();
        clause.dedup();
        let always_holds = clause.first() == Some(&Lit::TRUE) || clause.windows(2).any(|pair| pair[0] == !pair[1]);
        if !always_holds && !clause.is_empty() {
            self.state.push_sum(not_all_false(clause.iter().copied()));
        }
        !clause.is_empty()
    }

    /// Takes off the sums from this number on.
    fn take_sums(&mut self, first: usize) -> Vec<AtMost> {
        let taken = (first..self.state.sums.all.len()).filter_map(|_| self.state.pop_sum()).collect();
        if let Algorithm::Paws(paws) = &mut self.algorithm {
            paws.truncate(self.state.constraint_count());
        }
        taken
    }

    /// If there are too many clauses against loops, keeps the shorter and newer ones.
    fn reduce_learnt(&mut self) {
        let room = LEAST_LEARNT + LEARNT_PER_VAR * self.state.values.len();
        if self.state.sums.term_count - self.first_learnt.1 > room {
            let mut learnt = self.take_sums(self.first_learnt.0);
            let newest = learnt.len() / 4;
            learnt[newest..].sort_by_key(|clause| clause.terms.len());
            learnt.truncate(learnt.len() / 2);
            learnt.into_iter().rev().for_each(|clause| self.state.push_sum(clause));
        }
    }

    /// Takes up the required bound and clause, and returns whether they can hold.
    fn update(&mut self, wanted: &Requirements) -> bool {
        let first_cost = self.state.space.at_mosts.len();
        for objective in wanted.objectives().iter().skip(self.offsets.len()) {
            let (terms, constant) =
                linear::merge_narrow(objective.terms.clone(), |lit| self.state.space.substitution.of(lit));
            self.state.push_sum(AtMost { terms, capacity: i64::MAX });
            self.offsets.push(i128::from(objective.offset) + i128::from(constant));
        }
        let is_new = self.version != Some(wanted.version);
        if self.version.is_none() || is_new && wanted.clause.is_some() {
            self.take_sums(first_cost + self.offsets.len());
            if !wanted.clause.iter().all(|clause| self.require(clause.clone())) {
                return false;
            }
            self.first_learnt = (self.state.sums.all.len(), self.state.sums.term_count);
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
                self.state.set_capacity(first_cost + priority, capacity);
            }
            let wait = LEAST_WAIT + self.state.budget.spent / WAIT_PART;
            self.target = (target, if bound.len() > 1 { self.state.budget.spent + wait } else { u64::MAX });
        }
        if is_new {
            (self.version, self.best.violated) = (Some(wanted.version), usize::MAX);
        }
        true
    }

    pub fn violated(&self) -> usize {
        self.state.violated().len()
    }

    /// The fewest constraints that it has violated since the requirements last changed.
    pub fn fewest_violated(&self) -> usize {
        self.best.violated
    }

    /// The values of the compiled program's variables at that point.
    pub fn best_values(&self) -> Vec<bool> {
        self.state.space.lift(&self.best.values)
    }

    pub fn space(&self) -> &Arc<SearchSpace> {
        &self.state.space
    }

    pub fn memory(&self) -> usize {
        let stability = self.stability.as_ref().map_or(0, |stability| stability.memory());
        self.state.memory() + self.best.values.len() * (1 + size_of::<Var>()) + stability
    }
}
