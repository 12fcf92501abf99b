//! Every task on seeded random ground programs, against brute force.

pub mod common;

use common::ground::shown_in;
use common::{Ground, Set, Shape, Verdict, all_models, checked_solver, for_random_programs, require_equal, sorted};
use myrmex::{Model, Outcome, Program};

const PROGRAMS: u64 = 2000;
const NO_COSTS: Shape = Shape { minimize: false, ..Shape::EVERYTHING };
const STRATEGIES: [&str; 3] = ["auto", "bb", "usc"];

fn has_the_models_of_the_definition(ground: &Ground, options: &[(&str, &str)]) -> Verdict {
    let built = ground.build()?;
    let models = all_models(&built.program, options)?;
    for model in &models {
        require_equal("shown atoms", shown_in(model), built.atoms_in(model) & ground.shown_set())?;
    }
    require_equal("models", sorted(models.iter().map(|model| built.atoms_in(model))), ground.stable_models())
}

/// As in clingo, projection statements narrow down what consequences speak of, but facts are shown all the same.
fn require_consequences(ground: &Ground, estimates: &[Model], models: &[Set], join: fn(Set, Set) -> Set) -> Verdict {
    let (found, projected) = (estimates.last().map(shown_in), ground.projected_set());
    let wanted = models.iter().map(|model| model & ground.shown_set() & projected).reduce(join);
    require_equal("consequences", found.map(|set| set & projected), wanted)?;
    let others = found.unwrap_or(0) & !projected;
    require_equal("the others are in all models", models.iter().all(|model| model & others == others), true)
}

fn with_costs(ground: &Ground, models: impl IntoIterator<Item = Set>) -> Vec<(Set, Vec<i64>)> {
    sorted(models.into_iter().map(|model| (model, ground.costs(model))))
}

#[test]
fn the_programs_are_varied() {
    let counts: Vec<_> = (0..1000).map(|seed| Shape::EVERYTHING.program(seed).stable_models().len()).collect();
    for range in [0..1, 1..2, 2..8, 8..1025] {
        let share = counts.iter().filter(|&count| range.contains(count)).count();
        assert!(share > 70, "only {share} of 1000 programs have {range:?} models");
    }
}

#[test]
fn all_models_are_found_once() {
    for shape in [Shape::NORMAL, Shape { choices: false, ..Shape::ALL_RULES }, NO_COSTS] {
        for_random_programs(shape, PROGRAMS, |ground| has_the_models_of_the_definition(ground, &[]));
    }
}

#[test]
fn heuristics_and_seeds_keep_the_models() {
    let options = [("heuristic", "domain"), ("seed", "7"), ("engine", "cdcl"), ("opt_mode", "ignore")];
    for_random_programs(Shape::EVERYTHING, PROGRAMS, |ground| has_the_models_of_the_definition(ground, &options));
}

#[test]
fn hurried_techniques_keep_the_models_and_the_optimum() {
    for engine in ["auto", "cdcl"] {
        let hurried = [("cdcl.hurried", "true"), ("engine", engine)];
        for_random_programs(Shape::EVERYTHING, PROGRAMS, |ground| {
            has_the_models_of_the_definition(ground, &[hurried[0], hurried[1], ("opt_mode", "ignore")])?;
            let models = all_models(&ground.build()?.program, &hurried)?;
            let best = ground.stable_models().into_iter().map(|model| ground.costs(model)).min();
            require_equal("optimum", models.last().map(|model| model.costs().to_vec()), best)
        });
    }
}

#[test]
fn two_threads_keep_the_models() {
    for (engine, hurried) in [("auto", "false"), ("auto", "true"), ("cdcl", "true")] {
        let options = [("engine", engine), ("threads", "2"), ("cdcl.hurried", hurried)];
        for_random_programs(NO_COSTS, PROGRAMS / 4, |ground| {
            has_the_models_of_the_definition(ground, &options)?;
            let mut solver = checked_solver(&ground.build()?.program, &options)?;
            solver.next_model()?;
            // Unless it is hurried, a small search ends before the second thread starts.
            require_equal("threads", solver.statistics().get("auto.threads"), (hurried == "true").then_some(2.0))
        });
    }
}

#[test]
fn counting_agrees_and_can_pause() {
    for_random_programs(NO_COSTS, PROGRAMS, |ground| {
        let wanted = ground.stable_models().len() as u64;
        // Counting may take short cuts only if no model has to be built for the checker.
        let mut solver = checked_solver(&ground.build()?.program, &[("check", "false")])?;
        let first = solver.count(3)?;
        require_equal("the first count", first, wanted.min(3))?;
        let next = u64::from(solver.next_model()?.is_some());
        require_equal("the count", first + next + solver.count(u64::MAX)?, wanted)?;
        require_equal(
            "outcome",
            solver.outcome(),
            if wanted > 0 { Outcome::Satisfiable } else { Outcome::Unsatisfiable },
        )
    });
}

#[test]
fn projection_yields_one_model_of_each_class() {
    for_random_programs(NO_COSTS, PROGRAMS, |ground| {
        let built = ground.build()?;
        let mut wanted = sorted(ground.stable_models().iter().map(|model| model & ground.projected_set()));
        wanted.dedup();
        for heuristic in ["auto", "domain"] {
            let options = [("project", "true"), ("heuristic", heuristic)];
            let models = all_models(&built.program, &options)?;
            let found = sorted(models.iter().map(|model| built.atoms_in(model) & ground.projected_set()));
            require_equal("projections", &found, &wanted)?;
            require_equal("count", checked_solver(&built.program, &options)?.count(u64::MAX)?, wanted.len() as u64)?;
        }
        Ok(())
    });
}

