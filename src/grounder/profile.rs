//! What each line of the text has cost the grounder.

use std::cmp::Reverse;
use std::ops::AddAssign;
use std::sync::Arc;
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use super::compile::Rule;
use super::context::Context;
use crate::error::{Diagnostic, Error, ErrorKind, WarningCode};
use crate::runtime::Stop;
use crate::statistics::Statistics;

/// How many lines the statistics name by each measure.
const LISTED_LINES: usize = 10;
/// A line that does little work is listed if it takes this long, as it may in a host function.
const NOTABLE_TIME: Duration = Duration::from_millis(10);
/// A rule with fewer instances is not to blame for a stop.
const NOTABLE_SIZE: u64 = 50_000;
/// A short time limit stops any grounding, so a smaller rule gets no warning for that.
const SIZE_TO_WARN_OF: u64 = 1_000_000;
/// So many tries, as in a large aggregate or a join that finds little, count as an instance.
pub(super) const TRIES_PER_INSTANCE: u64 = 16;
/// The clock is read once in so many ticks at most, so that many short runs of rules cost nothing.
const TICKS_PER_LAP: usize = 2000;

#[derive(Clone, Copy, Default)]
pub(super) struct Effort {
    pub time: Duration,
    /// The atoms and integers that its joins have gone through, also within aggregates and conditions.
    pub tries: u64,
    /// The solutions of its body.
    pub instances: u64,
    pub rules: u64,
    /// The instances that the planner has expected of it as it is written.
    pub estimate: u64,
    /// How often it was rewritten in each way.
    pub decompositions: u32,
    pub chains: u32,
    pub lazy: u32,
    pub counters: u32,
    pub deferred: u32,
}

impl Effort {
    fn rewritings(&self) -> u64 {
        (self.decompositions + self.chains + self.lazy + self.counters + self.deferred).into()
    }
}

impl AddAssign for Effort {
    fn add_assign(&mut self, other: Self) {
        self.time += other.time;
        self.tries += other.tries;
        self.instances += other.instances;
        self.rules += other.rules;
        self.estimate = self.estimate.saturating_add(other.estimate);
        self.decompositions += other.decompositions;
        self.chains += other.chains;
        self.lazy += other.lazy;
        self.counters += other.counters;
        self.deferred += other.deferred;
    }
}

#[derive(Clone, Default)]
pub(super) struct Profile(FxHashMap<(Arc<str>, u32), Effort>);

impl Profile {
    pub fn add(&mut self, rules: &[Rule], efforts: &[Effort]) {
        self.0.reserve(rules.len());
        for (rule, &effort) in rules
            .iter()
            .zip(efforts)
            .filter(|(_, effort)| effort.tries + effort.instances + effort.rewritings() > 0 || !effort.time.is_zero())
        {
            *self.0.entry((rule.file.name.clone(), rule.origin.line)).or_default() += effort;
        }
    }

    /// The lines for which `measure` is greatest, but not 0.
    fn leading(&self, measure: impl Fn(&Effort) -> u128) -> impl Iterator<Item = (String, Effort)> {
        let mut lines: Vec<_> = self.0.iter().filter(|line| measure(line.1) > 0).collect();
        lines.sort_unstable_by_key(|&(place, effort)| (Reverse(measure(effort)), place));
        lines.into_iter().take(LISTED_LINES).map(|((file, line), &effort)| (format!("{file}:{line}"), effort))
    }

    /// Figures under keys such as `ground.tries_from.<file>:<line>`.
    pub fn statistics(&self) -> Statistics {
        let mut statistics = Statistics::default();
        for (place, effort) in self.leading(|effort| effort.rules.into()) {
            statistics.add(format!("ground.rules_from.{place}"), effort.rules as f64);
        }
        let mut lines: Vec<_> = self.leading(|effort| (effort.tries + effort.instances).into()).collect();
        for slow in self.leading(|effort| if effort.time < NOTABLE_TIME { 0 } else { effort.time.as_nanos() }) {
            if lines.iter().all(|line| line.0 != slow.0) {
                lines.push(slow);
            }
        }
        for (place, effort) in lines {
            statistics.add(format!("ground.time_from.{place}"), effort.time.as_secs_f64());
            statistics.add(format!("ground.tries_from.{place}"), effort.tries as f64);
            statistics.add(format!("ground.instances_from.{place}"), effort.instances as f64);
        }
        for (place, effort) in
            self.leading(|effort| if effort.rewritings() > 0 { 1 + u128::from(effort.estimate) } else { 0 })
        {
            statistics.add(format!("ground.estimate_from.{place}"), effort.estimate as f64);
            for (what, count) in [
                ("decompositions", effort.decompositions),
                ("chains", effort.chains),
                ("lazy", effort.lazy),
                ("counters", effort.counters),
                ("deferred", effort.deferred),
            ] {
                if count > 0 {
                    statistics.add(format!("ground.{what}_from.{place}"), count.into());
                }
            }
        }
        statistics
    }
}

/// If `error` is a stop, the same with the rules that are to blame. A solver has no error for a stop, so at a limit
/// they are warnings too.
pub(super) fn blame_largest(error: Error, rules: &[Rule], efforts: &[Effort], context: &mut Context) -> Error {
    // A poll callback may keep a limit of the host's.
    let ErrorKind::Stopped(stop @ (Stop::Memory | Stop::Time | Stop::Callback)) = error.kind() else { return error };
    let mut diagnostics = error.diagnostics().to_vec();
    let size = |effort: &Effort| effort.instances.max(effort.rules).max(effort.tries / TRIES_PER_INSTANCE);
    let largest = efforts.iter().map(size).max().unwrap_or(0);
    let is_large = |effort: &Effort| size(effort) >= NOTABLE_SIZE.max(largest / 4);
    for (rule, effort) in rules.iter().zip(efforts).filter(|pair| is_large(pair.1)) {
        let made = effort.instances.max(effort.rules);
        let mut message = match made == size(effort) {
            true => format!("grounding was stopped, and this rule had {made} instances by then"),
            false => format!("grounding was stopped, and this rule had {made} instances after {} tries", effort.tries),
        };
        if effort.estimate > made {
            message += &format!(", of an estimated {:.1e}", effort.estimate as f64);
        }
        diagnostics
            .push(rule.file.locate(Diagnostic::error(WarningCode::LargeRule.name(), message.clone()), rule.span));
        if stop == Stop::Memory || stop != Stop::Callback && size(effort).max(effort.estimate) >= SIZE_TO_WARN_OF {
            context.warnings.add(&rule.file, rule.span, || Diagnostic::warning(WarningCode::LargeRule, message));
        }
    }
    Error::from_diagnostics(error.kind(), diagnostics)
}

/// Samples the time: a lap counts for the rule that runs when it ends.
pub(super) struct Stopwatch {
    start: Instant,
    /// The ticks from which the lap may end.
    due: usize,
}

impl Stopwatch {
    pub fn new() -> Self {
        Self { start: Instant::now(), due: TICKS_PER_LAP }
    }

    /// Makes the lap due, after something whose time no ticks tell.
    pub fn expire(&mut self) {
        self.due = 0;
    }

    /// Ends the lap if it is due after so many ticks in all, and gives its time.
    #[inline]
    pub fn lap(&mut self, ticks: usize) -> Duration {
        if ticks < self.due {
            return Duration::ZERO;
        }
        let earlier = std::mem::replace(self, Self { start: Instant::now(), due: ticks + TICKS_PER_LAP });
        self.start - earlier.start
    }
}
