//! On small programs the lanes would do everything at once. So these tests move the credit about between slices, which
//! has the search change hands at every kind of point, and compare the models with those of cdcl alone.

use std::collections::HashSet;

use rand::{Rng, SeedableRng};

use super::bitparallel::{BitParallel, Instructions};
use super::credit::Credit;
use super::cube_generator::CubeGenerator;
use super::*;
use crate::check::find_flaw;
use crate::engine::Random;
use crate::ground::{Atom, GroundProgram, Lit, Rule};

const PROGRAMS: u64 = 250;

fn lits(atoms: &[Atom], count: usize, random: &mut Random) -> Vec<Lit> {
    let mut lit = || {
        let atom = atoms[random.random_range(0..atoms.len())];
        if random.random() { atom.positive() } else { atom.negative() }
    };
    (0..count).map(|_| lit()).collect()
}

/// Guessed atoms, some of them exclusive, atoms that are derived through loops and sums, and a few constraints.
fn program(guessed: usize, random: &mut Random) -> GroundProgram {
    let mut program = GroundProgram::default();
    let derived = random.random_range(1..40);
    let atoms: Vec<Atom> = (0..guessed + derived).map(|_| program.new_atom().unwrap()).collect();
    let (guesses, heads) = atoms.split_at(guessed);
    program.add(Rule::choice(guesses, &[])).unwrap();
    let exclusive = &guesses[..random.random_range(0..8)];
    for (place, one) in exclusive.iter().enumerate() {
        for other in &exclusive[..place] {
            program.add(Rule::new(&[], &[one.positive(), other.positive()])).unwrap();
        }
    }
    let pick = |random: &mut Random| heads[random.random_range(0..heads.len())];
    for _ in 0..random.random_range(0..3 * derived) {
        let (head, mut body) = ([pick(random)], lits(guesses, random.random_range(1..3), random));
        body.extend((0..random.random_range(0..3)).map(|_| pick(random).positive()));
        let weights: Vec<i64> = body.iter().map(|_| random.random_range(1..6)).collect();
        let rule = if random.random_bool(0.03) { Rule::choice(&head, &body) } else { Rule::new(&head, &body) };
        program.add(if random.random_bool(0.2) { rule.with_sum(5, &weights) } else { rule }).unwrap();
    }
    for _ in 0..random.random_range(0..guessed) {
        program.add(Rule::new(&[], &lits(&atoms, random.random_range(3..5), random))).unwrap();
    }
    for _ in 0..random.random_range(0..3) {
        let (body, heaviest) = (lits(&atoms, 9, random), 1 << random.random_range(0..40));
        let weights: Vec<i64> = body.iter().map(|_| random.random_range(1..=heaviest)).collect();
        program.add(Rule::new(&[], &body).with_sum(weights.iter().sum::<i64>() * 2 / 3, &weights)).unwrap();
    }
    let terms: Vec<_> = lits(&atoms, 8, random).into_iter().map(|lit| (lit, random.random_range(-2..9))).collect();
    program.minimize(0, &terms).unwrap();
    program
}

struct Case {
    program: GroundProgram,
    compiled: Compiled,
    request: Request,
    /// Those that the request wants and does not know.
    models: HashSet<AtomSet>,
}

fn case(guessed: usize, random: &mut Random) -> Case {
    let program = program(guessed, random);
    let compiled = Compiled::new(&program, &mut Limits::default()).unwrap();
    let mut request = Request::default();
    let (mut cubes, mut models) = (CubeGenerator::new(&Shared::new(&compiled, &request, 0)), Vec::new());
    cubes.begin(Vec::new());
    while !cubes.is_done() {
        if cubes.search(1000) {
            models.push(compiled.atom_map.true_atoms(|lit| cubes.assignment().is_true(lit)));
            cubes.close();
        }
    }
    request.assumptions = lits(&[Atom::from_index(guessed)], random.random_range(0..2), random);
    request.cost_bound = random.random_bool(0.3).then(|| vec![random.random_range(0..20)]);
    models.retain(|model| request.assumptions.iter().all(|&lit| model.satisfies(lit)));
    models.retain(|model| request.cost_bound.as_ref().is_none_or(|bound| program.costs(model) <= *bound));
    for _ in 0..[0, 1, 5, 64][random.random_range(0..4)].min(models.len()) {
        request.known.push(models.swap_remove(random.random_range(0..models.len())));
    }
    Case { program, compiled, request, models: models.into_iter().collect() }
}

