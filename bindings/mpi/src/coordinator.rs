//! The main thread of the first rank: it hands out tasks, and takes what they bring to the journal and the report. It
//! sleeps nearly always, and leaves the core to its own rank's worker.

use std::borrow::Cow;
use std::time::{Duration, Instant};

use myrmex::Stop;
use myrmex::cli::failure::{BAD_INPUT, Failure, INTERNAL_FAULT};
use myrmex::cli::watch::Watch;

use crate::job::{Goal, Job};
use crate::journal::Journal;
use crate::messages::{ModelText, RankError, Reply, Request};
use crate::open_cubes::OpenCubes;
use crate::plain_search::{PlainSearch, Verdict};
use crate::pool::WorkerPool;
use crate::progress::{Event, Progress, WHOLE};
use crate::results::Results;
use crate::schedule::{Schedule, Task};
use crate::world::ROOT;

const WATCH_PERIOD: Duration = Duration::from_millis(5);
const RANK_LOST: i32 = 69;

#[derive(Default)]
struct Statistics {
    cubes: f64,
    splits: f64,
    recalls: f64,
    searching: f64,
    repeated: f64,
    iterations: f64,
}

pub struct Coordinator<'a> {
    job: &'a Job,
    results: Results<'a>,
    journal: Option<Journal>,
    progress: Progress,
    goal: Goal,
    schedule: Schedule,
    open_cubes: OpenCubes,
    /// The ranks that are yet to be told of a recall.
    recalled: Vec<usize>,
    has_new_bound: bool,
    plain_search: Option<PlainSearch>,
    /// The plain search has proven that some rule must go.
    needs_repair: bool,
    /// The first rank whose worker has reached the memory limit.
    short_of_memory: Option<usize>,
    statistics: Statistics,
}

impl<'a> Coordinator<'a> {
    pub fn new(job: &'a Job, results: Results<'a>, journal: Option<(Journal, Progress)>, ranks: usize) -> Self {
        let (journal, progress) = journal.unzip();
        let (progress, goal) = (progress.unwrap_or_default(), job.goal);
        let schedule = Schedule::new(goal, ranks, job.is_complete, journal.is_some(), &progress);
        let (open_cubes, recalled, statistics) = (OpenCubes::new(ranks), Vec::new(), Statistics::default());
        Self {
            job,
            results,
            journal,
            progress,
            goal,
            schedule,
            open_cubes,
            recalled,
            has_new_bound: false,
            plain_search: None,
            needs_repair: false,
            short_of_memory: None,
            statistics,
        }
    }

    /// Takes a pool that has started, and shuts it down, also after a failure.
    pub fn run(
        mut self,
        pool: &mut WorkerPool,
        plain_search: Option<PlainSearch>,
        watch: &Watch,
    ) -> Result<(), Failure> {
        let start = Instant::now();
        self.plain_search = plain_search;
        let mut ended = self.search_all(pool, watch);
        self.plain_search = None;
        let shut_down = pool.shut_down(|rank, reply| match reply {
            Reply::Exited { processor_seconds } if rank != ROOT => {
                self.results.summary.processor_elsewhere += processor_seconds;
            }
            // The result stands, whatever happens to a search that is no longer needed.
            Reply::Failed { .. } | Reply::Fatal { .. } | Reply::Interrupted => {}
            reply if ended.is_ok() => ended = self.handle_reply(rank, reply),
            _ => {}
        });
        self.conclude(pool.size(), start.elapsed());
        if self.results.summary.stop == Some(Stop::Memory) {
            watch.console.lock().say(&format!("note: rank {} needs more memory", self.short_of_memory.unwrap_or(ROOT)));
        }
        let synced = self.journal.as_mut().map_or(Ok(()), |journal| journal.sync(true));
        let advice = match self.journal {
            Some(_) => "the same command resumes the job from its journal",
            None => "with --journal=FILE, a job can be resumed",
        };
        let lost = |rank| Failure::Command { status: RANK_LOST, message: format!("rank {rank} is lost; {advice}") };
        ended.and(synced).and(shut_down.map_err(lost))
    }

    fn search_all(&mut self, pool: &mut WorkerPool, watch: &Watch) -> Result<(), Failure> {
        if let Some(best) = self.progress.best.clone() {
            self.show_best(best)?;
        }
        while self.plain_search.as_ref().is_some_and(PlainSearch::has_head_start) && self.results.summary.stop.is_none()
        {
            self.receive_reply(pool)?;
            self.poll_watch(watch)?;
        }
        self.schedule.restart_clock();
        if !self.progress.is_among_optima {
            self.search(pool, watch)?;
            if !self.job.visits_optima || !self.progress.admits(&Event::Optimum) {
                return Ok(());
            }
            pool.send_all(&Request::Recall);
            while !self.schedule.all_are_idle() && self.results.summary.stop.is_none() {
                self.receive_reply(pool)?;
                self.poll_watch(watch)?;
            }
            if !self.schedule.all_are_idle() {
                return Ok(());
            }
            self.record(&Event::Optimum)?;
        }
        self.goal = Goal::All;
        self.schedule =
            Schedule::new(self.goal, pool.size(), self.job.is_complete, self.journal.is_some(), &self.progress);
        self.results.begin_optima();
        self.search(pool, watch)
    }

