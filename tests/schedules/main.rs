//! Differences, machines and resources against brute force. Each model also passes the checker.

#[path = "../common/mod.rs"]
pub mod common;

mod differences;
mod recognised;
mod stated;

use std::collections::BTreeMap;

use myrmex::{Model, Program, Solver};
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus as Random;

/// So many seeds, or `MYRMEX_PROGRAMS` of them.
fn seeds(count: u64) -> impl Iterator<Item = (u64, Random)> {
    let count = std::env::var("MYRMEX_PROGRAMS").map_or(count, |text| text.parse().expect("a number"));
    (0..count).map(|seed| (seed, Random::seed_from_u64(seed)))
}

/// The solver after its last model, with all its models.
fn solve(text: &str, minimised: Option<&str>, options: &[(&str, &str)]) -> (Solver, Vec<Model>) {
    let mut program = Program::new();
    program.set("minimize_variable", minimised.unwrap_or("none")).unwrap();
    program.add_text(text).unwrap();
    let mut solver = common::checked_solver(&program, options).unwrap();
    let models = std::iter::from_fn(|| solver.next_model().unwrap_or_else(|error| panic!("{error}\n{text}"))).collect();
    (solver, models)
}

/// Most seeds hurry, to meet every technique, and some take a second thread.
fn options(seed: u64) -> [(&'static str, &'static str); 2] {
    [("cdcl.hurried", if seed % 4 == 3 { "false" } else { "true" }), ("threads", if seed % 7 == 6 { "2" } else { "1" })]
}

/// The statistics of several searches, added up.
#[derive(Default)]
struct Figures(BTreeMap<String, f64>);

impl Figures {
    fn add(&mut self, solver: &Solver) {
        solver.statistics().iter().for_each(|(key, value)| *self.0.entry(key.to_owned()).or_default() += value);
    }

    fn get(&self, key: &str) -> f64 {
        self.0.get(key).copied().unwrap_or(0.0)
    }

    #[track_caller]
    fn assert_ran(&self, keys: &[&str]) {
        keys.iter().for_each(|key| assert!(self.get(key) > 0.0, "{key} is 0"));
    }
}

/// Each list of values below the `bounds`.
fn tuples(bounds: &[i64]) -> impl Iterator<Item = Vec<i64>> {
    (0..bounds.iter().product()).map(|mut number: i64| {
        let digit = |&bound: &i64| {
            let digit = number % bound;
            number /= bound;
            digit
        };
        bounds.iter().map(digit).collect()
    })
}
