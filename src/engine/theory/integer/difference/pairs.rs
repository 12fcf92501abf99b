//! The differences between two variables whose conditions are open, by their variables and by their conditions.

use std::cmp::Reverse;

use super::super::{Builder, Difference, View};
use crate::engine::sat::Lit;
use crate::runtime::{Limits, Stop, bytes_of};

/// A pair with more arcs in one direction is left to the bounds and the cycles.
const MOST_PARALLEL: usize = 8;

pub struct Pairs {
    /// The strongest of a pair comes first.
    by_ends: Vec<Difference>,
    by_condition: Vec<Difference>,
}

impl Difference {
    /// The same constraint from one variable to another, neither of them negated or the origin.
    pub fn between_variables(&self) -> Option<Self> {
        let plain = if self.from.is_negated() { Self { from: -self.to, to: -self.from, ..*self } } else { *self };
        [plain.from, plain.to].iter().all(|&view| !view.is_negated() && view != View::ZERO).then_some(plain)
    }
}

impl Pairs {
    pub fn new(builder: &Builder, limits: &mut Limits) -> Result<Self, Stop> {
        let open = builder.differences.iter().filter(|it| builder.solver.assignment().is_open(it.condition));
        let mut by_ends = limits.collect(open.filter_map(Difference::between_variables))?;
        limits.hold_more(2 * bytes_of(&by_ends))?;
        by_ends.sort_unstable_by_key(|it| (it.from.0, it.to.0, Reverse(it.offset), it.condition));
        by_ends.dedup();
        limits.check()?;
        let mut by_condition = by_ends.clone();
        by_condition.sort_by_key(|it| it.condition);
        Ok(Self { by_ends, by_condition })
    }

    pub fn is_empty(&self) -> bool {
        self.by_ends.is_empty()
    }

    /// The arcs of each ordered pair.
    pub fn groups(&self) -> impl Iterator<Item = &[Difference]> {
        self.by_ends.chunk_by(|one, other| (one.from, one.to) == (other.from, other.to))
    }

    /// The arcs of each pair that has some in both directions.
    pub fn opposites(&self) -> impl Iterator<Item = [&[Difference]; 2]> {
        let forward = self.groups().filter(|arcs| arcs[0].from.0 < arcs[0].to.0);
        let both = forward
            .map(|arcs| [arcs, equal_range(&self.by_ends, (arcs[0].to.0, arcs[0].from.0), |it| (it.from.0, it.to.0))]);
        both.filter(|both| both.iter().all(|arcs| (1..=MOST_PARALLEL).contains(&arcs.len())))
    }

    pub fn under(&self, condition: Lit) -> &[Difference] {
        equal_range(&self.by_condition, condition, |it| it.condition)
    }

    /// Adds a clause for each cycle of two arcs that has a positive length.
    pub fn exclude_opposites(&self, builder: &mut Builder, limits: &mut Limits) -> Result<(), Stop> {
        limits.each(self.opposites(), |[forward, backward]| {
            for one in forward {
                let opposed = backward.iter().take_while(|other| one.offset + other.offset > 0);
                opposed.for_each(|other| builder.solver.add_clause(&[!one.condition, !other.condition]));
            }
        })
    }
}

fn equal_range<K: Ord>(sorted: &[Difference], wanted: K, key: impl Fn(&Difference) -> K) -> &[Difference] {
    let rest = &sorted[sorted.partition_point(|it| key(it) < wanted)..];
    &rest[..rest.partition_point(|it| key(it) == wanted)]
}
