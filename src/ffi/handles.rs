//! The table from handles to objects. A handle is a number that is never used twice and never dereferenced.
//!
//! A call takes its own reference to the object and lets go of the table at once. So an object that is freed during a
//! call lives until that call returns. Each thread puts what it makes into a shard of its own, so that threads which
//! keep to their own objects write to no common memory.

use std::any::Any;
use std::cell::Cell;
use std::ffi::c_void;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::boundary::{Failure, Fallible};
use super::nodes::myrmex_node;
use super::status::myrmex_status;
use crate::{Error, ErrorKind, Footprint};

/// The lowest bits of a handle name its shard.
const SHARD_BITS: u32 = 6;
const SHARD_COUNT: usize = 1 << SHARD_BITS;
const MOST_SERIAL: usize = usize::MAX >> SHARD_BITS;
/// Odd, so that no two serial numbers give one handle. It scatters handles, so that a made-up one hits none.
const SCATTER: usize = 0x9e37_79b9_7f4a_7c15_u64 as usize;

/// Each has a pair of cache lines to itself, as processors fetch them in pairs.
/// The lock is the standard one, which is never handed to a waiting thread: after a `fork`, that one would be gone.
#[repr(align(128))]
struct Shard(Mutex<Objects>);

struct Objects {
    by_handle: FxHashMap<usize, Arc<dyn Held>>,
    last_serial: usize,
}

static SHARDS: [Shard; SHARD_COUNT] =
    [const { Shard(Mutex::new(Objects { by_handle: FxHashMap::with_hasher(FxBuildHasher), last_serial: 0 })) };
        SHARD_COUNT];

/// The number of the calling thread's shard. Threads get them in turn.
fn home() -> usize {
    static NEXT: AtomicUsize = AtomicUsize::new(0);
    thread_local!(static HOME: Cell<Option<usize>> = const { Cell::new(None) });
    let home = HOME.get().unwrap_or_else(|| NEXT.fetch_add(1, Ordering::Relaxed) % SHARD_COUNT);
    HOME.set(Some(home));
    home
}

/// What a handle can stand for.
pub(super) trait Object: Held {
    const NAME: &'static str;
}

/// What can be asked of a handle of any type.
pub(super) trait Held: Any + Send + Sync {
    fn footprint(&self) -> Fallible<Footprint> {
        Ok(Footprint { own: size_of_val(self) + self.heap_bytes(), ..Footprint::default() })
    }

    /// For an object that shares nothing.
    fn heap_bytes(&self) -> usize {
        0
    }

    /// Its rules or reasons as terms, if it is a finding.
    fn finding_nodes(&self) -> Option<&[myrmex_node]> {
        None
    }
}

impl Shard {
    fn lock(&self) -> MutexGuard<'_, Objects> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn shard(handle: usize) -> &'static Shard {
    &SHARDS[handle % SHARD_COUNT]
}

/// Keeps every other thread out of the table until the result is dropped.
#[cfg(unix)]
pub(super) fn lock_all() -> impl Any {
    SHARDS.each_ref().map(Shard::lock)
}

pub(super) fn insert<T: Object>(object: T) -> Fallible<*mut T> {
    let (object, home) = (Arc::new(object), home());
    // With 32 bits, a busy thread can use up the serial numbers of its shard.
    for number in (home..SHARD_COUNT).chain(0..home) {
        let mut objects = SHARDS[number].lock();
        if objects.last_serial < MOST_SERIAL {
            objects.last_serial += 1;
            let handle = objects.last_serial.wrapping_mul(SCATTER) << SHARD_BITS | number;
            objects.by_handle.insert(handle, object);
            return Ok(std::ptr::without_provenance_mut(handle));
        }
    }
    Err(Error::new(ErrorKind::Overflow, "all handles are used up").into())
}

/// The handle for an object, or null for none.
pub(super) fn insert_any<T: Object>(object: Option<T>) -> Fallible<*mut T> {
    object.map_or(Ok(std::ptr::null_mut()), insert)
}

pub(super) fn get<T: Object>(handle: *const T) -> Fallible<Arc<T>> {
    let object: Arc<dyn Any + Send + Sync> = get_any(handle.cast(), T::NAME)?;
    object.downcast().map_err(|_| wrong(T::NAME, "is of another type"))
}

#[inline]
pub(super) fn get_any(handle: *const c_void, name: &str) -> Fallible<Arc<dyn Held>> {
    let object = shard(handle.addr()).lock().by_handle.get(&handle.addr()).cloned();
    object.ok_or_else(|| wrong(name, if handle.is_null() { "is null" } else { "was freed, or never made" }))
}

/// Ends the handle, and gives its object unless it is null.
pub(super) fn remove<T: Object>(handle: *const T) -> Fallible<Option<Arc<T>>> {
    if handle.is_null() {
        return Ok(None);
    }
    let object = get(handle)?;
    let objects = &mut shard(handle.addr()).lock().by_handle;
    objects.remove(&handle.addr()).ok_or_else(|| wrong(T::NAME, "was freed"))?;
    if objects.is_empty() {
        // An empty table keeps its memory, which a host's leak checker would report.
        objects.shrink_to_fit();
    }
    Ok(Some(object))
}

pub(super) fn wrong(name: &str, fault: &str) -> Failure {
    let error = Error::new(ErrorKind::Argument, format!("the {name} handle {fault}"));
    Failure { status: myrmex_status::MYRMEX_ERROR_HANDLE, error }
}

/// Clears an object's cancel flag, unless freeing the object has set it meanwhile.
pub(super) fn clear_cancel<T: Object>(handle: *const T, flag: impl Fn(&T) -> &crate::Cancel) -> Fallible {
    let object = get(handle)?;
    flag(&object).clear();
    get(handle).map(drop).inspect_err(|_| flag(&object).cancel())
}
