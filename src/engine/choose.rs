//! Chooses and builds an engine. It is the only module that knows them all.

use std::borrow::Cow;

use super::compile::SumSharing;
use super::features::{Feature, Honours};
use super::papers::{aco, backdoor, mfc};
use super::search::cdcl::Cdcl;
use super::search::portfolio::Portfolio;
use super::search::{cdcl, enumerate, walk};
use super::{Prepared, Request, Started};
use crate::error::{Error, ErrorKind, Result};
use crate::options::{EngineKind, HeuristicMode, Options, Technique, Variant};
use crate::runtime::Limits;

/// `auto` is `backdoor` for extra-models, and else it honours what `cdcl` does.
const ENGINES: [(EngineKind, &str, Honours); 6] = [
    (EngineKind::Cdcl, "cdcl", cdcl::HONOURS),
    (EngineKind::Backdoor, "backdoor", backdoor::HONOURS),
    (EngineKind::Walk, "walk", walk::HONOURS),
    (EngineKind::Aco, "aco", aco::HONOURS),
    (EngineKind::Mfc, "mfc", mfc::HONOURS),
    (EngineKind::Samc, "samc", mfc::HONOURS),
];

/// Whether the options need the grounding that is faithful to the rules as written.
pub(crate) fn needs_faithful_grounding(options: &Options) -> bool {
    options.repair || options.extra_models || options.variant == Variant::Paper
}

/// The engine that the options name, ready to work on `request`.
pub(crate) fn start(prepared: &Prepared, request: &Request, options: &Options, limits: &mut Limits) -> Started {
    let kind = choose(prepared, request, options)?;
    let completed =
        if matches!(kind, EngineKind::Auto | EngineKind::Cdcl) { None } else { prepared.completed(limits)? };
    let prepared = completed.map_or(prepared, |completed| completed);
    match kind {
        EngineKind::Auto | EngineKind::Cdcl => start_cdcl(kind, prepared, request, options, limits),
        EngineKind::Backdoor => start_backdoor(prepared, request, options, limits),
        EngineKind::Aco => aco::start(prepared, request, options, limits),
        EngineKind::Mfc | EngineKind::Samc => mfc::start(prepared, request, options, limits),
        EngineKind::Walk => {
            let compiled = prepared.compiled_with(SumSharing::of(options), limits)?;
            Ok(Box::new(walk::start(Some(prepared.program()), compiled, request, options, limits)?))
        }
    }
}

fn start_cdcl(
    kind: EngineKind,
    prepared: &Prepared,
    request: &Request,
    options: &Options,
    limits: &mut Limits,
) -> Started {
    let shared = prepared.compiled_with(SumSharing::of(options), limits)?;
    let mut compiled = Cow::Borrowed(shared);
    // A host's propagators have been set up on the variables as they are.
    if options.cdcl_without.contains(Technique::Acyclicity) && !compiled.atom_map.has_hosts {
        compiled = shared.with_edges_as_loops(limits)?;
    }
    if kind == EngineKind::Cdcl && options.threads == 1 {
        return Ok(Box::new(Cdcl::new(&compiled, request, options, limits)?));
    }
    Ok(Box::new(Portfolio::new(prepared.program(), &compiled, request, options, limits)?))
}

/// The tuned variant leaves to `cdcl` what the enumerator does not honour.
fn start_backdoor(prepared: &Prepared, request: &Request, options: &Options, limits: &mut Limits) -> Started {
    if options.variant == Variant::Paper || options.extra_models {
        return backdoor::start(prepared, request, options, limits);
    }
    let compiled = prepared.without_head_cycles(SumSharing::of(options), limits)?;
    let has_statements = !compiled.atom_map.modifiers.is_empty() || !request.heuristics.is_empty();
    let heuristic = if has_statements { options.heuristic } else { HeuristicMode::Auto };
    if !enumerate::HONOURS.serves(&compiled.atom_map, request, &Options { heuristic, ..options.clone() }) {
        return Ok(Box::new(Cdcl::new(compiled, request, options, limits)?));
    }
    Ok(Box::new(enumerate::Enumerator::new(compiled, request, options, limits)?))
}

/// The engine to start, unless it does not honour a feature. Head cycles are refused later, with their place.
fn choose(prepared: &Prepared, request: &Request, options: &Options) -> Result<EngineKind> {
    let is_auto = options.engine == EngineKind::Auto;
    let kind = if is_auto && options.extra_models { EngineKind::Backdoor } else { options.engine };
    // A heuristic only orders the models, so an engine that the host has named may do without.
    let features =
        || prepared.features().chain(Feature::of_request(request, options)).filter(|&it| it != Feature::Heuristic);
    let honours = ENGINES.iter().find(|engine| engine.0 == kind).map_or(cdcl::HONOURS, |engine| engine.2);
    let Some(missing) = honours.missing(features()) else { return Ok(kind) };
    let able: Vec<_> = ENGINES.iter().filter(|it| it.2.missing(features()).is_none()).map(|it| it.1).collect();
    let message = if able.is_empty() {
        format!("no engine has all of: {}", features().map(Feature::name).collect::<Vec<_>>().join(", "))
    } else {
        format!("this engine has no {}: set the option `engine` to {} or auto", missing.name(), able.join(", "))
    };
    Err(Error::new(ErrorKind::Option, message))
}
