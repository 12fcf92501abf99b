//! The state of a solver's search: its options, its clock and its task. It is all that a callback may touch.

use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::configuration::Configuration;
use super::model::{Model, Vocabulary};
use super::nogoods::Nogood;
use crate::engine::{Engine, Prepared};
use crate::error::{Diagnostic, Error, ErrorKind, Result};
use crate::options::{Options, PROGRAM_OPTIONS};
use crate::statistics::Statistics;
use crate::task::{Explainer, Outcome, RootAssumptions, SampleMethod, Task, serves_many_requests};

/// The options that may change in mid-search, beside the engines' parameters, whose keys have a dot.
const LIVE_OPTIONS: [&str; 5] = ["time_limit", "memory_limit", "iterations", "callback_every", "check"];
/// The options that only say what is asked of an engine, so that the next search may keep it.
const TASK_OPTIONS: [&str; 8] =
    ["enum_mode", "opt_mode", "opt_empty", "opt_bound", "opt_stop", "project", "project_on", "check_on"];

/// A running solver, as its callbacks see it.
#[derive(Default)]
pub struct Search {
    pub(super) configuration: Configuration,
    pub(super) clock: Clock,
    pub(super) job: Option<Job>,
    /// That of its grounding, if that has failed or was stopped.
    pub(super) unfinished_profile: Option<Statistics>,
    /// The rules that are to blame, if a poll callback has stopped it.
    pub(crate) large_rules: Vec<Diagnostic>,
    /// The engine of an earlier search with what it has learnt, and the grounding that it knows.
    pub(super) cached_engine: Option<(Box<dyn Engine>, Arc<Vocabulary>)>,
    pub(super) engines_started: u64,
    /// An explanation that a limit has stopped.
    pub(super) explainer: Option<Explainer>,
    /// A model whose check was stopped. It is kept so that no model is lost.
    pub(super) unchecked: Option<Model>,
    /// Whether there is an iteration callback.
    pub(super) observed: bool,
    /// The engine has not yet seen the present options.
    pub(super) changed: bool,
    /// The host's bound, until there is a task to take it.
    bound: Option<Vec<i64>>,
    /// The host's nogoods for the present search, or for the next.
    pub(super) nogoods: Vec<Nogood>,
    /// The threads that the propagators were set up for.
    pub(super) most_threads: Option<u64>,
    /// The best model that this search has delivered, if it has costs or is a repair.
    pub(super) best: Option<Model>,
    /// It grows with each delivery of models, and with the first call after a search was dropped.
    pub(super) position: u64,
    pub(super) was_dropped: bool,
}

pub(super) struct Job {
    pub vocabulary: Arc<Vocabulary>,
    pub task: Task,
    pub root_assumptions: RootAssumptions,
    /// The program with the root assumptions, once the checker has needed it.
    pub checked_against: Option<Arc<Prepared>>,
}

/// Only time inside calls counts.
#[derive(Default)]
pub(super) struct Clock {
    /// When the running call started.
    pub start: Option<Instant>,
    pub earlier_calls: Duration,
    pub grounding: Duration,
    pub preparing: Duration,
    /// The reading of the clock when the time limit was last set.
    limit_set: Duration,
    /// The running call's own, beside the time limit.
    pub deadline: Option<Instant>,
}

impl Clock {
    pub fn total(&self) -> Duration {
        self.earlier_calls + self.start.map_or(Duration::ZERO, |start| start.elapsed())
    }
}

impl Search {
    /// Sets a limit or an engine's parameter, for the next iteration on.
    pub fn set(&mut self, key: &str, value: &str) -> Result<()> {
        let mut configuration = self.configuration.clone();
        configuration.set(key, value)?;
        if PROGRAM_OPTIONS.contains(&key) && configuration.options != self.configuration.options {
            return Err(Error::new(ErrorKind::Option, format!("`{key}` is an option of programs, not of solvers")));
        }
        // A search that has begun without a solve limit may use methods that cannot keep one.
        let is_limited = key == "solve_limit" && self.configuration.options.solve_limit.is_some();
        if !LIVE_OPTIONS.contains(&key)
            && !key.contains('.')
            && !is_limited
            && configuration.options != self.configuration.options
        {
            if self.clock.start.is_some() || self.task().is_some_and(Task::has_begun) {
                let begun = Diagnostic::error("state", format!("option `{key}` defines the search, which has begun"));
                let hint = "restart the solver first, or make a new one";
                return Err(Error::from_diagnostics(ErrorKind::State, vec![begun.with_hint(hint)]));
            }
            let bound = self.bound.take();
            self.end();
            self.bound = bound;
            self.cached_engine.take_if(|_| !TASK_OPTIONS.contains(&key));
        }
        if key == "time_limit" {
            self.clock.limit_set = self.clock.total();
        }
        self.configuration = configuration;
        self.changed = true;
        Ok(())
    }

    /// From now on the search wants only models that are cheaper than `costs`, one for each priority, highest first. It
    /// goes on with all that it has learnt. If it finds none, it ends as exhausted, and its best model so far is not
    /// proven optimal. A bound that is no better than the last, or than the best model, changes nothing.
    ///
    /// The bound holds for the present search, or else for the next, and ends with it. That search must minimise costs,
    /// at so many priorities. If it has yet to ground, it is its first call that fails otherwise, and drops the bound.
    pub fn tighten(&mut self, costs: &[i64]) -> Result<()> {
        if let Some(job) = &mut self.job {
            return job.task.tighten(costs);
        }
        if self.bound.as_deref().is_none_or(|bound| bound.len() != costs.len() || costs < bound) {
            self.bound = Some(costs.to_vec());
        }
        Ok(())
    }

