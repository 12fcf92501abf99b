//! The search methods over a compiled program, and the portfolio that combines them.

pub(super) mod cdcl;
pub(super) mod enumerate;
mod gates;
mod late_setup;
pub(super) mod lns;
pub(crate) mod lookahead;
mod optimise;
pub(super) mod portfolio;
mod pseudo_boolean;
mod reorder;
mod scheduler;
mod symmetry;
pub(super) mod walk;
