//! A diagnostic in the form in which clingo's clients look for it: `file:line:column-end: error: cause`.

use crate::{Diagnostic, Severity, WarningCode};

/// A diagnostic without a line has no such form. Clients know a syntax error and an undefined atom by clingo's words.
pub fn message(diagnostic: &Diagnostic, is_syntax_error: bool) -> Option<String> {
    let place = diagnostic.place.as_ref().filter(|place| place.line > 0)?;
    let file = if &*place.file == "<stdin>" { "-" } else { &place.file };
    let (column, length) = (place.column.max(1), place.length.max(1));
    let cause = match diagnostic.severity {
        Severity::Error if is_syntax_error => format!("error: syntax error, {}", diagnostic.message),
        Severity::Error => format!("error: {}", diagnostic.message),
        Severity::Warning if diagnostic.code == WarningCode::AtomUndefined.name() => {
            let line = diagnostic.source_line.as_deref().unwrap_or_default();
            let atom: String = line.chars().skip(column as usize - 1).take(length as usize).collect();
            format!("info: atom does not occur in any rule head:\n  {}", atom.replace(char::is_control, " "))
        }
        Severity::Warning => format!("info: {}", diagnostic.message),
    };
    Some(format!("{file}:{}:{column}-{}: {cause}", place.line, column.saturating_add(length)))
}
