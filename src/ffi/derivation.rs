//! Derivation handles: why an atom is in a model, or is not.

use std::ffi::{CString, c_char};

use once_cell::sync::OnceCell;

use super::arguments::{Kept, Out, OutArray, Strings, c_string, start_of};
use super::boundary::boundary;
use super::findings::reason_nodes;
use super::handles::{self, Held, Object};
use super::model::myrmex_model;
use super::nodes::myrmex_node;
use super::program_statements::myrmex_literal;
use super::rules::{describe, myrmex_rule};
use super::solver::{myrmex_solver, with_solver};
use super::status::myrmex_status;
use crate::{Derivation, Literal, Reason, ReasonKind};

/// A tree whose equal subtrees are stored once. It never changes, and what it hands out is valid until it is freed.
pub struct myrmex_derivation {
    derivation: Derivation,
    text: OnceCell<CString>,
    reasons: OnceCell<Kept<(Vec<myrmex_reason>, Vec<myrmex_rule>)>>,
    nodes: OnceCell<Kept<Vec<myrmex_node>>>,
}

impl Object for myrmex_derivation {
    const NAME: &'static str = "derivation";
}

impl Held for myrmex_derivation {
    fn heap_bytes(&self) -> usize {
        // A byte of text stands for about so many with its terms.
        const BYTES_PER_LETTER: usize = 16;
        let letters = |reason: &Reason| reason.atom.len() + reason.rule.as_ref().map_or(0, |rule| rule.text.len());
        self.derivation.reasons.iter().map(|reason| size_of::<Reason>() + BYTES_PER_LETTER * letters(reason)).sum()
    }

    fn finding_nodes(&self) -> Option<&[myrmex_node]> {
        let reasons = self.derivation.reasons.iter().map(|reason| (&reason.atoms[..], reason.rule.as_ref()));
        Some(&self.nodes.get_or_init(|| reason_nodes(reasons)).value)
    }
}

/// What one node of a derivation says about its atom. Later versions may add to these.
#[repr(C)]
pub enum myrmex_reason_type {
    MYRMEX_REASON_FACT = 0,
    /// The rule derives it. The children make the body hold.
    MYRMEX_REASON_DERIVED = 1,
    /// The rule, a choice or a disjunction, allows it, and the model has picked it. The children make the body hold.
    MYRMEX_REASON_CHOSEN = 2,
    /// It is an external atom that is true.
    MYRMEX_REASON_EXTERNAL = 3,
    /// It is one of the atoms of its only child, a MYRMEX_REASON_MINIMALITY.
    MYRMEX_REASON_TOGETHER = 4,
    /// These atoms hold together, because no smaller set satisfies the rules. The rule, if any, is their disjunction.
    MYRMEX_REASON_MINIMALITY = 5,
    /// It is true. It is read under `not` or an upper bound here, which needs no derivation.
    MYRMEX_REASON_TRUE = 6,
    /// It is false. At the root, there is a child for each rule that could derive it; none, if it has no rule.
    MYRMEX_REASON_FALSE = 7,
    /// The rule does not derive it, because the children make its body fail.
    MYRMEX_REASON_BLOCKED = 8,
    /// The rule does not derive it: the children are false, and lie on a positive loop with it.
    MYRMEX_REASON_UNFOUNDED = 9,
    /// The rule, a choice or a disjunction, allows it, but the model has not picked it. The children were picked.
    MYRMEX_REASON_NOT_CHOSEN = 10,
    /// The rule would derive it, but the repair has dropped it.
    MYRMEX_REASON_DROPPED = 11,
}

/// One node of a derivation.
#[repr(C)]
pub struct myrmex_reason {
    pub kind: myrmex_reason_type,
    /// The atom that it is about. For MYRMEX_REASON_MINIMALITY, several with spaces between them.
    pub atom: *const c_char,
    /// The rule that it is about, or null.
    pub rule: *const myrmex_rule,
    /// Places in the array of reasons.
    pub children: *const usize,
    pub child_count: usize,
}

