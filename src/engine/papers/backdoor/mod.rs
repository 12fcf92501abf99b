//! The search on a back-door: a set of atoms whose values settle all others, so that only they are ever chosen.
//!
//! [`extensions`] is the search of Khaled and Benhamou. Once it is settled which atoms under `not` are assumed false,
//! the program is Horn.

mod bound;
mod closure;
mod extensions;
mod horn;
mod implication_graph;
mod paper;

use crate::engine::features::{BY_FILTERING, Feature, Honours};
use crate::engine::prepared::Prepared;
use crate::engine::{Request, Started};
use crate::options::Options;
use crate::runtime::Limits;

pub(crate) const HONOURS: Honours = Honours(&[BY_FILTERING, &[Feature::ExtraModels]]);

pub(crate) fn start(prepared: &Prepared, request: &Request, options: &Options, limits: &mut Limits) -> Started {
    let normal = prepared.normal(limits)?;
    limits.hold(normal.memory())?;
    let search = extensions::Extensions::new(prepared.program(), normal, request, options.extra_models, limits)?;
    Ok(Box::new(paper::Paper::new(search, normal.rule_count(), options)))
}
