//! Work stealing. Busy workers keep a job ready for each of the others, the largest that they have, so that one who
//! runs out never has to wait for an answer.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicUsize, Ordering};

use parking_lot::Mutex;

use super::credit::Credit;
use super::run::Run;
use crate::engine::sat::Lit;

pub enum Job {
    /// All models in which these literals hold.
    Cube(Vec<Lit>),
    Run(Box<Run>),
}

#[derive(Default)]
pub struct WorkQueue {
    /// Each with the credit of the worker that it comes from, so that a newcomer need not start from nothing.
    jobs: Mutex<VecDeque<(Job, Credit)>>,
    /// Their number, for a look without the lock.
    offered: AtomicUsize,
    pub wanted: usize,
}

impl WorkQueue {
    pub fn has_demand(&self) -> bool {
        self.offered.load(Ordering::Relaxed) < self.wanted
    }

    pub fn is_empty(&self) -> bool {
        self.offered.load(Ordering::Relaxed) == 0
    }

    pub fn offer(&self, job: Job, credit: Credit) {
        let mut jobs = self.jobs.lock();
        jobs.push_back((job, credit));
        self.offered.store(jobs.len(), Ordering::Relaxed);
    }

    pub fn take(&self) -> Option<(Job, Credit)> {
        let mut jobs = self.jobs.lock();
        let job = jobs.pop_front();
        self.offered.store(jobs.len(), Ordering::Relaxed);
        job
    }

    pub fn memory(&self) -> usize {
        let bytes = |(job, _): &(Job, Credit)| match job {
            Job::Cube(cube) => size_of_val(&cube[..]),
            Job::Run(run) => run.memory(),
        };
        if self.is_empty() { 0 } else { self.jobs.lock().iter().map(bytes).sum() }
    }
}
