//! What is found must map constraints to constraints, and the drawn orbits must be those that the problem has.

use std::collections::BTreeSet;

use super::breaking::SymmetryBreaking;
use super::*;
use crate::engine::Engine;
use crate::engine::compile::Compiled;
use crate::engine::samples::{check_member, request_by_brute_force};
use crate::engine::sat::linear::AtMost;
use crate::engine::stochastic::stream;
use crate::ground::{Atom, GroundProgram, Rule};
use crate::options::Options;
use crate::runtime::{Budget, Job, Limits};
use crate::statistics::Statistics;

fn problem(vars: u32, clauses: impl IntoIterator<Item = Vec<Lit>>) -> Problem {
    let mut problem = Problem { var_count: vars as usize + 1, ..Problem::default() };
    clauses.into_iter().for_each(|clause| _ = problem.clauses.push(clause));
    problem
}

/// No arithmetic progression of length 4 has one value.
fn progressions(size: u32) -> Problem {
    let runs = (1..size).flat_map(|step| (1..=size.saturating_sub(3 * step)).map(move |first| (first, step)));
    let clause = |first, step, value| (0..4).map(|index| Var(first + index * step).lit(value)).collect();
    problem(size, runs.flat_map(|(first, step)| [true, false].map(|value| clause(first, step, value))))
}

/// In slices so short that it pauses everywhere.
fn symmetries(problem: &Problem) -> Option<Symmetries> {
    let mut job =
        Job::new(|meter| async move { Symmetries::find(problem, &Lists::default(), &mut stream(0, 0), &meter).await });
    std::iter::repeat_with(|| job.run(Budget::default().grant(7))).flatten().next().flatten()
}

/// How many clauses have no image, and how many an image that is no clause.
fn losses(problem: &Problem, map: &Permutation) -> (usize, usize) {
    let clauses: BTreeSet<BTreeSet<Lit>> = problem.clauses.iter().map(|lits| lits.iter().copied().collect()).collect();
    let images: Vec<BTreeSet<Lit>> =
        clauses.iter().filter_map(|lits| lits.iter().map(|&lit| map.of(lit)).collect()).collect();
    (clauses.len() - images.len(), images.iter().filter(|image| !clauses.contains(image)).count())
}

fn orbit_counts(symmetries: &Symmetries, is_partial: bool) -> BTreeSet<usize> {
    let mut random = stream(0, 1);
    (0..2000).filter_map(|_| symmetries.draw(is_partial, &mut random)).map(|orbits| orbits.count).collect()
}

#[test]
fn a_line_has_its_reflection_and_shifts_along_itself() {
    for size in 30..40 {
        let line = progressions(size);
        let found = symmetries(&line).unwrap();
        assert!(found.exact.iter().all(|map| losses(&line, map) == (0, 0)));
        assert_eq!(orbit_counts(&found, false), [size.div_ceil(2) as usize, size as usize].into());
        for (shift, longest_chain) in &found.partial {
            assert_eq!((*longest_chain, losses(&line, shift)), (size as usize, (2 * ((size as usize - 1) / 3), 0)));
        }
        assert!(orbit_counts(&found, true).is_superset(&(1..=size as usize / 2).collect()), "{size}");
    }
}

#[test]
fn rows_and_columns_under_sums_are_permuted() {
    let cell = |row: u32, column: u32| Var(1 + 5 * row + column).lit(true);
    let mut pigeons = problem(25, (0..5).map(|row| (0..5).map(|column| cell(row, column)).collect()));
    let hole = |column| AtMost { terms: (0..5).map(|row| (cell(row, column), 1)).collect(), capacity: 1 };
    pigeons.at_mosts = (0..5).map(hole).collect();
    let found = symmetries(&pigeons).unwrap();
    assert!(!found.has_partial() && found.exact.iter().all(|map| losses(&pigeons, map) == (0, 0)));
    assert!(orbit_counts(&found, false).is_superset(&[1, 5, 15].into()));
}

#[test]
fn random_clauses_have_none() {
    let mut random = stream(3, 0);
    let clause = |_| (0..3).map(|third| Lit(2 + 40 * third + random.random_range(0..40))).collect();
    assert!(symmetries(&problem(60, (0..250).map(clause))).is_none());
}

/// Constraints and costs on a matrix of atoms, closed under some of: permuting columns, turning rows, and negation.
fn symmetric_program(random: &mut Random) -> GroundProgram {
    let (mut program, columns) = (GroundProgram::default(), random.random_range(2..5));
    let atoms: Vec<Atom> = (0..12).map(|_| program.new_atom().unwrap()).collect();
    program.add(Rule::choice(&atoms, &[])).unwrap();
    let (turns, negates) = (random.random_bool(0.5), random.random_bool(0.3));
    let moves: [&dyn Fn(usize) -> usize; 3] = [
        &|cell| cell - cell % columns + (cell + 1) % columns,
        &|cell| if cell % columns < 2 { cell - cell % columns + 1 - cell % columns } else { cell },
        &|cell| if turns { (cell + columns) % 12 } else { cell },
    ];
    let lit = |&(cell, value): &(usize, bool)| if value { atoms[cell].positive() } else { atoms[cell].negative() };
    for _ in 0..random.random_range(1..5) {
        let first: BTreeSet<_> =
            (0..random.random_range(2..6)).map(|_| (random.random_range(0..12), random.random())).collect();
        let (spare, priority) = (i64::from(first.len() > 3 && random.random()), random.random_range(-4..2));
        let (mut orbit, mut pending) = (BTreeSet::new(), vec![first]);
        while let Some(body) = pending.pop() {
            if orbit.insert(body.clone()) {
                pending.extend(moves.map(|step| body.iter().map(|&(cell, value)| (step(cell), value)).collect()));
                pending.push(body.iter().map(|&(cell, value)| (cell, value != negates)).collect());
            }
        }
        // Now and then an image is missing.
        for body in
            orbit.iter().skip(random.random_ratio(1, 10).into()).map(|body| body.iter().map(lit).collect::<Vec<_>>())
        {
            program.add(Rule::new(&[], &body).with_sum(body.len() as i64 - spare, &vec![1; body.len()])).unwrap();
        }
        if priority >= 0 {
            let row = random.random_range(0..12 / columns) * columns;
            let cells = row..row + if random.random_ratio(1, 4) { 1 } else { columns };
            program
                .minimize(priority, &cells.map(|cell| (lit(&(cell, priority == 0)), 2)).collect::<Vec<_>>())
                .unwrap();
        }
    }
    program
}

#[test]
fn breaking_keeps_the_verdict_and_the_optimum() {
    let (mut solved, mut refuted) = (0, 0);
    for seed in 0..600 {
        let random = &mut stream(seed, 0);
        let program = symmetric_program(random);
        let (request, wanted) = request_by_brute_force(&program, random);
        let options = Options { seed, cdcl_hurried: true, ..Options::default() };
        let compiled = Compiled::new(&program, &mut Limits::default()).unwrap();
        let (mut search, mut statistics) =
            (SymmetryBreaking::new(&compiled, &request, &options), Statistics::default());
        if check_member(&mut search, &program, request.goal, &wanted, seed) {
            search.statistics(&mut statistics);
            assert!(statistics.get("symmetry.generators") > Some(0.0));
            *(if wanted.is_empty() { &mut refuted } else { &mut solved }) += 1;
        }
    }
    assert!(solved > 100 && refuted > 10, "{solved} {refuted}");
}
