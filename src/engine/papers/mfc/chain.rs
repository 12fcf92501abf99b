//! One Markov chain over the orderings: propose, chain forward, and accept or take back.

use rand::Rng;

use super::analysis::Analysis;
use super::chaining::Chaining;
use super::evaluation::{Evaluation, Violations};
use super::ordering::Ordering;
use super::parameters::Parameters;
use super::samc::Bias;
use super::tuning::{PENALTY_SCALE, Tuning};
use crate::engine::Random;
use crate::ground::AtomSet;
use crate::runtime::{Budget, Limits, Stop};

/// A repair looks this often whether the rules that it may not drop need a higher weight.
const PROPOSALS_PER_REWEIGHING: u64 = 256;

/// The best ordering that a chain has seen.
pub(super) struct Best {
    /// Whether it is useless to a repair, and then the number of inconsistent rules.
    pub rank: (bool, u32),
    pub model: AtomSet,
    pub proposal: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    /// The first ordering is being evaluated.
    Starting,
    Idle,
    Evaluating,
}

/// The alignment keeps threads out of each other's cache lines.
#[repr(align(128))]
pub(super) struct Chain {
    pub ordering: Ordering,
    pub evaluation: Evaluation,
    /// Those of the accepted ordering.
    pub violations: Violations,
    pub best: Option<Best>,
    /// Stable models that the engine has yet to take.
    pub models: Vec<AtomSet>,
    pub proposals: u64,
    pub accepted: u64,
    pub budget: Budget,
    /// How many proposals the engine wants in this round.
    pub quota: u64,
    chaining: Chaining,
    phase: Phase,
    bias: Option<Bias>,
    tuning: Option<Tuning>,
    /// What an inconsistent rule that may not be dropped counts beyond 1.
    hard_weight: u64,
    random: Random,
}

impl Chain {
    pub fn new(
        analysis: &Analysis,
        parameters: &Parameters,
        mut random: Random,
        limits: &mut Limits,
    ) -> Result<Self, Stop> {
        let ordering = Ordering::random(analysis.ordered, &mut random);
        limits.tick(analysis.ordered as usize)?;
        let evaluation = Evaluation::new(analysis, &ordering.position);
        limits.tick(analysis.ordered as usize)?;
        let tuning = analysis.causes.as_ref().map(|causes| Tuning::new(analysis, causes, &ordering.position));
        limits.tick(analysis.ordered as usize)?;
        Ok(Self {
            evaluation,
            tuning,
            ordering,
            violations: Violations::default(),
            best: None,
            models: Vec::new(),
            proposals: 0,
            accepted: 0,
            budget: Budget::default(),
            quota: 0,
            chaining: Chaining::new(analysis),
            phase: Phase::Starting,
            bias: parameters.samc.map(|samc| Bias::new(samc, analysis.ordered)),
            hard_weight: 0,
            random,
        })
    }

    /// What SAMC has learnt holds only for the subregions and shares that it was learnt with.
    pub fn retune(&mut self, analysis: &Analysis, parameters: &Parameters) {
        let (Some(bias), Some(samc)) = (&mut self.bias, parameters.samc) else { return };
        bias.parameters.t0 = samc.t0;
        if bias.parameters != samc {
            *bias = Bias::new(samc, analysis.ordered);
        }
    }

    /// Works until the quota or the ticks are used up, or `most_models` are waiting.
    pub fn run(&mut self, analysis: &Analysis, parameters: &Parameters, ticks: u64, most_models: usize) {
        self.budget.grant(ticks);
        while self.quota > 0 && !self.budget.is_used_up() && self.models.len() < most_models {
            if self.phase == Phase::Idle {
                self.propose(analysis, parameters);
            }
            let position = &self.ordering.position;
            let ranks = self.tuning.as_ref().map_or(position, |tuning| &tuning.ranks.of);
            if self.chaining.advance(analysis, ranks, &self.evaluation.model, &mut self.budget) {
                self.budget.spent += self.evaluation.apply(analysis, &self.chaining.changes, position);
                self.decide(analysis, parameters);
            }
        }
    }

    fn propose(&mut self, analysis: &Analysis, parameters: &Parameters) {
        self.phase = Phase::Evaluating;
        if let Some(tuning) = &mut self.tuning {
            self.budget.spent += tuning.propose(analysis, parameters, &mut self.evaluation, &mut self.random);
            let promoted = tuning.ranks.promoted.iter();
            return promoted
                .for_each(|&(rule, _)| self.chaining.note_move(analysis, rule, true, &self.evaluation.model));
        }
        self.ordering.propose(parameters.k, &mut self.random);
        for (rule, from) in self.ordering.moved() {
            let to = self.ordering.position[rule as usize];
            self.evaluation.note_move(rule, from, to);
            self.chaining.note_move(analysis, rule, to < from, &self.evaluation.model);
        }
        self.budget.spent += 4 + 2 * parameters.k as u64;
    }

