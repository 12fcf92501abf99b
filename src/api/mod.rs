//! The safe API: a [`Program`] is filled, a [`Solver`] searches it, and each [`Model`] says what it shows.

mod configuration;
mod conflict;
mod derivation;
mod driver;
mod input;
mod iteration;
mod literals;
mod marks;
mod model;
mod output;
mod program;
mod query;
mod rules;
mod search;
mod shown;
mod snapshot;
mod solver;
mod statements;
mod term;
mod verdict;

pub use conflict::Conflict;
pub use derivation::{Derivation, Reason};
pub use iteration::Iteration;
pub use literals::Literal;
pub use model::{Model, ModelKind, Term};
pub use program::Program;
pub use rules::GroundRule;
pub use search::Search;
pub use solver::Solver;
pub use term::Node;
pub use verdict::Verdict;
