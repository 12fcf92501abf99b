//! Stopping and resuming a solver.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use myrmex::{ErrorKind, Model, Outcome, Solver, Stop};

use crate::{answers, drain, program_of, solver_with, sorted, text_of};

const QUEENS: &str = "1 { q(R,1..8) } 1 :- R = 1..8. :- q(R,C), q(S,C), R < S. :- q(R,C), q(S,D), R < S, |C-D| = S-R.";

#[test]
fn a_cancel_is_seen_between_quick_models_and_holds_until_cleared() {
    let mut solver = Solver::new(&program_of("{ p(1..4) }."));
    let cancel = solver.canceller();
    let mut models = Vec::new();
    while !solver.is_exhausted() {
        cancel.cancel();
        for _ in 0..2 {
            assert!(solver.next_model().unwrap().is_none());
            assert_eq!((solver.count(1).unwrap(), solver.stop_reason()), (0, Some(Stop::Cancel)));
        }
        cancel.clear();
        models.extend(solver.next_model().unwrap());
    }
    assert_eq!(sorted(models.iter().map(text_of)), answers(&program_of("{ p(1..4) }."), &[]));
    assert_eq!(models.len(), 16);
}

#[test]
fn stops_by_callback_lose_and_repeat_no_model() {
    let mut solver = solver_with(&program_of(QUEENS), &[("check", "true")]);
    let mut polls = 0;
    solver.on_iteration(|_, _| false);
    solver.on_poll(move |_| {
        polls += 1;
        polls % 3 != 1
    });
    let (mut texts, mut stops) = (Vec::new(), 0);
    while solver.stop_reason() != Some(Stop::Exhausted) {
        texts.extend(drain(&mut solver).iter().map(text_of));
        stops += usize::from(solver.stop_reason() == Some(Stop::Callback));
    }
    assert!(stops > 0 && texts.len() == 92);
    assert_eq!(sorted(texts.into_iter()), answers(&program_of(QUEENS), &[]));
}

#[test]
fn the_time_limit_adds_up_until_it_is_set_again() {
    let mut solver = solver_with(&program_of("{ p(1..70) }."), &[("time_limit", "0.02")]);
    while solver.next_model().unwrap().is_some() {}
    assert_eq!(solver.stop_reason(), Some(Stop::Time));
    assert_eq!((solver.count(1).unwrap(), solver.stop_reason()), (0, Some(Stop::Time)));
    solver.set("time_limit", "1000").unwrap();
    assert!(solver.next_model().unwrap().is_some());
    assert_eq!((solver.stop_reason(), solver.outcome()), (None, Outcome::Satisfiable));
}

#[test]
fn a_callback_can_set_the_time_limit_also_while_grounding() {
    let pigeons = concat!("1 { in(P,1..12) } 1 :- P = 1..13.", include_str!("../common/one_to_a_hole.lp"));
    for text in [pigeons, "p(0). p(X+1) :- p(X)."] {
        let mut solver = solver_with(&program_of(text), &[("memory_limit", "500")]);
        let mut polls = 0;
        solver.on_poll(move |search| {
            polls += 1;
            polls != 3 || search.set("time_limit", "0").is_ok()
        });
        solver.count(u64::MAX).unwrap();
        assert_eq!(solver.stop_reason(), Some(Stop::Time));
    }
}

