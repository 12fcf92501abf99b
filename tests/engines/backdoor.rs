//! Both searches of backdoor against brute force, and the paper's examples and counts.

use myrmex::{Model, ModelKind, Outcome, Program, Stop};

use crate::common::ground::shown_in;
use crate::common::{Ground, Set, Shape, Statement, for_random_programs, require_equal, sorted};
use crate::trials::paper_solver;
use crate::{run, solve, words};

const PROGRAMS: u64 = 1500;
const VARIANTS: [&str; 2] = ["paper", "tuned"];
const NO_COSTS: Shape = Shape { minimize: false, ..Shape::EVERYTHING };

#[test]
fn it_finds_every_stable_model_once() {
    for shape in [Shape::NORMAL, NO_COSTS] {
        for_random_programs(shape, PROGRAMS, |ground| {
            let (built, wanted) = (ground.build()?, ground.stable_models());
            for option in [("variant", "paper"), ("variant", "tuned"), ("threads", "2"), ("extra_models", "true")] {
                let Some((solver, models)) = run(&built.program, &[("engine", "backdoor"), option])? else { continue };
                let (stable, extra): (Vec<_>, _) = models.iter().partition(|model| model.kind() == ModelKind::Stable);
                let [stable, extra] =
                    [stable, extra].map(|models| sorted(models.iter().map(|model| built.atoms_in(model))));
                require_equal(option.1, &stable, &wanted)?;
                require_equal("a stable extra-model", extra.iter().find(|model| wanted.contains(model)), None)?;
                require_equal("stop", solver.stop_reason(), Some(Stop::Exhausted))?;
            }
            Ok(())
        });
    }
}

#[test]
fn it_proves_optima_and_visits_all_optimal_models() {
    for_random_programs(Shape::EVERYTHING, PROGRAMS, |ground| {
        let (built, mut wanted) = (ground.build()?, ground.stable_models());
        let best = wanted.iter().map(|&model| ground.costs(model)).min();
        wanted.retain(|&model| Some(ground.costs(model)) == best);
        for variant in VARIANTS {
            let options = [("engine", "backdoor"), ("variant", variant), ("opt_mode", "optN")];
            let Some((solver, models)) = run(&built.program, &options)? else { continue };
            let optimal = models.iter().filter(|model| model.is_optimal()).map(|model| built.atoms_in(model));
            require_equal(variant, &sorted(optimal), &wanted)?;
            require_equal("proven", solver.is_optimum_proven(), best.is_some())?;
        }
        Ok(())
    });
}

#[test]
fn it_gives_consequences() {
    for_random_programs(NO_COSTS, PROGRAMS, |ground| {
        let (program, mask) = (ground.build()?.program, ground.shown_set());
        let shown = || ground.stable_models().into_iter().map(|model| model & mask);
        for (mode, wanted) in [("brave", shown().reduce(|a, b| a | b)), ("cautious", shown().reduce(|a, b| a & b))] {
            let Some((_, estimates)) =
                run(&program, &[("engine", "backdoor"), ("enum_mode", mode), ("project_on", "show")])?
            else {
                continue;
            };
            require_equal(mode, estimates.last().map(shown_in), wanted)?;
        }
        Ok(())
    });
}