fn engine(case: &Case, threads: u64) -> Enumerator {
    Enumerator::new(&case.compiled, &case.request, &Options { threads, ..Options::default() }, &mut Limits::default())
        .unwrap()
}

fn randomise_credit(engine: &mut Enumerator, random: &mut Random) {
    for worker in engine.workers.iter_mut() {
        if worker.counts.ticks == 0 || random.random_bool(0.05) {
            let instructions = [Instructions::Avx512, Instructions::Avx2, Instructions::Plain];
            worker.lanes = BitParallel::with(instructions[random.random_range(0..3)]).unwrap_or_default();
            worker.credit = Credit::default();
            worker.credit.most_freedom = random.random_range(0..200);
            worker.credit.note_lanes(if random.random_bool(0.2) { 1_000_000 } else { 0 }, 0);
        }
    }
}

#[test]
fn building_and_counting_in_turns_gives_each_model_once() {
    let (mut lane_nodes, mut jobs) = (0, 0);
    for seed in 0..PROGRAMS {
        let random = &mut Random::seed_from_u64(seed);
        let mut case = case(8 + seed as usize % 7, random);
        let (mut engine, mut counted, counts) = (engine(&case, 1 + seed % 3), 0, seed % 2 == 0);
        loop {
            randomise_credit(&mut engine, random);
            let (ticks, most, before) = (random.random_range(1..400), random.random_range(1..30), counted);
            let builds = !counts || random.random_bool(0.7);
            match if builds { engine.work(ticks) } else { engine.count(ticks, most, &mut counted) } {
                Step::Model if builds => {
                    let model = engine.found().atoms;
                    assert!(case.models.remove(&model), "seed {seed}: a model is wrong, known or repeated");
                    if case.models.len().is_multiple_of(100) {
                        assert!(find_flaw(&case.program, &model, &[], &mut Limits::default()).unwrap().is_none());
                    }
                }
                Step::Exhausted => break,
                _ => assert!(counted - before <= most, "seed {seed}"),
            }
        }
        assert_eq!(counted, case.models.len() as u64, "seed {seed}");
        lane_nodes += engine.workers[0].counts.lane_nodes;
        jobs += engine.workers.iter().map(|worker| worker.counts.jobs).sum::<u64>();
    }
    assert!(lane_nodes > 10_000 && jobs > 100, "{lane_nodes} nodes, {jobs} jobs");
}

#[test]
fn the_counter_has_the_total_and_keeps_the_order_of_the_models() {
    for seed in 0..PROGRAMS {
        let random = &mut Random::seed_from_u64(seed);
        let case = case(8 + seed as usize % 7, random);
        let (mut plain, mut informed) = (engine(&case, 1), engine(&case, 1));
        informed.counter = Counter::new(&informed.shared, if seed % 2 == 0 { usize::MAX } else { 1 << 20 });
        while informed.counter.total().is_none() {
            informed.counter.work(&informed.shared, 100);
        }
        let all = case.models.len() + case.request.known.len();
        assert_eq!(informed.counter.total(), Some(all as u128), "seed {seed}");
        let place = case.models.len() as u64 / 2;
        let [one, other] = [&mut plain, &mut informed].map(|engine| {
            let mut counted = 0;
            while counted < place {
                engine.count(1000, place - counted, &mut counted);
            }
            let step =
                std::iter::repeat_with(|| engine.work(1000)).find(|step| [Step::Model, Step::Exhausted].contains(step));
            (step, engine.found().atoms)
        });
        assert_eq!(one, other, "seed {seed}");
    }
}
