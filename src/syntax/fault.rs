//! Something wrong at a span, before its file has turned it into a diagnostic with a line and a column.

use super::Span;
use crate::error::{Diagnostic, ErrorKind};

#[derive(Clone, Debug)]
pub(crate) struct Fault {
    pub kind: ErrorKind,
    pub span: Span,
    /// Boxed, so that the parser's results stay small.
    pub diagnostic: Box<Diagnostic>,
}

impl Fault {
    pub fn new(kind: ErrorKind, code: &'static str, span: Span, message: impl Into<String>) -> Self {
        Self { kind, span, diagnostic: Box::new(Diagnostic::error(code, message)) }
    }

    pub fn syntax(code: &'static str, span: Span, message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Syntax, code, span, message)
    }

    pub fn unsupported(span: Span, what: &str) -> Self {
        Self::new(ErrorKind::Unsupported, "unsupported", span, format!("{what} are not supported"))
    }

    pub fn overflow(span: Span, what: &str) -> Self {
        Self::new(ErrorKind::Overflow, "overflow", span, format!("{what} does not fit in 64 bits")).hint(format!(
            "integers range from {} to {}",
            i64::MIN,
            i64::MAX
        ))
    }

    pub fn hint(mut self, hint: impl Into<String>) -> Self {
        self.diagnostic.hint = Some(hint.into());
        self
    }
}
