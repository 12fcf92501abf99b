//! Problems that no search could go through value by value.

use super::*;
use crate::engine::Goal;
use crate::ground::Rule;
use crate::ground::integers::{MOST_MAGNITUDE, Multiplicity};

const WIDE: i64 = 1_000_000_000;

fn program_of<const N: usize>(lower: i64, upper: i64) -> (GroundProgram, [IntVar; N]) {
    let mut program = GroundProgram::default();
    problem(&mut program).multiplicity = Multiplicity::EachAssignment;
    let vars = std::array::from_fn(|_| define(&mut program, Meaning::Named, lower, upper));
    (program, vars)
}

fn plain(program: &GroundProgram, goal: Goal) -> Box<dyn Engine> {
    start(program, &Request { goal, ..Request::default() }, &Options::default())
}

#[test]
fn a_cycle_of_small_steps_is_refuted_at_once() {
    type Row = ([i64; 3], i64);
    let cycles: [&[Row]; 4] = [
        &[([1, -1, 0], -1), ([-1, 1, 0], -1)],
        &[([2, -3, 0], -1), ([-2, 3, 0], 0)],
        &[([1, 1, -1], -1), ([-1, -1, 1], 0)],
        &[([2, -2, 1], 1), ([-2, 2, -1], -1), ([1, 0, 4 * WIDE], 2 * WIDE), ([1, 0, -4 * WIDE], 2 * WIDE)],
    ];
    let mut shortcuts = 0.0;
    for rows in cycles {
        let (mut program, vars) = program_of::<3>(-WIDE, WIDE);
        let atom = program.new_atom().unwrap();
        program.add(Rule::choice(&[atom], &[])).unwrap();
        for (coefficients, most) in rows {
            let terms: Vec<_> = coefficients.iter().copied().zip(vars).collect();
            require_sum(&mut program, atom.positive(), &terms, None, *most);
        }
        let request = Request { assumptions: vec![atom.positive()], ..Request::default() };
        let mut engine = start(&program, &request, &Options::default());
        assert!(next(&mut *engine).is_none() && engine.ticks() < 100_000, "{rows:?}");
        assert_eq!(engine.failed_assumptions(), Some(request.assumptions));
        shortcuts += figure(&*engine, "integers.cycles");
    }
    assert!(shortcuts >= 3.0);
}

#[test]
fn a_cycle_through_a_product_is_refuted_at_once() {
    for sign in [1, -1] {
        let (mut program, [x, y]) = program_of(-WIDE, WIDE);
        let product = define(&mut program, Meaning::Product(x, y), -WIDE * WIDE, WIDE * WIDE);
        require_sum(&mut program, Lit::TRUE, &[(-sign, x)], None, 0);
        require_sum(&mut program, Lit::TRUE, &[(-1, y)], None, -1);
        require_sum(&mut program, Lit::TRUE, &[(sign, product), (-sign, x)], None, -1);
        let mut engine = plain(&program, Goal::Enumerate);
        assert!(next(&mut *engine).is_none() && figure(&*engine, "integers.cycles") > 0.0);
    }
}

#[test]
fn what_must_be_equal_is_soon_found_not_to_differ() {
    let distinct = |sums: &[Linear]| Relation::Distinct(sums.iter().map(|sum| (Lit::TRUE, sum.clone())).collect());
    let (mut equal, [x, y, z]) = program_of(-WIDE, WIDE);
    require_sum(&mut equal, Lit::TRUE, &[(1, x), (-1, y)], Some(0), 0);
    let many: Vec<_> = (0..30).map(|offset| linear(&[(1, z)], offset % 29)).collect();
    for relation in [
        Relation::NonZero(linear(&[(1, x), (-1, y)], 0)),
        distinct(&[linear(&[(1, x)], 1), linear(&[(1, z)], 0), linear(&[(1, y)], 1)]),
        distinct(&many),
    ] {
        let mut program = equal.clone();
        require(&mut program, Lit::TRUE, relation);
        let mut engine = plain(&program, Goal::Enumerate);
        assert!(next(&mut *engine).is_none() && engine.ticks() < 100_000);
    }
}

#[test]
fn local_search_leads_to_a_magic_square() {
    const SIDE: usize = 9;
    let (mut program, cells) = program_of::<{ SIDE * SIDE }>(1, (SIDE * SIDE) as i64);
    require(&mut program, Lit::TRUE, Relation::Distinct(cells.map(|it| (Lit::TRUE, linear(&[(1, it)], 0))).into()));
    let starts =
        (0..SIDE).flat_map(|line| [(line * SIDE, 1), (line, SIDE)]).chain([(0, SIDE + 1), (SIDE - 1, SIDE - 1)]);
    let lines: Vec<[_; SIDE]> =
        starts.map(|(start, step)| std::array::from_fn(|it| (1, cells[start + it * step]))).collect();
    lines.iter().for_each(|line| require_sum(&mut program, Lit::TRUE, line, Some(369), 369));
    let mut engine = plain(&program, Goal::Enumerate);
    let mut values = next(&mut *engine).unwrap().values;
    assert!(lines.iter().all(|line| linear(line, 0).value(&values) == 369));
    values.sort_unstable();
    assert!(values.into_iter().eq(1..=81) && figure(&*engine, "integers.walk_solutions") == 1.0);
}

