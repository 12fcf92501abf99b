//! Keeps warnings, host calls and overflows to the instances that the body does not exclude, whatever the order of the
//! plan. Before a step has such an effect, a second join looks for one solution of the goals that have not run yet.

use super::run::Position;
use super::step::Action;
use super::{Join, Mode, Subqueries};
use crate::error::Result;
use crate::grounder::compile::{Goal, Op, Timing};
use crate::grounder::context::Context;
use crate::grounder::effect::Effect;
use crate::syntax::ast::Sign;

/// Each level sets aside one more operation without a value. An instance that has more counts as not excluded.
const MOST_DEPTH: usize = 16;

/// What is left of a scope at one step of a plan, without that step's goal.
#[derive(Clone)]
pub(super) struct Residual {
    /// For each slot, whether the steps before have given it its value.
    pub known: Vec<bool>,
    pub goals: Vec<usize>,
    /// The effect that waits for the answer. To get that answer, only milder ones may happen.
    effect: Effect,
    depth: usize,
}

impl<'r> Join<'r> {
    /// Whether the step with this index may have its effect. If not, the join has moved on.
    pub(super) fn admits(
        &mut self,
        (at, effect): (usize, Effect),
        nested: &mut impl Subqueries,
        context: &mut Context,
    ) -> Result<bool> {
        let waiting = self.residual.as_ref().map(|residual| residual.effect).filter(|&waiting| waiting <= effect);
        if !self.residual_holds((at, waiting.unwrap_or(effect)), nested, context)? {
            // That may be due to any generator so far, so none is jumped over.
            self.steps[at].has_held = true;
            self.position = Position::after(&mut self.steps[at], false);
            return Ok(false);
        }
        if waiting.is_some() {
            // Nothing excludes the instance but perhaps this goal, which cannot be asked.
            self.position = Position::Enter(self.steps.len() as u32);
        }
        Ok(waiting.is_none())
    }

    fn residual_holds(
        &mut self,
        (at, effect): (usize, Effect),
        nested: &mut impl Subqueries,
        context: &mut Context,
    ) -> Result<bool> {
        let depth = self.residual.as_ref().map_or(0, |residual| residual.depth + 1);
        if depth == MOST_DEPTH {
            return Ok(true);
        }
        let is_for_effect = |join: &Self| join.residual.as_ref().is_some_and(|residual| residual.effect == effect);
        let mut join = match self.steps[at].residual.take().filter(|join| is_for_effect(join)) {
            Some(join) => join,
            None => self.residual_join(at, effect, depth, context)?,
        };
        let mut holds = join.steps.is_empty();
        if !holds {
            if std::mem::take(&mut join.is_stale) {
                join.inputs.clone_from(&self.inputs);
                join.prepare_steps(context)?;
            }
            join.values.copy_from_slice(&self.values);
            join.position = Position::Enter(0);
            holds = join.next(nested, context)?;
        }
        self.steps[at].residual = Some(join);
        Ok(holds)
    }

    fn residual_join(&self, at: usize, effect: Effect, depth: usize, context: &mut Context) -> Result<Box<Self>> {
        let (all, outer) = (&self.scope.goals, self.residual.as_ref());
        context.tick(self.values.len() + all.len())?;
        let mut known = outer.map_or_else(|| self.scope.given_slots().collect(), |outer| outer.known.clone());
        let mut has_run = vec![false; all.len()];
        // A comparison of arguments leaves its own slots without values.
        for step in self.steps[..at].iter().filter(|step| !matches!(step.action, Action::CompareArguments(..))) {
            step.goal.slots.iter().for_each(|slot| known[slot.index()] = true);
            has_run[step.goal_index as usize] = true;
        }
        let mut goals = outer.map_or_else(|| (0..all.len()).collect(), |outer| outer.goals.clone());
        let mut lacks_value = vec![false; known.len()];
        goals.retain(|&index| {
            let goal = &all[index];
            let is_left_out = index == self.steps[at].goal_index as usize || !self.can_decide(goal, effect);
            let reads_no_value = goal.slots.iter().any(|slot| lacks_value[slot.index()]);
            if let Some(result) = goal.result().filter(|_| is_left_out || reads_no_value) {
                lacks_value[result.index()] = !known[result.index()];
            }
            !has_run[index] && !is_left_out
        });
        // An atom that only the missing value ties to the instance would be searched whole each time.
        let is_loose = |goal: &Goal| {
            let any = |flags: &[bool]| goal.slots.iter().any(|slot| flags[slot.index()]);
            goal.atom().is_some() && any(&lacks_value) && !any(&known)
        };
        goals.retain(|&index| !is_loose(&all[index]));
        // In this mode a negated fact excludes an instance, also where the grounding keeps it, and no atom is made.
        let mut join = Box::new(Self::new(self.scope, Mode { settled: true, keep_facts: false }, context));
        join.inputs.clone_from(&self.inputs);
        (join.residual, join.is_stale) = (Some(Box::new(Residual { known, goals, effect, depth })), true);
        join.plan(context)?;
        context.held_for_now += join.memory();
        Ok(join)
    }

    /// Whether a goal can be decided now, without an effect that is as grave as the one that waits.
    fn can_decide(&self, goal: &Goal, waiting: Effect) -> bool {
        match &goal.op {
            Op::Call(_) => Effect::Call < waiting,
            Op::Atom(atom) => atom.sign != Sign::NotNot || atom.timing == Timing::Earlier || self.mode.settled,
            _ => true,
        }
    }
}
