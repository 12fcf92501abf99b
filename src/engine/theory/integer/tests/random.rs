//! Random problems against brute force, for each goal. Their searches are hurried, to meet every technique.

use std::collections::BTreeSet;

use rand::{Rng, SeedableRng};

use super::*;
use crate::engine::samples::lits;
use crate::engine::{Goal, Random};
use crate::ground::integers::Multiplicity;
use crate::ground::{Atom, AtomSet, Rule};
use crate::options::{EngineKind, OptStrategy};

const ATOMS: usize = 3;
const NAMED: usize = 4;

type Solution = (Vec<Atom>, Vec<i64>);

fn some_var(program: &GroundProgram, random: &mut Random) -> IntVar {
    IntVar(random.random_range(0..program.integers.variables.len() as u32))
}

fn some_terms(program: &GroundProgram, most: usize, random: &mut Random) -> Vec<(i64, IntVar)> {
    let count = random.random_range(1..=most);
    (0..count)
        .map(|_| ([1, 1, 1, -1, -1, -1, 2, -2, 3][random.random_range(0..9)], some_var(program, random)))
        .collect()
}

fn some_sum(program: &GroundProgram, most: usize, random: &mut Random) -> Linear {
    linear(&some_terms(program, most, random), random.random_range(-3..3))
}

fn some_condition(program: &GroundProgram, random: &mut Random) -> Lit {
    if random.random() { Lit::TRUE } else { lits(program, 1, random)[0] }
}

fn add_defined(program: &mut GroundProgram, random: &mut Random) {
    let most = program.integers.variables.iter().map(|variable| variable.upper).max().unwrap().max(6);
    match random.random_range(0..3) {
        0 => define(program, Meaning::Indicator(lits(program, 1, random)[0]), 0, 1),
        1 => define(program, Meaning::Sum(some_sum(program, 2, random).into()), -7 * most, 7 * most),
        _ => {
            let meaning = Meaning::Product(some_var(program, random), some_var(program, random));
            define(program, meaning, -most * most, most * most)
        }
    };
}

fn add_constraint(program: &mut GroundProgram, random: &mut Random) {
    let condition = some_condition(program, random);
    let relation = match random.random_range(0..8) {
        0 => Relation::NonZero(some_sum(program, 3, random)),
        1 => Relation::Within(some_var(program, random), [(-9, -2), (0, 1), (3, 3), (5, 40)].into()),
        2 | 3 => {
            let count = random.random_range(2..6);
            let member = |_| (some_condition(program, random), some_sum(program, random.random_range(1..3), random));
            Relation::Distinct((0..count).map(member).collect())
        }
        4 => {
            let (terms, most) = (some_terms(program, 4, random), random.random_range(-2..5));
            return require_sum(program, condition, &terms, Some(most - random.random_range(0..4)), most);
        }
        _ => Relation::AtMostZero(some_sum(program, 4, random)),
    };
    require(program, condition, relation);
}

/// In every other program the variables' own bounds are wide, and only constraints over two of them make them narrow.
fn some_program(random: &mut Random) -> GroundProgram {
    let mut program = GroundProgram::default();
    let atoms: Vec<Atom> = (0..ATOMS).map(|_| program.new_atom().unwrap()).collect();
    program.add(Rule::choice(&atoms, &[])).unwrap();
    program.add(Rule::new(&[], &lits(&program, 3, random))).unwrap();
    let named: Vec<IntVar> = (0..NAMED).map(|_| define(&mut program, Meaning::Named, -2, 3)).collect();
    (0..random.random_range(0..3)).for_each(|_| add_defined(&mut program, random));
    (0..random.random_range(6..14)).for_each(|_| add_constraint(&mut program, random));
    problem(&mut program).multiplicity = Multiplicity::EachAssignment;
    if random.random() {
        for &var in &named[1..] {
            problem(&mut program).variables[var.index()] =
                Variable { meaning: Meaning::Named, lower: -3000, upper: 3000 };
            // With the first one within -2..3, this says that the other is too.
            require_sum(&mut program, Lit::TRUE, &[(10, var), (1, named[0])], Some(-22), 33);
        }
    }
    program
}

fn holds(relation: &Relation, atoms: &AtomSet, values: &[i64]) -> bool {
    match relation {
        Relation::AtMostZero(sum) => sum.value(values) <= 0,
        Relation::NonZero(sum) => sum.value(values) != 0,
        Relation::Within(var, ranges) => ranges.iter().any(|range| (range.0..=range.1).contains(&values[var.index()])),
        Relation::Distinct(members) => {
            let mut seen = BTreeSet::new();
            members.iter().all(|(lit, sum)| !atoms.satisfies(*lit) || seen.insert(sum.value(values)))
        }
        Relation::Disjoint(_) | Relation::Cumulative(..) => unreachable!("none is generated"),
    }
}

fn brute_force(program: &GroundProgram) -> Vec<Found> {
    let mut without_integers = program.clone();
    without_integers.integers = Default::default();
    let (mut solutions, problem) = (Vec::new(), &*program.integers);
    let mut values = vec![0; problem.variables.len()];
    for Found { atoms, .. } in all(&mut *start(&without_integers, &Request::default(), &Options::default())) {
        for number in 0..6i64.pow(NAMED as u32) {
            (0..NAMED).for_each(|var| values[var] = number / 6i64.pow(var as u32) % 6 - 2);
            problem.complete(&atoms, &mut values);
            if problem
                .constraints
                .iter()
                .all(|it| !atoms.satisfies(it.condition) || holds(&it.relation, &atoms, &values))
            {
                solutions.push(Found { atoms: atoms.clone(), values: values.clone(), ..Found::default() });
            }
        }
    }
    solutions
}

