//! `myrmex-mpi`: the `myrmex` command on the ranks of an MPI job.
//!
//! The first rank runs that command's own code for the flags, the input and the report. It grounds, and sends the
//! result to all ranks, each of which searches through the C API.

mod coordinator;
mod digest;
mod entry;
mod inbox;
mod job;
mod journal;
mod library;
mod messages;
mod objectives;
mod progress;
mod relay;
mod results;
mod schedule;
mod spread;
mod tally;
mod team;
mod trial;
mod wire;
mod worker;
mod world;

use std::path::PathBuf;

use clap::{Arg, Command, CommandFactory, value_parser};
use myrmex::cli::arguments::Arguments;
use myrmex::cli::{clingo_flags, failure, run, usage};

use crate::team::Team;
use crate::world::{FIRST, World};

fn command() -> Command {
    let journal = Arg::new("journal")
        .long("journal")
        .value_name("FILE")
        .value_parser(value_parser!(PathBuf))
        .conflicts_with_all(["text", "output"])
        .help("Record finished cubes and the best model in FILE, and resume from what it has")
        .help_heading("How to search");
    let usage = "mpirun -np RANKS myrmex-mpi [OPTIONS] [FILES] [NUMBER]";
    let command = Arguments::command().name("myrmex-mpi").override_usage(usage).arg(journal);
    // The parser knows no conflict with just one value of a flag.
    if is_in_gringo_mode(&command) { command.mut_arg("journal", |it| it.conflicts_with("mode")) } else { command }
}

fn is_in_gringo_mode(command: &Command) -> bool {
    let arguments = clingo_flags::translate(std::env::args_os()).unwrap_or_default().0;
    let flags = command.clone().try_get_matches_from(arguments);
    flags.is_ok_and(|flags| flags.get_one::<String>("mode").is_some_and(|mode| mode == "gringo"))
}

fn main() {
    usage::return_large_blocks();
    let Some(mut world) = World::start() else {
        eprintln!("error: this MPI allows no second thread (MPI_THREAD_FUNNELED)");
        std::process::exit(failure::INTERNAL_FAULT);
    };
    if world.rank != FIRST {
        relay::serve(&mut world);
        return world.finish();
    }
    let mut team = Team::new(world);
    let status = run::run(command(), |session, flags| {
        spread::solve(session, flags.get_one::<PathBuf>("journal").map(PathBuf::as_path), &mut team)
    });
    team.finish();
    // The other ranks end with 0, so this is the status of mpirun.
    std::process::exit(status);
}
