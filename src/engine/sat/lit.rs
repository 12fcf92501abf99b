//! Variables and literals of the search. Atoms and bodies map to them; equivalent ones share a variable.

use std::ops::Not;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(pub u32);

impl Var {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The literal that is true when the variable has `value`.
    #[inline]
    pub fn lit(self, value: bool) -> Lit {
        Lit(self.0 << 1 | u32::from(!value))
    }
}

/// Twice the variable, plus one if negated. Variable 0 is false for good.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lit(pub u32);

impl Lit {
    pub const FALSE: Self = Self(0);
    pub const TRUE: Self = Self(1);

    #[inline]
    pub fn var(self) -> Var {
        Var(self.0 >> 1)
    }

    #[inline]
    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// This literal after its variable is replaced by `image`.
    #[inline]
    pub fn through(self, image: Lit) -> Lit {
        Lit(image.0 ^ (self.0 & 1))
    }
}

impl From<Lit> for u64 {
    fn from(lit: Lit) -> Self {
        lit.0.into()
    }
}

impl Not for Lit {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// A set of literals, which grows as needed.
#[derive(Clone, Default)]
pub(super) struct LitSet(Vec<u64>);

impl LitSet {
    pub fn insert(&mut self, lit: Lit) {
        self.0.resize(self.0.len().max(lit.index() / 64 + 1), 0);
        self.0[lit.index() / 64] |= 1 << (lit.0 % 64);
    }

    #[inline(always)]
    pub fn contains(&self, lit: Lit) -> bool {
        self.0.get(lit.index() / 64).is_some_and(|bits| bits >> (lit.0 % 64) & 1 == 1)
    }

    pub fn memory(&self) -> usize {
        size_of_val(&self.0[..])
    }
}
