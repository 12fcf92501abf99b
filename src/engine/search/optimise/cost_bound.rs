//! A request's bound on the costs, as constraints.

use super::integer;
use crate::engine::Request;
use crate::engine::compile::{Compiled, Objective};
use crate::engine::sat::linear::AtMost;
use crate::engine::sat::{Lit, Solver, Template};
use crate::error::Result;
use crate::runtime::Limits;

/// A literal that holds exactly when the sum is at least `least`.
fn reaches(objective: &Objective, least: i128, solver: &mut Solver) -> Lit {
    if let Some(variable) = objective.integer {
        return !integer::at_most(variable, least - 1, solver);
    }
    let reached = solver.new_var().lit(true);
    AtMost::defining(reached, &objective.terms, least).into_iter().for_each(|half| solver.add_at_most(half));
    reached
}

/// Allows only models whose costs are lexicographically at most `bound`. The new variables are fully defined.
pub fn limit_costs(bound: &[i64], objectives: &[Objective], solver: &mut Solver) {
    let mut tied_so_far = Lit::TRUE;
    for (index, (objective, &cost)) in objectives.iter().zip(bound).enumerate() {
        let most = i128::from(cost) - i128::from(objective.offset);
        if let Some(least) = objective.integer {
            let is_within = integer::at_most(least, most, solver);
            solver.add_clause(&[!tied_so_far, is_within]);
        } else {
            solver.add_at_most(AtMost::given(tied_so_far, objective.terms.iter().copied(), most));
        }
        if index + 1 < objectives.len() {
            let (reached, tied) = (reaches(objective, most, solver), solver.new_var().lit(true));
            solver.add_clause(&[!tied, tied_so_far]);
            solver.add_clause(&[!tied, reached]);
            solver.add_clause(&[tied, !tied_so_far, !reached]);
            tied_so_far = tied;
        }
    }
}

/// `compiled` with the root assumptions, the clauses and the cost bound of `request` among its constraints.
pub fn restricted(compiled: &Compiled, request: &Request, limits: &mut Limits) -> Result<Compiled> {
    let atom_map = &compiled.atom_map;
    if atom_map.root_assumptions(request).is_empty() && request.clauses.len() == 0 && request.cost_bound.is_none() {
        return Ok(compiled.clone());
    }
    let mut solver = compiled.solver_under(request, limits)?;
    limits.each(request.clauses.iter(), |clause| {
        solver.add_clause(&clause.iter().map(|&lit| atom_map.lit(lit)).collect::<Vec<_>>())
    })?;
    request.cost_bound.iter().for_each(|bound| limit_costs(bound, &atom_map.objectives, &mut solver));
    solver.settle(limits)?;
    Ok(Compiled { template: Template::new(solver, limits)?.into(), ..compiled.clone() })
}
