//! This thread's last error, and errors and warnings as data.

use std::cell::RefCell;
use std::ffi::{c_char, c_void};

use super::arguments::{Kept, Out, Strings, User};
use super::boundary::Failure;
use super::status::myrmex_status;
use crate::{Diagnostic, Severity};

/// Whether a diagnostic makes its call fail.
#[repr(C)]
pub enum myrmex_severity {
    MYRMEX_SEVERITY_ERROR = 0,
    MYRMEX_SEVERITY_WARNING = 1,
}

/// One error or warning. None of its strings is null: what is not known is "" or 0.
#[repr(C)]
pub struct myrmex_diagnostic {
    /// The size of this struct in the linked library. Later versions add fields at its end.
    pub size: usize,
    pub severity: myrmex_severity,
    /// Counted from 1.
    pub line: u32,
    /// In characters, counted from 1.
    pub column: u32,
    /// How many characters of the line it covers.
    pub length: u32,
    pub file: *const c_char,
    /// A short fixed name for this kind of diagnostic, such as "unsafe-variable".
    pub code: *const c_char,
    /// The cause, on one line.
    pub message: *const c_char,
    /// What to do about it.
    pub hint: *const c_char,
    /// All of it laid out for a person, with the source line and a caret, without colours.
    pub rendered: *const c_char,
}

/// Receives a warning, which is valid during the call.
pub type myrmex_warning_callback = Option<unsafe extern "C" fn(warning: *const myrmex_diagnostic, user: *mut c_void)>;

fn describe(diagnostic: &Diagnostic, strings: &mut Strings) -> myrmex_diagnostic {
    let place = diagnostic.place.as_ref();
    myrmex_diagnostic {
        size: size_of::<myrmex_diagnostic>(),
        severity: match diagnostic.severity {
            Severity::Error => myrmex_severity::MYRMEX_SEVERITY_ERROR,
            Severity::Warning => myrmex_severity::MYRMEX_SEVERITY_WARNING,
        },
        line: place.map_or(0, |place| place.line),
        column: place.map_or(0, |place| place.column),
        length: place.map_or(0, |place| place.length),
        file: strings.keep(place.map_or("", |place| &place.file)),
        code: strings.keep(diagnostic.code),
        message: strings.keep(&diagnostic.message),
        hint: strings.keep(diagnostic.hint.as_deref().unwrap_or_default()),
        rendered: strings.keep(diagnostic.render(false)),
    }
}

/// The host's warning callback as a closure, unless it is null.
pub(super) unsafe fn warner(callback: myrmex_warning_callback, user: User) -> Option<impl Fn(&Diagnostic)> {
    let callback = callback?;
    Some(move |warning: &Diagnostic| callback(&Kept::new(|strings| describe(warning, strings)).value, user.get()))
}

struct LastError {
    message: *const c_char,
    diagnostics: Vec<myrmex_diagnostic>,
}

thread_local! {
    static LAST: RefCell<Option<Kept<LastError>>> = const { RefCell::new(None) };
}

pub(super) fn record(Failure { status, error }: Failure) -> myrmex_status {
    let kept = Kept::new(|strings| LastError {
        message: strings.keep(error.to_string()),
        diagnostics: error.diagnostics().iter().map(|diagnostic| describe(diagnostic, strings)).collect(),
    });
    // A thread that is ending has no last error any more.
    let _ = LAST.try_with(|last| last.replace(Some(kept)));
    status
}

fn read_last<T>(read: impl FnOnce(&LastError) -> T) -> Option<T> {
    LAST.try_with(|last| last.borrow().as_ref().map(|kept| read(&kept.value))).ok().flatten()
}

/// The message of the last call that failed on this thread, or "". It is valid until the next one fails.
#[unsafe(no_mangle)]
pub extern "C" fn myrmex_last_error() -> *const c_char {
    read_last(|last| last.message).unwrap_or(c"".as_ptr())
}

/// How many diagnostics the last call that failed on this thread has. Text may have several errors.
#[unsafe(no_mangle)]
pub extern "C" fn myrmex_last_diagnostic_count() -> usize {
    read_last(|last| last.diagnostics.len()).unwrap_or(0)
}

/// One of those diagnostics, valid as long as myrmex_last_error(). This call never replaces the last error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_last_diagnostic(
    index: usize,
    diagnostic: *mut *const myrmex_diagnostic,
) -> myrmex_status {
    match read_last(|last| last.diagnostics.get(index).map(std::ptr::from_ref)).flatten() {
        Some(found) if Out::new(diagnostic, "diagnostic").and_then(|out| out.set(found)).is_ok() => {
            myrmex_status::MYRMEX_OK
        }
        _ => myrmex_status::MYRMEX_ERROR_ARGUMENT,
    }
}
