//! An assignment of the local search, and its moves. A constraint that no move mends gets more weight (Morris, 1993).

use std::sync::Arc;

use rand::Rng;
use rand::seq::IndexedRandom;

use super::formula::{Formula, Kind};
use crate::engine::Random;
use crate::runtime::bytes_of;

/// A variable with more values tries the one that mends its sum, the nearest ones, and random ones for the rest.
const MOST_TRIES: i64 = 128;
const NEAR_TRIES: i64 = 40;
/// The weights are halved once they have risen by so much for each sum.
const RAISES_PER_SUM: usize = 10;

/// One value of a constraint `Distinct`.
#[derive(Clone, Copy)]
struct Slot {
    takers: u32,
    /// The exclusive or of their sums' numbers, which names a single taker.
    names: u32,
    weight: i64,
}

#[derive(Clone)]
pub struct State {
    formula: Arc<Formula>,
    pub values: Vec<i64>,
    /// The value and the weight of each sum.
    sums: Vec<(i64, i64)>,
    slots: Vec<Slot>,
    /// The sums are mended in turns. This one was the last.
    last: usize,
    raises: usize,
    random: Random,
    pub ticks: u64,
}

impl State {
    /// Starts at random values, which differ where that is easy.
    pub fn new(formula: Arc<Formula>, random: Random) -> Self {
        let values: Vec<i64> = formula.domains.iter().map(|domain| domain.0).collect();
        let sums = formula.least_values().map(|value| (value, 1)).collect();
        let slots = vec![Slot { takers: 0, names: 0, weight: 1 }; formula.slot_count];
        let mut state = Self { formula: formula.clone(), values, sums, slots, last: 0, raises: 0, random, ticks: 0 };
        for (sum, kind) in formula.kinds.iter().enumerate() {
            if let Kind::Member(base) = kind {
                let slot = &mut state.slots[(base + state.sums[sum].0) as usize];
                (slot.takers, slot.names) = (slot.takers + 1, slot.names ^ sum as u32);
            }
        }
        for (var, &(lower, upper)) in formula.domains.iter().enumerate() {
            let first = state.random.random_range(lower..=upper);
            let mut values = (first..=upper).chain(lower..first).take(4 * MOST_TRIES as usize);
            let free = values.find(|&value| state.slot_of(var, value).is_none_or(|slot| slot.takers == 0));
            state.set(&formula, var, free.unwrap_or(lower));
        }
        state
    }

    /// Searches until its ticks reach `until`. Returns whether the values are a solution.
    pub fn search(&mut self, until: u64) -> bool {
        let formula = self.formula.clone();
        while self.ticks < until {
            let count = self.sums.len();
            let Some(gap) = (1..=count).find(|gap| self.is_violated((self.last + gap) % count)) else { return true };
            (self.last, self.ticks) = ((self.last + gap) % count, self.ticks + 4 + gap as u64 / 2);
            self.mend(&formula, self.last);
        }
        false
    }

    fn is_violated(&self, sum: usize) -> bool {
        match (self.formula.kinds[sum], self.sums[sum].0) {
            (Kind::AtMostZero, value) => value > 0,
            (Kind::NonZero, value) => value == 0,
            (Kind::Member(base), value) => self.slots[(base + value) as usize].takers > 1,
        }
    }

