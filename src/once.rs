//! A value that is computed once, fallibly, and shared by many solvers.

use std::time::Duration;

use once_cell::sync::OnceCell;
use parking_lot::ReentrantMutex;

use crate::error::{Error, ErrorKind, Result};
use crate::limits::Limits;

/// Like a `OnceCell`, but a caller that waits for another's computation still obeys its own limits. After a failed
/// computation the cell is empty, and the next caller tries again.
pub(crate) struct SharedOnce<T> {
    value: OnceCell<T>,
    computing: ReentrantMutex<()>,
}

impl<T> Default for SharedOnce<T> {
    fn default() -> Self {
        Self { value: OnceCell::new(), computing: ReentrantMutex::new(()) }
    }
}

impl<T> SharedOnce<T> {
    pub fn get(&self) -> Option<&T> {
        self.value.get()
    }

    pub fn get_or_compute(&self, limits: &mut Limits, compute: impl FnOnce(&mut Limits) -> Result<T>) -> Result<&T> {
        loop {
            if let Some(value) = self.get() {
                return Ok(value);
            }
            if self.computing.is_owned_by_current_thread() {
                let message = "a callback cannot wait for the grounding or preparing that has called it";
                return Err(Error::new(ErrorKind::State, message));
            }
            if let Some(_computing) = self.computing.try_lock_for(Duration::from_millis(2)) {
                return self.value.get_or_try_init(|| compute(limits));
            }
            limits.check()?;
        }
    }
}
