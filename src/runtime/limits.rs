//! The one way in which long work is stopped. Every phase reports its work and its memory to [`Limits`], which
//! looks at the cancel flag, the clock, the [`MemoryMonitor`] and the host's poll callback every so often.

use std::cell::Cell;
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::{Budget, MemoryMonitor, system};

/// About a tenth of a millisecond of work between two looks at the clock.
const TICKS_PER_CHECK: u64 = 10_000;
const POLL_PERIOD: Duration = Duration::from_millis(4);
/// A phase that holds less never asks the system for room.
const FEW_BYTES: usize = 1 << 20;
/// The room that must be left in any case, for stacks, messages and what no phase reports.
pub(super) const SPARE_BYTES: usize = 8 << 20;

/// Why a call came back without a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// Nothing is left to search.
    Exhausted,
    /// The time limit was reached.
    Time,
    /// The memory limit was reached.
    Memory,
    /// A stochastic engine used up its iterations, or the search its `solve_limit`.
    Iterations,
    /// The host cancelled.
    Cancel,
    /// A callback asked to stop.
    Callback,
}

impl fmt::Display for Stop {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Exhausted => "the search is complete",
            Self::Time => "the time limit was reached",
            Self::Memory => "the memory limit was reached",
            Self::Iterations => "the iteration limit was reached",
            Self::Cancel => "the call was cancelled",
            Self::Callback => "a callback asked to stop",
        })
    }
}

/// A flag that stops a running call from any thread, and later calls until it is cleared.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// Stops the running call and later ones.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Release);
    }

    /// Lets later calls run again.
    pub fn clear(&self) {
        self.0.store(false, Ordering::Release);
    }

    /// Whether the flag is set.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Acquire)
    }
}

/// The limits of one call into the library. The default has none.
#[derive(Default)]
pub(crate) struct Limits<'a> {
    pub cancel: Option<&'a Cancel>,
    pub deadline: Option<Instant>,
    /// The bytes that the present phase may hold; what earlier phases keep is already taken off.
    pub memory: Option<usize>,
    pub monitor: Option<&'a MemoryMonitor>,
    /// Returns `false` to stop.
    pub poll: Option<&'a mut dyn FnMut() -> Result<(), Stop>>,
    pub next_poll: Option<Instant>,
    /// The work until the next look at the clock.
    pub budget: Budget,
    /// The threads that grounding may use. With 0 or 1, it is only the caller's.
    pub threads: usize,
    /// The bytes that the present phase has reported.
    pub held: Cell<usize>,
    /// The system had room for a phase of up to so many bytes.
    pub granted: Cell<usize>,
}

impl Limits<'_> {
    /// Runs work that is too small to need limits, or that cannot be stopped.
    pub fn none<T>(work: impl FnOnce(&mut Limits) -> Result<T, Stop>) -> T {
        work(&mut Limits { granted: usize::MAX.into(), ..Limits::default() })
            .expect("nothing stops work without limits")
    }

    /// Reports work. Cheap enough for inner loops.
    #[inline]
    pub fn tick(&mut self, ticks: usize) -> Result<(), Stop> {
        self.budget.spend(ticks);
        if self.budget.is_used_up() { self.check() } else { Ok(()) }
    }

    /// Visits each item, for a tick.
    #[inline]
    pub fn each<T>(&mut self, items: impl IntoIterator<Item = T>, mut visit: impl FnMut(T)) -> Result<(), Stop> {
        items.into_iter().try_for_each(|item| {
            visit(item);
            self.tick(1)
        })
    }

    /// Collects the items, for a tick each, and adds their bytes to the report.
    #[inline]
    pub fn collect<T>(&mut self, items: impl IntoIterator<Item = T>) -> Result<Vec<T>, Stop> {
        let items = items.into_iter();
        let expected = items.size_hint().0;
        self.hold_more(expected * size_of::<T>())?;
        let mut all = Vec::with_capacity(expected);
        self.each(items, |item| all.push(item))?;
        self.hold(self.held.get() + bytes_of(&all[expected..]))?;
        Ok(all)
    }

    /// Copies in portions, as fresh memory is slow to touch.
    pub fn copy<T: Copy>(&mut self, items: &[T]) -> Result<Vec<T>, Stop> {
        const PORTION: usize = 1 << 14;
        let mut copy = Vec::with_capacity(items.len());
        for portion in items.chunks(PORTION) {
            self.tick(bytes_of(portion) / 32)?;
            copy.extend_from_slice(portion);
        }
        Ok(copy)
    }

    /// Looks at the cancel flag, the clock and the poll callback now.
    #[cold]
    pub fn check(&mut self) -> Result<(), Stop> {
        if self.cancel.is_some_and(Cancel::is_cancelled) {
            return Err(Stop::Cancel);
        }
        let monitor = self.monitor.filter(|monitor| monitor.limit.is_some());
        if self.deadline.is_some() || self.poll.is_some() || monitor.is_some() {
            let now = Instant::now();
            if self.deadline.is_some_and(|deadline| now >= deadline) {
                return Err(Stop::Time);
            }
            monitor.map_or(Ok(()), |monitor| monitor.look(now))?;
            if let Some(poll) = &mut self.poll
                && self.next_poll.is_none_or(|due| now >= due)
            {
                self.next_poll = Some(now + POLL_PERIOD);
                aside(monitor, poll)?;
            }
        }
        self.budget.grant(TICKS_PER_CHECK);
        Ok(())
    }

    /// Reports all the bytes that the present phase holds, or is about to.
    pub fn hold(&self, bytes: usize) -> Result<(), Stop> {
        self.held.set(bytes);
        if let Some(most) = self.memory {
            let left = most.checked_sub(bytes).ok_or(Stop::Memory)?;
            self.monitor.iter().for_each(|monitor| monitor.note_left(left));
        }
        if bytes > self.granted.get().max(FEW_BYTES) { self.ask_for_room(bytes) } else { Ok(()) }
    }

    /// A refused allocation would abort the host. So there must be room for every vector of the phase to double.
    #[cold]
    fn ask_for_room(&self, bytes: usize) -> Result<(), Stop> {
        let soon = bytes.saturating_add(bytes / 8);
        if !system::has_room(soon.saturating_add(SPARE_BYTES)) {
            return Err(Stop::Memory);
        }
        self.granted.set(soon);
        Ok(())
    }

    /// Adds to the last report the bytes that the present phase is about to take.
    pub fn hold_more(&self, bytes: usize) -> Result<(), Stop> {
        self.hold(self.held.get().saturating_add(bytes))?;
        self.monitor.map_or(Ok(()), |monitor| monitor.allow(bytes))
    }

    /// Runs `work` as a phase of its own, while the present one keeps `bytes`. That is its report afterwards.
    pub fn beside<T>(&mut self, bytes: usize, work: impl FnOnce(&mut Self) -> T) -> T {
        let whole = self.memory;
        self.memory = whole.map(|most| most.saturating_sub(bytes));
        self.held.set(0);
        let granted = self.granted.take();
        let result = work(self);
        self.memory = whole;
        self.granted.set(granted);
        self.held.set(bytes);
        result
    }
}

/// Runs code of the host's, whose memory is not charged to the call.
pub(crate) fn aside<T>(monitor: Option<&MemoryMonitor>, callback: impl FnOnce() -> T) -> T {
    match monitor {
        Some(monitor) => monitor.aside(callback),
        None => callback(),
    }
}

/// The bytes in use of a vector's buffer. Spare capacity is left out: untouched pages take no memory.
pub(crate) fn bytes_of<T>(items: &[T]) -> usize {
    size_of_val(items)
}
