//! From the integer problem of a ground program to the constraints of a solver.

use super::branching::Need;
use super::distinct::Member;
use super::view::Term;
use super::{Bound, Builder, Difference, View, difference, product, scheduling};
use crate::engine::compile::{AtomMap, Objective};
use crate::engine::sat::{Lit, Solver};
use crate::error::{Error, ErrorKind, Result};
use crate::ground::GroundProgram;
use crate::ground::integers::{
    Constraint, IntVar, IntegerProblem, Linear, MOST_MAGNITUDE, Meaning, Multiplicity, Relation,
};
use crate::runtime::{Limits, Stop};

/// Gives a solver that has the rules of `program` its integer constraints, and the atom map their objective.
pub fn attach(program: &GroundProgram, atom_map: &mut AtomMap, solver: &mut Solver, limits: &mut Limits) -> Result<()> {
    let problem = &*program.integers;
    let mut builder = Builder::new(solver, atom_map);
    for variable in &problem.variables {
        limits.tick(1)?;
        let view = builder.new_var(variable.lower, variable.upper);
        if problem.multiplicity == Multiplicity::EachAssignment {
            builder.needs[view.var()] = Need::SmallValue;
        }
    }
    // The domains come first, since the form of the rest depends on them.
    let is_unary = |constraint: &&Constraint| match &constraint.relation {
        Relation::AtMostZero(sum) => sum.terms.len() <= 1,
        relation => matches!(relation, Relation::Within(..)),
    };
    problem
        .constraints
        .iter()
        .filter(is_unary)
        .try_for_each(|constraint| builder.add_constraint(constraint, limits))?;
    builder.define_variables(problem, limits)?;
    problem.constraints.iter().filter(|it| !is_unary(it)).try_for_each(|it| builder.add_constraint(it, limits))?;
    let objective = match program.integer_objective() {
        Some((level, sum)) => Some((level, builder.add_objective(sum, &atom_map.objectives[level])?)),
        None => None,
    };
    let schedule = scheduling::add(program, &mut builder, limits)?;
    builder.bound_by_literals();
    difference::add(&mut builder, schedule.resources > 0);
    builder.add_walk(problem);
    builder.finish(problem.variables.len(), limits)?;
    atom_map.schedule = schedule.into();
    if let Some((level, objective)) = objective {
        atom_map.objectives[level] = objective;
    }
    Ok(())
}

fn terms_of(sum: &Linear) -> impl Iterator<Item = (i64, View)> {
    sum.terms.iter().map(|&(coefficient, var)| (coefficient, View::of(var)))
}

