//! Atoms, facts, rules and other statements that a host builds without text.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use super::arguments::{self, Out, array, meaning, string};
use super::boundary::{Fallible, boundary};
use super::nodes::{myrmex_node, read_nodes};
use super::program::{changing, myrmex_program, reading};
use super::status::myrmex_status;
use crate::{ExternalValue, HeadKind, HeuristicKind, Literal};

/// An atom, as a positive number; its negative stands for "not" that atom. It names one symbol for good, in its program
/// and in every later copy, solver and model that is made from that program. Any other program gives
/// MYRMEX_ERROR_ARGUMENT for it: the numbers are those of one process, and not dense.
pub type myrmex_literal = i32;

/// How a rule's head atoms are read.
#[repr(C)]
pub enum myrmex_head_kind {
    /// At least one atom holds. With one atom this is a normal rule, and with none a constraint.
    MYRMEX_HEAD_DISJUNCTION = 0,
    /// Any subset of the atoms may hold.
    MYRMEX_HEAD_CHOICE = 1,
}

/// The truth value of an external atom. An atom that stands in a rule's head is not external.
#[repr(C)]
pub enum myrmex_external_value {
    /// It may be true or false.
    MYRMEX_EXTERNAL_FREE = 0,
    MYRMEX_EXTERNAL_TRUE = 1,
    MYRMEX_EXTERNAL_FALSE = 2,
    /// It is no longer external, and so false for good.
    MYRMEX_EXTERNAL_RELEASE = 3,
}

/// What a heuristic statement changes, as in #heuristic.
#[repr(C)]
pub enum myrmex_heuristic_kind {
    /// Atoms of a higher level are decided first.
    MYRMEX_HEURISTIC_LEVEL = 0,
    /// A positive value decides the atom true, a negative one false.
    MYRMEX_HEURISTIC_SIGN = 1,
    /// Multiplies what the atom gains from a conflict.
    MYRMEX_HEURISTIC_FACTOR = 2,
    /// Adds to the atom's first score.
    MYRMEX_HEURISTIC_INIT = 3,
    /// A level, with a positive sign.
    MYRMEX_HEURISTIC_TRUE = 4,
    /// A level, with a negative sign.
    MYRMEX_HEURISTIC_FALSE = 5,
}

unsafe fn head_kind(kind: MaybeUninit<myrmex_head_kind>) -> Fallible<HeadKind> {
    use myrmex_head_kind::*;
    meaning(&kind, "kind", &[(MYRMEX_HEAD_DISJUNCTION, HeadKind::Disjunction), (MYRMEX_HEAD_CHOICE, HeadKind::Choice)])
}

pub(super) unsafe fn external_value(value: MaybeUninit<myrmex_external_value>) -> Fallible<ExternalValue> {
    use myrmex_external_value::*;
    let values = [
        (MYRMEX_EXTERNAL_FREE, ExternalValue::Free),
        (MYRMEX_EXTERNAL_TRUE, ExternalValue::True),
        (MYRMEX_EXTERNAL_FALSE, ExternalValue::False),
        (MYRMEX_EXTERNAL_RELEASE, ExternalValue::Release),
    ];
    meaning(&value, "value", &values)
}

unsafe fn weighted(
    literals: *const myrmex_literal,
    weights: *const i64,
    count: usize,
    name: &str,
) -> Fallible<Vec<(Literal, i64)>> {
    let (literals, weights) = (arguments::literals(literals, count, name)?, array(weights, count, "weights")?);
    Ok(literals.iter().copied().zip(weights.iter().copied()).collect())
}

/// The literal of the atom with this text, such as `p(1,"a")` or `-q`. Asking changes nothing about the program, so it
/// also serves to look up atoms that only the text mentions, even for models that exist already.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_program_atom(
    program: *const myrmex_program,
    text: *const c_char,
    atom: *mut myrmex_literal,
) -> myrmex_status {
    boundary(|| reading(program, |program| Out::new(atom, "atom")?.set(program.atom(string(text, "text")?)?.0)))
}

/// The same for a structured term.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_program_atom_from_nodes(
    program: *const myrmex_program,
    nodes: *const myrmex_node,
    node_count: usize,
    atom: *mut myrmex_literal,
) -> myrmex_status {
    boundary(|| {
        reading(program, |program| {
            Out::new(atom, "atom")?.set(program.atom_from_nodes(&read_nodes(nodes, node_count)?)?.0)
        })
    })
}

/// A new atom without a name, which is never shown.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_program_fresh_atom(
    program: *const myrmex_program,
    atom: *mut myrmex_literal,
) -> myrmex_status {
    boundary(|| reading(program, |program| Out::new(atom, "atom")?.set(program.fresh_atom()?.0)))
}

/// Adds any number of facts, whose nodes follow each other. Strings need no quoting.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_program_add_facts(
    program: *mut myrmex_program,
    nodes: *const myrmex_node,
    node_count: usize,
) -> myrmex_status {
    changing(program, |program| Ok(program.add_facts(&read_nodes(nodes, node_count)?)?))
}

