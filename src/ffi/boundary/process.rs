//! What the first call settles with the host's process: panics, unloading and `fork`.

use std::sync::atomic::{AtomicBool, Ordering};

use crate::error::panics;

#[inline]
pub(super) fn prepare() {
    // Nobody waits for it: the first caller may need the loader's lock, which a second one may hold.
    static IS_BEGUN: AtomicBool = AtomicBool::new(false);
    if !IS_BEGUN.load(Ordering::Relaxed) && !std::thread::panicking() && !IS_BEGUN.swap(true, Ordering::Relaxed) {
        panics::install_hook();
        #[cfg(unix)]
        unix::prepare();
    }
}

#[cfg(unix)]
mod unix {
    use std::any::Any;
    use std::cell::UnsafeCell;
    use std::mem::MaybeUninit;

    use crate::ffi::handles;

    #[cold]
    pub fn prepare() {
        stay_loaded();
        // SAFETY: the handlers stay loaded. If they cannot be registered, a `fork` is no worse off than without them.
        unsafe { libc::pthread_atfork(Some(before_fork), Some(after_fork), Some(after_fork)) };
    }

    /// Makes `dlclose` leave the code in place, be it in the shared library or in a host's plug-in. Threads that have
    /// used it have destructors to run, a forgotten solver may have threads, and each new load would leak the tables
    /// that are made once. The main program cannot be opened so, and does not need it.
    fn stay_loaded() {
        let mut about = MaybeUninit::<libc::Dl_info>::zeroed();
        // SAFETY: `dladdr` fills `about` if it succeeds, and nothing is loaded.
        unsafe {
            if libc::dladdr(stay_loaded as *const _, about.as_mut_ptr()) != 0 {
                let flags = libc::RTLD_LAZY | libc::RTLD_NOLOAD | libc::RTLD_NODELETE;
                if libc::dlopen(about.assume_init().dli_fname, flags).is_null() {
                    libc::dlerror();
                }
            }
        }
    }

    /// The locks of the handle table, while a thread forks.
    struct Held(UnsafeCell<Option<Box<dyn Any>>>);

    // SAFETY: only the thread that has those locks touches it.
    unsafe impl Sync for Held {}

    static HELD: Held = Held(UnsafeCell::new(None));

    /// The child has no other thread, so a lock that one of them held would never open.
    unsafe extern "C" fn before_fork() {
        let locks = Box::new(handles::lock_all());
        *HELD.0.get() = Some(locks);
    }

    unsafe extern "C" fn after_fork() {
        drop((*HELD.0.get()).take());
    }
}
