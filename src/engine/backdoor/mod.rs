//! The search on the strong back-door, after Khaled and Benhamou. Once it is settled which atoms under `not` are
//! assumed false, the program is Horn, so only these atoms are ever chosen. Memory stays linear in the program.
//!
//! [`extensions`] is the paper's search. [`lookback`] branches on the same atoms, but infers more and learns.

mod blame;
mod bound;
mod closure;
mod extensions;
mod horn;
mod lookback;

use super::prepared::Prepared;
use super::{Engine, Found, Progress, Request, Step};
use crate::error::Result;
use crate::ground::Lit;
use crate::limits::Limits;
use crate::options::{Options, Variant};
use crate::statistics::Statistics;

pub(crate) fn start(
    prepared: &Prepared,
    request: &Request,
    options: &Options,
    limits: &mut Limits,
) -> Result<Box<dyn Engine>> {
    let (source, normal) = (prepared.program(), prepared.normal(limits)?);
    let rules = normal.rule_count();
    let engine: Box<dyn Engine> = if options.variant == Variant::Paper || options.extra_models {
        let search = extensions::Extensions::new(source, normal, request, options.extra_models);
        Box::new(Backdoor::new(search, false, rules, options))
    } else {
        let search = lookback::Lookback::new(source, normal, request, limits)?;
        Box::new(Backdoor::new(search, request.projection.is_none(), rules, options))
    };
    limits.hold(engine.memory())?;
    Ok(engine)
}

/// Why [`Search::advance`] came back.
enum Event {
    Paused,
    /// It has made a choice, which is an iteration.
    Choice,
    Model,
    Exhausted,
}

/// A variant of the search.
trait Search: Send {
    /// Searches until something happens, or its ticks reach `deadline`.
    fn advance(&mut self, deadline: u64) -> Event;
    fn found(&self) -> Found;
    fn is_exhausted(&self) -> bool;
    fn require_any(&mut self, _lits: &[Lit]) {}
    fn ticks(&self) -> u64;
    fn depth(&self) -> usize;
    /// How many of its variables have no value.
    fn unassigned(&self) -> usize;
    fn memory(&self) -> usize;
}

struct Backdoor<S> {
    search: S,
    is_exact: bool,
    rules: usize,
    report_every: u64,
    choices: u64,
    models: u64,
    score: usize,
    best_score: usize,
    /// The latest model that was asked for as a whole.
    latest: Option<Found>,
}

impl<S: Search> Backdoor<S> {
    fn new(search: S, is_exact: bool, rules: usize, options: &Options) -> Self {
        let (report_every, score) = (options.callback_every, search.unassigned());
        Self { search, is_exact, rules, report_every, choices: 0, models: 0, score, best_score: score, latest: None }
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

impl<S: Search> Engine for Backdoor<S> {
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
        for added in 0..most {
            match self.step(deadline) {
                Step::Model => *count += 1,
                Step::Paused if added > 0 => break,
                other => return other,
            }
        }
        Step::Model
    }

    fn is_exact(&self) -> bool {
        self.is_exact
    }

    fn is_exhausted(&self) -> bool {
        self.search.is_exhausted()
    }

    fn require_any(&mut self, lits: &[Lit]) {
        self.search.require_any(lits);
    }

    fn retune(&mut self, options: &Options) {
        self.report_every = options.callback_every;
    }

    fn progress(&self, into: &mut Progress) {
        (into.number, into.score, into.best_score) = (self.choices, self.score as f64, self.best_score as f64);
        into.member_scores.clear();
        into.details.clear();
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
