//! The `myrmex` command. It follows clingo's flags, output and exit statuses, and uses the public API only.

mod arguments;
mod clingo_flags;
mod console;
mod failure;
mod input;
mod inquire;
mod marks;
mod plot;
mod report;
mod run;
mod signals;
mod solve;
mod steps;
mod trace;
mod usage;
mod watch;

use clap::CommandFactory;

fn main() {
    usage::return_large_blocks();
    std::process::exit(run::run(arguments::Arguments::command(), |session, _| solve::solve(session)));
}
