//! The input language, through the public API: what programs mean, and what is said when they mean nothing.

mod deferred;
mod diagnostics;
mod excluded;
mod files;
mod joins;
mod lecture;
mod meaning;
mod queries;
mod rewriting;
mod scale;
mod threads;

use std::sync::{Arc, Mutex};

use myrmex::{Diagnostic, Error, Program, Result, Solver};

/// All models, as in `{a b} {c}[1, 0]`, or `none`.
fn models_of(program: &Program, options: &[(&str, &str)]) -> Result<String> {
    let mut solver = Solver::new(program);
    for (key, value) in [("opt_mode", "enum"), ("check", "true")].iter().chain(options) {
        solver.set(key, value)?;
    }
    let mut models = Vec::new();
    while let Some(model) = solver.next_model()? {
        let mut terms: Vec<String> = model.terms().map(|term| term.to_string()).collect();
        terms.sort();
        terms.dedup();
        let costs = if model.costs().is_empty() { String::new() } else { format!("{:?}", model.costs()) };
        models.push(format!("{{{}}}{costs}", terms.join(" ")));
    }
    models.sort();
    Ok(if models.is_empty() { "none".into() } else { models.join(" ") })
}

fn program_of(text: impl AsRef<[u8]>) -> Result<Program> {
    let mut program = Program::new();
    program.add_named_text("test.lp", text).map(|()| program)
}

fn solve(text: impl AsRef<[u8]>) -> Result<String> {
    models_of(&program_of(text)?, &[])
}

#[track_caller]
fn models(text: impl AsRef<[u8]>) -> String {
    solve(text).unwrap()
}

#[track_caller]
fn error(text: impl AsRef<[u8]>) -> Error {
    solve(text).unwrap_err()
}

/// What reading and grounding warn of.
fn warnings(text: impl AsRef<[u8]>) -> Vec<Diagnostic> {
    let heard = Arc::new(Mutex::new(Vec::new()));
    let (mut program, while_reading, while_grounding) = (Program::new(), heard.clone(), heard.clone());
    program.on_warning(move |warning| while_reading.lock().unwrap().push(warning.clone()));
    program.add_named_text("test.lp", text).unwrap();
    program.clear_on_warning();
    let mut solver = Solver::new(&program);
    solver.on_warning(move |warning, _| while_grounding.lock().unwrap().push(warning.clone()));
    solver.next_model().unwrap();
    std::mem::take(&mut heard.lock().unwrap())
}

/// The code, the line and the column.
fn summary(diagnostic: &Diagnostic) -> (&'static str, u32, u32) {
    let place = diagnostic.place.as_ref().unwrap();
    (diagnostic.code, place.line, place.column)
}
