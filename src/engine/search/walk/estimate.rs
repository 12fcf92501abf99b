//! Recognises the problems on which a walk is hopeless, and propagation strong.
//!
//! A fault deep inside a circuit, as in the later states of a plan, is repaired only by many flips that each look
//! useless. And where groups exclude each other's members, as in a permutation, only long chains of moves lead from one
//! solution to the next, while loops turn nearly all solutions down.

use super::exactly_one::ExactlyOnes;
use crate::engine::compile::Problem;
use crate::engine::sat::Lit;
use crate::engine::search::gates::Gates;
use crate::graph::Lists;
use crate::runtime::{Job, Limits, Stop};

/// A variable is deep behind so many gates.
const DEEP: u32 = 4;
const MOST_DEEP_SHARE: f64 = 0.15;

pub(super) fn is_hopeless(problem: &Problem, has_loops: bool, limits: &mut Limits) -> Result<bool, Stop> {
    let groups = Job::new(|meter| async move { ExactlyOnes::find(problem, &meter).await }).finish(limits)?;
    let (gates, mut depths) = (Gates::find(problem, limits)?, vec![0; problem.var_count]);
    limits.each(gates.definitions.iter().filter_map(<[Lit]>::split_last), |(output, inputs)| {
        if groups.of(output.var()).is_none() {
            depths[output.var().index()] = inputs.iter().map(|lit| depths[lit.var().index()] + 1).max().unwrap_or(0);
        }
    })?;
    let deep = depths.iter().filter(|&&depth| depth >= DEEP).count();
    let open = problem.var_count.saturating_sub(problem.fixed.len()).max(1);
    Ok(deep as f64 / open as f64 > MOST_DEEP_SHARE || has_loops && groups_conflict(problem, &groups, &gates.exclusions))
}

/// Whether most members of groups exclude members of other groups.
fn groups_conflict(problem: &Problem, groups: &ExactlyOnes, excluded: &Lists<Lit>) -> bool {
    let group_of = |lit: Lit| groups.of(lit.var()).filter(|member| member.lit == lit).map(|member| member.group);
    let mut is_excluded = vec![false; 2 * problem.var_count];
    for sum in problem.at_mosts.iter().filter(|sum| sum.capacity == 1) {
        let mut spanned = sum.terms.iter().filter_map(|term| group_of(term.0));
        if spanned.next().is_some_and(|first| spanned.any(|other| other != first)) {
            sum.terms.iter().for_each(|term| is_excluded[term.0.index()] = true);
        }
    }
    let members = || groups.members.iter().flatten();
    let excludes_another = |&&lit: &&Lit| {
        let mut others = excluded[lit.index()].iter().filter_map(|&other| group_of(other));
        is_excluded[lit.index()] || others.any(|other| Some(other) != group_of(lit))
    };
    2 * members().filter(excludes_another).count() > members().count()
}
