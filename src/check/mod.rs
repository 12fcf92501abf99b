//! Is this set of atoms a stable model? Decided straight from the definition, with no code of any engine.
//!
//! A stable model satisfies every rule and statement, and no smaller set satisfies its reduct.

mod foundation;
pub(crate) mod integers;
mod search;

use std::fmt;

use crate::error::Result;
use crate::graph::{Components, Lists};
use crate::ground::{Atom, AtomSet, ExternalValue, GroundProgram, Lit, Rule, RuleId};
use crate::runtime::Limits;

/// Why a set of atoms is no stable model.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    /// The rule's body holds, and its head does not.
    ViolatedRule(RuleId),
    /// The model without these atoms still satisfies the reduct.
    Unfounded(Vec<Atom>),
    FailedAssumption(Lit),
    /// The external atom does not have the value that it was given.
    FailedExternal(Atom),
    /// The edges that hold have a cycle through this node.
    Cycle(u32),
    /// The lazy constraint with this number has an instance whose body holds.
    ViolatedLazy(usize),
}

impl fmt::Display for Flaw {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MOST_LISTED: usize = 10;
        match self {
            Self::ViolatedRule(rule) => write!(out, "ground rule {} is violated", rule.0),
            Self::Unfounded(atoms) => {
                write!(out, "these atoms are unfounded:")?;
                atoms.iter().take(MOST_LISTED).try_for_each(|atom| write!(out, " {}", atom.index()))?;
                out.write_str(if atoms.len() > MOST_LISTED { " ..." } else { "" })
            }
            Self::FailedAssumption(lit) => {
                write!(out, "the assumption that atom {} is {} fails", lit.atom().index(), !lit.is_negative())
            }
            Self::FailedExternal(atom) => write!(out, "external atom {} has the wrong value", atom.index()),
            Self::ViolatedLazy(number) => write!(out, "lazy constraint {number} is violated"),
            Self::Cycle(node) => write!(out, "the edges have a cycle through node {node}"),
        }
    }
}

/// What keeps `model` from being a stable model of the program without the `dropped` rules, if anything does.
pub(crate) fn find_flaw(
    program: &GroundProgram,
    model: &AtomSet,
    dropped: &[RuleId],
    limits: &mut Limits,
) -> Result<Option<Flaw>> {
    limits.beside(limits.held.get(), |limits| first_flaw(program, model, dropped, limits))
}

fn first_flaw(
    program: &GroundProgram,
    model: &AtomSet,
    dropped: &[RuleId],
    limits: &mut Limits,
) -> Result<Option<Flaw>> {
    limits.hold(program.rule_count() * (1 + size_of::<RuleId>()))?;
    let mut is_dropped = vec![false; program.rule_count()];
    dropped.iter().for_each(|rule| is_dropped[rule.0 as usize] = true);
    let mut reduct = Vec::new();
    for (index, &is_dropped) in is_dropped.iter().enumerate() {
        let id = RuleId(index as u32);
        let rule = program.rule(id);
        limits.tick(1 + rule.head.len() + rule.body.len())?;
        let body_holds = match rule.sum {
            None => rule.body.iter().all(|&lit| model.satisfies(lit)),
            Some(sum) => weight_in(&rule, model) >= sum.bound,
        };
        if !body_holds || is_dropped {
            continue;
        }
        if rule.head.iter().any(|&atom| model.contains(atom)) {
            reduct.push(id);
        } else if !rule.is_choice() {
            return Ok(Some(Flaw::ViolatedRule(id)));
        }
    }
    for (number, constraint) in program.lazy.iter().enumerate() {
        let mut is_violated = false;
        let note = |_: &[Lit], _: &mut Limits| {
            is_violated = true;
            Ok(())
        };
        constraint.for_each_instance(|lit| model.satisfies(lit), limits, note)?;
        if is_violated {
            return Ok(Some(Flaw::ViolatedLazy(number)));
        }
    }
    if let Some(&lit) = program.assumptions.iter().find(|&&lit| !model.satisfies(lit)) {
        return Ok(Some(Flaw::FailedAssumption(lit)));
    }
    let mut unproven = model.clone();
    for (atom, value) in program.open_externals() {
        if value != ExternalValue::Free && model.contains(atom) != (value == ExternalValue::True) {
            return Ok(Some(Flaw::FailedExternal(atom)));
        }
        unproven.set(atom, false);
    }
    if let Some(node) = node_on_cycle(program, model, limits)? {
        return Ok(Some(Flaw::Cycle(node)));
    }
    Ok(foundation::Reduct { program, model, rules: &reduct, unproven }.unfounded_set(limits)?.map(Flaw::Unfounded))
}

/// The weight of the body's literals that hold in `model`.
fn weight_in(rule: &Rule, model: &AtomSet) -> i64 {
    rule.weighted_body().filter(|&(lit, _)| model.satisfies(lit)).map(|(_, weight)| weight).sum()
}

fn node_on_cycle(program: &GroundProgram, model: &AtomSet, limits: &mut Limits) -> Result<Option<u32>> {
    let edges = || program.edges.iter().filter(|edge| model.satisfies(edge.condition));
    let Some(last) = edges().map(|edge| edge.from.max(edge.to)).max() else { return Ok(None) };
    let graph = Lists::group_within(last as usize + 1, limits, |add| {
        edges().for_each(|edge| add(edge.from as usize, edge.to));
    })?;
    let components = Components::within(&graph, limits)?;
    Ok((0..=last).find(|&node| components.is_cyclic(node as usize)))
}

#[cfg(test)]
mod tests;
