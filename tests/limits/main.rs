//! `memory_limit` holds, a lack of memory or threads is a status, and a solver answers rightly after either.

#[cfg(target_os = "linux")]
#[path = "../../benches/limits/cases.rs"]
mod cases;
#[cfg(target_os = "linux")]
mod process;
#[cfg(target_os = "linux")]
#[path = "../../benches/limits/resident.rs"]
mod resident;

use std::collections::BTreeSet;

use myrmex::{Program, Solver, Stop};

/// Of its four ways to choose, one is forbidden. Each of the others sets off a long chain.
const CHAIN: &str = "{ a; b }. :- a, b. p(0) :- a. p(0) :- not b. p(X+1) :- p(X), not q(X), X = 0..12000.
    q(X) :- b, X = 0..12000, not p(X). end :- p(12001). #show a/0. #show b/0. #show end/0.";

fn solver_of(text: &str, options: &str) -> (Program, Solver) {
    let mut program = Program::new();
    program.add_text(text).unwrap();
    let mut solver = Solver::new(&program);
    for (key, value) in options.split(',').filter_map(|option| option.split_once('=')) {
        solver.set(key, value).unwrap();
    }
    (program, solver)
}

/// Asks under ever higher limits until there is an answer. The first limit must be too low.
fn climb<T>(solver: &mut Solver, mut ask: impl FnMut(&mut Solver) -> Option<T>) -> T {
    for mib in std::iter::successors(Some(1), |mib| Some(mib + 1 + mib / 2)).take(12) {
        solver.set("memory_limit", &mib.to_string()).unwrap();
        if let Some(answer) = ask(solver) {
            assert!(mib > 1, "the program is too small for the test");
            return answer;
        }
        assert_eq!(solver.stop_reason(), Some(Stop::Memory), "under {mib} MiB");
    }
    panic!("no limit is high enough");
}

fn shown(solver: &mut Solver) -> Option<String> {
    let words: BTreeSet<String> = solver.next_model().unwrap()?.terms().map(|term| term.to_string()).collect();
    Some(Vec::from_iter(words).join(" "))
}

const MODELS: [&str; 3] = ["a end", "b", "end"];

#[test]
fn a_complete_engine_gives_every_model_once_while_the_limit_is_raised() {
    for options in
        ["engine=auto", "engine=cdcl,threads=3", "engine=backdoor,threads=2", "engine=backdoor,variant=paper"]
    {
        let (_, mut solver) = solver_of(CHAIN, options);
        let mut models = Vec::new();
        climb(&mut solver, |solver| {
            models.extend(std::iter::from_fn(|| shown(solver)));
            (solver.stop_reason() == Some(Stop::Exhausted)).then_some(())
        });
        models.sort();
        assert_eq!(models, MODELS, "{options}");
    }
}

#[test]
fn a_stochastic_engine_or_a_sampler_finds_a_model_once_the_limit_is_raised() {
    for options in ["engine=aco,threads=2", "engine=mfc", "engine=samc,variant=paper", "engine=walk", "sample=true"] {
        let model = climb(&mut solver_of(&CHAIN.replace("not p(X).", "not a."), options).1, shown);
        assert!(MODELS.contains(&&*model), "{options}: {model}");
    }
}

#[test]
fn each_question_is_answered_once_the_limit_is_raised() {
    let refuted = format!("{CHAIN} :- b. :- end.");
    let conflict = climb(&mut solver_of(&refuted, "").1, |solver| solver.explain().unwrap().filter(|it| it.is_minimal));
    assert_eq!(conflict.rules.len(), 2);
    let repair = climb(&mut solver_of(&refuted, "repair=true").1, |solver| {
        std::iter::from_fn(|| solver.next_model().unwrap()).find(|repair| repair.dropped().len() == 1)
    });
    assert_eq!(repair.dropped().len(), 1);
    let (program, mut solver) = solver_of(CHAIN, "");
    let end = program.atom("end").unwrap();
    assert!(!climb(&mut solver, |solver| solver.holds_in_every(end).unwrap()));
}

/// The models of a program of this size are checked between two slices, where a stop may come.
#[test]
fn a_walk_loses_no_model_to_stops_in_their_checks() {
    let (_, mut solver) =
        solver_of("{ a; b }. :- a, b. p(1..410000) :- not c. c :- a, b. #show a/0. #show b/0.", "engine=walk");
    let mut models = Vec::from_iter(shown(&mut solver));
    let (mut allowed, mut polls) = (1, 0);
    solver.on_poll(move |_| {
        polls += 1;
        if polls > allowed {
            (allowed, polls) = (2 * allowed, 0);
        }
        polls > 0
    });
    while models.len() < 3 {
        models.extend(shown(&mut solver));
        assert!(matches!(solver.stop_reason(), None | Some(Stop::Callback)), "{:?}", solver.stop_reason());
    }
    models.sort();
    assert_eq!(models, ["", "a", "b"]);
}
