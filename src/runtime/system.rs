//! What the operating system knows about the process's memory.

/// Whether the process could map so many more bytes. No page is touched, and the allocator sees nothing of it.
#[cfg(unix)]
pub fn has_room(bytes: usize) -> bool {
    let (access, kind) = (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANON);
    // SAFETY: a new mapping at a place of the system's choice overlaps nothing, and is removed before anyone knows it.
    unsafe {
        let place = libc::mmap(std::ptr::null_mut(), bytes, access, kind, -1, 0);
        place != libc::MAP_FAILED && libc::munmap(place, bytes) == 0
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
