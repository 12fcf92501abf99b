//! Rewrites the conditions of an aggregate's elements as if they were bodies, for all values of its key at once.

use super::part::{self, Body, Part};
use super::{MANY_RULES, decompose, is_due};
use crate::error::Result;
use crate::grounder::compile::{Element, Goal, Nested, NestedKind, Op, Scope, Slot, SlotKind, Slots, is_safe};
use crate::grounder::context::Context;
use crate::grounder::profile::Effort;

/// The aggregate to evaluate in its place, if there is a better one. Its rule has about so many `instances`.
pub(in crate::grounder) fn rewrite_aggregate(
    nested: &Nested,
    instances: f64,
    effort: &mut Effort,
    context: &mut Context,
) -> Result<Option<Nested>> {
    let NestedKind::Aggregate { sign, function, ref guards } = nested.kind else { return Ok(None) };
    let mut better = Vec::new();
    for (number, element) in nested.elements.iter().enumerate() {
        better.extend(rewrite_condition(&element.condition, instances, effort, context)?.map(|it| (number, it)));
    }
    if better.is_empty() {
        return Ok(None);
    }
    let copy = |element: &Element| Element { condition: element.condition.clone(), consequences: Vec::new() };
    let mut elements: Vec<_> = nested.elements.iter().map(copy).collect();
    better.into_iter().for_each(|(number, condition)| elements[number].condition = condition);
    let kind = NestedKind::Aggregate { sign, function, guards: guards.clone() };
    Ok(Some(Nested { kind, elements, key: nested.key.clone(), span: nested.span }))
}

fn rewrite_condition(written: &Scope, keys: f64, effort: &mut Effort, context: &mut Context) -> Result<Option<Scope>> {
    let rows = |goal: &Goal| match goal.op {
        Op::Range => Some(MANY_RULES.sqrt()),
        _ => Some(context.store[context.store.find_relation(goal.positive_atom()?.occurrence.signature)?].len().into()),
    };
    let sizes = written.goals.iter().filter_map(rows);
    if sizes.clone().count() < 2 || written.goals.len() > super::MOST_GOALS || !is_due(sizes.product(), context) {
        return Ok(None);
    }
    let key: Slots = written.imports().map(|import| import.1).collect();
    let Some(scope) = with_key_as_variables(written, &key) else { return Ok(None) };
    // The parts are made for every key, and so must gain more where the rule asks for few.
    let estimate = part::estimate(&scope, context)?;
    let all_keys = Body::new(scope.clone()).distinct(Part::of(0..scope.goals.len()), &key, &estimate);
    let size = estimate.rows * (keys.max(1.0) / all_keys).min(1.0);
    effort.estimate = effort.estimate.max(size as u64);
    let Some((mut better, _)) = decompose(&scope, (size, MANY_RULES..f64::MAX), effort, context)? else {
        return Ok(None);
    };
    key.iter().for_each(|slot| better.slots[slot.index()] = written.slots[slot.index()]);
    better.outputs.clone_from(&written.outputs);
    Ok(Some(better))
}

/// The condition with its imported slots as its last outputs, unless it does not give those their values.
pub(super) fn with_key_as_variables(condition: &Scope, key: &[Slot]) -> Option<Scope> {
    let mut scope = condition.clone();
    key.iter().for_each(|slot| scope.slots[slot.index()] = SlotKind::Variable(Default::default()));
    scope.outputs.extend_from_slice(key);
    is_safe(&scope).then_some(scope)
}
