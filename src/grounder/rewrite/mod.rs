//! Grounds a rule with too many instances in another way, once the sizes of its relations are known.
//!
//! A part of the body gives way to a hidden atom: by [`decomposition`] where the part has variables of its own, and by a
//! [`chain`] where it has them but for one comparison. A constraint that is still too large becomes [`lazy`]. Hidden atoms
//! follow from the others, so the stable models stay one to one.
//!
//! A large assigned sum is [`deferred`], or else its values share a counter.
//!
//! Only goals outside of positive recursion move into a part, and only in the simplified grounding.

mod chain;
mod conditions;
mod decomposition;
pub(super) mod deferred;
mod elements;
mod forbidden;
mod lazy;
mod part;
pub(super) mod reading;
pub(super) mod sampling;

use std::ops::Range;

use self::chain::Chain;
pub(super) use self::conditions::rewrite_aggregate;
use self::decomposition::Decomposition;
pub(super) use self::elements::without_deferred;
pub(super) use self::forbidden::forbidden;
use self::part::Body;
use super::compile::{AtomGoal, Goal, Op, Rule, Scope, Timing, is_safe};
use super::context::Context;
use super::effect::Effect;
use super::profile::{Effort, TRIES_PER_INSTANCE};
use crate::error::Result;
use crate::options::Rewriting;

/// With fewer ground rules, a rule stays as it is written: the search is mostly better on its instances.
const MANY_RULES: f64 = 1e6;
/// Likewise for a lazy constraint, which slows the search more.
const LAZY_RULES: f64 = 1.5e6;
/// So many constraints on two literals take the memory of one other rule.
const BINARY_PER_RULE: f64 = 3.0;
/// A constraint that can be lazy gets no larger part.
const LARGEST_PART: f64 = 2e6;
/// Towards making a constraint lazy, so many tries count as an instance.
const TRIES_PER_LAZY_RULE: u64 = 50;
/// An estimate may be too low by this factor and still lead to a count of the instances.
const ESTIMATE_ERROR: f64 = 4.0;
/// Once rewriting has begun, it goes on down to this.
const FEW_RULES: f64 = 5e4;
/// An instance that has only facts takes time, but no memory.
const WEIGHT_OF_FACTS: f64 = 0.05;
/// A step must leave at most this share of the size.
const MOST_SHARE: f64 = 0.5;
/// The literals in the bounds of an assigned aggregate's values, from which on those share a counter.
const LITERALS_OF_SUMS: usize = 2_000_000;
const LITERALS_OF_EXTREMES: usize = 250_000;
/// With fewer, a counter is no smaller.
const FEW_LITERALS: usize = 1000;
const LITERALS_TO_DEFER: f64 = 1e5;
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
        Rewriting::None | Rewriting::Aggregates | Rewriting::Deferred | Rewriting::Late => false,
        Rewriting::Auto => instances >= MANY_RULES / ESTIMATE_ERROR,
        _ => true,
    }
}

/// Whether the values of an assigned aggregate share a counter, where their bounds would have so many `literals`, and
/// those of the pass have `earlier` ones. For `#min` and `#max` that loses nothing.
pub(super) fn shares_counter(literals: usize, earlier: usize, is_extreme: bool, mode: Rewriting) -> bool {
    let least = if is_extreme { LITERALS_OF_EXTREMES } else { LITERALS_OF_SUMS };
    let is_large = literals >= FEW_LITERALS && literals.saturating_add(earlier) >= least;
    mode.allows(Rewriting::Aggregates) && (mode != Rewriting::Auto || is_large)
}

/// From so many literals in the bounds for their values on, a rule takes its assigned sums as a whole.
pub(super) fn least_deferred(context: &Context) -> Option<f64> {
    let least = if context.rewriting == Rewriting::Auto { LITERALS_TO_DEFER } else { 1.0 };
    context.rewriting.allows(Rewriting::Deferred).then_some(least)
}

