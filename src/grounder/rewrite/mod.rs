//! Grounds a rule with too many instances in another way, once the sizes of its relations are known.
//!
//! A part of the body gives way to a hidden atom: by [`decomposition`] where the part has variables of its own, and by a
//! [`chain`] where it has them but for one comparison. A constraint that is still too large becomes [`lazy`]. Hidden atoms
//! follow from the others, so the stable models stay one to one.
//!
//! Only rules outside of positive recursion are rewritten, and only in the simplified grounding.

mod chain;
mod decomposition;
mod lazy;
mod part;

use self::chain::Chain;
use self::decomposition::Decomposition;
use self::part::Body;
use super::compile::{Head, Op, Rule, Scope, bound_slots};
use super::context::Context;
use super::effect::Effect;
use super::profile::Effort;
use crate::error::Result;
use crate::ground::HeadKind;
use crate::options::Rewriting;

/// With fewer ground rules, a rule stays as it is written: the search is mostly better on its instances.
const MANY_RULES: f64 = 8e6;
/// Once rewriting has begun, it goes on down to this.
const FEW_RULES: f64 = 5e4;
/// An instance that has only facts takes time, but no memory.
const WEIGHT_OF_FACTS: f64 = 0.05;
/// A step must leave at most this share of the size.
const MOST_SHARE: f64 = 0.5;
/// The literals in the bounds of an assigned aggregate's values, from which on those share a counter.
const LITERALS_OF_SUMS: usize = 4_000_000;
const LITERALS_OF_EXTREMES: usize = 250_000;
/// Looking for a step takes time that is cubic in this.
const MOST_GOALS: usize = 48;

/// A way to replace a part of a body.
enum Step {
    Decomposition(Decomposition),
    Chain(Chain),
}

/// Whether a rule with so many instances, by the planner's estimate, is worth a closer look.
pub(super) fn is_due(instances: f64, context: &Context) -> bool {
    match context.rewriting {
        Rewriting::None | Rewriting::Aggregates | Rewriting::Late => false,
        Rewriting::Auto => instances >= MANY_RULES,
        _ => true,
    }
}

/// Whether an assigned aggregate is so large that its values share a counter. For `#min` and `#max` that loses nothing.
pub(super) fn shares_counter(values: usize, members: usize, is_extreme: bool, mode: Rewriting) -> bool {
    let least = if is_extreme { LITERALS_OF_EXTREMES } else { LITERALS_OF_SUMS };
    mode.allows(Rewriting::Aggregates) && (mode != Rewriting::Auto || values.saturating_mul(members) >= least)
}

/// The ground rules after which a rule that was left as it is gets another look.
pub(super) fn patience(context: &Context) -> usize {
    match context.rewriting {
        Rewriting::Auto => MANY_RULES as usize,
        Rewriting::Late => 1,
        _ => usize::MAX,
    }
}

/// The body to ground in place of the rule's, over the same slots, if there is a better one. The rule has about so many
/// `instances`.
pub(super) fn rewrite(
    rule: &Rule,
    instances: f64,
    effort: &mut Effort,
    context: &mut Context,
) -> Result<Option<Scope>> {
    if rule.body.goals.len() > MOST_GOALS {
        return Ok(None);
    }
    let (mut body, mode) = (Body::new(rule.body.clone()), context.rewriting);
    let is_forced = mode != Rewriting::Auto;
    let weight = if body.has_only_facts(context) { WEIGHT_OF_FACTS } else { 1.0 };
    let (mut size, mut is_changed) = (instances, false);
    while is_forced || size * weight >= if is_changed { FEW_RULES } else { MANY_RULES } {
        let Some((own, rest, step)) = best_step(&body, size, context)? else { break };
        if !is_forced && own + rest > MOST_SHARE * size {
            break;
        }
        if !is_forced && !is_changed && !has_many_instances(&body.scope, context)? {
            return Ok(None);
        }
        // The part is joined without the rest, which may exclude an instance that has an undefined operation.
        let outer = context.effects.mask(&Effect::ALL);
        let taken = match &step {
            Step::Decomposition(decomposition) => decomposition.apply(&body, context),
            Step::Chain(chain) => chain.apply(&body, context),
        };
        let withheld = context.effects.restore(outer);
        let (scope, None) = (taken?, withheld) else { break };
        *(if matches!(step, Step::Chain(_)) { &mut effort.chains } else { &mut effort.decompositions }) += 1;
        (body, is_changed) = (Body::new(scope), true);
        size = part::estimate(&body.scope, context)?.rows;
    }
    let is_constraint = matches!(&rule.head, Head::Atoms(HeadKind::Disjunction, atoms) if atoms.is_empty());
    if is_constraint
        && rule.nested.is_empty()
        && context.allows_lazy
        && mode.allows(Rewriting::Lazy)
        && (is_forced || weight * size >= MANY_RULES && has_many_instances(&body.scope, context)?)
        && let Some(rest) = lazy::add(&body.scope, rule.origin, context)?
    {
        effort.lazy += 1;
        return Ok(Some(rest));
    }
    Ok(is_changed.then_some(body.scope))
}

/// The planner's estimate can be far too high, and counting is much cheaper than grounding.
fn has_many_instances(scope: &Scope, context: &mut Context) -> Result<bool> {
    let goals =
        scope.goals.iter().filter(|goal| !matches!(goal.op, Op::Nested { .. } | Op::Call(_))).cloned().collect();
    let plain = Scope { goals, slots: scope.slots.clone(), outputs: scope.outputs.clone() };
    let bound = bound_slots(&plain);
    if !plain.goals.iter().flat_map(|goal| &goal.slots).chain(&plain.outputs).all(|slot| bound[slot.index()]) {
        return Ok(true);
    }
    let outer = context.effects.mask(&Effect::ALL);
    let reaches = part::reaches(&plain, MANY_RULES as usize, context);
    context.effects.restore(outer);
    reaches
}

/// The step that leaves least, with the size of its hidden atoms' rules and that of the rest.
fn best_step(body: &Body, size: f64, context: &mut Context) -> Result<Option<(f64, f64, Step)>> {
    let mut steps = Vec::new();
    if context.rewriting.allows(Rewriting::Decomposition) {
        for decomposition in Decomposition::candidates(body) {
            let (own, reduction) = decomposition.estimate(body, context)?;
            steps.push((own, size / reduction, Step::Decomposition(decomposition)));
        }
    }
    if context.rewriting.allows(Rewriting::Chains) {
        for chain in Chain::candidates(body) {
            let (own, reduction) = chain.estimate(body, context)?;
            steps.push((own, size / reduction, Step::Chain(chain)));
        }
    }
    Ok(steps.into_iter().min_by(|one, other| (one.0 + one.1).total_cmp(&(other.0 + other.1))))
}

impl Rewriting {
    fn allows(self, technique: Self) -> bool {
        self == technique || matches!(self, Self::Auto | Self::All | Self::Late)
    }
}
