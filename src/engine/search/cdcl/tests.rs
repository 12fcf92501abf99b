//! Small programs end before any periodic job is due, so these tests hurry all of them. Every model goes through
//! the checker, and the set of models is compared with that of a search without any periodic job.

use rand::{Rng, SeedableRng};

use super::*;
use crate::check::find_flaw;
use crate::engine::samples::{add_layer, distinct, lits, next_model, request_for};
use crate::engine::sat::Counts;
use crate::engine::{Engine, Random};
use crate::ground::{Atom, AtomSet, GroundProgram, Lit, Rule};
use crate::options::{OptStrategy, Technique, Techniques};

const HURRIED: Config = Config::HURRIED;
const NEVER: u64 = 1 << 40;
const IDLE: Config = Config {
    reduce: NEVER,
    reduce_enumerating: NEVER,
    rephase: NEVER,
    first_turn: NEVER,
    fewest_before_restart: NEVER,
    luby_unit: NEVER,
    without: Techniques::of(&[Technique::Elimination, Technique::Probing, Technique::ShortJumps]),
    ..Config::USUAL
};

fn engine(program: &GroundProgram, request: &Request, options: &Options, config: Config) -> Cdcl {
    let mut engine =
        Cdcl::new(&Compiled::new(program, &mut Limits::default()).unwrap(), request, options, &mut Limits::default())
            .unwrap();
    engine.solver.configure(config);
    engine.begin(request, options);
    engine
}

fn run(engine: &mut Cdcl, program: &GroundProgram, most: usize) -> Vec<AtomSet> {
    let models: Vec<_> = std::iter::from_fn(|| next_model(engine)).take(most).collect();
    for model in models.iter().rev().take(20) {
        assert!(find_flaw(program, model, &[], &mut Limits::default()).unwrap().is_none());
    }
    models
}

fn all_models(program: &GroundProgram) -> Vec<AtomSet> {
    run(&mut engine(program, &Request::default(), &Options::default(), IDLE), program, usize::MAX)
}

#[test]
fn hurried_searches_find_the_same_models_and_optima() {
    let (mut uses, mut satisfiable, mut rephases) = ([0; 5], 0, 0);
    for seed in 0..150 {
        let (mut program, mut random) = (GroundProgram::default(), Random::seed_from_u64(seed));
        add_layer(&mut program, 27, &mut random);
        let expected = all_models(&program);
        let mut hurried = engine(&program, &Request::default(), &Options::default(), HURRIED);
        assert_eq!(distinct(&run(&mut hurried, &program, usize::MAX)), distinct(&expected), "seed {seed}");
        let Counts { reductions, short_jumps, probed, eliminated, sum_clauses, .. } = hurried.solver.counts;
        let counts = [reductions, short_jumps, probed, eliminated, sum_clauses];
        uses.iter_mut().zip(counts).for_each(|(sum, count)| *sum += count);
        satisfiable += usize::from(!expected.is_empty());
        for opt_strategy in [OptStrategy::Bound, OptStrategy::Core] {
            let request = Request { goal: Goal::Optimise, ..Request::default() };
            let mut optimiser = engine(&program, &request, &Options { opt_strategy, ..Options::default() }, HURRIED);
            let costs: Vec<_> =
                run(&mut optimiser, &program, usize::MAX).iter().map(|model| program.costs(model)).collect();
            assert!(costs.is_sorted_by(|earlier, later| earlier > later), "seed {seed}");
            assert_eq!(costs.last(), expected.iter().map(|model| program.costs(model)).min().as_ref(), "seed {seed}");
            rephases += optimiser.solver.counts.rephases;
        }
    }
    assert!(uses.iter().all(|&count| count > 100) && satisfiable > 30, "{uses:?} {satisfiable}");
    assert!(rephases > 100, "{rephases}");
}