/// The least models of the extensions of a normal program, by Definition 1 of the paper.
fn extension_models(ground: &Ground) -> Vec<Set> {
    let rules = ground.statements.iter().map(|statement| {
        let Statement::Rule { head, body, .. } = statement else { unreachable!("a normal program has only rules") };
        let part =
            |sign| body.iter().filter(|term| term.0.signum() == sign).fold(0, |set, term| set | 1 << term.0.abs());
        (1 << head.first().unwrap_or(&0), part(1), part(-1))
    });
    let rules: Vec<(Set, Set, Set)> = rules.collect();
    let backdoor = rules.iter().fold(0, |set, rule| set | rule.2);
    let consistent_model = |assumed: Set| {
        let step = |model: Set| {
            rules.iter().filter(|rule| rule.1 & !model == 0 && rule.2 & !assumed == 0).fold(0, |set, rule| set | rule.0)
        };
        Some((0..=ground.atoms).fold(0, |model, _| step(model))).filter(|model| model & (assumed | 1) == 0)
    };
    let is_maximal = |&assumed: &Set| {
        let left_out = (1..=ground.atoms).map(|atom| 1 << atom).filter(|bit| backdoor & !assumed & bit != 0);
        left_out.map(|bit| consistent_model(assumed | bit)).all(|model| model.is_none())
    };
    let subsets = (0..=backdoor).filter(|assumed| assumed & !backdoor == 0 && consistent_model(*assumed).is_some());
    let mut models = sorted(subsets.filter(is_maximal).filter_map(consistent_model));
    models.dedup();
    models
}

#[test]
fn extra_models_are_those_of_the_other_extensions() {
    for_random_programs(Shape::NORMAL, PROGRAMS, |ground| {
        let built = ground.build()?;
        let (_, models) = run(&built.program, &[("extra_models", "true")])?.ok_or("refused")?;
        require_equal("models", sorted(models.iter().map(|model| built.atoms_in(model))), extension_models(ground))
    });
}

#[test]
fn the_worked_examples_have_their_models_and_extra_models() {
    let examples: [(&str, &[&str], &[&str]); 7] = [
        ("a :- c, not b. b :- a. c :- not d. a.", &["a b c"], &[]),
        ("a :- not a.", &[], &[""]),
        ("a :- not b. b :- not c. c :- not a.", &[], &["a", "b", "c"]),
        ("a :- not b. b :- not a. c :- a, not c.", &["b"], &["a"]),
        // These three lose or gain a model if the paper's pruning is taken literally.
        ("a :- not b.", &["a"], &[]),
        ("a :- not b. b :- a.", &[], &[""]),
        ("a :- b, not c. b :- not d. e :- not a.", &["a b"], &["b e", "e"]),
    ];
    for (text, stable, extra) in examples {
        let (solver, models) = solve(text, &[("extra_models", "true")]);
        let of_kind = |kind| sorted(models.iter().filter(|model| model.kind() == kind).map(words));
        assert_eq!(of_kind(ModelKind::Stable), stable, "{text}");
        assert_eq!(of_kind(ModelKind::Extra), extra, "{text}");
        assert_eq!(solver.outcome() == Outcome::Unsatisfiable, stable.is_empty());
        let (_, models) = solve(text, &[("engine", "backdoor"), ("variant", "paper")]);
        assert_eq!(models.iter().map(words).collect::<Vec<_>>(), stable, "{text}");
    }
}

#[test]
fn it_gives_the_counts_of_the_papers_table_in_memory_that_does_not_grow_with_them() {
    let rows = [
        (include_str!("../../benches/papers/reach.lp"), "4", 1606),
        (include_str!("../../benches/papers/ramsey.lp"), "6", 27_454),
        (include_str!("../../benches/papers/pigeons.lp"), "7", 5040),
        (include_str!("../../benches/papers/queens.lp"), "10", 724),
    ];
    for ((text, size, count), variant) in rows.into_iter().flat_map(|row| VARIANTS.map(|variant| (row, variant))) {
        let mut program = Program::new();
        program.define_constant("n", size).unwrap();
        program.add_text(text).unwrap();
        let mut solver = paper_solver(&program, &format!("engine=backdoor variant={variant} memory_limit=4"));
        assert_eq!(solver.count(u64::MAX).unwrap(), count, "{variant}: {text}");
    }
}

#[test]
fn a_choice_with_no_part_in_any_conflict_has_no_second_branch() {
    let harmless: String =
        (0..60).map(|index| format!("p({index}) :- not q({index}). q({index}) :- q({index}), p(0). ")).collect();
    let (solver, models) = solve(&(harmless + "x :- not y. y :- not z. z :- not x."), &[("extra_models", "true")]);
    assert_eq!(models.len(), 3);
    assert!(solver.statistics().get("backdoor.choices") < Some(200.0));
}

