//! Terms whose shared subterms make them larger, written out, than any memory: each way out shortens or refuses them.

use myrmex::{ErrorKind, Node, Program, Signature, Solver, Stop, Values};

use crate::{answers, program_of, solver_with};

/// The term in `n(I,_)` has 2^I leaves.
fn doubling(leaf: &str, depth: u32, rest: &str) -> Program {
    program_of(&format!("n(0,{leaf}). n(I+1,f(X,X)) :- n(I,X), I < {depth}. #show. {rest}"))
}

fn stop_under_a_limit(program: &Program) -> Option<Stop> {
    let mut solver = solver_with(program, &[("memory_limit", "16")]);
    solver.next_model().unwrap().map_or_else(|| solver.stop_reason(), |_| None)
}

#[track_caller]
fn assert_is_shortened(text: &str) {
    assert!(text.contains("f(f(f(") && text.contains("...") && text.len() < 2_000_000, "{} bytes", text.len());
}

#[test]
fn diagnoses_shorten_them() {
    let leaf = format!("\"{}\"", "é".repeat(20_000));
    for program in [doubling("a", 40, ":- n(40,X)."), doubling(&leaf, 40, ":- n(40,X), 1 { n(40,X) }.")] {
        let repair = solver_with(&program, &[("repair", "true")]).next_model().unwrap().unwrap();
        let dropped = repair.dropped().next().unwrap();
        assert_is_shortened(&dropped.text);
        assert!((10_000..=10_003).contains(&dropped.variables[0].1.len()));
        assert_is_shortened(&format!("{:?}", Solver::new(&program).explain().unwrap().unwrap()));
    }
    let program = doubling("a", 40, "z :- n(40,X).");
    let mut solver = Solver::new(&program);
    let model = solver.next_model().unwrap().unwrap();
    let derivation = solver.why(&model, program.atom("z").unwrap()).unwrap().unwrap();
    assert_eq!((derivation.reasons.len(), &derivation.reasons[41].atom[..]), (42, "n(0,a)"));
    assert_is_shortened(&derivation.to_string());
}

#[test]
fn a_hint_finds_them_in_another_program() {
    let model = Solver::new(&doubling("a", 40, "{ z(X) } :- n(40,X). :- not z(_).")).next_model().unwrap().unwrap();
    let mut solver = Solver::new(&doubling("a", 40, "{ z(X) } :- n(40,X). #show yes : z(_)."));
    solver.hint_model(&model);
    assert_eq!(solver.next_model().unwrap().unwrap().to_string(), "yes");
}

#[test]
fn what_must_be_whole_refuses_them() {
    let signature = Signature { name: "n", arity: 2, negated: false };
    let mut program = doubling("a", 40, "");
    assert_eq!(program.inspect().unwrap().atoms(signature).unwrap_err().kind(), ErrorKind::Overflow);
    assert_eq!(program.write_text(std::io::sink()).unwrap_err().kind(), ErrorKind::Overflow);
    program.write_aspif(std::io::sink()).unwrap();

    program = doubling("a", 22, "");
    program.set("memory_limit", "16").unwrap();
    assert_eq!(program.inspect().unwrap().atoms(signature).unwrap_err().kind(), ErrorKind::Stopped(Stop::Memory));
    assert_eq!(program.write_text(std::io::sink()).unwrap_err().kind(), ErrorKind::Stopped(Stop::Memory));
    assert_eq!(doubling("a", 10, "").inspect().unwrap().atoms(signature).unwrap()[10].nodes.len(), 2049);

    let constants: String = (0..40).map(|it| format!("#const c{} = f(c{it},c{it}).", it + 1)).collect();
    program = program_of(&(constants + "p(c40). q :- p(c40), p(f(X,X)). #show q/0."));
    assert_eq!(program.constant("c40").unwrap_err().kind(), ErrorKind::Overflow);
    assert_eq!(program.constant("c1").unwrap().unwrap(), "f(c0,c0)");
    assert_eq!(answers(&program, &[]), ["q"]);
}

#[test]
fn the_text_of_a_shown_term_counts() {
    let shown = |depth| doubling(&format!("\"{}\"", "x".repeat(1000)), depth, &format!("#show X : n({depth},X)."));
    let error = Solver::new(&shown(24)).next_model().unwrap_err();
    assert!(error.kind() == ErrorKind::Overflow && error.to_string().contains("256 MiB"), "{error}");
    assert_eq!([15, 10].map(|depth| stop_under_a_limit(&shown(depth))), [Some(Stop::Memory), None]);
    assert_eq!(stop_under_a_limit(&doubling("a", 18, "#show (I,X) : n(18,X), I = 1..100.")), Some(Stop::Memory));
}

#[test]
fn the_arguments_of_a_host_function_count() {
    let calling = |depth| {
        let mut program = doubling("a", depth, &format!("#show @size(X) : n({depth},X)."));
        let size = |call: &myrmex::Call| Ok(Values::of(&[Node::Integer(call.arguments.len() as i64)])?);
        program.define_function(None, size).map(|()| program).unwrap()
    };
    assert_eq!(answers(&calling(10), &[("memory_limit", "16")]), ["2047"]);
    assert_eq!(stop_under_a_limit(&calling(20)), Some(Stop::Memory));
    for depth in [22, 40] {
        let error = Solver::new(&calling(depth)).next_model().unwrap_err();
        assert!(error.kind() == ErrorKind::Overflow && error.diagnostics()[0].place.is_some(), "{error}");
    }
}
