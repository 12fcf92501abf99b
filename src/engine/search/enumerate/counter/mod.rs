//! A count of all models that does not visit them, and its share of the time.
//!
//! Where parts of the program are independent, or many paths lead to the same rest, it is exponentially quicker than
//! any enumeration, and elsewhere a hundred times slower. So it runs beside the workers, and its share follows how
//! many models it has accounted for in a tick, compared with them.

mod branching;
mod cache;
mod hypergraph;
mod split;

use self::branching::Branching;
use super::shared::Shared;
use crate::statistics::Statistics;

/// It does not start for a host that wants fewer models than this.
const LEAST_WANTED: u64 = 1 << 16;
/// The ticks that it gets beside its share.
const FREE_TICKS: u64 = 30_000;
/// The bounds of its ticks for each of the workers'.
const LEAST_SHARE: f64 = 1.0 / 64.0;
const MOST_SHARE: f64 = 16.0;
/// With hits in the cache its rate grows, and theirs does not. So a hit for each branch makes it count so many times.
const HIT_BONUS: f64 = 16.0;
/// It gives up when it holds more bytes than this beside its cache.
const MOST_BYTES: usize = 64 << 20;

enum State {
    Unstarted,
    Counting(Box<Branching>),
    Finished(u128),
    Abandoned,
}

pub struct Counter {
    state: State,
    /// The bytes that it may take.
    room: usize,
    /// About the ticks that it takes to start.
    setup_ticks: u64,
    ticks: u64,
    branches: u64,
    hits: u64,
}

impl Counter {
    pub fn new(shared: &Shared, room: usize) -> Self {
        let fits = room / 8 > shared.compiled.template.memory();
        let state = if fits { State::Unstarted } else { State::Abandoned };
        Self { state, room, setup_ticks: shared.setup_ticks().saturating_mul(16), ticks: 0, branches: 0, hits: 0 }
    }

    pub fn total(&self) -> Option<u128> {
        if let State::Finished(total) = self.state { Some(total) } else { None }
    }

    pub fn abandon(&mut self) {
        self.state = State::Abandoned;
    }

    pub fn ticks(&self) -> u64 {
        self.ticks
    }

    /// Whether it is its turn, if the host wants `most` models, and the workers have had `ticks` for `models`.
    pub fn is_due(&self, most: u64, ticks: u64, models: u128) -> bool {
        match &self.state {
            _ if most < LEAST_WANTED => false,
            State::Unstarted => self.setup_ticks < FREE_TICKS + ticks / 8,
            State::Counting(branching) => {
                let ratio = branching.progress() / self.ticks as f64 * ticks as f64 / (models as f64 + 1.0);
                let bonus = 1.0 + HIT_BONUS * self.hits as f64 / (self.branches + 1) as f64;
                let share = if ratio > 1.0 { bonus * ratio } else { (bonus * ratio * ratio.sqrt()).min(0.5) };
                self.ticks < FREE_TICKS + (share.clamp(LEAST_SHARE, MOST_SHARE) * ticks as f64) as u64
            }
            State::Finished(_) | State::Abandoned => false,
        }
    }

    pub fn work(&mut self, shared: &Shared, ticks: u64) {
        let Some(formula) = shared.formula() else { return self.state = State::Abandoned };
        if let State::Unstarted = self.state {
            self.state = State::Counting(Box::new(Branching::new(formula, shared, self.room / 4)));
        }
        let State::Counting(branching) = &mut self.state else { return };
        let total = branching.work(formula, branching.ticks() + ticks.min(FREE_TICKS.max(self.ticks / 4)));
        (self.ticks, self.branches, self.hits) = (1 + branching.ticks(), branching.branches, branching.cache.hits);
        if let Some(total) = total {
            self.state = State::Finished(total);
        } else if branching.memory() > MOST_BYTES.min(self.room / 2) {
            self.state = State::Abandoned;
        }
    }

    pub fn statistics(&self, into: &mut Statistics) {
        into.add("backdoor.census_branches", self.branches as f64);
        into.add("backdoor.census_hits", self.hits as f64);
        into.add("backdoor.census_ticks", self.ticks as f64);
    }

    pub fn memory(&self) -> usize {
        if let State::Counting(branching) = &self.state { branching.memory() + branching.cache.memory() } else { 0 }
    }
}