    /// Runs one stage, until it has its answer or is stopped. Ranks may still be busy then.
    fn search(&mut self, pool: &mut WorkerPool, watch: &Watch) -> Result<(), Failure> {
        if let (Goal::All, true, Some(journal)) = (self.goal, self.job.lists, &self.journal) {
            journal.replay(
                || watch.may_go_on(),
                |found| {
                    self.results.show(found);
                    !self.results.has_enough() && watch.may_go_on()
                },
            )?;
            self.results.summary.stop = watch.stop();
            // Then the finished cubes stand for more than was shown.
            self.results.has_more |= self.results.summary.stop.is_some();
        }
        self.note_count();
        self.poll_plain_search()?;
        let mut next_poll = Instant::now();
        while !self.progress.is_finished() && !self.results.has_enough() && self.results.summary.stop.is_none() {
            self.dispatch(pool);
            if self.schedule.all_are_idle() {
                self.results.summary.stop = Some(Stop::Iterations);
            }
            self.receive_reply(pool)?;
            if Instant::now() >= next_poll {
                self.poll_plain_search()?;
                self.poll_watch(watch)?;
                next_poll = Instant::now() + WATCH_PERIOD;
            }
        }
        Ok(())
    }

    fn receive_reply(&mut self, pool: &mut WorkerPool) -> Result<(), Failure> {
        pool.receive().map_or(Ok(()), |(rank, reply)| self.handle_reply(rank, reply))
    }

    fn poll_plain_search(&mut self) -> Result<(), Failure> {
        match self.plain_search.as_mut().and_then(PlainSearch::take_verdict) {
            Some(Verdict::NeedsNoRepair(found)) => self.take_model(ROOT, found),
            Some(Verdict::NeedsRepair) => {
                self.needs_repair = true;
                self.end_at_least_repair()
            }
            None => Ok(()),
        }
    }

    /// Ends the search if it is plain that no repair is cheaper than the best.
    fn end_at_least_repair(&mut self) -> Result<(), Failure> {
        let is_least = |best: &ModelText| {
            best.dropped.is_empty()
                || self.needs_repair && self.job.objectives.least_price.as_ref() == Some(&best.costs)
        };
        if self.job.repairs && self.progress.best.as_ref().is_some_and(is_least) {
            self.record(&Event::Done { cube: WHOLE, count: 1, seconds: 0.0 })?;
        }
        Ok(())
    }

    fn poll_watch(&mut self, watch: &Watch) -> Result<(), Failure> {
        let (left, summary) = (self.progress.cubes.len(), &mut *self.results.summary);
        if !watch.poll(|| format!("solving, {left} cubes left, {} models", summary.models)) {
            summary.stop = Some(watch.cause());
        }
        self.journal.as_mut().map_or(Ok(()), |journal| journal.sync(false))
    }

    fn dispatch(&mut self, pool: &mut WorkerPool) {
        let best = self.progress.best.as_ref().map(|best| &best.costs);
        if let Some(costs) = best.filter(|_| std::mem::take(&mut self.has_new_bound)) {
            pool.send_all(&Request::Bound { costs: costs.clone() });
        }
        if self.job.can_recall(self.goal) {
            self.recalled.extend(self.schedule.review(&self.progress));
        }
        self.recalled.drain(..).for_each(|rank| pool.send(rank, Request::Recall));
        let optimum = best.filter(|_| self.progress.is_among_optima).map(Vec::as_slice);
        let (mode, most) = self.job.mode(self.goal);
        while let Some((rank, task)) = self.schedule.assign(&self.progress) {
            pool.configure(rank, self.job.options(self.goal, rank, task == Task::Race, optimum));
            let literals = |cube| self.progress.cubes[&cube].literals.clone();
            let request = match task {
                Task::Race => Request::Search { cube: Vec::new(), mode, most },
                Task::Search(queued) => Request::Search { cube: literals(queued.cube()), mode, most },
                Task::Split(queued, parts) => Request::Split { cube: literals(queued.cube()), most: parts },
            };
            pool.send(rank, request);
        }
    }

    fn record(&mut self, event: &Event) -> Result<(), Failure> {
        if self.progress.admits(event) {
            self.journal.as_mut().map_or(Ok(()), |journal| journal.append(event))?;
            self.progress.apply(event);
        }
        Ok(())
    }

