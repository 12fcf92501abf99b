//! Runs the body of each C function. An error or a panic becomes a status and this thread's last error.

mod process;

use std::panic::{self, AssertUnwindSafe};
use std::sync::{TryLockError, TryLockResult};

use super::diagnostics;
use super::status::myrmex_status;
use crate::error::panics;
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

pub(super) fn boundary(body: impl FnOnce() -> Fallible) -> myrmex_status {
    let outer = panics::set_quiet(true);
    let ended = panic::catch_unwind(AssertUnwindSafe(|| {
        process::prepare();
        panics::trial(c"entry");
        body().map_err(diagnostics::record)
    }));
    let status = match ended {
        Ok(ended) => ended.err().unwrap_or(myrmex_status::MYRMEX_OK),
        Err(payload) => {
            let message = format!("a fault in myrmex: {}", panics::describe(&*payload));
            let record = || diagnostics::record(Error::new(ErrorKind::Internal, message).into());
            panic::catch_unwind(record).unwrap_or(myrmex_status::MYRMEX_ERROR_INTERNAL)
        }
    };
    panics::set_quiet(outer);
    status
}

/// The right to use a program or a solver. Nobody waits for it, so nothing can deadlock.
pub(super) fn entered<G>(attempt: TryLockResult<G>, what: &str) -> Fallible<G> {
    attempt.inspect(|_| panics::trial(c"object")).map_err(|refusal| match refusal {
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
        assert!(message.contains("the 5th wheel"), "{message}");
        assert_eq!(boundary(|| entered(broken.try_lock(), "solver").map(drop)), myrmex_status::MYRMEX_ERROR_INTERNAL);
        assert_eq!(boundary(|| entered(other.try_lock(), "solver").map(drop)), myrmex_status::MYRMEX_OK);
    }
}
