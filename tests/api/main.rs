//! The Rust API: programs and their changes, the life of a solver, queries and tasks on every engine, and the options.

mod best;
mod changes;
#[path = "../common/mod.rs"]
pub mod common;
mod cubes;
mod functions;
mod integers;
mod long_lived;
mod options;
mod programs;
mod queries;
mod scripts;
mod sizes;
mod solvers;
mod steps;
mod stopping;
mod tasks;
mod terms;
mod trees;

use myrmex::{Model, Program, Solver};

fn program_of(text: &str) -> Program {
    let mut program = Program::new();
    program.add_text(text).unwrap();
    program
}

fn solver_with(program: &Program, options: &[(&str, &str)]) -> Solver {
    let mut solver = Solver::new(program);
    options.iter().for_each(|(key, value)| solver.set(key, value).unwrap());
    solver
}

fn drain(solver: &mut Solver) -> Vec<Model> {
    std::iter::from_fn(|| solver.next_model().unwrap()).collect()
}

fn sorted(texts: impl Iterator<Item = String>) -> Vec<String> {
    let mut texts: Vec<_> = texts.collect();
    texts.sort();
    texts
}

fn text_of(model: &Model) -> String {
    sorted(model.terms().map(|term| term.to_string())).join(" ")
}

/// All models as sorted text.
fn answers(program: &Program, options: &[(&str, &str)]) -> Vec<String> {
    sorted(drain(&mut solver_with(program, options)).iter().map(text_of))
}
