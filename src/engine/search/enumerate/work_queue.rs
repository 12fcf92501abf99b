//! Work stealing. Busy workers keep a work item ready for each of the others, the largest that they have, so that one
//! who runs out never has to wait for an answer.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicUsize, Ordering};

use parking_lot::Mutex;

use super::credit::Credit;
use super::subtree::SubtreeSearch;
use crate::engine::sat::Lit;

pub enum WorkItem {
    /// All models in which these literals hold.
    Cube(Vec<Lit>),
    Subtree(Box<SubtreeSearch>),
}

#[derive(Default)]
pub struct WorkQueue {
    /// Each with the credit of the worker that it comes from, so that a newcomer need not start from nothing.
    jobs: Mutex<VecDeque<(WorkItem, Credit)>>,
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

    pub fn offer(&self, item: WorkItem, credit: Credit) {
        let mut jobs = self.jobs.lock();
        jobs.push_back((item, credit));
        self.offered.store(jobs.len(), Ordering::Relaxed);
    }

    pub fn take(&self) -> Option<(WorkItem, Credit)> {
        let mut jobs = self.jobs.lock();
        let item = jobs.pop_front();
        self.offered.store(jobs.len(), Ordering::Relaxed);
        item
    }

    pub fn memory(&self) -> usize {
        let bytes = |(item, _): &(WorkItem, Credit)| match item {
            WorkItem::Cube(cube) => size_of_val(&cube[..]),
            WorkItem::Subtree(subtree) => subtree.memory(),
        };
        if self.is_empty() { 0 } else { self.jobs.lock().iter().map(bytes).sum() }
    }
}
