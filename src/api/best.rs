//! The common job in one call: the best model by a deadline, or one that is close enough to the best.

use std::time::{Duration, Instant};

use super::driver::Driver;
use super::{Model, Search, Solver};
use crate::error::{Error, ErrorKind, Result};
use crate::options::{EnumMode, OptMode};
use crate::task::Outcome;

/// When [`Solver::best`] may end before it has a proof. By default it may not.
///
/// A gap lies between a model's cost and the lower bound, at the highest priority where the two differ. It is enough
/// that one of the two kinds is met.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Target {
    /// For this call, beside the option `time_limit`.
    pub time: Option<Duration>,
    /// As a share of the cost: 0.05 is 5%.
    pub relative_gap: f64,
    /// In units of the cost.
    pub absolute_gap: u64,
}

/// What is known of the model that [`Solver::best`] gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BestStatus {
    /// The search was stopped before its first model.
    Unknown,
    /// No model is better. Without costs, that holds for any model.
    Optimal,
    /// It meets the target's gap.
    WithinGap,
    /// It is the best so far, and the search was stopped.
    Feasible,
    /// It is proven that there is no model.
    Infeasible,
}

/// The result of [`Solver::best`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Best {
    /// Whether there is a model, and how good it is.
    pub status: BestStatus,
    /// The best model of the present search, whichever call has found it.
    pub model: Option<Model>,
    /// In the order of the model's costs. No model is lexicographically cheaper.
    pub lower_bounds: Vec<i64>,
}

impl Target {
    fn has_gap(&self) -> bool {
        self.absolute_gap > 0 || self.relative_gap > 0.0
    }

    fn is_met(&self, cost: i64, bound: i64) -> bool {
        let gap = cost.abs_diff(bound);
        gap <= self.absolute_gap || gap as f64 <= self.relative_gap * cost.unsigned_abs() as f64
    }
}

impl Search {
    /// The status, if no more search is needed for it.
    fn final_status(&self, target: &Target) -> Option<BestStatus> {
        // The task counts a model whose check was stopped as found.
        let best = self.best.as_ref().filter(|_| self.unchecked.is_none())?;
        if self.is_optimum_proven() || best.costs().is_empty() && !self.configuration.options.repair {
            return Some(BestStatus::Optimal);
        }
        let bounds = (target.has_gap() && !best.costs().is_empty()).then(|| self.lower_bounds())?;
        match best.costs().iter().zip(&bounds).find(|(cost, bound)| cost != bound) {
            Some((&cost, &bound)) => target.is_met(cost, bound).then_some(BestStatus::WithinGap),
            None => (best.costs() == bounds).then_some(BestStatus::Optimal),
        }
    }

    fn set_deadline(&mut self, deadline: Option<Instant>) {
        self.changed |= std::mem::replace(&mut self.clock.deadline, deadline) != deadline;
    }
}

impl Driver {
    fn search_for(&mut self, target: &Target) -> Result<()> {
        while self.search.final_status(target).is_none() {
            if let Some(model) = self.step()? {
                self.search.best.get_or_insert(model);
            }
        }
        Ok(())
    }
}

impl Solver {
    /// Searches until it has an optimal model, or until the target, a limit or a cancel ends the call. With the option
    /// `repair` it looks for the least repair. A later call goes on from there.
    pub fn best(&mut self, target: &Target) -> Result<Best> {
        let search = &mut self.driver.search;
        let options = &search.configuration.options;
        if options.opt_mode == OptMode::Enum
            || options.enum_mode != EnumMode::Models
            || options.sample
            || options.extra_models
        {
            let message = "there is no best model with `opt_mode=enum`, `enum_mode`, `sample` or `extra_models`";
            return Err(Error::new(ErrorKind::Option, message));
        }
        if target.relative_gap.is_nan() || target.relative_gap < 0.0 {
            return Err(Error::new(ErrorKind::Argument, format!("a gap is 0 or more, not {}", target.relative_gap)));
        }
        // Without costs, the models that have been taken were not kept, and there may be no other.
        let has_lost_best =
            search.best.is_none() && search.unchecked.is_none() && search.outcome() == Outcome::Satisfiable;
        if has_lost_best || search.has_excluded_best() {
            search.begin_again();
        }
        search.set_deadline(target.time.and_then(|time| Instant::now().checked_add(time)));
        let searched = self.inquire(|driver| driver.search_for(target));
        let search = &mut self.driver.search;
        search.set_deadline(None);
        searched?;
        let mut model = search.best.clone();
        let status = search.final_status(target).unwrap_or(match model {
            Some(_) => BestStatus::Feasible,
            None if search.is_exhausted() => BestStatus::Infeasible,
            None => BestStatus::Unknown,
        });
        model.iter_mut().for_each(|model| model.answer.optimal = status == BestStatus::Optimal);
        Ok(Best { status, model, lower_bounds: search.lower_bounds() })
    }
}
