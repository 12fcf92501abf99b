//! The queries of ASP-Core-2, and the options that choose what a program shows and writes.

use myrmex::{ErrorKind, Program, Solver};

use crate::{error, models, models_of, program_of};

/// The last model of a solver, unless it has none.
fn last_of(solver: &mut Solver) -> Option<String> {
    let last = std::iter::from_fn(|| solver.next_model().unwrap()).last()?;
    let mut terms: Vec<String> = last.terms().map(|term| term.to_string()).collect();
    terms.sort();
    Some(terms.join(" "))
}

fn answer(text: &str, options: &[(&str, &str)]) -> Option<String> {
    let mut solver = Solver::new(&program_of(text).unwrap());
    options.iter().for_each(|(key, value)| solver.set(key, value).unwrap());
    last_of(&mut solver)
}

#[test]
fn a_query_gives_the_instances_that_hold_in_all_models() {
    let graph = "e(1,2). e(2,3) | e(2,4). e(3,5). e(4,5). r(X,Y) :- e(X,Y). r(X,Z) :- r(X,Y), e(Y,Z).";
    for (text, wanted) in [
        ("rain | sun.\nrain?".into(), ""),
        ("rain | sun. wet :- rain. wet :- sun. wet ? % so it is".into(), "wet"),
        ("-rain. sun. -rain?\nwind.".into(), "-rain"),
        (format!("{graph} r(1,X)?"), "r(1,2) r(1,5)"),
        (format!("{graph} r(_,5)?\n"), "r(1,5) r(2,5) r(3,5) r(4,5)"),
        (format!("{graph} r(X,X+1)?\ne(1..3,5;1,2)?"), "e(1,2) e(3,5) r(1,2) r(4,5)"),
        (format!("{graph} #show e/2. #show 7. #project e/2. #const k = 2. r(k,X)?"), "r(2,5)"),
        ("a | b. :~ a. [1]\nb?".into(), ""),
        ("#const a = 1. a. a?".into(), "a"),
    ] {
        for variant in ["tuned", "paper"] {
            assert_eq!(answer(&text, &[("variant", variant)]).as_deref(), Some(wanted), "{text}");
        }
    }
    assert_eq!(answer("a. :- a. a?", &[]), None);
}

#[test]
fn options_that_the_host_sets_win_over_a_query() {
    let text = "p(1) | p(2). q. :~ p(1). [1]\np(X)?";
    assert_eq!(answer(text, &[("enum_mode", "brave")]).unwrap(), "p(1) p(2)");
    assert_eq!(answer(text, &[("opt_mode", "opt")]).unwrap(), "p(2)");
    assert_eq!(models_of(&program_of(text).unwrap(), &[("enum_mode", "models")]).unwrap(), "{p(1)}[1] {p(2)}[0]");
    assert_eq!(answer("p(1). :- p(1).\np(X)?", &[("repair", "true")]).unwrap(), "p(1)");
}

#[test]
fn a_query_in_a_group_comes_and_goes() {
    let mut program = program_of("a. b | c. :- c. d :- b.").unwrap();
    let mut solver = Solver::new(&program);
    for (query, wanted) in [("d?", "d"), ("c?", "")] {
        assert_eq!(last_of(&mut solver).unwrap(), "a b d");
        program.use_group(Some("query"));
        program.add_text(query).unwrap();
        solver.update(&program).unwrap();
        assert_eq!(
            (last_of(&mut solver).unwrap(), solver.get("enum_mode").unwrap()),
            (wanted.into(), "cautious".into())
        );
        program.retract_group("query").unwrap();
        solver.update(&program).unwrap();
        assert_eq!(solver.get("enum_mode").unwrap(), "models");
    }
}

#[test]
fn a_question_mark_is_otherwise_an_operator_or_explained() {
    assert_eq!(models("#const a = 1. a ? 2 { p(1..3) }. q(a ?\n4)."), "{p(1) p(2) p(3) q(5)}");
    for text in ["rain?.", "rain? sun.", "a, b?", "not a?", "a :- b?"] {
        assert!(error(text).to_string().contains("a query of ASP-Core-2 is one atom"), "{text}");
    }
    assert_eq!(error("p(1). p(X*X)?").diagnostics()[0].code, "unsafe-variable");
}

#[test]
fn an_option_shows_predicates_as_the_directive_does() {
    let mut program = program_of("a. e. p(1). -p(2). #show e/0. #program more. p(3).").unwrap();
    program.ground(&["base", "more"]).unwrap();
    for (list, wanted) in [("p/1", "{e p(1) p(3)}"), ("-p/1, a/0", "{-p(2) a e}"), ("none", "{e}")] {
        program.set("show_preds", list).unwrap();
        assert_eq!(models_of(&program, &[]).unwrap(), wanted);
    }
    for wrong in ["p", "p/1;a/0", "p/1,", "p/1. a", ""] {
        assert_eq!(program.set("show_preds", wrong).unwrap_err().kind(), ErrorKind::Option, "{wrong}");
    }
    assert_eq!(Solver::new(&program).set("show_preds", "p/1").unwrap_err().kind(), ErrorKind::Option);
}

#[test]
fn an_option_keeps_facts_in_the_written_rules() {
    let written = |program: &Program| {
        let mut text = Vec::new();
        program.write_text(&mut text).unwrap();
        String::from_utf8(text).unwrap()
    };
    let mut program = program_of("a(1). {b}. c(X) :- a(X), b.").unwrap();
    assert!(written(&program).contains("c(1) :- b."));
    program.set("keep_facts", "true").unwrap();
    assert!(written(&program).contains("c(1) :- a(1), b."));
    assert_eq!(models(written(&program)), "{a(1) b c(1)} {a(1)}");
}