impl Builder<'_> {
    pub(super) fn normalise_linear(&self, sum: &Linear) -> (Vec<Term>, i64) {
        let (terms, constant) = self.normalise(terms_of(sum));
        (terms, constant + sum.constant)
    }

    fn restrict_to(&mut self, view: View, (least, most): (i64, i64)) {
        self.restrict(Bound::at_least(view, least));
        self.restrict(Bound::at_most(view, most));
    }

    fn define_variables(&mut self, problem: &IntegerProblem, limits: &mut Limits) -> Result<(), Stop> {
        for (number, variable) in (0..).zip(&problem.variables) {
            limits.tick(1)?;
            let view = View::of(IntVar(number));
            match &variable.meaning {
                Meaning::Named => {}
                Meaning::Indicator(lit) => self.define_indicator(view, self.lit(*lit)),
                Meaning::Sum(sum) => {
                    let (terms, constant) = self.normalise_linear(sum);
                    let (least, most) = self.range(&terms);
                    self.restrict_to(view, (least + constant, most + constant));
                    self.define_sum(view, &terms, constant);
                }
                &Meaning::Product(left, right) => self.define_product(View::of(left), View::of(right), view),
                &Meaning::PositivePart(var) => self.define_positive_part(View::of(var), view),
            }
        }
        Ok(())
    }

    fn define_positive_part(&mut self, view: View, result: View) {
        self.restrict_to(result, (self.lower(view).max(0), self.upper(view).max(0)));
        if self.lower(view) >= 0 {
            let (terms, constant) = self.normalise([(1, view)]);
            self.define_sum(result, &terms, constant);
        } else if self.upper(view) > 0 {
            let is_positive = self.literal(Bound::at_least(view, 1));
            self.add_linear(Lit::TRUE, &[(1, view), (-1, result)], 0);
            self.add_linear(is_positive, &[(1, result), (-1, view)], 0);
            self.add_linear(!is_positive, &[(1, result)], 0);
        }
    }

    fn define_product(&mut self, left: View, right: View, result: View) {
        let ranges = [left, right].map(|view| (self.lower(view), self.upper(view)));
        self.restrict_to(result, product::range(ranges[0], ranges[1]));
        for (one, other) in [(left, right), (right, left)] {
            if self.lower(one) == self.upper(one) {
                let (terms, constant) = self.normalise([(self.lower(one), other)]);
                return self.define_sum(result, &terms, constant);
            } else if (self.lower(one), self.upper(one)) == (0, 1) {
                let lit = self.literal(Bound::at_least(one, 1));
                return self.add_conditional(lit, other, result);
            }
        }
        self.add_product(left, right, result);
    }

    fn add_constraint(&mut self, constraint: &Constraint, limits: &mut Limits) -> Result<(), Stop> {
        limits.tick(4)?;
        let condition = self.lit(constraint.condition);
        match &constraint.relation {
            _ if condition == Lit::FALSE => {}
            Relation::AtMostZero(sum) => self.add_linear(condition, &terms_of(sum).collect::<Vec<_>>(), -sum.constant),
            Relation::NonZero(sum) => {
                let (terms, constant) = self.normalise_linear(sum);
                self.add_unequal(condition, &terms, -constant, limits)?;
            }
            Relation::Within(var, ranges) => self.add_within(condition, View::of(*var), ranges),
            Relation::Distinct(sums) => {
                let member = |(lit, sum): &(_, Linear)| {
                    let (terms, offset) = self.normalise_linear(sum);
                    Member { is_present: self.lit(*lit), view: self.sum_var(&terms), offset }
                };
                let members: Vec<Member> = sums.iter().map(member).filter(|it| it.is_present != Lit::FALSE).collect();
                self.add_distinct(condition, &members, limits)?;
            }
            // They come last, together with the resources that no atom states.
            Relation::Disjoint(_) | Relation::Cumulative(..) => {}
        }
        Ok(())
    }

    fn add_within(&mut self, condition: Lit, view: View, ranges: &[(i64, i64)]) {
        let (Some(first), Some(last)) = (ranges.first(), ranges.last()) else {
            return self.solver.add_clause(&[!condition]);
        };
        self.add_linear(condition, &[(-1, view)], -first.0);
        self.add_linear(condition, &[(1, view)], last.1);
        for pair in ranges.windows(2) {
            let [enters, leaves] = [pair[0].1 + 1, pair[1].0].map(|value| self.literal(Bound::at_least(view, value)));
            self.solver.add_clause(&[!condition, !enters, leaves]);
        }
    }

    /// One variable for the sum and the costs of the literals at its priority.
    fn add_objective(&mut self, sum: &Linear, of_literals: &Objective) -> Result<Objective> {
        let (mut terms, constant) = self.normalise_linear(sum);
        let (least, most) = self.range(&terms);
        let weights = of_literals.terms.iter().map(|term| term.1);
        let parts = weights.chain([of_literals.offset, constant, least.min(-most)]);
        if parts.map(|part| i128::from(part).abs()).sum::<i128>() > MOST_MAGNITUDE.into() {
            return Err(Error::new(
                ErrorKind::Overflow,
                "the costs of priority 0, with the integer objective, overflow",
            ));
        }
        for &(lit, weight) in &of_literals.terms {
            let view = self.new_var(0, 1);
            self.define_indicator(view, lit);
            terms.push((weight, view));
        }
        let view = self.sum_var(&terms);
        if view.is_negated() {
            self.must_fix(view);
        }
        self.objective = Some(view);
        let least = self.lower(view);
        let offset = of_literals.offset + constant + least;
        Ok(Objective { terms: Vec::new(), offset, integer: Some(Bound::at_least(view, least)) })
    }

    /// A conditional bound on a variable that has literals anyway becomes a clause.
    fn bound_by_literals(&mut self) {
        let mut differences = std::mem::take(&mut self.differences);
        differences.retain(|&Difference { condition, from, to, offset }| {
            let is_clause = from == View::ZERO && self.needs[to.var()] == Need::Value;
            if is_clause {
                let lit = self.literal(Bound::at_least(to, offset));
                self.solver.add_clause(&[!condition, lit]);
            }
            !is_clause
        });
        self.differences = differences;
    }
}
