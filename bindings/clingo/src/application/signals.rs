//! The command's signal handlers are in place only during a solve call. At other times the client's code runs, which
//! does not look at them and could not be stopped.

use std::ffi::c_int;
use std::sync::OnceLock;

use myrmex::cli::signals::caught_signals;
use parking_lot::Mutex;

type Actions = Vec<(c_int, libc::sigaction)>;

/// The handlers are installed only once in a process.
static CATCHING: OnceLock<Actions> = OnceLock::new();

/// It has the client's actions while they are not in place.
#[derive(Default)]
pub struct Handlers(Mutex<Actions>);

/// Sets a signal's action if one is given, and returns the one before.
fn swap(signal: c_int, new: Option<&libc::sigaction>) -> (c_int, libc::sigaction) {
    // SAFETY: all zeros are a valid `sigaction`, and a new one has come from this call.
    unsafe {
        let mut old = std::mem::zeroed();
        libc::sigaction(signal, new.map_or(std::ptr::null(), std::ptr::from_ref), &raw mut old);
        (signal, old)
    }
}

fn present() -> Actions {
    caught_signals().map(|signal| swap(signal, None)).collect()
}

fn install(actions: &Actions) -> Actions {
    actions.iter().map(|(signal, action)| swap(*signal, Some(action))).collect()
}

impl Handlers {
    /// Runs `catch`, which installs the handlers, and takes them away again.
    pub fn set_aside<T>(catch: impl FnOnce() -> T) -> (T, Self) {
        let of_client = present();
        // The handlers would pass each signal on to the client's, and Python's would raise an exception.
        for &(signal, action) in of_client.iter().filter(|entry| entry.1.sa_sigaction != libc::SIG_IGN) {
            swap(signal, Some(&libc::sigaction { sa_sigaction: libc::SIG_DFL, sa_flags: 0, ..action }));
        }
        let result = catch();
        CATCHING.get_or_init(present);
        install(&of_client);
        (result, Self::default())
    }

    pub fn catch(&self) {
        self.release();
        *self.0.lock() = CATCHING.get().map(install).unwrap_or_default();
    }

    pub fn release(&self) {
        install(&std::mem::take(&mut *self.0.lock()));
    }
}