fn sorted<'a>(models: impl IntoIterator<Item = &'a Found>) -> Vec<Solution> {
    let mut solutions: Vec<_> = models.into_iter().map(|it| (it.atoms.iter().collect(), it.values.clone())).collect();
    solutions.sort();
    solutions
}

fn hurried(seed: u64) -> Options {
    let engine = if seed.is_multiple_of(2) { EngineKind::Cdcl } else { EngineKind::Auto };
    Options { cdcl_hurried: seed % 5 != 4, engine, seed, threads: 1 + u64::from(seed % 7 == 3), ..Options::default() }
}

fn cases(count: u64) -> impl Iterator<Item = (u64, GroundProgram, Random)> {
    (0..count).map(|seed| {
        let mut random = Random::seed_from_u64(seed);
        (seed, some_program(&mut random), random)
    })
}

#[test]
fn each_assignment_comes_once() {
    let keys = ["linear", "product", "hall_intervals", "literals", "splits", "conflicts"];
    let (mut uses, mut satisfiable) = (keys.map(|_| 0.0), 0);
    for (seed, program, _) in cases(300) {
        let (mut engine, expected) = (start(&program, &Request::default(), &hurried(seed)), brute_force(&program));
        assert_eq!(sorted(&all(&mut *engine)), sorted(&expected), "seed {seed}");
        uses.iter_mut().zip(keys).for_each(|(sum, key)| *sum += figure(&*engine, &format!("integers.{key}")));
        satisfiable += usize::from(!expected.is_empty());
    }
    assert!(uses.iter().all(|&count| count > 30.0) && satisfiable > 60, "{uses:?} {satisfiable}");
}

#[test]
fn a_stable_model_or_a_projection_comes_once_with_one_of_its_assignments() {
    for (seed, mut program, mut random) in cases(150) {
        let projection = (seed % 3 == 0).then(|| lits(&program, 2, &mut random));
        if projection.is_none() {
            problem(&mut program).multiplicity = Multiplicity::Once;
        }
        if seed % 2 == 0 {
            let sum = some_sum(&program, 2, &mut random);
            minimise(&mut program, sum);
        }
        let expected = brute_force(&program);
        let key = |model: &Found| match &projection {
            Some(lits) => lits.iter().map(|&lit| model.atoms.satisfies(lit).into()).collect::<Vec<usize>>(),
            None => model.atoms.iter().map(Atom::index).collect(),
        };
        let request = Request { projection: projection.clone(), ..Request::default() };
        let models = all(&mut *start(&program, &request, &hurried(seed)));
        let keys: BTreeSet<_> = expected.iter().map(key).collect();
        assert_eq!((models.iter().map(key).collect(), models.len()), (keys.clone(), keys.len()), "seed {seed}");
        let expected = sorted(&expected);
        assert!(sorted(&models).iter().all(|model| expected.contains(model)), "seed {seed}");
    }
}

#[test]
fn optima_and_cost_bounds_hold_beside_other_priorities() {
    for (seed, mut program, mut random) in cases(200) {
        let sum = some_sum(&program, 3, &mut random);
        minimise(&mut program, sum);
        for lit in lits(&program, random.random_range(0..4), &mut random) {
            program.minimize(random.random_range(-1..2), &[(lit, random.random_range(-2..4))]).unwrap();
        }
        let (expected, costs) =
            (brute_force(&program), |model: &Found| program.costs_with(&model.atoms, &model.values));
        let opt_strategy = [OptStrategy::Auto, OptStrategy::Bound, OptStrategy::Core][seed as usize % 3];
        let options = Options { opt_strategy, ..hurried(seed) };
        let mut engine = start(&program, &Request { goal: Goal::Optimise, ..Request::default() }, &options);
        let (optimum, solutions, mut seen) = (expected.iter().map(costs).min(), sorted(&expected), Vec::new());
        while let Some(model) = next(&mut *engine) {
            assert!(solutions.contains(&sorted([&model])[0]), "seed {seed}");
            assert!(Some(engine.lower_bounds()) <= optimum, "seed {seed}");
            seen.push(costs(&model));
        }
        assert!(seen.is_sorted_by(|earlier, later| earlier > later), "seed {seed}");
        assert_eq!(seen.last(), optimum.as_ref(), "seed {seed}");
        let Some(bound) = expected.get(expected.len() / 2).map(costs) else { continue };
        let within = sorted(expected.iter().filter(|model| costs(model) <= bound));
        let request = Request { cost_bound: Some(bound), ..Request::default() };
        assert!(engine.renew(&program, &request, &options, &mut Limits::default()).unwrap());
        assert_eq!(sorted(&all(&mut *engine)), within, "seed {seed}");
    }
}

#[test]
fn one_engine_serves_many_assumptions_and_blames_the_right_ones() {
    let mut refuted = 0;
    for (seed, program, mut random) in cases(80) {
        let (expected, options) = (brute_force(&program), hurried(seed));
        let under = |lits: &[Lit]| sorted(expected.iter().filter(|it| lits.iter().all(|&lit| it.atoms.satisfies(lit))));
        let mut engine = start(&program, &Request::default(), &options);
        for _ in 0..5 {
            let request = Request { assumptions: lits(&program, 3, &mut random), ..Request::default() };
            assert!(engine.renew(&program, &request, &options, &mut Limits::default()).unwrap());
            let models = all(&mut *engine);
            assert_eq!(sorted(&models), under(&request.assumptions), "seed {seed}");
            if models.is_empty() {
                assert_eq!(under(&engine.failed_assumptions().unwrap()), [], "seed {seed}");
                refuted += 1;
            }
        }
    }
    assert!(refuted > 50);
}
