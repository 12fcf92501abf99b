//! When a running rule looks for a better body: before a join that is expected to be large, and when it has grown so.

use std::cell::OnceCell;

use super::Phase;
use super::nested::Subquery;
use super::rule::Instantiator;
use crate::error::{Error, Result};
use crate::grounder::compile::{Nested, Scope};
use crate::grounder::context::Context;
use crate::grounder::rewrite;

/// A rule that has passed its estimate is taken to have so many times the instances that it has shown.
const UNSEEN_SHARE: f64 = 4.0;

/// What takes the place of a rule's body and of its aggregates. It outlives the joins that read it.
#[derive(Default)]
pub(super) struct Replacement {
    pub body: OnceCell<Scope>,
    aggregates: OnceCell<Vec<(usize, Nested)>>,
}

/// Why a rule's join ends early.
pub(super) enum Halt {
    /// The rule has this better body.
    Rewritten(Box<Scope>),
    Failed(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

impl<'r: 't, 't> Instantiator<'r, 't> {
    /// Before its first join, which has about so many `instances`.
    pub(super) fn review_aggregates(&mut self, instances: f64, context: &mut Context) -> Result<()> {
        if self.replacement.aggregates.get().is_some() {
            return Ok(());
        }
        let mut better = Vec::new();
        for (index, nested) in self.rule.nested.iter().enumerate().filter(|it| !self.parts[it.0].is_recursive()) {
            let rewritten = rewrite::rewrite_aggregate(nested, instances, &mut self.rewritings, context)?;
            better.extend(rewritten.map(|nested| (index, nested)));
        }
        self.replace_aggregates(better, context)
    }

    /// Each comes with the index of the nested part whose place it takes. It happens once at most.
    pub(super) fn replace_aggregates(&mut self, better: Vec<(usize, Nested)>, context: &mut Context) -> Result<()> {
        if better.is_empty() {
            return Ok(());
        }
        for (index, nested) in self.replacement.aggregates.get_or_init(|| better) {
            self.parts[*index] = Subquery::new(nested, Phase::Direct, false, context)?;
        }
        Ok(())
    }

    /// Before a join with about so many `instances`.
    #[inline]
    pub(super) fn review_join(&mut self, instances: f64, context: &mut Context) -> Result<(), Halt> {
        let is_due = self.patience < usize::MAX && rewrite::is_due(instances * self.eagerness(), context);
        if is_due && instances >= 2.0 * self.reviewed { self.change_course(instances, context) } else { Ok(()) }
    }

    /// Likewise within a join, where the rule has made too many ground rules.
    #[inline]
    pub(super) fn review(&mut self, context: &mut Context) -> Result<(), Halt> {
        let made = context.output.program.rule_count() - self.first_rule;
        if made < self.patience {
            return Ok(());
        }
        self.patience = made.saturating_mul(UNSEEN_SHARE as usize);
        self.change_course(
            (UNSEEN_SHARE * made.max(self.instances) as f64).max(self.rewritings.estimate as f64),
            context,
        )
    }

    /// A rule in recursion shows only a part of its instances in each round.
    pub(super) fn eagerness(&self) -> f64 {
        if self.reads().next().is_some() { UNSEEN_SHARE } else { 1.0 }
    }

    #[cold]
    fn change_course(&mut self, instances: f64, context: &mut Context) -> Result<(), Halt> {
        (self.reviewed, self.rewritings.estimate) = (instances.max(1.0), instances as u64);
        let size = (instances, self.eagerness(), self.first_rule);
        let better = rewrite::rewrite(self.rule, size, &mut self.rewritings, context)?;
        better.map_or(Ok(()), |body| Err(Halt::Rewritten(body.into())))
    }
}
