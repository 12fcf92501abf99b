//! An assignment that satisfies every group, the constraints that it violates, and what each flip would break and make.

use std::sync::Arc;

use rand::Rng;

use super::space::{SearchSpace, holds};
use super::sums::Sums;
use crate::engine::Random;
use crate::engine::sat::linear::AtMost;
use crate::engine::sat::{Lit, Var};
use crate::runtime::{Budget, Meter, bytes_of};

/// Of a large group or sum, only so many moves are looked at.
const MOST_MOVES: usize = 128;
const MOST_TERMS: usize = 24;

/// A clause by its number, or after the clauses a sum.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Constraint(pub u32);

/// The literals that turn true: a variable's other value, or a member of a group and the negation of the chosen one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Move {
    pub enters: Lit,
    /// The constant outside of groups.
    pub leaves: Lit,
}

#[derive(Clone, Copy)]
struct ClauseStatus {
    /// The variables of its true literals, combined by exclusive or: with one of them, that one.
    mixed: u32,
    true_count: u16,
    weight: u16,
}

/// The weight of the clauses that a variable's flip would violate, and satisfy.
#[derive(Clone, Copy, Default)]
struct Score {
    breaks: i64,
    makes: i64,
}

#[derive(Default)]
struct Violated {
    list: Vec<Constraint>,
    places: Vec<u32>,
}

impl Violated {
    #[inline(always)]
    fn set(&mut self, constraint: u32, is_violated: bool) {
        if is_violated {
            self.places[constraint as usize] = self.list.len() as u32;
            self.list.push(Constraint(constraint));
        } else {
            let place = self.places[constraint as usize];
            self.places[self.list[self.list.len() - 1].0 as usize] = place;
            self.list.swap_remove(place as usize);
        }
    }
}

pub(super) struct State {
    pub space: Arc<SearchSpace>,
    pub values: Vec<bool>,
    /// The true member of each group.
    chosen: Vec<Lit>,
    clauses: Vec<ClauseStatus>,
    /// Its length is a power of two, so that any mix of variables is an index.
    scores: Vec<Score>,
    pub sums: Sums,
    violated: Violated,
    /// Room for the clauses that one flip satisfies or violates.
    crossing: Vec<u32>,
    pub budget: Budget,
}

impl State {
    /// A random one, in which the `phases` hold as far as the groups allow. Later ones count for more.
    pub async fn new(space: Arc<SearchSpace>, phases: &[Lit], random: &mut Random, meter: &Meter) -> Self {
        let groups = &space.groups;
        let mut values: Vec<bool> = (0..space.var_count()).map(|_| random.random()).collect();
        let mut chosen: Vec<Lit> = groups.members.iter().map(|lits| lits[below(lits.len(), random)]).collect();
        for &lit in phases {
            match groups.of(lit.var()) {
                Some(member) if member.lit == lit => chosen[member.group as usize] = lit,
                _ => values[lit.var().index()] = lit.is_positive(),
            }
        }
        let members = groups.members.iter().flatten().map(|&lit| !lit);
        let settled = members.chain(chosen.iter().copied()).chain([Lit::TRUE]);
        settled.for_each(|lit| values[lit.var().index()] = lit.is_positive());
        let mut state = Self {
            clauses: Vec::with_capacity(space.clauses.len()),
            scores: vec![Score::default(); values.len().next_power_of_two()],
            sums: Sums::default(),
            violated: Violated { list: Vec::new(), places: vec![0; space.clauses.len()] },
            crossing: vec![0; 1 + 2 * space.occurrences.iter().map(<[u32]>::len).max().unwrap_or(0)],
            space: space.clone(),
            values,
            chosen,
            budget: Budget::default(),
        };
        for (index, clause) in space.clauses.iter().enumerate() {
            let mut status = ClauseStatus { mixed: 0, true_count: 0, weight: 0 };
            for &lit in clause {
                let is_true = holds(&state.values, lit);
                status.mixed ^= lit.var().0 * u32::from(is_true);
                status.true_count += u16::from(is_true);
            }
            state.clauses.push(status);
            state.set_weight(Constraint(index as u32), 1);
            if status.true_count == 0 {
                state.violated.set(index as u32, true);
            }
            meter.spend(1 + clause.len() / 4).await;
        }
        for constraint in &space.at_mosts {
            state.push_sum(constraint.clone());
            meter.spend(2 * constraint.terms.len()).await;
        }
        state
    }

    pub fn violated(&self) -> &[Constraint] {
        &self.violated.list
    }

    pub fn constraint_count(&self) -> usize {
        self.violated.places.len()
    }

