//! Confirms that [deferred](super::deferred) sums have not changed which statements exist.
//!
//! A bound on a whole sum counts as possible even if no subset of the weights meets it. What rests on it is then false,
//! which changes no model. But a priority, a projection or an external would exist that the values do not give. So the
//! rules are grounded once more with a few values of each sum, which can only give too little. If the two differ,
//! nothing is deferred.

use std::cmp::Reverse;
use std::sync::Arc;

use crate::ground::{GroundProgram, HeadKind};
use crate::grounder::compile::{Head, NestedKind, Rule};
use crate::syntax::ast::Directive;

/// The sampled values lie near so many of the integers that sums were compared with, at most.
const MOST_BOUNDS: usize = 8;
/// And near the ends of so many equal parts of the range.
const PARTS: i128 = 4;

/// How a pass takes the assigned sums.
#[derive(Clone, Default)]
pub(crate) enum SumValues {
    #[default]
    Deferred,
    /// A few values of each, some of them near these integers.
    Sampled(Arc<[i64]>),
    All,
}

/// The first few integers that sums have been compared with.
#[derive(Clone, Default)]
pub(in crate::grounder) struct Bounds(Vec<i64>);

impl Bounds {
    pub fn note(&mut self, bound: i64) {
        if self.0.len() < MOST_BOUNDS && !self.0.contains(&bound) {
            self.0.push(bound);
        }
    }

    pub fn sampling(&self) -> SumValues {
        SumValues::Sampled(self.0[..].into())
    }
}

/// Whether it counts that it has an instance, even one that is false in every model.
pub(in crate::grounder) fn counts_by_existence(rule: &Rule) -> bool {
    matches!(rule.head, Head::Directive(Directive::Minimize | Directive::Project | Directive::External, _))
}

/// Whether no statement can owe its existence to it.
pub(in crate::grounder) fn derives_nothing(rule: &Rule) -> bool {
    matches!(&rule.head, Head::Atoms(HeadKind::Disjunction, atoms) if atoms.is_empty())
        && !rule.nested.iter().any(|nested| matches!(nested.kind, NestedKind::Disjunction))
}

pub(in crate::grounder) fn have_same_statements(one: &GroundProgram, other: &GroundProgram) -> bool {
    let statements = |program: &GroundProgram| {
        let priorities: Vec<_> = program.objectives().iter().map(|objective| objective.priority).collect();
        (priorities, program.projection.as_ref().map(Vec::is_empty), program.externals.len())
    };
    statements(one) == statements(other)
}

/// Some values of a sum, ascending: its ends, and greedy ones on either side of each bound.
pub(in crate::grounder) fn sample(constant: i128, mut weights: Vec<i128>, bounds: &[i64]) -> Vec<i128> {
    let least = constant + weights.iter().filter(|&&weight| weight < 0).sum::<i128>();
    weights.iter_mut().for_each(|weight| *weight = weight.abs());
    weights.sort_unstable_by_key(|&weight| Reverse(weight));
    let width: i128 = weights.iter().sum();
    let up_to =
        |room: i128| weights.iter().fold(0, |sum, weight| if sum + weight <= room { sum + weight } else { sum });
    let near = bounds.iter().map(|&bound| i128::from(bound) - least).flat_map(|it| [it - 1, it, it + 1]);
    let targets = near.chain((0..=PARTS).map(|part| width * part / PARTS));
    let mut values: Vec<_> = targets.flat_map(|it| [least + up_to(it), least + width - up_to(width - it)]).collect();
    values.sort_unstable();
    values.dedup();
    values
}
