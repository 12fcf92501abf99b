//! Translates any ground program without head cycles into normal rules and constraints, in polynomial size.
//!
//! The atoms of the source keep their numbers, and its stable models and the translation's correspond one to one.
//! Normal rules and constraints pass through as they are, in their order.

mod circuit;
mod diagram;
mod heads;
mod program;
#[cfg(test)]
mod samples;
pub(crate) mod sorter;
mod sums;

pub(crate) use program::{NormalProgram, NormalRule};

use super::{AtomSet, ExternalValue, GroundProgram, Lit, Rule, RuleId, acyclicity, negative_weights};
use crate::error::Result;
use crate::graph::Lists;
use crate::runtime::Limits;

pub(crate) fn translate(source: &GroundProgram, limits: &mut Limits) -> Result<NormalProgram> {
    let without_edges = acyclicity::eliminate(source, limits)?;
    let program = negative_weights::eliminate(&without_edges, limits)?;
    heads::refuse_head_cycles(&program, limits)?;
    let hides_negation = atoms_that_hide_negation(source, limits)?;
    let may_be_dropped = |rule: &Rule| {
        let negates =
            |(lit, weight): (Lit, i64)| lit.is_negative() || weight < 0 || hides_negation.contains(lit.atom());
        !rule.is_choice() && (rule.head.is_empty() || rule.weighted_body().any(negates))
    };
    // Those eliminations add only auxiliary rules, and keep the others in their order.
    let mut written = source.rules().zip(0..).filter(|(rule, _)| !rule.auxiliary);

    let mut normal = NormalProgram::new(source.atom_count(), program.atom_count());
    let (mut sums, mut heads) = (sums::Sums::default(), heads::Heads::default());
    let mut sum_body = Vec::new();
    for rule in program.rules() {
        limits.tick(1 + rule.head.len() + rule.body.len())?;
        let original = if rule.auxiliary { None } else { written.next() };
        let droppable = original.filter(|(rule, _)| may_be_dropped(rule)).map(|(_, index)| RuleId(index));
        if rule.sum.is_some() {
            sum_body = sums.translate(&rule, &mut normal, limits)?;
        }
        heads.translate(&rule, if rule.sum.is_some() { &sum_body } else { rule.body }, droppable, &mut normal)?;
        limits.hold(normal.memory() + sums.memory())?;
    }
    for (atom, value) in source.open_externals() {
        match value {
            ExternalValue::Free => heads.choose(atom, &[], &mut normal)?,
            ExternalValue::True => normal.add(atom, &[], None)?,
            ExternalValue::False | ExternalValue::Release => {}
        }
    }
    normal.require(&source.assumptions)?;
    Ok(normal)
}

/// The atoms whose auxiliary rules use `not`, at any depth. A rule that has one in its body was written with `not`.
pub(crate) fn atoms_that_hide_negation(program: &GroundProgram, limits: &mut Limits) -> Result<AtomSet> {
    let auxiliary = || program.rules().zip(0u32..).filter(|(rule, _)| rule.auxiliary && !rule.is_choice());
    let users = Lists::group_within(program.atom_count(), limits, |add| {
        auxiliary().for_each(|(rule, index)| rule.body.iter().for_each(|lit| add(lit.atom().index(), index)));
    })?;
    let negates = |rule: &Rule| rule.weighted_body().any(|(lit, weight)| lit.is_negative() || weight < 0);
    let mut pending: Vec<u32> = auxiliary().filter(|(rule, _)| negates(rule)).map(|(_, index)| index).collect();
    let mut hiding = AtomSet::new(program.atom_count());
    while let Some(index) = pending.pop() {
        limits.tick(2)?;
        if let &[head] = program.rule(RuleId(index)).head
            && !hiding.contains(head)
        {
            hiding.set(head, true);
            pending.extend(&users[head.index()]);
        }
    }
    Ok(hiding)
}
