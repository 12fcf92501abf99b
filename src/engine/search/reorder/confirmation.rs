//! The tabu search knows only machines and precedences. The solver confirms its schedules, and passes on better ones.

use super::graph::DisjunctiveGraph;
use super::neighbourhood::is_satisfied;
use super::tabu::TabuSearch;
use super::{Purpose, Reorder, SUBPROBLEM_CONFLICTS};
use crate::engine::Random;
use crate::engine::search::scheduler::Clock;
use crate::engine::theory::integer;

/// It works for so many ticks at a time. Between two confirmations it works so many times as long as the first took.
const SLICE: u64 = 200_000;
const WORK_PER_CONFIRMATION: u64 = 8;
/// Its share beside the neighbourhoods, which halves with each of its schedules that other constraints spoil.
const SHARE: f64 = 8.0;
const LEAST_SHARE: f64 = 0.05;

pub struct Tabu {
    pub search: TabuSearch,
    pub clock: Clock,
    /// Only a shorter schedule is news.
    makespan: i64,
    /// Its ticks from which the next schedule may be confirmed.
    confirmation_due: u64,
}

impl Tabu {
    /// Unless it `optimises`, the makespan is how late the schedule is.
    pub fn new(graph: DisjunctiveGraph, optimises: bool, random: Random) -> Self {
        let (search, makespan) = (TabuSearch::new(graph, random), if optimises { i64::MAX } else { 1 });
        Self { search, clock: Clock::with_share(SHARE), makespan, confirmation_due: 0 }
    }

    pub fn record_confirmation(&mut self, ticks: u64, is_best: bool) {
        self.clock.share = if is_best { SHARE } else { LEAST_SHARE.max(self.clock.share / 2.0) };
        self.clock.charge(ticks);
        self.confirmation_due = self.search.ticks() + WORK_PER_CONFIRMATION * ticks;
    }
}

impl Reorder {
    /// Lets the tabu search work, and starts to confirm its schedule if that is news.
    pub(super) fn run_tabu(&mut self, ticks: u64) {
        let Some(tabu) = &mut self.tabu else { return };
        let before = tabu.search.ticks();
        tabu.search.work(ticks.min(SLICE));
        tabu.clock.charge(tabu.search.ticks() - before);
        let (makespan, starts) = tabu.search.best();
        if makespan < tabu.makespan && tabu.search.ticks() >= tabu.confirmation_due {
            tabu.makespan = makespan;
            let orders = self.atom_map.schedule.orders.iter().filter(|arc| is_satisfied(arc, starts));
            let kept = orders.map(|arc| arc.condition).collect();
            integer::set_best(&mut self.solver, starts);
            self.enter(Purpose::Confirmation, kept, SUBPROBLEM_CONFLICTS);
        }
    }

    /// Has the tabu search go on from the current solution, if that is better than its own.
    pub(super) fn tell_tabu(&mut self) {
        let (Some(tabu), Some(current)) = (&mut self.tabu, &self.current) else { return };
        let Some(least) = self.atom_map.objectives.first().and_then(|first| first.integer) else { return };
        let makespan = least.value + current.sums[0];
        tabu.makespan = tabu.makespan.min(makespan);
        if makespan < tabu.search.best().0 {
            tabu.search.adopt(&current.values);
        }
    }
}
