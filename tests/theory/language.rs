//! What theory atoms in text ground to, and their errors.

use myrmex::{ErrorKind, Program, Solver};

use crate::{THEORY, atoms, drain, free_solver, models, program_of, try_program};

#[test]
fn terms_are_grouped_by_their_definition() {
    for (term, wanted) in [
        ("1+2*3-4", "((1+(2*3))-4)"),
        ("2^3^4", "(2^(3^4))"),
        ("-1^2", "(-(1^2))"),
        ("1* not 2+3", "(1*(not (2+3)))"),
        ("(1+2)* - -3", "((1+2)*(-(-3)))"),
        ("a.>?b", "(a.>?b)"),
        ("f(),(),(1),(1,),[1+2,{}],k,k(1)", "f(),(),1,(1,),[(1+2),{}],(-3),k(1)"),
        (r#""a\"\n",#inf,0x10"#, r#""a\"\n",#inf,16"#),
    ] {
        let program = program_of(&format!("#const k = -3. &h {{ {term} }}."));
        assert_eq!(atoms(&program), [format!("&h{{{wanted}}}")]);
    }
}

#[test]
fn depth_needs_no_stack() {
    let deep = format!("{}1{}", "[-".repeat(30_000), "]".repeat(30_000));
    assert_eq!(atoms(&program_of(&format!("&h {{ {deep} }}.")))[0].len(), 5 * 30_000 + 5);
}

#[test]
fn a_term_that_doubles_itself_is_refused() {
    let error = program_of("t(0,x). t(N+1,f(X,X)) :- t(N,X), N < 40.\n&h { X } :- t(40,X).").inspect().unwrap_err();
    assert_eq!((error.kind(), error.diagnostics()[0].place.as_ref().unwrap().line), (ErrorKind::Overflow, 2));
}

#[test]
fn equal_atoms_and_elements_merge() {
    let program = program_of("{p;q}. r :- &a{1;2;1}. s :- not &a{2;1}. &a(1;2){X : X=1..2, p, q; 3 : z}. &d{}. &d{}.");
    assert_eq!(atoms(&program), ["&a(1){1??;2??}", "&a(2){1??;2??}", "&a{1;2}", "&d{}"]);
    assert_eq!(models(&program).len(), 8);
}

#[test]
fn an_atom_is_free_unless_it_is_in_a_head() {
    assert_eq!(models(&program_of("q :- &a{}.")), ["", "q"]);
    assert_eq!(models(&program_of("{p}. q :- &a{}. &a{} :- p.")), ["", "p q"]);
    assert_eq!(models(&program_of("q :- &a{}. &a{} :- q.")), [""]);
    assert_eq!(models(&program_of("q :- not not &a{}. &a{} :- q.")), ["", "q"]);
    assert_eq!(models(&program_of("q :- &a{}. &a{} :- not not q.")), ["", "q"]);
    assert_eq!(models(&program_of(":~ &b{}. [2] #show x : &b{}.")), ["[0]", "x [2]"]);
}

#[test]
fn a_condition_may_speak_of_its_own_rule() {
    let program = program_of("p(1) :- &b { X : p(X) }. p(2) :- p(1).");
    assert_eq!((atoms(&program), models(&program)), (vec!["&b{1?;2?}".into()], vec!["".into(), "p(1) p(2)".into()]));
}

#[test]
fn each_step_has_its_own_atoms() {
    let mut program = program_of("#program s(i). p(i) :- &b{}. q(i) :- &b{}. &h { i }.");
    for step in ["s(1)", "s(2)"] {
        program.ground(&[step]).unwrap();
    }
    assert_eq!(atoms(&program), ["&b{}", "&b{}", "&h{1}", "&h{2}"]);
    assert_eq!(models(&program), ["", "p(1) p(2) q(1) q(2)", "p(1) q(1)", "p(2) q(2)"]);
}

#[test]
fn the_atoms_of_a_group_come_and_go() {
    let mut program =
        program_of("{p}. q :- &a{}. n(1..200). {m(X)} :- n(X), X > 200. #show p/0. #show q/0. #show r/0.");
    let mut solver = free_solver(&program);
    let before = drain(&mut solver);
    for (text, wanted) in [("&a{} :- p.", vec!["", "p q"]), ("r :- &b{1}. :- q. :- p.", vec!["", "r"])] {
        program.use_group(Some("group"));
        program.add_text(text).unwrap();
        solver.update(&program).unwrap();
        assert_eq!(drain(&mut solver), wanted);
        program.retract_group("group").unwrap();
        solver.update(&program).unwrap();
        assert_eq!((drain(&mut solver), atoms(&program)), (before.clone(), vec!["&a{}".into()]));
    }
    program.use_group(Some("group"));
    assert_eq!(program.add_text("#theory other {}.").unwrap_err().kind(), ErrorKind::Unsupported);
}

#[test]
fn a_faithful_grounding_has_no_more_free_atoms() {
    let program = program_of("f :- not z. p :- not f, &b{1}. q :- &b{2 : f}. r :- &b{2}. s. s :- &b{3}. #defined z/0.");
    let mut solver = free_solver(&program);
    solver.set("engine", "backdoor").and_then(|()| solver.set("variant", "paper")).unwrap();
    assert_eq!(drain(&mut solver), ["f q r s", "f s"]);
}

#[test]
fn a_definition_may_come_after_its_atoms() {
    let mut program = Program::new();
    program.add_text("&sum { x; x }. &h { 1 }.").unwrap();
    assert!(program.inspect().is_err());
    program.add_text(THEORY).unwrap();
    program.add_text("#theory own { t {}; &sum/0 : t, head }.").unwrap();
    assert_eq!(atoms(&program), ["&h{1}", "&sum{x}"]);
}

#[test]
fn builtin_atoms_are_multisets_and_keep_heads_apart() {
    let mut program =
        program_of("n(1..2). {c(1..2)}. &sum { x; x; y : n(N); z : c(_) } = 1. &sum{x} = 1. p :- &sum{x} = 1.");
    assert_eq!(atoms(&program), ["&sum{x;x;y;y;z?}=1", "&sum{x}=1", "&sum{x}=1"]);
    program.set("builtin_integers", "false").unwrap();
    assert_eq!(program.inspect().unwrap_err().diagnostics()[0].code, "theory-undefined");
}

#[test]
fn a_mistake_is_named_with_its_place() {
    for (text, code, column, words) in [
        ("p. &hh {}.", "theory-undefined", 4, "`&h/0`"),
        ("&h(1) {}.", "theory-undefined", 1, "`&h/1` has no definition"),
        ("&h { 1/2 }.", "theory-undefined", 7, "no binary operator `/`"),
        ("&h { +1 }.", "theory-undefined", 6, "no unary operator `+`"),
        ("&h { 1;-2 }.", "theory-undefined", 7, "a space parts them"),
        ("#theory u { &z/0 : y, any }. &z.", "theory-undefined", 30, "its terms `y`"),
        (":- &h {}.", "theory-misused", 4, "only stand in a head"),
        ("&b {}.", "theory-misused", 1, "only stand in a body"),
        ("&d {} :- p.", "theory-misused", 1, "must stand alone"),
        ("&h {} = 1.", "theory-misused", 7, "takes no guard"),
        ("&a {} > 1.", "theory-misused", 7, "`=`, `<`"),
        ("&h { X }.", "unsafe-variable", 6, "`X`"),
        ("&a { X : p(X) } = X.", "unsafe-variable", 19, "`X`"),
        ("q(X) :- &a(X) {}.", "unsafe-variable", 3, "`X`"),
        ("#theory test {}.", "theory-redefined", 9, "first defined"),
        ("#theory u { &h/0 : t, any }.", "theory-redefined", 14, "`&h/0`"),
        ("#theory u { t {}; t {} }.", "theory-redefined", 19, "`t`"),
        ("#theory u { t { + : 1, unary; + : 2, unary } }.", "theory-redefined", 31, "`+`"),
        ("#theory u { t { +: 1, unary } }.", "syntax", 20, "put a space"),
        ("#theory u { &z/0 : t, rule }.", "syntax", 23, "`directive`"),
        ("not &h {}.", "syntax", 5, "a whole head"),
        ("{ p : &b {} }.", "syntax", 7, "right in a body"),
        ("&h { _ }.", "syntax", 6, "a theory term"),
        ("&h { (1,2,) }.", "syntax", 11, "a theory term"),
        ("&h { [1 }.", "syntax", 9, "`]`"),
    ] {
        let error = try_program(text).and_then(|program| program.inspect()).unwrap_err();
        let diagnostic = &error.diagnostics()[0];
        assert_eq!((diagnostic.code, diagnostic.place.as_ref().unwrap().column), (code, column), "{text}: {error}");
        assert!(diagnostic.to_string().contains(words), "{error}");
    }
}

#[test]
fn a_search_needs_somebody_to_interpret_the_theory() {
    let program = program_of("p.\nq :- &b {}.");
    let mut solver = Solver::new(&program);
    assert!(solver.inspect().unwrap().is_some());
    let errors = [
        solver.next_model().unwrap_err(),
        solver.explain().unwrap_err(),
        solver.holds_in_some(program.atom("q").unwrap()).unwrap_err(),
    ];
    for error in errors {
        let diagnostic = &error.diagnostics()[0];
        assert_eq!((diagnostic.code, diagnostic.place.as_ref().unwrap().line), ("uninterpreted-theory", 2));
    }
    solver.set("theory_atoms", "free").unwrap();
    assert_eq!(drain(&mut solver), ["p", "p q"]);
}

#[test]
fn a_conflict_quotes_rules_with_their_theory_atoms() {
    let program = program_of("n(1).\n&a { X .>? 2 } :- n(X).\n:- &a { X .>? 2 }, n(X).");
    let conflict = free_solver(&program).explain().unwrap().unwrap();
    let rules: Vec<&str> = conflict.rules.iter().map(|rule| &*rule.text).collect();
    assert!(rules.contains(&":- &a { 1 .>? 2 }, n(1)."), "{rules:?}");
}

#[test]
fn a_derivation_rests_on_the_theory_atoms_of_its_model() {
    let program = program_of("n(1..3). f :- not z. q :- &b { X; 0 : not f }, n(X). :- not q. #defined z/0.");
    let (grounding, mut solver, mut count) = (program.inspect().unwrap(), free_solver(&program), 0);
    while let Some(model) = solver.next_model().unwrap() {
        let derivation = solver.why(&model, program.atom("q").unwrap()).unwrap().unwrap().to_string();
        let is_cited = |atom: &myrmex::TheoryAtom| derivation.contains(&format!("X={}", &crate::text_of(*atom)[3..4]));
        let cited = grounding.theory_atoms().iter().find(is_cited).unwrap();
        assert!(model.satisfies(cited.literal().unwrap()).unwrap(), "{derivation}");
        count += 1;
    }
    assert_eq!(count, 7);
}
