//! `myrmex-mpi`: the `myrmex` command on the ranks of an MPI job.
//!
//! The first rank runs that command's own code for the flags, the input and the report. It grounds, and sends the
//! result to all ranks, each of which has a solver of its own.

mod coordinator;
mod digest;
mod distribute;
mod entry;
mod inbox;
mod job;
mod journal;
mod messages;
mod open_cubes;
mod plain_search;
mod pool;
mod progress;
mod relay;
mod results;
mod schedule;
mod stored;
mod worker;
mod world;

use std::path::PathBuf;

use clap::{Arg, ArgMatches, Command, CommandFactory, value_parser};
use myrmex::Program;
use myrmex::cli::arguments::Arguments;
use myrmex::cli::failure::{self, Failure};
use myrmex::cli::{run, usage};

use crate::pool::WorkerPool;
use crate::stored::Inputs;
use crate::world::{ROOT, World};

fn command() -> Command {
    let journal = Arg::new("journal")
        .long("journal")
        .value_name("FILE")
        .value_parser(value_parser!(PathBuf))
        .help("Record finished cubes and the best model in FILE, and resume from what it has")
        .help_heading("How to search");
    let usage = "mpirun -np RANKS myrmex-mpi [OPTIONS] [FILES] [NUMBER]";
    Arguments::command().name("myrmex-mpi").override_usage(usage).arg(journal)
}

fn prepare(program: &mut Program, arguments: &Arguments, flags: &ArgMatches, inputs: &Inputs) -> Result<(), Failure> {
    if flags.contains_id("journal") {
        if arguments.ground_format().is_some() {
            return Err(Failure::usage("a flag that prints the ground program cannot be used with '--journal'".into()));
        }
        inputs.observe(program, &command(), flags);
    }
    Ok(())
}

fn main() {
    usage::return_large_blocks();
    let Some(mut world) = World::start() else {
        eprintln!("error: this MPI allows no second thread (MPI_THREAD_FUNNELED)");
        std::process::exit(failure::INTERNAL_FAULT);
    };
    if world.rank != ROOT {
        relay::serve(&mut world);
        return world.finish();
    }
    let (mut pool, inputs) = (WorkerPool::new(world), Inputs::default());
    let status = run::run(
        command(),
        |program, arguments, flags| prepare(program, arguments, flags, &inputs),
        |session, flags| {
            distribute::solve(
                session,
                flags.get_one::<PathBuf>("journal").map(PathBuf::as_path),
                &inputs.digest(),
                &mut pool,
            )
        },
    );
    pool.finish();
    // The other ranks end with 0, so this is the status of mpirun.
    std::process::exit(status);
}
