//! Gathers pairs of literals that exclude each other into groups of which at most one holds. A group of `n` costs the
//! lanes about `n` operations, where its pairs would cost `n` squared.

use crate::engine::sat::Lit;
use crate::graph::Lists;

/// Smaller groups are as quick in pairs.
const SMALLEST: usize = 4;
/// The matrices take a bit for each pair of literals, so with more of them the pairs stay as they are.
const MOST_MEMBERS: usize = 4096;
/// The words of the matrices that may be read for each pair.
const EFFORT: usize = 200;

struct Matrix {
    width: usize,
    words: Vec<u64>,
}

impl Matrix {
    fn row(&self, member: usize) -> &[u64] {
        &self.words[member * self.width..][..self.width]
    }

    fn has(&self, one: usize, other: usize) -> bool {
        self.row(one)[other / 64] >> (other % 64) & 1 == 1
    }

    fn flip(&mut self, one: usize, other: usize) {
        self.words[one * self.width + other / 64] ^= 1 << (other % 64);
    }
}

fn ones(words: &[u64]) -> impl Iterator<Item = usize> {
    super::bitparallel::stack::lits_of(words.iter().copied()).map(Lit::index)
}

/// `exclusions` lists for each literal those that it excludes, once each. Adds groups to `groups`, and returns the
/// exclusions that no group covers.
pub fn gather(exclusions: &Lists<Lit>, groups: &mut Lists<Lit>) -> Lists<Lit> {
    let is_busy = |lit: &Lit| exclusions[lit.index()].len() + 1 >= SMALLEST;
    let has_peers =
        |lit: &Lit| exclusions[lit.index()].iter().filter(|excluded| is_busy(excluded)).count() + 1 >= SMALLEST;
    let members: Vec<Lit> = (0..exclusions.len() as u32).map(Lit).filter(has_peers).collect();
    if members.len() > MOST_MEMBERS {
        return exclusions.clone();
    }
    let mut places = vec![None; exclusions.len()];
    members.iter().zip(0u16..).for_each(|(lit, place)| places[lit.index()] = Some(place));
    let place = |lit: &Lit| places[lit.index()].map(usize::from);
    let width = members.len().div_ceil(64);
    let mut all = Matrix { width, words: vec![0; width * members.len()] };
    for (one, lit) in members.iter().enumerate() {
        exclusions[lit.index()].iter().filter_map(place).for_each(|other| all.flip(one, other));
    }
    let mut uncovered = Matrix { width, words: all.words.clone() };
    let mut effort = EFFORT * exclusions.iter().map(<[Lit]>::len).sum::<usize>() / 2;
    let mut group = Vec::new();
    for (one, lit) in members.iter().enumerate() {
        for other in exclusions[lit.index()].iter().filter_map(place).filter(|&other| one < other) {
            if effort == 0 || !uncovered.has(one, other) {
                continue;
            }
            effort = effort.saturating_sub(grow(&all, [one, other], &mut group));
            let pairs = || group.iter().flat_map(|&one| group.iter().map(move |&other| (one, other)));
            if group.len() >= SMALLEST && pairs().filter(|pair| uncovered.has(pair.0, pair.1)).count() > 2 * group.len()
            {
                groups.push(group.iter().map(|&member| members[member]));
                for (one, other) in pairs() {
                    if uncovered.has(one, other) {
                        uncovered.flip(one, other);
                    }
                }
            }
        }
    }
    let mut rest = Lists::default();
    for (own, lit) in exclusions.iter().zip((0..).map(Lit)) {
        let is_left =
            |excluded: &Lit| place(&lit).zip(place(excluded)).is_none_or(|(one, other)| uncovered.has(one, other));
        rest.push(own.iter().copied().filter(is_left));
    }
    rest
}

/// Makes `group` a maximal one around `pair`, trying first those that exclude most other candidates. Returns its cost.
fn grow(all: &Matrix, pair: [usize; 2], group: &mut Vec<usize>) -> usize {
    let mut fitting: Vec<u64> = all.row(pair[0]).iter().zip(all.row(pair[1])).map(|(one, other)| one & other).collect();
    let shared = |member| all.row(member).iter().zip(&fitting).map(|(one, other)| (one & other).count_ones()).sum();
    let mut candidates: Vec<(u32, usize)> = ones(&fitting).map(|member| (shared(member), member)).collect();
    candidates.sort_by_key(|candidate| !candidate.0);
    group.clear();
    group.extend(pair);
    for &(_, member) in &candidates {
        if fitting[member / 64] >> (member % 64) & 1 == 1 {
            group.push(member);
            fitting.iter_mut().zip(all.row(member)).for_each(|(word, row)| *word &= row);
        }
    }
    (1 + candidates.len()) * all.width
}
