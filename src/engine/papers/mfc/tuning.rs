//! What a tuned chain has beside the paper's: aimed proposals, blame, and a θ of its own.
//!
//! It chains by ranks, and its first ordering only gives SAMC a fixed place for each rule. Its proposals are not
//! symmetric, so it seeks models and samples no known distribution.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::aim::{Aim, Causes, Ranks};
use super::parameters::Parameters;
use super::plan::Plan;
use super::tally::Tally;
use super::thermostat::Thermostat;
use crate::engine::Random;
use crate::runtime::bytes_of;

/// The share of proposals that are not aimed, which keeps every ordering within reach.
const BLIND: f64 = 0.05;
/// The share of aimed proposals that also choose what follows.
const WITH_SEQUEL: f64 = 0.7;
/// What one blame adds to the 1 that an inconsistent rule counts.
const BLAME: f64 = 0.2;
/// At its full size, SAMC's penalty would undo an aimed descent as fast as it goes.
pub(super) const PENALTY_SCALE: f64 = 0.03;

pub(super) struct Tuning {
    pub ranks: Ranks,
    thermostat: Thermostat,
    /// The rule that the latest proposal aims at, and the burden of blame before it.
    target: Option<u32>,
    burden: i64,
}

impl Tuning {
    pub fn new(plan: &Plan, causes: &Causes, position: &[u32]) -> Self {
        let (ranks, thermostat) = (causes.first_ranks(plan, position), Thermostat::new(plan.fireable));
        Self { ranks, thermostat, target: None, burden: 0 }
    }

    /// Promotes a few rules, and returns the ticks used.
    pub fn propose(&mut self, plan: &Plan, parameters: &Parameters, tally: &mut Tally, random: &mut Random) -> u64 {
        let (Some(causes), Some(suspects)) = (&plan.causes, &mut tally.suspects) else { return 0 };
        (self.target, self.burden) = (suspects.any(random).filter(|_| !random.random_bool(BLIND)), suspects.burden);
        let mut aim = Aim { plan, causes, model: &tally.model, random, ticks: 6 };
        self.target.into_iter().for_each(|rule| aim.at(rule, &mut self.ranks));
        match self.ranks.promoted.first() {
            Some(&(first, _)) if aim.random.random_bool(WITH_SEQUEL) => aim.beyond(first, &mut self.ranks),
            Some(_) => {}
            None => {
                // At most as many rules that can fire as one of the paper's proposals moves.
                let most = (parameters.k * plan.fireable).div_ceil(plan.ordered.max(1) as usize);
                let count = aim.random.random_range(1..=most.max(1));
                (0..count)
                    .filter_map(|_| causes.fireable.choose(aim.random))
                    .for_each(|&rule| self.ranks.promote(rule));
            }
        }
        aim.ticks + 2 * self.ranks.promoted.len() as u64
    }

    /// The logarithm of the ratio of the weights, where the proposal adds `growth` to the exponent of θ.
    pub fn log_ratio(&self, parameters: &Parameters, tally: &Tally, growth: f64) -> f64 {
        let blamed = tally.suspects.as_ref().map_or(0, |suspects| suspects.burden - self.burden);
        (growth + BLAME * blamed as f64)
            * if parameters.adapts { self.thermostat.log_theta } else { parameters.log_theta }
    }

    /// Ends a proposal, after `tally` has. `level` is that of the accepted ordering.
    pub fn conclude(&mut self, accepted: bool, level: u64, tally: &mut Tally) {
        if let (false, Some(rule), Some(suspects)) = (accepted, self.target, &mut tally.suspects) {
            suspects.blame(rule);
        }
        self.ranks.conclude(accepted);
        self.thermostat.note(level);
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.ranks.of)
    }
}
