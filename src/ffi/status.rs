//! The status that every fallible function returns, and the version.

use std::ffi::c_char;

use crate::{ErrorKind, Stop};

/// How a call ended. After any status but MYRMEX_OK, myrmex_last_error() says more. Later versions may add statuses.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum myrmex_status {
    /// The call did its work, and wrote its outputs.
    MYRMEX_OK = 0,
    /// A handle is null, freed, made up or of the wrong type.
    MYRMEX_ERROR_HANDLE = 1,
    /// Another argument is wrong: a null pointer, an unknown literal or enumerator, text that is not UTF-8.
    MYRMEX_ERROR_ARGUMENT = 2,
    /// An option's key or value is wrong.
    MYRMEX_ERROR_OPTION = 3,
    /// Text, aspif or smodels input is malformed.
    MYRMEX_ERROR_SYNTAX = 4,
    /// The input is well-formed but has no meaning, such as a rule with an unsafe variable.
    MYRMEX_ERROR_SEMANTIC = 5,
    /// The input or the request uses something that myrmex, or the chosen engine, does not support.
    MYRMEX_ERROR_UNSUPPORTED = 6,
    /// A term, a sum or a cost leaves the 64-bit range, or the program passes a size limit.
    MYRMEX_ERROR_OVERFLOW = 7,
    /// A file or a stream could not be read or written.
    MYRMEX_ERROR_IO = 8,
    /// The object cannot take this call in its present state.
    MYRMEX_ERROR_STATE = 9,
    /// The object is in use by another call.
    MYRMEX_ERROR_BUSY = 10,
    /// A time limit ended a call that is no search.
    MYRMEX_ERROR_TIME_LIMIT = 11,
    /// A memory limit ended a call that is no search.
    MYRMEX_ERROR_MEMORY_LIMIT = 12,
    /// A cancel or a poll callback ended a call that is no search.
    MYRMEX_ERROR_CANCELLED = 13,
    /// A fault in myrmex itself. The object that it happened in may refuse all calls but the one that frees it.
    MYRMEX_ERROR_INTERNAL = 14,
    /// A host function or a propagator has failed. The diagnostic has its message, and a function's place in the rule.
    MYRMEX_ERROR_FUNCTION = 15,
}

impl myrmex_status {
    pub(super) fn of(kind: ErrorKind) -> Self {
        match kind {
            ErrorKind::Syntax => Self::MYRMEX_ERROR_SYNTAX,
            ErrorKind::Semantic => Self::MYRMEX_ERROR_SEMANTIC,
            ErrorKind::Unsupported => Self::MYRMEX_ERROR_UNSUPPORTED,
            ErrorKind::Overflow => Self::MYRMEX_ERROR_OVERFLOW,
            ErrorKind::Io => Self::MYRMEX_ERROR_IO,
            ErrorKind::Option => Self::MYRMEX_ERROR_OPTION,
            ErrorKind::Argument => Self::MYRMEX_ERROR_ARGUMENT,
            ErrorKind::State => Self::MYRMEX_ERROR_STATE,
            ErrorKind::Stopped(Stop::Time) => Self::MYRMEX_ERROR_TIME_LIMIT,
            ErrorKind::Stopped(Stop::Memory) => Self::MYRMEX_ERROR_MEMORY_LIMIT,
            ErrorKind::Stopped(_) => Self::MYRMEX_ERROR_CANCELLED,
            ErrorKind::Function => Self::MYRMEX_ERROR_FUNCTION,
            ErrorKind::Internal => Self::MYRMEX_ERROR_INTERNAL,
        }
    }
}

/// The version of the library that is linked, such as "0.1.0". MYRMEX_VERSION is that of this header.
#[unsafe(no_mangle)]
pub extern "C" fn myrmex_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
