//! Measures the memory that calls really take, since reports miss scratch space and what the allocator keeps.
//!
//! The process is shared with the host. So of each growth, a call is charged only what the page faults of its own
//! code have brought, while all that goes back to the system counts in its favour.

use std::cell::Cell;
use std::time::{Duration, Instant};

use super::Stop;
use super::system::Reading;

/// A reading takes some microseconds, so a call that ends sooner than this has none.
const FIRST_READING: Duration = Duration::from_micros(250);
/// A search that holds so much is read at once: growth before the first reading is missed, and one slice may bring much.
const LARGE: usize = 4 << 20;
const PERIOD: Duration = Duration::from_micros(750);
/// What is measured counts up to so many times what was reported. The rest is more likely a callback's.
const MOST_FOR_REPORTED: usize = 4;

#[derive(Default)]
pub(crate) struct MemoryMonitor {
    pub limit: Option<usize>,
    taken: Cell<usize>,
    /// What was taken when the call began.
    inherited: Cell<usize>,
    /// What is known to be held for long, and the most that any phase has reported.
    held: Cell<usize>,
    most_reported: Cell<usize>,
    /// At most what the result of this call takes, if that is known.
    result_bytes: Cell<Option<usize>>,
    last: Cell<Option<Reading>>,
    /// Whether the last reading is of this call.
    is_running: Cell<bool>,
    due: Cell<Option<Instant>>,
}

impl MemoryMonitor {
    /// For a `limit` of which so many bytes are `held` already.
    pub fn new(limit: Option<usize>, held: usize) -> Self {
        let monitor = Self { limit, ..Self::default() };
        monitor.note_held(held);
        monitor
    }

    /// Takes note of all the bytes that are held between two phases, and returns them.
    pub fn note_held(&self, bytes: usize) -> usize {
        if bytes > self.taken.get() {
            self.settle();
            self.taken.update(|taken| taken.max(bytes));
        }
        self.held.set(bytes);
        self.most_reported.update(|most| most.max(bytes));
        bytes
    }

    /// Takes note that by the reports, so many bytes are left or soon will be.
    pub(super) fn note_left(&self, left: usize) {
        self.most_reported.update(|most| most.max(self.limit.unwrap_or(0).saturating_sub(left)));
    }

    /// Refuses once the limit is passed.
    pub(super) fn look(&self, now: Instant) -> Result<(), Stop> {
        let first = || if self.held.get() < LARGE { now + FIRST_READING } else { now };
        let due = self.due.get().unwrap_or_else(first);
        self.due.set(Some(if now < due { due } else { now + PERIOD }));
        if now >= due {
            self.read();
        }
        self.allow(0)
    }

    /// Refuses if so many more bytes would pass the limit. Some of them mostly come from what the allocator has kept.
    pub(super) fn allow(&self, bytes: usize) -> Result<(), Stop> {
        let Some(limit) = self.limit else { return Ok(()) };
        let believed = self.taken.get().min(self.most_reported.get().saturating_mul(MOST_FOR_REPORTED));
        // After a stop, a call that makes do with what the allocator has kept may go on.
        let most = limit.max(self.inherited.get() + limit / 64);
        if believed.saturating_add(bytes.saturating_sub(limit / 10)) > most { Err(Stop::Memory) } else { Ok(()) }
    }

    pub fn note_result(&self, bytes: usize) {
        self.result_bytes.set(Some(bytes));
    }

    /// Ends a call. If it has a result for the host, some of what it took is the host's now.
    pub fn pause(&self, has_result: bool) {
        let result_bytes = self.result_bytes.take().unwrap_or(usize::MAX);
        if self.due.take().is_some() {
            self.settle();
            self.is_running.set(false);
            if has_result {
                let plausible = self.held.get() + self.held.get() / 2;
                self.taken.update(|taken| taken.min(plausible).max(taken.saturating_sub(result_bytes)));
            }
            self.inherited.set(self.taken.get());
        }
    }

    /// Runs code of the host's, whose page faults are not the call's.
    pub fn aside<T>(&self, callback: impl FnOnce() -> T) -> T {
        let Some(before) = self.is_running.get().then(Reading::own_faults).flatten() else { return callback() };
        let result = callback();
        let foreign = Reading::own_faults().map_or(0, |after| after.saturating_sub(before));
        if foreign > 0 {
            self.last.update(|last| last.map(|last| Reading { own_faults: last.own_faults + foreign, ..last }));
            // In one reading with the next work, its growth would hide what that gives back.
            self.read();
        }
        result
    }

    fn settle(&self) {
        if self.is_running.get() {
            self.read();
        }
    }

    fn read(&self) {
        let (now, was_running) = (Reading::now(), self.is_running.replace(true));
        let Some((before, now)) = self.last.replace(now).zip(now) else { return };
        if was_running || now.resident < before.resident {
            self.taken.update(|taken| charged(taken, before, now));
            self.inherited.update(|inherited| inherited.min(self.taken.get()));
        }
    }
}

fn charged(taken: usize, before: Reading, now: Reading) -> usize {
    let Some(growth) = now.resident.checked_sub(before.resident) else {
        return taken.saturating_sub(before.resident - now.resident);
    };
    let (own, all) =
        (now.own_faults.saturating_sub(before.own_faults), now.all_faults.saturating_sub(before.all_faults));
    // A fault may bring a huge page. Whose that was is known only if all faults were the call's.
    taken + if own > 0 && own >= all { growth } else { growth.min(own as usize * now.page) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_call_is_charged_no_more_than_its_faults_can_have_brought() {
        let before = Reading { resident: 1 << 20, page: 4096, own_faults: 0, all_faults: 0 };
        let after = |own_faults, all_faults| Reading { resident: 3 << 20, own_faults, all_faults, ..before };
        let charges = [after(1, 1), after(3, 4), after(0, 0)].map(|now| charged(0, before, now));
        assert_eq!(charges, [2 << 20, 3 * 4096, 0]);
    }
}
