//! A number in each lane, held as one mask for each binary digit: what is left of a weight constraint's capacity.

use super::mask::Mask;

pub struct Slack<'a, M> {
    digits: &'a mut [M],
    /// The lanes in which it has fallen below zero.
    pub overdrawn: M,
}

/// How many digits a capacity takes.
pub fn width(capacity: i64) -> usize {
    (i64::BITS - capacity.leading_zeros()) as usize
}

impl<'a, M: Mask> Slack<'a, M> {
    #[inline(always)]
    pub fn new(capacity: i64, room: &'a mut [M]) -> Self {
        let digits = &mut room[..width(capacity)];
        for (place, digit) in digits.iter_mut().enumerate() {
            *digit = M::of_bit(capacity as u64, place);
        }
        Self { digits, overdrawn: M::NONE }
    }

    #[inline(always)]
    pub fn subtract(&mut self, weight: i64, lanes: M) {
        let mut borrow = M::NONE;
        for (place, digit) in self.digits.iter_mut().enumerate() {
            let (old, taken) = (*digit, lanes & M::of_bit(weight as u64, place));
            *digit = old ^ taken ^ borrow;
            borrow = !old & (taken | borrow) | taken & borrow;
        }
        self.overdrawn |= if width(weight) > self.digits.len() { lanes } else { borrow };
    }

    #[inline(always)]
    pub fn is_below(&self, weight: i64) -> M {
        let mut borrow = M::NONE;
        for (place, &digit) in self.digits.iter().enumerate() {
            let taken = M::of_bit(weight as u64, place);
            borrow = !digit & (taken | borrow) | taken & borrow;
        }
        if width(weight) > self.digits.len() { M::ALL } else { borrow }
    }
}
