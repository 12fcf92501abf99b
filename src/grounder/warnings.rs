//! The warnings of a grounding: each place is warned of once, and there are never many.

use rustc_hash::FxHashSet;

use super::Warn;
use crate::error::{Diagnostic, WarningCode};
use crate::syntax::{SourceFile, Span};

pub(super) const MOST_WARNINGS: usize = 20;

pub(super) struct Warnings<'a> {
    warn: Warn<'a>,
    seen: FxHashSet<(*const SourceFile, Span)>,
}

impl<'a> Warnings<'a> {
    pub fn new(warn: Warn<'a>) -> Self {
        Self { warn, seen: FxHashSet::default() }
    }

    pub fn is_full(&self) -> bool {
        self.seen.len() > MOST_WARNINGS
    }

    /// Whether a warning at this place would be heard.
    pub fn is_new(&self, file: &SourceFile, span: Span) -> bool {
        !self.is_full() && !self.seen.contains(&(file, span))
    }

    pub fn add(&mut self, file: &SourceFile, span: Span, describe: impl FnOnce() -> Diagnostic) {
        if self.is_full() || !self.seen.insert((file, span)) {
            return;
        }
        let warning = match self.is_full() {
            false => file.locate(describe(), span),
            true => {
                Diagnostic::warning(WarningCode::Other, format!("there are more warnings than these {MOST_WARNINGS}"))
            }
        };
        (self.warn)(warning);
    }
}

pub(super) fn undefined_operation(operation: &str) -> Diagnostic {
    Diagnostic::warning(WarningCode::OperationUndefined, format!("`{}` is undefined", shortened(operation))).with_hint(
        "arithmetic and intervals take integers, and nothing divides by zero; instances with such a term are dropped",
    )
}

/// Terms can be of any size, and a message has one line.
pub(crate) fn shortened(text: &str) -> String {
    let kept: String = text.chars().take_while(|&character| character != '\n').take(100).collect();
    if kept.len() < text.len() { kept + "..." } else { kept }
}
