//! The request to end a search, which any thread and a signal handler can make. It waits for a search if none is running.

use myrmex::Cancel;

use crate::control::Flag;
use crate::error::Result;

pub struct Interruption {
    cancel: Cancel,
    is_requested: Flag,
    is_held_back: Flag,
}

impl Interruption {
    pub fn new(cancel: Cancel) -> Self {
        Self { cancel, is_requested: Flag::default(), is_held_back: Flag::default() }
    }

    pub fn request(&self) {
        self.is_requested.set(true);
        if !self.is_held_back.get() {
            self.cancel.cancel();
        }
    }

    pub fn is_requested(&self) -> bool {
        self.is_requested.get()
    }

    pub fn clear(&self) {
        self.is_requested.set(false);
        self.cancel.clear();
    }

    /// Keeps it from the solver during `work`.
    pub fn hold_back<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let result = self.is_held_back.during(|| {
            self.cancel.clear();
            work()
        });
        if self.is_requested() {
            self.cancel.cancel();
        }
        result
    }
}
