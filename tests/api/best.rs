//! The best model in one call, objectives that ground to nothing, and deadlines.

use std::time::Duration;

use myrmex::{BestStatus, ErrorKind, Solver, Stop, Target, Verdict};

use crate::{drain, program_of, solver_with};

/// Models come at once, but the proof that one of thirteen pigeons must stay outside takes too long for any test.
const PIGEONS: &str = concat!(
    "{ in(P,1..12) } 1 :- P = 1..13.",
    include_str!("../common/one_to_a_hole.lp"),
    ":~ P = 1..13, not in(P,_). [1,P]"
);
const EMPTY_OBJECTIVES: [&str; 3] =
    ["#defined wish/1. :~ wish(N), on(N). [1,N]", "#maximize { N@2 : on(N), N < 0 }.", "#minimize { }."];

#[test]
fn the_best_model_is_the_cheapest_of_all() {
    for seed in 0..40 {
        let program = program_of(&format!(
            "{{ p(1..7) }}. :- p(X), p(Y), X < Y, (X*Y+{seed})\\3 = 0. :- not {} {{ p(X) }}.
             :~ p(X). [(X*{seed})\\7-3@X\\2,X]",
            seed % 5
        ));
        let all = drain(&mut solver_with(&program, &[("opt_mode", "enum")]));
        let least = all.iter().map(|model| model.costs()).min();
        for mode in ["opt", "optN"] {
            let mut solver = solver_with(&program, &[("opt_mode", mode)]);
            // What an earlier call has taken counts too, and asking again changes nothing.
            solver.count(seed % 3).unwrap();
            for _ in 0..2 {
                let best = solver.best(&Target::default()).unwrap();
                assert_eq!(best.model.as_ref().map(|model| model.costs()), least, "seed {seed}");
                assert_eq!(best.status, if least.is_some() { BestStatus::Optimal } else { BestStatus::Infeasible });
                assert!(best.model.is_none_or(|model| model.is_optimal() && best.lower_bounds == model.costs()));
            }
        }
    }
}

#[test]
fn a_gap_ends_the_search_before_its_proof() {
    let program = program_of(&format!("{PIGEONS} :~ #true. [99]"));
    for target in [Target { absolute_gap: 1, ..Target::default() }, Target { relative_gap: 0.01, ..Target::default() }]
    {
        let best = Solver::new(&program).best(&target).unwrap();
        assert_eq!(best.status, BestStatus::WithinGap);
        assert_eq!((best.model.unwrap().costs(), &best.lower_bounds[..]), (&[100][..], &[99][..]));
    }
}

#[test]
fn a_model_at_the_lower_bound_is_optimal_whatever_the_gap() {
    let mut solver = Solver::new(&program_of("{ p(1..30) }. #maximize { X : p(X) }."));
    let best = solver.best(&Target { relative_gap: 0.5, ..Target::default() }).unwrap();
    assert_eq!((best.status, best.model.unwrap().costs()), (BestStatus::Optimal, &[-465][..]));
}

#[test]
fn a_deadline_holds_for_its_call_alone() {
    let mut solver = solver_with(&program_of(PIGEONS), &[("engine", "cdcl")]);
    let within = |time| Target { time: Some(time), ..Target::default() };
    let best = solver.best(&within(Duration::ZERO)).unwrap();
    assert!(best.status == BestStatus::Unknown && best.model.is_none() && solver.stop_reason() == Some(Stop::Time));
    let first = solver.next_model().unwrap().unwrap();
    let best = solver.best(&within(Duration::from_millis(20))).unwrap();
    assert_eq!((best.status, solver.stop_reason()), (BestStatus::Feasible, Some(Stop::Time)));
    let model = best.model.unwrap();
    assert!(!model.is_optimal() && model.costs() <= first.costs() && &best.lower_bounds[..] < model.costs());
    assert_eq!(solver.get("time_limit").unwrap(), "none");
    let endless = Solver::new(&program_of("a.")).best(&within(Duration::MAX)).unwrap();
    assert_eq!(endless.status, BestStatus::Optimal);
}

#[test]
fn without_costs_any_model_is_best_and_a_repair_is_the_least() {
    let mut solver = Solver::new(&program_of("{ on(1..60) }."));
    assert_eq!(solver.best(&Target::default()).unwrap().status, BestStatus::Optimal);
    let mut solver = Solver::new(&program_of("a."));
    assert_eq!(drain(&mut solver).len(), 1);
    assert_eq!(solver.best(&Target::default()).unwrap().model.unwrap().to_string(), "a");

    let broken = program_of("{ a }. :- a. :- not a. :- not a, not b.");
    let best = solver_with(&broken, &[("repair", "true")]).best(&Target::default()).unwrap();
    assert_eq!((best.status, best.model.unwrap().dropped().len()), (BestStatus::Optimal, 1));
}

#[test]
fn a_search_that_has_no_best_model_says_so() {
    let program = program_of("{ a }. :~ a. [1]");
    for option in [("opt_mode", "enum"), ("enum_mode", "brave"), ("sample", "true"), ("extra_models", "true")] {
        assert_eq!(solver_with(&program, &[option]).best(&Target::default()).unwrap_err().kind(), ErrorKind::Option);
    }
    for relative_gap in [-0.1, f64::NAN] {
        let refused = Solver::new(&program).best(&Target { relative_gap, ..Target::default() });
        assert_eq!(refused.unwrap_err().kind(), ErrorKind::Argument);
    }
}

