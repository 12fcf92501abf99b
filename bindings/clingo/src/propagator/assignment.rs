//! The functions that read an assignment and its trail.

use std::ops::Range;

use myrmex::{Assignment, SolverLiteral};

use crate::error::{Error, Result, answer};
use crate::pointers::Out;

#[inline]
fn value(assignment: &Assignment, literal: SolverLiteral) -> Result<Option<bool>> {
    if assignment.contains(literal) { Ok(assignment.value(literal)) } else { Err(Error::logic("Invalid literal")) }
}

fn unknown_level() -> Error {
    Error::logic("Invalid decision level")
}

fn range(assignment: &Assignment, level: u32) -> Result<Range<usize>> {
    assignment.level_range(level).ok_or_else(unknown_level)
}

#[unsafe(no_mangle)]
extern "C" fn clingo_assignment_decision_level(assignment: &Assignment) -> u32 {
    assignment.level()
}

#[unsafe(no_mangle)]
extern "C" fn clingo_assignment_root_level(assignment: &Assignment) -> u32 {
    assignment.root_level()
}

#[unsafe(no_mangle)]
extern "C" fn clingo_assignment_has_conflict(assignment: &Assignment) -> bool {
    assignment.has_conflict()
}

#[unsafe(no_mangle)]
extern "C" fn clingo_assignment_has_literal(assignment: &Assignment, literal: SolverLiteral) -> bool {
    assignment.contains(literal)
}

#[unsafe(no_mangle)]
extern "C" fn clingo_assignment_level(assignment: &Assignment, literal: SolverLiteral, level: Out<u32>) -> bool {
    answer(level, || value(assignment, literal).map(|_| assignment.level_of(literal).unwrap_or(u32::MAX)))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_assignment_decision(assignment: &Assignment, level: u32, literal: Out<SolverLiteral>) -> bool {
    answer(literal, || assignment.decision(level).ok_or_else(unknown_level))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_assignment_is_fixed(assignment: &Assignment, literal: SolverLiteral, is_fixed: Out<bool>) -> bool {
    answer(is_fixed, || value(assignment, literal).map(|_| assignment.is_fixed(literal)))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_assignment_is_true(assignment: &Assignment, literal: SolverLiteral, is_true: Out<bool>) -> bool {
    answer(is_true, || Ok(value(assignment, literal)? == Some(true)))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_assignment_is_false(assignment: &Assignment, literal: SolverLiteral, is_false: Out<bool>) -> bool {
    answer(is_false, || Ok(value(assignment, literal)? == Some(false)))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_assignment_truth_value(assignment: &Assignment, literal: SolverLiteral, truth: Out<i32>) -> bool {
    answer(truth, || Ok(value(assignment, literal)?.map_or(0, |is_true| if is_true { 1 } else { 2 })))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_assignment_size(assignment: &Assignment) -> usize {
    assignment.variable_count()
}

#[unsafe(no_mangle)]
extern "C" fn clingo_assignment_at(assignment: &Assignment, offset: usize, literal: Out<i32>) -> bool {
    let invalid = || Error::runtime("invalid offset");
    answer(literal, || (offset < assignment.variable_count()).then(|| offset as i32 + 1).ok_or_else(invalid))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_assignment_is_total(assignment: &Assignment) -> bool {
    assignment.is_total()
}

#[unsafe(no_mangle)]
extern "C" fn clingo_assignment_trail_size(assignment: &Assignment, size: Out<u32>) -> bool {
    answer(size, || Ok(assignment.trail().len() as u32))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_assignment_trail_begin(assignment: &Assignment, level: u32, offset: Out<u32>) -> bool {
    answer(offset, || Ok(range(assignment, level)?.start as u32))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_assignment_trail_end(assignment: &Assignment, level: u32, offset: Out<u32>) -> bool {
    answer(offset, || Ok(range(assignment, level.min(assignment.level()))?.end as u32))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_assignment_trail_at(assignment: &Assignment, offset: u32, literal: Out<SolverLiteral>) -> bool {
    answer(literal, || {
        assignment.trail().get(offset as usize).copied().ok_or_else(|| Error::logic("Invalid trail position"))
    })
}
