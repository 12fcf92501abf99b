//! One bit for each lane, in the registers of each instruction set. The compiler's own vectors for plain words are
//! several times slower than these, because it moves them between registers of different widths.

use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, Not, Shl, Shr};

pub const WORDS: usize = 8;
pub const LANES: usize = 64 * WORDS;

/// Shifts are those of each word by itself.
pub trait Mask:
    Copy
    + Send
    + Default
    + Not<Output = Self>
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
    + Shl<u32, Output = Self>
    + Shr<u32, Output = Self>
    + BitAndAssign
    + BitOrAssign
{
    const NONE: Self;
    const ALL: Self;

    fn from_words(words: [u64; WORDS]) -> Self;
    fn words(&self) -> &[u64; WORDS];
    fn repeat(word: u64) -> Self;
    fn any(self) -> bool;

    /// All lanes if the `bit` of `number` is set, and else none.
    #[inline(always)]
    fn of_bit(number: u64, bit: usize) -> Self {
        Self::repeat((number >> bit & 1).wrapping_neg())
    }

    /// The first `count` lanes, as [`transpose`] numbers them.
    #[inline(always)]
    fn first(count: usize) -> Self {
        Self::from_words(std::array::from_fn(|word| ((1u128 << ((count + WORDS - 1 - word) / WORDS)) - 1) as u64))
    }

    #[inline(always)]
    fn count(self) -> u32 {
        self.words().iter().map(|word| word.count_ones()).sum()
    }
}

/// Defines a mask from the operations on one of its registers.
macro_rules! mask {
    (
        $name:ident: [$register:ty; $($index:literal)+],
        |$one:ident, $other:ident| $and:expr, $or:expr, $xor:expr, $shl:expr, $shr:expr, $repeat:expr, $any:expr
    ) => {
        #[derive(Clone, Copy)]
        #[repr(C, align(64))]
        pub struct $name([$register; [$($index),+].len()]);

        mask!(@operator $name [$($index)+] BitAnd bitand Self, |$one, $other, index, right| right.0[index], $and);
        mask!(@operator $name [$($index)+] BitOr bitor Self, |$one, $other, index, right| right.0[index], $or);
        mask!(@operator $name [$($index)+] BitXor bitxor Self, |$one, $other, index, right| right.0[index], $xor);
        mask!(@operator $name [$($index)+] Shl shl u32, |$one, $other, _index, right| right, $shl);
        mask!(@operator $name [$($index)+] Shr shr u32, |$one, $other, _index, right| right, $shr);

        impl Not for $name {
            type Output = Self;

            #[inline(always)]
            fn not(self) -> Self {
                self ^ Self::ALL
            }
        }

        impl BitAndAssign for $name {
            #[inline(always)]
            fn bitand_assign(&mut self, other: Self) {
                *self = *self & other;
            }
        }

        impl BitOrAssign for $name {
            #[inline(always)]
            fn bitor_assign(&mut self, other: Self) {
                *self = *self | other;
            }
        }

        impl Default for $name {
            fn default() -> Self {
                Self::NONE
            }
        }

        // SAFETY, of the casts: both types have 64 bytes, any of which are valid, and a mask is the more aligned.
        impl Mask for $name {
            const NONE: Self = unsafe { std::mem::transmute([0u64; WORDS]) };
            const ALL: Self = unsafe { std::mem::transmute([!0u64; WORDS]) };

            #[inline(always)]
            fn from_words(words: [u64; WORDS]) -> Self {
                unsafe { std::mem::transmute(words) }
            }

            #[inline(always)]
            fn words(&self) -> &[u64; WORDS] {
                unsafe { &*std::ptr::from_ref(self).cast() }
            }

            #[inline(always)]
            fn repeat($one: u64) -> Self {
                Self([$repeat; [$($index),+].len()])
            }

            #[inline(always)]
            fn any(self) -> bool {
                let mut $one = self.0[0];
                for &$other in &self.0[1..] {
                    $one = $or;
                }
                $any
            }
        }
    };
    (
        @operator $name:ident [$($index:literal)+] $operator:ident $method:ident $operand:ty,
        |$one:ident, $other:ident, $place:ident, $right:ident| $select:expr, $result:expr
    ) => {
        impl $operator<$operand> for $name {
            type Output = Self;

            #[inline(always)]
            fn $method(self, $right: $operand) -> Self {
                Self([$({
                    let $place = $index;
                    let ($one, $other) = (self.0[$index], $select);
                    $result
                }),+])
            }
        }
    };
}

