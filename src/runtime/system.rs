//! What the operating system knows about the process's memory.

/// Whether the process could map so many more bytes. No page is touched, and the allocator sees nothing of it.
#[cfg(unix)]
pub fn has_room(bytes: usize) -> bool {
    let (access, kind) = (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANON);
    // SAFETY: a new mapping at a place of the system's choice overlaps nothing, and is removed before anyone knows it.
    unsafe {
        let place = libc::mmap(std::ptr::null_mut(), bytes, libc::PROT_NONE, kind, -1, 0);
        if place == libc::MAP_FAILED {
            return false;
        }
        // After `mlockall(MCL_FUTURE)` the mapping is locked, and the system would fill it once it is accessible.
        libc::munlock(place, bytes);
        let is_granted = libc::mprotect(place, bytes, access) == 0;
        libc::munmap(place, bytes) == 0 && is_granted
    }
}

#[cfg(not(unix))]
pub fn has_room(bytes: usize) -> bool {
    let mut room = Vec::<u8>::new();
    std::hint::black_box(&mut room).try_reserve_exact(bytes).is_ok()
}

#[derive(Clone, Copy)]
pub struct Reading {
    /// The bytes in memory that no file backs, and those of a page.
    pub resident: usize,
    pub page: usize,
    /// The page faults so far: of the calling thread, and of all.
    pub own_faults: u64,
    pub all_faults: u64,
}

#[cfg(target_os = "linux")]
fn faults(whose: libc::c_int) -> Option<u64> {
    // SAFETY: the struct has only numbers, and the call only writes to it.
    let mut usage: libc::rusage = unsafe { std::mem::zeroed() };
    (unsafe { libc::getrusage(whose, &raw mut usage) } == 0).then_some(usage.ru_minflt as u64)
}

#[cfg(target_os = "linux")]
impl Reading {
    pub fn now() -> Option<Self> {
        use std::io::Read;

        let mut line = [0; 160];
        let length = std::fs::File::open("/proc/self/statm").ok()?.read(&mut line).ok()?;
        let mut pages = str::from_utf8(&line[..length]).ok()?.split(' ').skip(1).map(str::parse::<usize>);
        let (resident, of_files) = (pages.next()?.ok()?, pages.next()?.ok()?);
        // SAFETY: it only returns a number.
        let page = usize::try_from(unsafe { libc::sysconf(libc::_SC_PAGESIZE) }).ok()?;
        let (own_faults, all_faults) = (Self::own_faults()?, faults(libc::RUSAGE_SELF)?);
        Some(Self { resident: resident.saturating_sub(of_files) * page, page, own_faults, all_faults })
    }

    pub fn own_faults() -> Option<u64> {
        faults(libc::RUSAGE_THREAD)
    }
}

#[cfg(not(target_os = "linux"))]
impl Reading {
    pub fn now() -> Option<Self> {
        None
    }

    pub fn own_faults() -> Option<u64> {
        None
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    /// The answer of `check` in a child process, which may change what holds for all threads.
    fn in_a_child(check: impl FnOnce() -> bool) -> bool {
        let mut status = -1;
        // SAFETY: the child makes only system calls, and ends without running any handler.
        unsafe {
            match libc::fork() {
                0 => libc::_exit((!check()).into()),
                child => libc::waitpid(child, &raw mut status, 0),
            };
        }
        status == 0
    }

    #[test]
    fn the_probe_touches_no_page_of_a_process_that_locks_its_memory() {
        assert!(in_a_child(|| {
            // SAFETY: it takes no pointer.
            let is_locked = unsafe { libc::mlockall(libc::MCL_FUTURE) } == 0;
            // The first call faults on its own code. The size is within the least usual limit on locked memory.
            let faults_of_probe = || Reading::own_faults().filter(|_| has_room(1 << 16)).zip(Reading::own_faults());
            is_locked
                && faults_of_probe().and_then(|_| faults_of_probe()).is_some_and(|(before, after)| before == after)
        }));
    }

    #[test]
    fn the_probe_meets_the_limits_on_addresses_and_on_data() {
        for resource in [libc::RLIMIT_AS, libc::RLIMIT_DATA] {
            let limit = libc::rlimit { rlim_cur: 1 << 27, rlim_max: 1 << 27 };
            // SAFETY: the call only reads the limit.
            let set_limit = || unsafe { libc::setrlimit(resource, &raw const limit) } == 0;
            assert!(in_a_child(|| has_room(1 << 28) && set_limit() && !has_room(1 << 28)));
        }
    }
}
