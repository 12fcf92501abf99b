//! A resource with a capacity, by time-tabling: what tasks must use, whenever they start, leaves no room for others. The
//! reasons speak of single points in time where they can (Schutt and others, 2011).

use std::sync::Arc;

use super::super::backoff::Rounds;
use super::super::{Builder, Constraint, Context, Counter, Priority, Propagation, View};
use super::task::{Quantity, Reason, Task, Window, delays};
use crate::engine::sat::Lit;
use crate::options::Technique;
use crate::runtime::bytes_of;

/// A task passes a stretch of up to so many times its length in steps, each for one point in time.
const MOST_STEPS: i64 = 4;

pub struct Resource {
    pub condition: Lit,
    /// No atom states it.
    pub is_recognised: bool,
    pub tasks: Vec<Task>,
    pub capacity: Quantity,
}

/// A stretch of time in which the same tasks must run.
#[derive(Clone, Copy)]
pub struct Segment {
    pub from: i64,
    pub until: i64,
    pub height: i64,
}

/// The tasks' windows, and the sum of their compulsory parts.
#[derive(Clone, Default)]
pub struct Profile {
    pub windows: Vec<Window>,
    pub segments: Vec<Segment>,
    events: Vec<(i64, i64)>,
}

impl Profile {
    pub fn read(&mut self, tasks: &[Task], ctx: &mut Context) {
        Window::read(tasks, &mut self.windows, ctx);
        self.events.clear();
        for window in self.windows.iter().filter(|window| window.is_present && window.latest < window.earliest_end()) {
            self.events.extend([(window.latest, window.amount), (window.earliest_end(), -window.amount)]);
        }
        ctx.tick(2 * self.events.len());
        self.events.sort_unstable_by_key(|event| event.0);
        self.segments.clear();
        let mut height = 0;
        for pair in self.events.windows(2) {
            height += pair[0].1;
            if pair[0].0 < pair[1].0 && height > 0 {
                self.segments.push(Segment { from: pair[0].0, until: pair[1].0, height });
            }
        }
    }

    fn mirror(&mut self) {
        self.windows.iter_mut().for_each(Window::mirror);
        self.segments.reverse();
        self.segments.iter_mut().for_each(|it| (it.from, it.until) = (-it.until, -it.from));
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.windows) + bytes_of(&self.segments) + bytes_of(&self.events)
    }
}

#[derive(Clone)]
struct TimeTable {
    resource: Arc<Resource>,
    profile: Profile,
    reason: Reason,
    rounds: Rounds,
}

/// Once all that a task has is fixed, this notices each violation.
pub fn add(resource: &Arc<Resource>, builder: &mut Builder) {
    let (profile, reason, rounds) = Default::default();
    let constraint = TimeTable { resource: resource.clone(), profile, reason, rounds };
    resource.attach(Priority::Global, Box::new(constraint), builder);
    let views = resource.tasks.iter().flat_map(|task| [task.start, task.length.view, task.amount.view]);
    let views = views.chain((!resource.is_recognised).then_some(resource.capacity.view));
    views.filter(|&view| view != View::ZERO).for_each(|view| builder.must_fix(view));
}

impl Resource {
    pub fn is_idle(&self, ctx: &Context) -> bool {
        ctx.is_false(self.condition) || self.is_recognised && !ctx.uses(Technique::Structure)
    }

    pub fn attach(&self, priority: Priority, constraint: Box<dyn Constraint>, builder: &mut Builder) {
        let id = builder.add(priority, constraint);
        self.tasks.iter().for_each(|task| task.watch(id, builder));
        builder.watch_lit(self.condition, id, None);
        builder.watch(-self.capacity.view, id, None);
    }
}

impl TimeTable {
    /// Starts a reason with tasks that run from `from` to `until` and use more than `room`. Returns what they use.
    fn explain_use(&mut self, from: i64, until: i64, room: i64, ctx: &mut Context) -> i64 {
        ctx.tick(self.profile.windows.len() / 4);
        self.reason.clear();
        let mut used = 0;
        for window in
            self.profile.windows.iter().filter(|it| it.is_present && it.latest <= from && until <= it.earliest_end())
        {
            if used <= room {
                used += window.amount;
                self.reason.size(window, &self.resource.tasks);
                self.reason.starts_by(window, from);
                self.reason.starts_from(window, until - window.length);
            }
        }
        used
    }