    fn handle_reply(&mut self, rank: usize, reply: Reply) -> Result<(), Failure> {
        match reply {
            Reply::Models { count, models } => {
                models.into_iter().try_for_each(|found| self.take_model(rank, found))?;
                self.open_cubes.set_count(rank, count);
                if self.open_cubes.is_full(rank) && self.schedule.recall(rank) {
                    self.recalled.push(rank);
                }
            }
            Reply::Ended { count, is_exhausted, seconds, iterations, lower_bounds } => {
                if self.schedule.task_of(rank) == Some(Task::Race) {
                    self.results.raise_lower_bounds(lower_bounds);
                }
                self.statistics.searching += seconds;
                self.statistics.iterations += iterations;
                self.end_search(rank, count, is_exhausted, seconds)?;
            }
            Reply::Parts { parts } => {
                if let Some(Task::Split(queued, _)) = self.schedule.end_task(rank) {
                    let first = self.progress.next_id;
                    self.record(&Event::Split { cube: queued.cube(), parts })?;
                    self.schedule.note_split(queued, first, &self.progress);
                    self.statistics.splits += 1.0;
                }
            }
            Reply::Failed { error } => {
                let has_optional_engine =
                    self.schedule.end_task(rank) == Some(Task::Race) && self.job.has_optional_engine(self.goal, rank);
                self.handle_error(rank, error, has_optional_engine)?;
            }
            Reply::Fatal { error } => self.handle_error(rank, error, false)?,
            Reply::Interrupted => self.results.summary.stop = Some(Stop::Cancel),
            Reply::Heartbeat | Reply::Exited { .. } => {}
        }
        self.note_count();
        Ok(())
    }

    fn note_count(&mut self) {
        if self.goal == Goal::All && !self.job.lists {
            self.results.count_up_to(self.progress.counted.saturating_add(self.open_cubes.running()));
        }
    }

    fn take_model(&mut self, rank: usize, found: ModelText) -> Result<(), Failure> {
        if self.goal != Goal::All {
            let is_better = |best: &ModelText| self.goal == Goal::Best && found.costs < best.costs;
            if self.progress.best.as_ref().is_none_or(is_better) {
                self.record(&Event::Best { found: Cow::Borrowed(&found) })?;
                self.show_best(found)?;
            }
        } else if let Some(Task::Search(queued)) = self.schedule.task_of(rank) {
            self.record(&Event::Model { cube: queued.cube(), found: Cow::Borrowed(&found) })?;
            if !self.job.can_recall(self.goal) || self.open_cubes.list(rank, &found) {
                self.results.show(found);
            }
        }
        Ok(())
    }

    fn show_best(&mut self, found: ModelText) -> Result<(), Failure> {
        self.end_at_least_repair()?;
        self.has_new_bound = self.goal == Goal::Best;
        self.results.show(found);
        Ok(())
    }

    fn end_search(&mut self, rank: usize, count: u64, is_exhausted: bool, seconds: f64) -> Result<(), Failure> {
        self.open_cubes.set_count(rank, count);
        self.note_count();
        self.open_cubes.end_cube(rank, is_exhausted);
        match self.schedule.end_task(rank) {
            Some(Task::Race) if is_exhausted => self.record(&Event::Done { cube: WHOLE, count, seconds })?,
            Some(Task::Search(queued)) if is_exhausted => {
                self.record(&Event::Done { cube: queued.cube(), count, seconds })?;
                self.schedule.note_done(queued, seconds);
                self.statistics.cubes += 1.0;
            }
            Some(Task::Search(queued) | Task::Split(queued, _)) => {
                self.schedule.note_unfinished(queued);
                self.statistics.recalls += 1.0;
                self.statistics.repeated += seconds;
            }
            _ => {}
        }
        Ok(())
    }

    fn handle_error(&mut self, rank: usize, error: RankError, has_optional_engine: bool) -> Result<(), Failure> {
        let (status, message) = match error {
            RankError::Internal(message) => (INTERNAL_FAULT, message),
            _ if has_optional_engine => return Ok(()),
            RankError::Memory => {
                self.results.summary.stop = Some(Stop::Memory);
                self.short_of_memory.get_or_insert(rank);
                return Ok(());
            }
            RankError::Refusal(message) => (BAD_INPUT, message),
        };
        Err(Failure::Command { status, message: format!("rank {rank}: {message}") })
    }

    fn conclude(&mut self, ranks: usize, time: Duration) {
        self.results.conclude(self.goal, &self.progress);
        let Statistics { cubes, splits, recalls, searching, repeated, iterations } = self.statistics;
        let statistics = [
            ("time.search", time.as_secs_f64()),
            ("mpi.ranks", ranks as f64),
            ("mpi.cubes", cubes),
            ("mpi.splits", splits),
            ("mpi.recalls", recalls),
            ("mpi.seconds_searched", searching),
            ("mpi.seconds_recalled", repeated),
        ];
        let statistics = statistics.into_iter().chain((!self.job.is_complete).then_some(("iterations", iterations)));
        self.results.summary.statistics.0.extend(statistics.map(|(key, value)| (key.to_owned(), value)));
    }
}
