//! One step of a plan: a goal, and the direction in which it is run.

use std::ops::Range;

use super::Join;
use super::filter::{Filter, LANES};
use crate::grounder::compile::{Goal, Op, Slot, Slots};
use crate::grounder::store::{RelationId, Tuples};
use crate::symbol::{Binary, Comparison, Symbol};

/// A generator, which is a step that can have several solutions, by its place in the plan counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Level(pub u32);

impl Level {
    pub const NONE: Self = Self(0);
}

/// What to do with the cells of a row or the arguments of a function: bind some slots, then compare with others.
#[derive(Clone, Default)]
pub(super) struct Unifier {
    pub binds: Vec<(u32, Slot)>,
    pub checks: Vec<(u32, Slot)>,
}

#[derive(Clone)]
pub(super) struct Scan {
    pub relation: RelationId,
    pub index: Option<u32>,
    pub key: Slots,
    pub unifier: Unifier,
    /// A comparison that is tested right at each row.
    pub comparison: Option<(Slot, Comparison, Slot)>,
}

#[derive(Clone)]
pub(super) enum Action<'r> {
    /// Goes through the rows that have a key.
    Scan(Scan),
    /// Finds the row of a positive atom whose slots are all known.
    Lookup(RelationId),
    /// `not` or `not not`. If it is open, the atom may yet be derived. A plain one is a `not` that is not open, and
    /// that a fact decides.
    Negation {
        relation: RelationId,
        is_open: bool,
        is_plain: bool,
    },
    /// Computes the result of a function or an operation, and binds or compares it.
    Compute {
        binds: bool,
    },
    /// The same for a binary operation, with its slots at hand: the result, and the two operands.
    Arithmetic {
        operator: Binary,
        slots: [Slot; 3],
        binds: bool,
    },
    /// Finds the operand at this position from the result.
    Solve(usize),
    Unpack(Unifier),
    Copy {
        from: Slot,
        to: Slot,
    },
    Compare(Slot, Comparison, Slot),
    /// Compares two functions of one name and arity, such as tuples, without making them.
    CompareArguments(&'r [Slot], Comparison, &'r [Slot]),
    /// Goes through integers, whose candidates count from the first.
    Enumerate {
        first: i64,
    },
    InRange,
    /// Goes through the values of a host function.
    Call(Vec<Symbol>),
    AmongValues,
    Nested(usize),
    Assign(usize),
    Fail,
}

impl Action<'_> {
    pub fn compute(goal: &Goal, binds: bool) -> Self {
        match (&goal.op, &goal.slots[..]) {
            (&Op::Binary(operator), &[result, left, right]) => {
                Self::Arithmetic { operator, slots: [result, left, right], binds }
            }
            _ => Self::Compute { binds },
        }
    }

    pub fn is_generator(&self) -> bool {
        matches!(self, Self::Scan(_) | Self::Enumerate { .. } | Self::Call(_) | Self::Assign(_))
    }
}

/// The candidates that a generator has left: some of a batch that starts at `base`, and then the rest.
#[derive(Clone, Default)]
pub(super) struct Cursor {
    pub base: u64,
    /// A bit for each candidate of the batch.
    pub chosen: u64,
    pub rest: Range<u64>,
    start: u64,
}

impl Cursor {
    #[inline]
    pub fn start_on(&mut self, candidates: Range<u64>) {
        (self.chosen, self.start, self.rest) = (0, candidates.start, candidates);
    }

    pub fn has_more(&self) -> bool {
        self.chosen != 0 || !self.rest.is_empty()
    }

    /// Takes the next batch from the rest, if there is any.
    #[inline]
    pub fn refill(&mut self) -> bool {
        let count = (self.rest.end - self.rest.start).min(LANES as u64);
        if count > 0 {
            (self.base, self.chosen) = (self.rest.start, u64::MAX >> (64 - count));
            self.rest.start += count;
        }
        count > 0
    }

    /// The next candidate of the batch, counted from its base.
    #[inline]
    pub fn take(&mut self) -> Option<usize> {
        let chosen = self.chosen;
        self.chosen &= chosen.wrapping_sub(1);
        (chosen != 0).then(|| chosen.trailing_zeros() as usize)
    }

    pub fn next(&mut self) -> Option<u64> {
        if self.chosen == 0 {
            self.refill();
        }
        self.take().map(|lane| self.base + lane as u64)
    }

    /// Keeps only the present candidate. Returns how many it has had, and those after it.
    pub fn give_away(&mut self) -> (u64, Range<u64>) {
        let next = if self.chosen == 0 { self.rest.start } else { self.base + u64::from(self.chosen.trailing_zeros()) };
        let rest = next..self.rest.end;
        (self.chosen, self.rest.end) = (0, self.rest.start);
        (next - self.start, rest)
    }
}

#[derive(Clone)]
pub(super) struct Step<'r> {
    pub action: Action<'r>,
    pub goal: &'r Goal,
    pub goal_index: u32,
    /// Its place in the plan, counted from 1.
    pub number: u32,
    /// The step itself if it is a generator, or else `on_failure`.
    pub level: Level,
    /// The last generator that its inputs depend on: no later one can make it succeed.
    pub on_failure: Level,
    /// The generator before it.
    pub previous: Level,
    pub window: Range<u32>,
    pub cursor: Cursor,
    pub filter: Option<Box<Filter>>,
    /// The join of the goals after it, once it has been about to have an effect.
    pub residual: Option<Box<Join<'r>>>,
    /// The place of its literal among those of a solution, if it may give one.
    pub rank: Option<u32>,
    /// It is the last step, and each of its solutions is one of the join.
    pub emits: bool,
    /// It has had a solution since it was entered, so that its end says nothing of the generators before it.
    pub has_held: bool,
    pub is_fact: bool,
    pub denies_a_fact: bool,
}

impl Step<'_> {
    /// A relation is numbered wherever a window leaves out rows that could match.
    #[inline]
    pub fn sees(&self, row: u32) -> bool {
        self.window.contains(&row) || row == Tuples::SOME_ROW
    }
}
