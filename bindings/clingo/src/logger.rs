//! Messages in clingo's form, for the client's logger or standard error.

use std::ffi::c_char;
use std::io::Write;
use std::sync::atomic::{AtomicU32, Ordering};

use myrmex::{Diagnostic, ErrorKind, Place, Severity};

use crate::error::Error;
use crate::pointers::{Data, c_string};

pub type LoggerCallback = Option<extern "C" fn(code: i32, message: *const c_char, data: Data)>;

/// The values of `clingo_warning_e` that are sent.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Code {
    OperationUndefined = 0,
    RuntimeError = 1,
    AtomUndefined = 2,
    FileIncluded = 3,
    Other = 6,
}

pub struct Logger {
    callback: LoggerCallback,
    data: Data,
    /// How many more messages may be sent.
    left: AtomicU32,
    /// A bit for each code that is switched off.
    muted: AtomicU32,
}

impl Logger {
    pub fn new(callback: LoggerCallback, data: Data, limit: u32) -> Self {
        Self { callback, data, left: limit.into(), muted: 0.into() }
    }

    /// Switches off the warnings whose `clingo_warning_e` is not wanted.
    pub fn select(&self, is_wanted: impl Fn(i32) -> bool) {
        self.muted.store((0..7).filter(|&code| !is_wanted(code)).map(|code| 1 << code).sum(), Ordering::Relaxed);
    }

    pub fn send(&self, code: Code, message: &str) {
        let is_muted = code != Code::RuntimeError && self.muted.load(Ordering::Relaxed) >> code as u32 & 1 == 1;
        if is_muted || self.left.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |it| it.checked_sub(1)).is_err() {
            return;
        }
        match self.callback {
            Some(callback) => callback(code as i32, c_string(message).as_ptr(), self.data),
            None => drop(writeln!(std::io::stderr(), "{message}")),
        }
    }

    pub fn send_missing_file(&self, path: &str) {
        self.send(Code::RuntimeError, &format!("<cmd>: error: file could not be opened:\n  {path}\n"));
    }

    pub fn warn(&self, warning: &Diagnostic) {
        let code = match warning.code {
            "operation-undefined" => Code::OperationUndefined,
            "atom-undefined" => Code::AtomUndefined,
            "file-included" => Code::FileIncluded,
            _ => Code::Other,
        };
        self.send(code, &message(warning, ErrorKind::Semantic));
    }

    /// Sends what is wrong with an input, and gives the error with which the call fails.
    pub fn fail(&self, error: myrmex::Error, summary: &str) -> Error {
        if matches!(error.kind(), ErrorKind::Stopped(_) | ErrorKind::Internal) {
            return error.into();
        }
        error.diagnostics().iter().for_each(|it| self.send(Code::RuntimeError, &message(it, error.kind())));
        Error::runtime(summary)
    }
}

pub fn place_text(place: &Place) -> String {
    match place.line {
        0 => place.file.to_string(),
        line => format!("{}:{line}:{}-{}", place.file, place.column, place.column + place.length.max(1)),
    }
}

/// Clients know some messages by clingo's words.
pub fn message(diagnostic: &Diagnostic, kind: ErrorKind) -> String {
    let (place, cause) = (diagnostic.place.as_ref(), diagnostic.message.as_str());
    let source = place.zip(diagnostic.source_line.as_ref()).map_or_else(String::new, |(place, line)| {
        line.chars().skip(place.column.saturating_sub(1) as usize).take(place.length as usize).collect()
    });
    let quoted = cause.split('`').nth(1).unwrap_or(cause);
    let place = place.map_or_else(|| "<cmd>".into(), place_text);
    let text = match (diagnostic.severity, diagnostic.code) {
        (Severity::Warning, "atom-undefined") if source.starts_with('#') || source.replace(' ', "") == quoted => {
            format!("info: no atoms over signature occur in program:\n  {quoted}")
        }
        (Severity::Warning, "atom-undefined") => format!("info: atom does not occur in any rule head:\n  {source}"),
        (Severity::Warning, "operation-undefined") if !cause.ends_with("is undefined") => {
            format!("info: tuple ignored:\n  {quoted}")
        }
        (Severity::Warning, "operation-undefined") if quoted.contains("..") => {
            format!("info: interval undefined:\n  {quoted}")
        }
        (Severity::Warning, "operation-undefined") => format!("info: operation undefined:\n  ({source})"),
        (Severity::Warning, "file-included") => format!("warning: already included file:\n  {quoted}"),
        (Severity::Warning, _) => format!("info: {cause}"),
        (_, "unsafe-variable") => {
            let line = diagnostic.source_line.as_deref().unwrap_or_default().trim();
            format!("error: unsafe variables in:\n  {line}\n{place}: note: '{source}' is unsafe")
        }
        (_, "constant-redefined") => format!("error: redefinition of constant:\n  {source}"),
        (_, "include") => format!("error: file could not be opened:\n  {quoted}"),
        _ if kind == ErrorKind::Syntax => format!("error: syntax error, {cause}"),
        _ => format!("error: {cause}"),
    };
    format!("{place}: {text}\n")
}

#[unsafe(no_mangle)]
extern "C" fn clingo_warning_string(code: i32) -> *const c_char {
    let names = [
        c"operation undefined",
        c"runtime error",
        c"atom undefined",
        c"file included",
        c"variable unbounded",
        c"global variable",
        c"other",
    ];
    names.get(code as usize).unwrap_or(&c"unknown message code").as_ptr()
}
