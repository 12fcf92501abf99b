//! All models, or one of each projection. An exact engine yields no others; the rest may.

use rustc_hash::FxHashSet;

use super::{Event, Task};
use crate::engine::{Engine, Goal};
use crate::ground::AtomSet;

#[derive(Default)]
pub(super) struct Enumeration {
    /// The projections that were seen, each with a bit for every projected literal, and the bytes that they take.
    seen: FxHashSet<AtomSet>,
    pub bytes: usize,
    /// The model of the host's hint, which was given first, until the engine has come by it too.
    pub given: Option<AtomSet>,
}

impl Task {
    pub(super) fn admit_unseen(&mut self, model: &AtomSet) -> bool {
        let (projection, is_exact) = (self.request.projection.as_deref(), self.engine().is_some_and(Engine::is_exact));
        let Enumeration { seen, bytes, given } = &mut self.enumeration;
        if let Some(lits) = projection.filter(|_| !is_exact) {
            if !seen.insert(AtomSet::from_members(lits, |&lit| model.satisfies(lit))) {
                return false;
            }
            *bytes = seen.capacity() * size_of::<AtomSet>() + seen.len() * lits.len().div_ceil(8).max(32);
        }
        let is_alike = |given: &mut AtomSet| match projection {
            Some(lits) => lits.iter().all(|&lit| given.satisfies(lit) == model.satisfies(lit)),
            None => given == model,
        };
        given.take_if(is_alike).is_none()
    }

    /// Like [`Task::step`], but where it can, it adds up to `most` models to `count` instead of answering with one.
    pub fn count(&mut self, most: u64, count: &mut u64) -> Event {
        let Some(slice) = self.next_slice() else { return Event::OutOfIterations };
        let countable = !self.exhausted
            && !self.optimisation.wants_one
            && !self.plan.extra_models
            && self.request.goal == Goal::Enumerate;
        let unfiltered = self.request.projection.is_none() && self.request.cost_bound.is_none();
        let may_count = |engine: &&mut Box<dyn Engine>| {
            countable
                && self.enumeration.given.is_none()
                && (unfiltered || engine.is_exact())
                && !engine.wants_preparing()
        };
        let Some(engine) = self.engine.as_mut().filter(may_count) else { return self.step() };
        let mut added = 0;
        let step = engine.count(slice, most, &mut added);
        self.exhausted = engine.is_exhausted();
        *count += added;
        self.counts.stable = self.counts.stable.saturating_add(added);
        self.counts.optimal =
            self.counts.optimal.saturating_add(if self.optimisation.among_optima { added } else { 0 });
        self.after(step)
    }
}