    fn decide(&mut self, analysis: &Analysis, parameters: &Parameters) {
        let is_first = std::mem::replace(&mut self.phase, Phase::Idle) == Phase::Starting;
        let accepted = is_first || self.accepts(parameters);
        // A tuned chain counts its first ordering, so that no model comes before the first iteration.
        if !is_first || self.tuning.is_some() {
            self.quota -= 1;
            self.proposals += 1;
            self.accepted += u64::from(accepted);
        }
        if is_first || self.evaluation.has_changed() {
            self.remember(analysis, parameters);
        }
        self.chaining.conclude(analysis, accepted);
        self.evaluation.conclude(analysis, accepted, &self.ordering.position);
        self.violations = self.evaluation.violations;
        let level = self.level(self.violations);
        if let Some(tuning) = &mut self.tuning {
            tuning.conclude(accepted, level, &mut self.evaluation);
        } else if !accepted {
            self.ordering.undo();
        }
        if let Some((subregion, bias)) = self.subregion().zip(self.bias.as_mut()) {
            bias.visit(subregion);
        }
        if parameters.repair && self.proposals.is_multiple_of(PROPOSALS_PER_REWEIGHING) {
            self.reweigh();
        }
    }

    fn accepts(&mut self, parameters: &Parameters) -> bool {
        let (present, proposed) = (self.level(self.violations), self.level(self.evaluation.violations));
        let (before, after) = (parameters.energy(present), parameters.energy(proposed));
        let (mut log_ratio, scale) = match &self.tuning {
            Some(tuning) => (tuning.log_ratio(parameters, &self.evaluation, after - before), PENALTY_SCALE),
            None => (parameters.log_theta * after - parameters.log_theta * before, 1.0),
        };
        if let Some(bias) = &self.bias {
            let (from, to) =
                (bias.subregion(present, self.violations), bias.subregion(proposed, self.evaluation.violations));
            if from != to {
                log_ratio += scale * (bias.penalty(from) - bias.penalty(to));
            }
        }
        log_ratio >= 0.0 || self.random.random::<f64>() < log_ratio.exp()
    }

    /// Keeps the proposed ordering's atoms if they are a model or the best so far, whether or not it is accepted.
    fn remember(&mut self, analysis: &Analysis, parameters: &Parameters) {
        let violations = self.evaluation.violations;
        let rank = (parameters.repair && violations.undroppable > 0, violations.count);
        if self.best.as_ref().is_none_or(|best| rank < best.rank) {
            self.best = Some(Best { rank, model: self.evaluation.model.clone(), proposal: self.proposals });
            self.budget.spent += analysis.program.atom_count() as u64 / 512;
        }
        if violations.count == 0 {
            self.models.push(self.evaluation.model.clone());
            self.budget.spent += analysis.program.atom_count() as u64 / 8;
        }
    }

    /// A chain that rests on rules that must stay, and there does better than any repair, is pushed off them.
    fn reweigh(&mut self) {
        let beats = |best: &Best| best.rank.0 || self.level(self.violations) <= u64::from(best.rank.1);
        self.hard_weight += u64::from(self.violations.undroppable > 0 && self.best.as_ref().is_some_and(beats));
    }

    /// The paper's r, but for the weight of hard rules in a repair.
    fn level(&self, violations: Violations) -> u64 {
        u64::from(violations.count) + self.hard_weight * u64::from(violations.undroppable)
    }

    /// Lower ones come first in the accepted ordering.
    #[cfg(test)]
    pub fn ranks(&self) -> &[u32] {
        self.tuning.as_ref().map_or(&self.ordering.position, |tuning| &tuning.ranks.of)
    }

    pub fn subregion(&self) -> Option<u64> {
        self.bias.as_ref().map(|bias| bias.subregion(self.level(self.violations), self.violations))
    }

    pub fn memory(&self) -> usize {
        let bias = self.bias.as_ref().map_or(0, Bias::memory);
        let tuning = self.tuning.as_ref().map_or(0, Tuning::memory);
        self.ordering.memory() + self.evaluation.memory() + self.chaining.memory() + bias + tuning
    }
}
