//! What a propagator can do during its callbacks.

use std::ffi::{CStr, c_char};
use std::mem::MaybeUninit;

use smallvec::SmallVec;

use super::arguments::{Out, array, meaning, string, truth};
use super::boundary::{Failure, Fallible, boundary};
use super::grounding::{keep, myrmex_grounding};
use super::handles;
use super::nodes::{myrmex_node, read_nodes};
use super::propagators::{Access, myrmex_control, myrmex_solver_literal};
use super::status::myrmex_status;
use crate::{ClauseKind, Control, Error, ErrorKind, GroundLiteral, Implication, Literal, Setup, SolverLiteral};

/// No limit is looked at during a callback, so one call must not be able to take all memory.
const MOST_NEW_LITERALS: usize = 1 << 20;

/// A host may pass a part of the trail, which moves when it grows.
type Copied = SmallVec<[SolverLiteral; 32]>;

/// How a literal and a weight constraint are related.
#[repr(C)]
pub enum myrmex_implication {
    /// If the literal holds, the sum reaches its bound.
    MYRMEX_IMPLIES = 0,
    /// If the sum reaches its bound, the literal holds.
    MYRMEX_IMPLIED_BY = 1,
    MYRMEX_EQUIVALENT = 2,
}

/// The whole of a C function on a control.
#[inline]
unsafe fn with_control(handle: *const myrmex_control, work: impl FnOnce(&myrmex_control) -> Fallible) -> myrmex_status {
    boundary(|| {
        let control = myrmex_control::running().find(|control| control.has_handle(handle));
        let control = control.ok_or_else(|| handles::wrong("control", "is not that of a callback on this thread"))?;
        let ended = work(control);
        control.renew_view();
        // A callback that overlooks the status would let wrong models pass.
        ended.inspect_err(|refusal| control.fail(&refusal.error.diagnostics()[0].message))
    })
}

#[cold]
fn out_of_place(deed: &str, callbacks: &str) -> Failure {
    Error::new(ErrorKind::State, format!("only {callbacks} can {deed}")).into()
}

unsafe fn in_set_up<'a>(control: &myrmex_control, deed: &str) -> Fallible<&'a mut Setup<'static>> {
    if let Access::SetUp(setup) = control.access() { Ok(&mut *setup) } else { Err(out_of_place(deed, "`set_up`")) }
}

#[inline]
unsafe fn in_search<'a>(control: &myrmex_control, deed: &str) -> Fallible<&'a mut Control<'static, 'static>> {
    let Access::Search(control) = control.access() else { return Err(out_of_place(deed, "`propagate` and `check`")) };
    Ok(&mut *control)
}

fn is_passive(deed: &str) -> Failure {
    out_of_place(deed, "`set_up`, `propagate` and `check`")
}

#[inline]
unsafe fn solver_literals<'a>(items: *const i32, count: usize, name: &str) -> Fallible<&'a [SolverLiteral]> {
    array(items.cast(), count, name)
}

/// In `set_up`: the atoms and theory atoms of the program that will be searched. The host must free it. Explanations,
/// checks and repairs have groundings of their own, with other ground literals.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_control_grounding(
    control: *mut myrmex_control,
    grounding: *mut *mut myrmex_grounding,
) -> myrmex_status {
    with_control(control, |control| {
        let setup = in_set_up(control, "read the grounding")?;
        Out::new(grounding, "grounding")?.set(handles::insert(keep(setup.grounding().duplicate()))?)
    })
}

/// In `set_up`: the solver literals for `count` literals of the program, or with `are_ground` of the grounding.
/// Equivalent ones may share one, and a fixed one gives 1 or -1. `mapped` has room for them, and may be `literals`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_control_map_literals(
    control: *mut myrmex_control,
    literals: *const i32,
    count: usize,
    are_ground: MaybeUninit<bool>,
    mapped: *mut myrmex_solver_literal,
) -> myrmex_status {
    with_control(control, |control| {
        let setup = in_set_up(control, "map literals")?;
        let map = |&number: &i32| match truth(&are_ground) {
            true => setup.ground_literal(GroundLiteral(number)),
            false => setup.literal(Literal(number)),
        };
        let results = array(literals, count, "literals")?.iter().map(map).collect::<Result<Vec<_>, _>>()?;
        array(mapped, count, "mapped")?;
        results.iter().enumerate().try_for_each(|(index, result)| Out::new(mapped.add(index), "mapped")?.set(result.0))
    })
}

