//! A machine: tasks that run one at a time. Beyond what each pair says, a task waits for all work that precedes it
//! (detectable precedences; Vilím, 2004), no interval holds more work than fits, and a task that does not fit among
//! others follows them (edge finding; Carlier and Pinson, 1994).

use std::sync::Arc;

use super::super::backoff::{Backoff, Rounds};
use super::super::{Builder, Constraint, Context, Counter, Priority, Propagation};
use super::task::{Reason, Task, Window, delays};
use crate::engine::sat::Lit;
use crate::ground::integers::MOST_MAGNITUDE;
use crate::options::Technique;
use crate::runtime::bytes_of;

/// A call takes quadratic time, and cannot be paused.
const MOST_TASKS: usize = 1000;

pub struct Machine {
    pub condition: Lit,
    /// No atom states it.
    pub is_recognised: bool,
    pub tasks: Vec<Task>,
    /// For each ordered pair, row by row, a literal by which the first ends before the second starts. A large machine has
    /// none.
    pub orders: Vec<Lit>,
}

impl Machine {
    #[inline]
    pub fn order(&self, first: u32, second: u32) -> Option<Lit> {
        self.orders.get(first as usize * self.tasks.len() + second as usize).copied()
    }
}

#[derive(Clone)]
struct Disjunctive {
    machine: Arc<Machine>,
    /// By falling earliest start.
    windows: Vec<Window>,
    is_mirrored: bool,
    reason: Reason,
    backoffs: [Backoff; 2],
    rounds: Rounds,
}

/// Its rules only prune: the pairs' literals, or else time-tabling, keep the tasks apart. So it stays out where
/// its sums could overflow.
pub fn add(machine: Machine, builder: &mut Builder) {
    let magnitude = |task: &Task| {
        let start = builder.lower(task.start).abs().max(builder.upper(task.start).abs());
        i128::from(start) + i128::from(builder.upper(task.length.view) + task.length.offset)
    };
    if machine.tasks.len() > MOST_TASKS || machine.tasks.iter().map(magnitude).sum::<i128>() > MOST_MAGNITUDE.into() {
        return;
    }
    let machine = Arc::new(machine);
    let (windows, reason, backoffs, rounds) = Default::default();
    let constraint = Disjunctive { machine: machine.clone(), windows, is_mirrored: false, reason, backoffs, rounds };
    let id = builder.add(Priority::Slow, Box::new(constraint));
    machine.tasks.iter().for_each(|task| task.watch(id, builder));
    builder.watch_lit(machine.condition, id, None);
}

impl Disjunctive {
    fn start_reason(&mut self) {
        self.reason.clear();
        self.reason.lits.push(self.machine.condition);
    }

    /// The literal by which `first` precedes `second`, if it does. It is the true one if only the bounds tell.
    #[inline]
    fn precedence(&self, first: &Window, second: &Window, ctx: &Context) -> Option<Lit> {
        let (one, other) = if self.is_mirrored { (second.task, first.task) } else { (first.task, second.task) };
        match self.machine.order(one, other) {
            Some(lit) => ctx.is_true(lit).then_some(lit),
            None => (first.is_present && one != other && first.latest < second.earliest_end()).then_some(Lit::TRUE),
        }
    }

    fn wait_for_predecessors(&mut self, ctx: &mut Context) -> Propagation {
        ctx.tick(self.windows.len().pow(2) / 4);
        for index in 0..self.windows.len() {
            let window = self.windows[index];
            let (mut work, mut end, mut last) = (0, i64::MIN, 0);
            for (place, other) in self.windows.iter().enumerate() {
                if self.precedence(other, &window, ctx).is_some() {
                    work += other.length;
                    if other.earliest + work > end {
                        (end, last) = (other.earliest + work, place);
                    }
                }
            }
            if !delays(&window, end) {
                continue;
            }
            self.start_reason();
            for other in &self.windows[..=last] {
                let Some(lit) = self.precedence(other, &window, ctx) else { continue };
                self.reason.lits.push(lit);
                self.reason.size(other, &self.machine.tasks);
                self.reason.starts_from(other, self.windows[last].earliest);
                if self.machine.orders.is_empty() {
                    self.reason.starts_by(other, window.earliest_end() - 1);
                }
            }
            if self.machine.orders.is_empty() {
                self.reason.starts_from(&window, window.earliest);
            }
            ctx.count(Counter::DetectablePrecedences);
            self.reason.delay(&window, end, &self.machine.tasks, ctx)?;
        }
        Ok(())
    }

