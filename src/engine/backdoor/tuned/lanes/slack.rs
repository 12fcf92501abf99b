//! A number in each lane, held as one mask for each binary digit: what is left of a weight constraint's capacity.

use super::mask::Mask;

pub struct Slack<'a> {
    digits: &'a mut [Mask],
    /// The lanes in which it has fallen below zero.
    pub overdrawn: Mask,
}

/// How many digits a capacity takes.
pub fn width(capacity: i64) -> usize {
    (i64::BITS - capacity.leading_zeros()) as usize
}

impl<'a> Slack<'a> {
    #[inline(always)]
    pub fn new(capacity: i64, room: &'a mut [Mask]) -> Self {
        let digits = &mut room[..width(capacity)];
        for (place, digit) in digits.iter_mut().enumerate() {
            *digit = Mask::of_bit(capacity as u64, place);
        }
        Self { digits, overdrawn: Mask::NONE }
    }

    #[inline(always)]
    pub fn subtract(&mut self, weight: i64, lanes: Mask) {
        let mut borrow = Mask::NONE;
        for (place, digit) in self.digits.iter_mut().enumerate() {
            let (old, taken) = (*digit, lanes & Mask::of_bit(weight as u64, place));
            *digit = old ^ taken ^ borrow;
            borrow = !old & (taken | borrow) | taken & borrow;
        }
        self.overdrawn |= if width(weight) > self.digits.len() { lanes } else { borrow };
    }

    #[inline(always)]
    pub fn is_below(&self, weight: i64) -> Mask {
        let mut borrow = Mask::NONE;
        for (place, &digit) in self.digits.iter().enumerate() {
            let taken = Mask::of_bit(weight as u64, place);
            borrow = !digit & (taken | borrow) | taken & borrow;
        }
        if width(weight) > self.digits.len() { Mask::ALL } else { borrow }
    }
}
