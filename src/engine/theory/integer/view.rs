//! Integer variables with a sign, so that every bound is a lower bound.

use std::ops::{Neg, Not};

use crate::ground::integers::IntVar;

/// Twice the variable, plus one if negated. Variable 0 is the constant 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct View(pub u32);

impl View {
    pub const ZERO: Self = Self(0);

    pub(crate) fn of(var: IntVar) -> Self {
        Self(2 * (var.0 + 1))
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The number of its variable.
    #[inline(always)]
    pub fn var(self) -> usize {
        self.index() / 2
    }

    #[inline(always)]
    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline(always)]
    pub fn positive(self) -> Self {
        Self(self.0 & !1)
    }
}

impl Neg for View {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// The view is at least the value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bound {
    pub view: View,
    pub value: i64,
}

impl Bound {
    #[inline(always)]
    pub fn at_least(view: View, value: i64) -> Self {
        Self { view, value }
    }

    #[inline(always)]
    pub fn at_most(view: View, value: i64) -> Self {
        Self { view: -view, value: -value }
    }
}

impl Not for Bound {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self::at_most(self.view, self.value - 1)
    }
}

/// A view with a positive coefficient.
pub type Term = (i64, View);