/// The ground rules after which a rule that was left as it is gets another look.
pub(super) fn patience(eagerness: f64, context: &Context) -> usize {
    match context.rewriting {
        Rewriting::None => usize::MAX,
        Rewriting::Late => 1,
        _ => (MANY_RULES / eagerness) as usize,
    }
}

/// The body to ground in place of the rule's, over the same slots, if there is a better one. The rule has about so many
/// `instances`, which count `eagerness` times, and other rules have made so many `earlier` ones.
pub(super) fn rewrite(
    rule: &Rule,
    (instances, eagerness, earlier): (f64, f64, usize),
    effort: &mut Effort,
    context: &mut Context,
) -> Result<Option<Scope>> {
    if rule.body.goals.len() > MOST_GOALS {
        return Ok(None);
    }
    let may_be_lazy = context.allows_lazy
        && context.rewriting.allows(Rewriting::Lazy)
        && forbidden::is_constraint(rule, &context.forbidden);
    let is_binary = is_binary_constraint(rule, context);
    let least_lazy = if is_binary { BINARY_PER_RULE * MANY_RULES } else { LAZY_RULES };
    let lazily = |body: &Scope, size: f64, context: &mut Context| {
        let is_large = context.rewriting != Rewriting::Auto
            || weight_of(body, context) * size >= least_lazy
                && is_as_large(body, least_lazy, TRIES_PER_LAZY_RULE, context)?;
        if is_large { lazy::add(body, rule.origin, context) } else { Ok(None) }
    };
    // Many rules that each stay below the threshold would fill the memory too.
    let room = (MANY_RULES - earlier as f64 / BINARY_PER_RULE).max(MANY_RULES / 4.0);
    let least = room * if is_binary { BINARY_PER_RULE } else { 1.0 } / eagerness;
    let (mut better, mut rest) = (None, None);
    if may_be_lazy {
        // Hidden atoms are wasted on a constraint that ends lazy in any case.
        if context.rewriting == Rewriting::Auto && instances >= least_lazy {
            rest = lazily(&rule.body, least_rest(&rule.body, instances, context)?, context)?;
        }
        if rest.is_none() {
            better = decompose(&rule.body, (instances, least..LARGEST_PART), effort, context)?;
            let (body, size) = better.as_ref().map_or((&rule.body, instances), |better| (&better.0, better.1));
            // The estimate of a long join can be far too low, and steps have made it worth a count.
            rest = lazily(body, if better.is_some() { f64::MAX } else { size * ESTIMATE_ERROR }, context)?;
        }
    }
    if rest.is_some() {
        effort.lazy += 1;
        return Ok(rest);
    }
    let (body, size) = better.as_ref().map_or((&rule.body, instances), |better| (&better.0, better.1));
    if !may_be_lazy || size >= LARGEST_PART {
        better = decompose(body, (size, least..f64::MAX), effort, context)?.or(better);
    }
    Ok(better.map(|better| better.0))
}

/// Whether its instances are constraints on two literals at most.
fn is_binary_constraint(rule: &Rule, context: &Context) -> bool {
    let is_open = |atom: &&AtomGoal| context.store.has_undecided(atom.occurrence.signature);
    forbidden::is_constraint(rule, &Default::default())
        && rule.body.goals.iter().filter_map(Goal::atom).filter(is_open).count() <= 2
}

/// What would be left of a scope of this size, if all small steps that it offers now went together.
fn least_rest(scope: &Scope, mut size: f64, context: &mut Context) -> Result<f64> {
    let body = Body::new(scope.clone());
    let gain = |(own, reduction): (f64, f64)| if own <= LARGEST_PART { reduction.max(1.0) } else { 1.0 };
    for decomposition in Decomposition::candidates(&body) {
        size /= gain(decomposition.estimate(&body, context)?);
    }
    for ways in Chain::candidates(&body).chunk_by(|one, other| one.goal == other.goal) {
        size /= ways.iter().try_fold(1.0, |best, way| way.estimate(&body, context).map(|it| gain(it).max(best)))?;
    }
    Ok(size)
}

