//! Chooses and builds an engine. It is the only module that knows them all.

use super::papers::{aco, backdoor, mfc};
use super::search::portfolio::Portfolio;
use super::search::{cdcl, enumerate, walk};
use super::{Engine, Prepared, Request};
use crate::error::{Error, ErrorKind, Result};
use crate::options::{EngineKind, HeuristicMode, Options, Variant};
use crate::runtime::Limits;

/// Whether the options need the grounding that is faithful to the rules as written.
pub(crate) fn needs_faithful_grounding(options: &Options) -> bool {
    options.repair || options.extra_models || options.variant == Variant::Paper
}

/// The engine that the options name, ready to work on `request`.
pub(crate) fn start(
    prepared: &Prepared,
    request: &Request,
    options: &Options,
    limits: &mut Limits,
) -> Result<Box<dyn Engine>> {
    match choose(options)? {
        EngineKind::Cdcl if options.threads == 1 => cdcl::start(prepared.compiled(limits)?, request, options, limits),
        EngineKind::Auto | EngineKind::Cdcl => {
            Ok(Box::new(Portfolio::new(prepared.program(), prepared.compiled(limits)?, request, options, limits)?))
        }
        EngineKind::Backdoor => start_backdoor(prepared, request, options, limits),
        EngineKind::Aco => aco::start(prepared, request, options, limits),
        kind @ (EngineKind::Mfc | EngineKind::Samc) => mfc::start(kind, prepared, request, options, limits),
        EngineKind::Walk => {
            Ok(Box::new(walk::start(Some(prepared.program()), prepared.compiled(limits)?, request, options, limits)?))
        }
    }
}

/// The tuned variant leaves to `cdcl` what lives on learning or on the order of decisions.
fn start_backdoor(
    prepared: &Prepared,
    request: &Request,
    options: &Options,
    limits: &mut Limits,
) -> Result<Box<dyn Engine>> {
    if options.variant == Variant::Paper || options.extra_models {
        return backdoor::start_paper(prepared, request, options, limits);
    }
    let compiled = prepared.without_head_cycles(limits)?;
    let is_steered = options.heuristic == HeuristicMode::Domain && !compiled.atom_map.modifiers.is_empty();
    if is_steered || !enumerate::is_plain(&compiled.atom_map, request) {
        return cdcl::start(compiled, request, options, limits);
    }
    Ok(Box::new(enumerate::Enumerator::new(compiled, request, options, limits)?))
}

/// Only one engine has extra-models.
fn choose(options: &Options) -> Result<EngineKind> {
    match (options.engine, options.extra_models) {
        (engine, false) => Ok(engine),
        (EngineKind::Auto | EngineKind::Backdoor, true) => Ok(EngineKind::Backdoor),
        (_, true) => {
            let message = "this engine has no extra-models: set the option `engine` to backdoor or auto";
            Err(Error::new(ErrorKind::Option, message))
        }
    }
}
