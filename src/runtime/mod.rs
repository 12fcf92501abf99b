//! What long work runs on: its limits and budget, the memory monitor, threads, and values that solvers share.

mod budget;
mod job;
mod limits;
mod local_ref;
mod memory;
mod once;
mod system;
mod threads;

pub(crate) use self::budget::Budget;
pub(crate) use self::job::{Job, Meter};
pub use self::limits::{Cancel, Stop};
pub(crate) use self::limits::{Limits, aside, bytes_of};
pub(crate) use self::local_ref::LocalRef;
pub(crate) use self::memory::MemoryMonitor;
pub(crate) use self::once::SharedOnce;
pub(crate) use self::threads::ThreadPool;

/// The generator behind every random choice. Its stream for a seed is fixed by its definition.
pub(crate) type Random = rand_xoshiro::Xoshiro256PlusPlus;
