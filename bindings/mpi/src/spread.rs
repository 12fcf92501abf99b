//! The first rank's way from a program that has been read to a search on all ranks.

use std::path::Path;

use myrmex::{Program, Solver};

use crate::coordinator::Coordinator;
use crate::failure::Failure;
use crate::job::{self, Goal, Job};
use crate::journal::Journal;
use crate::results::Results;
use crate::solve::{self, Session};
use crate::team::Team;

pub fn solve(session: Session, journal: Option<&Path>, team: &mut Team) -> Result<(), Failure> {
    if let Some(what) = job::indivisible(&session) {
        return solve_alone(session, what, journal, team);
    }
    let mut aspif = Vec::new();
    solve::attend(session.solver, session.watch);
    session.solver.export(&mut aspif)?;
    let job = Job::new(&session, &aspif)?;
    if job.goal == Goal::All && !job.is_complete {
        return solve_alone(session, "a stochastic engine's search for several models", journal, team);
    }
    let journal = journal.map(|path| Journal::open(path, &aspif, &job.question)).transpose()?;
    let Session { program, solver, watch, report, summary, .. } = session;
    let grounding = solver.statistics().get("time.ground");
    summary.statistics.0.extend(grounding.map(|seconds| ("time.ground".into(), seconds)));
    // This rank's worker makes its own of the aspif, as all others do.
    *program = Program::new();
    *solver = Solver::new(program);
    report.start_solving();
    team.start(aspif);
    Coordinator::new(&job, Results::new(&job, report, summary), journal, team.size()).run(team, watch)
}

fn solve_alone(session: Session, what: &str, journal: Option<&Path>, team: &Team) -> Result<(), Failure> {
    if journal.is_some() {
        return Err(Failure::usage(format!("--journal cannot record {what}, which is not divided among ranks")));
    } else if team.size() > 1 {
        session.watch.console.lock().say(&format!("note: {what} is not divided among ranks; the first works alone"));
    }
    solve::solve(session)
}
