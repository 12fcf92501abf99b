//! Tasks, and how the propagators of resources see them and reason about them.

use super::super::{Bound, Builder, Context, Id, Propagation, View};
use crate::engine::sat::Lit;

/// A variable plus a constant. A number costs no variable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Quantity {
    pub view: View,
    pub offset: i64,
}

impl Quantity {
    pub fn constant(offset: i64) -> Self {
        Self { view: View::ZERO, offset }
    }

    pub fn of(view: View, builder: &Builder) -> Self {
        if builder.lower(view) == builder.upper(view) {
            Self::constant(builder.lower(view))
        } else {
            Self { view, offset: 0 }
        }
    }

    pub fn is_constant(self) -> bool {
        self.view == View::ZERO
    }

    pub fn least(self, builder: &Builder) -> i64 {
        builder.lower(self.view) + self.offset
    }

    #[inline]
    pub fn at_least(self, value: i64) -> Bound {
        Bound { view: self.view, value: value - self.offset }
    }

    #[inline]
    pub fn at_most(self, value: i64) -> Bound {
        Bound::at_most(self.view, value - self.offset)
    }
}

#[derive(Clone, Copy)]
pub struct Task {
    pub presence: Lit,
    pub start: View,
    pub length: Quantity,
    pub amount: Quantity,
}

impl Task {
    /// One that is always present.
    pub fn fixed(start: View, length: i64, amount: i64) -> Self {
        Self { presence: Lit::TRUE, start, length: Quantity::constant(length), amount: Quantity::constant(amount) }
    }

    /// Whether it is always present, with one size that is not 0.
    pub fn is_rigid(&self) -> bool {
        self.presence == Lit::TRUE
            && [self.length, self.amount].iter().all(|size| size.is_constant() && size.offset > 0)
    }

    pub fn watch(&self, id: Id, builder: &mut Builder) {
        let views = [self.start, -self.start, self.length.view, self.amount.view];
        views.into_iter().filter(|&view| view != View::ZERO).for_each(|view| builder.watch(view, id, None));
        builder.watch_lit(self.presence, id, None);
    }
}

/// A task at its least length and amount, with the times at which it may start. Each rule is written for earliest starts,
/// and reaches the latest ones through windows that are mirrored in time.
#[derive(Clone, Copy)]
pub struct Window {
    pub earliest: i64,
    pub latest: i64,
    pub length: i64,
    pub amount: i64,
    pub start: Quantity,
    pub task: u32,
    pub is_present: bool,
}

impl Window {
    /// Replaces `windows` with those of the tasks that may be present and use something.
    pub fn read(tasks: &[Task], windows: &mut Vec<Self>, ctx: &mut Context) {
        ctx.tick(2 * tasks.len());
        let all = (0..).zip(tasks).filter(|task| !ctx.is_false(task.1.presence)).map(|(index, task)| Self {
            earliest: ctx.lower(task.start),
            latest: ctx.upper(task.start),
            length: ctx.lower(task.length.view) + task.length.offset,
            amount: ctx.lower(task.amount.view) + task.amount.offset,
            start: Quantity { view: task.start, offset: 0 },
            task: index,
            is_present: ctx.is_true(task.presence),
        });
        windows.clear();
        windows.extend(all.filter(|window| window.length > 0 && window.amount > 0));
    }

    pub fn mirror(&mut self) {
        (self.earliest, self.latest) = (-self.latest_end(), -self.earliest_end());
        self.start = Quantity { view: -self.start.view, offset: -self.start.offset - self.length };
    }

    #[inline]
    pub fn earliest_end(&self) -> i64 {
        self.earliest + self.length
    }

    #[inline]
    pub fn latest_end(&self) -> i64 {
        self.latest + self.length
    }
}

/// The true literals and bounds from which something follows.
#[derive(Clone, Default)]
pub struct Reason {
    pub lits: Vec<Lit>,
    pub bounds: Vec<Bound>,
}

impl Reason {
    pub fn clear(&mut self) {
        self.lits.clear();
        self.bounds.clear();
    }

    /// The task is present if it is known to be, and has at least the size of its window.
    pub fn size(&mut self, window: &Window, tasks: &[Task]) {
        let task = &tasks[window.task as usize];
        self.lits.extend(Some(task.presence).filter(|&lit| window.is_present && lit != Lit::TRUE));
        for (quantity, least) in [(task.length, window.length), (task.amount, window.amount)] {
            self.bounds.extend((!quantity.is_constant()).then(|| quantity.at_least(least)));
        }
    }

    pub fn starts_from(&mut self, window: &Window, time: i64) {
        self.bounds.push(window.start.at_least(time));
    }

    pub fn starts_by(&mut self, window: &Window, time: i64) {
        self.bounds.push(window.start.at_most(time));
    }

    /// It follows that the `condition` of the resource is false.
    pub fn refute(&self, condition: Lit, ctx: &mut Context) -> Propagation {
        let cause = ctx.store(&self.lits, &self.bounds);
        ctx.imply(!condition, cause)
    }

    /// It follows that the task, if it is present, starts from `time` on.
    pub fn delay(&mut self, window: &Window, time: i64, tasks: &[Task], ctx: &mut Context) -> Propagation {
        self.size(window, tasks);
        if !window.is_present {
            self.starts_by(window, time - 1);
            return self.refute(tasks[window.task as usize].presence, ctx);
        }
        let (bound, cause) = (window.start.at_least(time), ctx.store(&self.lits, &self.bounds));
        ctx.set_lower(bound.view, bound.value, cause)
    }
}

/// Whether a start from `time` on would be news: a later bound, or for an optional task its absence.
#[inline]
pub fn delays(window: &Window, time: i64) -> bool {
    time > if window.is_present { window.earliest } else { window.latest }
}
