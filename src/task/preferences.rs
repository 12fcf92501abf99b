//! Minimal and maximal models, and clingo's ways to ask for them: `dom_mod` and domRec.

use std::sync::Arc;

use super::plan::Plan;
use crate::engine::{Prepared, Recording, Request, default_statements};
use crate::error::{Diagnostic, Result, WarningCode};
use crate::options::{DomMod, EnumMode, HeuristicMode, OptMode, Options};
use crate::runtime::Limits;

/// Adds the default heuristic to `request`, and the recording to `plan`. Returns a warning if an option has no effect.
pub(super) fn prepare(
    plan: &mut Plan,
    request: &mut Request,
    prepared: &Prepared,
    options: &Options,
    limits: &mut Limits,
) -> Result<Option<Diagnostic>> {
    let is_domain = options.heuristic == HeuristicMode::Domain;
    let dom_mod = options.dom_mod.filter(|_| is_domain).and_then(|dom_mod| applicable(dom_mod, options.opt_mode));
    if let Some(dom_mod) = dom_mod {
        request.heuristics = default_statements(prepared.program(), dom_mod, limits)?;
    }
    let recording = match plan.minimal_in.take() {
        Some(lits) => Some(Recording::minimal_in(lits, limits)?),
        None if plan.mode == EnumMode::DomRec && is_domain => Recording::of_domain(prepared, request, dom_mod, limits)?,
        None => None,
    };
    plan.recording = recording.map(Arc::new);
    let (message, hint) = if plan.mode == EnumMode::DomRec && plan.recording.is_none() {
        (
            "domRec has no domain atoms, so all models come",
            "it needs heuristic=domain, and atoms that `#heuristic` or `dom_mod` gives a positive level",
        )
    } else if options.dom_mod.is_some() && !is_domain {
        ("`dom_mod` has no effect", "it needs heuristic=domain")
    } else {
        return Ok(None);
    };
    Ok(Some(Diagnostic::warning(WarningCode::Other, message).with_hint(hint)))
}

/// An objective that is ignored has no atoms to pick.
fn applicable(dom_mod: DomMod, mode: OptMode) -> Option<DomMod> {
    let lost = if mode == OptMode::Ignore { dom_mod.picks & DomMod::OPT } else { 0 };
    (lost == 0 || lost != dom_mod.picks).then_some(DomMod { picks: dom_mod.picks - lost, ..dom_mod })
}