#[test]
fn with_an_empty_objective_the_first_model_is_optimal() {
    for objective in EMPTY_OBJECTIVES {
        let mut program = program_of("{ on(1..60) }.");
        program.add_text(objective).unwrap();
        for engine in ["auto", "cdcl", "backdoor", "walk", "aco"] {
            let mut solver = solver_with(&program, &[("engine", engine)]);
            let model = solver.next_model().unwrap().unwrap();
            assert!(model.is_optimal() && solver.is_optimum_proven() && solver.is_exhausted(), "{objective} {engine}");
            let figures =
                [model.costs(), solver.best_costs(), &solver.lower_bounds(), &Vec::from_iter(model.priorities())]
                    .map(<[_]>::to_vec);
            assert_eq!((figures, model.cost(2)), ([[0]; 4].map(Vec::from), 0));
        }
        let mut solver = Solver::new(&program);
        assert_eq!(solver.count(5).unwrap(), 1);
        solver.hint(&[program.atom("on(7)").unwrap()]).unwrap();
        assert!(solver.next_model().unwrap().unwrap().is_optimal() && solver.next_model().unwrap().is_none());
        assert!(matches!(solver.check(&[]).unwrap(), Some(Verdict::Optimal)));
    }
}

#[test]
fn an_empty_objective_leaves_all_models_to_those_who_ask_for_them() {
    let program = program_of(&format!("{{ on(1..2) }}. {}", EMPTY_OBJECTIVES[0]));
    let marks =
        |program, options| Vec::from_iter(drain(&mut solver_with(program, options)).iter().map(|it| it.is_optimal()));
    assert_eq!(marks(&program, &[("opt_mode", "optN")]), [true; 4]);
    assert_eq!(marks(&program, &[("opt_mode", "enum")]), [false; 4]);
    assert_eq!(marks(&program, &[("opt_empty", "enumerate")]), [false; 4]);
    let brave = drain(&mut solver_with(&program, &[("enum_mode", "brave")])).pop().unwrap();
    assert_eq!(brave.terms().count(), 2);

    let mut solver = Solver::new(&program_of(":- not a. #minimize { }."));
    assert!(solver.next_model().unwrap().is_none() && !solver.is_optimum_proven());
}

#[test]
fn an_empty_objective_costs_more_than_a_negative_bound() {
    let program = program_of(&format!("{{ on(1..2) }}. {}", EMPTY_OBJECTIVES[0]));
    let count = |mode, bound| {
        let mut solver = solver_with(&program, &[("opt_mode", mode), ("opt_bound", bound)]);
        solver.hint(&[program.atom("on(1)").unwrap()]).unwrap();
        (drain(&mut solver).len(), solver.is_exhausted())
    };
    for (mode, all) in [("opt", 1), ("optN", 4), ("enum", 4)] {
        assert_eq!([count(mode, "0"), count(mode, "-1")], [(all, true), (0, true)], "{mode}");
    }
    assert_eq!(count("ignore", "-1"), (4, true));
}

#[test]
fn an_objective_counts_while_it_is_part_of_the_grounding() {
    let mut program = program_of(&format!("{{ on(1..2) }}. #program later. {}", EMPTY_OBJECTIVES[0]));
    let count = |program: &_| Solver::new(program).count(9).unwrap();
    assert_eq!(count(&program), 4);
    program.use_group(Some("wishes"));
    program.add_text(EMPTY_OBJECTIVES[1]).unwrap();
    assert_eq!(count(&program), 1);
    program.retract_group("wishes").unwrap();
    assert_eq!(count(&program), 4);
    program.ground(&["later"]).unwrap();
    assert_eq!(count(&program), 1);
}

#[test]
fn a_cost_is_found_by_its_priority() {
    let program = program_of("a. { b }. :- not b. :~ a. [3@7] :~ b. [-4@-1] :~ c. [5@2]");
    for mode in ["opt", "ignore"] {
        let model = solver_with(&program, &[("opt_mode", mode)]).next_model().unwrap().unwrap();
        assert_eq!([7, 2, 0, -1].map(|priority| model.cost(priority)), [3, 0, 0, -4]);
    }
}

#[test]
fn a_deadline_may_have_passed_or_be_endless() {
    let mut program = program_of("a.");
    for passed in ["-0.001", "-1e300", "-inf", "0"] {
        let mut solver = solver_with(&program, &[("time_limit", passed)]);
        assert!(solver.next_model().unwrap().is_none() && solver.stop_reason() == Some(Stop::Time), "{passed}");
    }
    for endless in ["inf", "Infinity", "9.223372036854776E18", "1000000001"] {
        let mut solver = solver_with(&program, &[("time_limit", endless)]);
        assert!(solver.next_model().unwrap().is_some() && solver.get("time_limit").unwrap() == "none", "{endless}");
    }
    assert_eq!(program.set("time_limit", "nan").unwrap_err().kind(), ErrorKind::Option);
    program.set("time_limit", "-1").unwrap();
    assert_eq!(program.add_text("b.").unwrap_err().kind(), ErrorKind::Stopped(Stop::Time));
}
