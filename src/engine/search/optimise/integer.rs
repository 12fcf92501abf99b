//! The work on a priority that is an integer variable. Its bound descends in steps that double while they succeed, so
//! that a wide domain takes few models. In between, short probes from below raise the lower bound.

use crate::engine::sat::{Lit, Solver};
use crate::engine::theory::integer::{self, Bound};
use crate::options::OptStrategy;

/// A long step or a probe is given up after at least so many ticks.
const LEAST_TRY: u64 = 100_000;
/// The first probe comes after so many ticks, and the search between two grows by this factor.
const FIRST_PROBE: u64 = 1_000_000;
const GAP_GROWTH: f64 = 1.5;
/// The probes of one turn may take this part of the search before them.
const PROBE_DIVISOR: u64 = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Descending,
    Probing,
}

/// Its bounds are sums: they count from the least value of the variable.
pub struct IntegerStage {
    least: Bound,
    pub lower_bound: i64,
    pub upper_bound: i64,
    phase: Phase,
    /// How far beyond the upper bound, or the lower one, the next try goes.
    step: i64,
    /// The present try seeks a sum of at most this.
    target: i64,
    /// The tick at which the present try ends, and that of the next probe.
    pub deadline: u64,
    next_probe: u64,
    gap: u64,
    /// The ticks at which the present try began, and how many the last one with a model took.
    began_at: u64,
    last_success: u64,
}

impl IntegerStage {
    pub fn new(least: Bound, strategy: OptStrategy, cost: i64, now: u64) -> Self {
        Self {
            least,
            lower_bound: 0,
            upper_bound: cost,
            phase: if strategy == OptStrategy::Core { Phase::Probing } else { Phase::Descending },
            step: 1,
            target: cost,
            deadline: u64::MAX,
            next_probe: if strategy == OptStrategy::Auto { now + FIRST_PROBE } else { u64::MAX },
            gap: FIRST_PROBE,
            began_at: now,
            last_success: 0,
        }
    }

    pub fn succeed(&mut self, cost: i64, now: u64) {
        self.last_success = now - self.began_at;
        // A model that falls far below its target needs no help.
        let is_tight = self.phase == Phase::Descending && self.target - cost < self.step;
        self.step = if is_tight { self.step.saturating_mul(2) } else { (self.step / 2).max(1) };
    }

    /// No model reaches the target.
    pub fn refute(&mut self, solver: &mut Solver) {
        self.lower_bound = self.target + 1;
        let is_reached = at_most(self.least, self.target.into(), solver);
        solver.add_clause(&[!is_reached]);
        self.step = if self.phase == Phase::Probing { self.step.saturating_mul(2) } else { (self.step / 2).max(1) };
    }

    /// The deadline has come.
    pub fn give_up(&mut self, now: u64) {
        self.step = 1;
        if self.phase == Phase::Probing {
            self.gap = (self.gap as f64 * GAP_GROWTH) as u64;
            (self.phase, self.next_probe) = (Phase::Descending, now + self.gap);
        } else if now >= self.next_probe {
            (self.phase, self.next_probe) = (Phase::Probing, now + (self.gap / PROBE_DIVISOR).max(LEAST_TRY));
        }
    }

    /// Sets the solver to the next try below `cost`. Returns `false` if no sum is left there. After the last priority no
    /// model of equal cost is needed, so what `is_last` finds holds for good.
    pub fn next_try(&mut self, cost: i64, is_last: bool, solver: &mut Solver) -> bool {
        self.upper_bound = cost;
        let is_allowed = at_most(self.least, (cost - i64::from(is_last)).into(), solver);
        solver.add_clause(&[is_allowed]);
        self.lower_bound = self.lower_bound.max(integer::root_lower(solver, self.least.view) - self.least.value);
        let (gap, now) = (cost - self.lower_bound, solver.counts.ticks);
        if gap <= 0 {
            return false;
        }
        self.step = self.step.min((gap / 2).max(1));
        (self.target, self.deadline) = match self.phase {
            Phase::Probing => (self.lower_bound + self.step - 1, self.next_probe),
            Phase::Descending if self.step == 1 => (cost - 1, self.next_probe),
            Phase::Descending => (cost - self.step, now + LEAST_TRY + 2 * self.last_success),
        };
        self.began_at = now;
        let is_reached = at_most(self.least, self.target.into(), solver);
        solver.assume(Vec::from_iter((is_reached != is_allowed || !is_last).then_some(is_reached)));
        true
    }
}

/// The literal by which the variable is at most `sum` above its `least` value.
pub fn at_most(least: Bound, sum: i128, solver: &mut Solver) -> Lit {
    let value = (i128::from(least.value) + sum).clamp((i64::MIN + 2).into(), (i64::MAX - 1).into());
    integer::literal(solver, Bound::at_most(least.view, value as i64))
}
