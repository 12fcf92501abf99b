//! The safe API: a [`Program`] is filled, a [`Solver`] searches it, and each [`Model`] says what it shows.

mod configuration;
mod driver;
mod input;
mod iteration;
mod literals;
mod model;
mod output;
mod program;
mod search;
mod shown;
mod snapshot;
mod solver;
mod statements;
mod term;

pub use iteration::Iteration;
pub use literals::Literal;
pub use model::{DroppedRule, Model, ModelKind, Term};
pub use program::Program;
pub use search::Search;
pub use solver::Solver;
pub use term::Node;
