//! Conflict handles: why a program has no model.

use super::arguments::{Kept, Out, OutArray};
use super::boundary::boundary;
use super::findings::rule_nodes;
use super::handles::{self, Held, Object};
use super::nodes::myrmex_node;
use super::rules::{describe, myrmex_rule};
use super::solver::{myrmex_solver, with_solver};
use super::status::myrmex_status;
use crate::{Conflict, ConflictKind};

/// Rules that cannot hold together. It never changes, and what it hands out is valid until it is freed.
pub struct myrmex_conflict {
    kind: ConflictKind,
    is_minimal: bool,
    rules: Kept<Vec<myrmex_rule>>,
    nodes: Kept<Vec<myrmex_node>>,
}

impl Object for myrmex_conflict {
    const NAME: &'static str = "conflict";
}

impl Held for myrmex_conflict {
    fn heap_bytes(&self) -> usize {
        self.rules.string_bytes() + size_of_val(&self.nodes.value[..])
    }

    fn finding_nodes(&self) -> Option<&[myrmex_node]> {
        Some(&self.nodes.value)
    }
}

/// What a conflict consists of. Each comes up only if the program has no model without the kinds before it.
#[repr(C)]
pub enum myrmex_conflict_type {
    /// There is no conflict: the program has a stable model.
    MYRMEX_CONFLICT_NONE = 0,
    /// Constraints, bounds of choices and assumptions.
    MYRMEX_CONFLICT_CONSTRAINTS = 1,
    /// Pairs of an atom and its classical negation, or the acyclicity of the edges.
    MYRMEX_CONFLICT_CONTRADICTION = 2,
    /// Rules with `not`, among which is an odd loop.
    MYRMEX_CONFLICT_ODD_LOOP = 3,
}

/// Finds a minimal set of rules that leaves the program without a stable model. The host must free it. The search for
/// models stays where it is.
///
/// If the call is stopped, the status is still MYRMEX_OK, and myrmex_solver_stop_reason() says why. It then gives the
/// set so far, or null before the first proof, and a later call goes on from there.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_solver_explain(
    solver: *mut myrmex_solver,
    conflict: *mut *mut myrmex_conflict,
) -> myrmex_status {
    let keep = |Conflict { kind, rules, is_minimal }| {
        let nodes = rule_nodes(&rules);
        let rules = Kept::new(|strings| rules.iter().map(|rule| describe(rule, strings)).collect());
        myrmex_conflict { kind, is_minimal, rules, nodes }
    };
    with_solver(solver, |solver| Out::new(conflict, "conflict")?.set(handles::insert_any(solver.explain()?.map(keep))?))
}

/// Frees a conflict.
#[unsafe(no_mangle)]
pub extern "C" fn myrmex_conflict_free(conflict: *mut myrmex_conflict) -> myrmex_status {
    boundary(|| handles::remove(conflict).map(drop))
}

/// What its rules are, or that there is no conflict.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_conflict_kind(
    conflict: *const myrmex_conflict,
    kind: *mut myrmex_conflict_type,
) -> myrmex_status {
    use myrmex_conflict_type::*;
    boundary(|| {
        let known = handles::get(conflict)?.kind;
        Out::new(kind, "kind")?.set(match known {
            ConflictKind::None => MYRMEX_CONFLICT_NONE,
            ConflictKind::Constraints => MYRMEX_CONFLICT_CONSTRAINTS,
            ConflictKind::Contradiction => MYRMEX_CONFLICT_CONTRADICTION,
            ConflictKind::OddLoop => MYRMEX_CONFLICT_ODD_LOOP,
        })
    })
}

/// Its rules.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_conflict_rules(
    conflict: *const myrmex_conflict,
    rules: *mut *const myrmex_rule,
    count: *mut usize,
) -> myrmex_status {
    boundary(|| {
        handles::get(conflict).and_then(|object| OutArray::new(rules, "rules", count)?.set(&object.rules.value))
    })
}

/// Whether it is proven that each of its rules is needed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_conflict_is_minimal(
    conflict: *const myrmex_conflict,
    minimal: *mut bool,
) -> myrmex_status {
    boundary(|| handles::get(conflict).and_then(|object| Out::new(minimal, "minimal")?.set(object.is_minimal)))
}
