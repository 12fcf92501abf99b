//! The focused random walk, after probSAT (Balint and Schöning, 2012): take a violated constraint, and draw one of its
//! moves by how little it breaks. It needs no memory, and is at its best on large problems with little structure.

use rand::Rng;

use super::space::SearchSpace;
use super::state::{Move, State, below};
use crate::engine::Random;
use crate::engine::sat::Lit;
use crate::graph::Lists;

/// Moves that break more than this count as breaking this much.
const MOST_BREAKS: usize = 31;
/// The odds are raised to these powers in turn, whenever a walk stalls. Higher ones are greedier.
const EXPONENTS: [f64; 6] = [1.0, 1.25, 1.0, 0.88, 1.0, 2.0];

/// How the odds of a move fall with its break score.
#[derive(Clone, Copy)]
enum Curve {
    Power(f64),
    Exponential(f64),
}

impl Curve {
    /// Without groups, probSAT's for the mean length of the clauses. Longer groups offer more bad moves.
    fn for_space(space: &SearchSpace) -> Self {
        let groups = &space.groups.members;
        match mean_length(&space.clauses) {
            _ if groups.len() > 0 => Self::Power(2.4 + mean_length(groups).ln()),
            ..3.5 => Self::Power(2.06),
            length => Self::Exponential(3.0 + 0.85 * (length.min(7.0) - 4.0)),
        }
    }

    fn odds(self, exponent: f64) -> [f32; MOST_BREAKS + 1] {
        let odds = |break_score: f64| match self {
            Self::Power(power) => (1.0 + break_score / 0.9).powf(-power * exponent),
            Self::Exponential(base) => base.powf(-break_score * exponent),
        };
        std::array::from_fn(|break_score| (odds(break_score as f64) as f32).max(1e-30))
    }
}

fn mean_length(lists: &Lists<Lit>) -> f64 {
    lists.iter().map(<[Lit]>::len).sum::<usize>() as f64 / lists.len().max(1) as f64
}

pub(super) struct ProbSat {
    curve: Curve,
    /// For each break score, the odds of a move.
    odds: [f32; MOST_BREAKS + 1],
    moves: Vec<Move>,
    cumulative: Vec<f32>,
}

impl ProbSat {
    pub fn new(space: &SearchSpace) -> Self {
        let curve = Curve::for_space(space);
        Self { curve, odds: curve.odds(EXPONENTS[0]), moves: Vec::new(), cumulative: Vec::new() }
    }

    /// Takes up the setting for a walk that has stalled so many times.
    pub fn vary(&mut self, stalls: usize) {
        self.odds = self.curve.odds(EXPONENTS[stalls % EXPONENTS.len()]);
    }

    /// The next move from an assignment that violates something.
    #[inline]
    pub fn step(&mut self, state: &mut State, random: &mut Random) -> Option<Move> {
        let constraint = state.violated()[below(state.violated().len(), random)];
        self.moves.clear();
        state.moves_for(constraint, &mut self.moves, random);
        // The break score of sums is net of what the move does for this one.
        let own = if state.is_sum(constraint) { 1.5 } else { 0.5 };
        let mut total = 0.0;
        self.cumulative.clear();
        self.cumulative.extend(self.moves.iter().map(|&step| {
            total += self.odds[((state.break_score(step) + own) as usize).min(MOST_BREAKS)];
            total
        }));
        let drawn = random.random::<f32>() * total;
        self.moves.get(self.cumulative.iter().filter(|&&sum| sum < drawn).count()).copied()
    }
}