    fn sum_index(&self, constraint: Constraint) -> Option<usize> {
        (constraint.0 as usize).checked_sub(self.clauses.len())
    }

    pub fn push_sum(&mut self, constraint: AtMost) {
        self.budget.spent += 4 + constraint.terms.len() as u64;
        self.sums.push(constraint, &self.values);
        self.violated.places.push(0);
        if self.sums.all.last().is_some_and(|sum| sum.is_violated()) {
            self.violated.set(self.constraint_count() as u32 - 1, true);
        }
    }

    pub fn pop_sum(&mut self) -> Option<AtMost> {
        if self.sums.all.last()?.is_violated() {
            self.violated.set(self.constraint_count() as u32 - 1, false);
        }
        self.violated.places.pop();
        self.sums.pop()
    }

    pub fn set_capacity(&mut self, index: usize, capacity: i64) {
        let sum = &mut self.sums.all[index];
        let was_violated = sum.is_violated();
        sum.set_capacity(capacity);
        if sum.is_violated() != was_violated {
            self.violated.set((self.clauses.len() + index) as u32, !was_violated);
        }
    }

    #[inline]
    pub fn weight(&self, constraint: Constraint) -> u16 {
        self.sum_index(constraint)
            .map_or_else(|| self.clauses[constraint.0 as usize].weight, |i| self.sums.all[i].weight)
    }

    #[inline]
    pub fn set_weight(&mut self, constraint: Constraint, weight: u16) {
        if let Some(index) = self.sum_index(constraint) {
            self.sums.all[index].weight = weight;
            return;
        }
        let status = &mut self.clauses[constraint.0 as usize];
        let change = i64::from(weight) - i64::from(std::mem::replace(&mut status.weight, weight));
        self.scores[status.mixed as usize].breaks += change * i64::from(status.true_count == 1);
        if status.true_count == 0 {
            let lits = &self.space.clauses[constraint.0 as usize];
            lits.iter().for_each(|lit| self.scores[lit.var().index()].makes += change);
        }
    }

    /// Appends moves that bring a violated constraint nearer to holding. There is at least one.
    #[inline]
    pub fn moves_for(&mut self, constraint: Constraint, moves: &mut Vec<Move>, random: &mut Random) {
        let before = moves.len();
        if let Some(index) = self.sum_index(constraint) {
            let (terms, mut seen, mut found) = (&self.sums.all[index].terms, 0, 0);
            for &(lit, _) in rotated(terms, random) {
                seen += 1;
                if holds(&self.values, lit) {
                    self.moves_to(!lit, moves, random);
                    found += 1;
                    if found == MOST_TERMS || moves.len() - before >= MOST_MOVES {
                        break;
                    }
                }
            }
            self.budget.spent += seen / 4;
        } else {
            let lits = &self.space.clauses[constraint.0 as usize];
            if self.chosen.is_empty() {
                moves.extend(lits.iter().map(|&enters| Move { enters, leaves: Lit::TRUE }));
            } else {
                lits.iter().for_each(|&lit| self.moves_to(lit, moves, random));
            }
        }
        self.budget.spent += 1 + (moves.len() - before) as u64 / 2;
    }

    /// Appends moves that make the false `lit` true.
    #[inline]
    fn moves_to(&self, lit: Lit, moves: &mut Vec<Move>, random: &mut Random) {
        let Some(member) = self.space.groups.of(lit.var()) else {
            return moves.push(Move { enters: lit, leaves: Lit::TRUE });
        };
        let leaves = !self.chosen[member.group as usize];
        if member.lit == lit {
            return moves.push(Move { enters: lit, leaves });
        }
        let members = &self.space.groups.members[member.group as usize];
        let mut offer = |&enters: &Lit| moves.extend((enters != member.lit).then_some(Move { enters, leaves }));
        if members.len() <= MOST_MOVES {
            members.iter().for_each(offer);
        } else {
            rotated(members, random).take(MOST_MOVES).for_each(&mut offer);
        }
    }

