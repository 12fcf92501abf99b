//! Makes an engine of the paper's search. Each choice is an iteration.

use super::extensions::{Event, Extensions};
use crate::engine::{Engine, Found, Progress, Step};
use crate::options::Options;
use crate::statistics::Statistics;

pub(super) struct Paper {
    search: Extensions,
    rules: usize,
    report_every: u64,
    choices: u64,
    models: u64,
    score: usize,
    best_score: usize,
    /// The latest model that was asked for as a whole.
    latest: Option<Found>,
}

impl Paper {
    pub fn new(search: Extensions, rules: usize, options: &Options) -> Self {
        let (report_every, score) = (options.callback_every, search.unassigned());
        Self { search, rules, report_every, choices: 0, models: 0, score, best_score: score, latest: None }
    }

    fn step(&mut self, deadline: u64) -> Step {
        loop {
            match self.search.advance(deadline) {
                Event::Paused => return Step::Paused,
                Event::Exhausted => return Step::Exhausted,
                Event::Model => {
                    self.models += 1;
                    self.best_score = 0;
                    return Step::Model;
                }
                Event::Choice => {
                    self.choices += 1;
                    self.score = self.search.unassigned();
                    self.best_score = self.best_score.min(self.score);
                    if self.choices.is_multiple_of(self.report_every) {
                        return Step::Iteration;
                    }
                }
            }
        }
    }
}

impl Engine for Paper {
    fn work(&mut self, ticks: u64) -> Step {
        let step = self.step(self.search.ticks().saturating_add(ticks));
        if step == Step::Model {
            self.latest = Some(self.search.found());
        }
        step
    }

    fn found(&self) -> Found {
        self.latest.clone().unwrap_or_default()
    }

    fn count(&mut self, ticks: u64, most: u64, count: &mut u64) -> Step {
        let deadline = self.search.ticks().saturating_add(ticks);
        Step::count(most, count, || self.step(deadline))
    }

    fn is_exhausted(&self) -> bool {
        self.search.is_exhausted()
    }

    fn retune(&mut self, options: &Options) {
        self.report_every = options.callback_every;
    }

    fn progress(&self, into: &mut Progress) {
        (into.number, into.score, into.best_score) = (self.choices, self.score as f64, self.best_score as f64);
        into.details.extend([("depth", self.search.depth() as f64), ("models", self.models as f64)]);
    }

    fn best_candidate(&self) -> Option<Found> {
        self.latest.clone()
    }

    fn statistics(&self, into: &mut Statistics) {
        into.add("backdoor.choices", self.choices as f64);
        into.add("normal.rules", self.rules as f64);
    }

    fn memory(&self) -> usize {
        self.search.memory()
    }
}
