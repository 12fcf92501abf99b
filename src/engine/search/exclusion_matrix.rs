//! Which members of a set exclude each other, as a matrix of bits, and groups of them of which at most one holds.

use crate::graph::{Lists, ones};
use crate::runtime::{Limits, Stop, bytes_of};

/// A matrix takes a bit for each pair.
pub const MOST_MEMBERS: usize = 4096;
/// Smaller groups are as quick in pairs.
pub const SMALLEST_GROUP: usize = 4;
/// The words that may be read for each pair, to find groups.
const EFFORT: usize = 200;

#[derive(Clone)]
pub struct ExclusionMatrix {
    members: usize,
    width: usize,
    words: Vec<u64>,
}

impl ExclusionMatrix {
    pub fn new(members: usize) -> Self {
        let width = members.div_ceil(64);
        Self { members, width, words: vec![0; width * members] }
    }

    fn row(&self, member: usize) -> &[u64] {
        &self.words[member * self.width..][..self.width]
    }

    pub fn has(&self, one: usize, other: usize) -> bool {
        self.row(one)[other / 64] >> (other % 64) & 1 == 1
    }

    pub fn excluded_by(&self, member: usize) -> impl Iterator<Item = usize> {
        ones(self.row(member).iter().copied())
    }

    /// Each pair once.
    pub fn pairs(&self) -> impl Iterator<Item = [usize; 2]> {
        let later = |one| self.excluded_by(one).filter(move |&other| one < other).map(move |other| [one, other]);
        (0..self.members).flat_map(later)
    }

    pub fn pair_count(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum::<usize>() / 2
    }

    pub fn insert(&mut self, one: usize, other: usize) {
        self.words[one * self.width + other / 64] |= 1 << (other % 64);
        self.words[other * self.width + one / 64] |= 1 << (one % 64);
    }

    /// The pairs of which both are kept.
    pub fn among(&self, is_kept: impl Fn(usize) -> bool) -> Self {
        let mut kept = vec![0; self.width];
        (0..self.members).for_each(|member| kept[member / 64] |= u64::from(is_kept(member)) << (member % 64));
        let row = |member| {
            let mask = if is_kept(member) { u64::MAX } else { 0 };
            self.row(member).iter().zip(&kept).map(move |(word, kept)| word & kept & mask)
        };
        Self { words: (0..self.members).flat_map(row).collect(), ..*self }
    }

    /// Covers the pairs greedily by groups. Returns those, and the pairs that are left.
    pub fn groups(&self, limits: &mut Limits) -> Result<(Lists<usize>, Self), Stop> {
        let (mut groups, mut left) = (Lists::default(), self.clone());
        let (mut effort, mut group) = (EFFORT * self.pair_count(), Vec::new());
        for [one, other] in self.pairs() {
            limits.tick(1)?;
            if effort == 0 || !left.has(one, other) {
                continue;
            }
            let (members, reads) = self.grow([one, other], &mut group);
            effort = effort.saturating_sub(reads);
            limits.tick(reads / 4)?;
            let covered: usize = group.iter().map(|&member| common(left.row(member), &members)).sum();
            if group.len() >= SMALLEST_GROUP && covered > 2 * group.len() {
                groups.push(group.iter().copied());
                for &member in &group {
                    left.words[member * self.width..].iter_mut().zip(&members).for_each(|(word, gone)| *word &= !gone);
                }
            }
        }
        Ok((groups, left))
    }

    /// Makes `group` a maximal one around `pair`, trying first those that exclude most other candidates. Returns it as
    /// a row, and the words that were read.
    fn grow(&self, pair: [usize; 2], group: &mut Vec<usize>) -> (Vec<u64>, usize) {
        let mut fitting: Vec<u64> = self.row(pair[0]).iter().zip(self.row(pair[1])).map(|it| it.0 & it.1).collect();
        let rated = |member| (common(self.row(member), &fitting), member);
        let mut candidates: Vec<_> = ones(fitting.iter().copied()).map(rated).collect();
        candidates.sort_by_key(|candidate| !candidate.0);
        group.clear();
        group.extend(pair);
        for &(_, member) in &candidates {
            if fitting[member / 64] >> (member % 64) & 1 == 1 {
                group.push(member);
                fitting.iter_mut().zip(self.row(member)).for_each(|(word, row)| *word &= row);
            }
        }
        // A maximal group has left none that fits.
        group.iter().for_each(|&member| fitting[member / 64] |= 1 << (member % 64));
        (fitting, (1 + candidates.len()) * self.width)
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.words)
    }
}

fn common(one: &[u64], other: &[u64]) -> usize {
    one.iter().zip(other).map(|(one, other)| (one & other).count_ones() as usize).sum()
}
