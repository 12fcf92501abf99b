//! Which constraints wait to be run, and what wakes them.

use std::collections::VecDeque;

use super::{Constraint, Id};
use crate::runtime::bytes_of;

/// Constraints run in this order. From `Global` on they also wait for unit propagation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Priority {
    Difference,
    Linear,
    Global,
    Slow,
}

#[derive(Clone, Copy, Default)]
pub struct Watch {
    /// A constraint, or a row.
    target: u32,
    tag: u32,
}

const ROW: u32 = u32::MAX;
const NO_TAG: u32 = u32::MAX - 1;

impl Watch {
    pub fn of_row(row: u32) -> Self {
        Self { target: row, tag: ROW }
    }

    pub fn of_constraint(id: Id, tag: Option<u32>) -> Self {
        Self { target: id.0, tag: tag.unwrap_or(NO_TAG) }
    }
}

pub enum Job {
    Row(u32),
    Constraint(Id),
}

/// Numbers, each at most once, first in and first out.
#[derive(Clone, Default)]
struct Waiting {
    order: VecDeque<u32>,
    contains: Vec<bool>,
}

impl Waiting {
    fn among(count: usize) -> Self {
        Self { order: VecDeque::new(), contains: vec![false; count] }
    }

    #[inline(always)]
    fn push(&mut self, number: u32) {
        if !std::mem::replace(&mut self.contains[number as usize], true) {
            self.order.push_back(number);
        }
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<u32> {
        self.order.pop_front().inspect(|&number| self.contains[number as usize] = false)
    }
}

#[derive(Clone)]
pub struct Queue {
    rows: Waiting,
    by_priority: [Waiting; 4],
    priorities: Vec<Priority>,
}

impl Queue {
    /// At first all wait.
    pub fn new(rows: usize, priorities: Vec<Priority>) -> Self {
        let count = priorities.len();
        let by_priority = std::array::from_fn(|_| Waiting::among(count));
        let mut queue = Self { rows: Waiting::among(rows), by_priority, priorities };
        (0..rows as u32).for_each(|row| queue.rows.push(row));
        (0..count as u32).for_each(|id| queue.push(Id(id)));
        queue
    }

    #[inline(always)]
    pub fn push(&mut self, id: Id) {
        self.by_priority[self.priorities[id.0 as usize] as usize].push(id.0);
    }

    /// It passes over a `settled` constraint, which has caused the event.
    #[inline(always)]
    pub fn wake(&mut self, watches: &[Watch], settled: Option<Id>, constraints: &mut [Box<dyn Constraint>]) {
        for &Watch { target, tag } in watches {
            if tag == ROW {
                self.rows.push(target);
                continue;
            } else if settled == Some(Id(target)) {
                continue;
            } else if tag != NO_TAG {
                constraints[target as usize].wake(tag);
            }
            self.push(Id(target));
        }
    }

    /// The next job. Those from [`Priority::Global`] on come only if `takes_all`.
    #[inline(always)]
    pub fn pop(&mut self, takes_all: bool) -> Option<Job> {
        let [first, rest @ ..] = &mut self.by_priority;
        let constraint = |waiting: &mut Waiting| waiting.pop().map(|id| Job::Constraint(Id(id)));
        constraint(first)
            .or_else(|| self.rows.pop().map(Job::Row))
            .or_else(|| rest.iter_mut().take(if takes_all { 3 } else { 1 }).find_map(constraint))
    }

    pub fn clear(&mut self) {
        while self.pop(true).is_some() {}
    }

    pub fn memory(&self) -> usize {
        5 * (self.rows.contains.len() + bytes_of(&self.priorities))
    }
}