    /// Gives a new task the bound that has waited for it.
    pub(super) fn pass_bound_on(&mut self) -> Result<()> {
        self.bound.take().map_or(Ok(()), |bound| self.tighten(&bound))
    }

    /// Drops the task, and keeps its engine if that can serve the next.
    pub(super) fn end(&mut self) {
        (self.explainer, self.unchecked, self.bound, self.best) = (None, None, None, None);
        self.was_dropped = true;
        if self.task().is_some_and(Task::has_begun) {
            self.nogoods.clear();
        }
        if let Some(Job { vocabulary, task, .. }) = self.job.take()
            && let Some(engine) = task.into_engine().filter(|_| serves_many_requests(&self.configuration.options))
        {
            self.cached_engine = Some((engine, vocabulary));
        }
    }

    pub(super) fn note_delivered(&mut self, model: &Model) {
        self.position += 1;
        let is_cheaper =
            || !model.costs().is_empty() && self.best.as_ref().is_none_or(|best| model.costs() < best.costs());
        if self.configuration.options.repair || is_cheaper() {
            self.best = Some(model.clone());
        }
    }

    /// The value of an option.
    pub fn get(&self, key: &str) -> Result<String> {
        self.configuration.get(key)
    }

    /// What is known so far about the program's stable models.
    pub fn outcome(&self) -> Outcome {
        self.task().map_or(Outcome::Unknown, Task::outcome)
    }

    /// The costs of the best model of an optimisation so far, highest priority first.
    pub fn best_costs(&self) -> &[i64] {
        self.task().map_or(&[], Task::best_costs)
    }

    /// While costs are minimised, a cost for each priority such that no model is lexicographically cheaper.
    pub fn lower_bounds(&self) -> Vec<i64> {
        self.task().map_or_else(Vec::new, Task::lower_bounds)
    }

    /// Whether it is proven that no model is cheaper than the best so far, or no repair smaller.
    pub fn is_optimum_proven(&self) -> bool {
        self.task().is_some_and(Task::is_optimum_proven)
    }

    /// Whether it is known, without more work, that no model is left to yield.
    pub fn is_exhausted(&self) -> bool {
        self.unchecked.is_none() && self.task().is_some_and(Task::is_exhausted)
    }

    /// How the samples are drawn, once there was one.
    pub fn sample_method(&self) -> Option<SampleMethod> {
        self.task()?.sample_method()
    }

    /// The engine's best attempt so far, if it keeps one. It need not be a stable model.
    pub fn best_candidate(&self) -> Option<Model> {
        let job = self.job.as_ref()?;
        Some(Model { vocabulary: job.vocabulary.clone(), answer: job.task.best_candidate()?, candidate: true })
    }

    /// Figures about the time, the grounding and the search so far.
    pub fn statistics(&self) -> Statistics {
        let mut statistics = Statistics::default();
        let (total, Clock { grounding, preparing, .. }) = (self.clock.total(), &self.clock);
        let searching = if self.task().is_some_and(Task::has_begun) { total } else { Duration::ZERO };
        statistics.add("time.total", total.as_secs_f64());
        statistics.add("time.ground", grounding.as_secs_f64());
        statistics.add("time.prepare", preparing.as_secs_f64());
        statistics.add("time.search", searching.saturating_sub(*grounding + *preparing).as_secs_f64());
        statistics.add("models", 0.0);
        if let Some(job) = &self.job {
            job.task.statistics(&mut statistics);
            job.vocabulary.ground.grounding.statistics(&mut statistics);
            statistics.add("memory.bytes", self.memory() as f64);
        } else if let Some(profile) = &self.unfinished_profile {
            statistics.append(profile);
        }
        statistics
    }

    fn task(&self) -> Option<&Task> {
        self.job.as_ref().map(|job| &job.task)
    }

    /// The bytes of the program, its grounding and the search, once there is a grounding.
    pub(super) fn memory(&self) -> usize {
        let grounding = |job: &Job| job.vocabulary.snapshot.memory_with(&job.vocabulary.ground);
        self.job.as_ref().map_or(0, grounding) + self.own_memory()
    }

    pub(super) fn own_memory(&self) -> usize {
        self.task().map_or(0, Task::memory) + self.cached_engine.as_ref().map_or(0, |cached| cached.0.memory())
    }

    pub(super) fn deadline(&self) -> Option<Instant> {
        let Clock { start, earlier_calls, limit_set, .. } = self.clock;
        // A callback may have set the limit inside the running call.
        let (start, spent) =
            (start? + limit_set.saturating_sub(earlier_calls), earlier_calls.saturating_sub(limit_set));
        self.configuration.deadline(start, spent).into_iter().chain(self.clock.deadline).min()
    }

    pub(super) fn is_out_of_time(&self) -> bool {
        self.deadline().is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// The options as an engine sees them: it need not report iterations that nobody observes.
    pub(super) fn engine_options(&self) -> Options {
        let mut options = self.configuration.options.clone();
        options.threads = self.most_threads.unwrap_or(options.threads);
        // Like a time limit, a deadline lifts the default limit on iterations.
        let left = |deadline: Instant| deadline.saturating_duration_since(Instant::now()).as_secs_f64();
        options.time_limit = options.time_limit.or_else(|| self.clock.deadline.map(left));
        Options { callback_every: if self.observed { options.callback_every } else { u64::MAX }, ..options }
    }
}

impl fmt::Debug for Search {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Search").field("outcome", &self.outcome()).finish_non_exhaustive()
    }
}
