//! What all stochastic engines promise: only stable models, none twice, no claim without a proof, repeatable runs,
//! and a callback that can watch and steer.

use std::sync::mpsc::channel;

use myrmex::{Iteration, Outcome, Solver, Stop};

use crate::common::{Shape, checked_solver, for_random_programs, require_equal, sorted};
use crate::programs::{col_board, ham_sim, waerden};
use crate::trials::paper_solver;
use crate::{STOCHASTIC, program, run, solve, words};

/// Requires only stable models, each once, and honest outcomes. Returns the share of all models that was found.
pub fn share_found(shape: Shape, count: u64, options: &[(&str, &str)]) -> f64 {
    let (found, existing) = (std::cell::Cell::new(0), std::cell::Cell::new(0));
    for_random_programs(Shape { minimize: false, ..shape }, count, |ground| {
        let (built, stable) = (ground.build()?, ground.stable_models());
        let Some((solver, models)) = run(&built.program, options)? else { return Ok(()) };
        let models = sorted(models.iter().map(|model| built.atoms_in(model)));
        require_equal("models", &models, &stable.iter().copied().filter(|model| models.contains(model)).collect())?;
        require_equal("stop", solver.stop_reason(), Some(Stop::Iterations))?;
        require_equal("flawed candidates", solver.statistics().get("flawed_candidates"), None)?;
        found.set(found.get() + models.len());
        existing.set(existing.get() + stable.len());
        require_equal(
            "outcome",
            solver.outcome(),
            if models.is_empty() { Outcome::Unknown } else { Outcome::Satisfiable },
        )
    });
    found.get() as f64 / existing.get() as f64
}

#[test]
fn they_yield_only_stable_models_each_once_and_find_nearly_all() {
    for (engine, iterations) in STOCHASTIC.into_iter().zip(["10", "1500", "1500"]) {
        let options = [("engine", engine), ("iterations", iterations), ("aco.ants", "50")];
        let share = share_found(Shape { most_atoms: 7, ..Shape::EVERYTHING }, 400, &options);
        assert!(share > 0.8, "{engine} found {share}");
    }
}

#[test]
fn without_a_model_the_default_iterations_end_in_unknown() {
    for engine in STOCHASTIC {
        let (solver, models) = solve("a :- not b. b :- not c. c :- not a.", &[("engine", engine)]);
        assert_eq!(
            (models.len(), solver.outcome(), solver.stop_reason()),
            (0, Outcome::Unknown, Some(Stop::Iterations))
        );
    }
}

#[test]
fn the_papers_examples_are_solved() {
    let ants = "a :- not f. b :- not c. c :- a. f :- b. d :- a, not b. d :- not d. e :- d, not f.";
    let chains = "a. b :- c. c :- a, not d. d :- b, not c. e :- c, not f. f :- c, not e.";
    for engine in STOCHASTIC {
        let models = |text| solve(text, &[("engine", engine), ("variant", "paper"), ("iterations", "100")]).1;
        assert_eq!(sorted(models(ants).iter().map(words)), ["a c d e"]);
        assert_eq!(sorted(models(chains).iter().map(words)), ["a b c e", "a b c f"]);
    }
}

#[test]
fn costs_fall_and_no_optimum_is_claimed() {
    for engine in STOCHASTIC {
        let (solver, models) =
            solve("2 { p(1..6) }. #minimize { X : p(X) }.", &[("engine", engine), ("aco.ants", "20")]);
        assert!(models.is_sorted_by(|earlier, later| earlier.costs() > later.costs()));
        assert_eq!((solver.best_costs(), solver.is_optimum_proven()), (&[3][..], false));
    }
}

#[test]
fn the_defaults_solve_a_program_with_choices_and_bounds() {
    for engine in STOCHASTIC {
        let mut queens = myrmex::Program::new();
        queens.define_constant("n", "7").unwrap();
        queens.add_text(include_str!("../../examples/queens.lp")).unwrap();
        let model = checked_solver(&queens, &[("engine", engine)]).unwrap().next_model().unwrap();
        assert_eq!(model.map(|model| model.terms().count()), Some(7), "{engine}");
    }
}

#[test]
fn tuned_chains_need_a_small_part_of_the_papers_proposals() {
    // With variant=paper they need 100,000 and more on average.
    for (engine, program) in
        ["mfc", "samc"].into_iter().flat_map(|engine| [(engine, ham_sim(6)), (engine, col_board(15))])
    {
        let proposals = |seed: u64| {
            let mut solver = checked_solver(&program, &[("engine", engine), ("seed", &seed.to_string())]).unwrap();
            assert!(solver.next_model().unwrap().is_some());
            solver.statistics().get("iterations").unwrap()
        };
        let mean = (0..8).map(proposals).sum::<f64>() / 8.0;
        assert!(mean < 5000.0, "{engine}: {mean}");
    }
}

