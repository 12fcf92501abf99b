//! What the first rank needs to know of the minimize statements in the aspif that it has written.

use std::collections::BTreeMap;

const LINES_PER_LOOK: usize = 1 << 16;

/// The least weight at each priority, if that has any.
#[derive(Default)]
pub struct Objectives(BTreeMap<i64, Option<i64>>);

impl Objectives {
    /// There are none once `may_go_on` says no.
    pub fn read(aspif: &[u8], may_go_on: impl Fn() -> bool) -> Option<Self> {
        let mut objectives = Self::default();
        // The shown texts come last, and only they can hold a line break.
        let statements = aspif.split(|&byte| byte == b'\n').take_while(|line| !line.starts_with(b"4 "));
        for (index, line) in statements.enumerate() {
            if index.is_multiple_of(LINES_PER_LOOK) && !may_go_on() {
                return None;
            }
            line.strip_prefix(b"2 ").iter().for_each(|statement| objectives.add(statement));
        }
        Some(objectives)
    }

    /// A statement is its priority, the number of its literals, and each of those with its weight.
    fn add(&mut self, statement: &[u8]) {
        let mut numbers = str::from_utf8(statement).unwrap_or_default().split(' ').map_while(|word| word.parse().ok());
        let lightest = self.0.entry(numbers.next().unwrap_or_default()).or_default();
        *lightest = numbers.skip(2).step_by(2).chain(*lightest).min();
    }

    pub fn priorities(&self) -> usize {
        self.0.len()
    }

    /// Whether no repair that drops a rule can be cheaper than `price`, which has the highest priority first.
    pub fn is_least_price(&self, price: &[i64]) -> bool {
        price.split_last().is_some_and(|(&last, higher)| {
            higher.iter().all(|&cost| cost == 0) && self.0.values().next() == Some(&Some(last))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ASPIF: &[u8] = b"asp 1 0 0\n2 5 1 1 1\n2 -1 2 1 7 2 4\n2 -1 1 3 6\n4 9 a\n2 9 1 1 0\n0\n";

    #[test]
    fn the_least_price_is_the_lightest_weight_of_the_lowest_priority() {
        let objectives = Objectives::read(ASPIF, || true).unwrap();
        assert_eq!(objectives.priorities(), 2);
        assert_eq!(
            [[0, 4], [0, 6], [1, 4], [1, 0]].map(|it| objectives.is_least_price(&it)),
            [true, false, false, false]
        );
    }

    #[test]
    fn reading_can_be_stopped() {
        assert!(Objectives::read(ASPIF, || false).is_none());
    }
}