    fn check_peak(&mut self, capacity: i64, ctx: &mut Context) -> Propagation {
        let Resource { condition, capacity: quantity, .. } = *self.resource;
        let Some(&peak) = self.profile.segments.iter().max_by_key(|segment| segment.height) else { return Ok(()) };
        let needed = quantity.at_least(peak.height.min(capacity + 1));
        if ctx.lower(needed.view) >= needed.value || peak.height <= capacity && !ctx.is_true(condition) {
            return Ok(());
        }
        ctx.count(Counter::TimeTabling);
        let middle = peak.from + (peak.until - peak.from) / 2;
        let used = self.explain_use(middle, middle + 1, capacity, ctx);
        if used > capacity {
            self.reason.bounds.push(quantity.at_most(used - 1));
            return self.reason.refute(condition, ctx);
        }
        self.reason.lits.push(condition);
        let cause = ctx.store(&self.reason.lits, &self.reason.bounds);
        ctx.set_lower(needed.view, needed.value, cause)
    }

    /// Moves a task past the segments that have no room for it.
    fn delay(&mut self, mut window: Window, capacity: i64, ctx: &mut Context) -> Propagation {
        let Resource { condition, capacity: quantity, .. } = *self.resource;
        let (room, own_end) = (capacity - window.amount, window.earliest_end());
        let mut next = self.profile.segments.partition_point(|segment| segment.until <= window.earliest);
        while let Some(&segment) = self.profile.segments.get(next).filter(|it| it.from < window.earliest_end()) {
            let is_own = window.is_present && window.latest <= segment.from && segment.until <= own_end;
            if segment.height <= room || is_own || segment.until <= window.earliest {
                next += 1;
                continue;
            }
            let point = segment.until.min(window.earliest_end()) - 1;
            let is_near = window.is_present && (segment.until - point) / MOST_STEPS <= window.length;
            let until = if is_near { point + 1 } else { segment.until };
            if !delays(&window, until) {
                break;
            }
            ctx.count(Counter::TimeTabling);
            let used = self.explain_use(point, until, room, ctx);
            self.reason.lits.push(condition);
            self.reason.bounds.push(quantity.at_most(used + window.amount - 1));
            self.reason.starts_from(&window, point + 1 - window.length);
            self.reason.delay(&window, until, &self.resource.tasks, ctx)?;
            window.earliest = until;
        }
        Ok(())
    }
}

impl Constraint for TimeTable {
    fn propagate(&mut self, ctx: &mut Context) -> Propagation {
        let Resource { condition, capacity: quantity, .. } = *self.resource;
        if self.resource.is_idle(ctx) {
            return Ok(());
        }
        self.profile.read(&self.resource.tasks, ctx);
        let capacity = ctx.upper(quantity.view) + quantity.offset;
        self.check_peak(capacity, ctx)?;
        if !ctx.is_true(condition) || !self.rounds.allow_another(ctx) {
            return Ok(());
        }
        let peak = self.profile.segments.iter().map(|segment| segment.height).max().unwrap_or(0);
        for is_mirrored in [false, true] {
            if is_mirrored {
                self.profile.mirror();
            }
            for index in 0..self.profile.windows.len() {
                let window = self.profile.windows[index];
                if window.amount > capacity {
                    self.reason.clear();
                    self.reason.size(&Window { is_present: false, ..window }, &self.resource.tasks);
                    self.reason.lits.push(condition);
                    self.reason.bounds.push(quantity.at_most(window.amount - 1));
                    self.reason.refute(self.resource.tasks[window.task as usize].presence, ctx)?;
                } else if peak + window.amount > capacity && (window.earliest < window.latest || !window.is_present) {
                    ctx.tick(2);
                    self.delay(window, capacity, ctx)?;
                }
            }
        }
        Ok(())
    }

    fn fork(&self) -> Box<dyn Constraint> {
        Box::new(self.clone())
    }

    fn memory(&self) -> usize {
        bytes_of(&self.resource.tasks) + self.profile.memory()
    }
}
