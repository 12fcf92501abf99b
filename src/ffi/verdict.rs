//! Verdict handles, from the check of a set of atoms, and questions about one literal.

use std::ffi::c_char;

use super::arguments::{self, Kept, Out, OutArray};
use super::boundary::{Fallible, boundary};
use super::findings::reason_nodes;
use super::handles::{self, Held, Object};
use super::model::{self, myrmex_model};
use super::nodes::myrmex_node;
use super::program_statements::myrmex_literal;
use super::rules::{describe, myrmex_rule};
use super::solver::{myrmex_solver, with_solver};
use super::status::myrmex_status;
use crate::{Footprint, Literal, OwnedTerm, Verdict};

/// What the check of a set of atoms has found. It never changes, and what it hands out is valid until it is freed.
pub struct myrmex_verdict {
    verdict: Verdict,
    rule: Kept<Option<myrmex_rule>>,
    unfounded: Kept<Vec<*const c_char>>,
    nodes: Kept<Vec<myrmex_node>>,
}

impl Object for myrmex_verdict {
    const NAME: &'static str = "verdict";
}

impl Held for myrmex_verdict {
    fn footprint(&self) -> Fallible<Footprint> {
        let model = if let Verdict::Beaten(better) = &self.verdict { better.footprint() } else { Footprint::default() };
        Ok(Footprint { own: model.own + size_of::<Self>() + size_of_val(&self.nodes.value[..]), ..model })
    }

    fn finding_nodes(&self) -> Option<&[myrmex_node]> {
        Some(&self.nodes.value)
    }
}

/// Whether a set of atoms is a stable model.
#[repr(C)]
pub enum myrmex_verdict_type {
    /// It is one, and there are no costs to compare.
    MYRMEX_VERDICT_STABLE = 0,
    /// It is one, and none is cheaper.
    MYRMEX_VERDICT_OPTIMAL = 1,
    /// It is one, but myrmex_verdict_better_model() is cheaper.
    MYRMEX_VERDICT_BEATEN = 2,
    /// It violates myrmex_verdict_rule().
    MYRMEX_VERDICT_VIOLATED = 3,
    /// Nothing derives the atoms of myrmex_verdict_unfounded() but they themselves.
    MYRMEX_VERDICT_UNFOUNDED = 4,
}

/// The answer to a question.
#[repr(C)]
pub enum myrmex_answer {
    /// The call was stopped, and myrmex_solver_stop_reason() says why.
    MYRMEX_ANSWER_UNKNOWN = 0,
    MYRMEX_ANSWER_YES = 1,
    MYRMEX_ANSWER_NO = 2,
}

fn answer_of(known: Option<bool>) -> myrmex_answer {
    match known {
        None => myrmex_answer::MYRMEX_ANSWER_UNKNOWN,
        Some(true) => myrmex_answer::MYRMEX_ANSWER_YES,
        Some(false) => myrmex_answer::MYRMEX_ANSWER_NO,
    }
}

fn keep(verdict: Verdict) -> myrmex_verdict {
    let rule = if let Verdict::Violated(rule) = &verdict { Some(rule) } else { None };
    let unfounded = if let Verdict::Unfounded(atoms) = &verdict { &atoms[..] } else { &[] };
    let atoms: Vec<_> = unfounded.iter().map(|atom| OwnedTerm::from_excerpt(atom)).collect();
    myrmex_verdict {
        nodes: reason_nodes([(&atoms[..], rule)]),
        rule: Kept::new(|strings| rule.map(|rule| describe(rule, strings))),
        unfounded: Kept::new(|strings| unfounded.iter().map(|atom| strings.keep(atom)).collect()),
        verdict,
    }
}

/// Checks whether these atoms are a stable model, and an optimal one. All other atoms with a name count as false, or
/// with "check_on" set to "shown" all other shown ones; the rest is filled in. The host must free the verdict. The
/// search stays where it is. If the call is stopped, `*verdict` is null, and myrmex_solver_stop_reason() says why.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_solver_check(
    solver: *mut myrmex_solver,
    atoms: *const myrmex_literal,
    count: usize,
    verdict: *mut *mut myrmex_verdict,
) -> myrmex_status {
    with_solver(solver, |solver| {
        let (atoms, out) = (arguments::literals(atoms, count, "atoms")?, Out::new(verdict, "verdict")?);
        out.set(handles::insert_any(solver.check(atoms)?.map(keep))?)
    })
}

