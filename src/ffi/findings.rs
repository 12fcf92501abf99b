//! The rules and reasons of conflicts, repairs, derivations and verdicts as terms.

use std::ffi::c_void;
use std::iter::once;

use super::arguments::{Kept, OutArray};
use super::boundary::boundary;
use super::handles;
use super::nodes::{keep_nodes, myrmex_node};
use super::status::myrmex_status;
use crate::{GroundRule, Node, OwnedTerm};

fn tuple(items: &[OwnedTerm]) -> impl Iterator<Item = Node<'_>> {
    once(Node::function("", items.len())).chain(items.iter().flat_map(OwnedTerm::nodes))
}

fn rule_term(rule: &GroundRule) -> impl Iterator<Item = Node<'_>> {
    let parts = [&rule.values, &rule.head, &rule.positive, &rule.negative];
    once(Node::function("rule", parts.len())).chain(parts.into_iter().flat_map(|part| tuple(part)))
}

pub(super) fn rule_nodes(rules: &[GroundRule]) -> Kept<Vec<myrmex_node>> {
    keep_nodes(rules.iter().flat_map(rule_term))
}

pub(super) fn reason_nodes<'a>(
    reasons: impl IntoIterator<Item = (&'a [OwnedTerm], Option<&'a GroundRule>)>,
) -> Kept<Vec<myrmex_node>> {
    keep_nodes(reasons.into_iter().flat_map(|(atoms, rule)| {
        let rules = once(Node::function("", rule.iter().len())).chain(rule.into_iter().flat_map(rule_term));
        once(Node::function("reason", 2)).chain(tuple(atoms)).chain(rules)
    }))
}

/// What a conflict, a model, a derivation or a verdict says in text, as terms that are valid until it is freed.
/// `*count` is the number of nodes.
///
/// A conflict gives `rule(Values, Head, Positive, Negative)` for each of its rules, and a model for each dropped one.
/// These are tuples: the values of the rule's variables, and the named atoms of its head, of its body, and of its body
/// under "not". Aggregates and conditions are left out, and a source rule has four empty tuples.
///
/// A derivation gives `reason(Atoms, Rules)` for each of its reasons, and a verdict one for its unfounded atoms and its
/// violated rule. These are tuples too, the second of at most one `rule`.
///
/// A term of more than 10,000 bytes may come as a MYRMEX_NODE_VERBATIM with the start of its text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_finding_nodes(
    finding: *const c_void,
    nodes: *mut *const myrmex_node,
    count: *mut usize,
) -> myrmex_status {
    boundary(|| {
        let object = handles::get_any(finding, "finding")?;
        let found = object.finding_nodes().ok_or_else(|| handles::wrong("finding", "is of another type"))?;
        OutArray::new(nodes, "nodes", count)?.set(found)
    })
}
