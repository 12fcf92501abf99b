//! Questions that a few searches settle: is this set of atoms a stable model, and is there one with this literal?

use std::sync::Arc;

use super::RootAssumptions;
use super::oracle::Oracle;
use super::plan::{Plan, is_every_model_optimal};
use super::relax::{RuleKind, RuleKinds, new_selector, relax, restricted};
use crate::check::{Flaw, find_flaw};
use crate::engine::{Found, Goal, Prepared, Request};
use crate::error::{Error, ErrorKind, Result};
use crate::ground::{AtomSet, GroundProgram, Lit, Rule};
use crate::grounder::Grounding;
use crate::options::Options;
use crate::runtime::Limits;

pub(crate) enum Judgement {
    Stable,
    Optimal,
    /// It is stable, and this model is cheaper, at these costs.
    Beaten(Found, Vec<i64>),
    Flawed(Flaw),
    /// It is stable, but the host's propagators do not accept it.
    Rejected,
}

/// Judges the sets of atoms that satisfy `fixed`, by the best of them.
pub(crate) fn judge(
    grounding: &Grounding,
    (prepared, root_assumptions): (&Arc<Prepared>, &RootAssumptions),
    fixed: &[Lit],
    options: &Options,
    limits: &mut Limits,
) -> Result<Judgement> {
    let (program, mut oracle) = (prepared.program(), Oracle::new(prepared.clone(), options).under(root_assumptions));
    let plain = prepared.without_hosts().unwrap_or(prepared);
    let request = Request { assumptions: fixed.to_vec(), ..Request::default() };
    let has_costs = Plan::new(program, &grounding.symbols, None, options)?.has_costs;
    let model = if has_costs { oracle.optimum(request.clone(), limits)? } else { oracle.solve(&request, limits)? };
    let Some(model) = model else {
        if prepared.without_hosts().is_some()
            && Oracle::new(plain.clone(), options).under(root_assumptions).solve(&request, limits)?.is_some()
        {
            return Ok(Judgement::Rejected);
        }
        return flaw(grounding, root_assumptions.imposed_on(plain).program(), fixed, options, limits)
            .map(Judgement::Flawed);
    };
    if !has_costs {
        let is_optimal = grounding.has_written_objective() && is_every_model_optimal(grounding, options);
        return Ok(if is_optimal { Judgement::Optimal } else { Judgement::Stable });
    }
    let costs = oracle.costs(&model);
    oracle.begin(&Request { goal: Goal::Optimise, cost_bound: Some(costs.clone()), ..Request::default() }, limits)?;
    while let Some(other) = oracle.next(limits)? {
        let lower = oracle.costs(&other);
        if lower < costs {
            let atoms = restricted(&other, plain.program());
            return Ok(Judgement::Beaten(Found { atoms, values: oracle.values, ..Found::default() }, lower));
        }
    }
    Ok(Judgement::Optimal)
}

/// Completes the fixed atoms so that the fewest rules are violated, and has the checker say what is wrong then.
/// `program` is that of the grounding, with the root assumptions.
fn flaw(
    grounding: &Grounding,
    program: &GroundProgram,
    fixed: &[Lit],
    options: &Options,
    limits: &mut Limits,
) -> Result<Flaw> {
    let kinds = RuleKinds::new(grounding, limits)?;
    let mut is_fixed = AtomSet::new(program.atom_count());
    fixed.iter().for_each(|lit| is_fixed.set(lit.atom(), true));
    let mut relaxed = relax(program, limits, |id, relaxed| {
        let (rule, kind) = (program.rule(id), kinds.of(id));
        if rule.is_choice() || rule.auxiliary && kind != Some(RuleKind::Contradiction) {
            return Ok(None);
        }
        let selector = new_selector(relaxed)?;
        // A rule that only defines what is being completed is the last to be blamed.
        let is_constraint = rule.head.is_empty() || kind == Some(RuleKind::Constraint);
        let defines = !is_constraint && !rule.head.iter().any(|&atom| is_fixed.contains(atom));
        relaxed.minimize(defines.into(), &[(selector.positive(), 1)]).map(|()| Some(selector))
    })?;
    relaxed.minimize(0, &program.assumptions.iter().map(|&lit| (!lit, 1)).collect::<Vec<_>>())?;
    (relaxed.assumptions, relaxed.edges) = (fixed.to_vec(), Vec::new());
    for lit in fixed {
        relaxed.add(Rule::choice(&[lit.atom()], &[]))?;
    }
    let completed = match Oracle::of(relaxed, options).optimum(Request::default(), limits)? {
        Some(model) => restricted(&model, program),
        None => {
            let mut atoms = AtomSet::new(program.atom_count());
            fixed.iter().for_each(|lit| atoms.set(lit.atom(), !lit.is_negative()));
            atoms
        }
    };
    find_flaw(program, &completed, &[], limits)?
        .ok_or_else(|| Error::new(ErrorKind::Internal, "the search has missed a model that the checker accepts"))
}

/// Whether each of `lits` holds in some model that the options speak of: an optimal one, if they ask for optimisation.
pub(crate) fn are_possible(
    grounding: &Grounding,
    oracle: &mut Oracle,
    lits: &[Lit],
    options: &Options,
    limits: &mut Limits,
) -> Result<Vec<bool>> {
    let plan = Plan::new(oracle.program(), &grounding.symbols, None, options)?;
    let mut request = Request { cost_bound: plan.cost_bound, ..Request::default() };
    if plan.optimises {
        let Some(best) = oracle.optimum(request.clone(), limits)? else { return Ok(vec![false; lits.len()]) };
        request.cost_bound = Some(oracle.costs(&best));
    }
    if let &[lit] = lits {
        request.assumptions.push(lit);
        return Ok(vec![oracle.solve(&request, limits)?.is_some()]);
    }
    let mut open: Vec<Lit> = lits.iter().copied().filter(|&lit| lit != Lit::FALSE).collect();
    open.sort_unstable();
    open.dedup();
    oracle.begin(&Request { goal: Goal::Narrow, ..request }, limits)?;
    while !open.is_empty()
        && let Some(model) = oracle.next(limits)?
    {
        open.retain(|&lit| !model.satisfies(lit));
        if !open.is_empty() {
            oracle.require_any(&open);
        }
    }
    Ok(lits.iter().map(|lit| *lit != Lit::FALSE && open.binary_search(lit).is_err()).collect())
}
