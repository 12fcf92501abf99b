//! Bounds consistency for values that must all differ (Puget, 1998). A Hall interval is one whose values are all taken
//! by the members that lie within it, so the others must keep out.

use std::sync::Arc;

use super::backoff::Backoff;
use super::distinct::Member;
use super::{Bound, Builder, Cause, Constraint, Context, Counter, Priority, Propagation};
use crate::engine::sat::Lit;
use crate::runtime::bytes_of;

/// A member that is present, seen from one side.
#[derive(Clone, Copy)]
struct Placed {
    member: Member,
    upper: i64,
    /// The least value that the members with lower upper bounds have left to it.
    value: i64,
}

#[derive(Clone, Default)]
struct Hall {
    condition: Lit,
    members: Arc<[Member]>,
    /// Clauses state the constraint too.
    is_redundant: bool,
    backoff: Backoff,
    placed: Vec<Placed>,
    /// The runs of values that are taken, and the Hall intervals. Both ascend and lie apart.
    taken: Vec<(i64, i64)>,
    intervals: Vec<(i64, i64)>,
    within: Vec<Placed>,
    lits: Vec<Lit>,
    bounds: Vec<Bound>,
}

impl Builder<'_> {
    pub(super) fn add_hall_intervals(&mut self, condition: Lit, members: &[Member], is_redundant: bool) {
        let hall = Hall { condition, members: members.into(), is_redundant, ..Hall::default() };
        let id = self.add(Priority::Global, Box::new(hall));
        self.watch_lit(condition, id, None);
        for member in members {
            self.watch_lit(member.is_present, id, None);
            self.watch(member.view, id, None);
            self.watch(-member.view, id, None);
        }
    }
}

impl Hall {
    /// Raises the lower bounds of the members, after `orient` has turned them.
    fn sweep(&mut self, orient: fn(Member) -> Member, context: &mut Context) -> Propagation {
        let present = self.members.iter().filter(|member| context.is_true(member.is_present)).copied().map(orient);
        self.placed.clear();
        self.placed.extend(present.map(|it| Placed {
            member: it,
            upper: context.upper(it.view) + it.offset,
            value: 0,
        }));
        self.placed.sort_unstable_by_key(|placed| placed.upper);
        self.taken.clear();
        self.intervals.clear();
        context.tick(3 * self.members.len());
        for index in 0..self.placed.len() {
            let Placed { member, upper, .. } = self.placed[index];
            let mut lower = context.lower(member.view) + member.offset;
            let around = self.intervals.get(self.intervals.partition_point(|interval| interval.1 < lower));
            if let Some(&(start, end)) = around.filter(|interval| interval.0 <= lower) {
                let cause = self.cause(index, lower, (start, end), context);
                context.count(Counter::HallIntervals);
                context.set_lower(member.view, end + 1 - member.offset, cause)?;
                lower = end + 1;
            }
            let (value, run) = self.take(lower);
            self.placed[index].value = value;
            if run.1 == upper {
                self.intervals.truncate(self.intervals.partition_point(|interval| interval.0 < run.0));
                self.intervals.push(run);
            }
        }
        Ok(())
    }

    /// Takes the first free value from `lower` on, and returns it with its run.
    fn take(&mut self, lower: i64) -> (i64, (i64, i64)) {
        let place = self.taken.partition_point(|run| run.1 < lower - 1);
        match self.taken.get_mut(place).filter(|run| run.0 <= lower) {
            Some(run) => run.1 += 1,
            None => self.taken.insert(place, (lower, lower)),
        }
        let value = self.taken[place].1;
        if self.taken.get(place + 1).is_some_and(|next| next.0 == value + 1) {
            self.taken[place].1 = self.taken.remove(place + 1).1;
        }
        (value, self.taken[place])
    }

    /// Why the member at `index` lies beyond the interval: by the shortest one with that end which holds its `lower`.
    fn cause(&mut self, index: usize, lower: i64, (start, end): (i64, i64), context: &mut Context) -> Cause {
        self.within.clear();
        self.within.extend(self.placed[..index].iter().filter(|placed| (start..=end).contains(&placed.value)));
        self.within.sort_unstable_by_key(|placed| -placed.value);
        let (mut from, mut count) = (lower, 0);
        while let Some(Placed { member, .. }) = self.within.get(count).filter(|placed| placed.value >= from) {
            (from, count) = (from.min(context.lower(member.view) + member.offset), count + 1);
        }
        context.tick(index / 4 + count);
        let pushed = self.placed[index].member;
        let members = self.within[..count].iter().map(|placed| placed.member);
        self.lits.clear();
        self.lits.extend(members.clone().map(|it| it.is_present).chain([pushed.is_present, self.condition]));
        self.lits.retain(|&lit| lit != Lit::TRUE);
        self.bounds.clear();
        self.bounds.extend(members.clone().chain([pushed]).map(|it| Bound::at_least(it.view, from - it.offset)));
        self.bounds.extend(members.map(|it| Bound::at_most(it.view, end - it.offset)));
        context.store(&self.lits, &self.bounds)
    }
}

impl Constraint for Hall {
    fn propagate(&mut self, context: &mut Context) -> Propagation {
        let may_skip = self.is_redundant && !context.is_before_decisions();
        if !context.is_true(self.condition) || may_skip && !self.backoff.is_due() {
            return Ok(());
        }
        let len = context.trail().len();
        let mirrored = |member: Member| Member { view: -member.view, offset: -member.offset, ..member };
        let result = self.sweep(|member| member, context).and_then(|()| self.sweep(mirrored, context));
        self.backoff.record(context.trail().len() > len);
        result
    }

    fn fork(&self) -> Box<dyn Constraint> {
        Box::new(self.clone())
    }

    fn memory(&self) -> usize {
        size_of::<Self>() + bytes_of(&self.members) + 3 * bytes_of(&self.placed)
    }
}
