//! The threads of one engine or grounding. The caller's is one of them, so with one thread none is started.
//!
//! Engines work in slices of about a millisecond, and waking a sleeping thread takes a good part of that. So the
//! others stay awake for a moment after each job, in which the next one mostly comes.

use std::fmt::Display;
use std::sync::Arc;
use std::sync::atomic::{AtomicI64, AtomicUsize, Ordering};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use super::limits::SPARE_BYTES;
use super::{Stop, system};
use crate::error::{Error, ErrorKind, Result, panics};

/// How long a thread looks out for the next job, or for the end of the present one, before it sleeps.
const SPIN: Duration = Duration::from_micros(500);
/// A shared budget is handed out in this many portions for each worker.
const PORTIONS: u64 = 16;
const STACK_BYTES: usize = 2 << 20;

/// By default, only the caller's thread.
#[derive(Clone, Default)]
pub(crate) struct ThreadPool(Option<Arc<Pool>>);

struct Pool {
    threads: rayon::ThreadPool,
    /// How many of them keep watch.
    awake: Arc<AtomicUsize>,
    /// It comes last, so that the threads are told to end before it waits for them.
    started: Started,
}

/// Waits for the threads when it is dropped: the host may unload the library next.
struct Started {
    threads: Vec<JoinHandle<()>>,
    process: u32,
}

impl Started {
    /// The child of a `fork` has none of the threads.
    fn are_here(&self) -> bool {
        self.process == std::process::id()
    }
}

impl Drop for Started {
    fn drop(&mut self) {
        self.threads.drain(..).for_each(|thread| _ = thread.join());
    }
}

impl Drop for ThreadPool {
    fn drop(&mut self) {
        std::mem::forget(self.0.take_if(|pool| !pool.started.are_here()));
    }
}

/// Runs the pool's jobs until none has come for a while.
fn spin_for_jobs(awake: &AtomicUsize) {
    let mut last_job = Instant::now();
    while last_job.elapsed() < SPIN {
        match rayon::yield_now() {
            Some(rayon::Yield::Executed) => last_job = Instant::now(),
            _ => std::thread::yield_now(),
        }
    }
    awake.fetch_sub(1, Ordering::Relaxed);
}

impl ThreadPool {
    /// How many of so many `threads` are used. More than the cores would only make each slice longer, and with it the
    /// time between two looks at the limits. Two are always granted, so that threads can be tested on any machine.
    pub fn usable(threads: u64) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        if threads <= 2 { threads as usize } else { cores().clamp(2, threads as usize) }
    }

    pub fn new(threads: u64) -> Result<Self> {
        if threads <= 1 {
            return Ok(Self(None));
        }
        let refused =
            |cause: &dyn Display| Error::new(ErrorKind::Option, format!("cannot start {threads} threads: {cause}"));
        // Whether a number is refused does not depend on the machine's cores.
        if !system::has_room(threads as usize * STACK_BYTES) {
            return Err(refused(&std::io::ErrorKind::OutOfMemory));
        }
        let mut started = Started { threads: Vec::new(), process: std::process::id() };
        let needs_room = |bytes| if system::has_room(bytes) { Ok(()) } else { Err(Stop::Memory) };
        let builder = rayon::ThreadPoolBuilder::new().num_threads(Self::usable(threads) - 1).spawn_handler(|thread| {
            needs_room(STACK_BYTES + SPARE_BYTES).map_err(|_| std::io::ErrorKind::OutOfMemory)?;
            started
                .threads
                .push(std::thread::Builder::new().stack_size(STACK_BYTES).spawn(panics::inherit(|| thread.run()))?);
            Ok(())
        });
        let pool = Pool { threads: builder.build().map_err(|cause| refused(&cause))?, awake: Arc::default(), started };
        // The allocator may reserve much for a thread when that begins.
        pool.threads.broadcast(|_| ());
        needs_room(SPARE_BYTES)?;
        Ok(Self(Some(Arc::new(pool))))
    }

    /// The number of threads, with the caller's.
    pub fn size(&self) -> usize {
        self.0.as_ref().map_or(1, |pool| pool.threads.current_num_threads() + 1)
    }

    /// Runs `job` once on each worker, on all threads at once.
    pub fn each<W: Send>(&self, workers: &mut [W], job: impl Fn(&mut W) + Sync) {
        let pool = self.0.as_ref().filter(|pool| workers.len() > 1 && pool.started.are_here());
        let Some(pool) = pool else { return workers.iter_mut().for_each(job) };
        let others = workers.len().min(self.size()) - 1;
        for _ in pool.awake.load(Ordering::Relaxed)..others {
            let awake = pool.awake.clone();
            awake.fetch_add(1, Ordering::Relaxed);
            pool.threads.spawn(move || spin_for_jobs(&awake));
        }
        let (waiting, busy) = (parking_lot::Mutex::new(workers.iter_mut()), AtomicUsize::new(others));
        // The caller takes the first worker, so that each mostly stays in the cache of one core.
        let first = waiting.lock().next();
        let serve = || std::iter::from_fn(|| waiting.lock().next()).for_each(&job);
        pool.threads.in_place_scope(|scope| {
            for _ in 0..others {
                scope.spawn(|_| {
                    panics::trial(c"thread");
                    serve();
                    busy.fetch_sub(1, Ordering::Release);
                });
            }
            first.into_iter().for_each(&job);
            serve();
            let done = Instant::now();
            while busy.load(Ordering::Acquire) > 0 && done.elapsed() < SPIN {
                std::thread::yield_now();
            }
        });
    }

    /// Lets the workers spend `ticks` each, on average. They draw small portions from one budget, so that all end at
    /// about the same time. `job` works for a portion, and returns whether the worker has more to do.
    pub fn share<W: Send>(&self, workers: &mut [W], ticks: u64, job: impl Fn(&mut W, u64) -> bool + Sync) {
        if self.0.as_ref().is_none_or(|pool| !pool.started.are_here()) {
            return workers.iter_mut().for_each(|worker| _ = job(worker, ticks));
        }
        let portions = AtomicI64::new((PORTIONS * workers.len() as u64) as i64);
        self.each(workers, |worker| {
            while portions.fetch_sub(1, Ordering::Relaxed) > 0 && job(worker, ticks.div_ceil(PORTIONS)) {}
        });
    }
}
