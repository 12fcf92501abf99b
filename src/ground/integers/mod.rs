//! Integer constraints: what the built-in theory atoms of a ground program mean.

mod least;
mod problem;

pub(crate) use problem::{
    Constraint, IntVar, IntegerProblem, Linear, MOST_MAGNITUDE, Meaning, Multiplicity, Relation, Task, Variable,
};

pub(crate) fn greatest_common_divisor(mut one: u128, mut other: u128) -> u128 {
    while other != 0 && one != 1 {
        (one, other) = (other, one % other);
    }
    one
}
