//! A value that is computed once, fallibly, and shared by many solvers.

use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;

use once_cell::sync::OnceCell;
use parking_lot::ReentrantMutex;

use crate::error::{Error, ErrorKind, Result};
use crate::runtime::Limits;

/// How long a caller waits between two looks at its limits.
const PATIENCE: Duration = Duration::from_millis(2);

/// Like a `OnceCell`, but a caller that waits for another's computation still obeys its own limits. After a failed
/// computation the cell is empty, and the next caller tries again.
pub(crate) struct SharedOnce<T> {
    value: OnceCell<T>,
    computing: ReentrantMutex<()>,
    /// The process whose thread has the lock, or 0. The child of a `fork` would wait for that thread in vain.
    process: AtomicU32,
}

impl<T> Default for SharedOnce<T> {
    fn default() -> Self {
        Self { value: OnceCell::new(), computing: ReentrantMutex::new(()), process: AtomicU32::new(0) }
    }
}

impl<T> From<T> for SharedOnce<T> {
    fn from(value: T) -> Self {
        Self { value: value.into(), ..Self::default() }
    }
}

impl<T> SharedOnce<T> {
    pub fn of(value: T) -> Self {
        Self { value: OnceCell::with_value(value), ..Self::default() }
    }

    pub fn get(&self) -> Option<&T> {
        self.value.get()
    }

    pub fn get_or_compute(&self, limits: &mut Limits, compute: impl FnOnce(&mut Limits) -> Result<T>) -> Result<&T> {
        loop {
            if let Some(value) = self.get() {
                return Ok(value);
            }
            // The cell's own lock is held only for a moment, so that no `fork` finds it taken.
            let fill = |value| self.value.get_or_init(|| value);
            let here = std::process::id();
            // It comes first: a new thread of the child may have the identity of the one that is gone.
            if ![0, here].contains(&self.process.load(Ordering::Relaxed)) {
                return compute(limits).map(fill);
            }
            if self.computing.is_owned_by_current_thread() {
                let message = "a callback cannot wait for the grounding or preparing that has called it";
                return Err(Error::new(ErrorKind::State, message));
            }
            if let Some(_computing) = self.computing.try_lock_for(PATIENCE) {
                self.process.store(here, Ordering::Relaxed);
                let result = self.get().map_or_else(|| compute(limits).map(fill), Ok);
                self.process.store(0, Ordering::Relaxed);
                return result;
            }
            limits.check()?;
        }
    }
}