/// Adds a rule whose body holds when all its literals do. The head has atoms only.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_program_add_rule(
    program: *mut myrmex_program,
    kind: MaybeUninit<myrmex_head_kind>,
    head: *const myrmex_literal,
    head_count: usize,
    body: *const myrmex_literal,
    body_count: usize,
) -> myrmex_status {
    changing(program, |program| {
        let (head, body) =
            (arguments::literals(head, head_count, "head")?, arguments::literals(body, body_count, "body")?);
        Ok(program.add_rule(head_kind(kind)?, head, body)?)
    })
}

/// Adds a rule whose body holds when the weights of its true literals add up to `bound` or more. A negative weight
/// means what it does in #sum.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_program_add_weight_rule(
    program: *mut myrmex_program,
    kind: MaybeUninit<myrmex_head_kind>,
    head: *const myrmex_literal,
    head_count: usize,
    bound: i64,
    body: *const myrmex_literal,
    weights: *const i64,
    body_count: usize,
) -> myrmex_status {
    changing(program, |program| {
        let (head, body) =
            (arguments::literals(head, head_count, "head")?, weighted(body, weights, body_count, "body")?);
        Ok(program.add_weight_rule(head_kind(kind)?, head, bound, &body)?)
    })
}

/// Adds weighted literals to the sum that is minimised at a priority. A higher priority counts first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_program_add_minimize(
    program: *mut myrmex_program,
    priority: i64,
    literals: *const myrmex_literal,
    weights: *const i64,
    count: usize,
) -> myrmex_status {
    changing(program, |program| Ok(program.add_minimize(priority, &weighted(literals, weights, count, "literals")?)?))
}

/// Shows a term in the models that satisfy the condition, as `#show term : condition.` does. Named atoms are shown in
/// any case, unless the text says otherwise: `#show.` hides them all.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_program_add_show(
    program: *mut myrmex_program,
    nodes: *const myrmex_node,
    node_count: usize,
    condition: *const myrmex_literal,
    condition_count: usize,
) -> myrmex_status {
    changing(program, |program| {
        let condition = arguments::literals(condition, condition_count, "condition")?;
        Ok(program.add_show(&read_nodes(nodes, node_count)?, condition)?)
    })
}

/// Adds atoms to those that the option "project" projects on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_program_add_project(
    program: *mut myrmex_program,
    atoms: *const myrmex_literal,
    count: usize,
) -> myrmex_status {
    changing(program, |program| Ok(program.add_project(arguments::literals(atoms, count, "atoms")?)?))
}

/// Makes an atom external, or changes its value.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_program_add_external(
    program: *mut myrmex_program,
    atom: myrmex_literal,
    value: MaybeUninit<myrmex_external_value>,
) -> myrmex_status {
    changing(program, |program| Ok(program.add_external(Literal(atom), external_value(value)?)?))
}

/// Adds literals that every model of this program must satisfy.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_program_add_assumptions(
    program: *mut myrmex_program,
    literals: *const myrmex_literal,
    count: usize,
) -> myrmex_status {
    changing(program, |program| Ok(program.add_assumptions(arguments::literals(literals, count, "literals")?)?))
}

/// Adds `#heuristic atom : condition. [value@priority, kind]`, which counts when the option "heuristic" is "domain".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_program_add_heuristic(
    program: *mut myrmex_program,
    atom: myrmex_literal,
    kind: MaybeUninit<myrmex_heuristic_kind>,
    value: i64,
    priority: u64,
    condition: *const myrmex_literal,
    condition_count: usize,
) -> myrmex_status {
    use myrmex_heuristic_kind::*;
    let kinds = [
        (MYRMEX_HEURISTIC_LEVEL, HeuristicKind::Level),
        (MYRMEX_HEURISTIC_SIGN, HeuristicKind::Sign),
        (MYRMEX_HEURISTIC_FACTOR, HeuristicKind::Factor),
        (MYRMEX_HEURISTIC_INIT, HeuristicKind::Init),
        (MYRMEX_HEURISTIC_TRUE, HeuristicKind::True),
        (MYRMEX_HEURISTIC_FALSE, HeuristicKind::False),
    ];
    changing(program, |program| {
        let condition = arguments::literals(condition, condition_count, "condition")?;
        Ok(program.add_heuristic(Literal(atom), meaning(&kind, "kind", &kinds)?, value, priority, condition)?)
    })
}

/// Adds an edge to a graph that must have no cycle among the edges whose conditions hold. Its nodes are any numbers,
/// and apart from the nodes of text and files.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_program_add_edge(
    program: *mut myrmex_program,
    from: i64,
    to: i64,
    condition: *const myrmex_literal,
    condition_count: usize,
) -> myrmex_status {
    changing(program, |program| {
        Ok(program.add_edge(from, to, arguments::literals(condition, condition_count, "condition")?)?)
    })
}
