//! Random programs for the engines' own tests, large enough to need a search.

use std::collections::BTreeSet;

use rand::Rng;

use super::{Engine, Random, Step};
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
