//! Ground rules as data, and the marks that let a repair drop them.

use std::ffi::c_char;

use super::arguments::{Strings, string};
use super::program::{changing, myrmex_program};
use super::status::myrmex_status;
use crate::GroundRule;

/// One instance of a rule, in the user's words.
#[repr(C)]
pub struct myrmex_rule {
    /// The rule on one line. The bounds of a choice, and an assumption, read as the constraint that they are.
    pub text: *const c_char,
    /// Where its source rule stands. For a rule that the host built, this is "" and the line is 0.
    pub file: *const c_char,
    pub line: u32,
    pub column: u32,
    /// The names and the values of the source rule's global variables.
    pub variable_count: usize,
    pub variables: *const *const c_char,
    pub values: *const *const c_char,
}

pub(super) fn describe(rule: &GroundRule, strings: &mut Strings) -> myrmex_rule {
    let (file, line, column) = rule.place.as_ref().map_or(("", 0, 0), |place| (&place.file, place.line, place.column));
    myrmex_rule {
        text: strings.keep(&rule.text),
        file: strings.keep(file),
        line,
        column,
        variable_count: rule.variables.len(),
        variables: strings.keep_each(rule.variables.iter().map(|variable| &variable.0)),
        values: strings.keep_each(rule.variables.iter().map(|variable| &variable.1)),
    }
}

/// Lets a repair drop the rules that start on the lines from `first` to `last` (UINT32_MAX for the end) of a file or
/// named text that was added. Once any rule is marked, only marked rules may go. Their weights, each 1 or more, are
/// minimised, highest priority first. The latest mark on a rule counts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_program_mark_lines(
    program: *mut myrmex_program,
    file: *const c_char,
    first: u32,
    last: u32,
    weight: i64,
    priority: i64,
) -> myrmex_status {
    changing(program, |program| Ok(program.mark_lines(string(file, "file")?, first..=last, weight, priority)?))
}

/// The same for the rule that myrmex_program_add_rule() or myrmex_program_add_weight_rule() added last.
#[unsafe(no_mangle)]
pub extern "C" fn myrmex_program_mark_last_rule(
    program: *mut myrmex_program,
    weight: i64,
    priority: i64,
) -> myrmex_status {
    changing(program, |program| Ok(program.mark_last_rule(weight, priority)?))
}