/// Frees a verdict.
#[unsafe(no_mangle)]
pub extern "C" fn myrmex_verdict_free(verdict: *mut myrmex_verdict) -> myrmex_status {
    boundary(|| handles::remove(verdict).map(drop))
}

/// Whether the set is a stable model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_verdict_kind(
    verdict: *const myrmex_verdict,
    kind: *mut myrmex_verdict_type,
) -> myrmex_status {
    use myrmex_verdict_type::*;
    boundary(|| {
        let object = handles::get(verdict)?;
        Out::new(kind, "kind")?.set(match object.verdict {
            Verdict::Stable => MYRMEX_VERDICT_STABLE,
            Verdict::Optimal => MYRMEX_VERDICT_OPTIMAL,
            Verdict::Beaten(_) => MYRMEX_VERDICT_BEATEN,
            Verdict::Violated(_) => MYRMEX_VERDICT_VIOLATED,
            Verdict::Unfounded(_) => MYRMEX_VERDICT_UNFOUNDED,
        })
    })
}

/// The rule, assumption or value of an external atom that the set violates, or null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_verdict_rule(
    verdict: *const myrmex_verdict,
    rule: *mut *const myrmex_rule,
) -> myrmex_status {
    boundary(|| {
        let object = handles::get(verdict)?;
        Out::new(rule, "rule")?.set(object.rule.value.as_ref().map_or(std::ptr::null(), std::ptr::from_ref))
    })
}

/// The text of each unfounded atom.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_verdict_unfounded(
    verdict: *const myrmex_verdict,
    atoms: *mut *const *const c_char,
    count: *mut usize,
) -> myrmex_status {
    boundary(|| {
        let object = handles::get(verdict)?;
        OutArray::new(atoms, "atoms", count)?.set(&object.unfounded.value)
    })
}

/// A model that is cheaper than the set, or null. The host must free it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_verdict_better_model(
    verdict: *const myrmex_verdict,
    model: *mut *mut myrmex_model,
) -> myrmex_status {
    boundary(|| {
        let object = handles::get(verdict)?;
        let better = if let Verdict::Beaten(better) = &object.verdict { Some(better.clone()) } else { None };
        Out::new(model, "model")?.set(model::register(better)?)
    })
}

/// Whether the literal holds in some stable model: in an optimal one, unless "opt_mode" is "enum" or "ignore". The
/// search stays where it is.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_solver_holds_in_some(
    solver: *mut myrmex_solver,
    literal: myrmex_literal,
    answer: *mut myrmex_answer,
) -> myrmex_status {
    with_solver(solver, |solver| Out::new(answer, "answer")?.set(answer_of(solver.holds_in_some(Literal(literal))?)))
}

/// The same for every model. If there is none, every literal does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_solver_holds_in_every(
    solver: *mut myrmex_solver,
    literal: myrmex_literal,
    answer: *mut myrmex_answer,
) -> myrmex_status {
    with_solver(solver, |solver| Out::new(answer, "answer")?.set(answer_of(solver.holds_in_every(Literal(literal))?)))
}

/// myrmex_solver_holds_in_some() for many literals in one search. `answers` has room for `count`. A literal holds in
/// every model exactly when its negative holds in none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_solver_holds_in_some_each(
    solver: *mut myrmex_solver,
    literals: *const myrmex_literal,
    count: usize,
    answers: *mut myrmex_answer,
) -> myrmex_status {
    with_solver(solver, |solver| {
        let known = solver.holds_in_some_each(arguments::literals(literals, count, "literals")?)?;
        let answer = |index: usize| answer_of(known.as_ref().map(|known| known[index]));
        (0..count).try_for_each(|index| Out::new(answers.wrapping_add(index), "answers")?.set(answer(index)))
    })
}