#[test]
fn a_time_limit_that_a_callback_keeps_warns_only_of_a_very_large_rule() {
    for (rule, warnings) in
        [("q(X,Y) :- p(X), Y = 1..@tick(X).", 0), ("q(X,Y,Z) :- p(X), p(Y), p(Z), @tick(X) > 0.", 1)]
    {
        let mut program = program_of(&format!("{{ p(1..200) }}. {rule}"));
        let (calls, heard) = (Arc::new(AtomicUsize::new(0)), Arc::new(AtomicUsize::new(0)));
        let (counted, told) = (calls.clone(), heard.clone());
        // Either rule has some 80,000 instances by this call.
        let last = if warnings == 0 { 81 } else { 3 };
        let tick = move |_: &myrmex::Call| {
            if counted.fetch_add(1, Ordering::Relaxed) + 1 == last {
                // Long enough for a poll to be due.
                std::thread::sleep(std::time::Duration::from_millis(20));
            }
            Ok(myrmex::Values::of(&[myrmex::Node::Integer(1000)])?)
        };
        program.define_function(Some("tick"), tick).unwrap();
        let mut solver = Solver::new(&program);
        solver.on_poll(move |search| calls.load(Ordering::Relaxed) < last || search.set("time_limit", "0").is_ok());
        solver
            .on_warning(move |warning, _| _ = told.fetch_add((warning.code == "large-rule").into(), Ordering::Relaxed));
        assert!(solver.next_model().unwrap().is_none());
        assert_eq!((solver.stop_reason(), heard.load(Ordering::Relaxed)), (Some(Stop::Time), warnings), "{rule}");
    }
}

#[test]
fn a_stopped_grounding_is_done_again_and_a_finished_one_is_shared() {
    let program = program_of("p(1..3). q(1/(X-1)) :- p(X).");
    let warnings = Arc::new(AtomicUsize::new(0));
    let mut solver = solver_with(&program, &[("time_limit", "0")]);
    assert!(solver.next_model().unwrap().is_none());
    assert_eq!((solver.stop_reason(), solver.outcome()), (Some(Stop::Time), Outcome::Unknown));
    solver.set("time_limit", "none").unwrap();
    for mut solver in [solver, Solver::new(&program.clone())] {
        let warnings = warnings.clone();
        solver.on_warning(move |_, _| _ = warnings.fetch_add(1, Ordering::Relaxed));
        assert_eq!(text_of(&drain(&mut solver)[0]), "p(1) p(2) p(3) q(0) q(1)");
    }
    assert_eq!(warnings.load(Ordering::Relaxed), 2);
}

#[test]
fn a_refused_engine_can_be_replaced() {
    let mut solver = solver_with(&program_of("a; b. a :- b. b :- a."), &[("engine", "aco")]);
    assert_eq!(solver.next_model().unwrap_err().kind(), ErrorKind::Unsupported);
    solver.set("engine", "cdcl").unwrap();
    assert_eq!(text_of(&drain(&mut solver)[0]), "a b");
}

#[test]
fn a_restart_repeats_the_run() {
    let mut solver = solver_with(&program_of(QUEENS), &[("seed", "5")]);
    let first: Vec<_> = drain(&mut solver).iter().map(text_of).collect();
    assert_eq!(solver.set("project", "true").unwrap_err().kind(), ErrorKind::State);
    assert_eq!(solver.get("project").unwrap(), "false");
    solver.restart();
    assert_eq!((solver.outcome(), solver.stop_reason()), (Outcome::Unknown, None));
    assert_eq!(drain(&mut solver).iter().map(text_of).collect::<Vec<_>>(), first);
}

#[test]
fn cancels_that_race_with_the_search_lose_and_repeat_no_optimal_model() {
    let text = format!("{QUEENS} :~ q(R,R). [1,R]");
    let options = [("opt_mode", "optN"), ("check", "true")];
    let optima = |models: Vec<Model>| sorted(models.iter().filter(|model| model.is_optimal()).map(text_of));
    let wanted = optima(drain(&mut solver_with(&program_of(&text), &options)));
    assert_eq!(wanted.len(), 28);
    for _ in 0..10 {
        let mut solver = solver_with(&program_of(&text), &options);
        let (cancel, mut models) = (solver.canceller(), Vec::new());
        while solver.stop_reason() != Some(Stop::Exhausted) {
            cancel.clear();
            std::thread::scope(|scope| {
                scope.spawn(|| cancel.cancel());
                models.extend(drain(&mut solver));
            });
            assert_ne!(solver.outcome(), Outcome::Unsatisfiable);
            // A call without a race in between, so that the search ends however the threads are scheduled.
            cancel.clear();
            models.extend(solver.next_model().unwrap());
        }
        assert_eq!(optima(models), wanted);
    }
}
