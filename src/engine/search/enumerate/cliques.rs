//! Gathers pairs of literals that exclude each other into groups of which at most one holds. A group of `n` costs the
//! lanes about `n` operations, where its pairs would cost `n` squared.

use crate::engine::sat::Lit;
use crate::engine::search::exclusion_matrix::{ExclusionMatrix, MOST_MEMBERS, SMALLEST_GROUP};
use crate::graph::Lists;
use crate::runtime::Limits;

/// `exclusions` lists for each literal those that it excludes, once each. Adds groups to `groups`, and returns the
/// exclusions that no group covers.
pub fn gather(exclusions: &Lists<Lit>, groups: &mut Lists<Lit>) -> Lists<Lit> {
    let is_busy = |lit: &Lit| exclusions[lit.index()].len() + 1 >= SMALLEST_GROUP;
    let has_peers =
        |lit: &Lit| exclusions[lit.index()].iter().filter(|excluded| is_busy(excluded)).count() + 1 >= SMALLEST_GROUP;
    let members: Vec<Lit> = (0..exclusions.len() as u32).map(Lit).filter(has_peers).collect();
    if members.len() > MOST_MEMBERS {
        return exclusions.clone();
    }
    let mut places = vec![None; exclusions.len()];
    members.iter().zip(0u16..).for_each(|(lit, place)| places[lit.index()] = Some(place));
    let place = |lit: &Lit| places[lit.index()].map(usize::from);
    let mut all = ExclusionMatrix::new(members.len());
    for (one, lit) in members.iter().enumerate() {
        exclusions[lit.index()].iter().filter_map(place).for_each(|other| all.insert(one, other));
    }
    let (found, uncovered) = Limits::none(|limits| all.groups(limits));
    found.iter().for_each(|group| _ = groups.push(group.iter().map(|&member| members[member])));
    let mut rest = Lists::default();
    for (own, lit) in exclusions.iter().zip((0..).map(Lit)) {
        let is_left =
            |excluded: &Lit| place(&lit).zip(place(excluded)).is_none_or(|(one, other)| uncovered.has(one, other));
        rest.push(own.iter().copied().filter(is_left));
    }
    rest
}
