//! What must hold for any bytes: no panic, a clear refusal that changes nothing, or models that the checker accepts and
//! that survive being written and read again.

mod script;
mod trees;

use std::io::{self, Read};

use libfuzzer_sys::Corpus;
use myrmex::{Diagnostic, Error, ErrorKind, GroundLiteral, Program, Solver, Statement, Stop};

const SECONDS: &str = "0.02";
const MEBIBYTES: &str = "4";
const MOST_MODELS: usize = 8;
/// A shared subterm may print at a length that is exponential in the input's.
const MOST_NODES: usize = 10_000;

/// Tries a file. One of another format is passed over, so that each fuzzer keeps to its own reader.
pub fn fuzz(format: &str, bytes: &[u8]) -> Corpus {
    if format_of(bytes) != format {
        return Corpus::Reject;
    }
    exercise(bytes);
    if format == "text" {
        trees::exercise(bytes);
    }
    Corpus::Keep
}

fn exercise(bytes: &[u8]) {
    // The length picks the rarer trials, so that every byte belongs to the file and the corpus stays readable.
    let trial = bytes.len() % 8;
    let mut program = Program::new();
    if trial == 0 {
        program.add_reader("first", &b"asp 1 0 0\n1 1 1 1 0 0\n4 1 a 1 1\n0\n"[..]).unwrap();
    }
    let mut program = limited(program);
    let outcome = program.add_reader("input", bytes);
    if trial == 1 {
        let trickled = limited(Program::new()).add_reader("input", Trickle(bytes));
        let is_stopped = |outcome: &Result<(), Error>| outcome.as_ref().is_err_and(is_stop);
        assert!(trickled == outcome || is_stopped(&trickled) || is_stopped(&outcome), "{trickled:?} {outcome:?}");
    }
    match outcome {
        Ok(()) if trial < 4 => rewrite(&program, trial.is_multiple_of(2)),
        Ok(()) if trial == 6 => disturb(&program, bytes),
        Ok(()) if trial == 7 => observe(&program),
        Ok(()) => drop(models(&program, if trial == 4 { "opt" } else { "enum" })),
        Err(error) => {
            examine(&error);
            assert!(is_stop(&error) || error.diagnostics().iter().all(|it| it.place.is_some()), "no place: {error}");
            if bytes.len().is_multiple_of(32) {
                assert!(models(&program, "enum").is_none_or(|models| models.len() == 2), "a refusal added something");
            }
        }
    }
}

fn limited(mut program: Program) -> Program {
    program.confine_files(None).unwrap();
    program.set("time_limit", SECONDS).unwrap();
    program.set("memory_limit", MEBIBYTES).unwrap();
    program.on_warning(render);
    program
}

fn is_stop(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::Stopped(_))
}

fn render(diagnostic: &Diagnostic) {
    assert!(!diagnostic.message.is_empty() && !diagnostic.render(false).is_empty());
}

fn examine(error: &Error) {
    assert_ne!(error.kind(), ErrorKind::Internal, "{error}");
    // Rendering takes far longer than reading.
    render(&error.diagnostics()[0]);
}

/// The shown terms of all models, if there are few and the limits suffice.
fn models(program: &Program, opt_mode: &str) -> Option<Vec<Vec<String>>> {
    let mut solver = Solver::new(program);
    for (key, value) in
        [("time_limit", SECONDS), ("memory_limit", MEBIBYTES), ("check", "true"), ("opt_mode", opt_mode)]
    {
        solver.set(key, value).unwrap();
    }
    // A query changes these defaults, which no format can record.
    solver.set("enum_mode", "models").unwrap();
    solver.set("project_on", "auto").unwrap();
    solver.set("theory_atoms", "free").unwrap();
    solver.on_warning(|warning, _| render(warning));
    let mut models = Vec::new();
    while let Some(model) = solver.next_model().inspect_err(examine).ok()? {
        if models.len() == MOST_MODELS || model.terms().flat_map(|term| term.nodes()).nth(MOST_NODES).is_some() {
            return None;
        }
        let mut terms: Vec<String> = model.terms().map(|term| term.to_string()).collect();
        terms.sort();
        terms.dedup();
        models.push(terms);
    }
    models.sort();
    (solver.stop_reason() == Some(Stop::Exhausted)).then_some(models)
}

