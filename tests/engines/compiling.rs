//! What the compiled program shares: a sum with many bounds, and a body that a constraint forbids.

use std::collections::BTreeSet;

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::common::{checked_solver, sorted};
use crate::{program, run, words};

#[test]
fn each_bound_holds_exactly_when_its_sum_reaches_it() {
    let (mut random, mut passed) = (Xoshiro256PlusPlus::seed_from_u64(1), 0.0);
    for round in 0..40 {
        let weights: Vec<i64> = (0..6).map(|_| random.random_range(0..6)).collect();
        let (one, other) = (random.random_range(0..12), random.random_range(0..20));
        let mut text = format!("{{ x(0..5) }}. :- has({one}), not has({other}). #show x/1. #show has/1.");
        text += "has(B) :- B = 0..19, #sum { W,I : x(I), w(I,W) } >= B.";
        text.extend(weights.iter().enumerate().map(|(place, weight)| format!("w({place},{weight}).")));
        let model = |set: usize| {
            let chosen = || (0..6).filter(move |place| set >> place & 1 == 1);
            let sum: i64 = chosen().map(|place| weights[place]).sum();
            let bounds = (0..=sum.min(19)).map(|bound| format!("has({bound})"));
            let atoms = sorted(bounds.chain(chosen().map(|place| format!("x({place})"))));
            (sum < one || sum >= other).then(|| atoms.join(" "))
        };
        let mut program = program(&text);
        program.set("rewriting", ["aggregates", "none"][round % 2]).unwrap();
        let options = [("engine", ["cdcl", "auto", "backdoor"][round % 3]), ("cdcl.hurried", "true")];
        let (solver, models) = run(&program, &options).unwrap().unwrap();
        let expected: BTreeSet<String> = (0..64).filter_map(model).collect();
        assert_eq!(sorted(models.iter().map(words)), Vec::from_iter(expected), "{text}");
        passed += solver.statistics().get("cdcl.passed_bounds").unwrap_or(0.0);
    }
    assert!(passed > 0.0);
}

#[test]
fn a_large_sum_is_shared_unless_a_solver_does_without() {
    let text = "{ x(1..400) }. has(B) :- B = 1..400, #count { I : x(I) } >= B. :- not has(200). :- has(201).";
    let program = program(text);
    for (without, shared) in [("none", Some(1.0)), ("shared_sums", None)] {
        let mut solver = checked_solver(&program, &[("engine", "cdcl"), ("cdcl.without", without)]).unwrap();
        let model = solver.next_model().unwrap().unwrap();
        assert_eq!(words(&model).matches("x(").count(), 200);
        assert_eq!(solver.statistics().get("cdcl.shared_sums"), shared);
    }
}

#[test]
fn a_body_that_an_earlier_constraint_forbids_takes_no_variable() {
    let text = "{ a(1..50); b(1..50) }. bad(X) :- a(X), b(X). both(X) :- a(X), b(X), not bad(0). :- bad(X).";
    let mut solver = checked_solver(&program(text), &[("engine", "cdcl")]).unwrap();
    assert!(solver.next_model().unwrap().is_some());
    assert_eq!(solver.statistics().get("cdcl.variables"), Some(100.0));
}
