//! The search methods over a compiled program, and the portfolio that combines them.

pub(super) mod cdcl;
pub(super) mod enumerate;
mod exclusion_matrix;
mod gates;
mod late_setup;
pub(super) mod lns;
pub(crate) mod lookahead;
pub(super) mod mutexes;
mod optimise;
pub(super) mod portfolio;
mod pseudo_boolean;
mod reorder;
mod scheduler;
mod symmetry;
pub(super) mod walk;