#[test]
fn a_cycle_that_converges_slowly_jumps_to_its_end() {
    let (mut program, [x, y]) = program_of(0, WIDE);
    require_sum(&mut program, Lit::TRUE, &[(1_000_000, y), (-1_000_001, x)], None, -500_000_000);
    require_sum(&mut program, Lit::TRUE, &[(1, x), (-1, y)], None, 0);
    minimise(&mut program, linear(&[(1, x)], 0));
    let mut engine = plain(&program, Goal::Optimise);
    assert_eq!(all(&mut *engine).pop().unwrap().values, [500_000_000; 2]);
    assert!(figure(&*engine, "integers.cycles") > 0.0);
}

#[test]
fn a_free_variable_takes_the_value_nearest_to_zero() {
    let (mut program, [_, above, below]) = program_of(-WIDE, WIDE);
    require_sum(&mut program, Lit::TRUE, &[(-1, above)], None, -7);
    require_sum(&mut program, Lit::TRUE, &[(1, below)], None, -9);
    assert_eq!(next(&mut *plain(&program, Goal::Enumerate)).unwrap().values, [0, 7, -9]);
}

#[test]
fn a_wide_objective_takes_few_models() {
    let (mut program, [x, y]) = program_of(-WIDE, WIDE);
    require_sum(&mut program, Lit::TRUE, &[(3, x), (5, y)], None, WIDE);
    require_sum(&mut program, Lit::TRUE, &[(1, x), (-1, y)], None, 0);
    minimise(&mut program, linear(&[(-1, x), (-1, y)], 0));
    let models = all(&mut *plain(&program, Goal::Optimise));
    assert_eq!(models.last().unwrap().values, [WIDE / 8; 2]);
    assert!(models.len() < 100);
}

#[test]
fn a_product_finds_the_factors_without_a_bound_for_each_value() {
    const SMALL: i64 = 20_011;
    const LARGE: i64 = 40_009;
    let (mut program, [x, y]) = program_of(-WIDE, WIDE);
    let product = define(&mut program, Meaning::Product(x, y), -WIDE * WIDE, WIDE * WIDE);
    require_sum(&mut program, Lit::TRUE, &[(1, product)], Some(-SMALL * LARGE), -SMALL * LARGE);
    let mut engine = plain(&program, Goal::Enumerate);
    let mut factors: Vec<i64> = all(&mut *engine).iter().map(|it| it.values[0]).collect();
    factors.sort_unstable();
    assert_eq!(factors, [-SMALL * LARGE, -LARGE, -SMALL, -1, 1, SMALL, LARGE, SMALL * LARGE]);
    assert!(figure(&*engine, "integers.bounds") < 2000.0);
}

#[test]
fn nothing_wraps_at_the_largest_magnitude() {
    let half = MOST_MAGNITUDE / 2;
    let (mut program, [x, y]) = program_of(-half, half);
    require(&mut program, Lit::TRUE, Relation::NonZero(linear(&[(1, x), (1, y)], 0)));
    require(&mut program, Lit::TRUE, Relation::Distinct([x, y].map(|var| (Lit::TRUE, linear(&[(1, var)], 0))).into()));
    minimise(&mut program, linear(&[(1, x), (1, y)], 0));
    let best = all(&mut *plain(&program, Goal::Optimise)).pop().unwrap();
    assert_eq!(best.values[0] + best.values[1], 1 - 2 * half);
}

#[test]
fn hall_intervals_refute_pigeons_without_a_conflict_for_each_placement() {
    for lower in [1, -WIDE] {
        let (mut program, pigeons) = program_of::<40>(lower, WIDE);
        pigeons.windows(2).for_each(|pair| require_sum(&mut program, Lit::TRUE, &[(1, pair[0])], Some(1), 38));
        require(
            &mut program,
            Lit::TRUE,
            Relation::Distinct(pigeons.map(|it| (Lit::TRUE, linear(&[(1, it)], 0))).into()),
        );
        let mut engine = plain(&program, Goal::Enumerate);
        assert!(next(&mut *engine).is_none() && figure(&*engine, "integers.hall_intervals") > 0.0);
    }
}

#[test]
fn a_long_sum_is_cut_into_parts_that_add_no_models() {
    let (mut program, vars) = program_of::<130>(0, 2);
    require_sum(&mut program, Lit::TRUE, &vars.map(|var| (1, var)), Some(1), 1);
    assert_eq!(all(&mut *plain(&program, Goal::Enumerate)).len(), vars.len());
}