    /// The weight of the clauses that a move would violate, and what it would add to the penalties of the sums.
    #[inline]
    pub fn break_score(&mut self, step: Move) -> f64 {
        let (enters, leaves) = (step.enters.var(), step.leaves.var());
        let mut breaks = self.scores[enters.index()].breaks + self.scores[leaves.index()].breaks;
        if step.leaves != Lit::TRUE
            && self.space.groups.of(enters).is_some_and(|member| self.space.shares_clause[member.group as usize])
        {
            // A clause that rests on the leaving member survives if it has the entering one too.
            let shared = &self.space.occurrences[step.enters.index()];
            let statuses = shared.iter().map(|&clause| self.clauses[clause as usize]);
            let saved = statuses.filter(|status| status.true_count == 1 && status.mixed == leaves.0);
            breaks -= saved.map(|status| i64::from(status.weight)).sum::<i64>();
            self.budget.spent += shared.len() as u64 / 4;
        }
        let sums = if self.sums.all.is_empty() {
            0.0
        } else {
            self.sums.loss(step.enters, step.leaves, &mut self.budget.spent)
        };
        breaks as f64 + sums
    }

    /// The weight of the clauses that a move would satisfy.
    #[inline]
    pub fn make_score(&self, step: Move) -> f64 {
        (self.scores[step.enters.var().index()].makes + self.scores[step.leaves.var().index()].makes) as f64
    }

    pub fn is_sum(&self, constraint: Constraint) -> bool {
        self.sum_index(constraint).is_some()
    }

    #[inline]
    pub fn make(&mut self, step: Move) {
        self.flip(step.enters);
        if step.leaves != Lit::TRUE {
            self.flip(step.leaves);
            if let Some(member) = self.space.groups.of(step.enters.var()) {
                self.chosen[member.group as usize] = step.enters;
            }
        }
    }

    /// A move that changes a random variable.
    pub fn random_move(&self, random: &mut Random) -> Option<Move> {
        let others = Some(self.values.len() - 1).filter(|&others| others > 0)?;
        let (var, mut moves) = (Var(1 + below(others, random) as u32), Vec::new());
        self.moves_to(var.lit(!self.values[var.index()]), &mut moves, random);
        Some(moves[below(moves.len(), random)])
    }

    fn flip(&mut self, lit: Lit) {
        let Self { space, clauses, scores, violated, crossing, .. } = self;
        let (clauses, scores, var) = (&mut clauses[..], &mut scores[..], lit.var().0);
        let (gaining, losing) = (&space.occurrences[lit.index()], &space.occurrences[(!lit).index()]);
        let (before, mut crossed) = (scores[var as usize], 0);
        // What happens to a clause is hard to predict. So it is multiplied in, and the loops have no branch.
        let crossing = &mut crossing[..gaining.len() + losing.len() + 1];
        for &clause in gaining {
            let status = &mut clauses[clause as usize];
            scores[status.mixed as usize].breaks -= i64::from(status.weight) * i64::from(status.true_count == 1);
            crossing[crossed] = clause;
            crossed += usize::from(status.true_count == 0);
            (status.mixed, status.true_count) = (status.mixed ^ var, status.true_count + 1);
        }
        let made = crossed;
        for &clause in losing {
            let status = &mut clauses[clause as usize];
            (status.mixed, status.true_count) = (status.mixed ^ var, status.true_count - 1);
            scores[status.mixed as usize].breaks += i64::from(status.weight) * i64::from(status.true_count == 1);
            crossing[crossed] = clause;
            crossed += usize::from(status.true_count == 0);
        }
        for (index, &clause) in crossing[..crossed].iter().enumerate() {
            violated.set(clause, index >= made);
            let change = i64::from(clauses[clause as usize].weight) * if index < made { -1 } else { 1 };
            space.clauses[clause as usize].iter().for_each(|lit| scores[lit.var().index()].makes += change);
        }
        scores[var as usize].breaks = before.makes;
        self.values[var as usize] = lit.is_positive();
        let mut visits = gaining.len() + losing.len();
        if !self.sums.all.is_empty() {
            let first = self.clauses.len() as u32;
            visits += 2 * self.sums.flip(lit, |sum, is_violated| self.violated.set(first + sum, is_violated));
        }
        self.budget.spent += (2 + crossed + visits / 5) as u64;
    }

    pub fn memory(&self) -> usize {
        let violated = bytes_of(&self.violated.list) + bytes_of(&self.violated.places);
        bytes_of(&self.values) + bytes_of(&self.clauses) + bytes_of(&self.scores) + violated + self.sums.memory()
    }
}

/// A number below `bound`, with a bias of less than `bound` in 2^32.
#[inline]
pub(super) fn below(bound: usize, random: &mut Random) -> usize {
    ((u64::from(random.random::<u32>()) * bound as u64) >> 32) as usize
}

/// All items, from a random one on.
#[inline]
pub(super) fn rotated<'a, T>(items: &'a [T], random: &mut Random) -> impl Iterator<Item = &'a T> + use<'a, T> {
    let (front, back) = items.split_at(below(items.len(), random));
    back.iter().chain(front)
}
