//! Integer constraints: what the built-in theory atoms of a ground program mean.

mod problem;

pub(crate) use problem::{
    Constraint, IntVar, IntegerProblem, Linear, MOST_MAGNITUDE, Meaning, Multiplicity, Relation, Task, Variable,
};
