//! The search on a back-door: a set of atoms whose values settle all others, so that only they are ever chosen.
//!
//! [`extensions`] is the search of Khaled and Benhamou. Once it is settled which atoms under `not` are assumed false,
//! the program is Horn. [`tuned`] counts and enumerates with hundreds of nodes of the tree at a time.

mod blame;
mod bound;
mod closure;
mod extensions;
mod horn;
mod paper;
mod tuned;

use super::compile::Compiled;
use super::prepared::Prepared;
use super::{Engine, Goal, Request, cdcl};
use crate::error::Result;
use crate::limits::Limits;
use crate::options::{HeuristicMode, Options, Variant};

pub(crate) fn start(
    prepared: &Prepared,
    request: &Request,
    options: &Options,
    limits: &mut Limits,
) -> Result<Box<dyn Engine>> {
    if options.variant == Variant::Tuned && !options.extra_models {
        return start_tuned(prepared.without_head_cycles(limits)?, request, options, limits);
    }
    let normal = prepared.normal(limits)?;
    let search = extensions::Extensions::new(prepared.program(), normal, request, options.extra_models);
    let engine = paper::Paper::new(search, normal.rule_count(), options);
    limits.hold(engine.memory())?;
    Ok(Box::new(engine))
}

/// What is no plain enumeration lives on learning or on the order of decisions, and so is left to `cdcl`.
pub(crate) fn start_tuned(
    compiled: &Compiled,
    request: &Request,
    options: &Options,
    limits: &mut Limits,
) -> Result<Box<dyn Engine>> {
    let is_steered = options.heuristic == HeuristicMode::Domain && !compiled.image.modifiers.is_empty();
    if is_plain(compiled, request) && !(is_steered && request.known.is_empty()) {
        Ok(Box::new(tuned::Tuned::new(compiled, request, options, limits)?))
    } else {
        cdcl::start(compiled, request, options, limits)
    }
}

/// Whether the tuned variant is expected to enumerate at least as fast as `cdcl`.
pub(crate) fn suits(compiled: &Compiled, request: &Request) -> bool {
    is_plain(compiled, request) && tuned::outlay(compiled).is_some()
}

fn is_plain(compiled: &Compiled, request: &Request) -> bool {
    let has_one_bound = request.cost_bound.is_none() || compiled.image.objectives.len() <= 1;
    let wants_all = request.goal == Goal::Enumerate && request.projection.is_none();
    wants_all && has_one_bound && compiled.image.loops.head_cycles.len() == 0
}
