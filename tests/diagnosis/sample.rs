//! Samples are stable models, uniform where that is claimed, and repeatable.

use std::collections::{BTreeMap, BTreeSet};

use myrmex::{Outcome, SampleMethod};

use crate::common::{Shape, checked_solver, for_random_programs, require_equal};
use crate::{solver, words};

fn draws(text: &str, count: usize, options: &[(&str, &str)]) -> (Vec<String>, SampleMethod) {
    let mut solver = solver(text, &[&[("sample", "true")], options].concat());
    ((0..count).map(|_| words(&solver.next_model().unwrap().unwrap())).collect(), solver.sample_method().unwrap())
}

/// Pearson's statistic for `cells` equally likely values.
fn chi_square<T: Ord>(values: impl IntoIterator<Item = T>, cells: usize) -> f64 {
    let mut counts = BTreeMap::new();
    values.into_iter().for_each(|value| *counts.entry(value).or_insert(0.0) += 1.0);
    assert_eq!(counts.len(), cells);
    let expected = counts.values().sum::<f64>() / cells as f64;
    counts.values().map(|count| (count - expected) * (count - expected) / expected).sum()
}

/// The critical value at 0.001 for 31 degrees of freedom.
const CRITICAL: f64 = 61.1;

#[test]
fn counted_models_are_drawn_uniformly() {
    for text in [
        "{a;b;c;d;e}.",
        "{x}. 1 { y(1..5) } :- x.",
        "{a;b}. 1 { c(1..8) } 1. { h(1..3) } :- a. #show a/0. #show b/0. #show c/1.",
    ] {
        let (samples, method) = draws(text, 3200, &[("project", "true")]);
        assert!(method == SampleMethod::Uniform && chi_square(samples, 32) < CRITICAL, "{text}");
    }
}

#[test]
fn draws_by_index_are_uniform_and_independent() {
    // More models than a batch holds, in one part.
    let (samples, method) = draws("{ a(10..24) }. t :- a(_).", 3200, &[]);
    let bits =
        |sample: &String, atoms: &[u32]| atoms.iter().map(|it| sample.contains(&format!("({it})"))).collect::<Vec<_>>();
    assert_eq!(method, SampleMethod::Uniform);
    assert!(chi_square(samples.iter().map(|it| bits(it, &[10, 11, 17, 23, 24])), 32) < CRITICAL);
    assert!(
        chi_square(samples.chunks(2).map(|it| (bits(&it[0], &[10, 17, 24]), bits(&it[1], &[10, 24]))), 32) < CRITICAL
    );
}

#[test]
fn samples_of_very_many_models_differ_and_follow_the_seed() {
    for (text, wanted) in
        [("{ a(1..100) }.", SampleMethod::Uniform), ("{ a(1..100) }. t :- a(_).", SampleMethod::Scattered)]
    {
        let draw = |seed| draws(text, 100, &[("seed", seed), ("sample_budget", "0")]);
        let (samples, method) = draw("1");
        assert_eq!((method, samples.iter().collect::<BTreeSet<_>>().len()), (wanted, 100));
        let atoms: usize = samples.iter().map(|sample| sample.matches('a').count()).sum();
        assert!((4700..5300).contains(&atoms), "{atoms}");
        assert!(samples == draw("1").0 && samples != draw("2").0);
    }
}

#[test]
fn every_model_comes_and_nothing_else() {
    for_random_programs(Shape { most_atoms: 5, ..Shape::EVERYTHING }, 300, |ground| {
        let built = ground.build()?;
        for mode in ["opt", "optN"] {
            let mut models = ground.stable_models();
            let least = models.iter().map(|&model| ground.costs(model)).min();
            models.retain(|&model| mode == "opt" || Some(ground.costs(model)) == least);
            let mut solver = checked_solver(&built.program, &[("sample", "true"), ("opt_mode", mode)])?;
            let samples = std::iter::from_fn(|| solver.next_model().unwrap()).take(1 + 20 * models.len());
            let seen: BTreeSet<_> = samples.map(|model| built.atoms_in(&model)).collect();
            require_equal("no model", solver.outcome() == Outcome::Unsatisfiable, models.is_empty())?;
            require_equal(mode, seen, models.into_iter().collect())?;
        }
        Ok(())
    });
}
