//! Starts a search from a host's hint, on any engine. A short search under the hint as assumptions completes it to a
//! model. That one is the first answer, and the engine is kept from giving it again.

use std::sync::Arc;

use super::oracle::Oracle;
use super::{Answer, Task};
use crate::engine::{Found, Goal, Prepared, Request};
use crate::error::Result;
use crate::ground::{Atom, AtomSet};
use crate::options::Options;
use crate::runtime::Limits;

/// The slices that the completion may take: these, and one more for so many rules.
const LEAST_SLICES: usize = 20;
const RULES_PER_SLICE: usize = 2000;

/// A model that `request` wants and that follows its hint, if one is soon found. Externals keep their own values.
pub(super) fn complete_hint(
    prepared: &Arc<Prepared>,
    request: &Request,
    options: &Options,
    limits: &mut Limits,
) -> Result<Option<AtomSet>> {
    let (program, mut oracle) = (prepared.program(), Oracle::new(prepared.clone(), options));
    let hinted = request.hint.iter().filter(|lit| !program.externals.contains_key(&lit.atom()));
    let assumptions = request.assumptions.iter().chain(hinted).copied().collect();
    oracle.begin(&Request { goal: Default::default(), assumptions, projection: None, ..request.clone() }, limits)?;
    for _ in 0..LEAST_SLICES + program.rule_count() / RULES_PER_SLICE {
        if let Some(result) = oracle.step(limits)? {
            return Ok(result);
        }
    }
    Ok(None)
}

impl Task {
    /// The first answer, which the engine is to go on from.
    pub(super) fn start_from(&mut self, atoms: AtomSet) -> Box<Answer> {
        let value = |atom: Atom| if atoms.contains(atom) { atom.positive() } else { atom.negative() };
        self.request.hint = (1..self.program.atom_count()).map(Atom::from_index).map(value).collect();
        let mut answer = self.answer(Found { atoms: atoms.clone(), ..Found::default() });
        (answer.optimal, self.exhausted) = (self.optimisation.among_optima, self.optimisation.wants_one);
        if self.request.goal == Goal::Optimise {
            self.admit_cheaper(&answer.costs);
            self.request.cost_bound = Some(answer.costs.clone());
        } else {
            self.enumeration.given = Some(atoms);
        }
        (self.counts.stable, self.counts.optimal, self.has_begun) = (1, answer.optimal.into(), true);
        answer
    }
}
