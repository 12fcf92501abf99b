//! Searches that end early by request: `solve_limit` and `opt_stop`.

use myrmex::{ErrorKind, Outcome, Solver, Stop};

use crate::{drain, program_of, solver_with};

/// Seven pigeons do not fit into six holes, which takes hundreds of conflicts to see.
const PIGEONS: &str = "1 { in(P,1..6) } 1 :- P = 1..7. :- in(P,H), in(Q,H), P < Q.";
/// With the domain heuristic, the first model is the dearest.
const PRICED: &str = "2 { p(1..9) }. #heuristic p(1..9). [1,true] :~ p(X). [1@1,X] :~ p(X). [X,X]";

fn figure(solver: &Solver, key: &str) -> f64 {
    solver.statistics().get(key).unwrap()
}

#[test]
fn a_search_stops_close_to_its_conflicts_and_goes_on_under_a_higher_limit() {
    for engine in ["auto", "cdcl"] {
        let mut solver = solver_with(&program_of(PIGEONS), &[("engine", engine), ("solve_limit", "0")]);
        for limit in [0, 1, 10, 100] {
            solver.set("solve_limit", &limit.to_string()).unwrap();
            assert!(solver.next_model().unwrap().is_none());
            assert_eq!((solver.outcome(), solver.stop_reason()), (Outcome::Unknown, Some(Stop::Iterations)));
            let conflicts = figure(&solver, "cdcl.conflicts") as u64;
            assert!((limit..=limit + limit.min(5)).contains(&conflicts), "{engine}: {conflicts} for {limit}");
        }
        solver.set("solve_limit", "none").unwrap();
        assert!(drain(&mut solver).is_empty() && solver.outcome() == Outcome::Unsatisfiable);
    }
}

#[test]
fn restarts_are_limited_too() {
    let mut solver = solver_with(&program_of(PIGEONS), &[("solve_limit", "none,2")]);
    assert!(solver.next_model().unwrap().is_none());
    assert_eq!((solver.stop_reason(), figure(&solver, "cdcl.restarts")), (Some(Stop::Iterations), 2.0));
}

#[test]
fn each_search_of_a_kept_engine_has_the_whole_limit() {
    let program = program_of(&format!("{PIGEONS} {{ a }}."));
    let mut solver = solver_with(&program, &[("solve_limit", "20")]);
    assert!(solver.next_model().unwrap().is_none());
    solver.assume(&[program.atom("a").unwrap()]).unwrap();
    assert!(solver.next_model().unwrap().is_none());
    assert!((40.0..50.0).contains(&figure(&solver, "cdcl.conflicts")));
}

#[test]
fn the_limit_holds_while_models_are_counted() {
    let queens = include_str!("../../examples/queens.lp");
    let count = |limit| {
        let mut solver = solver_with(&program_of(queens), &[("solve_limit", limit)]);
        (solver.count(u64::MAX).unwrap(), solver.stop_reason())
    };
    let (some, all) = (count("150"), count("1000000"));
    assert!((5..92).contains(&some.0) && some.1 == Some(Stop::Iterations), "{some:?}");
    assert_eq!(all, (92, Some(Stop::Exhausted)));
}

#[test]
fn what_cannot_keep_the_request_refuses_it() {
    for options in [
        [("solve_limit", "9"), ("engine", "walk")],
        [("solve_limit", "9"), ("sample", "true")],
        [("opt_stop", "9"), ("enum_mode", "brave")],
        [("opt_stop", "9"), ("repair", "true")],
    ] {
        let error = solver_with(&program_of(PRICED), &options).next_model().unwrap_err();
        assert!(error.kind() == ErrorKind::Option && error.to_string().contains(options[0].0), "{error}");
    }
    let mut begun = solver_with(&program_of(PRICED), &[]);
    begun.next_model().unwrap();
    assert_eq!(begun.set("solve_limit", "9").unwrap_err().kind(), ErrorKind::State);
}

#[test]
fn an_optimisation_ends_at_the_first_model_that_is_cheap_enough() {
    for (mode, stop, costs) in [("opt", "9", [9, i64::MAX]), ("opt", "5", [5, i64::MAX]), ("optN", "4,20", [4, 20])] {
        let options = [("heuristic", "domain"), ("opt_strategy", "bb"), ("opt_mode", mode), ("opt_stop", stop)];
        let mut solver = solver_with(&program_of(PRICED), &options);
        let models = drain(&mut solver);
        assert_eq!(models.iter().position(|model| *model.costs() <= costs[..]), Some(models.len() - 1));
        assert!(!solver.is_optimum_proven() && models.iter().all(|model| !model.is_optimal()));
    }
    let mut beyond_reach = solver_with(&program_of(PRICED), &[("opt_stop", "2,2")]);
    drain(&mut beyond_reach);
    assert_eq!((beyond_reach.is_optimum_proven(), beyond_reach.best_costs()), (true, &[2, 3][..]));
}
