//! Theory atoms in text, in the ground formats and from a host; ground literals; and observers. The random programs
//! that are compared with clingo are in tests/differential/theory.py.

#[path = "../common/mod.rs"]
pub mod common;
mod formats;
mod host;
mod language;
mod observers;

use common::sorted;
use myrmex::{Error, Program, Solver, TheoryAtom};

const THEORY: &str = "#theory test {
    t { - : 3, unary; ^ : 4, binary, right; * : 2, binary, left; + : 1, binary, left; - : 1, binary, left;
        not : 0, unary; .>? : 0, binary, left };
    &a/0 : t, {=,<}, t, any; &a/1 : t, any; &h/0 : t, head; &b/0 : t, body; &d/0 : t, directive }.";

/// The definitions are a text of their own, so that places count from the start of `text`.
fn try_program(text: &str) -> Result<Program, Error> {
    let mut program = Program::new();
    program.add_text(THEORY).and_then(|()| program.add_text(text)).map(|()| program)
}

fn program_of(text: &str) -> Program {
    try_program(text).unwrap()
}

/// An element has a `?` for each literal of its condition.
fn text_of(atom: TheoryAtom<'_>) -> String {
    let elements = atom.elements().map(|element| {
        let terms: Vec<String> = element.terms().map(|term| term.to_string()).collect();
        terms.join(",") + &"?".repeat(element.condition().len())
    });
    let guard = atom.guard().map_or(String::new(), |(operator, right)| format!("{operator}{right}"));
    format!("&{}{{{}}}{guard}", atom.name(), sorted(elements).join(";"))
}

fn atoms(program: &Program) -> Vec<String> {
    sorted(program.inspect().unwrap().theory_atoms().iter().map(text_of))
}

fn free_solver(program: &Program) -> Solver {
    let mut solver = Solver::new(program);
    for (key, value) in [("theory_atoms", "free"), ("check", "true"), ("opt_mode", "enum")] {
        solver.set(key, value).unwrap();
    }
    solver
}

/// The shown terms of each model, and then its costs.
fn drain(solver: &mut Solver) -> Vec<String> {
    sorted(std::iter::from_fn(|| solver.next_model().unwrap()).map(|model| {
        let terms = sorted(model.terms().map(|term| term.to_string()));
        terms.into_iter().chain(model.costs().iter().map(|cost| format!("[{cost}]"))).collect::<Vec<_>>().join(" ")
    }))
}

fn models(program: &Program) -> Vec<String> {
    drain(&mut free_solver(program))
}