fn kind_of(kind: ReasonKind) -> myrmex_reason_type {
    use myrmex_reason_type::*;
    match kind {
        ReasonKind::Fact => MYRMEX_REASON_FACT,
        ReasonKind::Derived => MYRMEX_REASON_DERIVED,
        ReasonKind::Chosen => MYRMEX_REASON_CHOSEN,
        ReasonKind::External => MYRMEX_REASON_EXTERNAL,
        ReasonKind::Together => MYRMEX_REASON_TOGETHER,
        ReasonKind::Minimality => MYRMEX_REASON_MINIMALITY,
        ReasonKind::True => MYRMEX_REASON_TRUE,
        ReasonKind::False => MYRMEX_REASON_FALSE,
        ReasonKind::Blocked => MYRMEX_REASON_BLOCKED,
        ReasonKind::Unfounded => MYRMEX_REASON_UNFOUNDED,
        ReasonKind::NotChosen => MYRMEX_REASON_NOT_CHOSEN,
        ReasonKind::Dropped => MYRMEX_REASON_DROPPED,
    }
}

/// The nodes point into `reasons` and into the rules beside them.
fn flatten(reasons: &[Reason], strings: &mut Strings) -> (Vec<myrmex_reason>, Vec<myrmex_rule>) {
    let rules: Vec<_> = reasons.iter().flat_map(|reason| &reason.rule).map(|rule| describe(rule, strings)).collect();
    let mut unused = rules.iter();
    let node = |reason: &Reason| myrmex_reason {
        kind: kind_of(reason.kind),
        atom: strings.keep(&reason.atom),
        rule: reason.rule.as_ref().and_then(|_| unused.next()).map_or(std::ptr::null(), std::ptr::from_ref),
        children: start_of(&reason.children),
        child_count: reason.children.len(),
    };
    (reasons.iter().map(node).collect(), rules)
}

/// Says why the literal's atom is true or false in a stable model or a repair of this solver's program. The host must
/// free the derivation. The search stays where it is. If the call is stopped, `*derivation` is null, and
/// myrmex_solver_stop_reason() says why.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_solver_why(
    solver: *mut myrmex_solver,
    model: *const myrmex_model,
    literal: myrmex_literal,
    derivation: *mut *mut myrmex_derivation,
) -> myrmex_status {
    with_solver(solver, |solver| {
        let (model, out) = (handles::get(model)?, Out::new(derivation, "derivation")?);
        let (text, reasons, nodes) = Default::default();
        let keep = |derivation| myrmex_derivation { derivation, text, reasons, nodes };
        out.set(handles::insert_any(solver.why(&model.model, Literal(literal))?.map(keep))?)
    })
}

/// Frees a derivation.
#[unsafe(no_mangle)]
pub extern "C" fn myrmex_derivation_free(derivation: *mut myrmex_derivation) -> myrmex_status {
    boundary(|| handles::remove(derivation).map(drop))
}

/// All its nodes. The first is the root.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_derivation_reasons(
    derivation: *const myrmex_derivation,
    reasons: *mut *const myrmex_reason,
    count: *mut usize,
) -> myrmex_status {
    boundary(|| {
        let object = handles::get(derivation)?;
        let make = || Kept::new(|strings| flatten(&object.derivation.reasons, strings));
        OutArray::new(reasons, "reasons", count)?.set(&object.reasons.get_or_init(make).value.0)
    })
}

/// The tree as indented text, a line for each node.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_derivation_text(
    derivation: *const myrmex_derivation,
    text: *mut *const c_char,
) -> myrmex_status {
    boundary(|| {
        let object = handles::get(derivation)?;
        Out::new(text, "text")?.set(object.text.get_or_init(|| c_string(object.derivation.to_string())).as_ptr())
    })
}
