//! Seeded random ground programs. Each draws its own mix of features, so that rare ones meet often.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::ground::{EXTERNAL_VALUES, Ground, HEURISTIC_KINDS, Lit, Statement};

/// What a program may have beside normal rules and constraints.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    pub most_atoms: Lit,
    pub choices: bool,
    pub disjunctions: bool,
    pub sums: bool,
    pub negative_weights: bool,
    /// If so, every program has at least one minimize statement.
    pub minimize: bool,
    /// Externals, assumptions, edges, heuristics, projection, and atoms that are not shown.
    pub statements: bool,
}

impl Shape {
    pub const NORMAL: Self = Self {
        most_atoms: 10,
        choices: false,
        disjunctions: false,
        sums: false,
        negative_weights: false,
        minimize: false,
        statements: false,
    };
    pub const ALL_RULES: Self =
        Self { choices: true, disjunctions: true, sums: true, negative_weights: true, ..Self::NORMAL };
    pub const EVERYTHING: Self = Self { minimize: true, statements: true, ..Self::ALL_RULES };

    pub fn program(self, seed: u64) -> Ground {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let atoms = random.random_range(1..=self.most_atoms).max(random.random_range(1..=self.most_atoms));
        let mut draw = Draw { random, atoms, negation: 0.0 };
        draw.negation = draw.one_of(&[0.1, 0.3, 0.5]);
        let mut statements = draw.rules(self);
        if self.minimize {
            statements.extend(draw.several(1, 4, |draw| {
                let (least, scale) = (draw.one_of(&[-4, 0, 1]), draw.one_of(&[1, 1, 1, 1000]));
                let terms = draw.several(0, 6, |draw| (draw.lit(), scale * draw.random.random_range(least..=5)));
                Statement::Minimize { priority: draw.one_of(&[-1, 0, 0, 7]), terms }
            }));
        }
        let mut shown = atoms;
        if self.statements {
            statements.extend(draw.statements());
            shown = shown.min(draw.random.random_range(0..=2 * atoms));
        }
        Ground { atoms, shown, statements }
    }
}

struct Draw {
    random: Xoshiro256PlusPlus,
    atoms: Lit,
    /// The share of literals under `not`.
    negation: f64,
}

impl Draw {
    fn one_of<T: Copy>(&mut self, values: &[T]) -> T {
        *values.choose(&mut self.random).unwrap()
    }

    fn atom(&mut self) -> Lit {
        self.random.random_range(1..=self.atoms)
    }

    fn lit(&mut self) -> Lit {
        if self.random.random_bool(self.negation) { -self.atom() } else { self.atom() }
    }

    fn several<T>(&mut self, least: Lit, most: Lit, make: impl Fn(&mut Self) -> T) -> Vec<T> {
        (0..self.random.random_range(least..=most)).map(|_| make(self)).collect()
    }

    /// How often a feature comes in this program.
    fn share(&mut self, is_allowed: bool) -> f64 {
        if is_allowed { self.one_of(&[0.0, 0.2, 0.5]) } else { 0.0 }
    }

    fn rules(&mut self, shape: Shape) -> Vec<Statement> {
        let normal =
            |head, lit| Statement::Rule { is_choice: false, head: vec![head], body: vec![(lit, 1)], bound: None };
        let mut rules = Vec::new();
        if shape.choices && self.random.random_bool(0.7) {
            let head = self.several(1, self.atoms, Self::atom);
            rules.push(Statement::Rule { is_choice: true, head, body: Vec::new(), bound: None });
        }
        // Even loops make several models; positive loops make unfounded sets and head cycles.
        for (one, other, sign) in self.several(0, 3, |draw| (draw.atom(), draw.atom(), draw.one_of(&[-1, -1, 1]))) {
            if one != other {
                rules.extend([normal(one, sign * other), normal(other, sign * one)]);
            }
        }
        let [choices, disjunctions, sums, negatives] =
            [shape.choices, shape.disjunctions, shape.sums, shape.negative_weights].map(|flag| self.share(flag));
        rules.extend(self.several(self.atoms / 2, 2 * self.atoms, |draw| {
            let is_choice = draw.random.random_bool(choices);
            let head = match () {
                () if is_choice => draw.several(0, 3, Self::atom),
                () if draw.random.random_bool(disjunctions) => draw.several(2, 4, Self::atom),
                () if draw.random.random_bool(0.07) => Vec::new(),
                () => vec![draw.atom()],
            };
            if !draw.random.random_bool(sums) {
                let least = if head.is_empty() { 2 } else { Lit::from(head.len() == 1) };
                let least = if draw.random.random_bool(0.05) { 0 } else { least };
                let body = draw.several(least, least + 2, |draw| (draw.lit(), 1));
                return Statement::Rule { is_choice, head, body, bound: None };
            }
            let most = draw.one_of(&[1, 3, 6]);
            let body = draw.several(0, 6, |draw| {
                let weight = if draw.random.random_bool(0.05) { 0 } else { draw.random.random_range(1..=most) };
                (draw.lit(), if draw.random.random_bool(negatives) { -weight } else { weight })
            });
            let [low, high] = [i64::min, i64::max].map(|side| body.iter().map(|term| side(term.1, 0)).sum::<i64>());
            let low = if head.is_empty() { (low + high + 2) / 2 } else { low };
            Statement::Rule { is_choice, head, body, bound: Some(draw.random.random_range(low..=high + 1)) }
        }));
        rules
    }

    fn statements(&mut self) -> Vec<Statement> {
        type Make = fn(&mut Draw) -> Statement;
        let kinds: [(Lit, Make); 5] = [
            (2, |draw| Statement::Project(draw.several(0, 4, Self::atom))),
            (6, |draw| Statement::External {
                atom: draw.atom(),
                code: draw.random.random_range(0..EXTERNAL_VALUES.len()),
            }),
            (2, |draw| Statement::Assume(draw.lit())),
            (5, |draw| Statement::Heuristic {
                atom: draw.atom(),
                code: draw.random.random_range(0..HEURISTIC_KINDS.len()),
                value: draw.random.random_range(-3..=3),
                priority: draw.random.random_range(0..3),
                condition: draw.several(0, 2, Self::lit),
            }),
            (6, |draw| Statement::Edge {
                from: draw.one_of(&[0, 1, 2, 90]),
                to: draw.one_of(&[0, 1, 2, 90]),
                condition: {
                    let least = draw.one_of(&[0, 1, 1, 1]);
                    draw.several(least, 2, Self::lit)
                },
            }),
        ];
        let mut statements = Vec::new();
        for (most, make) in kinds {
            if self.random.random_bool(0.35) {
                statements.extend(self.several(1, most, make));
            }
        }
        statements
    }
}
