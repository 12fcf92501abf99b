//! What a tuned chain has beside the paper's: focused proposals, rule weights, and a θ of its own.
//!
//! It chains by ranks, and its first ordering only gives SAMC a fixed place for each rule. Its proposals are not
//! symmetric, so it seeks models and samples no known distribution.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::analysis::Analysis;
use super::evaluation::Evaluation;
use super::focus::{Causes, Focus, Ranks};
use super::parameters::Parameters;
use super::temperature::Temperature;
use crate::engine::Random;
use crate::runtime::bytes_of;

/// The share of proposals that are not focused, which keeps every ordering within reach.
const UNFOCUSED: f64 = 0.05;
/// The share of focused proposals that also choose what follows.
const WITH_SUCCESSOR: f64 = 0.7;
/// What one bump adds to the 1 that an inconsistent rule counts.
const WEIGHT_STEP: f64 = 0.2;
/// At its full size, SAMC's penalty would undo a focused descent as fast as it goes.
pub(super) const PENALTY_SCALE: f64 = 0.03;

pub(super) struct Tuning {
    pub ranks: Ranks,
    temperature: Temperature,
    /// The rule that the latest proposal focuses on, and the total of the bumps before it.
    target: Option<u32>,
    total: i64,
}

impl Tuning {
    pub fn new(analysis: &Analysis, causes: &Causes, position: &[u32]) -> Self {
        let (ranks, temperature) = (causes.first_ranks(analysis, position), Temperature::new(analysis.fireable));
        Self { ranks, temperature, target: None, total: 0 }
    }

    /// Promotes a few rules, and returns the ticks used.
    pub fn propose(
        &mut self,
        analysis: &Analysis,
        parameters: &Parameters,
        evaluation: &mut Evaluation,
        random: &mut Random,
    ) -> u64 {
        let (Some(causes), Some(weights)) = (&analysis.causes, &mut evaluation.weights) else { return 0 };
        (self.target, self.total) = (weights.any(random).filter(|_| !random.random_bool(UNFOCUSED)), weights.total);
        let mut focus = Focus { analysis, causes, model: &evaluation.model, random, ticks: 6 };
        self.target.into_iter().for_each(|rule| focus.at(rule, &mut self.ranks));
        match self.ranks.promoted.first() {
            Some(&(first, _)) if focus.random.random_bool(WITH_SUCCESSOR) => focus.beyond(first, &mut self.ranks),
            Some(_) => {}
            None => {
                // At most as many rules that can fire as one of the paper's proposals moves.
                let most = (parameters.k * analysis.fireable).div_ceil(analysis.ordered.max(1) as usize);
                let count = focus.random.random_range(1..=most.max(1));
                (0..count)
                    .filter_map(|_| causes.fireable.choose(focus.random))
                    .for_each(|&rule| self.ranks.promote(rule));
            }
        }
        focus.ticks + 2 * self.ranks.promoted.len() as u64
    }

    /// The logarithm of the ratio of the weights, where the proposal adds `growth` to the exponent of θ.
    pub fn log_ratio(&self, parameters: &Parameters, evaluation: &Evaluation, growth: f64) -> f64 {
        let bumped = evaluation.weights.as_ref().map_or(0, |weights| weights.total - self.total);
        (growth + WEIGHT_STEP * bumped as f64)
            * if parameters.adapts { self.temperature.log_theta } else { parameters.log_theta }
    }

    /// Ends a proposal, after `evaluation` has. `level` is that of the accepted ordering.
    pub fn conclude(&mut self, accepted: bool, level: u64, evaluation: &mut Evaluation) {
        if let (false, Some(rule), Some(weights)) = (accepted, self.target, &mut evaluation.weights) {
            weights.bump(rule);
        }
        self.ranks.conclude(accepted);
        self.temperature.note(level);
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.ranks.of)
    }
}
