//! The trail as it is read from outside the solver. Any literal may be asked for: one that the solver lacks panics.

use super::trail::{Assigned, Reason, Trail};
use super::{Lit, Var};

#[derive(Clone, Copy)]
pub struct Assignment<'a>(pub(super) &'a Trail);

impl<'a> Assignment<'a> {
    pub fn var_count(self) -> usize {
        self.0.var_count()
    }

    /// 1 if true, -1 if false, 0 if open.
    #[inline(always)]
    pub fn value(self, lit: Lit) -> i8 {
        self.0.value(self.0.admit(lit))
    }

    #[inline(always)]
    pub fn is_true(self, lit: Lit) -> bool {
        self.value(lit) > 0
    }

    #[inline(always)]
    pub fn is_false(self, lit: Lit) -> bool {
        self.value(lit) < 0
    }

    #[inline(always)]
    pub fn is_open(self, lit: Lit) -> bool {
        self.value(lit) == 0
    }

    /// The literal itself, or the constant that it is at level 0.
    pub fn at_root(self, lit: Lit) -> Lit {
        self.0.at_root(self.0.admit(lit))
    }

    /// When a variable that is not open got its value.
    #[inline(always)]
    pub fn of(self, var: Var) -> &'a Assigned {
        self.0.of(self.0.admit(var.lit(true)).var())
    }

    /// Whether a variable above level 0 has its value from a decision, a flipped one or a root assumption.
    #[inline]
    pub fn is_decided(self, var: Var) -> bool {
        *self.0.reason(self.0.admit(var.lit(true)).var()) == Reason::None
    }

    /// The true literals, in the order of their assignment.
    #[inline]
    pub fn lits(self) -> &'a [Lit] {
        self.0.lits()
    }

    pub fn is_total(self) -> bool {
        self.0.is_total()
    }

    pub fn level(self) -> u32 {
        self.0.level()
    }

    /// How many literals the levels up to `level` hold.
    pub fn end_of(self, level: u32) -> usize {
        self.0.end_of(level)
    }

    /// The first literal of a level above 0.
    pub fn decision(self, level: u32) -> Lit {
        self.0.decision(level)
    }
}
