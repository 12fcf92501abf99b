//! The assignment as a host's propagators see it: in numbers of their own, which outlast any one solver.

use std::ops::{Not, Range};

use crate::runtime::bytes_of;

/// A variable of the search, counted from 1, or with `!` its negation. Only propagators meet these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct SolverLiteral(pub i32);

impl SolverLiteral {
    /// It always holds.
    pub const TRUE: Self = Self(1);
    /// It never holds.
    pub const FALSE: Self = Self(-1);
    /// The decision of level 1, which holds throughout one search. So a clause with its negation ends with the search.
    pub const SEARCH: Self = Self(2);

    /// The number of its variable.
    #[inline]
    pub fn variable(self) -> usize {
        self.0.unsigned_abs() as usize
    }
}

impl Not for SolverLiteral {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0.wrapping_neg())
    }
}

/// The values of the solver literals on one thread. A literal that it does not contain counts as open.
///
/// Level 0 has what holds for good, and is never undone. The literals of any other level follow from the first
/// literals of the levels up to it.
#[derive(Clone, Debug)]
pub struct Assignment {
    pub(super) thread: usize,
    /// By variable: 1 if true, -1 if false, 0 if open.
    values: Vec<i8>,
    levels: Vec<u32>,
    trail: Vec<SolverLiteral>,
    level_starts: Vec<u32>,
    pub(super) root_level: u32,
    pub(super) is_total: bool,
    pub(super) has_conflict: bool,
}

impl Assignment {
    /// The thread that it belongs to, counted from 0.
    pub fn thread(&self) -> usize {
        self.thread
    }

    /// The variables are numbered from 1 to this.
    #[inline]
    pub fn variable_count(&self) -> usize {
        self.values.len() - 1
    }

    /// Whether there is such a literal.
    #[inline]
    pub fn contains(&self, literal: SolverLiteral) -> bool {
        (1..self.values.len()).contains(&literal.variable())
    }

    #[inline]
    fn sign(&self, literal: SolverLiteral) -> i8 {
        let value = self.values.get(literal.variable()).copied().unwrap_or(0);
        if literal.0 < 0 { -value } else { value }
    }

    /// The literal's value, unless it is open.
    #[inline]
    pub fn value(&self, literal: SolverLiteral) -> Option<bool> {
        Some(self.sign(literal)).filter(|&sign| sign != 0).map(|sign| sign > 0)
    }

    /// Whether the literal is true.
    #[inline]
    pub fn is_true(&self, literal: SolverLiteral) -> bool {
        self.sign(literal) > 0
    }

    /// Whether the literal is false.
    #[inline]
    pub fn is_false(&self, literal: SolverLiteral) -> bool {
        self.sign(literal) < 0
    }

    /// Whether the literal has its value at level 0.
    pub fn is_fixed(&self, literal: SolverLiteral) -> bool {
        self.level_of(literal) == Some(0)
    }

    /// The level at which the literal got its value, unless it is open.
    #[inline]
    pub fn level_of(&self, literal: SolverLiteral) -> Option<u32> {
        self.value(literal).map(|_| self.levels[literal.variable()])
    }

    /// The present decision level.
    #[inline]
    pub fn level(&self) -> u32 {
        self.level_starts.len() as u32 - 1
    }

    /// The levels up to this one hold what the search takes for granted, such as its assumptions.
    pub fn root_level(&self) -> u32 {
        self.root_level
    }

    /// Whether every variable has a value, including the solver's own, which have no number.
    #[inline]
    pub fn is_total(&self) -> bool {
        self.is_total
    }

    /// Whether what was added during this call has led to a conflict.
    pub fn has_conflict(&self) -> bool {
        self.has_conflict
    }

    /// The true literals, in the order of their assignment.
    #[inline]
    pub fn trail(&self) -> &[SolverLiteral] {
        &self.trail
    }

    /// The part of the trail that a level has, if there is such a level.
    pub fn level_range(&self, level: u32) -> Option<Range<usize>> {
        let start = *self.level_starts.get(level as usize)? as usize;
        Some(start..self.level_starts.get(level as usize + 1).map_or(self.trail.len(), |&end| end as usize))
    }

    /// The first literal of a level. An optimisation may leave a level empty, which gives
    /// [`SolverLiteral::SEARCH`].
    pub fn decision(&self, level: u32) -> Option<SolverLiteral> {
        Some(self.trail[self.level_range(level)?].first().copied().unwrap_or(SolverLiteral::SEARCH))
    }

    /// The values and levels by variable, and the start of each level.
    pub(crate) fn tables(&self) -> (&[i8], &[u32], &[u32]) {
        (&self.values, &self.levels, &self.level_starts)
    }

    pub(super) fn new() -> Self {
        Self {
            thread: 0,
            values: vec![0, 1, 0],
            levels: vec![0; 3],
            trail: vec![SolverLiteral::TRUE],
            level_starts: vec![0],
            root_level: 0,
            is_total: false,
            has_conflict: false,
        }
    }

    pub(super) fn add_variable(&mut self) -> SolverLiteral {
        self.values.push(0);
        self.levels.push(0);
        self.is_total = false;
        SolverLiteral(self.variable_count() as i32)
    }

    /// At level 0: adds variables, or drops the last ones.
    pub(super) fn set_variable_count(&mut self, count: usize) {
        self.trail.retain(|literal| literal.variable() <= count);
        self.values.resize(count + 1, 0);
        self.levels.resize(count + 1, 0);
    }

    /// Makes the literal true, unless it has a value.
    #[inline]
    pub(super) fn assign(&mut self, literal: SolverLiteral) {
        let variable = literal.variable();
        if self.values[variable] == 0 {
            (self.values[variable], self.levels[variable]) = (literal.0.signum() as i8, self.level());
            self.trail.push(literal);
        }
    }

    pub(super) fn open_level(&mut self) {
        self.level_starts.push(self.trail.len() as u32);
    }

    /// Takes back the literals above `level`, but leaves their levels open.
    pub(super) fn unassign_above(&mut self, level: u32) {
        let start = self.level_starts[level as usize + 1] as usize;
        self.trail.drain(start..).for_each(|literal| self.values[literal.variable()] = 0);
        (self.is_total, self.has_conflict) = (false, false);
    }

    pub(super) fn close_levels_above(&mut self, level: u32) {
        self.level_starts.truncate(level as usize + 1);
        self.root_level = self.root_level.min(level);
    }

    pub(super) fn memory(&self) -> usize {
        bytes_of(&self.values) + bytes_of(&self.levels) + bytes_of(&self.trail) + bytes_of(&self.level_starts)
    }
}
