//! Keeps a panic behind the C API from being printed, on the caller's thread and on a solver's own.
//!
//! Rust has no way to that but the panic hook. The shared library has a Rust runtime of its own, so its hook is nobody
//! else's. Where a Rust host shares the runtime, the safe API never touches the hook, the C API leaves one that the
//! host has set, and any panic but the library's goes on to Rust's default.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::io::Write;
use std::panic::{self, PanicHookInfo};

thread_local! {
    static IS_QUIET: Cell<bool> = const { Cell::new(false) };
    /// The place and the message of the panic that is unwinding.
    static NOTED: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// Says whether this thread works for the C API from now on, and returns whether it did.
pub(crate) fn set_quiet(is_quiet: bool) -> bool {
    IS_QUIET.replace(is_quiet)
}

/// Makes the work of a new thread as quiet as the thread that starts it.
pub(crate) fn inherit(work: impl FnOnce() + Send) -> impl FnOnce() + Send {
    let is_quiet = IS_QUIET.get();
    move || {
        set_quiet(is_quiet);
        work();
    }
}

pub(crate) fn install_hook() {
    // Taking a hook leaves the default in its place.
    let (present, default) = (panic::take_hook(), panic::take_hook());
    let is_default = std::ptr::eq(&raw const *present, &raw const *default);
    panic::set_hook(if is_default { Box::new(move |panic| note(panic, &default)) } else { present });
}

fn note(panic: &PanicHookInfo<'_>, default: &dyn Fn(&PanicHookInfo<'_>)) {
    if !IS_QUIET.get() {
        return default(panic);
    }
    let earlier = NOTED.try_with(|noted| noted.replace(Some(panic.to_string().replace('\n', " ")))).ok().flatten();
    // A Rust host's callback has panicked. Rust aborts for that, and the host must learn why.
    if let Some(earlier) = earlier.filter(|_| message_of(panic.payload()).contains("cannot unwind")) {
        let _ = writeln!(std::io::stderr(), "{earlier}");
        default(panic);
    }
}

fn message_of(payload: &dyn Any) -> &str {
    payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref().copied()).unwrap_or("a panic")
}

/// What is known of a panic that was caught. One from another thread arrives with its payload alone.
pub(crate) fn describe(payload: &dyn Any) -> String {
    NOTED.try_with(RefCell::take).ok().flatten().unwrap_or_else(|| message_of(payload).into())
}

/// A point at which a test can force a panic, by exporting a function that the library looks for. Without debug
/// assertions there is nothing here.
#[inline]
pub(crate) fn trial(_point: &std::ffi::CStr) {
    #[cfg(all(debug_assertions, target_os = "linux"))]
    {
        use std::ffi::{c_char, c_void};
        use std::sync::atomic::{AtomicPtr, Ordering};

        type Ask = Option<unsafe extern "C" fn(point: *const c_char) -> bool>;
        const UNKNOWN: *mut c_void = std::ptr::dangling_mut();
        static ASK: AtomicPtr<c_void> = AtomicPtr::new(UNKNOWN);
        // SAFETY: a function of this name is a test's, and has this type.
        let panics = unsafe {
            if ASK.load(Ordering::Relaxed) == UNKNOWN {
                ASK.store(libc::dlsym(libc::RTLD_DEFAULT, c"myrmex_trial_panics".as_ptr()), Ordering::Relaxed);
                libc::dlerror();
            }
            std::mem::transmute::<*mut c_void, Ask>(ASK.load(Ordering::Relaxed)).is_some_and(|ask| ask(_point.as_ptr()))
        };
        assert!(!panics, "a forced panic");
    }
}
