//! Finds the instances of a rule whose aggregates or conditions a new atom changes, so that only they are looked at.

use crate::error::Result;
use crate::grounder::compile::{AtomGoal, Goal, NestedKind, Op, Rule, Scope, Slot, SlotKind, Timing};
use crate::grounder::context::Context;
use crate::syntax::ast::Sign;

/// The body of a rule joined with an element of a nested part, and the goal of that element that takes the new atoms.
pub(super) struct Trigger {
    pub scope: Scope,
    pub goal: usize,
}

pub(super) fn triggers(rule: &Rule, context: &mut Context) -> Result<Vec<Trigger>> {
    let mut triggers = Vec::new();
    let mut add = |scope: &Scope, from: usize| {
        (from..scope.goals.len()).filter(|&goal| scope.goals[goal].is_recursive()).try_for_each(|goal| {
            triggers.push(Trigger { scope: scope.clone(), goal });
            context.held_for_now += scope.memory();
            context.tick(8 * scope.goals.len())
        })
    };
    let recurs = |scope: &Scope| scope.goals.iter().any(Goal::is_recursive);
    for nested in rule.nested.iter().filter(|nested| !nested.is_negated()) {
        for element in &nested.elements {
            if !recurs(&element.condition) && !element.consequences.iter().any(|it| recurs(&it.scope)) {
                continue;
            }
            let mut scope = rule.body.clone();
            let slots = absorb(&mut scope, &element.condition, |outer| outer);
            // A new instance of its condition cannot make a conjunction true.
            if !matches!(nested.kind, NestedKind::Conjunction) {
                add(&scope, rule.body.goals.len())?;
            }
            for consequence in &element.consequences {
                let mut wider = scope.clone();
                absorb(&mut wider, &consequence.scope, |outer| slots[outer.index()]);
                add(&wider, scope.goals.len())?;
            }
        }
    }
    Ok(triggers)
}

/// Adds the goals of an inner scope, without their literals. Returns what has become of its slots.
fn absorb(scope: &mut Scope, inner: &Scope, imported: impl Fn(Slot) -> Slot) -> Vec<Slot> {
    let place =
        |kind: &SlotKind| if let SlotKind::Imported(outer) = *kind { imported(outer) } else { scope.add_slot(*kind) };
    let slots: Vec<Slot> = inner.slots.iter().map(place).collect();
    // A negation only serves to keep the host from being asked for an instance that it excludes.
    let has_call = inner.goals.iter().any(|goal| matches!(goal.op, Op::Call(_)));
    let is_needed = |atom: &AtomGoal| atom.sign == Sign::Positive || has_call && atom.timing == Timing::Earlier;
    for goal in inner.goals.iter().filter(|goal| goal.atom().is_none_or(is_needed)) {
        let mut goal = Goal { slots: goal.slots.iter().map(|slot| slots[slot.index()]).collect(), ..goal.clone() };
        if let Op::Atom(atom) = &mut goal.op {
            atom.silent = true;
        }
        scope.goals.push(goal);
    }
    slots
}
