//! Integer constraints: what the built-in theory atoms of a ground program mean.

mod least;
mod problem;

pub(crate) use problem::{
    Constraint, IntVar, IntegerProblem, Linear, MOST_MAGNITUDE, Meaning, Multiplicity, Relation, Task, Variable,
};
