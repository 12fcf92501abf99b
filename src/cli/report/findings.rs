//! Conflicts, verdicts, answers to queries and derivations, as text and as JSON.

use std::fmt::Write;

use crate::{Conflict, ConflictKind, GroundRule, Reason, Verdict};
use serde_json::{Value, json};

use super::joined;
use crate::cli::inquire::{Findings, Query};

fn heading(conflict: &Conflict) -> String {
    let what = match conflict.kind {
        ConflictKind::Contradiction => "No constraint is at fault. The rules contradict this",
        ConflictKind::OddLoop => "No constraint is at fault. These rules defeat themselves, as in an odd loop",
        _ => "These cannot hold together",
    };
    format!("{what} ({}):", if conflict.is_minimal { "minimal" } else { "may not be minimal" })
}

pub fn append_text(findings: &Findings, out: &mut String) -> std::fmt::Result {
    for Query { atom, in_some, in_every } in &findings.queries {
        let models = match (in_some, in_every) {
            (true, true) => "every model",
            (true, false) => "some models, but not in all",
            (false, _) => "no model",
        };
        writeln!(out, "Query: {atom} holds in {models}")?;
    }
    if let Some(conflict) = &findings.conflict {
        writeln!(out, "{}", heading(conflict))?;
        conflict.rules.iter().try_for_each(|rule| writeln!(out, "Conflict: {rule}"))?;
    }
    match &findings.verdict {
        Some(Verdict::Beaten(model)) => writeln!(out, "Better: {model}\nOptimization: {}", joined(model.costs(), " "))?,
        Some(Verdict::Violated(rule)) => writeln!(out, "Violated: {rule}")?,
        Some(Verdict::Unfounded(atoms)) => writeln!(out, "Unfounded: {}", atoms.join(" "))?,
        _ => {}
    }
    findings.derivations.iter().try_for_each(|derivation| write!(out, "{derivation}"))
}

pub fn rule(rule: &GroundRule) -> Value {
    let (file, line) = rule.place.as_ref().map_or(("", 0), |place| (&place.file, place.line));
    let mut object = json!({"File": file, "Line": line, "Rule": rule.text});
    if !rule.variables.is_empty() {
        object["Variables"] = rule.variables.iter().cloned().collect();
    }
    object
}

fn reason(reason: &Reason) -> Value {
    let mut object = reason.rule.as_ref().map_or_else(|| json!({}), rule);
    object["Kind"] = format!("{:?}", reason.kind).into();
    object["Atom"] = reason.atom.as_str().into();
    object["Children"] = reason.children.as_slice().into();
    object
}

/// The members of the top level.
pub fn members(findings: &Findings) -> Vec<(&'static str, Value)> {
    let mut members = Vec::new();
    if !findings.queries.is_empty() {
        let query = |it: &Query| json!({"Atom": it.atom, "Some": it.in_some, "Every": it.in_every});
        members.push(("Queries", findings.queries.iter().map(query).collect()));
    }
    if let Some(conflict) = &findings.conflict {
        members.push(("Conflict", conflict.rules.iter().map(rule).collect()));
        members.push(("ConflictKind", format!("{:?}", conflict.kind).into()));
        members.push(("ConflictMinimal", conflict.is_minimal.into()));
    }
    match &findings.verdict {
        Some(Verdict::Beaten(model)) => {
            let terms: Vec<String> = model.terms().map(|term| term.to_string()).collect();
            members.push(("Better", json!({"Value": terms, "Costs": model.costs()})));
        }
        Some(Verdict::Violated(violated)) => members.push(("Violated", rule(violated))),
        Some(Verdict::Unfounded(atoms)) => members.push(("Unfounded", json!(atoms))),
        _ => {}
    }
    if !findings.derivations.is_empty() {
        let trees = findings.derivations.iter().map(|tree| tree.reasons.iter().map(reason).collect::<Value>());
        members.push(("Why", trees.collect()));
    }
    members
}
