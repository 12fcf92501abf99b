//! One run from the arguments to the exit status: read, then solve or print the ground program.

use std::io::{self, BufWriter};
use std::mem::ManuallyDrop;
use std::sync::Arc;
use std::time::Instant;

use crate::{ErrorKind, Program, Solver, Stop};
use clap::{ArgMatches, Command, FromArgMatches};
use parking_lot::Mutex;

use crate::cli::arguments::{Arguments, Settings, option_list};
use crate::cli::console::{Console, Output, SharedConsole};
use crate::cli::failure::{BAD_INPUT, CANNOT_WRITE, Failure};
use crate::cli::input;
use crate::cli::marks::Mark;
use crate::cli::report::{Report, Summary};
use crate::cli::solve::Session;
use crate::cli::spelling::{self, Role, Spelt};
use crate::cli::steps::Steps;
use crate::cli::trace::Trace;
use crate::cli::watch::Watch;

/// Clients ask a program of clingo's which version it has, and which scripts it runs.
const VERSION_FOR_CLIENTS: &str =
    concat!(env!("CARGO_PKG_VERSION"), "\nIn place of clingo version 5.8.3, without Python, without Lua");

/// `command` has the flags of [`Arguments`], and may have more, for `prepare` and `solve` to read. `prepare` gets the
/// program before anything is read.
pub fn run(
    mut command: Command,
    prepare: impl FnOnce(&mut Program, &Arguments, &ArgMatches) -> Result<(), Failure>,
    solve: impl FnOnce(Session, &ArgMatches) -> Result<(), Failure>,
) -> i32 {
    let start = Instant::now();
    // mpirun puts a pipe between each rank and the terminal, so `myrmex-mpi` cannot tell a client from a person.
    let console = Arc::new(Mutex::new(Console::new(command.get_name() == "myrmex")));
    let given: Vec<_> = std::env::args_os().collect();
    let role = given.first().and_then(|program| Role::of(program.as_ref()));
    if role.is_some() {
        command = command.version(VERSION_FOR_CLIENTS);
    }
    command.build();
    let Spelt { arguments, ignored } = match spelling::spell_out(&command, role, given) {
        Ok(spelt) => spelt,
        Err(refusal) => {
            console.lock().fail(&Failure::usage(refusal));
            return BAD_INPUT;
        }
    };
    let parsed = command.try_get_matches_from(arguments);
    let (arguments, flags) = match parsed.and_then(|flags| Ok((Arguments::from_arg_matches(&flags)?, flags))) {
        Ok(parsed) => parsed,
        Err(message) => {
            let _ = message.print();
            return if message.use_stderr() { BAD_INPUT } else { 0 };
        }
    };
    let prepare = |program: &mut Program, arguments: &Arguments| prepare(program, arguments, &flags);
    let ended = execute(start, arguments, ignored, &console, prepare, |session| solve(session, &flags));
    let mut console = console.lock();
    console.flush();
    console.wipe_progress();
    let ended = match console.broken.take() {
        Some(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::Command { status: CANNOT_WRITE, message: format!("cannot write the output: {cause}") })
        }
        _ => ended,
    };
    ended.unwrap_or_else(|failure| {
        console.fail(&failure);
        failure.status()
    })
}

