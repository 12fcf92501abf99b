//! The main thread of the first rank: it hands out duties, and takes what they bring to the journal and the report. It
//! sleeps nearly always, and leaves the core to its own rank's worker.

use std::borrow::Cow;
use std::time::{Duration, Instant};

use myrmex::Stop;
use myrmex::cli::failure::{BAD_INPUT, Failure, INTERNAL_FAULT};
use myrmex::cli::watch::Watch;

use crate::job::{Goal, Job};
use crate::journal::Journal;
use crate::messages::{Fault, Found, News, Order};
use crate::progress::{Event, Progress, WHOLE};
use crate::results::Results;
use crate::schedule::{Duty, Schedule};
use crate::tally::Tally;
use crate::team::Team;
use crate::trial::{Trial, Verdict};
use crate::world::FIRST;

const WATCH_PERIOD: Duration = Duration::from_millis(5);
const RANK_LOST: i32 = 69;

#[derive(Default)]
struct Figures {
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
    tally: Tally,
    /// The ranks that are yet to be told of a recall.
    recalled: Vec<usize>,
    has_new_bound: bool,
    trial: Option<Trial>,
    /// The trial has proven that some rule must go.
    needs_repair: bool,
    /// The first rank whose worker has reached the memory limit.
    short_of_memory: Option<usize>,
    figures: Figures,
}

impl<'a> Coordinator<'a> {
    pub fn new(job: &'a Job, results: Results<'a>, journal: Option<(Journal, Progress)>, ranks: usize) -> Self {
        let (journal, progress) = journal.unzip();
        let (progress, goal) = (progress.unwrap_or_default(), job.goal);
        let schedule = Schedule::new(goal, ranks, job.is_complete, journal.is_some(), &progress);
        let (tally, recalled, figures) = (Tally::new(ranks), Vec::new(), Figures::default());
        Self {
            job,
            results,
            journal,
            progress,
            goal,
            schedule,
            tally,
            recalled,
            has_new_bound: false,
            trial: None,
            needs_repair: false,
            short_of_memory: None,
            figures,
        }
    }

    /// Takes a team that has started, and dismisses it, also after a failure.
    pub fn run(mut self, team: &mut Team, trial: Option<Trial>, watch: &Watch) -> Result<(), Failure> {
        let start = Instant::now();
        self.trial = trial;
        let mut ended = self.search_all(team, watch);
        self.trial = None;
        let dismissed = team.dismiss(|rank, news| match news {
            News::Farewell { processor_seconds } if rank != FIRST => {
                self.results.summary.processor_elsewhere += processor_seconds;
            }
            // The result stands, whatever happens to a search that is no longer needed.
            News::Failed { .. } | News::Broken { .. } | News::Interrupted => {}
            news if ended.is_ok() => ended = self.hear(rank, news),
            _ => {}
        });
        self.conclude(team.size(), start.elapsed());
        if self.results.summary.stop == Some(Stop::Memory) {
            watch
                .console
                .lock()
                .say(&format!("note: rank {} needs more memory", self.short_of_memory.unwrap_or(FIRST)));
        }
        let synced = self.journal.as_mut().map_or(Ok(()), |journal| journal.sync(true));
        let advice = match self.journal {
            Some(_) => "the same command resumes the job from its journal",
            None => "with --journal=FILE, a job can be resumed",
        };
        let lost = |rank| Failure::Command { status: RANK_LOST, message: format!("rank {rank} is lost; {advice}") };
        ended.and(synced).and(dismissed.map_err(lost))
    }

    fn search_all(&mut self, team: &mut Team, watch: &Watch) -> Result<(), Failure> {
        if let Some(best) = self.progress.best.clone() {
            self.show_best(best)?;
        }
        while self.trial.as_ref().is_some_and(Trial::has_head_start) && self.results.summary.stop.is_none() {
            self.listen(team)?;
            self.look_at(watch)?;
        }
        self.schedule.restart_clock();
        if !self.progress.is_among_optima {
            self.search(team, watch)?;
            if !self.job.visits_optima || !self.progress.admits(&Event::Optimum) {
                return Ok(());
            }
            team.send_all(&Order::Recall);
            while !self.schedule.all_are_idle() && self.results.summary.stop.is_none() {
                self.listen(team)?;
                self.look_at(watch)?;
            }
            if !self.schedule.all_are_idle() {
                return Ok(());
            }
            self.record(&Event::Optimum)?;
        }
        self.goal = Goal::All;
        self.schedule =
            Schedule::new(self.goal, team.size(), self.job.is_complete, self.journal.is_some(), &self.progress);
        self.results.begin_optima();
        self.search(team, watch)
    }

