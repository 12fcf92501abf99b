//! One step of a plan: a goal, and the direction in which it is run.

use std::ops::Range;

use crate::ground::Lit;
use crate::grounder::compile::{Goal, Op, Slot, Slots};
use crate::grounder::store::RelationId;
use crate::symbol::{Binary, Comparison, Symbol};

/// A generator, which is a step that can have several solutions, by its place in the plan counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Level(pub u32);

impl Level {
    pub const NONE: Self = Self(0);
}

/// What to do with the cells of a row or the arguments of a function: bind some slots, then compare with others.
#[derive(Default)]
pub(super) struct Unifier {
    pub binds: Vec<(u32, Slot)>,
    pub checks: Vec<(u32, Slot)>,
}

pub(super) struct Scan {
    pub relation: RelationId,
    pub index: Option<u32>,
    pub key: Slots,
    pub unifier: Unifier,
    /// A comparison that is tested right at each row.
    pub filter: Option<(Slot, Comparison, Slot)>,
}

pub(super) enum Action {
    /// Goes through the rows that have a key.
    Scan(Scan),
    /// Finds the row of a positive atom whose slots are all known.
    Lookup(RelationId),
    /// `not` or `not not`. If it is open, the atom may yet be derived.
    Negation {
        relation: RelationId,
        is_open: bool,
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
    Enumerate {
        next: i64,
        last: i64,
    },
    InRange,
    /// Goes through the values of a host function.
    Call(Vec<Symbol>),
    AmongValues,
    Nested(usize),
    Assign(usize),
    Fail,
}

impl Action {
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

pub(super) struct Step<'r> {
    pub action: Action,
    pub goal: &'r Goal,
    pub goal_index: u32,
    /// The step itself if it is a generator, or else `on_failure`.
    pub level: Level,
    /// The last generator that its inputs depend on: no later one can make it succeed.
    pub on_failure: Level,
    /// The generator before it.
    pub previous: Level,
    pub window: Range<u32>,
    /// What a generator has left.
    pub cursor: Range<u32>,
    pub contributes: bool,
    pub lit: Lit,
    pub is_fact: bool,
    pub denies_a_fact: bool,
}
