//! Minimal and maximal models against brute force, and the options that steer decisions.

pub mod common;

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use common::{Ground, Set, Shape, Verdict, all_models, checked_solver, for_random_programs, require_equal, sorted};
use myrmex::{ErrorKind, Model, Program};

const PROGRAMS: u64 = 2000;
const NO_COSTS: Shape = Shape { minimize: false, ..Shape::EVERYTHING };
const FOUR_CHOICES: &str = "{ g(1..4) }. :- g(2). :- g(1), not g(4).";
const TWO_COVERS: &str = "{ g(1..3) }. :- not g(1), not g(2). :- not g(2), not g(3).";

/// The parts of `models` in `within` that have no proper subset among them, or no proper superset.
fn extremes(models: impl IntoIterator<Item = Set>, within: Set, mode: &str) -> Vec<Set> {
    let sets: BTreeSet<Set> = models.into_iter().map(|model| model & within).collect();
    let beats = |one: Set, other: Set| one != other && one & other == if mode == "minimal" { one } else { other };
    sets.iter().copied().filter(|&set| !sets.iter().any(|&other| beats(other, set))).collect()
}

fn has_the_extremes(ground: &Ground, models: &[Set], options: &[(&str, &str)]) -> Verdict {
    let (built, within) = (ground.build()?, ground.projected_set());
    for mode in ["minimal", "maximal"] {
        let (options, wanted) = ([options, &[("enum_mode", mode)]].concat(), extremes(models.to_vec(), within, mode));
        let found = all_models(&built.program, &options)?;
        require_equal("all are wanted", found.iter().all(|model| models.contains(&built.atoms_in(model))), true)?;
        require_equal(mode, &sorted(found.iter().map(|model| built.atoms_in(model) & within)), &wanted)?;
        let mut counter = checked_solver(&built.program, &[&options[..], &[("check", "false")]].concat())?;
        require_equal("count", counter.count(u64::MAX)?, wanted.len() as u64)?;
    }
    Ok(())
}

fn texts(text: &str, options: &[(&str, &str)]) -> Vec<String> {
    all_models(&program(text), options).unwrap().iter().map(Model::to_string).collect()
}

fn program(text: &str) -> Program {
    let mut program = Program::new();
    program.add_text(text).unwrap();
    program
}

#[test]
fn minimal_and_maximal_models_are_those_of_the_definition() {
    for_random_programs(NO_COSTS, PROGRAMS, |ground| has_the_extremes(ground, &ground.stable_models(), &[]));
}

#[test]
fn nothing_that_steers_the_search_changes_them() {
    let steered = [("heuristic", "domain"), ("dom_mod", "true"), ("sign_def", "rnd"), ("rand_freq", "1")];
    for options in [&steered[..], &[("cdcl.hurried", "true"), ("threads", "2")]] {
        for_random_programs(NO_COSTS, PROGRAMS / 4, |ground| {
            has_the_extremes(ground, &ground.stable_models(), options)
        });
    }
}

#[test]
fn the_strongest_heuristic_statements_do_not_change_them() {
    let options = [("heuristic", "domain"), ("enum_mode", "minimal")];
    for statement in ["x. [2147483647,true]", "x. [4294967296,true]", "a : not b. [1@4294967295,sign]"] {
        let text = format!("{{ x; b; a }}. :- x, not a. #project a/0. #project b/0. #heuristic {statement}");
        assert_eq!(texts(&text, &options), [""], "{statement}");
    }
}

#[test]
fn with_an_objective_they_are_sought_among_the_optimal_models() {
    for_random_programs(Shape::EVERYTHING, PROGRAMS / 4, |ground| {
        let mut models = ground.stable_models();
        has_the_extremes(ground, &models, &[("opt_mode", "enum")])?;
        let optimum = models.iter().map(|&model| ground.costs(model)).min();
        models.retain(|&model| Some(ground.costs(model)) == optimum);
        has_the_extremes(ground, &models, &[])
    });
}

#[test]
fn a_solver_keeps_nothing_of_one_enumeration_for_the_next() {
    let program = program(TWO_COVERS);
    let [one, two, three] = ["g(1)", "g(2)", "g(3)"].map(|atom| program.atom(atom).unwrap());
    let mut solver = checked_solver(&program, &[]).unwrap();
    solver.hint(&[one, two, three]).unwrap();
    for (mode, assumptions, count) in
        [("minimal", &[][..], 2), ("minimal", &[!two], 1), ("maximal", &[], 1), ("models", &[], 5), ("minimal", &[], 2)]
    {
        solver.assume(assumptions).unwrap();
        solver.set("enum_mode", mode).unwrap();
        assert_eq!(solver.count(u64::MAX).unwrap(), count, "{mode}");
    }
}

#[test]
fn dom_mod_decides_the_first_model() {
    let first = |dom_mod| texts(FOUR_CHOICES, &[("heuristic", "domain"), ("dom_mod", dom_mod)]).remove(0);
    assert_eq!(["true,show", "3,16", "true"].map(first), ["g(1) g(3) g(4)"; 3]);
    assert_eq!(first("false,show"), "");
}

#[test]
fn dom_rec_gives_the_subset_minimal_models() {
    let options = [("heuristic", "domain"), ("enum_mode", "domRec"), ("dom_mod", "false,show")];
    assert_eq!(sorted(texts(TWO_COVERS, &options)), ["g(1) g(3)", "g(2)"]);
}

#[test]
fn dom_rec_has_nothing_to_record_if_its_atoms_are_settled() {
    let options = [("heuristic", "domain"), ("enum_mode", "domRec"), ("dom_mod", "false,show")];
    assert_eq!(texts("{ a; x }. :- a. #show a/0.", &options), ["", ""]);
}

#[test]
fn domain_options_that_have_no_effect_warn() {
    for (options, count) in [
        (&[("enum_mode", "domRec"), ("heuristic", "domain")][..], 1),
        (&[("dom_mod", "false,show")], 1),
        (&[("enum_mode", "domRec"), ("heuristic", "domain"), ("dom_mod", "level,show")], 0),
    ] {
        let (mut solver, codes) =
            (checked_solver(&program(TWO_COVERS), options).unwrap(), Arc::new(Mutex::new(vec![])));
        let heard = codes.clone();
        solver.on_warning(move |warning, _| heard.lock().unwrap().push(warning.code.to_string()));
        assert_eq!(solver.count(u64::MAX).unwrap(), 5);
        assert_eq!(*codes.lock().unwrap(), vec!["other"; count]);
    }
}

#[test]
fn other_engines_refuse_minimal_models() {
    for engine in ["walk", "aco", "mfc", "samc"] {
        let mut solver = checked_solver(&program(TWO_COVERS), &[("engine", engine), ("enum_mode", "minimal")]).unwrap();
        let error = solver.next_model().unwrap_err();
        assert!(error.kind() == ErrorKind::Option && error.to_string().contains("cdcl"), "{error}");
    }
}

#[test]
fn random_decisions_vary_with_the_seed_and_signs_are_honoured() {
    let first = |options: &[(&str, &str)]| {
        checked_solver(&program("3 { lamp(1..12) } 9."), options).unwrap().next_model().unwrap().unwrap().to_string()
    };
    for random in [("sign_def", "rnd"), ("rand_freq", "1")] {
        let models: BTreeSet<String> = (1..=8).map(|seed| first(&[random, ("seed", &seed.to_string())])).collect();
        assert!(models.len() >= 7, "{random:?}: {models:?}");
    }
    assert_eq!(["pos", "neg"].map(|sign| first(&[("sign_def", sign)]).split(' ').count()), [9, 3]);
}