    /// Runs one stage, until it has its answer or is stopped. Ranks may still be busy then.
    fn search(&mut self, team: &mut Team, watch: &Watch) -> Result<(), Failure> {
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
        self.hear_trial()?;
        let mut next_look = Instant::now();
        while !self.progress.is_finished() && !self.results.has_enough() && self.results.summary.stop.is_none() {
            self.hand_out(team);
            if self.schedule.all_are_idle() {
                self.results.summary.stop = Some(Stop::Iterations);
            }
            self.listen(team)?;
            if Instant::now() >= next_look {
                self.hear_trial()?;
                self.look_at(watch)?;
                next_look = Instant::now() + WATCH_PERIOD;
            }
        }
        Ok(())
    }

    fn listen(&mut self, team: &mut Team) -> Result<(), Failure> {
        team.receive().map_or(Ok(()), |(rank, news)| self.hear(rank, news))
    }

    fn hear_trial(&mut self) -> Result<(), Failure> {
        match self.trial.as_mut().and_then(Trial::take_verdict) {
            Some(Verdict::NeedsNoRepair(found)) => self.take_model(FIRST, found),
            Some(Verdict::NeedsRepair) => {
                self.needs_repair = true;
                self.end_at_least_repair()
            }
            None => Ok(()),
        }
    }

    /// Ends the search if it is plain that no repair is cheaper than the best.
    fn end_at_least_repair(&mut self) -> Result<(), Failure> {
        let is_least = |best: &Found| {
            best.dropped.is_empty()
                || self.needs_repair && self.job.objectives.least_price.as_ref() == Some(&best.costs)
        };
        if self.job.repairs && self.progress.best.as_ref().is_some_and(is_least) {
            self.record(&Event::Done { cube: WHOLE, count: 1, seconds: 0.0 })?;
        }
        Ok(())
    }

    fn look_at(&mut self, watch: &Watch) -> Result<(), Failure> {
        let (left, summary) = (self.progress.cubes.len(), &mut *self.results.summary);
        if !watch.poll(|| format!("solving, {left} cubes left, {} models", summary.models)) {
            summary.stop = Some(watch.cause());
        }
        self.journal.as_mut().map_or(Ok(()), |journal| journal.sync(false))
    }

    fn hand_out(&mut self, team: &mut Team) {
        let best = self.progress.best.as_ref().map(|best| &best.costs);
        if let Some(costs) = best.filter(|_| std::mem::take(&mut self.has_new_bound)) {
            team.send_all(&Order::Bound { costs: costs.clone() });
        }
        if self.job.can_recall(self.goal) {
            self.recalled.extend(self.schedule.review(&self.progress));
        }
        self.recalled.drain(..).for_each(|rank| team.send(rank, Order::Recall));
        let optimum = best.filter(|_| self.progress.is_among_optima).map(Vec::as_slice);
        let (mode, most) = self.job.mode(self.goal);
        while let Some((rank, duty)) = self.schedule.assign(&self.progress) {
            team.configure(rank, self.job.options(self.goal, rank, duty == Duty::Race, optimum));
            let literals = |cube| self.progress.cubes[&cube].literals.clone();
            let order = match duty {
                Duty::Race => Order::Search { cube: Vec::new(), mode, most },
                Duty::Search(ticket) => Order::Search { cube: literals(ticket.cube()), mode, most },
                Duty::Split(ticket, parts) => Order::Split { cube: literals(ticket.cube()), most: parts },
            };
            team.send(rank, order);
        }
    }

    fn record(&mut self, event: &Event) -> Result<(), Failure> {
        if self.progress.admits(event) {
            self.journal.as_mut().map_or(Ok(()), |journal| journal.append(event))?;
            self.progress.apply(event);
        }
        Ok(())
    }

