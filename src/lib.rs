//! An answer set solver and grounder that lives inside other programs.

mod api;
mod check;
mod engine;
mod error;
mod ffi;
mod graph;
mod ground;
mod grounder;
mod limits;
mod once;
mod options;
mod statistics;
mod symbol;
mod syntax;
mod task;

pub use error::{Diagnostic, Error, ErrorKind, Place, Result, Severity};
pub use ground::{ExternalValue, HeadKind, HeuristicKind};
pub use limits::{Cancel, Stop};
pub use options::{OptionInfo, option_table};
pub use statistics::Statistics;
