//! Replaces the clauses of one variable by their resolvents, if those are no more.

use super::pool::Pool;
use crate::engine::sat::clauses::ClauseRef;
use crate::engine::sat::{Lit, Var};
use crate::graph::Lists;

const MOST_RESOLVENT_LITS: usize = 24;
/// A variable with more pairs of clauses than this is left alone.
const MOST_PAIRS: usize = 600;

#[derive(Clone, Default)]
pub struct Resolver {
    /// The clauses with the variable's positive literal, and with its negative one.
    sides: [Vec<ClauseRef>; 2],
    resolvents: Vec<Lit>,
    ends: Vec<usize>,
}

/// How many pairs of clauses `var` has, unless it is no candidate.
pub fn effort(pool: &Pool, var: Var) -> Option<u32> {
    let (positive, negative) = (pool.count(var.lit(true)), pool.count(var.lit(false)));
    (positive * negative <= MOST_PAIRS).then_some((positive * negative) as u32)
}

impl Resolver {
    /// Returns whether `var` is gone. Its clauses are then in `removed`, each with its literal first.
    pub fn eliminate(&mut self, var: Var, pool: &mut Pool, removed: &mut Lists<Lit>) -> bool {
        let pivots = [var.lit(true), var.lit(false)];
        (0..2).for_each(|side| pool.gather(pivots[side], &mut self.sides[side]));
        let gate = (0..2).find_map(|side| self.find_gate(pivots[side], side, pool));
        if !self.resolve(var, gate, pool) {
            return false;
        }
        for (pivot, side) in pivots.into_iter().zip(&self.sides) {
            side.iter().for_each(|&clause| pool.remove_to(clause, pivot, removed));
        }
        if self.sides.iter().all(Vec::is_empty) {
            // It is through its clauses that a variable gets a value, and comes back.
            removed.push(pivots);
        }
        let mut start = 0;
        self.ends.iter().for_each(|&end| pool.add(&self.resolvents[std::mem::replace(&mut start, end)..end]));
        true
    }

    /// Looks for clauses that define `output` as a conjunction. They move to the front of both sides, and it returns
    /// how many each has. The gates of `compile` would not do: elimination keeps changing the clauses.
    fn find_gate(&mut self, output: Lit, side: usize, pool: &mut Pool) -> Option<[usize; 2]> {
        let clauses = &pool.clauses;
        let input = |clause: ClauseRef| match *clauses.lits(clause) {
            [one, other] => Some(if one == !output { other } else { one }),
            _ => None,
        };
        let inputs = || self.sides[1 - side].iter().filter_map(|&clause| input(clause));
        inputs().for_each(|lit| pool.marked[(!lit).index()] = true);
        let defines =
            |&clause: &ClauseRef| clauses.lits(clause).iter().all(|&lit| lit == output || pool.marked[lit.index()]);
        let place = self.sides[side].iter().position(defines);
        inputs().for_each(|lit| pool.marked[(!lit).index()] = false);
        self.sides[side].swap(0, place?);
        let base = clauses.lits(self.sides[side][0]);
        let is_outside = |clause: &ClauseRef| input(*clause).is_none_or(|lit| !base.contains(&!lit));
        self.sides[1 - side].sort_by_key(is_outside);
        let mut sizes = [1, 1];
        sizes[1 - side] = self.sides[1 - side].partition_point(|clause| !is_outside(clause));
        Some(sizes)
    }

    /// Collects the resolvents, and returns whether they are few and short enough. With a gate, those of one of its
    /// clauses with one outside it imply all others.
    fn resolve(&mut self, var: Var, gate: Option<[usize; 2]>, pool: &mut Pool) -> bool {
        self.resolvents.clear();
        self.ends.clear();
        let most = self.sides[0].len() + self.sides[1].len();
        let mut fits = true;
        for (first_place, &first) in self.sides[0].iter().enumerate() {
            pool.mark(first, true);
            for (second_place, &second) in self.sides[1].iter().enumerate() {
                if gate.is_some_and(|sizes| (first_place < sizes[0]) == (second_place < sizes[1])) {
                    continue;
                }
                pool.ticks += 1;
                let rest = |clause| pool.clauses.lits(clause).iter().copied().filter(|lit| lit.var() != var);
                if rest(second).any(|lit| pool.marked[(!lit).index()]) {
                    continue;
                }
                let start = self.resolvents.len();
                self.resolvents.extend(rest(first).chain(rest(second).filter(|lit| !pool.marked[lit.index()])));
                self.ends.push(self.resolvents.len());
                fits = self.ends.len() <= most && self.resolvents.len() - start <= MOST_RESOLVENT_LITS;
                if !fits {
                    break;
                }
            }
            pool.mark(first, false);
            if !fits {
                break;
            }
        }
        fits
    }
}
