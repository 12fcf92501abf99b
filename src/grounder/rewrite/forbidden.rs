//! Finds the rules that amount to constraints, as `clash(X) :- ...` does beside `:- clash(X).` They can be lazy too.

use rustc_hash::FxHashSet;

use crate::ground::HeadKind;
use crate::grounder::compile::{Head, Rule, SlotKind};
use crate::grounder::context::Context;
use crate::grounder::plain::PlainRules;
use crate::grounder::store::split_atom;
use crate::syntax::ast::Signature;

/// The predicates of which a constraint forbids every atom.
pub(in crate::grounder) fn forbidden(rules: &[Rule], plain: &PlainRules, context: &Context) -> FxHashSet<Signature> {
    let mut forbidden = FxHashSet::default();
    // An atom without a rule could be external, and then need not be false by the constraint alone.
    if rules.is_empty() || !context.output.program.externals.is_empty() {
        return forbidden;
    }
    for rule in plain.iter().filter(|rule| rule.head.is_empty() && rule.kind == HeadKind::Disjunction) {
        if let [only] = rule.body
            && !only.is_negative
            && let Some((signature, [])) = split_atom(context.symbols.value(only.atom))
        {
            forbidden.insert(signature);
        }
    }
    for rule in rules.iter().filter(|rule| is_constraint(rule, &FxHashSet::default())) {
        let [goal] = &rule.body.goals[..] else { continue };
        let is_free = |place: usize| {
            let slot = goal.slots[place];
            matches!(rule.body.slots[slot.index()], SlotKind::Variable(_)) && !goal.slots[..place].contains(&slot)
        };
        let atom = goal.positive_atom().filter(|atom| atom.shape.is_empty() && (0..goal.slots.len()).all(is_free));
        forbidden.extend(atom.map(|atom| atom.occurrence.signature));
    }
    let externals = rules.iter().filter(|rule| matches!(rule.head, Head::Directive(..))).flat_map(Rule::heads);
    externals.for_each(|head| _ = forbidden.remove(&head.signature));
    forbidden
}

/// Whether its body is a conjunction of literals that must never hold.
pub(super) fn is_constraint(rule: &Rule, forbidden: &FxHashSet<Signature>) -> bool {
    rule.nested.is_empty()
        && matches!(rule.head, Head::Atoms(HeadKind::Disjunction, _))
        && rule.heads().all(|head| forbidden.contains(&head.signature))
}