/// Whatever a propagator does, and whichever nogoods come, a search gives stable models or an error.
fn disturb(program: &Program, bytes: &[u8]) {
    let (mut solver, variant) = (Solver::new(program), bytes.len() / 8);
    let task = [("opt_mode", "enum"), ("opt_mode", "optN"), ("project", "true"), ("enum_mode", "brave")][variant % 4];
    let hurried = ("cdcl.hurried", ["true", "false"][variant / 4 % 2]);
    for (key, value) in [("time_limit", SECONDS), ("memory_limit", MEBIBYTES), ("check", "true"), task, hurried] {
        solver.set(key, value).unwrap();
    }
    solver.keep_propagator_state(variant.is_multiple_of(3));
    solver.add_propagator(script::Script(bytes.to_vec()));
    for &byte in bytes.iter().rev().take(2 * MOST_MODELS) {
        let nogood = Vec::from_iter(GroundLiteral::new(i32::from(byte % 8) - 4));
        match solver.next_model().inspect_err(examine) {
            Ok(Some(_)) if byte % 3 == 0 => drop(solver.add_ground_nogood(&nogood).inspect_err(examine)),
            Ok(Some(_)) => {}
            _ => solver.restart(),
        }
    }
}

/// Each literal that an observer gets is one of the grounding. Each theory atom is added to another program.
fn observe(program: &Program) {
    let Ok(grounding) = program.inspect().inspect_err(examine) else { return };
    let observed = grounding.observe(None, |statement| {
        assert!(!statement.nodes().is_empty());
        match statement {
            Statement::Rule { head, body, .. } => {
                for &number in head.iter().chain(body) {
                    if let Some(literal) = grounding.literal(number).inspect_err(|error| assert!(is_stop(error)))? {
                        assert!(grounding.ground_literal(literal)?.is_none_or(|back| back == number));
                    }
                }
            }
            Statement::TheoryAtom(atom) => {
                let terms = Vec::from_iter(atom.elements().flat_map(|it| it.terms()).flat_map(|it| it.nodes()));
                Program::new().add_theory_atom(None, &Vec::from_iter(atom.name().nodes()), &[(&terms, &[])], None)?;
            }
            _ => {}
        }
        Ok(())
    });
    drop(observed.inspect_err(examine));
}

/// The written ground program has the same models. Text turns what is no term into a string, so there they are counted.
fn rewrite(program: &Program, as_text: bool) {
    let Some(expected) = models(program, "enum") else { return };
    let mut written = Vec::new();
    let outcome = if as_text { program.write_text(&mut written) } else { program.write_aspif(&mut written) };
    if outcome.inspect_err(examine).is_err() {
        return;
    }
    let (mut again, shown) = (limited(Program::new()), String::from_utf8_lossy(&written));
    if let Err(error) = again.add_reader("written", &written[..]) {
        return assert!(is_stop(&error), "{error}\n{shown}");
    }
    if let Some(found) = models(&again, "enum") {
        assert!(
            if as_text { found.len() == expected.len() } else { found == expected },
            "{found:?} {expected:?}\n{shown}"
        );
    }
}

/// Gives a few bytes at a time, as a slow pipe may.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let most = 1 + self.0.len() as u64 % 7;
        self.0.by_ref().take(most).read(out)
    }
}

/// The format that a file aims at, in any encoding.
fn format_of(bytes: &[u8]) -> &'static str {
    let ascii: Vec<u8> = bytes.iter().copied().take(64).filter(|byte| (1..128).contains(byte)).collect();
    let mut words = ascii.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
    match (words.next(), words.next()) {
        (Some(b"asp"), _) => "aspif",
        (Some(first), Some(second)) if first.iter().chain(second).all(u8::is_ascii_digit) => "smodels",
        _ => "text",
    }
}
