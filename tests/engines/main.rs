//! The engines aco, mfc, samc and backdoor, the translation to normal rules that they share, and the techniques for
//! common patterns of modelling.

#[path = "../common/mod.rs"]
pub mod common;
#[path = "../../benches/papers/programs.rs"]
mod programs;
#[path = "../../benches/papers/trials.rs"]
mod trials;

mod backdoor;
mod compiling;
mod counting;
mod figures;
mod patterns;
mod plans;
mod repair;
mod stochastic;
mod translation;
mod walk;

use common::{Verdict, checked_solver};
use myrmex::{ErrorKind, Model, Program, Solver};

const STOCHASTIC: [&str; 3] = ["aco", "mfc", "samc"];

fn program(text: &str) -> Program {
    let mut program = Program::new();
    program.add_text(text).unwrap();
    program
}

/// The shown terms in alphabetical order.
fn words(model: &Model) -> String {
    common::sorted(model.terms().map(|term| term.to_string())).join(" ")
}

/// The solver after its last model, with all its models. None if the engine refuses a head cycle.
fn run(program: &Program, options: &[(&str, &str)]) -> Verdict<Option<(Solver, Vec<Model>)>> {
    let mut solver = checked_solver(program, options)?;
    match std::iter::from_fn(|| solver.next_model().transpose()).collect() {
        Ok(models) => Ok(Some((solver, models))),
        Err::<_, myrmex::Error>(error) if error.kind() == ErrorKind::Unsupported => {
            assert_eq!(error.diagnostics()[0].code, "head-cycle");
            Ok(None)
        }
        Err(error) => Err(error.into()),
    }
}

fn solve(text: &str, options: &[(&str, &str)]) -> (Solver, Vec<Model>) {
    run(&program(text), options).unwrap().expect("no head cycle")
}
