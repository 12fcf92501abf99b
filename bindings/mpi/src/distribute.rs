//! The first rank's way from a program that has been read to a search on all ranks.

use std::path::Path;

use myrmex::cli::failure::Failure;
use myrmex::cli::report::Summary;
use myrmex::cli::solve::{self, Session};
use myrmex::cli::watch::Watch;
use myrmex::{Program, Solver};

use crate::coordinator::Coordinator;
use crate::job::{self, Job};
use crate::journal::Journal;
use crate::plain_search::PlainSearch;
use crate::pool::WorkerPool;
use crate::results::Results;
use crate::stored::{Export, Stored};

pub fn solve(session: Session, journal: Option<&Path>, inputs: &str, pool: &mut WorkerPool) -> Result<(), Failure> {
    if let Some(what) = job::indivisible(&session) {
        return solve_alone(session, what, journal, pool);
    }
    solve::attend(session.solver, session.watch);
    let watch = session.watch;
    let may_go_on = || watch.poll(|| "sending the ground program".into());
    let export = match journal.and_then(|path| Stored::load(path, inputs, || watch.may_go_on())) {
        Some(Stored::Program(stored)) => stored,
        Some(Stored::Digest(named)) => match Export::new(session.solver)? {
            // The release that stored no program rewrote no rule either.
            export if export.digest(|| watch.may_go_on()).is_some_and(|own| own != named) => {
                session.program.set("rewriting", "none")?;
                session.solver.update(session.program)?;
                Export::new(session.solver)?
            }
            export => export,
        },
        None => Export::new(session.solver)?,
    };
    let job = Job::new(&session, &export)?;
    if job.enumerates() && !job.is_complete {
        return solve_alone(session, "a stochastic engine's search for several models", journal, pool);
    }
    // A race or a cube would give another model first. A job that has begun on all ranks goes on there.
    let is_steered =
        session.solver.get("heuristic")? == "domain" || ["pos", "neg"].contains(&&*session.solver.get("sign_def")?);
    if is_steered && job.goal == job::Goal::First && !journal.is_some_and(Path::exists) {
        return solve_alone(session, "the search for a heuristic's first model", journal, pool);
    }
    let Session { program, solver, report, summary, .. } = session;
    let journal =
        match journal.map(|path| Journal::open(path, &export, inputs, &job.question, may_go_on)).transpose()? {
            Some(None) => return stop(summary, watch),
            opened => opened.flatten(),
        };
    let grounding = solver.statistics().get("time.ground");
    summary.statistics.0.extend(grounding.map(|seconds| ("time.ground".into(), seconds)));
    // This rank's worker makes its own of the aspif, as all others do. Only the plain search keeps the original.
    *program = Program::new();
    let is_finished = journal.as_ref().is_some_and(|(_, progress)| progress.is_finished());
    let original =
        Some(std::mem::replace(solver, Solver::new(program))).filter(|_| job.has_plain_search() && !is_finished);
    let plain_search =
        original.map(|original| PlainSearch::start(original, job.objectives.priorities, watch.clone())).transpose()?;
    report.start_solving();
    if !pool.start(export.aspif.into_bytes(), &job.program_options, may_go_on) {
        return stop(summary, watch);
    }
    Coordinator::new(&job, Results::new(&job, report, summary), journal, pool.size()).run(pool, plain_search, watch)
}

/// Ends a job that the watch has stopped before its search.
fn stop(summary: &mut Summary, watch: &Watch) -> Result<(), Failure> {
    summary.stop = Some(watch.cause());
    Ok(())
}

fn solve_alone(session: Session, what: &str, journal: Option<&Path>, pool: &WorkerPool) -> Result<(), Failure> {
    if journal.is_some() {
        return Err(Failure::usage(format!("--journal cannot record {what}, which is not divided among ranks")));
    } else if pool.size() > 1 {
        session.watch.console.lock().say(&format!("note: {what} is not divided among ranks; the first works alone"));
    }
    solve::solve(session)
}
