//! Integer variables by lazy clause generation (Ohrimenko, Stuckey and Codish, 2009).
//!
//! Constraints move bounds on a trail of their own, beside the solver's. Few bounds have a literal: those that were
//! decided on, and those that explanations keep meeting. So the size of a domain costs nothing.

mod backoff;
mod branching;
mod builder;
mod constraint;
mod cycles;
mod demand;
mod difference;
mod distinct;
mod explain;
mod hall;
mod linear;
mod literals;
mod product;
mod propagator;
mod queue;
mod scheduling;
mod statistics;
mod sums;
#[cfg(test)]
mod tests;
mod trail;
mod translate;
mod view;
mod walk;

use self::builder::Builder;
pub use self::builder::Difference;
use self::constraint::{Constraint, Context, Id, Propagation};
use self::explain::Explanation;
use self::propagator::Integers;
use self::queue::Priority;
pub use self::scheduling::Schedule;
use self::statistics::Counter;
use self::trail::{Cause, Entry, Trail};
pub use self::translate::attach;
pub use self::view::{Bound, View};
use crate::engine::sat::{Lit, Solver};
use crate::ground::integers::IntVar;
use crate::statistics::Statistics;

fn trail(solver: &Solver) -> &Trail {
    &solver.propagator::<Integers>().expect("a view belongs to a solver with integers").domains.trail
}

/// At a total assignment: the value of each variable of the problem.
pub fn values(solver: &Solver) -> Vec<i64> {
    let Some(Integers { shared, domains, .. }) = solver.propagator() else { return Vec::new() };
    (0..shared.reported as u32).map(|var| domains.trail.lower(View::of(IntVar(var)))).collect()
}

/// At a total assignment it is the value, for a view that is not negated and for the objective.
pub fn lower(solver: &Solver, view: View) -> i64 {
    trail(solver).lower(view)
}

pub fn root_lower(solver: &Solver, view: View) -> i64 {
    trail(solver).root_lower(view)
}

/// The literal of a bound, or the constant that it is at level 0. The solver returns to that level.
pub fn literal(solver: &mut Solver, bound: Bound) -> Lit {
    let literal =
        solver.with_propagator(|it: &mut Integers, control| Context::new(&mut it.domains, control).literal(bound));
    literal.expect("a bound belongs to a solver with integers")
}

/// Makes `bounds` hold without literals, until a scope is left. The scope must have fixed a literal of its own.
pub fn restrict(solver: &mut Solver, bounds: &[Bound]) {
    solver.with_propagator(|it: &mut Integers, control| {
        it.domains.trail.mark(control.assignment().lits().len(), true);
        let mut context = Context::new(&mut it.domains, control);
        _ = bounds.iter().try_for_each(|bound| context.set_lower(bound.view, bound.value, Cause::Literal));
    });
}

/// Keeps the search near the values of the present total assignment.
pub fn keep_best(solver: &mut Solver) {
    if let Some(Integers { domains, .. }) = solver.propagator_mut() {
        let views = (0..domains.trail.view_count() as u32).step_by(2).map(View);
        domains.best = views.map(|view| domains.trail.lower(view)).collect();
    }
}

/// Keeps the search near these values of the problem's variables.
pub fn set_best(solver: &mut Solver, values: &[i64]) {
    if let Some(Integers { domains, .. }) = solver.propagator_mut() {
        domains.best = [&[0], values].concat();
    }
}

/// Before a search. If it `fixes_all` variables in each model, enumeration meets every assignment.
pub fn begin(solver: &mut Solver, fixes_all: bool) {
    if let Some(Integers { domains, branching, .. }) = solver.propagator_mut() {
        domains.best.clear();
        branching.begin(fixes_all);
    }
}

pub fn statistics(solver: &Solver, into: &mut Statistics) {
    solver.propagator::<Integers>().iter().for_each(|it| it.domains.counters.report(into));
}
