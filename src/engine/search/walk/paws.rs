//! Descent with constraint weights, after PAWS (Thornton, Pham, Bain and Ferreira, 2004): take the best move that
//! lowers the violated weight, and where there is none make the violated constraints heavier. Every so many raises,
//! all weights fall again. It is at its best on problems with structure.

use rand::Rng;

use super::state::{Constraint, Move, State, rotated};
use crate::engine::Random;

/// Violated constraints are looked at until they have given this many moves.
const ENOUGH_MOVES: usize = 72;
/// How often a move that changes nothing is preferred to raising the weights.
const SIDEWAYS: f32 = 0.15;
/// After how many raises the weights fall: each in turn, whenever a walk stalls. More let it stray further.
const RAISES_PER_FALL: [u32; 6] = [10, 7, 10, 16, 5, 40];
/// Rounding in the penalties of sums must not pass for a gain.
const NEGLIGIBLE: f64 = 1e-9;

#[derive(Default)]
pub(super) struct Paws {
    /// The constraints that weigh more than 1.
    heavy: Vec<Constraint>,
    raises: u32,
    /// Its place in [`RAISES_PER_FALL`].
    setting: usize,
    examined: Vec<Constraint>,
    moves: Vec<Move>,
}

impl Paws {
    /// The next move from an assignment that violates something, unless it changes weights instead.
    #[inline]
    pub fn step(&mut self, state: &mut State, random: &mut Random) -> Option<Move> {
        self.examined.clear();
        self.examined.extend(rotated(state.violated(), random).take(ENOUGH_MOVES / 2));
        self.moves.clear();
        let mut count = 0;
        while count < self.examined.len() && self.moves.len() < ENOUGH_MOVES {
            state.moves_for(self.examined[count], &mut self.moves, random);
            count += 1;
        }
        let (mut best, mut least) = (self.moves[0], f64::INFINITY);
        for &step in rotated(&self.moves, random) {
            let loss = state.break_score(step) - state.make_score(step);
            if loss < least {
                (best, least) = (step, loss);
            }
        }
        if least < -NEGLIGIBLE || least < NEGLIGIBLE && random.random::<f32>() < SIDEWAYS {
            return Some(best);
        }
        for &constraint in &self.examined[..count] {
            let weight = state.weight(constraint);
            state.set_weight(constraint, weight.saturating_add(1));
            self.heavy.extend((weight == 1).then_some(constraint));
        }
        state.budget.spent += count as u64;
        self.raises += 1;
        if self.raises >= RAISES_PER_FALL[self.setting] {
            self.raises = 0;
            state.budget.spent += self.heavy.len() as u64 / 2;
            self.heavy.retain(|&constraint| {
                let weight = state.weight(constraint) - 1;
                state.set_weight(constraint, weight);
                weight > 1
            });
        }
        None
    }

    /// Takes up the setting for a walk that has stalled so many times.
    pub fn vary(&mut self, stalls: usize) {
        self.setting = stalls % RAISES_PER_FALL.len();
    }

    /// Forgets the constraints from this number on, which are gone.
    pub fn truncate(&mut self, constraints: usize) {
        self.heavy.retain(|constraint| (constraint.0 as usize) < constraints);
    }
}
