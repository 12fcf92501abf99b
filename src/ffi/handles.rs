//! The table from handles to objects. A handle is a number that is never used twice and never dereferenced.
//!
//! A call takes its own reference to the object and lets go of the table at once. So an object that is freed during a
//! call lives until that call returns.

use std::any::Any;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::boundary::{Failure, Fallible};
use super::status::myrmex_status;
use crate::{Error, ErrorKind};

const SHARD_BITS: u32 = 6;
/// Odd, so that no two serial numbers give one handle. It scatters handles, so that a made-up one hits none.
const SCATTER: usize = 0x9e37_79b9_7f4a_7c15_u64 as usize;

/// Each has a line of the cache to itself, so that threads which use different ones do not slow each other down.
/// The lock is the standard one, which is never handed to a waiting thread: after a `fork`, that one would be gone.
#[repr(align(64))]
struct Shard(Mutex<Objects>);

type Objects = FxHashMap<usize, Arc<dyn Any + Send + Sync>>;

static SHARDS: [Shard; 1 << SHARD_BITS] =
    [const { Shard(Mutex::new(FxHashMap::with_hasher(FxBuildHasher))) }; 1 << SHARD_BITS];
static NEXT_SERIAL: AtomicUsize = AtomicUsize::new(1);

/// What a handle can stand for.
pub(super) trait Object: Any + Send + Sync {
    const NAME: &'static str;
}

impl Shard {
    fn lock(&self) -> MutexGuard<'_, Objects> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn shard(handle: usize) -> &'static Shard {
    &SHARDS[handle >> (usize::BITS - SHARD_BITS)]
}

/// Keeps every other thread out of the table until the result is dropped.
#[cfg(unix)]
pub(super) fn lock_all() -> impl Any {
    SHARDS.each_ref().map(Shard::lock)
}

pub(super) fn insert<T: Object>(object: T) -> Fallible<*mut T> {
    let serial = NEXT_SERIAL.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |serial| serial.checked_add(1));
    let handle = serial.map_err(|_| Error::new(ErrorKind::Overflow, "all handles are used up"))?.wrapping_mul(SCATTER);
    let object = Arc::new(object);
    shard(handle).lock().insert(handle, object);
    Ok(std::ptr::without_provenance_mut(handle))
}

/// The handle for an object, or null for none.
pub(super) fn insert_any<T: Object>(object: Option<T>) -> Fallible<*mut T> {
    object.map_or(Ok(std::ptr::null_mut()), insert)
}

pub(super) fn get<T: Object>(handle: *const T) -> Fallible<Arc<T>> {
    let object = shard(handle.addr()).lock().get(&handle.addr()).cloned();
    match object {
        Some(object) => object.downcast().map_err(|_| wrong::<T>("is of another type")),
        None if handle.is_null() => Err(wrong::<T>("is null")),
        None => Err(wrong::<T>("was freed, or never made")),
    }
}

/// Ends the handle, and gives its object unless it is null.
pub(super) fn remove<T: Object>(handle: *const T) -> Fallible<Option<Arc<T>>> {
    if handle.is_null() {
        return Ok(None);
    }
    let object = get(handle)?;
    let mut shard = shard(handle.addr()).lock();
    shard.remove(&handle.addr()).ok_or_else(|| wrong::<T>("was freed"))?;
    if shard.is_empty() {
        // An empty table keeps its memory, which a host's leak checker would report.
        shard.shrink_to_fit();
    }
    Ok(Some(object))
}

fn wrong<T: Object>(fault: &str) -> Failure {
    let error = Error::new(ErrorKind::Argument, format!("the {} handle {fault}", T::NAME));
    Failure { status: myrmex_status::MYRMEX_ERROR_HANDLE, error }
}

/// Clears an object's cancel flag, unless freeing the object has set it meanwhile.
pub(super) fn clear_cancel<T: Object>(handle: *const T, flag: impl Fn(&T) -> &crate::Cancel) -> Fallible {
    let object = get(handle)?;
    flag(&object).clear();
    get(handle).map(drop).inspect_err(|_| flag(&object).cancel())
}
