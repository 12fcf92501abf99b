//! The focused random walk, after probSAT (Balint and Schöning, 2012): take a violated constraint, and draw one of its
//! moves by how little it breaks. It needs no memory, and is at its best on large problems with little structure.

use rand::Rng;

use super::landscape::Landscape;
use super::position::{Move, Position, below};
use crate::engine::Random;
use crate::engine::sat::Lit;
use crate::graph::Lists;

/// Moves that break more than this count as breaking this much.
const MOST_HARM: usize = 31;
/// The odds are raised to these powers in turn, whenever a walk stalls. Higher ones are greedier.
const GREEDS: [f64; 6] = [1.0, 1.25, 1.0, 0.88, 1.0, 2.0];

/// How the odds of a move fall with its harm.
#[derive(Clone, Copy)]
enum Curve {
    Power(f64),
    Exponential(f64),
}

impl Curve {
    /// Without choices, probSAT's for the mean length of the clauses. Longer choices offer more bad moves.
    fn suiting(landscape: &Landscape) -> Self {
        let choices = &landscape.choices.members;
        match mean_length(&landscape.clauses) {
            _ if choices.len() > 0 => Self::Power(2.4 + mean_length(choices).ln()),
            ..3.5 => Self::Power(2.06),
            length => Self::Exponential(3.0 + 0.85 * (length.min(7.0) - 4.0)),
        }
    }

    fn odds(self, greed: f64) -> [f32; MOST_HARM + 1] {
        let odds = |harm: f64| match self {
            Self::Power(power) => (1.0 + harm / 0.9).powf(-power * greed),
            Self::Exponential(base) => base.powf(-harm * greed),
        };
        std::array::from_fn(|harm| (odds(harm as f64) as f32).max(1e-30))
    }
}

fn mean_length(lists: &Lists<Lit>) -> f64 {
    lists.iter().map(<[Lit]>::len).sum::<usize>() as f64 / lists.len().max(1) as f64
}

pub(super) struct Noise {
    curve: Curve,
    /// For each harm, the odds of a move.
    odds: [f32; MOST_HARM + 1],
    moves: Vec<Move>,
    cumulative: Vec<f32>,
}

impl Noise {
    pub fn new(landscape: &Landscape) -> Self {
        let curve = Curve::suiting(landscape);
        Self { curve, odds: curve.odds(GREEDS[0]), moves: Vec::new(), cumulative: Vec::new() }
    }

    /// Takes up the setting for a walk that has stalled so many times.
    pub fn vary(&mut self, stalls: usize) {
        self.odds = self.curve.odds(GREEDS[stalls % GREEDS.len()]);
    }

    /// The next move from a position that violates something.
    #[inline]
    pub fn step(&mut self, position: &mut Position, random: &mut Random) -> Option<Move> {
        let constraint = position.violated()[below(position.violated().len(), random)];
        self.moves.clear();
        position.moves_for(constraint, &mut self.moves, random);
        // The harm to sums is net of what the move does for this one.
        let own = if position.is_sum(constraint) { 1.5 } else { 0.5 };
        let mut total = 0.0;
        self.cumulative.clear();
        self.cumulative.extend(self.moves.iter().map(|&step| {
            total += self.odds[((position.harm(step) + own) as usize).min(MOST_HARM)];
            total
        }));
        let drawn = random.random::<f32>() * total;
        self.moves.get(self.cumulative.iter().filter(|&&sum| sum < drawn).count()).copied()
    }
}
