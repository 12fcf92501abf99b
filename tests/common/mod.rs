//! What the tests share: small random ground programs, their answers by brute force, and a runner for properties.
//!
//! Declare it as `pub mod common;`, so that the parts which a test does not use are no dead code.

pub mod brute_force;
pub mod ground;
pub mod random;

use std::fmt::Debug;
use std::panic::{AssertUnwindSafe, catch_unwind};

use myrmex::{Model, Program, Solver, Stop};

pub use ground::{Ground, Set, Statement};
pub use random::Shape;

/// A property holds, or says why not.
pub type Verdict<T = ()> = Result<T, Box<dyn std::error::Error>>;

pub fn require_equal<T: PartialEq + Debug>(what: &str, found: T, wanted: T) -> Verdict {
    if found == wanted { Ok(()) } else { Err(format!("{what}: found {found:?}, wanted {wanted:?}").into()) }
}

/// Tries a property on `count` random programs, or on `MYRMEX_PROGRAMS` of them, with seeds from `MYRMEX_SEED` on.
/// The first failure is shrunk, and printed as aspif.
pub fn for_random_programs(shape: Shape, count: u64, property: impl Fn(&Ground) -> Verdict) {
    let setting = |name, default| std::env::var(name).map_or(default, |text| text.parse().expect("a number"));
    let failure = |ground: &Ground| {
        let verdict = catch_unwind(AssertUnwindSafe(|| property(ground)));
        verdict.unwrap_or_else(|_| Err("a panic".into())).err()
    };
    for seed in (setting("MYRMEX_SEED", 0)..).take(setting("MYRMEX_PROGRAMS", count) as usize) {
        let mut ground = shape.program(seed);
        let Some(mut cause) = failure(&ground) else { continue };
        for index in (0..ground.statements.len()).rev() {
            let mut smaller = ground.clone();
            smaller.statements.remove(index);
            if shape.minimize && smaller.costs(0).is_empty() {
                continue;
            }
            if let Some(smaller_cause) = failure(&smaller) {
                (ground, cause) = (smaller, smaller_cause);
            }
        }
        panic!("seed {seed}: {cause}\n{}", ground.to_aspif());
    }
}

/// A solver that passes each model through the checker.
pub fn checked_solver(program: &Program, options: &[(&str, &str)]) -> Verdict<Solver> {
    let mut solver = Solver::new(program);
    [("check", "true")].iter().chain(options).try_for_each(|(key, value)| solver.set(key, value))?;
    Ok(solver)
}

/// Every model that a complete search yields, in its order.
pub fn all_models(program: &Program, options: &[(&str, &str)]) -> Verdict<Vec<Model>> {
    let mut solver = checked_solver(program, options)?;
    let models = std::iter::from_fn(|| solver.next_model().transpose()).collect::<Result<_, _>>()?;
    require_equal("stop reason", solver.stop_reason(), Some(Stop::Exhausted))?;
    Ok(models)
}

pub fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items: Vec<_> = items.into_iter().collect();
    items.sort();
    items
}