fn execute(
    start: Instant,
    mut arguments: Arguments,
    mut ignored: Vec<String>,
    console: &SharedConsole,
    prepare: impl FnOnce(&mut Program, &Arguments) -> Result<(), Failure>,
    solve: impl FnOnce(Session) -> Result<(), Failure>,
) -> Result<i32, Failure> {
    if arguments.list_options {
        console.lock().pending = option_list();
        return Ok(0);
    }
    arguments.sort_out_files()?;
    console.lock().warning_switches.clone_from(&arguments.warn);
    if arguments.verbose > 1 {
        console.lock().log_progress();
    }
    let Settings { of_program, of_solver: options } = arguments.options(&mut ignored);
    // Before a long read, an empty program's solver finds wrong options.
    let configured = new_solver(&Program::new(), &options)?;
    let repairs = configured.get("repair")? == "true";
    if !repairs && !arguments.droppable.is_empty() {
        return Err(Failure::usage("--droppable marks rules for --repair, which is not given".into()));
    }
    arguments.trace.as_deref().map(Trace::is_plot).transpose()?;
    if !ignored.is_empty() {
        console.lock().say(&format!("note: myrmex tunes its search itself, and ignores {}", ignored.join(", ")));
    }
    let watch = Arc::new(Watch::new(start, console.clone(), &configured));
    // The system takes memory back sooner than dropping it would.
    let mut program = ManuallyDrop::new(new_program(&arguments, (&of_program, &configured), &watch)?);
    prepare(&mut program, &arguments)?;

    if let Some(format) = arguments.ground_format() {
        let out = BufWriter::with_capacity(1 << 16, Output(console.clone()));
        let written = read(&mut program, &arguments, &watch).and_then(|()| {
            if program.is_incremental() {
                Steps::new(&program, console)?.take_all(&mut program)?;
            }
            Ok(program.write(format, out)?)
        });
        let Err(failure) = written else { return Ok(0) };
        let summary = Summary { stop: Some(stop_behind(&failure, &watch).ok_or(failure)?), ..Summary::default() };
        return Ok(conclude(&summary, &watch));
    }

    let mut report = Report::begin(&arguments, repairs, &watch);
    let mut summary = Summary { repairs, ..Summary::default() };
    let ended = read(&mut program, &arguments, &watch).and_then(|()| {
        for Mark { file, lines, weight, priority } in &arguments.droppable {
            program.mark_lines(file, lines.clone(), *weight, *priority)?;
        }
        let mut solver = ManuallyDrop::new(new_solver(&program, &options)?);
        let (program, solver, report, summary) = (&mut *program, &mut *solver, &mut report, &mut summary);
        solve(Session { program, solver, arguments: &arguments, watch: &watch, report, summary })
    });
    if let Err(failure) = ended {
        summary.stop = stop_behind(&failure, &watch);
        if summary.stop.is_none() {
            report.abandon(&summary);
            return Err(failure);
        }
    }
    report.finish(&summary);
    Ok(conclude(&summary, &watch))
}

fn new_solver(program: &Program, options: &[(&str, &str)]) -> Result<Solver, Failure> {
    let mut solver = Solver::new(program);
    solver.set("opt_empty", "enumerate")?;
    options.iter().try_for_each(|(key, value)| solver.set(key, value))?;
    Ok(solver)
}

fn new_program(
    arguments: &Arguments,
    (options, configured): (&[(&str, &str)], &Solver),
    watch: &Arc<Watch>,
) -> Result<Program, Failure> {
    let mut program = Program::new();
    for key in ["memory_limit", "contradiction", "threads"] {
        program.set(key, &configured.get(key)?)?;
    }
    if let Some(folders) = std::env::var_os("CLINGOPATH") {
        program.set("include_path", &folders.to_string_lossy())?;
    }
    options.iter().try_for_each(|(key, value)| program.set(key, value))?;
    for (name, value) in &arguments.constants {
        program.define_constant(name, value)?;
    }
    if arguments.confines_includes() {
        program.confine_files(arguments.include_root.as_deref())?;
    }
    let activity = if arguments.ground_format().is_some() { "grounding" } else { "reading" };
    let (console, watch) = (watch.console.clone(), watch.clone());
    program.on_poll(move || watch.poll(|| activity.into()));
    program.on_warning(move |warning| console.lock().warn(warning));
    Ok(program)
}

/// Reads on after a file with errors, so that one run shows them all. The last are left to the caller.
fn read(program: &mut Program, arguments: &Arguments, watch: &Watch) -> Result<(), Failure> {
    let mut latest = None;
    for file in &arguments.files {
        if let Err(error) = input::read(program, file, arguments.confines_includes(), watch) {
            let failure = Failure::from(error);
            if stop_behind(&failure, watch).is_some() {
                return Err(latest.unwrap_or(failure));
            }
            latest.replace(failure).iter().for_each(|earlier| watch.console.lock().fail(earlier));
        }
    }
    latest.map_or(Ok(()), Err)
}

/// The limit, signal or closed output that made a call fail, if one did.
fn stop_behind(failure: &Failure, watch: &Watch) -> Option<Stop> {
    let Failure::Library(error) = failure else { return None };
    match error.kind() {
        ErrorKind::Stopped(stop) => {
            watch.console.lock().large_rules = error.large_rules();
            watch.stop().or(Some(stop))
        }
        ErrorKind::Io => watch.stop().or(watch.console.lock().broken.as_ref().map(|_| Stop::Callback)),
        _ => None,
    }
}

/// Says what cut the run short, and gives the exit status.
fn conclude(summary: &Summary, watch: &Watch) -> i32 {
    let mut console = watch.console.lock();
    console.flush();
    match summary.stop {
        Some(Stop::Cancel) => console.note_stop("interrupted by a signal"),
        Some(stop @ (Stop::Time | Stop::Memory)) => console.note_stop(&stop.to_string()),
        _ => {}
    }
    summary.status()
}
