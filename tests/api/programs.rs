//! Filling a program, and what its literals and terms mean.

use myrmex::{ErrorKind, HeadKind, Node, Program, Solver};

use crate::{answers, drain, program_of, text_of};

#[test]
fn text_facts_built_rules_and_ground_files_share_their_atoms() {
    let mut program = program_of("twice(2*X) :- given(X), built. both :- twice(6), filed.");
    program.add_facts(&[Node::function("given", 1), Node::Integer(3)]).unwrap();
    program.add_reader("file", "asp 1 0 0\n1 1 1 1 0 0\n4 5 filed 1 1\n0\n".as_bytes()).unwrap();
    let [built, given, filed] = ["built", "given(1+2)", "filed"].map(|text| program.atom(text).unwrap());
    program.add_rule(HeadKind::Disjunction, &[built], &[given, filed]).unwrap();
    assert_eq!(answers(&program, &[]), ["both built filed given(3) twice(6)", "given(3)"]);
}

#[test]
fn a_solver_sees_the_program_as_it_was() {
    let mut program = program_of("{ a }.");
    let mut solver = Solver::new(&program);
    let b = program.atom("b").unwrap();
    program.add_rule(HeadKind::Disjunction, &[b], &[]).unwrap();
    program.add_text(":- a.").unwrap();
    let models = drain(&mut solver);
    assert_eq!(models.len(), 2);
    assert!(models.iter().all(|model| model.contains(!b).unwrap()));
    assert_eq!(answers(&program, &[]), ["b"]);
}

#[test]
fn a_model_answers_for_younger_literals_and_hidden_atoms() {
    let program =
        program_of(r#"n(1). n(2). 1 { p(f(X,"s"),X*10000000000) : n(X) } 1. :- p(_,10000000000). -q. #show."#);
    let model = Solver::new(&program).next_model().unwrap().unwrap();
    let holds = |text| model.contains(program.atom(text).unwrap()).unwrap();
    assert!(holds(r#"p(f(2,"s"),20000000000)"#) && holds("n(1)") && holds("-q"));
    assert!(!holds(r#"p(f(1,"s"),10000000000)"#) && !holds("n(3)") && !holds("q") && !holds("n(never(seen))"));
    assert!(model.contains(!program.fresh_atom().unwrap()).unwrap());
    assert_eq!(model.to_string(), "");
}

#[test]
fn a_copy_and_its_original_do_not_mix_their_new_literals() {
    let original = program_of("a.");
    let copy = original.clone();
    let (a, b) = (original.atom("a").unwrap(), copy.atom("b").unwrap());
    let model_of = |program| Solver::new(program).next_model().unwrap().unwrap();
    assert!(model_of(&original).contains(a).unwrap());
    assert!(!model_of(&copy).contains(b).unwrap());
}

#[test]
fn a_failed_call_changes_nothing() {
    let mut program = program_of("{ a }.");
    let [a, b] = ["a", "b"].map(|text| program.atom(text).unwrap());
    let failures = [
        (program.add_text("b. :- a. c("), ErrorKind::Syntax),
        (program.add_text("b. #show. c(X)."), ErrorKind::Semantic),
        (program.add_reader("file", "asp 1 0 0\n1 0 0 0 0\n1 0".as_bytes()), ErrorKind::Syntax),
        (program.add_weight_rule(HeadKind::Disjunction, &[b], 0, &[(a, i64::MAX), (!a, 1)]), ErrorKind::Overflow),
        (program.add_project(&[b, !a]), ErrorKind::Argument),
        (program.add_facts(&[Node::function("b", 0), Node::Integer(1)]), ErrorKind::Argument),
        (program.add_facts(&[Node::function("b", usize::MAX), Node::function("b", usize::MAX)]), ErrorKind::Argument),
        (program.add_file(env!("CARGO_MANIFEST_DIR")), ErrorKind::Io),
    ];
    for (result, kind) in failures {
        assert_eq!(result.unwrap_err().kind(), kind);
    }
    assert_eq!(answers(&program, &[("project", "true")]), ["", "a"]);
}

#[test]
fn a_term_is_shown_once_however_often_it_is_printed() {
    let mut program = program_of("{ p(1..6) }. #show p/1.");
    let atoms: Vec<_> = (1..=6).map(|number| program.atom(&format!("p({number})")).unwrap()).collect();
    for &atom in &atoms {
        program.add_show(&[Node::function("p", 1), Node::Integer(1)], &[atom]).unwrap();
    }
    for model in drain(&mut Solver::new(&program)) {
        let holds: Vec<bool> = atoms.iter().map(|&atom| model.contains(atom).unwrap()).collect();
        let shown = (1..=6).filter(|&number| holds[number - 1] || number == 1 && holds.contains(&true));
        assert_eq!(text_of(&model), shown.map(|number| format!("p({number})")).collect::<Vec<_>>().join(" "));
    }
}

#[test]
fn a_deep_term_needs_no_deep_stack() {
    let round_trip = || {
        let mut nodes = vec![Node::function("f", 1); 100_000];
        nodes.push(Node::String("core"));
        let mut program = Program::new();
        program.add_facts(&nodes).unwrap();
        let model = Solver::new(&program).next_model().unwrap().unwrap();
        assert!(model.contains(program.atom_from_nodes(&nodes).unwrap()).unwrap());
        assert!(model.terms().flat_map(|term| term.nodes()).eq(nodes.iter().copied()));
        assert_eq!(model.to_string().len(), 300_006);
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(round_trip).unwrap().join().unwrap();
}

#[test]
fn host_edges_keep_apart_from_those_of_files() {
    let mut program = Program::new();
    program.add_edge(0, 1, &[]).unwrap();
    program.add_reader("file", "asp 1 0 0\n8 1 0 0\n0\n".as_bytes()).unwrap();
    program.add_edge(2, 3, &[]).unwrap();
    program.add_edge(1, 2, &[]).unwrap();
    program.add_edge(5, 4, &[]).unwrap();
    assert_eq!(answers(&program, &[]), [""]);
    program.add_edge(3, 0, &[]).unwrap();
    assert!(answers(&program, &[]).is_empty());
}
