//! Failures as clingo reports them: `false`, and a code and a message that the thread keeps.

use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};

use myrmex::{ErrorKind, Stop};

use crate::pointers::{Out, Text, c_string};

pub type Result<T, E = Error> = std::result::Result<T, E>;

const RUNTIME: i32 = 1;
const LOGIC: i32 = 2;
const BAD_ALLOC: i32 = 3;
const UNKNOWN: i32 = 4;

#[derive(Clone, Debug)]
pub struct Error {
    code: i32,
    message: CString,
}

thread_local! {
    static LAST: RefCell<Option<Error>> = const { RefCell::new(None) };
}

impl Error {
    pub fn runtime(message: impl AsRef<str>) -> Self {
        Self { code: RUNTIME, message: c_string(message.as_ref()) }
    }

    pub fn logic(message: impl AsRef<str>) -> Self {
        Self { code: LOGIC, ..Self::runtime(message) }
    }

    fn unknown(message: &str) -> Self {
        Self { code: UNKNOWN, ..Self::runtime(message) }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.message.to_string_lossy())
    }
}

impl std::error::Error for Error {}

impl From<myrmex::Error> for Error {
    fn from(error: myrmex::Error) -> Self {
        if let [refusal] = error.diagnostics()
            && refusal.code == "redefinition"
        {
            let atom = refusal.message.split('`').nth(1).unwrap_or("_");
            return Self::logic(format!("redefinition of atom <'{atom}'>"));
        }
        let causes: Vec<&str> = error.diagnostics().iter().map(|diagnostic| diagnostic.message.as_str()).collect();
        let code = if error.kind() == ErrorKind::Stopped(Stop::Memory) { BAD_ALLOC } else { RUNTIME };
        Self { code, ..Self::runtime(causes.join("\n")) }
    }
}

/// The outcome of a callback that has just returned on this thread. If it has failed, it has said why.
pub fn called(succeeded: bool) -> Result<()> {
    let reported = || LAST.with_borrow(Clone::clone).unwrap_or_else(|| Error::unknown("no message"));
    if succeeded { Ok(()) } else { Err(reported()) }
}

/// Carries the client's error through myrmex, which would keep only its text.
#[derive(Default)]
pub struct Relay(parking_lot::Mutex<Option<Error>>);

impl Relay {
    pub fn pass<T>(&self, result: Result<T>) -> Result<T, myrmex::FunctionError> {
        result.map_err(|error| self.0.lock().get_or_insert(error).clone().into())
    }

    /// The client's error if there was one, and else what `convert` makes of myrmex's.
    pub fn recover(&self, error: myrmex::Error, convert: impl FnOnce(myrmex::Error) -> Error) -> Error {
        let own = self.0.lock().take();
        own.unwrap_or_else(|| convert(error))
    }
}

/// Turns a panic into an error.
#[inline]
pub fn catch<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
        Err(Error::unknown(&format!("a fault in myrmex: {}", cause.unwrap_or("a panic"))))
    })
}

/// The body of an exported function that can fail.
#[inline]
pub fn guard(work: impl FnOnce() -> Result<()>) -> bool {
    catch(work).map_err(|error| LAST.set(Some(error))).is_ok()
}

/// Likewise, for one that has a result.
#[inline]
pub fn answer<T>(out: Out<T>, work: impl FnOnce() -> Result<T>) -> bool {
    guard(|| work().map(|value| out.set(value)))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_error_string(code: i32) -> *const c_char {
    let names = [c"success", c"runtime error", c"logic error", c"bad allocation", c"unknown error"];
    names.get(code as usize).map_or(std::ptr::null(), |name| name.as_ptr())
}

#[unsafe(no_mangle)]
extern "C" fn clingo_error_code() -> i32 {
    LAST.with_borrow(|last| last.as_ref().map_or(0, |error| error.code))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_error_message() -> *const c_char {
    LAST.with_borrow(|last| last.as_ref().map_or(std::ptr::null(), |error| error.message.as_ptr()))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_set_error(code: i32, message: Text) {
    LAST.set(Some(Error { code, message: message.c_str().unwrap_or_default().into() }));
}
