//! What is found must map constraints to constraints, and the drawn orbits must be those that the problem has.

use std::collections::BTreeSet;

use super::*;
use crate::engine::sat::linear::AtMost;
use crate::engine::stochastic::stream;
use crate::runtime::{Budget, Job};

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
