//! Local search: only stable models, for every kind of request, and symmetric ones where a plain walk has no chance.

use myrmex::{ExternalValue, Iteration, Model, Outcome, Program, Solver, Stop};

use crate::common::{Shape, Verdict, checked_solver, for_random_programs, require_equal, sorted};
use crate::programs::{col_board, ham_sim, waerden};
use crate::stochastic::share_found;
use crate::{program, words};

fn walker(program: &Program, options: &[(&str, &str)]) -> Solver {
    checked_solver(program, &[&[("engine", "walk")], options].concat()).unwrap()
}

fn models(solver: &mut Solver) -> Verdict<Vec<Model>> {
    let models = std::iter::from_fn(|| solver.next_model().transpose()).collect::<Result<_, _>>()?;
    require_equal("flawed candidates", solver.statistics().get("flawed_candidates"), None)?;
    Ok(models)
}

/// The solver after its first model.
fn solved(program: &Program, iterations: &str) -> Solver {
    let mut solver = walker(program, &[("iterations", iterations)]);
    assert!(solver.next_model().unwrap().is_some(), "no model in {iterations} iterations");
    solver
}

#[test]
fn it_yields_only_stable_models_each_once_and_finds_nearly_all() {
    for (shape, threads, count) in
        [(Shape::EVERYTHING, "1", 700), (Shape::NORMAL, "1", 200), (Shape::ALL_RULES, "2", 60)]
    {
        let share = share_found(shape, count, &[("engine", "walk"), ("iterations", "1"), ("threads", threads)]);
        assert!(share > 0.9, "{share}");
    }
}

#[test]
fn costs_steer_it_to_the_optimum_which_it_does_not_claim() {
    for_random_programs(Shape::EVERYTHING, 300, |ground| {
        let mut solver = walker(&ground.build()?.program, &[("iterations", "4")]);
        let last = models(&mut solver)?.last().map(|model| model.costs().to_vec());
        require_equal("costs", last, ground.stable_models().into_iter().map(|model| ground.costs(model)).min())?;
        require_equal("proof", solver.is_optimum_proven(), false)
    });
    let needle =
        program("{ p(1..60) }. #minimize { 1@2,X : p(X), X > 30; 1@1,X : not p(X), X = 1..30 }. :- 31 { p(X) }.");
    let mut solver = walker(&needle, &[("opt_mode", "enum"), ("opt_bound", "0,0"), ("iterations", "5")]);
    assert_eq!(models(&mut solver).unwrap().iter().map(|model| model.terms().count()).collect::<Vec<_>>(), [30]);
}

#[test]
fn weights_may_fill_all_their_bits() {
    let mut program = Program::new();
    let heavy = i64::MAX / 3;
    let text =
        format!("{{ a; b; c }}. d :- #sum {{ {heavy},a : a; {heavy},b : b; {heavy},c : c }} > {heavy}. e :- d, not a.");
    program.add_text(&text).unwrap();
    let found = sorted(models(&mut walker(&program, &[("iterations", "2")])).unwrap().iter().map(words));
    assert_eq!(found, ["", "a", "a b c d", "a b d", "a c d", "b", "b c d e", "c"]);
}

#[test]
fn it_is_led_to_the_rare_models_that_consequences_need() {
    let rare =
        program("{ p(1..40) }. all :- p(X) : X = 1..40. none :- not p(X) : X = 1..40. #show all/0. #show none/0.");
    let mut solver = walker(&rare, &[("enum_mode", "brave"), ("iterations", "50")]);
    assert_eq!(models(&mut solver).unwrap().last().map(words).unwrap(), "all none");
}

#[test]
fn it_follows_assumptions_externals_and_hints() {
    let text = program("#external e. { a; b }. c :- e, a. 1 { p(1..50) } 1.");
    let [e, a, b, p] = ["e", "a", "b", "p(37)"].map(|name| text.atom(name).unwrap());
    let mut solver = walker(&text, &[]);
    solver.set_external(e, ExternalValue::True).unwrap();
    solver.assume(&[a]).unwrap();
    solver.hint(&[!b, p]).unwrap();
    assert_eq!(words(&solver.next_model().unwrap().unwrap()), "a c e p(37)");
    assert_eq!(models(&mut solver).unwrap().len(), 99);
}

#[test]
fn exactly_one_is_found_however_it_is_written_and_gates_are_taken_out() {
    for choice in [
        "{ c(V,1..3) } = 1 :- v(V).",
        "c(V,1); c(V,2); c(V,3) :- v(V).",
        "c(V,C) :- v(V), C = 1..3, not n(V,C). n(V,C) :- c(V,D), C = 1..3, C != D.",
        "{ c(V,1..9) } = 1 :- v(V).",
    ] {
        let text = format!("v(1..20). {choice} both(V) :- c(V,1), c(V+1,2). :- both(V), both(V+2).");
        let statistics = solved(&program(&text), "10").statistics();
        assert_eq!(statistics.get("walk.choices"), Some(20.0), "{choice}");
        assert_eq!(statistics.get("walk.variables"), Some(if choice.contains('9') { 180.0 } else { 60.0 }), "{choice}");
    }
}

#[test]
fn loops_choices_and_sums_are_solved_in_few_iterations() {
    solved(&ham_sim(10), "200");
    solved(&col_board(30), "20");
    let mut queens = Program::new();
    queens.define_constant("n", "40").unwrap();
    queens.add_text(include_str!("../../examples/queens.lp")).unwrap();
    solved(&queens, "50");
}

#[test]
fn symmetric_models_lie_beyond_the_reach_of_a_plain_walk() {
    assert_eq!(solved(&waerden(300, 6), "20000").statistics().get("walk.symmetric_models"), Some(1.0));
}

#[test]
fn the_iteration_of_a_model_is_reported_before_it() {
    for engine in ["walk", "mfc", "samc"] {
        let mut solver = checked_solver(&program("{ a }."), &[("engine", engine)]).unwrap();
        let (sender, receiver) = std::sync::mpsc::channel();
        solver.on_iteration(move |iteration, _| sender.send((iteration.number(), iteration.best_score())).is_ok());
        assert!(solver.next_model().unwrap().is_some());
        assert_eq!(receiver.try_iter().collect::<Vec<_>>(), [(1, 0.0)], "{engine}");
    }
}

#[test]
fn a_run_is_repeatable_and_reports_the_violated_constraints() {
    let run = |seed| {
        let mut solver = walker(&waerden(35, 4), &[("iterations", "12"), ("callback_every", "4"), ("seed", seed)]);
        let (sender, receiver) = std::sync::mpsc::channel();
        solver.on_iteration(move |iteration: &Iteration, search| {
            let candidate = words(&search.best_candidate().unwrap());
            sender.send((iteration.number(), iteration.best_score(), iteration.details()[0].1, candidate)).is_ok()
        });
        assert!(solver.next_model().unwrap().is_none());
        assert_eq!((solver.outcome(), solver.stop_reason()), (Outcome::Unknown, Some(Stop::Iterations)));
        receiver.try_iter().collect::<Vec<_>>()
    };
    let reports = run("1");
    assert_eq!(reports.iter().map(|report| report.0).collect::<Vec<_>>(), [4, 8, 12]);
    assert_eq!(reports[2].1, 1.0);
    assert_eq!(reports, run("1"));
    assert_ne!(reports, run("2"));
}
