//! Each task gives the same on an engine that leaves the filtering to it, and claims no more than is proven.

use myrmex::{ErrorKind, ModelKind, Outcome, Stop};

use crate::{answers, drain, program_of, solver_with, sorted, text_of};

const ENGINES: [&str; 4] = ["cdcl", "backdoor", "aco", "mfc"];
const PRICED: &str = "1 { a; b; c }. :~ a. [2@1,a] :~ b. [1@1,b] :~ c. [1@1,c] :~ not a. [5@0]";

fn on<'a>(engine: &'a str, options: &[(&'a str, &'a str)]) -> Vec<(&'a str, &'a str)> {
    [&[("engine", engine), ("iterations", "300"), ("aco.ants", "10"), ("check", "true")], options].concat()
}

fn is_complete(engine: &str) -> bool {
    ["cdcl", "backdoor"].contains(&engine)
}

#[test]
fn projection_gives_each_class_once_also_when_counting() {
    let program = program_of("{ a; b; c; _d }. #show a/0. #show b/0. #show _d/0.");
    for engine in ENGINES {
        let classes = answers(&program, &on(engine, &[("project", "true")]));
        let classes = sorted(classes.iter().map(|text| text.replace("_d", "").trim().into()));
        assert_eq!(classes, ["", "a", "a b", "b"], "{engine}");
        let mut solver = solver_with(&program, &on(engine, &[("project", "true"), ("check", "false")]));
        assert_eq!(solver.count(u64::MAX).unwrap(), 4, "{engine}");
    }
}

#[test]
fn project_on_chooses_between_statements_and_shown_terms() {
    let count = |text, on| answers(&program_of(text), &[("project", "true"), ("project_on", on)]).len();
    let stated = "{ a; b; c }. #project a/0. #show b/0. #show c/0.";
    assert_eq!(["auto", "show", "project"].map(|on| count(stated, on)), [2, 4, 2]);
    assert_eq!(["auto", "show", "project"].map(|on| count("{ a }.", on)), [2, 2, 1]);
}

#[test]
fn costs_fall_and_only_a_complete_engine_proves_the_optimum() {
    for engine in ENGINES {
        let mut solver = solver_with(&program_of(PRICED), &on(engine, &[]));
        let models = drain(&mut solver);
        assert!(models.is_sorted_by(|earlier, later| earlier.costs() > later.costs()), "{engine}");
        assert_eq!((solver.best_costs(), solver.is_optimum_proven()), (&[1, 5][..], is_complete(engine)), "{engine}");
        assert!(models[0].priorities().eq([1, 0]));
    }
}

#[test]
fn every_optimal_model_is_marked_once() {
    for engine in ENGINES {
        let models = drain(&mut solver_with(&program_of(PRICED), &on(engine, &[("opt_mode", "optN")])));
        let optimal = sorted(models.iter().filter(|model| model.is_optimal()).map(text_of));
        assert_eq!(optimal, if is_complete(engine) { &["b", "c"][..] } else { &[] }, "{engine}");
    }
}

#[test]
fn a_bound_may_leave_priorities_out() {
    for engine in ENGINES {
        let within = |bound| answers(&program_of(PRICED), &on(engine, &[("opt_mode", "enum"), ("opt_bound", bound)]));
        assert_eq!(within("2"), ["a", "b", "b c", "c"], "{engine}");
        assert_eq!(within("2,4,9"), ["a", "b", "c"], "{engine}");
        assert!(within("0").is_empty(), "{engine}");
    }
    let ignoring = drain(&mut solver_with(&program_of(PRICED), &[("opt_mode", "ignore"), ("opt_bound", "0")]));
    assert!(ignoring.len() == 7 && ignoring[0].costs().is_empty());
}

#[test]
fn each_estimate_of_the_consequences_moves_on() {
    let program = program_of(
        "f. 1 { a; b; c } 2. d :- a. d :- b. d :- c. e :- a, b, c. { hidden }.
         #show f/0. #show a/0. #show b/0. #show d/0. #show e/0.",
    );
    for (engine, (mode, last)) in
        ENGINES.into_iter().flat_map(|engine| [("brave", "a b d f"), ("cautious", "d f")].map(|task| (engine, task)))
    {
        let estimates = drain(&mut solver_with(&program, &on(engine, &[("enum_mode", mode)])));
        let sizes: Vec<_> = estimates.iter().map(|estimate| estimate.terms().count()).collect();
        assert!(sizes.is_sorted_by(|earlier, later| if mode == "brave" { earlier < later } else { earlier > later }));
        let estimate = estimates.last().unwrap();
        assert_eq!(text_of(estimate), last, "{engine}");
        assert!(estimate.contains(program.atom("d").unwrap()).unwrap());
        assert_eq!(estimate.contains(program.atom("hidden").unwrap()).unwrap_err().kind(), ErrorKind::Argument);
    }
}

#[test]
fn consequences_are_those_of_the_optimal_models() {
    let last = |options: &[_]| text_of(&drain(&mut solver_with(&program_of(PRICED), options)).pop().unwrap());
    assert_eq!(last(&[("enum_mode", "brave")]), "b c");
    assert_eq!(last(&[("enum_mode", "brave"), ("opt_mode", "ignore")]), "a b c");
}

#[test]
fn a_repair_is_no_proof_either_way() {
    let program = program_of("g :- b, not g.\na :- not b. b :- not a.\nf1 :- a, not f1. f2 :- a, not f2.");
    let mut solver = solver_with(&program, &on("mfc", &[("repair", "true")]));
    let repairs = drain(&mut solver);
    assert!(repairs.is_sorted_by(|earlier, later| earlier.dropped().len() > later.dropped().len()));
    let best = repairs.last().unwrap();
    let dropped: Vec<_> = best.dropped().map(|rule| (rule.place.unwrap().line, rule.text)).collect();
    assert_eq!((best.kind(), dropped), (ModelKind::Repair, vec![(1, "g :- b, not g.".into())]));
    assert_eq!((solver.outcome(), solver.stop_reason()), (Outcome::Unknown, Some(Stop::Iterations)));
    assert!(!solver.is_optimum_proven());
}

#[test]
fn a_repair_that_drops_nothing_ends_the_search_and_claims_no_costs() {
    let mut solver = solver_with(&program_of(PRICED), &on("mfc", &[("repair", "true")]));
    let best = drain(&mut solver).pop().unwrap();
    assert_eq!((best.kind(), best.costs()), (ModelKind::Stable, &[][..]));
    assert_eq!((solver.outcome(), solver.stop_reason()), (Outcome::Satisfiable, Some(Stop::Exhausted)));
}

#[test]
fn an_extra_model_does_not_make_a_program_satisfiable() {
    let mut solver =
        solver_with(&program_of("a :- not b. b :- not c. c :- not a."), &on("backdoor", &[("extra_models", "true")]));
    let models = drain(&mut solver);
    assert!(!models.is_empty() && models.iter().all(|model| model.kind() == ModelKind::Extra));
    assert_eq!(solver.outcome(), Outcome::Unsatisfiable);
}

#[test]
fn tasks_that_exclude_each_other_are_refused() {
    let mut solver = solver_with(&program_of("a."), &[("repair", "true"), ("enum_mode", "brave")]);
    assert_eq!(solver.next_model().unwrap_err().kind(), ErrorKind::Option);
}
