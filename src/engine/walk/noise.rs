//! The focused random walk, after probSAT (Balint and Schöning, 2012): take a violated constraint, and draw one of its
//! moves by how little it breaks. It needs no memory, and is at its best on large problems with little structure.

use rand::Rng;

use super::landscape::Landscape;
use super::position::{Move, Position, below};
use crate::engine::Random;

/// Moves that break more than this count as breaking this much.
const MOST_HARM: usize = 31;

pub(super) struct Noise {
    /// For each harm, the odds of a move.
    odds: [f32; MOST_HARM + 1],
    moves: Vec<Move>,
    cumulative: Vec<f32>,
}

impl Noise {
    pub fn new(landscape: &Landscape) -> Self {
        let clauses = &landscape.clauses;
        let length = (clauses.memory() / size_of::<u32>()) as f64 / clauses.len().max(1) as f64 - 1.0;
        let odds = |harm: usize| match length {
            _ if landscape.choices.members.len() > 0 => 8f64.powi(-(harm as i32)),
            ..3.5 => (0.9 + harm as f64).powf(-2.06),
            _ => (3.0 + 0.85 * (length.min(7.0) - 4.0)).powi(-(harm as i32)),
        };
        Self {
            odds: std::array::from_fn(|harm| (odds(harm) as f32).max(1e-30)),
            moves: Vec::new(),
            cumulative: Vec::new(),
        }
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
