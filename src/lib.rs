//! An answer set solver and grounder that lives inside other programs.
//!
//! Fill a [`Program`], make a [`Solver`] of it, and ask for one [`Model`] after another:
//!
//! ```
//! use myrmex::{Outcome, Program, Solver};
//!
//! let mut program = Program::new();
//! program.add_text("1 { drink(tea); drink(coffee) } 1. awake :- drink(coffee). :- not awake.")?;
//! let coffee = program.atom("drink(coffee)")?;
//!
//! let mut solver = Solver::new(&program);
//! while let Some(model) = solver.next_model()? {
//!     assert!(model.contains(coffee)?);
//!     println!("{model}");
//! }
//! assert_eq!(solver.outcome(), Outcome::Satisfiable);
//! # Ok::<(), myrmex::Error>(())
//! ```

#![warn(missing_docs)]

mod api;
mod check;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod engine;
mod error;
mod ffi;
mod graph;
mod ground;
mod grounder;
mod options;
mod runtime;
mod statistics;
mod symbol;
mod syntax;
mod task;

pub use api::multishot;
pub use api::{
    AtomState, Best, BestStatus, Call, Conflict, Cube, Cursor, Derivation, Footprint, Format, FunctionError,
    GroundAtom, GroundRule, Grounding, Iteration, Literal, Model, ModelKind, Node, Objectives, OwnedTerm, Program,
    Reason, Search, Signature, Solver, Target, Term, Values, Verdict,
};
pub use api::{Dialect, Script, Unpool, print_tree};
pub use api::{GroundLiteral, Statement, TheoryAtom, TheoryAtoms, TheoryElement, TheoryTerm, TheoryTermKind};
pub use engine::host::{
    Assignment, CheckMode, ClauseKind, Control, Implication, Propagator, Setup, SolverLiteral, UndoMode,
};
pub use error::{Diagnostic, Error, ErrorKind, Place, Result, Severity, WarningCode};
pub use ground::theory::{Brackets, ElementId as TheoryElementId, TermId as TheoryTermId};
pub use ground::{ExternalValue, HeadKind, HeuristicKind};
pub use options::{OptionInfo, option_table};
pub use runtime::{Cancel, Stop};
pub use statistics::Statistics;
pub use task::why::ReasonKind;
pub use task::{ConflictKind, Outcome, SampleMethod};

/// The version of the library.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
