//! Repairs, conflicts, derivations, checks and samples, against brute force and on stated cases.

#[path = "../common/mod.rs"]
pub mod common;

mod check;
mod explain;
mod limits;
mod repair;
mod sample;
mod texts;
mod why;

use common::ground::Lit;
use common::{Ground, Set, Statement, checked_solver};
use myrmex::{GroundRule, Model, Program, Solver};

fn program(text: &str) -> Program {
    let mut program = Program::new();
    program.add_text(text).unwrap();
    program
}

fn solver(text: &str, options: &[(&str, &str)]) -> Solver {
    checked_solver(&program(text), options).unwrap()
}

/// The shown terms in alphabetical order.
fn words(model: &Model) -> String {
    common::sorted(model.terms().map(|term| term.to_string())).join(" ")
}

fn line(rule: &GroundRule) -> usize {
    rule.place.as_ref().map_or(0, |place| place.line as usize)
}

/// Read from aspif, so that each rule's line tells its statement.
fn with_lines(ground: &Ground) -> Program {
    let mut program = Program::new();
    program.add_reader("ground", ground.to_aspif().as_bytes()).unwrap();
    program
}

fn statement_of(rule: &GroundRule) -> usize {
    line(rule) - 2
}

fn without(ground: &Ground, is_dropped: impl Fn(usize) -> bool) -> Ground {
    let kept = ground.statements.iter().enumerate().filter(|it| !is_dropped(it.0)).map(|it| it.1.clone());
    Ground { statements: kept.collect(), ..*ground }
}

fn holds(set: Set, lit: Lit) -> bool {
    (set >> lit.abs() & 1 == 1) == (lit > 0)
}

fn body_holds(body: &[(Lit, i64)], bound: Option<i64>, holds: impl Fn(Lit) -> bool) -> bool {
    body.iter().filter(|term| holds(term.0)).map(|term| term.1).sum::<i64>() >= bound.unwrap_or(body.len() as i64)
}

fn is_violated(statement: &Statement, set: Set) -> bool {
    matches!(statement, Statement::Rule { is_choice: false, head, body, bound }
        if body_holds(body, *bound, |lit| holds(set, lit)) && !head.iter().any(|&atom| holds(set, atom)))
}

fn is_constraint(statement: &Statement) -> bool {
    matches!(statement, Statement::Rule { is_choice: false, head, .. } if head.is_empty())
}

fn negates(statement: &Statement) -> bool {
    matches!(statement, Statement::Rule { is_choice: false, head, body, .. }
        if !head.is_empty() && body.iter().any(|term| term.0 < 0 || term.1 < 0))
}

/// The number of an atom `a(N)`.
fn number(atom: &str) -> Lit {
    atom.trim_start_matches("a(").trim_end_matches(')').parse().unwrap()
}
