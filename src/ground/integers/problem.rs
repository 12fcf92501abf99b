//! The integer constraints of a ground program, in the few forms that engines and the checker read.

use crate::ground::{Lit, Origin};
use crate::runtime::bytes_of;

/// No value, and no sum of absolute values over a [`Linear`] within the variables' bounds, goes beyond this. So two such
/// sums can be added or subtracted in 64 bits.
pub(crate) const MOST_MAGNITUDE: i64 = (1 << 62) - 1;

/// An integer variable. They are numbered densely.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct IntVar(pub u32);

impl IntVar {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A constant plus variables with coefficients. The variables ascend, and no coefficient is 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Linear {
    pub terms: smallvec::SmallVec<[(i64, IntVar); 2]>,
    pub constant: i64,
}

impl Linear {
    pub fn of(var: IntVar) -> Self {
        Self { terms: smallvec::smallvec![(1, var)], constant: 0 }
    }

    pub fn value(&self, values: &[i64]) -> i64 {
        self.terms.iter().fold(self.constant, |sum, &(coefficient, var)| sum + coefficient * values[var.index()])
    }
}

/// What a variable stands for. All but `Named` are functions of atoms and of earlier variables, so they add no models.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Meaning {
    /// One of the user's.
    Named,
    /// 1 if the literal holds, or else 0.
    Indicator(Lit),
    Sum(Box<Linear>),
    /// The two may be the same.
    Product(IntVar, IntVar),
    /// The greater of a variable and 0.
    PositivePart(IntVar),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Variable {
    pub meaning: Meaning,
    /// Finite, and in order. They may be much wider than what the constraints allow.
    pub lower: i64,
    pub upper: i64,
}

/// A task runs from `start` for `length`, which is never negative, if it is present. One of length 0 uses nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Task {
    pub is_present: Lit,
    pub start: IntVar,
    /// A variable, which for a constant length has equal bounds.
    pub length: IntVar,
    /// Likewise, and never negative. It is 1 in a [`Relation::Disjoint`].
    pub amount: IntVar,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    /// The sum is at most 0. It may have no variable.
    AtMostZero(Linear),
    NonZero(Linear),
    /// The value lies in one of these ranges, which are inclusive, ascending and apart. There may be none.
    Within(IntVar, Box<[(i64, i64)]>),
    /// The sums whose literals hold have different values.
    Distinct(Box<[(Lit, Linear)]>),
    /// No two tasks run at the same time.
    Disjoint(Box<[Task]>),
    /// At each time, the amounts of the running tasks add up to at most the capacity, which is never negative.
    Cumulative(Box<[Task]>, IntVar),
}

/// The relation holds wherever the condition does. An equivalence is two of these, with opposite conditions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Constraint {
    pub condition: Lit,
    pub relation: Relation,
    pub origin: Origin,
}

/// Which assignments make models of their own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Multiplicity {
    /// A stable model comes once, with one assignment.
    #[default]
    Once,
    /// It comes with each of its assignments.
    EachAssignment,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct IntegerProblem {
    pub variables: Vec<Variable>,
    pub constraints: Vec<Constraint>,
    /// It is added to the cost at priority 0, which the program's objectives then have.
    pub objective: Option<Linear>,
    pub multiplicity: Multiplicity,
}

impl IntegerProblem {
    pub fn is_empty(&self) -> bool {
        self.variables.is_empty() && self.constraints.is_empty() && self.objective.is_none()
    }

    pub fn has_only_named(&self) -> bool {
        self.variables.iter().all(|variable| variable.meaning == Meaning::Named)
    }

    /// Gives each variable that is not named the value that follows from `atoms` and the named ones.
    #[cfg(test)]
    pub fn complete(&self, atoms: &crate::ground::AtomSet, values: &mut [i64]) {
        for (index, variable) in self.variables.iter().enumerate() {
            values[index] = match &variable.meaning {
                Meaning::Named => continue,
                Meaning::Indicator(lit) => atoms.satisfies(*lit).into(),
                Meaning::Sum(sum) => sum.value(values),
                Meaning::Product(left, right) => values[left.index()] * values[right.index()],
                Meaning::PositivePart(var) => values[var.index()].max(0),
            };
        }
    }

    pub fn memory(&self) -> usize {
        let beside = |constraint: &Constraint| match &constraint.relation {
            Relation::AtMostZero(sum) | Relation::NonZero(sum) if sum.terms.spilled() => size_of_val(&sum.terms[..]),
            Relation::AtMostZero(_) | Relation::NonZero(_) => 0,
            Relation::Within(_, ranges) => size_of_val(&**ranges),
            Relation::Distinct(sums) => size_of_val(&**sums),
            Relation::Disjoint(tasks) | Relation::Cumulative(tasks, _) => size_of_val(&**tasks),
        };
        bytes_of(&self.variables) + bytes_of(&self.constraints) + self.constraints.iter().map(beside).sum::<usize>()
    }
}
