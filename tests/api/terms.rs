//! Terms in and out: parsed, of literals, of a model's predicates, and in findings.

use myrmex::{ErrorKind, GroundRule, Model, Node, OwnedTerm, Signature, Solver, Verdict};

use crate::{drain, program_of, solver_with};

fn joined(terms: impl IntoIterator<Item = impl ToString>) -> String {
    terms.into_iter().map(|term| term.to_string()).collect::<Vec<_>>().join(" ")
}

fn listed(model: &Model, name: &str, arity: usize) -> String {
    joined(model.atoms(Signature::new(name, arity)).unwrap())
}

fn parts(rule: &GroundRule) -> [String; 4] {
    [&rule.values, &rule.head, &rule.positive, &rule.negative].map(joined)
}

#[test]
fn a_term_is_parsed_and_comes_back_from_its_literal() {
    let program = program_of("");
    for text in [r#"p(-3,"a \"b\"",(x,),(),#inf,-q(#sup))"#, "-a"] {
        let term: OwnedTerm = text.parse().unwrap();
        let nodes: Vec<_> = term.nodes().collect();
        assert_eq!((term.to_string(), OwnedTerm::from_nodes(&nodes).unwrap()), (text.into(), term.clone()));
        let literal = Solver::new(&program).atom_from_nodes(&nodes).unwrap();
        assert_eq!(literal, program.atom(text).unwrap());
        assert_eq!(program.term_of(!literal).unwrap(), Some(term));
    }
    assert_eq!(program.term_of(program.fresh_atom().unwrap()).unwrap(), None);
    assert!("1+2".parse::<OwnedTerm>().unwrap().nodes().eq([Node::Integer(3)]));
    for wrong in ["", "p(", "p(X)", "a b", "1..2", "1/0"] {
        assert!(wrong.parse::<OwnedTerm>().is_err(), "{wrong}");
    }
}

#[test]
fn hidden_atoms_are_listed_as_if_they_were_shown() {
    let rules = "{ p(3;1;2) }. p(0). q(X,f(Y)) :- p(X), p(Y), X < Y. -q(X,X) :- p(X). r :- p(1), not p(2).";
    let (hidden, mut plain) = (program_of(&format!("{rules} #show.")), Solver::new(&program_of(rules)));
    let models = drain(&mut Solver::new(&hidden));
    assert_eq!(models.len(), 8);
    for model in models {
        let values = ["p(1)", "p(2)", "p(3)"].map(|text| {
            let atom = plain.atom(text).unwrap();
            if model.contains(hidden.atom(text).unwrap()).unwrap() { atom } else { !atom }
        });
        plain.assume(&values).unwrap();
        let shown = plain.next_model().unwrap().unwrap();
        for (name, arity, negated) in
            [("p", 1, false), ("q", 2, false), ("q", 2, true), ("r", 0, false), ("p", 2, false)]
        {
            let is_wanted = |term: &myrmex::Term| term.nodes().next() == Some(Node::Function { name, arity, negated });
            let expected = crate::sorted(shown.terms().filter(is_wanted).map(|term| term.to_string()));
            assert_eq!(joined(model.atoms(Signature { name, arity, negated }).unwrap()), expected.join(" "));
        }
        assert_eq!(model.contains_from_nodes(&[Node::function("r", 0)]).unwrap(), listed(&model, "r", 0) == "r");
    }
}

#[test]
fn shown_terms_are_listed_too_and_each_once() {
    let program = program_of("p(10;2). { a }. :- not a. #show p(X) : p(X), a. #show p(5) : a. #show (1,b).");
    let model = Solver::new(&program).next_model().unwrap().unwrap();
    assert_eq!(
        [listed(&model, "p", 1), listed(&model, "", 2), listed(&model, "none", 1)],
        ["p(2) p(5) p(10)", "(1,b)", ""]
    );
}

#[test]
fn consequences_list_only_what_they_know() {
    let program = program_of("{ p(1..2); hidden }. p(3) :- hidden. p(3) :- not hidden. #show p/1.");
    let last = |mode| drain(&mut solver_with(&program, &[("enum_mode", mode)])).pop().unwrap();
    assert_eq!([listed(&last("brave"), "p", 1), listed(&last("cautious"), "p", 1)], ["p(1) p(2) p(3)", "p(3)"]);
    assert_eq!(last("brave").atoms(Signature::new("hidden", 0)).err().unwrap().kind(), ErrorKind::Argument);
}

