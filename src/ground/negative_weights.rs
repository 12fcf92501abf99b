//! Rewrites sums with negative weights into sums without, keeping the stable models one to one.
//!
//! Outside of recursion, a literal with weight `-w` becomes its opposite with weight `w`. Under recursion that is
//! wrong, and the saturation of Alviano, Faber and Gebser (2015) takes its place, at the price of a disjunction.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::{Atom, GroundProgram, Lit, Rule, RuleId};
use crate::error::Result;
use crate::runtime::Limits;

/// A sum that must reach `bound`. The weights may have either sign.
pub(crate) struct Threshold<'a> {
    pub bound: i64,
    pub terms: &'a [(Lit, i64)],
}

/// The program without negative weights. Its atoms keep their numbers, and its rules their origins.
pub(crate) fn eliminate<'a>(program: &'a GroundProgram, limits: &mut Limits) -> Result<Cow<'a, GroundProgram>> {
    let has_negative_weight = |rule: &Rule| rule.sum.is_some_and(|sum| sum.weights.iter().any(|&weight| weight < 0));
    if !program.weight_rules().any(|rule| has_negative_weight(&rule)) {
        return Ok(Cow::Borrowed(program));
    }
    let components = program.positive_components(limits)?;
    limits.hold_more(program.memory())?;
    let mut rewritten = program.without_rules();
    for (index, rule) in program.rules().enumerate() {
        limits.tick(1 + rule.body.len())?;
        rewritten.set_origin(program.origin(RuleId(index as u32)));
        if has_negative_weight(&rule) {
            // No edge leads to a higher component, so only the lowest of the head can be reached back.
            let lowest = rule.head.iter().map(|atom| components.of[atom.index()]).min();
            let sum = Threshold { bound: rule.bound(), terms: &rule.weighted_body().collect::<Vec<_>>() };
            let holds = define_any(&mut rewritten, &[sum], |atom| Some(components.of[atom.index()]) == lowest)?;
            rewritten.add(Rule { body: &[holds.positive()], sum: None, ..rule })?;
        } else {
            rewritten.add(rule)?;
        }
    }
    Ok(Cow::Owned(rewritten))
}

/// A new atom that stands for one aggregate, which is true when any of `sums` reaches its bound: two sums express
/// `!=`. `is_recursive` must hold for every atom of the sums that may depend positively on the new one.
pub(crate) fn define_any(
    program: &mut GroundProgram,
    sums: &[Threshold<'_>],
    is_recursive: impl Fn(Atom) -> bool,
) -> Result<Atom> {
    let holds = program.new_atom()?;
    let mut saturation = Saturation { holds, holds_in_model: None, absences: FxHashMap::default() };
    for sum in sums {
        let (mut body, mut weights) = (Vec::new(), Vec::new());
        let mut bound = i128::from(sum.bound);
        for &(lit, weight) in sum.terms {
            body.push(match weight {
                0.. => lit,
                _ if !is_recursive(lit.atom()) => !lit,
                _ if lit.is_negative() => program.negation(lit)?,
                _ => saturation.absence(program, lit.atom())?.positive(),
            });
            // The one weight without an absolute value stays as it is, and `add` refuses it.
            weights.push(weight.wrapping_abs());
            bound -= i128::from(weight.min(0));
        }
        // A bound beyond 64 bits is out of the weights' reach.
        if let Ok(bound) = i64::try_from(bound) {
            program.add(Rule::new(&[holds], &body).with_sum(bound, &weights).auxiliary())?;
        }
    }
    Ok(holds)
}

struct Saturation {
    holds: Atom,
    holds_in_model: Option<Lit>,
    absences: FxHashMap<Atom, Atom>,
}

impl Saturation {
    /// An atom that stands for "`atom` is missing from the smaller set", and is true anyway once the sum holds.
    fn absence(&mut self, program: &mut GroundProgram, atom: Atom) -> Result<Atom> {
        if let Some(&absent) = self.absences.get(&atom) {
            return Ok(absent);
        }
        let holds_in_model = match self.holds_in_model {
            Some(lit) => lit,
            None => *self.holds_in_model.insert(program.negation(self.holds.negative())?),
        };
        let absent = program.new_atom()?;
        program.add(Rule::new(&[absent], &[atom.negative()]).auxiliary())?;
        program.add(Rule::new(&[absent], &[self.holds.positive()]).auxiliary())?;
        program.add(Rule::new(&[atom, absent], &[holds_in_model]).auxiliary())?;
        self.absences.insert(atom, absent);
        Ok(absent)
    }
}
