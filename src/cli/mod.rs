//! The `myrmex` command. It follows clingo's flags, output and exit statuses, and uses the public API only.
//!
//! It is a library for `myrmex-mpi` and libclingo, and no part of the stable API.

pub mod arguments;
pub mod clingo_flags;
mod clingo_messages;
pub mod console;
pub mod failure;
mod input;
mod inquire;
mod marks;
mod plot;
pub mod report;
pub mod run;
pub mod signals;
pub mod solve;
mod spelling;
pub mod steps;
mod trace;
pub mod usage;
pub mod values;
pub mod watch;

use clap::CommandFactory;

/// Runs the command, and returns its exit status.
pub fn main() -> i32 {
    usage::return_large_blocks();
    run::run(arguments::Arguments::command(), |_, _, _| Ok(()), |session, _| solve::solve(session))
}
