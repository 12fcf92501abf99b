//! Random programs over the atoms `x(1..ATOMS)`, and random clauses over those.

use rand::Rng;
use rand_xoshiro::Xoshiro256PlusPlus as Random;

pub const ATOMS: i32 = 12;
/// These are chosen, and the others derived.
const GUESSES: i32 = 8;

/// The numbers of its atoms, negative under `not`.
pub type Clause = Vec<i32>;

pub fn literal(random: &mut Random) -> i32 {
    random.random_range(1..=ATOMS) * if random.random() { 1 } else { -1 }
}

pub fn clause(length: usize, random: &mut Random) -> Clause {
    (0..length).map(|_| literal(random)).collect()
}

pub fn text(literal: i32) -> String {
    format!("{}x({})", if literal < 0 { "not " } else { "" }, literal.abs())
}

pub fn constraint(clause: &Clause) -> String {
    format!(":- {}.\n", clause.iter().map(|&literal| text(-literal)).collect::<Vec<_>>().join(", "))
}

/// It has loops, sums, disjunctions, equivalent atoms and fixed ones, and costs at two priorities.
pub fn program(random: &mut Random) -> String {
    let mut rules = format!("{{ x(1..{GUESSES}) }}. #show x/1.\n");
    let derived = |random: &mut Random| text(random.random_range(GUESSES + 1..=ATOMS));
    let premise =
        |random: &mut Random| text(Some(literal(random)).map_or(0, |it| if it < -GUESSES { -it } else { it }));
    for _ in 0..random.random_range(4..10) {
        let (head, [a, b, c, d]) = (derived(random), [(); 4].map(|()| premise(random)));
        rules += &match random.random_range(0..8) {
            0 => format!("{head} :- {a}.\n"),
            1 => format!("{head} ; {} :- {a}, {b}.\n", derived(random)),
            2 | 3 => format!("{head} :- #sum {{ 1,a: {a}; 2,b: {b}; 2,c: {c}; 3,d: {d} }} >= 4.\n"),
            _ => format!("{head} :- {a}, {b}.\n"),
        };
    }
    for place in 0..10 {
        let (weight, condition) = (random.random_range(-2..6), text(literal(random)));
        rules += &format!(":~ {condition}. [{weight}@{}, {place}]\n", place % 2);
    }
    rules + &format!("#project x(1..3). #project {}.\n", derived(random))
}
