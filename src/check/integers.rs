//! Do these values satisfy the integer constraints? Each is read as its definition says, in 128 bits.

use std::fmt;

use crate::error::Result;
use crate::ground::AtomSet;
use crate::ground::integers::{IntVar, IntegerProblem, Linear, Meaning, Relation, Task};
use crate::runtime::Limits;

/// Why values are no solution.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    /// The variable has none, or not the one that it stands for.
    WrongValue(IntVar),
    ViolatedConstraint(usize),
}

impl fmt::Display for Flaw {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::WrongValue(var) => write!(out, "integer variable {} has the wrong value", var.0),
            Self::ViolatedConstraint(index) => write!(out, "integer constraint {index} is violated"),
        }
    }
}

struct Assignment<'a> {
    atoms: &'a AtomSet,
    values: &'a [i64],
}

pub(crate) fn find_flaw(
    problem: &IntegerProblem,
    atoms: &AtomSet,
    values: &[i64],
    limits: &mut Limits,
) -> Result<Option<Flaw>> {
    let assignment = Assignment { atoms, values };
    for (index, variable) in problem.variables.iter().enumerate() {
        limits.tick(1)?;
        let is_right = |&value: &i64| assignment.defined(&variable.meaning).is_none_or(|it| it == value.into());
        if !values.get(index).is_some_and(is_right) {
            return Ok(Some(Flaw::WrongValue(IntVar(index as u32))));
        }
    }
    for (index, constraint) in problem.constraints.iter().enumerate() {
        limits.tick(4)?;
        if atoms.satisfies(constraint.condition) && !assignment.satisfies(&constraint.relation) {
            return Ok(Some(Flaw::ViolatedConstraint(index)));
        }
    }
    Ok(None)
}

impl Assignment<'_> {
    fn value(&self, var: IntVar) -> i128 {
        self.values[var.index()].into()
    }

    fn sum(&self, sum: &Linear) -> i128 {
        sum.terms.iter().map(|&(factor, var)| i128::from(factor) * self.value(var)).sum::<i128>()
            + i128::from(sum.constant)
    }

    fn defined(&self, meaning: &Meaning) -> Option<i128> {
        Some(match meaning {
            Meaning::Named => return None,
            Meaning::Indicator(lit) => self.atoms.satisfies(*lit).into(),
            Meaning::Sum(sum) => self.sum(sum),
            Meaning::Product(left, right) => self.value(*left) * self.value(*right),
            Meaning::PositivePart(var) => self.value(*var).max(0),
        })
    }

    fn satisfies(&self, relation: &Relation) -> bool {
        match relation {
            Relation::AtMostZero(sum) => self.sum(sum) <= 0,
            Relation::NonZero(sum) => self.sum(sum) != 0,
            Relation::Within(var, ranges) => {
                ranges.iter().any(|&(from, to)| (from..=to).contains(&self.values[var.index()]))
            }
            Relation::Distinct(sums) => {
                let mut seen = rustc_hash::FxHashSet::default();
                sums.iter().filter(|(lit, _)| self.atoms.satisfies(*lit)).all(|(_, sum)| seen.insert(self.sum(sum)))
            }
            Relation::Disjoint(tasks) => self.peak(tasks) <= 1,
            Relation::Cumulative(tasks, capacity) => self.peak(tasks) <= self.value(*capacity),
        }
    }

    /// The most that is in use at one time.
    fn peak(&self, tasks: &[Task]) -> i128 {
        let mut changes = Vec::new();
        for task in tasks.iter().filter(|task| self.atoms.satisfies(task.is_present) && self.value(task.length) > 0) {
            let (start, amount) = (self.value(task.start), self.value(task.amount));
            changes.extend([(start, amount), (start + self.value(task.length), -amount)]);
        }
        // At one time, ends come before starts.
        changes.sort_unstable();
        changes.iter().fold((0, 0), |(now, most), change| (now + change.1, most.max(now + change.1))).1
    }
}
