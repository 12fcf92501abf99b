//! Safety: every variable must get its values from a positive atom, an equation, an aggregate or integer bounds.

use smallvec::SmallVec;

use super::bounds::{self, Bounds};
use super::{Compiler, Goal, Op, Rule, Scope, Slot, SlotKind, Slots};
use crate::error::ErrorKind;
use crate::symbol::{Binary, Comparison, Unary};
use crate::syntax::ast::Sign;
use crate::syntax::{Fault, Span};

/// Whether the operand at `unknown` (1 or 2) of a binary goal follows from its result and its other operand.
pub(in crate::grounder) fn is_invertible(scope: &Scope, goal: &Goal, operator: Binary, unknown: usize) -> bool {
    let factor = || scope.constant(goal.slots[3 - unknown]);
    matches!(operator, Binary::Add | Binary::Subtract)
        || operator == Binary::Multiply && factor().is_some_and(|factor| factor.small_integer() != Some(0))
}

/// Whether a goal gives each of its slots one value, once those that are `known` have theirs.
fn determines(scope: &Scope, goal: &Goal, known: &[bool]) -> bool {
    let is_known = |position: usize| known[goal.slots[position].index()];
    match goal.op {
        Op::Function(_) | Op::Unary(Unary::Minus) if is_known(0) => true,
        // As in clingo, only a constant may stand beside the variable.
        Op::Binary(operator) if is_known(0) => (1..=2).any(|unknown| {
            scope.constant(goal.slots[3 - unknown]).is_some() && is_invertible(scope, goal, operator, unknown)
        }),
        Op::Function(_) | Op::Unary(_) | Op::Binary(_) => (1..goal.slots.len()).all(is_known),
        Op::Compare(Comparison::Equal) => is_known(0) || is_known(1),
        _ => false,
    }
}

/// Whether it gives them finitely many.
fn binds(scope: &Scope, goal: &Goal, known: &[bool]) -> bool {
    match &goal.op {
        Op::Atom(atom) => atom.sign == Sign::Positive,
        Op::Range | Op::Call(_) | Op::Nested { assigns: true, .. } => {
            goal.slots[1..].iter().all(|slot| known[slot.index()])
        }
        _ => determines(scope, goal, known),
    }
}

/// The slots that are known at the start, or become so. Terms are built forwards and taken apart backwards, so the
/// sweeps go both ways.
fn closure(scope: &Scope, start: &[Slot], gives: fn(&Scope, &Goal, &[bool]) -> bool) -> SmallVec<[bool; 32]> {
    let mut known: SmallVec<[bool; 32]> = scope.given_slots().collect();
    start.iter().for_each(|slot| known[slot.index()] = true);
    loop {
        let mut progress = false;
        for goal in scope.goals.iter().chain(scope.goals.iter().rev()) {
            if goal.slots.iter().any(|slot| !known[slot.index()]) && gives(scope, goal, &known) {
                goal.slots.iter().for_each(|slot| known[slot.index()] = true);
                progress = true;
            }
        }
        if !progress || !known.contains(&false) {
            return known;
        }
    }
}

/// For each slot, whether the goals give it its values.
pub(in crate::grounder) fn bound_slots(scope: &Scope) -> SmallVec<[bool; 32]> {
    closure(scope, &[], binds)
}

/// Whether the goals give values to all their own slots and to the outputs.
pub(in crate::grounder) fn is_safe(scope: &Scope) -> bool {
    let bound = bound_slots(scope);
    scope.goals.iter().flat_map(|goal| &goal.slots).chain(&scope.outputs).all(|slot| bound[slot.index()])
}

/// Whether no two solutions of a scope have the same outputs.
pub(in crate::grounder) fn has_distinct_outputs(scope: &Scope) -> bool {
    let known = closure(scope, &scope.outputs, determines);
    scope.goals.iter().flat_map(|goal| &goal.slots).all(|slot| known[slot.index()])
}

impl Compiler<'_, '_> {
    /// Adds the ranges that a rule needs and its inequalities imply, and reports the variables that stay unbound.
    pub(super) fn check_safety(&mut self, rule: &mut Rule) {
        let text = &rule.file.text;
        if !self.check_scope(&mut rule.body, &[], text) {
            return;
        }
        for element in rule.nested.iter_mut().flat_map(|nested| &mut nested.elements) {
            if self.check_scope(&mut element.condition, &[&rule.body], text) {
                for consequence in &mut element.consequences {
                    self.check_scope(&mut consequence.scope, &[&rule.body, &element.condition], text);
                }
            }
        }
    }