/// Every iteration of a run to its end.
fn watch(mut solver: Solver) -> Vec<Iteration> {
    let (sender, receiver) = channel();
    solver.on_iteration(move |iteration, _| sender.send(iteration.clone()).is_ok());
    solver.count(u64::MAX).unwrap();
    receiver.try_iter().collect()
}

fn scores(solver: Solver) -> Vec<Vec<f64>> {
    watch(solver).iter().map(|iteration| iteration.member_scores().to_vec()).collect()
}

#[test]
fn a_colony_depends_on_the_seed_and_not_on_the_threads() {
    for (program, ants) in [(ham_sim(5), 300), (col_board(20), 10)] {
        let run =
            |settings| scores(paper_solver(&program, &format!("engine=aco iterations=8 aco.ants={ants} {settings}")));
        assert_eq!(run("seed=1"), run("seed=1 threads=3"));
        assert_ne!(run("seed=1"), run("seed=2"));
    }
}

#[test]
fn threads_beyond_the_cores_get_no_work() {
    let cores = std::thread::available_parallelism().unwrap().get();
    for (engine, least, iterations) in [("walk", 2, 1), ("mfc", 4, 2048)] {
        let settings = format!("engine={engine} threads=1024 iterations={iterations}");
        let members = scores(paper_solver(&waerden(35, 4), &settings)).pop().unwrap().len();
        assert_eq!(members, cores.clamp(least, 1024), "{engine}");
    }
}

#[test]
fn parallel_chains_share_the_iterations_and_reports_can_be_thinned() {
    for engine in ["mfc", "samc"] {
        let solver = || {
            paper_solver(&waerden(35, 4), &format!("engine={engine} threads=3 iterations=20001 callback_every=5000"))
        };
        let iterations = watch(solver());
        assert_eq!(iterations.iter().map(Iteration::number).collect::<Vec<_>>(), [5000, 10_000, 15_000, 20_000]);
        let last = &iterations[3];
        assert_eq!(last.member_scores().len(), 3);
        assert!(1.0 <= last.best_score() && last.best_score() <= last.score());
        let names: Vec<_> = last.details().iter().map(|detail| detail.0).collect();
        assert_eq!(names, ["acceptance_rate", "subregion"][..1 + usize::from(engine == "samc")]);
        assert_eq!(scores(solver()), scores(solver()));
    }
}

#[test]
fn a_callback_reads_the_best_candidate_changes_the_next_colony_and_stops() {
    let mut solver = paper_solver(&program("a :- not b. b :- not a. :- a. :- b."), "engine=aco aco.ants=5");
    let (sender, receiver) = channel();
    solver.on_iteration(move |iteration, search| {
        sender.send((iteration.member_scores().len(), search.best_candidate().unwrap().terms().count())).unwrap();
        search.set("aco.ants", &(10 * iteration.number()).to_string()).unwrap();
        iteration.number() < 3
    });
    assert!(solver.next_model().unwrap().is_none());
    assert_eq!(solver.stop_reason(), Some(Stop::Callback));
    assert_eq!(receiver.try_iter().collect::<Vec<_>>(), [(5, 1), (10, 1), (20, 1)]);
}

#[test]
fn a_search_goes_on_when_it_gets_more_iterations() {
    for engine in STOCHASTIC {
        let mut solver = paper_solver(&waerden(9, 3), &format!("engine={engine} iterations=3"));
        for iterations in [3, 7] {
            solver.set("iterations", &iterations.to_string()).unwrap();
            assert!(solver.next_model().unwrap().is_none());
            assert_eq!(solver.statistics().get("iterations"), Some(iterations.into()));
        }
    }
}

#[test]
fn ants_walk_a_hundred_thousand_rules_in_little_memory() {
    let mut solver = paper_solver(&col_board(106), "engine=aco aco.ants=3 iterations=3 memory_limit=64");
    solver.next_model().unwrap();
    assert!(solver.statistics().get("normal.rules") > Some(100_000.0));
    assert_eq!(solver.stop_reason(), Some(Stop::Iterations));
}

#[test]
fn parameters_take_fractions_and_percentages_within_their_ranges() {
    let mut solver = checked_solver(&program(""), &[("mfc.theta", "100/4650"), ("aco.reinforced", "2.5%")]).unwrap();
    for (key, value) in
        [("mfc.theta", "1/0"), ("mfc.theta", "0/0"), ("mfc.theta", "70"), ("aco.reinforced", "101%"), ("mfc.k", "1")]
    {
        assert!(solver.set(key, value).unwrap_err().to_string().contains(key));
    }
}