    fn hear(&mut self, rank: usize, news: News) -> Result<(), Failure> {
        match news {
            News::Models { count, models } => {
                models.into_iter().try_for_each(|found| self.take_model(rank, found))?;
                self.tally.set_count(rank, count);
                if self.tally.is_full(rank) && self.schedule.recall(rank) {
                    self.recalled.push(rank);
                }
            }
            News::Ended { count, is_exhausted, seconds, iterations } => {
                self.figures.searching += seconds;
                self.figures.iterations += iterations;
                self.end_search(rank, count, is_exhausted, seconds)?;
            }
            News::Parts { parts } => {
                if let Some(Duty::Split(ticket, _)) = self.schedule.relieve(rank) {
                    let first = self.progress.next_id;
                    self.record(&Event::Split { cube: ticket.cube(), parts })?;
                    self.schedule.note_split(ticket, first, &self.progress);
                    self.figures.splits += 1.0;
                }
            }
            News::Failed { fault } => {
                let is_guest = self.schedule.relieve(rank) == Some(Duty::Race) && self.job.is_guest(self.goal, rank);
                self.take_fault(rank, fault, is_guest)?;
            }
            News::Broken { fault } => self.take_fault(rank, fault, false)?,
            News::Interrupted => self.results.summary.stop = Some(Stop::Cancel),
            News::Leaving | News::Farewell { .. } => {}
        }
        self.note_count();
        Ok(())
    }

    fn note_count(&mut self) {
        if self.goal == Goal::All && !self.job.lists {
            self.results.count_up_to(self.progress.counted.saturating_add(self.tally.running()));
        }
    }

    fn take_model(&mut self, rank: usize, found: Found) -> Result<(), Failure> {
        if self.goal != Goal::All {
            let is_better = |best: &Found| self.goal == Goal::Best && found.costs < best.costs;
            if self.progress.best.as_ref().is_none_or(is_better) {
                self.record(&Event::Best { found: Cow::Borrowed(&found) })?;
                self.show_best(found)?;
            }
        } else if let Some(Duty::Search(ticket)) = self.schedule.duty_of(rank) {
            self.record(&Event::Model { cube: ticket.cube(), found: Cow::Borrowed(&found) })?;
            if !self.job.can_recall(self.goal) || self.tally.list(rank, &found) {
                self.results.show(found);
            }
        }
        Ok(())
    }

    fn show_best(&mut self, found: Found) -> Result<(), Failure> {
        self.end_at_least_repair()?;
        self.has_new_bound = self.goal == Goal::Best;
        self.results.show(found);
        Ok(())
    }

    fn end_search(&mut self, rank: usize, count: u64, is_exhausted: bool, seconds: f64) -> Result<(), Failure> {
        self.tally.set_count(rank, count);
        self.note_count();
        self.tally.end_cube(rank, is_exhausted);
        match self.schedule.relieve(rank) {
            Some(Duty::Race) if is_exhausted => self.record(&Event::Done { cube: WHOLE, count, seconds })?,
            Some(Duty::Search(ticket)) if is_exhausted => {
                self.record(&Event::Done { cube: ticket.cube(), count, seconds })?;
                self.schedule.note_done(ticket, seconds);
                self.figures.cubes += 1.0;
            }
            Some(Duty::Search(ticket) | Duty::Split(ticket, _)) => {
                self.schedule.note_unfinished(ticket);
                self.figures.recalls += 1.0;
                self.figures.repeated += seconds;
            }
            _ => {}
        }
        Ok(())
    }

    fn take_fault(&mut self, rank: usize, fault: Fault, is_guest: bool) -> Result<(), Failure> {
        let (status, message) = match fault {
            Fault::Internal(message) => (INTERNAL_FAULT, message),
            _ if is_guest => return Ok(()),
            Fault::Memory => {
                self.results.summary.stop = Some(Stop::Memory);
                self.short_of_memory.get_or_insert(rank);
                return Ok(());
            }
            Fault::Refusal(message) => (BAD_INPUT, message),
        };
        Err(Failure::Command { status, message: format!("rank {rank}: {message}") })
    }

    fn conclude(&mut self, ranks: usize, time: Duration) {
        self.results.conclude(self.goal, &self.progress);
        let Figures { cubes, splits, recalls, searching, repeated, iterations } = self.figures;
        let figures = [
            ("time.search", time.as_secs_f64()),
            ("mpi.ranks", ranks as f64),
            ("mpi.cubes", cubes),
            ("mpi.splits", splits),
            ("mpi.recalls", recalls),
            ("mpi.seconds_searched", searching),
            ("mpi.seconds_recalled", repeated),
        ];
        let figures = figures.into_iter().chain((!self.job.is_complete).then_some(("iterations", iterations)));
        self.results.summary.statistics.0.extend(figures.map(|(key, value)| (key.to_owned(), value)));
    }
}
