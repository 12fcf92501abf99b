//! Ever cheaper models, and once the optimum is known, a second search over the optimal ones.

use super::Task;
use super::consequences::Consequences;
use super::plan::{Plan, costs_nothing, is_every_model_optimal};
use crate::engine::Goal;
use crate::error::{Error, ErrorKind, Result};
use crate::grounder::Grounding;
use crate::options::Options;

#[derive(Default)]
pub(super) struct Optimisation {
    pub best_costs: Vec<i64>,
    /// The host's bound, while no model has been cheaper, and whether the engine has yet to hear of it.
    pub bound: Option<Vec<i64>>,
    bound_is_new: bool,
    /// Whether the optimum is known, so that what is left to do is about the optimal models.
    pub among_optima: bool,
    /// The first model is optimal, and no other is asked for.
    pub wants_one: bool,
    /// The objective has grounded to nothing. It counts as one empty level, so that each model has a cost.
    pub is_empty: bool,
    /// It has grounded to nothing, and `opt_bound` is below that level's cost of 0.
    pub has_unmet_bound: bool,
}

impl Optimisation {
    pub fn new(plan: &Plan, grounding: &Grounding, options: &Options) -> Self {
        // A propagator may have added costs.
        let among_optima = !plan.has_costs && is_every_model_optimal(grounding, options);
        let is_empty = among_optima && grounding.has_written_objective();
        let has_unmet_bound = !plan.has_costs
            && costs_nothing(grounding, options)
            && options.opt_bound.as_deref().is_some_and(|bound| bound.first().is_some_and(|&most| most < 0));
        Self {
            among_optima,
            wants_one: among_optima && !plan.visits_optima,
            is_empty,
            has_unmet_bound,
            ..Self::default()
        }
    }
}

impl Task {
    pub(super) fn admit_cheaper(&mut self, costs: &[i64]) -> bool {
        let is_cheaper = self.counts.stable == 0 || *costs < *self.optimisation.best_costs;
        if is_cheaper {
            (self.optimisation.best_costs, self.optimisation.bound) = (costs.to_vec(), None);
        }
        is_cheaper
    }

    /// Once a model meets `opt_stop` no cheaper one is wanted. As under the host's bound, that proves no optimum.
    pub(super) fn stop_if_cheap_enough(&mut self) {
        let is_improving = self.request.goal == Goal::Optimise && self.counts.stable > 0 && !self.exhausted;
        if is_improving && self.plan.stop_costs.as_ref().is_some_and(|costs| self.optimisation.best_costs <= *costs) {
            (self.optimisation.bound, self.exhausted) = (Some(self.optimisation.best_costs.clone()), true);
        }
    }

    pub(super) fn pass_on_bound(&mut self) {
        if let (Some(engine), Some(bound)) = (&mut self.engine, &self.optimisation.bound)
            && std::mem::take(&mut self.optimisation.bound_is_new)
        {
            engine.undercut(bound);
        }
    }

    /// From now on only models that are cheaper than `costs` are wanted.
    pub fn tighten(&mut self, costs: &[i64]) -> Result<()> {
        let priorities = self.program.objectives().len();
        if !self.plan.optimises || self.sample_method.is_some() || self.sampler.is_some() {
            return Err(Error::new(ErrorKind::State, "a bound was given, but this search does not minimise costs"));
        } else if costs.len() != priorities {
            let message = format!("a bound has {} costs, but the program has {priorities} priorities", costs.len());
            return Err(Error::new(ErrorKind::Argument, message));
        }
        let known =
            self.optimisation.bound.as_deref().or((self.counts.stable > 0).then_some(&self.optimisation.best_costs));
        if !self.exhausted && known.is_none_or(|known| costs < known) {
            (self.optimisation.bound, self.optimisation.bound_is_new) = (Some(costs.to_vec()), true);
            // The optimum is known, and it is not cheaper.
            self.exhausted = self.optimisation.among_optima;
        }
        Ok(())
    }

    pub(super) fn beats_bound(&self, costs: &[i64]) -> bool {
        self.optimisation.bound.as_deref().is_none_or(|bound| costs < bound)
    }

    pub(super) fn finish_stage(&mut self) {
        let has_optimum =
            self.request.goal == Goal::Optimise && self.counts.stable > 0 && self.optimisation.bound.is_none();
        if has_optimum && self.plan.visits_optima {
            // Dropped now, so that two engines never take memory at once.
            self.engine.take().iter().for_each(|engine| engine.statistics(&mut self.of_finished));
            self.request =
                self.plan.request_among(self.optimisation.best_costs.clone(), std::mem::take(&mut self.request));
            self.consequences =
                (self.request.goal == Goal::Narrow).then(|| Consequences::new(&self.plan, &self.program));
            self.optimisation.among_optima = true;
        } else {
            self.exhausted = true;
        }
    }

    /// The costs of the best model of an optimisation so far.
    pub fn best_costs(&self) -> &[i64] {
        if self.optimisation.is_empty && self.counts.stable > 0 { &[0] } else { &self.optimisation.best_costs }
    }

    /// While costs are minimised, costs that no model undercuts.
    pub fn lower_bounds(&self) -> Vec<i64> {
        if !self.plan.optimises || self.sampler.is_some() {
            return Vec::from_iter(self.optimisation.is_empty.then_some(0));
        }
        if self.is_optimum_proven() {
            return self.optimisation.best_costs.clone();
        }
        let mut bounds = self.engine().map_or_else(Vec::new, |engine| engine.lower_bounds());
        bounds.extend(self.program.cost_ranges().iter().skip(bounds.len()).map(|range| range.0));
        bounds
    }

    /// Whether no model is cheaper than the best so far, or no repair smaller.
    pub fn is_optimum_proven(&self) -> bool {
        let improving = matches!(self.request.goal, Goal::Optimise | Goal::Repair) && self.optimisation.bound.is_none();
        (self.optimisation.among_optima || improving && self.exhausted)
            && self.counts.stable.max(self.counts.repairs) > 0
    }
}
