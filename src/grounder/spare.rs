//! Spares a small step the copy of a large grounding that a solver or a model holds.
//!
//! By then nobody holds the grounding before that one, the *spare*. It takes the steps that it lacks, and the new step
//! grows it in place. So two groundings take turns, and each step is grounded twice. Grounding is deterministic, so the
//! spare comes to have the same atoms and rules, under the same numbers.

use std::sync::Arc;

use super::evaluate::extend;
use super::pass::{Pass, PassKind, Portion};
use super::{Grounding, Settings, Sources};
use crate::error::Result;
use crate::ground::RuleId;
use crate::runtime::Limits;

/// What a pass costs beside the ticks that it reports.
const TICKS_PER_PASS: u64 = 2000;
const BYTES_COPIED_PER_TICK: u64 = 32;

impl Grounding {
    /// Whether `later` has come of it by steps alone, which cost less than a copy.
    pub fn is_spare_for(self: &Arc<Self>, later: &Arc<Self>) -> bool {
        let (own, theirs) = (&self.incremental, &later.incremental);
        let steps = theirs.steps.saturating_sub(own.steps);
        let ticks = theirs.ticks.saturating_sub(own.ticks) + TICKS_PER_PASS * steps as u64;
        // Groups, theory atoms and integers change a grounding between its passes.
        let is_plain = |it: &Self| !it.has_guards() && it.program.theory.is_empty() && it.program.integers.is_empty();
        later.continues(self)
            && own.other_passes == theirs.other_passes
            && self.backend.is_none()
            && is_plain(self)
            && is_plain(later)
            && ticks * BYTES_COPIED_PER_TICK < later.memory() as u64
    }
}

impl Sources<'_> {
    /// The equal of `latest` that `spare` grows into, if nobody else holds that.
    pub fn caught_up(
        &self,
        spare: Arc<Grounding>,
        latest: &Arc<Grounding>,
        limits: &mut Limits,
    ) -> Result<Option<Arc<Grounding>>> {
        let Some(mut equal) = spare.is_spare_for(latest).then_some(spare).and_then(Arc::into_inner) else {
            return Ok(None);
        };
        let (first_rule, steps) = (equal.program.rule_count(), equal.incremental.steps..latest.incremental.steps);
        equal.incremental.repeated_steps = latest.incremental.repeated_steps + steps.len();
        for step in &self.main.steps[steps] {
            let own = Portion { instances: &step.instances, ..self.own_portion(&equal.history, step.end.clone()) };
            let pass = Pass { kind: PassKind::Replay, calls: &step.calls, ..self.pass(vec![own], Settings::default()) };
            if !extend(&mut equal, &pass, limits, &mut drop)? {
                return Ok(None);
            }
            equal.history.done.clone_from(&step.end);
        }
        equal.incremental.other_passes = latest.incremental.other_passes;
        equal.history.ancestors = latest.as_ancestors();
        // A solver that has taken up other rules would give wrong answers, and the check is cheap.
        let (own, theirs) = (&equal.program, &latest.program);
        let mut rules = (first_rule..own.rule_count()).map(|index| RuleId(index as u32));
        let is_equal = (own.atom_count(), own.rule_count()) == (theirs.atom_count(), theirs.rule_count())
            && rules.all(|id| own.rule(id) == theirs.rule(id));
        debug_assert!(is_equal, "a step gives the same rules again");
        Ok(is_equal.then(|| Arc::new(equal)))
    }
}
