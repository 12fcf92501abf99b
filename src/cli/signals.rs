//! The signals of terminals and batch systems ask the run to end with its best result.

use std::ffi::c_int;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use signal_hook::{consts, low_level};

/// If the run has not ended after a signal, one of these ends the process.
#[cfg(unix)]
const URGENT: &[c_int] = &[consts::SIGINT, consts::SIGTERM, consts::SIGQUIT];
/// These come again unasked: SIGXCPU each second, and SIGHUP from both the terminal and the shell.
#[cfg(unix)]
const REPEATED: &[c_int] = &[consts::SIGXCPU, consts::SIGHUP, consts::SIGUSR1, consts::SIGUSR2, consts::SIGALRM];
#[cfg(not(unix))]
const URGENT: &[c_int] = &[consts::SIGINT, consts::SIGTERM];
#[cfg(not(unix))]
const REPEATED: &[c_int] = &[];

const NEVER: u64 = u64::MAX;
/// `timeout` sends its signal twice, to the process and to its group. That is one request.
const SAME_REQUEST_MILLIS: u64 = 300;

/// The milliseconds from the start to the first signal.
static FIRST: AtomicU64 = AtomicU64::new(NEVER);

pub fn caught_signals() -> impl Iterator<Item = c_int> {
    URGENT.iter().chain(REPEATED).copied()
}

pub fn catch(start: Instant) {
    for signal in caught_signals().filter(|&signal| !is_ignored(signal)) {
        let handler = move || {
            let now = start.elapsed().as_millis() as u64;
            let since_first = now.saturating_sub(FIRST.fetch_min(now, Ordering::Relaxed));
            if since_first > SAME_REQUEST_MILLIS && URGENT.contains(&signal) {
                let _ = low_level::emulate_default_handler(signal);
            }
        };
        // SAFETY: reading the clock, an atomic and the default action are all allowed in a signal handler. If it cannot
        // be installed, the signal keeps its default action.
        let _ = unsafe { low_level::register(signal, handler) };
    }
}

/// `nohup` leaves SIGHUP so, and a script's `&` SIGINT and SIGQUIT.
#[cfg(unix)]
fn is_ignored(signal: c_int) -> bool {
    // SAFETY: all zeros are a valid `sigaction`, and without a new action the call only writes the present one there.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &raw mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
    }
}

#[cfg(not(unix))]
fn is_ignored(_: c_int) -> bool {
    false
}

pub fn was_caught() -> bool {
    FIRST.load(Ordering::Relaxed) != NEVER
}
