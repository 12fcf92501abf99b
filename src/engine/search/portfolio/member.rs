//! An engine as a member of the portfolio, and the totals of what the members did.

use crate::engine::search::scheduler::Clock;
use crate::engine::{Engine, Step};
use crate::statistics::Statistics;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Cdcl,
    Walk,
    Lns,
    Reorder,
    Enumerator,
    PseudoBoolean,
    Symmetry,
}

impl Kind {
    pub const ALL: [Self; 7] =
        [Self::Cdcl, Self::Walk, Self::Lns, Self::Reorder, Self::Enumerator, Self::PseudoBoolean, Self::Symmetry];

    pub fn name(self) -> &'static str {
        ["cdcl", "walk", "lns", "reorder", "backdoor", "pb", "symmetry"][self as usize]
    }
}

/// The alignment keeps threads out of each other's cache lines.
#[repr(align(128))]
pub struct Member<E: ?Sized = dyn Engine> {
    pub kind: Kind,
    /// How its last slice ended, until the portfolio takes that.
    pub step: Step,
    /// Its work on the present request, and the part of that which the totals lack.
    pub ticks: u64,
    unrecorded: u64,
    /// Its ticks when it last found a better model or a better bound.
    pub improved_at: u64,
    pub clock: Clock,
    pub engine: E,
}

impl<E> Member<E> {
    pub fn new(kind: Kind, engine: E, clock: Clock) -> Self {
        Self { kind, step: Step::Paused, ticks: 0, unrecorded: 0, improved_at: 0, clock, engine }
    }
}

impl<E: Engine + ?Sized> Member<E> {
    /// Has its engine do a `slice` of work, and charges it for that.
    pub fn run(&mut self, slice: impl FnOnce(&mut E) -> Step) -> Step {
        let (ticks, proven) = (self.engine.ticks(), self.engine.proven());
        self.step = slice(&mut self.engine);
        let used = self.engine.ticks() - ticks;
        (self.ticks, self.unrecorded) = (self.ticks + used, self.unrecorded + used);
        self.clock.charge(used);
        if self.engine.proven() > proven {
            self.improved_at = self.ticks;
        }
        self.step
    }

    pub fn take_step(&mut self) -> Step {
        std::mem::replace(&mut self.step, Step::Paused)
    }

    pub fn statistics(&self, into: &mut Statistics) {
        let mut own = Statistics::default();
        self.engine.statistics(&mut own);
        // Sizes, and a stochastic engine's iterations, would mislead in a sum.
        let is_additive =
            |key: &str| !["iterations", "cdcl.variables", "cdcl.loop_nodes", "cdcl.shared_sums"].contains(&key);
        own.iter().filter(|entry| is_additive(entry.0)).for_each(|(key, value)| into.add(key.to_owned(), value));
    }
}

/// By kind.
#[derive(Default)]
pub struct Totals {
    pub ticks: [u64; Kind::ALL.len()],
    pub models: [u64; Kind::ALL.len()],
    /// The most members that have worked at once.
    pub threads: usize,
    /// The figures of the members that have left.
    pub of_removed: Statistics,
}

impl Totals {
    /// Adds so many `models` of `member`, and its ticks since the last call, which it returns.
    pub fn record<E: ?Sized>(&mut self, member: &mut Member<E>, models: u64) -> u64 {
        let kind = member.kind as usize;
        self.ticks[kind] += member.unrecorded;
        self.models[kind] = self.models[kind].saturating_add(models);
        std::mem::take(&mut member.unrecorded)
    }

    pub fn statistics(&self, into: &mut Statistics) {
        for kind in Kind::ALL.into_iter().filter(|&kind| kind == Kind::Cdcl || self.ticks[kind as usize] > 0) {
            into.add(format!("auto.ticks.{}", kind.name()), self.ticks[kind as usize] as f64);
            into.add(format!("auto.models.{}", kind.name()), self.models[kind as usize] as f64);
        }
        if self.threads > 1 {
            into.add("auto.threads", self.threads as f64);
        }
    }
}