/// Starts or ends watches: in `set_up` for all threads, in `propagate` and `check` for this one. A watched literal is
/// among the changes whenever it turns true. One that always holds is among them once, if `set_up` has watched it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_control_watch(
    control: *mut myrmex_control,
    literals: *const myrmex_solver_literal,
    count: usize,
    is_watched: MaybeUninit<bool>,
) -> myrmex_status {
    with_control(control, |control| {
        let (mut literals, is_watched) = (solver_literals(literals, count, "literals")?.iter(), truth(&is_watched));
        Ok(match control.access() {
            Access::SetUp(setup) => literals.try_for_each(|&literal| (*setup).set_watch(literal, None, is_watched)),
            Access::Search(control) => literals.try_for_each(|&literal| (*control).set_watch(literal, is_watched)),
            _ => return Err(is_passive("watch")),
        }?)
    })
}

/// Makes up to 2^20 variables, numbered from `*first` on: in `set_up` for all threads, in `propagate` and `check` for
/// this one. Models differ by their values too, unless clauses define them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_control_add_literals(
    control: *mut myrmex_control,
    count: usize,
    first: *mut myrmex_solver_literal,
) -> myrmex_status {
    with_control(control, |control| {
        let first = Out::new(first, "first")?;
        if count > MOST_NEW_LITERALS {
            return Err(Failure::argument(format!("one call adds up to {MOST_NEW_LITERALS} literals, not {count}")));
        }
        let last = match control.access() {
            Access::SetUp(setup) => {
                (0..count).try_for_each(|_| (*setup).add_literal().map(drop))?;
                (*setup).assignment().variable_count()
            }
            Access::Search(control) => {
                (0..count).try_for_each(|_| (*control).add_literal().map(drop))?;
                (*control).assignment().variable_count()
            }
            _ => return Err(is_passive("add literals")),
        };
        first.set((last + 1 - count) as i32)
    })
}

/// In `set_up`, `propagate` and `check`: adds any number of clauses, each ended by a 0, and propagates. If there is a
/// conflict, `*is_consistent` is false and the callback should return. Forgettable clauses may be deleted like learnt
/// ones, so the propagator must be able to find them again; the others stay for the whole search.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_control_add_clauses(
    control: *mut myrmex_control,
    literals: *const myrmex_solver_literal,
    count: usize,
    is_forgettable: MaybeUninit<bool>,
    is_consistent: *mut bool,
) -> myrmex_status {
    with_control(control, |control| {
        let (is_consistent, literals) = (
            Out::new(is_consistent, "is_consistent")?,
            Copied::from_slice(solver_literals(literals, count, "literals")?),
        );
        if literals.last().is_some_and(|last| last.0 != 0) {
            return Err(Failure::argument("the last clause is not ended by a 0".into()));
        }
        let mut clauses = literals.split_inclusive(|literal| literal.0 == 0).map(|ended| &ended[..ended.len() - 1]);
        let kind = if truth(&is_forgettable) { ClauseKind::Forgettable } else { ClauseKind::Kept };
        is_consistent.set(match control.access() {
            Access::SetUp(setup) => {
                clauses.try_for_each(|clause| (*setup).add_clause(clause).map(drop))?;
                (*setup).propagate()
            }
            Access::Search(control) => {
                clauses.try_for_each(|clause| (*control).add_clause(clause, kind).map(drop))?;
                (*control).propagate()
            }
            _ => return Err(is_passive("add clauses")),
        })
    })
}

