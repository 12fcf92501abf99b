//! Recognises the problems on which a walk is hopeless, and propagation strong.
//!
//! A fault deep inside a circuit, as in the later states of a plan, is repaired only by many flips that each look
//! useless. And where groups exclude each other's members, as in a permutation, only long chains of moves lead from one
//! solution to the next, while loops turn nearly all solutions down.

use super::exactly_one::{ExactlyOnes, excluded_by_binaries};
use crate::engine::compile::Problem;
use crate::engine::sat::Lit;
use crate::graph::{Components, Lists};
use crate::runtime::Job;
use crate::runtime::{Limits, Stop};

/// A variable is deep behind so many gates.
const DEEP: u32 = 4;
const MOST_DEEP_SHARE: f64 = 0.15;
/// A literal with this many times more binary clauses than a clause has literals is not tried as its output.
const MOST_SPARE: usize = 32;

pub(super) fn is_hopeless(problem: &Problem, has_loops: bool, limits: &mut Limits) -> Result<bool, Stop> {
    let find = Job::new(|meter| async move {
        (ExactlyOnes::find(problem, &meter).await, excluded_by_binaries(problem, &meter).await)
    });
    let (groups, excluded) = find.finish(limits)?;
    Ok(has_loops && groups_conflict(problem, &groups, &excluded)
        || deep_share(problem, &groups, &excluded, limits)? > MOST_DEEP_SHARE)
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

/// The share of the open variables that are deep.
fn deep_share(
    problem: &Problem,
    groups: &ExactlyOnes,
    excluded: &Lists<Lit>,
    limits: &mut Limits,
) -> Result<f64, Stop> {
    let mut definitions: Vec<&[Lit]> = vec![&[]; problem.var_count];
    let mut marked = vec![false; 2 * problem.var_count];
    for clause in problem.clauses.iter().filter(|clause| clause.len() > 2) {
        limits.tick(2 * clause.len())?;
        clause.iter().for_each(|lit| marked[lit.index()] = true);
        let is_output = |lit: &&Lit| {
            let others = &excluded[lit.index()];
            (clause.len() - 1..MOST_SPARE * clause.len()).contains(&others.len())
                && groups.of(lit.var()).is_none()
                && others.iter().filter(|other| marked[other.index()]).count() == clause.len() - 1
        };
        clause.iter().find(is_output).into_iter().for_each(|output| definitions[output.var().index()] = clause);
        clause.iter().for_each(|lit| marked[lit.index()] = false);
    }
    let inputs = Lists::group_within(problem.var_count, limits, |add| {
        for (output, clause) in definitions.iter().enumerate() {
            clause.iter().filter(|lit| lit.var().index() != output).for_each(|lit| add(output, lit.var().0));
        }
    })?;
    let components = Components::within(&inputs, limits)?;
    let order = Lists::group_within(components.cyclic.len(), limits, |add| {
        components.of.iter().enumerate().for_each(|(var, &component)| add(component as usize, var));
    })?;
    let mut depths = vec![0; problem.var_count];
    limits.each(order.iter().flatten(), |&var| {
        depths[var] = inputs[var].iter().map(|&input| depths[input as usize] + 1).max().unwrap_or(0);
    })?;
    let open = problem.var_count.saturating_sub(problem.fixed.len()).max(1);
    Ok(depths.iter().filter(|&&depth| depth >= DEEP).count() as f64 / open as f64)
}