    /// The present tasks up to `last` that end by `deadline` lie between `from` and `until`.
    fn explain_interval(&mut self, last: usize, deadline: i64, from: i64, until: i64) {
        self.start_reason();
        for window in self.windows[..=last].iter().filter(|window| window.is_present && window.latest_end() <= deadline)
        {
            self.reason.size(window, &self.machine.tasks);
            self.reason.starts_from(window, from);
            self.reason.starts_by(window, until - window.length);
        }
    }

    fn find_edges(&mut self, ctx: &mut Context) -> Propagation {
        ctx.tick(self.windows.len().pow(2) / 4);
        for closing in 0..self.windows.len() {
            let deadline = self.windows[closing].latest_end();
            // The longest task so far that need not be in the interval.
            let (mut work, mut outsider) = (0, None::<Window>);
            for last in 0..self.windows.len() {
                let window = self.windows[last];
                if window.is_present && window.latest_end() <= deadline {
                    work += window.length;
                } else if window.earliest < deadline && outsider.is_none_or(|longest| window.length > longest.length) {
                    outsider = Some(window);
                }
                let (from, end) = (window.earliest, window.earliest + work);
                if work > 0 && end > deadline {
                    ctx.count(Counter::Overloads);
                    self.explain_interval(last, deadline, from, end - 1);
                    return self.reason.refute(Lit::TRUE, ctx);
                }
                if let Some(late) =
                    outsider.take_if(|late| work > 0 && end + late.length > deadline && delays(late, end))
                {
                    ctx.count(Counter::EdgesFound);
                    self.explain_interval(last, deadline, from, end + late.length - 1);
                    self.reason.starts_from(&late, from);
                    self.reason.delay(&late, end, &self.machine.tasks, ctx)?;
                }
            }
        }
        Ok(())
    }

    fn in_both_directions(
        &mut self,
        rule: fn(&mut Self, &mut Context) -> Propagation,
        ctx: &mut Context,
    ) -> Propagation {
        Window::read(&self.machine.tasks, &mut self.windows, ctx);
        for is_mirrored in [false, true] {
            self.is_mirrored = is_mirrored;
            self.windows.iter_mut().filter(|_| is_mirrored).for_each(Window::mirror);
            self.windows.sort_unstable_by_key(|window| -window.earliest);
            rule(self, ctx)?;
        }
        Ok(())
    }
}

impl Constraint for Disjunctive {
    fn propagate(&mut self, ctx: &mut Context) -> Propagation {
        let is_left_out = self.machine.is_recognised && !ctx.uses(Technique::Structure);
        if is_left_out || !ctx.is_true(self.machine.condition) || !self.rounds.allow_another(ctx) {
            return Ok(());
        }
        type Rule<M> = fn(&mut M, &mut Context) -> Propagation;
        let rules: [(_, Rule<Self>); 2] = [
            (Technique::DetectablePrecedences, Self::wait_for_predecessors),
            (Technique::EdgeFinding, Self::find_edges),
        ];
        for (index, (technique, rule)) in rules.into_iter().enumerate() {
            if ctx.uses(technique) && (self.backoffs[index].is_due() || ctx.is_before_decisions()) {
                let before = ctx.trail().len();
                let result = self.in_both_directions(rule, ctx);
                let has_pruned = result.is_err() || ctx.trail().len() > before;
                self.backoffs[index].record(has_pruned);
                if has_pruned {
                    return result;
                }
            }
        }
        Ok(())
    }

    fn fork(&self) -> Box<dyn Constraint> {
        Box::new(self.clone())
    }

    fn memory(&self) -> usize {
        bytes_of(&self.machine.orders) + bytes_of(&self.machine.tasks) + bytes_of(&self.windows)
    }
}
