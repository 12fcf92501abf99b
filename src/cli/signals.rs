//! Ctrl-C and SIGTERM ask the run to end with its best result. If it does not, the next one ends the process.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::low_level;

const NEVER: u64 = u64::MAX;
/// `timeout` sends its signal twice, to the process and to its group. That is one request.
const SAME_REQUEST_MILLIS: u64 = 300;

/// The milliseconds from the start to the first signal.
static FIRST: AtomicU64 = AtomicU64::new(NEVER);

pub fn catch(start: Instant) {
    for signal in [SIGINT, SIGTERM] {
        let handler = move || {
            let now = start.elapsed().as_millis() as u64;
            if now.saturating_sub(FIRST.fetch_min(now, Ordering::Relaxed)) > SAME_REQUEST_MILLIS {
                let _ = low_level::emulate_default_handler(signal);
            }
        };
        // SAFETY: reading the clock, an atomic and the default action are all allowed in a signal handler. If it cannot
        // be installed, the signal keeps its default action.
        let _ = unsafe { low_level::register(signal, handler) };
    }
}

pub fn was_caught() -> bool {
    FIRST.load(Ordering::Relaxed) != NEVER
}