    /// Makes the best move of one of its variables, unless all are for the worse.
    fn mend(&mut self, formula: &Formula, sum: usize) {
        let Some(&(coefficient, var)) = formula.terms[sum].choose(&mut self.random) else { return };
        let (var, (lower, upper)) = (var as usize, formula.domains[var as usize]);
        let (present, excess) = (self.values[var], self.sums[sum].0);
        let (mut best, mut least, mut ties) = (None, 0, 0);
        for number in 0..=(upper - lower).min(MOST_TRIES) {
            let value = match number {
                _ if upper - lower <= MOST_TRIES => lower + number,
                0 => present - coefficient.signum() * ((excess.max(1) - 1) / coefficient.abs() + 1),
                1..=NEAR_TRIES => present + (number + 1) / 2 * if number % 2 == 0 { 1 } else { -1 },
                _ => self.random.random_range(lower..=upper),
            };
            if value == present || !(lower..=upper).contains(&value) {
                continue;
            }
            let partner = self.partner(var, value);
            let change = self.exchange(formula, var, value, partner);
            self.exchange(formula, var, present, partner);
            ties = if change < least { 1 } else { ties + u32::from(change == least) };
            if change <= least && self.random.random_range(0..ties) == 0 {
                (best, least) = (Some((value, partner)), change);
            }
        }
        if least == 0 {
            self.raise(sum);
        }
        best.into_iter().for_each(|(value, partner)| _ = self.exchange(formula, var, value, partner));
    }

    /// The slot of `value` in the first constraint `Distinct` that has the variable itself as a member.
    fn slot_of(&self, var: usize, value: i64) -> Option<&Slot> {
        self.formula.bases[var].map(|base| &self.slots[(base + value) as usize])
    }

    /// The variable that has `value` in that constraint, if it could take the present one of `var` in exchange.
    fn partner(&self, var: usize, value: i64) -> Option<usize> {
        let taker = self.slot_of(var, value).filter(|slot| slot.takers == 1)?.names;
        let [(1, other)] = self.formula.terms[taker as usize][..] else { return None };
        let (other, (lower, upper)) = (other as usize, self.formula.domains[other as usize]);
        (other != var && (lower..=upper).contains(&(self.values[other] + self.values[var] - value))).then_some(other)
    }

    /// Sets the variable, and moves its partner as far the other way. Returns the change of the weighted violations.
    fn exchange(&mut self, formula: &Formula, var: usize, value: i64, partner: Option<usize>) -> i128 {
        let step = value - self.values[var];
        self.set(formula, var, value) + partner.map_or(0, |other| self.set(formula, other, self.values[other] - step))
    }

    #[inline]
    fn set(&mut self, formula: &Formula, var: usize, value: i64) -> i128 {
        let (step, mut change) = (value - std::mem::replace(&mut self.values[var], value), 0);
        let occurrences = &formula.occurrences[var];
        self.ticks += 1 + occurrences.len() as u64 / 8;
        for &(coefficient, sum) in occurrences {
            let (old, weight) = self.sums[sum as usize];
            let new = old + coefficient * step;
            self.sums[sum as usize].0 = new;
            change += match formula.kinds[sum as usize] {
                Kind::AtMostZero => i128::from(weight) * i128::from(new.max(0) - old.max(0)),
                Kind::NonZero => (weight * (i64::from(new == 0) - i64::from(old == 0))).into(),
                Kind::Member(base) => {
                    let left = &mut self.slots[(base + old) as usize];
                    (left.takers, left.names) = (left.takers - 1, left.names ^ sum);
                    let gain = if left.takers > 0 { left.weight } else { 0 };
                    let taken = &mut self.slots[(base + new) as usize];
                    (taken.takers, taken.names) = (taken.takers + 1, taken.names ^ sum);
                    (if taken.takers > 1 { taken.weight - gain } else { -gain }).into()
                }
            };
        }
        change
    }

    fn raise(&mut self, sum: usize) {
        match self.formula.kinds[sum] {
            Kind::Member(base) => self.slots[(base + self.sums[sum].0) as usize].weight += 1,
            _ => self.sums[sum].1 += 1,
        }
        self.raises += 1;
        if self.raises > RAISES_PER_SUM * self.sums.len() {
            let weights =
                self.sums.iter_mut().map(|sum| &mut sum.1).chain(self.slots.iter_mut().map(|it| &mut it.weight));
            weights.for_each(|weight| *weight = (*weight + 1) / 2);
            (self.raises, self.ticks) = (0, self.ticks + (self.sums.len() + self.slots.len()) as u64 / 4);
        }
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.values) + bytes_of(&self.sums) + bytes_of(&self.slots)
    }
}
