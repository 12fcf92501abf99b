//! What ends the whole run early, in whatever phase: a signal, the time limit, the memory limit or a closed pipe.

use std::sync::OnceLock;
use std::time::{Duration, Instant};

use crate::{Solver, Stop};

use crate::cli::console::SharedConsole;
use crate::cli::{signals, usage};

pub struct Watch {
    pub start: Instant,
    pub console: SharedConsole,
    deadline: Option<Instant>,
    most_kib: Option<u64>,
    stop: OnceLock<Stop>,
}

impl Watch {
    /// Takes the limits from a solver that has the user's options.
    pub fn new(start: Instant, console: SharedConsole, configured: &Solver) -> Self {
        let number = |key| configured.get(key).ok()?.parse::<f64>().ok();
        signals::catch(start);
        Self {
            start,
            console,
            deadline: number("time_limit").map(|seconds| start + Duration::from_secs_f64(seconds.max(0.0))),
            most_kib: number("memory_limit").map(|mib| mib as u64 * 1024),
            stop: OnceLock::new(),
        }
    }

    /// Writes waiting output, draws the progress line, and says whether the run may go on.
    pub fn poll(&self, activity: impl FnOnce() -> String) -> bool {
        let mut console = self.console.lock();
        console.flush();
        console.progress(|| format!("{:.1}s  {}", self.start.elapsed().as_secs_f64(), activity()));
        self.may_go_on() && console.broken.is_none()
    }

    pub fn may_go_on(&self) -> bool {
        let stop = if signals::was_caught() {
            Stop::Cancel
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Stop::Time
        } else if self.exceeds_memory(1.0) {
            Stop::Memory
        } else {
            return true;
        };
        self.stop.get_or_init(|| stop);
        false
    }

    /// Whether the process has more than this share of the memory limit.
    pub fn exceeds_memory(&self, share: f64) -> bool {
        self.most_kib.is_some_and(|most| usage::resident_kib().is_some_and(|kib| kib as f64 > share * most as f64))
    }

    /// Why [`Self::poll`] has said no. A closed pipe counts as a callback's stop.
    pub fn cause(&self) -> Stop {
        self.stop().unwrap_or(Stop::Callback)
    }

    /// Why the watch has stopped the run, if it has.
    pub fn stop(&self) -> Option<Stop> {
        self.stop.get().copied()
    }
}
