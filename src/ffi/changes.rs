//! Programs that change under their solvers: steps, groups and updates.

use std::ffi::c_char;

use super::arguments::{array, optional_string, string};
use super::nodes::{myrmex_node, read_nodes};
use super::program::{changing, myrmex_program, reading};
use super::solver::{myrmex_solver, with_solver};
use super::status::myrmex_status;

/// Takes a step: grounds some #program parts now, together, under the program's own limits. Each is the text of a term,
/// such as "step(3)" for `#program step(t).` Whatever was added outside of parts and groups since the last step is
/// grounded with them, so "base" need not be named, and `count` may be 0.
///
/// What a step has grounded is never grounded again: its rules do not see atoms of later steps, and naming a part again
/// with the same arguments only grounds text that was added to it since. A rule for an atom of an earlier step gives
/// MYRMEX_ERROR_SEMANTIC, unless the atom is a fact or still external. A part that no text has gives a warning. What is
/// added after the last step counts for solvers as one more step.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_program_ground(
    program: *mut myrmex_program,
    parts: *const *const c_char,
    count: usize,
) -> myrmex_status {
    changing(program, |program| {
        let parts = array(parts, count, "parts")?.iter().map(|&part| string(part, "a part"));
        Ok(program.ground(&parts.collect::<Result<Vec<_>, _>>()?)?)
    })
}

/// The same for structured terms, whose nodes follow each other.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_program_ground_from_nodes(
    program: *mut myrmex_program,
    nodes: *const myrmex_node,
    node_count: usize,
) -> myrmex_status {
    changing(program, |program| Ok(program.ground_from_nodes(&read_nodes(nodes, node_count)?)?))
}

/// Takes back all that was added outside of groups since the last step, or since the start if there was none. That is
/// the way on after a step has failed because of it. Literals, groups and functions stay.
#[unsafe(no_mangle)]
pub extern "C" fn myrmex_program_revert(program: *mut myrmex_program) -> myrmex_status {
    changing(program, |program| {
        program.revert();
        Ok(())
    })
}

/// Sends all that the myrmex_program_add_* functions add from now on to the group with this tag, which is made if it is
/// new. With a null tag, additions go to the program itself again, as they do in a new program and in a copy. A group
/// cannot have #const or #program parts. Its statements count as if they were added last, after every step.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_program_use_group(program: *mut myrmex_program, tag: *const c_char) -> myrmex_status {
    changing(program, |program| optional_string(tag, "tag").map(|tag| program.use_group(tag)))
}

/// Removes a group, as if it had never been added; the tag may be used again. If it is the group in use, additions go
/// to the program itself again. An unknown tag gives MYRMEX_ERROR_ARGUMENT. Solvers see the change once they update.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_program_retract_group(
    program: *mut myrmex_program,
    tag: *const c_char,
) -> myrmex_status {
    changing(program, |program| Ok(program.retract_group(string(tag, "tag")?)?))
}

/// Lets the solver see its program as it is now: from here on it has the models that a new solver would have, under its
/// own options, assumptions and externals. It keeps what it has learnt wherever that still holds. `program` must be the
/// one that the solver was made from (not a copy), or it gives MYRMEX_ERROR_ARGUMENT. It is cheap: what is not yet
/// grounded is grounded on first need.
#[unsafe(no_mangle)]
pub extern "C" fn myrmex_solver_update(solver: *mut myrmex_solver, program: *const myrmex_program) -> myrmex_status {
    with_solver(solver, |solver| reading(program, |program| Ok(solver.update(program)?)))
}
