//! Starts a search from a host's hint, on any engine. A short search under the hint as assumptions completes it to a
//! model. That one is the first answer, and the engine is kept from giving it again.

use std::sync::Arc;

use super::oracle::Oracle;
use crate::engine::Prepared;
use crate::engine::Request;
use crate::error::Result;
use crate::ground::{AtomSet, Lit};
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

/// Whether two models count as one, which they do under a projection if they agree on it.
pub(super) fn are_alike(one: &AtomSet, other: &AtomSet, projection: Option<&[Lit]>) -> bool {
    projection.map_or_else(|| one == other, |lits| lits.iter().all(|&lit| one.satisfies(lit) == other.satisfies(lit)))
}
