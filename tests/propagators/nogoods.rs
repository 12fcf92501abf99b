//! Nogoods between two models: none is lost, and none comes twice.

use std::collections::BTreeSet;

use myrmex::{ErrorKind, Literal, Model, Program, Solver};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::problems;
use super::rules::{engine_of, literals};
use super::{answers, drain, not_both, program_of, solver_with};

/// The numbers of its true atoms, as bits.
fn bits(model: &Model) -> u32 {
    let number = |text: String| text[2..text.len() - 1].parse::<u32>().unwrap();
    model.terms().map(|term| 1 << number(term.to_string())).sum()
}

fn violates(model: u32, nogood: &[i32]) -> bool {
    nogood.iter().all(|&literal| (model >> literal.abs() & 1 == 1) == (literal > 0))
}

/// Takes all models, with a random nogood after some of those from number `first` on. `mask` has the projected atoms.
fn enumerate(program: &Program, solver: &mut Solver, (first, mask): (usize, u32), random: &mut Random) {
    let mut oracle = solver_with(program, &[("opt_mode", "ignore"), ("engine", "cdcl")]);
    let mut left: BTreeSet<u32> = drain(&mut oracle).iter().map(bits).collect();
    for number in 0.. {
        if number >= first && (number == first || random.random_bool(0.05)) {
            let nogood = problems::clause(random.random_range(2..6), random);
            solver.add_nogood(&literals(program, &nogood)).unwrap();
            left.retain(|&model| !violates(model, &nogood));
        }
        let Some(model) = solver.next_model().unwrap().as_ref().map(bits) else { break };
        assert!(left.contains(&model), "model {number} is excluded, or has come before");
        left.retain(|other| other & mask != model & mask);
    }
    assert_eq!(left.len(), 0, "models are lost");
}

#[test]
fn an_enumeration_goes_on_without_the_excluded_models() {
    for seed in 0..96 {
        let random = &mut Random::seed_from_u64(seed);
        let program = program_of(&problems::program(random));
        let mut solver = solver_with(&program, &engine_of(seed));
        solver.set("opt_mode", "ignore").unwrap();
        let mask = if seed % 5 == 0 { 0b111_1110 } else { u32::MAX };
        if mask < u32::MAX {
            solver.set("project", "true").unwrap();
            solver.project(Some(&literals(&program, &[1, 2, 3, 4, 5, 6]))).unwrap();
        }
        println!("seed {seed}");
        // The second search keeps the engine, but not the nogoods.
        for _ in 0..2 {
            enumerate(&program, &mut solver, (random.random_range(0..10), mask), random);
            solver.assume(&[]).unwrap();
        }
    }
}

const MANY_MODELS: &str = "{ x(1..13) }. :- x(N), x(N+1), x(N+2), x(N+4).";

#[test]
fn the_bit_parallel_search_hands_its_open_nodes_back() {
    let (program, mut lane_nodes) = (program_of(MANY_MODELS), 0.0);
    for seed in 0..8 {
        let random = &mut Random::seed_from_u64(seed);
        let mut solver = solver_with(&program, &[("threads", ["1", "2"][seed as usize % 2])]);
        enumerate(&program, &mut solver, (random.random_range(10..4000), u32::MAX), random);
        lane_nodes += solver.statistics().get("backdoor.lane_nodes").unwrap();
    }
    assert!(lane_nodes > 0.0);
}

#[test]
fn a_nogood_prunes_what_could_never_be_listed() {
    let program = program_of("{ x(1..60) }.");
    let mut solver = Solver::new(&program);
    assert_eq!(solver.count(100_000).unwrap(), 100_000);
    assert!(solver.statistics().get("backdoor.census_ticks").unwrap() > 0.0);
    (3..=60).for_each(|number| solver.add_nogood(&literals(&program, &[-number])).unwrap());
    assert!(solver.count(u64::MAX).unwrap() <= 4);
    assert!(solver.is_exhausted());
}

#[test]
fn counted_models_are_those_that_would_have_been_given() {
    let program = program_of("{ x(1..17) }.");
    let [counted, given] = [true, false].map(|counts| {
        let mut solver = Solver::new(&program);
        match counts {
            true => assert_eq!(solver.count(70_000).unwrap(), 70_000),
            false => assert!((0..70_000).all(|_| solver.next_model().unwrap().is_some())),
        }
        solver.add_nogood(&literals(&program, &[3, -9])).unwrap();
        solver.count(u64::MAX).unwrap()
    });
    assert!(given < (1 << 17) - 70_000);
    assert_eq!(counted, given);
}