    fn check_scope(&mut self, scope: &mut Scope, enclosing: &[&Scope], text: &str) -> bool {
        if unbound(scope).is_empty() {
            return true;
        }
        let lenient = self.constants.is_none();
        let infer = |outer: Vec<Bounds>, scope: &Scope| bounds::infer(scope, &outer, self.symbols, lenient);
        let bounds = infer(enclosing.iter().copied().fold(Vec::new(), infer), scope);
        // One range may bind others through equations, so the narrowest goes first.
        let width = |&(slot, span): &(Slot, Span)| bounds[slot.index()].both().map(|range| (slot, span, range));
        while let Some((slot, span, (least, most))) =
            unbound(scope).iter().filter_map(width).min_by_key(|&(.., (least, most))| most.saturating_sub(least))
        {
            let [least, most] = [least, most].map(|end| scope.add_slot(SlotKind::Constant(self.symbols.integer(end))));
            scope.goals.push(Goal { op: Op::Range, slots: [slot, least, most].into_iter().collect(), span });
        }
        let unbound = unbound(scope);
        if !unbound.is_empty() && self.report_valueless_constants(enclosing.iter().copied().chain([&*scope])) {
            scope.goals.push(Goal { op: Op::Fail, slots: Slots::new(), span: Span::default() });
            return true;
        }
        for &(slot, span) in unbound.iter().take(20) {
            let name = span.of(text);
            let (why, hint) = reason(scope, slot, name, bounds[slot.index()], !enclosing.is_empty());
            let message = format!("the variable `{name}` is unsafe: {why}");
            self.fault(Fault::new(ErrorKind::Semantic, "unsafe-variable", span, message).hint(hint));
        }
        unbound.is_empty()
    }

    /// Reports the operations on constants that have no value, where a variable may have needed one as its bound or
    /// factor. Returns whether there are any.
    fn report_valueless_constants<'s>(&mut self, scopes: impl Iterator<Item = &'s Scope>) -> bool {
        let mut found = false;
        for (scope, goal) in scopes.flat_map(|scope| scope.goals.iter().map(move |goal| (scope, goal))) {
            let operand = |position: usize| scope.constant(goal.slots[position]);
            let value = match goal.op {
                Op::Unary(operator) => operand(1).map(|operand| self.symbols.unary(operator, operand)),
                Op::Binary(it) => operand(1).zip(operand(2)).map(|(left, right)| self.symbols.binary(left, it, right)),
                _ => None,
            };
            if let Some(Err(reason)) = value {
                self.report_no_value(reason, goal.span);
                found = true;
            }
        }
        found
    }
}

fn unbound(scope: &Scope) -> Vec<(Slot, Span)> {
    if !scope.slots.iter().any(|kind| matches!(kind, SlotKind::Variable(_))) {
        return Vec::new();
    }
    let known = closure(scope, &[], binds);
    let unknown = scope.slots.iter().zip(0..).filter(|&(_, slot)| !known[slot as usize]);
    unknown
        .filter_map(|(kind, slot)| if let SlotKind::Variable(span) = *kind { Some((Slot(slot), span)) } else { None })
        .collect()
}

fn reason(scope: &Scope, slot: Slot, name: &str, bounds: Bounds, is_local: bool) -> (&'static str, String) {
    let place = if is_local { "this element's condition" } else { "the body" };
    let add_atom = format!("add to {place} a positive atom that holds it, such as `domain({name})`");
    let occurs_in =
        |wanted: fn(&Op) -> bool| scope.goals.iter().any(|goal| wanted(&goal.op) && goal.slots.contains(&slot));
    if name == "_" {
        ("nothing gives it a value", "`_` can stand in the atoms of a body; use a named variable here".into())
    } else if occurs_in(|op| matches!(op, Op::Atom(_))) {
        ("`not` tests values but gives none", add_atom)
    } else if occurs_in(|op| matches!(op, Op::Compare(_))) && bounds.is_half_open() {
        ("it is bounded on one side only", format!("bound it by constants on both sides, or {add_atom}"))
    } else if occurs_in(|op| matches!(op, Op::Compare(_) | Op::Range)) {
        ("no comparison gives it a value", add_atom)
    } else if occurs_in(|op| matches!(op, Op::Call(_))) {
        ("a host function takes values but gives none to its arguments", add_atom)
    } else if occurs_in(|op| matches!(op, Op::Binary(_) | Op::Unary(_))) {
        ("the arithmetic around it cannot be solved for it", add_atom)
    } else if occurs_in(|op| matches!(op, Op::Nested { .. })) {
        ("it stands outside of braces and conditions, and so is not bound from within them", add_atom)
    } else if is_local {
        ("it is local to its element, and no positive atom of the condition binds it", add_atom)
    } else {
        ("no positive atom of the body binds it", format!("{add_atom}; a constant starts with a lowercase letter"))
    }
}
