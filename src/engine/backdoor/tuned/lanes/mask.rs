//! One bit for each lane. The operations are plain loops over words, which the compiler turns into the widest vector
//! instructions that the calling function may use.

use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, Not};

pub const WORDS: usize = 8;
pub const LANES: usize = 64 * WORDS;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(align(64))]
pub struct Mask(pub [u64; WORDS]);

impl Mask {
    pub const NONE: Self = Self([0; WORDS]);
    pub const ALL: Self = Self([!0; WORDS]);

    /// All lanes if the `bit` of `number` is set, and else none.
    #[inline(always)]
    pub fn of_bit(number: u64, bit: usize) -> Self {
        Self([(number >> bit & 1).wrapping_neg(); WORDS])
    }

    /// The first `count` lanes, as [`transpose`] numbers them.
    #[inline(always)]
    pub fn first(count: usize) -> Self {
        Self(std::array::from_fn(|word| ((1u128 << ((count + WORDS - 1 - word) / WORDS)) - 1) as u64))
    }

    #[inline(always)]
    pub fn any(self) -> bool {
        self.0.iter().fold(0, |all, word| all | word) != 0
    }

    #[inline(always)]
    pub fn count(self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }

    #[inline(always)]
    fn combine(mut self, other: Self, operation: impl Fn(u64, u64) -> u64) -> Self {
        for word in 0..WORDS {
            self.0[word] = operation(self.0[word], other.0[word]);
        }
        self
    }
}

macro_rules! operators {
    ($($name:ident $method:ident $sign:tt $(, $assigning:ident $assign:ident)?;)*) => {$(
        impl $name for Mask {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.combine(other, |one, other| one $sign other)
            }
        }

        $(impl $assigning for Mask {
            #[inline(always)]
            fn $assign(&mut self, other: Self) {
                *self = self.$method(other);
            }
        })?
    )*};
}

operators! {
    BitAnd bitand &, BitAndAssign bitand_assign;
    BitOr bitor |, BitOrAssign bitor_assign;
    BitXor bitxor ^;
}

impl Not for Mask {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        self ^ Self::ALL
    }
}

/// Turns a word for each lane into a mask for each of its 64 bits, and back. Lane `n` has the `n`th word in memory.
#[inline(always)]
pub fn transpose(square: &mut [Mask; 64]) {
    transpose_blocks::<8>(square);
    transpose_blocks::<1>(square);
}

/// Three of the six rounds, on eight masks at a time, which stay in registers.
#[inline(always)]
fn transpose_blocks<const STRIDE: usize>(square: &mut [Mask; 64]) {
    for group in 0..8 {
        let rows = &mut square[group * (8 / STRIDE)..][..7 * STRIDE + 1];
        macro_rules! rounds {
            ($($row:ident $place:literal)*; $($distance:literal: $($low:ident $high:ident),*;)*) => {
                $(let mut $row = rows[$place * STRIDE];)*
                $($(($low, $high) = exchange($low, $high, $distance * STRIDE);)*)*
                $(rows[$place * STRIDE] = $row;)*
            };
        }
        rounds!(a 0 b 1 c 2 d 3 e 4 f 5 g 6 h 7; 4: a e, b f, c g, d h; 2: a c, b d, e g, f h; 1: a b, c d, e f, g h;);
    }
}

/// Swaps the odd blocks of `width` bits in `low` with the even ones in `high`.
#[inline(always)]
fn exchange(low: Mask, high: Mask, width: usize) -> (Mask, Mask) {
    let even = u64::MAX / ((1 << width) + 1);
    (
        low.combine(high, |low, high| low & even | high << width & !even),
        low.combine(high, |low, high| low >> width & even | high & !even),
    )
}