mask! {
    Plain: [u64; 0 1 2 3 4 5 6 7],
    |one, other| one & other, one | other, one ^ other, one << other, one >> other, one, one != 0
}

/// SAFETY, of all instructions here: only `BitParallel::with` names these masks, after it has asked the processor.
#[cfg(target_arch = "x86_64")]
pub mod x86 {
    use std::arch::x86_64::*;

    use super::*;

    mask! {
        Avx2: [__m256i; 0 1],
        |one, other| unsafe { _mm256_and_si256(one, other) },
        unsafe { _mm256_or_si256(one, other) },
        unsafe { _mm256_xor_si256(one, other) },
        unsafe { _mm256_sll_epi64(one, _mm_cvtsi32_si128(other as i32)) },
        unsafe { _mm256_srl_epi64(one, _mm_cvtsi32_si128(other as i32)) },
        unsafe { _mm256_set1_epi64x(one as i64) },
        unsafe { _mm256_testz_si256(one, one) == 0 }
    }

    mask! {
        Avx512: [__m512i; 0],
        |one, other| unsafe { _mm512_and_si512(one, other) },
        unsafe { _mm512_or_si512(one, other) },
        unsafe { _mm512_xor_si512(one, other) },
        unsafe { _mm512_sll_epi64(one, _mm_cvtsi32_si128(other as i32)) },
        unsafe { _mm512_srl_epi64(one, _mm_cvtsi32_si128(other as i32)) },
        unsafe { _mm512_set1_epi64(one as i64) },
        unsafe { _mm512_test_epi64_mask(one, one) != 0 }
    }
}

/// Makes `masks` so many copies of `value`, with the caller's instructions.
#[inline(always)]
pub fn fill<M: Mask>(masks: &mut Vec<M>, len: usize, value: M) {
    masks.resize(len, value);
    for mask in masks {
        *mask = value;
    }
}

/// Turns a word for each lane into a mask for each of its 64 bits, and back. Lane `n` has the `n`th word in memory.
#[inline(always)]
pub fn transpose<M: Mask>(square: &mut [M; 64]) {
    transpose_blocks::<M, 8>(square);
    transpose_blocks::<M, 1>(square);
}

/// Three of the six rounds, on eight masks at a time, which stay in registers.
#[inline(always)]
fn transpose_blocks<M: Mask, const STRIDE: usize>(square: &mut [M; 64]) {
    for group in 0..8 {
        let rows = &mut square[group * (8 / STRIDE)..][..7 * STRIDE + 1];
        macro_rules! rounds {
            ($($row:ident $place:literal)*; $($distance:literal: $($low:ident $high:ident),*;)*) => {
                $(let mut $row = rows[$place * STRIDE];)*
                $($(($low, $high) = exchange($low, $high, $distance * STRIDE as u32);)*)*
                $(rows[$place * STRIDE] = $row;)*
            };
        }
        rounds!(a 0 b 1 c 2 d 3 e 4 f 5 g 6 h 7; 4: a e, b f, c g, d h; 2: a c, b d, e g, f h; 1: a b, c d, e f, g h;);
    }
}

/// Swaps the odd blocks of `width` bits in `low` with the even ones in `high`.
#[inline(always)]
fn exchange<M: Mask>(low: M, high: M, width: u32) -> (M, M) {
    let even = M::repeat(u64::MAX / ((1 << width) + 1));
    (low & even | (high << width) & !even, (low >> width) & even | high & !even)
}