/// Takes the steps that pay, if a scope has at `least` so many solutions, and no part passes the `largest` size.
/// Gives what is left, and its size.
fn decompose(
    scope: &Scope,
    (mut size, Range { start: least, end: largest }): (f64, Range<f64>),
    effort: &mut Effort,
    context: &mut Context,
) -> Result<Option<(Scope, f64)>> {
    let (mut body, is_forced) = (Body::new(scope.clone()), context.rewriting != Rewriting::Auto);
    let (weight, mut is_changed) = (weight_of(scope, context), false);
    while is_forced || size * weight >= if is_changed { FEW_RULES } else { least / ESTIMATE_ERROR } {
        let Some((own, rest, step)) = best_step(&body, size, context)? else { break };
        let is_refused = if is_forced {
            // Without the goals that select among its solutions, a part can be too large ever to finish.
            let most = size.max(FEW_RULES);
            own > most || step.is_as_large(&body, most, context)? || step.has_large_demand(&body, most, context)?
        } else {
            own > largest
                || own + rest > MOST_SHARE * size
                || largest < f64::MAX && step.is_as_large(&body, largest, context)?
                || !is_changed && !is_as_large(scope, least, TRIES_PER_INSTANCE, context)?
        };
        if is_refused {
            break;
        }
        // The part is joined without the rest, which may exclude an instance that has an undefined operation.
        let outer = context.effects.mask(&Effect::ALL);
        let taken = match &step {
            Step::Decomposition(decomposition) => decomposition.apply(&body, context),
            Step::Chain(chain) => chain.apply(&body, effort.chains == 0, context),
        };
        let withheld = context.effects.restore(outer);
        let (scope, None) = (taken?, withheld) else { break };
        *(if matches!(step, Step::Chain(_)) { &mut effort.chains } else { &mut effort.decompositions }) += 1;
        (body, is_changed) = (Body::new(scope), true);
        size = part::estimate(&body.scope, context)?.rows;
    }
    Ok(is_changed.then_some((body.scope, size)))
}

/// What an instance counts for.
fn weight_of(scope: &Scope, context: &mut Context) -> f64 {
    let has_only_facts = scope.goals.iter().all(|goal| match &goal.op {
        Op::Atom(atom) => {
            let relation = context.store.relation(atom.occurrence.signature);
            (atom.timing == Timing::Earlier || goal.is_recursive()) && context.store.has_only_facts(relation)
        }
        op => !matches!(op, Op::Nested { .. }),
    });
    if has_only_facts { WEIGHT_OF_FACTS } else { 1.0 }
}

/// Whether it has so many `instances`, with one more for so many `tries`. The planner's estimate can be far too high,
/// and counting is much cheaper than grounding.
fn is_as_large(scope: &Scope, instances: f64, tries: u64, context: &mut Context) -> Result<bool> {
    let goals =
        scope.goals.iter().filter(|goal| !matches!(goal.op, Op::Nested { .. } | Op::Call(_))).cloned().collect();
    let plain = Scope { goals, slots: scope.slots.clone(), outputs: scope.outputs.clone() };
    if !is_safe(&plain) {
        return Ok(true);
    }
    let outer = context.effects.mask(&Effect::ALL);
    let reaches = part::reaches(&plain, instances as u64, tries, context);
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

impl Step {
    /// By a count of its part's solutions.
    fn is_as_large(&self, body: &Body, size: f64, context: &mut Context) -> Result<bool> {
        let part = match self {
            Self::Decomposition(decomposition) => decomposition.scope_of_part(body),
            Self::Chain(chain) => chain.scope_of_part(body),
        };
        is_as_large(&part, size, TRIES_PER_LAZY_RULE, context)
    }

    /// Likewise for the join that finds the values with which a chain is compared.
    fn has_large_demand(&self, body: &Body, size: f64, context: &mut Context) -> Result<bool> {
        let Self::Chain(chain) = self else { return Ok(false) };
        is_as_large(&chain.scope_of_demand(body), size, TRIES_PER_INSTANCE, context)
    }
}

impl Rewriting {
    fn allows(self, technique: Self) -> bool {
        self == technique || matches!(self, Self::Auto | Self::All | Self::Late)
    }
}
