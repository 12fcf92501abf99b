//! No interval of a resource holds more work than fits: the check of time-table edge finding (Vilím, 2011). It counts the
//! tasks that lie within an interval, and the compulsory parts of the others.

use std::sync::Arc;

use super::super::backoff::Backoff;
use super::super::{Builder, Constraint, Context, Counter, Priority, Propagation};
use super::cumulative::{Profile, Resource};
use super::task::{Reason, Window};
use crate::options::Technique;
use crate::runtime::bytes_of;

/// A call takes quadratic time, and cannot be paused.
const MOST_TASKS: usize = 500;

#[derive(Clone)]
struct Energy {
    resource: Arc<Resource>,
    profile: Profile,
    /// For each window: the compulsory work before its latest end, and its own work that is not compulsory.
    works: Vec<(i128, i128)>,
    reason: Reason,
    backoff: Backoff,
}

pub fn add(resource: &Arc<Resource>, builder: &mut Builder) {
    if resource.tasks.len() > MOST_TASKS {
        return;
    }
    let (profile, works, reason, backoff) = Default::default();
    resource.attach(
        Priority::Slow,
        Box::new(Energy { resource: resource.clone(), profile, works, reason, backoff }),
        builder,
    );
}

fn area(length: i64, height: i64) -> i128 {
    i128::from(length) * i128::from(height)
}

/// How long the task runs between the two times at least.
fn overlap(window: &Window, from: i64, until: i64) -> i64 {
    window.length.min(until - from).min(window.earliest_end() - from).min(until - window.latest).max(0)
}

fn compulsory_work_before(time: i64, profile: &Profile) -> i128 {
    let earlier = profile.segments.iter().take_while(|segment| segment.from < time);
    earlier.map(|segment| area(segment.until.min(time) - segment.from, segment.height)).sum()
}

impl Energy {
    fn overloaded_interval(&mut self, capacity: i64) -> Option<(i64, i64)> {
        self.profile.windows.retain(|window| window.is_present);
        self.profile.windows.sort_unstable_by_key(Window::latest_end);
        let (profile, windows) = (&self.profile, &self.profile.windows);
        self.works.clear();
        self.works.extend(windows.iter().map(|window| {
            let free = window.length.min(window.latest - window.earliest);
            (compulsory_work_before(window.latest_end(), profile), area(free, window.amount))
        }));
        for from in windows.iter().filter(|window| window.earliest < window.latest).map(|window| window.earliest) {
            let mut work = -compulsory_work_before(from, profile);
            for (window, &(compulsory, free)) in windows.iter().zip(&self.works).filter(|it| it.0.earliest >= from) {
                work += free;
                if work + compulsory > area(window.latest_end() - from, capacity) {
                    return Some((from, window.latest_end()));
                }
            }
        }
        None
    }

    /// What the tasks need beyond the capacity is spent on leaving tasks out of the reason, and on weaker bounds.
    fn explain(&mut self, from: i64, until: i64, capacity: i64) {
        let work = |window: &Window| area(overlap(window, from, until), window.amount);
        self.profile.windows.sort_unstable_by_key(work);
        let mut spare = self.profile.windows.iter().map(work).sum::<i128>() - area(until - from, capacity) - 1;
        self.reason.clear();
        self.reason.bounds.push(self.resource.capacity.at_most(capacity));
        for window in &self.profile.windows {
            let forgone = spare.min(work(window)) as u128 / window.amount as u128;
            spare -= area(forgone as i64, window.amount);
            if let inside @ 1.. = overlap(window, from, until) - forgone as i64 {
                self.reason.size(window, &self.resource.tasks);
                self.reason.starts_from(window, from + inside - window.length);
                self.reason.starts_by(window, until - inside);
            }
        }
    }
}

impl Constraint for Energy {
    fn propagate(&mut self, ctx: &mut Context) -> Propagation {
        let Resource { condition, capacity, .. } = *self.resource;
        if !ctx.uses(Technique::Energy)
            || self.resource.is_idle(ctx)
            || !(self.backoff.is_due() || ctx.is_before_decisions())
        {
            return Ok(());
        }
        self.profile.read(&self.resource.tasks, ctx);
        ctx.tick(self.profile.windows.len().pow(2) / 2);
        let capacity = ctx.upper(capacity.view) + capacity.offset;
        let overloaded = self.overloaded_interval(capacity);
        self.backoff.record(overloaded.is_some());
        let Some((from, until)) = overloaded else { return Ok(()) };
        ctx.count(Counter::Energy);
        self.explain(from, until, capacity);
        self.reason.refute(condition, ctx)
    }

    fn fork(&self) -> Box<dyn Constraint> {
        Box::new(self.clone())
    }

    fn memory(&self) -> usize {
        self.profile.memory() + bytes_of(&self.works)
    }
}
