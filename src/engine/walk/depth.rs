//! How much of a problem lies deep inside circuits, as the later states of a plan do. A walk learns of a fault there
//! only through many flips that each look useless, while propagation sees it at once.

use super::choices::{Choices, excluded_by_binaries};
use crate::engine::compile::Problem;
use crate::engine::lit::Lit;
use crate::engine::resumable::Meter;
use crate::graph::{Components, Lists};

/// A variable is deep behind so many gates.
const DEEP: u32 = 4;
/// A literal with this many times more binary clauses than a clause has literals is not tried as its output.
const MOST_SPARE: usize = 32;

/// The share of the open variables that are deep.
pub(super) async fn deep_share(problem: &Problem, meter: &Meter) -> f64 {
    let (choices, excluded) = (Choices::find(problem, meter).await, excluded_by_binaries(problem));
    let mut definitions: Vec<&[Lit]> = vec![&[]; problem.var_count];
    let mut marked = vec![false; 2 * problem.var_count];
    for clause in problem.clauses.iter().filter(|clause| clause.len() > 2) {
        clause.iter().for_each(|lit| marked[lit.index()] = true);
        let is_output = |lit: &&Lit| {
            let others = &excluded[lit.index()];
            (clause.len() - 1..MOST_SPARE * clause.len()).contains(&others.len())
                && choices.of(lit.var()).is_none()
                && others.iter().filter(|other| marked[other.index()]).count() == clause.len() - 1
        };
        clause.iter().find(is_output).into_iter().for_each(|output| definitions[output.var().index()] = clause);
        clause.iter().for_each(|lit| marked[lit.index()] = false);
        meter.spend(clause.len()).await;
    }
    let inputs = Lists::group(problem.var_count, |add| {
        for (output, clause) in definitions.iter().enumerate() {
            clause.iter().filter(|lit| lit.var().index() != output).for_each(|lit| add(output, lit.var().0));
        }
    });
    let components = Components::new(&inputs);
    let mut vars: Vec<usize> = (0..problem.var_count).collect();
    vars.sort_unstable_by_key(|&var| components.of[var]);
    let mut depths = vec![0; problem.var_count];
    for var in vars {
        depths[var] = inputs[var].iter().map(|&input| depths[input as usize] + 1).max().unwrap_or(0);
    }
    let open = problem.var_count.saturating_sub(problem.fixed.len()).max(1);
    depths.iter().filter(|&&depth| depth >= DEEP).count() as f64 / open as f64
}
