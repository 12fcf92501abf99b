//! Random programs for the engines' own tests, large enough to need a search.

use std::collections::BTreeSet;

use rand::Rng;
use rand::seq::IndexedRandom;

use super::{Engine, Goal, Random, Request, Step};
use crate::ground::{Atom, AtomSet, GroundProgram, Lit, Rule};
use crate::runtime::Limits;

pub type Models = BTreeSet<Vec<Atom>>;

pub fn lits(program: &GroundProgram, count: usize, random: &mut Random) -> Vec<Lit> {
    let atom = |random: &mut Random| Atom::from_index(random.random_range(1..program.atom_count()));
    (0..count).map(|_| if random.random() { atom(random).positive() } else { atom(random).negative() }).collect()
}

/// Adds guessed atoms, atoms that are derived through loops, and enough constraints to leave few models.
pub fn add_layer(program: &mut GroundProgram, guessed: usize, random: &mut Random) {
    let guesses: Vec<Atom> = (0..guessed).map(|_| program.new_atom().unwrap()).collect();
    program.add(Rule::choice(&guesses, &[])).unwrap();
    let derived: Vec<Atom> = (0..guessed / 3).map(|_| program.new_atom().unwrap()).collect();
    let pick = |random: &mut Random| derived[random.random_range(0..derived.len())];
    for _ in 0..guessed {
        let head: Vec<Atom> = (0..1 + usize::from(random.random_bool(0.2))).map(|_| pick(random)).collect();
        let mut body = lits(program, 1, random);
        body.extend(random.random_bool(0.6).then(|| pick(random).positive()));
        if random.random_bool(0.25) {
            body.extend(lits(program, 3, random));
            let weights: Vec<i64> = body.iter().map(|_| random.random_range(1..4)).collect();
            program.add(Rule::new(&head, &body).with_sum(weights.iter().sum::<i64>() - 3, &weights)).unwrap();
        } else {
            program.add(Rule::new(&head, &body)).unwrap();
        }
    }
    for _ in 0..8 * guessed {
        program.add(Rule::new(&[], &lits(program, 4, random))).unwrap();
    }
    let terms: Vec<_> =
        lits(program, guessed, random).into_iter().map(|lit| (lit, random.random_range(-2..9))).collect();
    program.minimize(random.random_range(0..2), &terms[..guessed / 4]).unwrap();
    program.minimize(0, &terms[guessed / 4..]).unwrap();
}

pub fn distinct(models: &[AtomSet]) -> Models {
    let set: Models = models.iter().map(|model| model.iter().collect()).collect();
    assert_eq!(set.len(), models.len(), "a model came twice");
    set
}

pub fn next_model(engine: &mut dyn Engine) -> Option<AtomSet> {
    loop {
        if engine.wants_preparing() {
            engine.prepare(&mut Limits::default()).unwrap();
        }
        match engine.work(300) {
            Step::Model => return Some(engine.found().atoms),
            Step::Exhausted => return None,
            _ => {}
        }
    }
}

pub fn models(engine: &mut dyn Engine) -> Vec<AtomSet> {
    std::iter::from_fn(|| next_model(engine)).collect()
}

/// The models of a program whose rules are one choice of all atoms and constraints, by trying each set.
fn by_brute_force(program: &GroundProgram) -> impl Iterator<Item = AtomSet> {
    let atoms: Vec<usize> = (0..program.atom_count()).collect();
    let sets =
        (0..1 << atoms.len()).step_by(2).map(move |set| AtomSet::from_members(&atoms, |atom| set >> atom & 1 == 1));
    sets.filter(|set| program.rules().all(|rule| !rule.head.is_empty() || !rule.body_holds(set)))
}

/// A request with a random goal, assumptions, clause and cost bound, and the models that it admits.
pub fn request_for(program: &GroundProgram, mut models: Vec<AtomSet>, random: &mut Random) -> (Request, Vec<AtomSet>) {
    let goal = if random.random() { Goal::Optimise } else { Goal::Enumerate };
    let assumptions = lits(program, random.random_range(0..6usize).saturating_sub(3), random);
    let bounding = models.choose(random).filter(|_| random.random_ratio(1, 4));
    let lower = |cost: i64| cost - random.random_range(0..2);
    let cost_bound = bounding.map(|model| program.costs(model).into_iter().map(lower).collect::<Vec<_>>());
    let mut request = Request { goal, assumptions, cost_bound, ..Request::default() };
    if random.random_ratio(1, 8) {
        request.clauses.push(lits(program, 2, random));
    }
    models.retain(|model| {
        let mut clauses = request.assumptions.chunks(1).chain(request.clauses.iter());
        clauses.all(|clause| clause.iter().any(|&lit| model.satisfies(lit)))
            && request.cost_bound.as_ref().is_none_or(|bound| program.costs(model) <= *bound)
    });
    (request, models)
}

/// The same for a program that [`by_brute_force`] takes.
pub fn request_by_brute_force(program: &GroundProgram, random: &mut Random) -> (Request, Vec<AtomSet>) {
    request_for(program, by_brute_force(program).collect(), random)
}

/// Checks a member of the portfolio that seeks a first model or an optimum among the `wanted` ones. Returns `false` if
/// it gives up.
pub fn check_member(
    engine: &mut dyn Engine,
    program: &GroundProgram,
    goal: Goal,
    wanted: &[AtomSet],
    seed: u64,
) -> bool {
    let (least, wanted, mut costs) = (wanted.iter().map(|model| program.costs(model)).min(), distinct(wanted), None);
    loop {
        if engine.wants_preparing() {
            engine.prepare(&mut Limits::default()).unwrap();
        }
        match engine.work(1 + seed % 500) {
            Step::Model => {
                let model = engine.found().atoms;
                assert!(wanted.contains(&model.iter().collect::<Vec<_>>()), "seed {seed}");
                let before = costs.replace(program.costs(&model));
                assert!(before.is_none() || costs < before, "seed {seed}");
                if goal != Goal::Optimise {
                    return true;
                }
            }
            Step::Exhausted => break,
            Step::OutOfIterations => return false,
            _ => assert!(least.as_ref().is_none_or(|least| engine.lower_bounds() <= *least), "seed {seed}"),
        }
    }
    assert_eq!(costs, least, "seed {seed}");
    true
}
