//! Cubes, exported searches and bounds from outside, against brute force.

use myrmex::{Cube, ErrorKind, ExternalValue, Model, ModelKind, Outcome, Program, Solver};

use super::{drain, program_of, solver_with, text_of};
use crate::common::ground::shown_in;
use crate::common::{Shape, Verdict, checked_solver, for_random_programs, require_equal, sorted};

const QUEENS: &str = include_str!("../../examples/queens.lp");

fn exported(solver: &mut Solver) -> Verdict<Program> {
    let (mut aspif, mut program) = (Vec::new(), Program::new());
    solver.export(&mut aspif)?;
    program.add_reader("ground", &aspif[..])?;
    Ok(program)
}

/// Cubes of two rounds of splitting.
fn cubes_of(solver: &mut Solver) -> Verdict<Vec<Cube>> {
    let mut cubes = Vec::new();
    for cube in solver.split(&[], 3)? {
        let parts = solver.split(&cube.literals, 3)?;
        require_equal("parts of the cube", parts.iter().all(|it| it.literals.starts_with(&cube.literals)), true)?;
        cubes.extend(parts);
    }
    Ok(cubes)
}

fn models_in(solver: &mut Solver, cubes: &[Cube]) -> Verdict<Vec<Model>> {
    let mut models = Vec::new();
    for cube in cubes {
        solver.set_cube(&cube.literals)?;
        models.extend(drain(solver));
    }
    Ok(models)
}

#[test]
fn every_model_is_in_one_cube_here_and_in_the_exported_program() {
    for_random_programs(Shape::EVERYTHING, 1000, |ground| {
        let (built, stable) = (ground.build()?, ground.stable_models());
        let mut here = checked_solver(&built.program, &[("opt_mode", "enum")])?;
        let mut there = checked_solver(&exported(&mut here)?, &[("opt_mode", "enum")])?;
        let cubes = cubes_of(&mut here)?;
        require_equal("models", &sorted(models_in(&mut here, &cubes)?.iter().map(|it| built.atoms_in(it))), &stable)?;
        let wanted = sorted(stable.iter().map(|&model| (model & ground.shown_set(), ground.costs(model))));
        for cubes in [cubes_of(&mut there)?, cubes] {
            let found = models_in(&mut there, &cubes)?.into_iter().map(|it| (shown_in(&it), it.costs().to_vec()));
            require_equal("shown atoms and costs", &sorted(found), &wanted)?;
        }
        Ok(())
    });
}

#[test]
fn no_projected_model_is_in_two_cubes() {
    for_random_programs(Shape { minimize: false, ..Shape::EVERYTHING }, 1000, |ground| {
        let mut wanted = sorted(ground.stable_models().into_iter().map(|model| model & ground.projected_set()));
        wanted.dedup();
        let mut here = checked_solver(&ground.build()?.program, &[("project", "true")])?;
        let mut there = checked_solver(&exported(&mut here)?, &[("project", "true")])?;
        for cubes in [cubes_of(&mut here)?, cubes_of(&mut there)?] {
            require_equal("projected models", models_in(&mut there, &cubes)?.len(), wanted.len())?;
        }
        Ok(())
    });
}

#[test]
fn a_bound_at_any_moment_leaves_exactly_the_cheaper_models() {
    for_random_programs(Shape::EVERYTHING, 400, |ground| {
        let program = ground.build()?.program;
        let costs = sorted(ground.stable_models().into_iter().map(|model| ground.costs(model)));
        let near = |costs: &Vec<i64>, level: usize, step| {
            let mut near = costs.clone();
            near[level % costs.len()] += step;
            near
        };
        let levels = ground.costs(0).len();
        let mut bounds = vec![vec![i64::MIN; levels], vec![i64::MAX; levels], vec![0; levels]];
        bounds.extend(
            costs.iter().take(2).flat_map(|it| [near(it, 0, 0), near(it, 0, -1), near(it, 1, -2), near(it, 2, 1)]),
        );
        for (bound, turn) in bounds.iter().zip(ground.statements.len()..) {
            let strategy = ["auto", "bb", "usc"][turn % 3];
            let mut solver = checked_solver(&program, &[("opt_strategy", strategy)])?;
            (0..turn % 4).try_for_each(|_| solver.next_model().map(drop))?;
            let before = solver.best_costs().to_vec();
            let was_proven = solver.is_optimum_proven();
            solver.tighten(bound)?;
            let later = drain(&mut solver);
            require_equal("all are cheaper", later.iter().all(|model| model.costs() < &bound[..]), true)?;
            let optimum = costs.first().filter(|&optimum| optimum < bound);
            require_equal("best costs", solver.best_costs(), optimum.unwrap_or(&before))?;
            let is_proven = was_proven || optimum.is_some() || before == *bound;
            require_equal("the optimum is proven", solver.is_optimum_proven(), is_proven)?;
        }
        Ok(())
    });
}

