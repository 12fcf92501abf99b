//! Small normal programs for the engines' unit tests.

use rand::Rng;

use super::NormalProgram;
use crate::ground::{Atom, Lit, RuleId};

impl NormalProgram {
    /// Each word is a rule: its head, then its body, with a capital letter for an atom under `not`. `a` is atom 1.
    pub fn spelt(rules: &str) -> Self {
        let atom = |letter: u8| Atom::from_index(usize::from(letter.to_ascii_lowercase() - b'a') + 1);
        let lit =
            |letter: u8| if letter.is_ascii_uppercase() { atom(letter).negative() } else { atom(letter).positive() };
        let mut program = Self::new(27, 27);
        for (rule, index) in rules.split(' ').zip(0..) {
            let body: Vec<Lit> = rule.bytes().skip(1).map(lit).collect();
            program.add(atom(rule.as_bytes()[0]), &body, Some(RuleId(index))).unwrap();
        }
        program
    }

    /// Body atoms lie mostly just below the head, so that the program has loosely joined parts and layers.
    pub fn random(atoms: usize, random: &mut impl Rng) -> Self {
        let mut program = Self::new(atoms + 1, atoms + 1);
        let reach = random.random_range(1..=atoms.min(8));
        let negation = random.random_range(0.1..0.8);
        for index in 0..random.random_range(atoms..=3 * atoms) {
            let head = random.random_range(1..=atoms);
            let is_horn = head > atoms * 2 / 3;
            let body: Vec<Lit> = (0..random.random_range(usize::from(index > 1)..=3))
                .map(|_| {
                    let atom =
                        Atom::from_index((head + 1).saturating_sub(random.random_range(0..=reach)).clamp(1, atoms));
                    if !is_horn && random.random_bool(negation) { atom.negative() } else { atom.positive() }
                })
                .collect();
            let head = if random.random_bool(0.1) { Atom::FALSE } else { Atom::from_index(head) };
            program.add(head, &body, (index % 2 == 0).then_some(RuleId(index as u32))).unwrap();
        }
        program
    }
}