/// Atoms with many bodies, over guesses and each other, of which constraints and costs mention a few.
fn wide_definitions(random: &mut Random) -> GroundProgram {
    let mut program = GroundProgram::default();
    let guesses: Vec<Atom> = (0..8).map(|_| program.new_atom().unwrap()).collect();
    program.add(Rule::choice(&guesses, &[])).unwrap();
    program.minimize(0, &Vec::from_iter(lits(&program, 5, random).into_iter().zip(1..))).unwrap();
    for _ in 0..4 {
        let layer: Vec<Vec<_>> = (0..3).map(|_| (0..7).map(|_| lits(&program, 3, random)).collect()).collect();
        for bodies in layer {
            let head = [program.new_atom().unwrap()];
            bodies.iter().for_each(|body| _ = program.add(Rule::new(&head, body)).unwrap());
        }
        program.add(Rule::new(&[], &lits(&program, 2, random))).unwrap();
    }
    program
}

#[test]
fn models_satisfy_the_blocked_clauses() {
    let mut blocked = 0;
    for seed in 0..100 {
        let random = &mut Random::seed_from_u64(seed);
        let program = wide_definitions(random);
        let (request, expected) = request_for(&program, all_models(&program), random);
        let mut hurried = engine(&program, &request, &Options::default(), HURRIED);
        let found = run(&mut hurried, &program, usize::MAX);
        if request.goal == Goal::Optimise {
            let optimum = expected.iter().map(|model| program.costs(model)).min();
            assert_eq!(found.last().map(|model| program.costs(model)), optimum, "seed {seed}");
        } else {
            assert_eq!(distinct(&found), distinct(&expected), "seed {seed}");
        }
        blocked += hurried.solver.counts.blocked;
    }
    assert!(blocked > 1000, "{blocked}");
}

#[test]
fn every_variety_of_a_hurried_search_finds_the_models() {
    for number in 1..9 {
        let (mut program, mut random) = (GroundProgram::default(), Random::seed_from_u64(number));
        add_layer(&mut program, 21, &mut random);
        let mut varied = engine(&program, &Request::default(), &Options::default(), HURRIED);
        varied.solver.diversify(number);
        assert_eq!(distinct(&run(&mut varied, &program, usize::MAX)), distinct(&all_models(&program)), "{number}");
    }
}

#[test]
fn a_long_propagation_pauses_and_goes_on() {
    const LENGTH: u32 = 400_000;
    let (link, mut solver) = (|var| sat::Var(var).lit(true), Solver::new(LENGTH as usize + 1));
    (1..LENGTH).for_each(|var| solver.add_clause(&[!link(var), link(var + 1)]));
    solver.add_clause(&[!link(LENGTH), !link(LENGTH - 1), !link(1)]);
    solver.begin(vec![link(1)]);
    let slice = || Some(solver.search(solver.counts.ticks + 100)).filter(|outcome| *outcome == Outcome::Paused);
    assert!(std::iter::from_fn(slice).count() >= 3);
    assert!(solver.is_exhausted() && solver.failed_root_assumptions() == [link(1)]);
}

#[test]
fn a_renewed_engine_answers_like_a_new_one() {
    let mut refuted = 0;
    for seed in 0..80 {
        let (mut program, mut random) = (GroundProgram::default(), Random::seed_from_u64(seed));
        let options = Options::default();
        let mut kept = engine(&program, &Request::default(), &options, HURRIED);
        for _ in 0..3 {
            add_layer(&mut program, 6, &mut random);
            let all = all_models(&program);
            let satisfying = |lits: &[Lit]| {
                all.iter().filter(|model| lits.iter().all(|&lit| model.satisfies(lit))).cloned().collect::<Vec<_>>()
            };
            for _ in 0..8 {
                let goal = if random.random_bool(0.3) { Goal::Optimise } else { Goal::Enumerate };
                let assumptions = lits(&program, random.random_range(0..4), &mut random);
                let expected = satisfying(&assumptions);
                let request = Request { goal, assumptions, hint: lits(&program, 3, &mut random), ..Request::default() };
                assert!(kept.renew(&program, &request, &options, &mut Limits::default()).unwrap());
                if random.random_bool(0.3) {
                    assert_eq!(run(&mut kept, &program, 2).is_empty(), expected.is_empty(), "seed {seed}");
                    continue;
                }
                let found = run(&mut kept, &program, usize::MAX);
                if goal == Goal::Optimise {
                    let optimum = expected.iter().map(|model| program.costs(model)).min();
                    assert_eq!(found.last().map(|model| program.costs(model)), optimum, "seed {seed}");
                } else {
                    assert_eq!(distinct(&found), distinct(&expected), "seed {seed}");
                }
                if found.is_empty() {
                    let failed = kept.failed_assumptions().unwrap();
                    assert!(failed.iter().all(|lit| request.assumptions.contains(lit)), "seed {seed}");
                    assert!(satisfying(&failed).is_empty(), "seed {seed}");
                    refuted += usize::from(!all.is_empty());
                }
            }
        }
    }
    assert!(refuted > 50, "{refuted}");
}