#[test]
fn findings_carry_terms() {
    let program = program_of(r#"{ in("a b"); out("a b") }. ok(X) :- in(X), not out(X). :- ok(X)."#);
    let mut solver = Solver::new(&program);
    let [inside, outside] = [r#"in("a b")"#, r#"out("a b")"#].map(|text| program.atom(text).unwrap());
    let Some(Verdict::Violated(rule)) = solver.check(&[inside]).unwrap() else { panic!() };
    assert_eq!(parts(&rule), [r#""a b""#, r#"ok("a b")"#, r#"in("a b")"#, r#"out("a b")"#]);

    solver.assume(&[inside, !outside]).unwrap();
    let conflict = solver.explain().unwrap().unwrap();
    let constraint = [r#""a b""#, "", r#"ok("a b")"#, ""];
    let expected = [constraint, ["", "", "", r#"in("a b")"#], ["", "", r#"out("a b")"#, ""]];
    assert_eq!(conflict.rules.iter().map(parts).collect::<Vec<_>>(), expected);

    solver.set("repair", "true").unwrap();
    let repair = drain(&mut solver).pop().unwrap();
    assert!(matches!(&repair.dropped().collect::<Vec<_>>()[..], [only] if joined(&only.values) == r#""a b""#));
    let derivation = solver.why(&repair, inside).unwrap().unwrap();
    assert!(derivation.reasons.iter().all(|reason| joined(&reason.atoms) == reason.atom));
    assert_eq!(joined(&derivation.reasons[0].rule.as_ref().unwrap().head), r#"in("a b") out("a b")"#);
}

#[test]
fn a_huge_term_in_a_finding_is_cut_short() {
    let program = program_of("t(0,a). t(N+1,(X,X)) :- t(N,X), N < 50. :- t(50,X). #show.");
    let conflict = Solver::new(&program).explain().unwrap().unwrap();
    assert!(matches!(conflict.rules[0].values[0].nodes().next(), Some(Node::Verbatim(text)) if text.ends_with("...")));
}

#[test]
fn a_solver_answers_for_many_hidden_atoms_at_once() {
    for seed in 0..30 {
        let program = program_of(&format!(
            "{{ p(1..6) }}. p(7). :- p(X), p(Y), X < Y, (X*Y+{seed})\\4 = 0. :~ p(X), X < {}. [X\\3-1,X] #show.",
            seed % 5
        ));
        let optimal: Vec<_> = drain(&mut solver_with(&program, &[("opt_mode", "optN")]));
        let mut solver = Solver::new(&program);
        let grounding = solver.inspect().unwrap().unwrap();
        let atoms = grounding.atoms(Signature::new("p", 1)).unwrap().into_iter().map(|atom| atom.literal);
        let literals: Vec<_> = atoms.chain(solver.atom("p(8)")).flat_map(|atom| [atom, !atom]).collect();
        let in_some = |&literal| optimal.iter().any(|model| model.is_optimal() && model.contains(literal).unwrap());
        let expected: Vec<_> = literals.iter().map(in_some).collect();
        assert_eq!(
            (literals.len(), solver.holds_in_some_each(&literals).unwrap()),
            (16, Some(expected)),
            "seed {seed}"
        );
    }
}

#[test]
fn a_solver_has_its_own_projection() {
    let program = program_of("{ a; b; c; d }. #project a. #project b. #project c.");
    let mut solver = solver_with(&program, &[("project", "true")]);
    let [c, d, absent] = ["c", "d", "absent"].map(|text| program.atom(text).unwrap());
    for (projection, count) in [(Some(&[!c, d, absent][..]), 4), (Some(&[]), 1), (None, 8)] {
        solver.project(projection).unwrap();
        assert_eq!(solver.count(99).unwrap(), count);
        let (mut aspif, mut exported) = (Vec::new(), program_of(""));
        solver.export(&mut aspif).unwrap();
        exported.add_reader("exported", &aspif[..]).unwrap();
        assert_eq!(solver_with(&exported, &[("project", "true")]).count(99).unwrap(), count);
    }
}