#[test]
fn a_choice_is_an_iteration_with_depth_and_models() {
    let mut solver = paper_solver(&crate::program("{ a; b; c }."), "engine=backdoor");
    let (sender, receiver) = std::sync::mpsc::channel();
    solver.on_iteration(move |iteration, _| sender.send((iteration.number(), iteration.details().to_vec())).is_ok());
    let models: Vec<Model> = std::iter::from_fn(|| solver.next_model().unwrap()).collect();
    let iterations: Vec<_> = receiver.try_iter().collect();
    assert_eq!((models.len(), iterations.len()), (8, 7));
    assert_eq!(iterations[6], (7, vec![("depth", 3.0), ("models", 6.0)]));
}

const QUEENS: &str = "{ q(R,1..n) } = 1 :- R = 1..n. :- q(R,C), q(S,D), R < S, |C-D| = (0; S-R).";
const PERMUTATIONS: &str = "{ at(I,1..n) } = 1 :- I = 1..n. :- P = 1..n, 2 { at(1..n,P) }.";
const TOURS: &str = "{ go(X,Y) : Y = 1..n, Y != X } = 1 :- X = 1..n. on(Y) :- go(1,Y). on(Y) :- on(X), go(X,Y).
    :- X = 1..n, not on(X).";
const TREES: &str = "{ up(X,1..n) } = 1 :- X = 2..n. in(1). in(X) :- up(X,Y), in(Y). :- X = 1..n, not in(X).";
const NO_NEIGHBOURS: &str = "{ in(1..n) }. :- in(X), in(X+1).";
const HALVES: &str = "{ in(1..2*n) } = n.";

fn tuned_solver(text: &str, size: u32, threads: u32) -> myrmex::Solver {
    let program = crate::program(&format!("#const n = {size}. {text}"));
    paper_solver(&program, &format!("engine=backdoor variant=tuned threads={threads}"))
}

#[test]
fn it_has_the_counts_that_combinatorics_gives() {
    let rows = [
        (QUEENS, 11, 2680),
        (PERMUTATIONS, 13, (1..=13).product()),
        (TOURS, 9, (1..=8).product()),
        (TREES, 8, 8u64.pow(6)),
        (NO_NEIGHBOURS, 80, (0..80).fold((1, 2), |(last, next), _| (next, last + next)).0),
        (HALVES, 30, (1..=30).fold(1, |ways, k| ways * (30 + k) / k)),
    ];
    for ((text, size, count), threads) in rows.into_iter().flat_map(|row| [(row, 1), (row, 2)]) {
        let mut solver = tuned_solver(text, size, threads);
        assert_eq!(solver.count(u64::MAX).unwrap(), count, "{text}");
        assert_eq!(solver.stop_reason(), Some(Stop::Exhausted));
    }
}

#[test]
fn a_count_stops_at_what_was_asked_for_and_never_wraps() {
    let mut solver = tuned_solver("{ in(1..n) }.", 200, 1);
    assert_eq!(solver.count(u64::MAX).unwrap(), u64::MAX);
    assert!(!solver.is_exhausted());
    let mut solver = tuned_solver(PERMUTATIONS, 9, 2);
    assert_eq!(solver.count(362_870).unwrap(), 362_870);
    assert_eq!(std::iter::from_fn(|| solver.next_model().unwrap()).count(), 10);
}

#[test]
fn only_heuristic_statements_hand_a_domain_search_to_cdcl() {
    for (text, enumerates) in [("{ a; b }.", true), ("{ a; b }. #heuristic a. [1,true]", false)] {
        let (solver, models) = solve(text, &[("engine", "backdoor"), ("heuristic", "domain")]);
        assert_eq!((models.len(), solver.statistics().get("backdoor.ticks").is_some()), (4, enumerates));
    }
}