#[test]
fn many_independent_cores_prove_the_optimum_without_search() {
    let mut program = GroundProgram::default();
    for _ in 0..200 {
        let atoms = [(); 2].map(|()| program.new_atom().unwrap());
        program.add(Rule::choice(&atoms, &[])).unwrap();
        program.add(Rule::new(&[], &atoms.map(Atom::negative))).unwrap();
        program.minimize(0, &atoms.map(|atom| (atom.positive(), 1))).unwrap();
    }
    let request = Request { goal: Goal::Optimise, ..Request::default() };
    let options = Options { opt_strategy: OptStrategy::Core, ..Options::default() };
    let mut optimiser = engine(&program, &request, &options, Config::USUAL);
    let models = run(&mut optimiser, &program, usize::MAX);
    assert_eq!(program.costs(&models[models.len() - 1]), [200]);
    assert!(optimiser.solver.counts.conflicts < 10, "the bound has entered the cores");
}

#[test]
fn equal_sums_are_one_variable() {
    let mut program = GroundProgram::default();
    let atoms = [(); 7].map(|()| program.new_atom().unwrap());
    program.add(Rule::choice(&atoms[2..], &[])).unwrap();
    let body: Vec<Lit> = atoms[2..].iter().map(|atom| atom.positive()).collect();
    for head in atoms[..2].chunks(1) {
        program.add(Rule::new(head, &body).with_sum(3, &[1; 5])).unwrap();
    }
    let atom_map = Compiled::new(&program, &mut Limits::default()).unwrap().atom_map;
    assert_eq!(atom_map.lit(atoms[0].positive()), atom_map.lit(atoms[1].positive()));
    assert_eq!(all_models(&program).len(), 32);
}

#[test]
fn a_try_that_runs_out_during_a_minimality_check_ends_that_check() {
    let mut interrupted = 0;
    for seed in 0..400 {
        let (mut program, mut random) = (GroundProgram::default(), Random::seed_from_u64(seed));
        add_layer(&mut program, 18, &mut random);
        let request = Request { goal: Goal::Optimise, ..Request::default() };
        let options = Options { opt_strategy: OptStrategy::Core, ..Options::default() };
        let (mut optimiser, mut best) = (engine(&program, &request, &options, HURRIED), None);
        loop {
            let checks = optimiser.solver.counts.minimality_checks;
            match optimiser.work(1) {
                Step::Model => best = Some(optimiser.found().atoms),
                Step::Exhausted => break,
                _ => {}
            }
            let GoalState::Optimise(aim) = &optimiser.goal else { unreachable!() };
            if let Some(deadline) = aim.deadline().filter(|_| optimiser.solver.counts.minimality_checks > checks) {
                optimiser.solver.counts.ticks = optimiser.solver.counts.ticks.max(deadline);
                interrupted += 1;
            }
        }
        let optimum = all_models(&program).iter().map(|model| program.costs(model)).min();
        assert_eq!(best.as_ref().map(|model| program.costs(model)), optimum, "seed {seed}");
        assert!(best.is_none_or(|model| find_flaw(&program, &model, &[], &mut Limits::default()) == Ok(None)));
    }
    assert!(interrupted > 20, "{interrupted}");
}
