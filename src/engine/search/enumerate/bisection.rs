//! An order of decisions for long chains of implications, as an order encoding has them. Going along a chain of n
//! variables propagates n²/2 literals over all its models, and cutting it in halves n log n.

use crate::engine::compile::Problem;
use crate::engine::sat::{Lit, Modifier, Var};
use crate::graph::{Components, Lists};
use crate::ground::HeuristicKind;
use crate::runtime::{Limits, Stop};

/// A chain of so many implications is long, and a variable in so many clauses is central.
const LONG: u32 = 256;
/// Pieces of a chain are not cut below two to this power.
const SHORTEST_PIECE: u32 = 3;

/// First activities, if there is a long chain. Central variables go before the chains, since each of their values may
/// propagate as much. When hurried, any chain will do.
pub fn first_activities(problem: &Problem, is_hurried: bool, limits: &mut Limits) -> Result<Vec<Modifier>, Stop> {
    let (long, shortest_piece) = if is_hurried { (2, 0) } else { (LONG, SHORTEST_PIECE) };
    let depths = depths(problem, limits)?;
    let vars = || (1..problem.var_count as u32).map(Var);
    let cut = |var: Var| {
        let [down, up] = [true, false].map(|value| depths[var.lit(value).index()]);
        let halvings = down.trailing_zeros();
        (down + up >= long && down.min(up) > 0 && halvings >= shortest_piece).then_some((var, 1 + halvings))
    };
    let mut ranked: Vec<(Var, u32)> = vars().filter_map(cut).collect();
    if !ranked.is_empty() {
        let mut occurrences = vec![0; problem.var_count];
        limits.each(problem.clauses.items(), |lit| occurrences[lit.var().index()] += 1)?;
        ranked.extend(vars().filter(|var| occurrences[var.index()] >= LONG).map(|var| (var, u32::BITS)));
    }
    let (kind, condition) = (HeuristicKind::Init, Lit::TRUE);
    let modifier =
        |(var, rank): (Var, u32)| Modifier { lit: var.lit(true), kind, value: rank.into(), priority: 0, condition };
    Ok(ranked.into_iter().map(modifier).collect())
}

/// For each literal, the longest chain of binary clauses that starts there.
fn depths(problem: &Problem, limits: &mut Limits) -> Result<Vec<u32>, Stop> {
    let implied = Lists::group_within(2 * problem.var_count, limits, |add| {
        for clause in problem.clauses.iter() {
            if let [one, other] = *clause {
                add((!one).index(), other.0);
                add((!other).index(), one.0);
            }
        }
    })?;
    let components = Components::within(&implied, limits)?;
    let members = Lists::group_within(components.cyclic.len(), limits, |add| {
        components.of.iter().zip(0u32..).for_each(|(&component, lit)| add(component as usize, lit));
    })?;
    let mut depths = vec![0; implied.len()];
    limits.each(members.items(), |&lit| {
        depths[lit as usize] = implied[lit as usize].iter().map(|&next| depths[next as usize] + 1).max().unwrap_or(0);
    })?;
    Ok(depths)
}