#[test]
fn consequences_are_the_union_and_the_intersection() {
    for_random_programs(NO_COSTS, PROGRAMS, |ground| {
        let program = ground.build()?.program;
        let models = ground.stable_models();
        require_consequences(ground, &all_models(&program, &[("enum_mode", "brave")])?, &models, |a, b| a | b)?;
        require_consequences(ground, &all_models(&program, &[("enum_mode", "cautious")])?, &models, |a, b| a & b)
    });
}

#[test]
fn optimisation_improves_up_to_the_optimum() {
    for_random_programs(Shape::EVERYTHING, PROGRAMS, |ground| {
        let built = ground.build()?;
        let best = ground.stable_models().into_iter().map(|model| ground.costs(model)).min();
        for (strategy, heuristic) in STRATEGIES.into_iter().zip(["domain", "auto", "auto"]) {
            let mut solver = checked_solver(&built.program, &[("opt_strategy", strategy), ("heuristic", heuristic)])?;
            let mut last: Option<Vec<i64>> = None;
            while let Some(model) = solver.next_model()? {
                let costs = ground.costs(built.atoms_in(&model));
                require_equal("costs", model.costs(), &costs)?;
                require_equal("an improvement", last.is_none_or(|last| costs < last), true)?;
                last = Some(costs);
            }
            require_equal(strategy, &last, &best)?;
            require_equal("proven", solver.is_optimum_proven(), best.is_some())?;
        }
        Ok(())
    });
}

#[test]
fn all_optimal_models_come_once() {
    for_random_programs(Shape::EVERYTHING, PROGRAMS, |ground| {
        let built = ground.build()?;
        let mut wanted = ground.stable_models();
        let best = wanted.iter().map(|&model| ground.costs(model)).min();
        wanted.retain(|&model| Some(ground.costs(model)) == best);
        let mut classes = sorted(wanted.iter().map(|model| model & ground.projected_set()));
        classes.dedup();
        for strategy in STRATEGIES {
            let models = |more| all_models(&built.program, &[("opt_mode", "optN"), ("opt_strategy", strategy), more]);
            let optimal = |project, mask: Set| -> Verdict<_> {
                let models = models(("project", project))?.into_iter().filter(Model::is_optimal);
                Ok(sorted(models.map(|model| built.atoms_in(&model) & mask)))
            };
            require_equal(strategy, &optimal("false", Set::MAX)?, &wanted)?;
            require_equal("projected", &optimal("true", ground.projected_set())?, &classes)?;
            require_consequences(ground, &models(("enum_mode", "brave"))?, &wanted, |a, b| a | b)?;
        }
        Ok(())
    });
}

#[test]
fn a_bound_keeps_the_models_that_cost_no_more() {
    for_random_programs(Shape::EVERYTHING, PROGRAMS, |ground| {
        let built = ground.build()?;
        let all = with_costs(ground, ground.stable_models());
        // The costs of one model, and those of a set that is most likely no model.
        for bound in all.get(all.len() / 2).map(|model| model.1.clone()).into_iter().chain([ground.costs(0b10110)]) {
            let text = bound.iter().map(i64::to_string).collect::<Vec<_>>().join(",");
            let wanted: Vec<_> = all.iter().filter(|model| model.1 <= bound).cloned().collect();
            let models = all_models(&built.program, &[("opt_mode", "enum"), ("opt_bound", &text)])?;
            let found = sorted(models.iter().map(|model| (built.atoms_in(model), model.costs().to_vec())));
            require_equal(&format!("within {text}"), &found, &wanted)?;
            for strategy in STRATEGIES {
                let models = all_models(&built.program, &[("opt_strategy", strategy), ("opt_bound", &text)])?;
                let best = wanted.iter().map(|model| &model.1[..]).min();
                require_equal(&format!("{strategy} within {text}"), models.last().map(Model::costs), best)?;
            }
        }
        Ok(())
    });
}

/// `file` must have the models, costs and number of projections of `ground`.
fn means_the_same(ground: &Ground, file: &[u8]) -> Verdict {
    let compare = || {
        let mut program = Program::new();
        program.add_reader("file", file)?;
        let stable = ground.stable_models();
        let wanted =
            with_costs(ground, stable.clone()).into_iter().map(|(set, costs)| (set & ground.shown_set(), costs));
        let models = all_models(&program, &[("opt_mode", "enum")])?;
        let found = models.iter().map(|model| (shown_in(model), model.costs().to_vec()));
        require_equal("models", sorted(found), sorted(wanted))?;
        let mut classes = sorted(stable.iter().map(|model| model & ground.projected_set()));
        classes.dedup();
        let projected = all_models(&program, &[("opt_mode", "ignore"), ("project", "true")])?;
        require_equal("projections", projected.len(), classes.len())
    };
    compare().map_err(|cause| format!("{cause}\nread from\n{}\nwhich stands for", String::from_utf8_lossy(file)).into())
}

#[test]
fn aspif_is_read_as_it_is_meant() {
    for_random_programs(Shape::EVERYTHING, PROGRAMS, |ground| means_the_same(ground, ground.to_aspif().as_bytes()));
}

#[test]
fn written_aspif_keeps_the_meaning() {
    for_random_programs(Shape::EVERYTHING, PROGRAMS, |ground| {
        let mut file = Vec::new();
        ground.build()?.program.write_aspif(&mut file)?;
        means_the_same(ground, &file)
    });
}

#[test]
fn written_text_keeps_the_meaning() {
    for_random_programs(Shape::EVERYTHING, PROGRAMS, |ground| {
        let mut file = Vec::new();
        ground.build()?.program.write_text(&mut file)?;
        means_the_same(ground, &file)
    });
}
