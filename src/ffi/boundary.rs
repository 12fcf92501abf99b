//! Runs the body of each C function. An error or a panic becomes a status and this thread's last error.

use std::cell::{Cell, RefCell};
use std::panic::{self, AssertUnwindSafe, PanicHookInfo};
use std::sync::{OnceLock, TryLockError, TryLockResult};

use super::diagnostics;
use super::status::myrmex_status;
use crate::{Error, ErrorKind};

pub(super) type Fallible<T = ()> = Result<T, Failure>;

pub(super) struct Failure {
    pub status: myrmex_status,
    pub error: Error,
}

impl Failure {
    pub fn argument(message: String) -> Self {
        Error::new(ErrorKind::Argument, message).into()
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self { status: myrmex_status::of(error.kind()), error }
    }
}

thread_local! {
    static INSIDE: Cell<bool> = const { Cell::new(false) };
    /// The message and the place of the panic that is unwinding.
    static PANIC: RefCell<Option<String>> = const { RefCell::new(None) };
}

pub(super) fn boundary(body: impl FnOnce() -> Fallible) -> myrmex_status {
    let outer = INSIDE.replace(true);
    let ended = panic::catch_unwind(AssertUnwindSafe(|| {
        silence_panics();
        body().map_err(diagnostics::record)
    }));
    let status = match ended {
        Ok(ended) => ended.err().unwrap_or(myrmex_status::MYRMEX_OK),
        Err(payload) => {
            // A panic of a worker thread arrives with its payload alone.
            let carried = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref().copied());
            let noted = PANIC.try_with(RefCell::take).ok().flatten();
            let message = format!("a fault in myrmex: {}", noted.as_deref().or(carried).unwrap_or("a panic"));
            let record = || diagnostics::record(Error::new(ErrorKind::Internal, message).into());
            panic::catch_unwind(record).unwrap_or(myrmex_status::MYRMEX_ERROR_INTERNAL)
        }
    };
    INSIDE.set(outer);
    status
}

/// Rust's own hook would print. Panics outside the C API, which a Rust host may have, still go to it.
fn silence_panics() {
    type Hook = Box<dyn Fn(&PanicHookInfo<'_>) + Send + Sync>;
    static OUTSIDE: OnceLock<Hook> = OnceLock::new();
    if OUTSIDE.get().is_none() && !std::thread::panicking() {
        OUTSIDE.get_or_init(|| {
            let outside = panic::take_hook();
            panic::set_hook(Box::new(|panic| {
                if INSIDE.get() {
                    let _ = PANIC.try_with(|noted| noted.replace(Some(panic.to_string().replace('\n', " "))));
                } else if let Some(outside) = OUTSIDE.get() {
                    outside(panic);
                }
            }));
            outside
        });
    }
}

/// The right to use a program or a solver. Nobody waits for it, so nothing can deadlock.
pub(super) fn entered<G>(attempt: TryLockResult<G>, what: &str) -> Fallible<G> {
    attempt.map_err(|refusal| match refusal {
        TryLockError::WouldBlock => Failure {
            status: myrmex_status::MYRMEX_ERROR_BUSY,
            error: Error::new(ErrorKind::State, format!("the {what} is busy with another call")),
        },
        TryLockError::Poisoned(_) => {
            Error::new(ErrorKind::Internal, format!("an earlier fault broke this {what}; it can only be freed")).into()
        }
    })
}

#[cfg(test)]
mod tests {
    use std::ffi::CStr;
    use std::sync::Mutex;

    use super::*;

    #[test]
    fn a_panic_becomes_a_status_and_breaks_only_its_object() {
        let (broken, other) = (Mutex::new(()), Mutex::new(()));
        let status = boundary(|| {
            let _inside = entered(broken.try_lock(), "solver")?;
            panic!("the {}th wheel", 5)
        });
        // SAFETY: the last error is a C string until this thread's next failure.
        let message = unsafe { CStr::from_ptr(diagnostics::myrmex_last_error()) }.to_string_lossy().into_owned();
        assert_eq!(status, myrmex_status::MYRMEX_ERROR_INTERNAL);
        assert!(message.contains("the 5th wheel") && message.contains("boundary.rs"), "{message}");
        assert_eq!(boundary(|| entered(broken.try_lock(), "solver").map(drop)), myrmex_status::MYRMEX_ERROR_INTERNAL);
        assert_eq!(boundary(|| entered(other.try_lock(), "solver").map(drop)), myrmex_status::MYRMEX_OK);
    }
}
