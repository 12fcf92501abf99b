//! What goes wrong, as data: errors, and the diagnostics that say where and why.

pub(crate) mod panics;
mod warning_code;

use std::fmt;
use std::sync::Arc;

use crate::runtime::Stop;
pub use warning_code::WarningCode;

/// The result of a call that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What a host's function or propagator fails with. Its text goes into the message of an [`ErrorKind::Function`].
pub type FunctionError = Box<dyn std::error::Error>;

/// The class of a failure. The C API has a status for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Text, aspif or smodels input is malformed.
    Syntax,
    /// The input is well-formed but has no meaning: an unsafe variable, a cycle of constants.
    Semantic,
    /// The input or the request uses something that myrmex, or the chosen engine, does not support.
    Unsupported,
    /// A term, a sum or a cost leaves the 64-bit range, or the program passes a size limit.
    Overflow,
    /// A file could not be read or written.
    Io,
    /// An option's key or value is wrong.
    Option,
    /// An argument of the call is wrong.
    Argument,
    /// The object cannot take this call in its present state.
    State,
    /// A limit, a cancel or a callback ended the work.
    Stopped(Stop),
    /// A host function or a propagator has failed.
    Function,
    /// A fault in myrmex itself.
    Internal,
}

/// Whether a diagnostic makes the call fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// The call fails.
    Error,
    /// The call goes on.
    Warning,
}

/// A stretch of a source file. Lines and columns count from 1, columns in characters; 0 stands for "not known".
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The file's name, or a label such as `<text>`.
    pub file: Arc<str>,
    /// The line on which the stretch starts.
    pub line: u32,
    /// The column at which it starts.
    pub column: u32,
    /// How many characters of that line it covers.
    pub length: u32,
}

impl Place {
    pub(crate) fn new(file: impl Into<Arc<str>>, line: u32, column: u32, length: u32) -> Self {
        Self { file: file.into(), line, column, length }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}", self.file)?;
        [self.line, self.column]
            .iter()
            .take_while(|&&number| number > 0)
            .try_for_each(|number| write!(out, ":{number}"))
    }
}

/// One error or warning.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Whether the call fails because of it.
    pub severity: Severity,
    /// A short fixed name for this kind of diagnostic, such as `unsafe-variable`.
    pub code: &'static str,
    /// The cause, on one line.
    pub message: String,
    /// Where it happened, if the input has places.
    pub place: Option<Place>,
    /// The text of the line that `place` names.
    pub source_line: Option<String>,
    /// What to do about it.
    pub hint: Option<String>,
}

impl Diagnostic {
    pub(crate) fn error(code: &'static str, message: impl Into<String>) -> Self {
        Self { severity: Severity::Error, code, message: message.into(), place: None, source_line: None, hint: None }
    }

    pub(crate) fn warning(code: WarningCode, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(code.name(), message) }
    }

    pub(crate) fn at(self, place: Place) -> Self {
        Self { place: Some(place), ..self }
    }

    pub(crate) fn with_hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(place) = &self.place {
            write!(out, "{place}: ")?;
        }
        let severity = if self.severity == Severity::Error { "error" } else { "warning" };
        write!(out, "{severity}: {}", self.message)?;
        self.hint.iter().try_for_each(|hint| write!(out, "\n  help: {hint}"))
    }
}

/// A failure, with at least one diagnostic.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Failure>);

/// Boxed, so that a `Result` in a hot loop stays a word wide.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Failure {
    kind: ErrorKind,
    diagnostics: Vec<Diagnostic>,
}

impl Error {
    /// An error that has no place in a source.
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self::from_diagnostics(kind, vec![Diagnostic::error(kind.code(), message)])
    }

    pub(crate) fn from_diagnostics(kind: ErrorKind, diagnostics: Vec<Diagnostic>) -> Self {
        debug_assert!(!diagnostics.is_empty());
        Self(Box::new(Failure { kind, diagnostics }))
    }

    /// Gives a place to those diagnostics that have none.
    pub(crate) fn at(mut self, place: Place) -> Self {
        for diagnostic in &mut self.0.diagnostics {
            diagnostic.place.get_or_insert_with(|| place.clone());
        }
        self
    }

    /// The rules that it blames for a stop, as warnings.
    pub(crate) fn large_rules(&self) -> Vec<Diagnostic> {
        let blamed = self.diagnostics().iter().filter(|it| it.code == WarningCode::LargeRule.name());
        blamed.map(|it| Diagnostic { severity: Severity::Warning, ..it.clone() }).collect()
    }

    /// The class of the failure.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// Everything that was found wrong, in the order of the input.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.0.diagnostics
    }
}

impl ErrorKind {
    fn code(self) -> &'static str {
        match self {
            Self::Syntax => "syntax",
            Self::Semantic => "semantic",
            Self::Unsupported => "unsupported",
            Self::Overflow => "overflow",
            Self::Io => "io",
            Self::Option => "option",
            Self::Argument => "argument",
            Self::State => "state",
            Self::Stopped(_) => "stopped",
            Self::Function => "function",
            Self::Internal => "internal",
        }
    }
}

impl From<Stop> for Error {
    #[cold]
    fn from(stop: Stop) -> Self {
        Self::new(ErrorKind::Stopped(stop), stop.to_string())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, diagnostic) in self.diagnostics().iter().enumerate() {
            write!(out, "{}{diagnostic}", if index > 0 { "\n" } else { "" })?;
        }
        Ok(())
    }
}

impl std::error::Error for Error {}

/// The candidate that a mistyped `word` most likely stands for.
pub(crate) fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    candidates.into_iter().min_by_key(|candidate| strsim::damerau_levenshtein(word, candidate))
}
