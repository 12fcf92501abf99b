//! Long work that is written as plain loops, and done in slices.
//!
//! The work is an `async` block that reports its ticks to a [`Meter`], which suspends it when the slice is used up.
//! Nothing ever waits for an event, so there is no executor: [`Job::run`] just resumes it.

use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};
use std::task::{Context, Poll, Waker};

use super::{Budget, Limits, Stop};
use crate::graph::{Grouping, Lists, PORTION};

const TICKS_BETWEEN_CHECKS: u64 = 10_000;

/// What is left of the present slice. It is atomic only so that a job can move between threads.
#[derive(Clone, Default)]
pub(crate) struct Meter(Arc<AtomicI64>);

impl Meter {
    /// Reports work, and pauses if the slice is used up.
    #[inline]
    pub fn spend(&self, ticks: usize) -> impl Future<Output = ()> + use<> {
        let left = self.0.load(Ordering::Relaxed) - ticks as i64;
        self.0.store(left, Ordering::Relaxed);
        let mut pauses = left <= 0;
        std::future::poll_fn(move |_| if std::mem::take(&mut pauses) { Poll::Pending } else { Poll::Ready(()) })
    }

    /// Like [`Lists::group`], where `produce` gives the pairs of one of so many `sources` at a time.
    pub async fn group<T: Copy + Default>(
        &self,
        keys: usize,
        sources: usize,
        produce: impl Fn(usize, &mut dyn FnMut(usize, T)),
    ) -> Lists<T> {
        const ITEMS_PER_TICK: usize = 4;
        let mut grouping = Grouping::new(keys);
        for source in 0..sources {
            let mut items = 0;
            produce(source, &mut |key, _| {
                grouping.count(key);
                items += 1;
            });
            self.spend(items / ITEMS_PER_TICK + usize::from(source % ITEMS_PER_TICK == 0)).await;
        }
        while !grouping.lay_out() {
            self.spend(PORTION).await;
        }
        for source in 0..sources {
            let mut items = 0;
            produce(source, &mut |key, item| {
                grouping.place(key, item);
                items += 1;
            });
            self.spend(items / ITEMS_PER_TICK + usize::from(source % ITEMS_PER_TICK == 0)).await;
        }
        grouping.finish()
    }
}

pub(crate) struct Job<'a, T> {
    meter: Meter,
    work: Pin<Box<dyn Future<Output = T> + Send + 'a>>,
}

impl<'a, T> Job<'a, T> {
    pub fn new<F: Future<Output = T> + Send + 'a>(work: impl FnOnce(Meter) -> F) -> Self {
        let meter = Meter::default();
        Self { work: Box::pin(work(meter.clone())), meter }
    }

    /// Goes on until `budget` is used up. After it has given its result, it must not run again.
    pub fn run(&mut self, budget: &mut Budget) -> Option<T> {
        let slice = i64::try_from(budget.left()).unwrap_or(i64::MAX);
        self.meter.0.store(slice, Ordering::Relaxed);
        let state = self.work.as_mut().poll(&mut Context::from_waker(Waker::noop()));
        budget.spent += 1 + slice.abs_diff(self.meter.0.load(Ordering::Relaxed));
        if let Poll::Ready(result) = state { Some(result) } else { None }
    }

    /// Does all the work now, unless a limit stops it.
    pub fn finish(mut self, limits: &mut Limits) -> Result<T, Stop> {
        loop {
            if let Some(result) = self.run(Budget::default().grant(TICKS_BETWEEN_CHECKS)) {
                return Ok(result);
            }
            limits.check()?;
        }
    }
}
