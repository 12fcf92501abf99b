//! What a handle keeps in memory, for hosts with a garbage collector.

use std::ffi::c_void;

use super::arguments::Out;
use super::boundary::boundary;
use super::handles;
use super::status::myrmex_status;

/// Estimates the bytes that a handle of any type keeps alive, so that a host can tell its garbage collector. `*own`
/// go when it is freed. `*shared`, a program with its groundings, go with the last handle that has the same `*key`, so
/// count them once for each key. The key is 0 if nothing is shared. All models of one search have the same.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_handle_memory(
    handle: *const c_void,
    own: *mut usize,
    shared: *mut usize,
    key: *mut u64,
) -> myrmex_status {
    boundary(|| {
        let footprint = handles::get_any(handle, "given")?.footprint()?;
        let (own, shared, key) = (Out::new(own, "own")?, Out::new(shared, "shared")?, Out::new(key, "key")?);
        own.set(footprint.own).and(shared.set(footprint.shared)).and(key.set(footprint.key))
    })
}
