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

pub(super) use self::tuned::{Tuned, takes};
use super::compile::{Compiled, Image};
use super::prepared::Prepared;
use super::{Engine, Goal, Request};
use crate::error::Result;
use crate::options::Options;
use crate::runtime::Limits;

pub(super) fn start_paper(
    prepared: &Prepared,
    request: &Request,
    options: &Options,
    limits: &mut Limits,
) -> Result<Box<dyn Engine>> {
    let normal = prepared.normal(limits)?;
    limits.hold(normal.memory())?;
    let search = extensions::Extensions::new(prepared.program(), normal, request, options.extra_models, limits)?;
    Ok(Box::new(paper::Paper::new(search, normal.rule_count(), options)))
}

/// Whether [`Tuned`] can serve the request. What is no plain enumeration lives on learning.
pub(super) fn is_plain(image: &Image, request: &Request) -> bool {
    let has_one_bound = request.cost_bound.is_none() || image.objectives.len() <= 1;
    let wants_all = request.goal == Goal::Enumerate && request.projection.is_none();
    wants_all && has_one_bound && image.loops.head_cycles.len() == 0
}

/// Whether [`Tuned`] is expected to enumerate at least as fast as a conflict-driven search.
pub(super) fn suits(compiled: &Compiled, request: &Request) -> bool {
    is_plain(&compiled.image, request) && tuned::outlay(compiled).is_some()
}