/// In `propagate` and `check`: makes the literals true, because those of `reason` are. That is quicker than clauses,
/// and leaves none behind. With `is_lazy` the reason is ignored, and `explain` is asked if a conflict ever needs one.
/// To imply a false literal, such as -1, is a conflict: `*is_consistent` is false, and the callback should return.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_control_imply(
    control: *mut myrmex_control,
    literals: *const myrmex_solver_literal,
    count: usize,
    reason: *const myrmex_solver_literal,
    reason_count: usize,
    is_lazy: MaybeUninit<bool>,
    is_consistent: *mut bool,
) -> myrmex_status {
    with_control(control, |control| {
        let (is_consistent, control) = (Out::new(is_consistent, "is_consistent")?, in_search(control, "imply")?);
        let literals = Copied::from_slice(solver_literals(literals, count, "literals")?);
        if truth(&is_lazy) {
            literals.iter().try_for_each(|&literal| control.imply_lazily(literal).map(drop))?;
        } else {
            control.imply(&literals, &Copied::from_slice(solver_literals(reason, reason_count, "reason")?))?;
        }
        is_consistent.set(!control.assignment().has_conflict())
    })
}

/// In `set_up`: relates `literal` to the constraint that the weights of the true `literals` add up to at least `bound`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_control_add_weight_constraint(
    control: *mut myrmex_control,
    literal: myrmex_solver_literal,
    relation: MaybeUninit<myrmex_implication>,
    literals: *const myrmex_solver_literal,
    weights: *const i64,
    count: usize,
    bound: i64,
) -> myrmex_status {
    use myrmex_implication::*;
    let relations = [
        (MYRMEX_IMPLIES, Implication::Implies),
        (MYRMEX_IMPLIED_BY, Implication::ImpliedBy),
        (MYRMEX_EQUIVALENT, Implication::Equivalent),
    ];
    with_control(control, |control| {
        let (setup, terms) = (in_set_up(control, "add weight constraints")?, weighted(literals, weights, count)?);
        let relation = meaning(&relation, "relation", &relations)?;
        Ok(setup.add_weight_constraint(SolverLiteral(literal), relation, &terms, bound).map(drop)?)
    })
}

/// In `set_up`: adds the weights of the true `literals` to the cost at `priority`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_control_add_minimize(
    control: *mut myrmex_control,
    literals: *const myrmex_solver_literal,
    weights: *const i64,
    count: usize,
    priority: i64,
) -> myrmex_status {
    with_control(control, |control| {
        let (setup, terms) = (in_set_up(control, "add minimize terms")?, weighted(literals, weights, count)?);
        Ok(terms.into_iter().try_for_each(|(literal, weight)| setup.add_minimize(literal, weight, priority))?)
    })
}

unsafe fn weighted(literals: *const i32, weights: *const i64, count: usize) -> Fallible<Vec<(SolverLiteral, i64)>> {
    let (literals, weights) = (solver_literals(literals, count, "literals")?, array(weights, count, "weights")?);
    Ok(literals.iter().copied().zip(weights.iter().copied()).collect())
}

/// In `propagate` and `check`, while the assignment is total: has its model show these terms too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_control_attach(
    control: *mut myrmex_control,
    nodes: *const myrmex_node,
    node_count: usize,
) -> myrmex_status {
    with_control(control, |control| Ok(in_search(control, "attach terms")?.attach(&read_nodes(nodes, node_count)?)?))
}

/// In `decide`: the one literal to decide. In `explain`: adds to the reason, whose literals were true before the implied
/// one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_control_answer(
    control: *mut myrmex_control,
    literals: *const myrmex_solver_literal,
    count: usize,
) -> myrmex_status {
    with_control(control, |control| {
        let Access::Question(_) = control.access() else {
            return Err(out_of_place("answer", "`decide` and `explain`"));
        };
        control.answer.borrow_mut().extend_from_slice(solver_literals(literals, count, "literals")?);
        Ok(())
    })
}

/// Makes the search fail with this message, whatever the callback returns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_control_fail(control: *mut myrmex_control, message: *const c_char) -> myrmex_status {
    with_control(control, |control| {
        if !message.is_null() {
            control.fail(&CStr::from_ptr(message).to_string_lossy());
        }
        string(message, "message").map(drop)
    })
}