/// Most of its variables can be eliminated.
const WITH_GATES: &str = "{ x(1..8) }. x(N+8) :- x(N), not x(N+4), N = 1..4. :~ not x(N), N = 9..12. [N]";

#[test]
fn an_optimisation_ends_at_the_cheapest_model_that_is_left() {
    let mut eliminated = 0.0;
    for seed in 0..96 {
        let random = &mut Random::seed_from_u64(seed);
        let text = if seed % 3 == 0 { WITH_GATES.into() } else { problems::program(random) };
        let program = program_of(&text);
        let mut left = drain(&mut solver_with(&program, &[("opt_mode", "enum")]));
        let mut solver = solver_with(&program, &engine_of(seed));
        while let Some(model) = solver.next_model().unwrap() {
            assert!(left.iter().any(|other| bits(other) == bits(&model)), "seed {seed}");
            let nogood = problems::clause(2, random);
            solver.add_nogood(&literals(&program, &nogood)).unwrap();
            left.retain(|other| other.costs() < model.costs() && !violates(bits(other), &nogood));
        }
        assert_eq!(left.len(), 0, "seed {seed}");
        eliminated += solver.statistics().get("cdcl.eliminated").unwrap();
    }
    assert!(eliminated > 0.0);
}

#[test]
fn the_manuals_loop_leaves_out_supersets() -> myrmex::Result<()> {
    let program = program_of("2 { x(1..6) }.");
    let (items, mut found) = (literals(&program, &[1, 2, 3, 4, 5, 6]), Vec::new());
    let mut solver = Solver::new(&program);
    while let Some(model) = solver.next_model()? {
        let picked: Vec<Literal> = items.iter().copied().filter(|&item| model.contains(item) == Ok(true)).collect();
        solver.add_nogood(&picked)?;
        found.push(picked);
    }
    let extends_earlier = |place: usize| found[..place].iter().any(|it| it.iter().all(|x| found[place].contains(x)));
    assert!(!(0..found.len()).any(extends_earlier));
    assert_eq!(found.iter().filter(|picked| picked.len() == 2).count(), 15);
    Ok(())
}

#[test]
fn a_nogood_waits_for_the_next_search_and_ends_with_it() {
    let program = program_of("{ x(1..2) }.");
    let mut solver = Solver::new(&program);
    solver.add_propagator(not_both());
    solver.add_nogood(&literals(&program, &[-1, -2])).unwrap();
    solver.assume(&[]).unwrap();
    assert_eq!(answers(&mut solver), ["x(1)", "x(2)"]);
    solver.restart();
    assert_eq!(answers(&mut solver), ["", "x(1)", "x(2)"]);
    solver.restart();
    solver.add_nogood(&[]).unwrap();
    assert_eq!(answers(&mut solver), [""; 0]);
}

#[test]
fn a_search_that_cannot_take_nogoods_says_so() {
    let program = program_of("{ x(1..2) }.");
    for (key, value) in [("engine", "aco"), ("engine", "backdoor"), ("sample", "true"), ("repair", "true")] {
        let refusal = solver_with(&program, &[(key, value)]).add_nogood(&[]).unwrap_err();
        assert!(refusal.kind() == ErrorKind::Option && refusal.to_string().contains(key), "{refusal}");
        let mut solver = Solver::new(&program);
        solver.add_nogood(&[]).unwrap();
        solver.set(key, value).unwrap();
        assert_eq!(solver.next_model().unwrap_err(), refusal);
    }
    let foreign = literals(&program_of("x(1)."), &[1]);
    assert_eq!(Solver::new(&program).add_nogood(&foreign).unwrap_err().kind(), ErrorKind::Argument);
}

#[test]
fn the_best_model_is_one_that_the_nogoods_leave() {
    for costs in ["", "#minimize { X : p(X) }."] {
        let program = program_of(&format!("1 {{ p(1..3) }} 1. {costs}"));
        let (mut solver, mut found) = (Solver::new(&program), Vec::new());
        while let Some(model) = solver.best(&Default::default()).unwrap().model.filter(|_| found.len() < 4) {
            solver.add_nogood(&[program.atom(&model.to_string()).unwrap()]).unwrap();
            found.push(model.to_string());
        }
        found.sort_by_key(|atom| costs.is_empty().then(|| atom.clone()));
        assert_eq!(found, ["p(1)", "p(2)", "p(3)"]);
    }
}
