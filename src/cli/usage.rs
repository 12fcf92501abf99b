//! What the process uses of the machine.

use std::time::Duration;

/// Keeps glibc from raising the size from which it maps blocks. Large vectors then grow in place and go back to the
/// system when they are freed, which lowers the peak of memory.
pub fn return_large_blocks() {
    // SAFETY: it only sets a number in the allocator, before there is another thread.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 128 << 10);
    }
}

/// The processor time of all threads.
#[cfg(unix)]
pub fn processor_time() -> Option<Duration> {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the call only writes to `time`. The standard library has no way to ask this.
    let failed = unsafe { libc::clock_gettime(libc::CLOCK_PROCESS_CPUTIME_ID, &raw mut time) } != 0;
    (!failed).then(|| Duration::new(time.tv_sec as u64, time.tv_nsec as u32))
}

#[cfg(not(unix))]
pub fn processor_time() -> Option<Duration> {
    None
}

/// The resident memory that no file backs, in KiB, where the system tells it.
pub fn resident_kib() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    status.lines().find_map(|line| line.strip_prefix("RssAnon:"))?.split_whitespace().next()?.parse().ok()
}