#[test]
fn cubes_with_a_shared_bound_find_the_least_repair() {
    for_random_programs(Shape::ALL_RULES, 400, |ground| {
        let mut here = checked_solver(&ground.build()?.program, &[("repair", "true")])?;
        let mut there = checked_solver(&exported(&mut here)?, &[])?;
        let mut best: Option<Model> = None;
        for cube in cubes_of(&mut here)? {
            there.set_cube(&cube.literals)?;
            if let Some(costs) = best.as_ref().map(Model::costs).filter(|costs| !costs.is_empty()) {
                there.tighten(costs)?;
            }
            best = drain(&mut there).pop().or(best);
        }
        let size = |model: Model| (model.kind(), model.dropped().len());
        require_equal("repair", best.map(size), drain(&mut here).pop().map(size))
    });
}

#[test]
fn an_exported_repair_names_its_rules_and_has_their_prices_as_costs() {
    let mut program = Program::new();
    program.add_named_text("rota", "day(\"a\\\"b\"). { on }.\n:- day(D), on.\n:- not on.").unwrap();
    program.mark_lines("rota", 2..=2, 3, 0).unwrap();
    program.mark_lines("rota", 3..=3, 5, 0).unwrap();
    for unit in ["instance", "source"] {
        let mut here = solver_with(&program, &[("repair", "true"), ("repair_unit", unit)]);
        let there = drain(&mut Solver::new(&exported(&mut here).unwrap())).pop().unwrap();
        let own = drain(&mut here).pop().unwrap();
        let rules = |model: &Model| model.dropped().map(|rule| rule.to_string()).collect::<Vec<_>>();
        assert_eq!((there.kind(), there.costs(), text_of(&there)), (ModelKind::Repair, &[3][..], text_of(&own)));
        assert_eq!(rules(&there), rules(&own));
    }
}

#[test]
fn premises_are_exported_and_unused_atoms_keep_the_numbers_in_place() {
    let mut program = Program::new();
    for _ in 0..500 {
        program.add_external(program.fresh_atom().unwrap(), ExternalValue::Release).unwrap();
    }
    program.add_text("#external e. { p(1..4) } :- e.").unwrap();
    let mut here = Solver::new(&program);
    here.set_external(program.atom("e").unwrap(), ExternalValue::True).unwrap();
    here.assume(&[!program.atom("p(1)").unwrap()]).unwrap();
    let (mut there, cubes) = (Solver::new(&exported(&mut here).unwrap()), here.split(&[], 100).unwrap());
    assert_eq!(cubes.len(), 8);
    let texts = |solver: &mut Solver| models_in(solver, &cubes).unwrap().iter().map(text_of).collect::<Vec<_>>();
    assert_eq!(texts(&mut there), texts(&mut here));
}

#[test]
fn cubes_are_balanced_and_counted_by_the_fast_paths() {
    let mut program = program_of(QUEENS);
    program.define_constant("n", "11").unwrap();
    let mut solver = Solver::new(&program);
    let mut count = |cube: &Cube| solver.set_cube(&cube.literals).and_then(|()| solver.count(u64::MAX)).unwrap();
    let counts: Vec<u64> = Solver::new(&program).split(&[], 64).unwrap().iter().map(&mut count).collect();
    assert_eq!((counts.len(), counts.iter().sum::<u64>()), (64, 2680));
    assert!(counts.iter().all(|&count| count < 2680 / 8), "{counts:?}");

    // No enumeration would end.
    let mut solver = Solver::new(&program_of("{ p(1..80) }. :- p(X), p(X+1)."));
    let cubes = solver.split(&[], 4).unwrap();
    let count = |cube: &Cube| solver.set_cube(&cube.literals).and_then(|()| solver.count(u64::MAX)).unwrap();
    assert_eq!(cubes.iter().map(count).sum::<u64>(), 61_305_790_721_611_591);
}

#[test]
fn a_cube_of_another_grounding_is_refused() {
    let mut program = program_of("{ a; b }.");
    let mut solver = Solver::new(&program);
    let cube = solver.split(&[], 2).unwrap().remove(0);
    solver.set_cube(&cube.literals).unwrap();
    program.add_text("{ c }.").unwrap();
    solver.update(&program).unwrap();
    assert_eq!(solver.next_model().unwrap_err().kind(), ErrorKind::State);
    solver.set_cube(&[]).unwrap();
    assert_eq!(solver.count(u64::MAX).unwrap(), 8);
}

#[test]
fn a_bound_needs_an_optimisation_and_ends_with_its_search() {
    let mut plain = Solver::new(&program_of("{ a }."));
    plain.tighten(&[1]).unwrap();
    assert_eq!(plain.next_model().unwrap_err().kind(), ErrorKind::State);
    assert_eq!(plain.count(u64::MAX).unwrap(), 2);

    let program = program_of("1 { a; b }. #minimize { 1 : a; 1 : b }.");
    let mut solver = solver_with(&program, &[("opt_mode", "optN")]);
    solver.tighten(&[1]).unwrap();
    assert_eq!((drain(&mut solver).len(), solver.outcome()), (0, Outcome::Unsatisfiable));
    solver.assume(&[]).unwrap();
    assert_eq!(drain(&mut solver).iter().filter(|model| model.is_optimal()).count(), 3);
}
