//! Who does what next. It only decides, and sends nothing.
//!
//! A search for one model or the optimum starts as a race of all ranks on the whole program. If that lasts, half of
//! them turn to cubes. A cube is split before it is searched if it is large beside what is left, so that cubes shrink
//! towards the end, as in guided self-scheduling (Polychronopoulos and Kuck, 1987). One that turns out to be hard is
//! recalled and split, if ranks are idle or a kill would lose too much.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::time::{Duration, Instant};

use crate::job::Goal;
use crate::progress::{CubeId, Progress, WHOLE};

/// All ranks race for so long. Then half of them, up to `MOST_RACERS`, keep racing.
const RACE: Duration = Duration::from_secs(1);
const MOST_RACERS: usize = 64;
/// Once no more than this share is left, and there was no model, the race is unlikely to find one.
const LIKELY_REFUTED: f64 = 0.75;
/// With a journal, none is to be more than this share.
const DURABLE_SHARE: f64 = 1.0 / 32.0;
/// A cube is not worth splitting if it takes less than these seconds, or than this part of the job so far.
const GRAIN: f64 = 0.02;
const GRAIN_OF_AGE: f64 = 1.0 / 128.0;
const PARTS: std::ops::RangeInclusive<usize> = 8..=64;
/// The least seconds before a recall, for idle ranks and for the journal. They grow with the job's age, so that a job
/// whose cubes are no easier than the whole still ends.
const RECALL_DELAY: f64 = 0.1;
const DURABLE_RECALL_DELAY: f64 = 2.0;
const RECALL_DELAY_OF_AGE: f64 = 1.0 / 8.0;
const REVIEW_PERIOD: Duration = Duration::from_millis(20);

/// A cube in the queue. The parts of a recalled one go first, and otherwise the largest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct QueuedCube {
    recalls: u32,
    /// Positive floats are ordered as their bits are.
    share_bits: u64,
    id: Reverse<CubeId>,
    was_recalled: bool,
}

impl QueuedCube {
    pub fn cube(self) -> CubeId {
        self.id.0
    }

    fn share(self) -> f64 {
        f64::from_bits(self.share_bits)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Task {
    Race,
    Search(QueuedCube),
    /// Into at most so many parts.
    Split(QueuedCube, usize),
}

#[derive(Clone, Copy)]
struct Assignment {
    task: Task,
    since: Instant,
    is_recalled: bool,
}

pub struct Schedule {
    goal: Goal,
    has_cubes: bool,
    is_durable: bool,
    start: Instant,
    next_review: Instant,
    assignments: Vec<Option<Assignment>>,
    idle: Vec<usize>,
    /// The ranks that have yet to enter the race.
    pending_racers: usize,
    queue: BinaryHeap<QueuedCube>,
    /// The seconds and the shares of the cubes that this run has finished, and the longest of them.
    finished: (f64, f64),
    longest: f64,
}

impl Schedule {
    /// Without `has_cubes` there is only the race. A durable job has a journal.
    pub fn new(goal: Goal, ranks: usize, has_cubes: bool, is_durable: bool, progress: &Progress) -> Self {
        let start = Instant::now();
        let mut schedule = Self {
            goal,
            has_cubes,
            is_durable,
            start,
            next_review: start,
            assignments: vec![None; ranks],
            idle: (0..ranks).rev().collect(),
            pending_racers: if goal == Goal::All { 0 } else { ranks },
            queue: BinaryHeap::new(),
            finished: (0.0, 0.0),
            longest: 0.0,
        };
        if has_cubes && !progress.cubes.contains_key(&WHOLE) {
            // An earlier run has had its race, and turned to cubes.
            schedule.pending_racers = schedule.pending_racers.min(schedule.racers(progress));
        }
        schedule.enqueue(WHOLE, 0, progress);
        schedule
    }

    /// Lets the race have its full time after a wait.
    pub fn restart_clock(&mut self) {
        self.start = Instant::now();
    }

    fn enqueue(&mut self, first: CubeId, recalls: u32, progress: &Progress) {
        for (&id, cube) in progress.cubes.range(first..).filter(|_| self.has_cubes) {
            self.queue.push(QueuedCube {
                recalls,
                share_bits: cube.share.to_bits(),
                id: Reverse(id),
                was_recalled: false,
            });
        }
    }

    pub fn task_of(&self, rank: usize) -> Option<Task> {
        self.assignments[rank].map(|assignment| assignment.task)
    }

    pub fn all_are_idle(&self) -> bool {
        self.idle.len() == self.assignments.len()
    }

    /// An idle rank and its next task, if there is one.
    pub fn assign(&mut self, progress: &Progress) -> Option<(usize, Task)> {
        let &rank = self.idle.last()?;
        let task = if self.pending_racers > 0 {
            self.pending_racers -= 1;
            Task::Race
        } else {
            let queued = self.queue.pop()?;
            self.parts_of(queued, progress).map_or(Task::Search(queued), |parts| Task::Split(queued, parts))
        };
        self.idle.pop();
        self.assignments[rank] = Some(Assignment { task, since: Instant::now(), is_recalled: false });
        Some((rank, task))
    }

    /// The seconds that the whole search would take on one rank, by the cubes so far.
    fn estimated_seconds(&self) -> Option<f64> {
        (self.finished.1 > 0.0).then(|| self.finished.0 / self.finished.1)
    }

    fn parts_of(&self, queued: QueuedCube, progress: &Progress) -> Option<usize> {
        if progress.cubes[&queued.cube()].is_least {
            return None;
        } else if queued.was_recalled {
            return Some(self.idle.len().clamp(*PARTS.start(), *PARTS.end()));
        }
        // A rank's part of what is left, and less with more ranks, among which the worst estimate is worse.
        let ranks = self.assignments.len() as f64;
        let per_cube = 1.0 / (ranks * (0.75 + ranks.log2() / 3.0));
        let grain = GRAIN.max(GRAIN_OF_AGE * self.start.elapsed().as_secs_f64());
        let fair = match self.estimated_seconds() {
            Some(estimated_seconds) if self.assignments.len() > 1 => {
                (progress.share_left * per_cube).max(grain / estimated_seconds)
            }
            _ => per_cube,
        };
        let fair = if self.is_durable { fair.min(DURABLE_SHARE) } else { fair };
        let parts = (2.0 * queued.share() / fair) as usize;
        (queued.share() > fair).then(|| parts.clamp(*PARTS.start(), *PARTS.end()))
    }

    /// The ranks that are to be recalled now.
    pub fn review(&mut self, progress: &Progress) -> Vec<usize> {
        let now = Instant::now();
        if now < self.next_review || !self.has_cubes {
            return Vec::new();
        }
        self.next_review = now + REVIEW_PERIOD;
        let (age, racers) = ((now - self.start).as_secs_f64(), self.racers(progress));
        let (mut due, mut slow, mut coming_cubes) = (Vec::new(), Vec::new(), self.queue.len());
        for (rank, assignment) in
            self.assignments.iter().enumerate().filter_map(|(rank, assignment)| Some((rank, (*assignment)?)))
        {
            let seconds = (now - assignment.since).as_secs_f64();
            match assignment.task {
                Task::Split(_, parts) => coming_cubes += parts,
                _ if assignment.is_recalled => coming_cubes += *PARTS.start(),
                Task::Race => due.extend((rank >= racers && now >= self.start + RACE).then_some(rank)),
                Task::Search(queued) if progress.cubes[&queued.cube()].is_least => {}
                Task::Search(queued) => {
                    let expected = self.estimated_seconds().unwrap_or(0.0) * queued.share();
                    if self.is_durable
                        && seconds > DURABLE_RECALL_DELAY.max(RECALL_DELAY_OF_AGE * age).max(4.0 * self.longest)
                    {
                        due.push(rank);
                    } else if seconds > RECALL_DELAY.max(RECALL_DELAY_OF_AGE * age).max(2.0 * expected) {
                        slow.push((assignment.since, rank));
                    }
                }
            }
        }
        slow.sort_unstable();
        let wanted = self.idle.len().saturating_sub(coming_cubes).div_ceil(*PARTS.start());
        due.extend(slow.into_iter().take(wanted).map(|(_, rank)| rank));
        due.retain(|&rank| self.recall(rank));
        due
    }

    /// How many ranks stay in the race.
    fn racers(&self, progress: &Progress) -> usize {
        let ranks = self.assignments.len();
        match self.goal {
            // An optimisation loses too much without a search of the whole.
            _ if ranks == 1 => usize::from(self.goal == Goal::Best || !self.is_durable),
            Goal::First if progress.share_left < LIKELY_REFUTED => (ranks / 4).min(MOST_RACERS),
            _ => (ranks / 2).min(MOST_RACERS),
        }
    }

    /// Says whether the rank is to be told, which it is once for each task.
    pub fn recall(&mut self, rank: usize) -> bool {
        self.assignments[rank].as_mut().is_some_and(|assignment| !std::mem::replace(&mut assignment.is_recalled, true))
    }

    /// Ends the rank's task, and gives it.
    pub fn end_task(&mut self, rank: usize) -> Option<Task> {
        self.assignments[rank].take().map(|assignment| assignment.task).inspect(|_| self.idle.push(rank))
    }

    pub fn note_done(&mut self, queued: QueuedCube, seconds: f64) {
        self.finished = (self.finished.0 + seconds, self.finished.1 + queued.share());
        self.longest = self.longest.max(seconds);
    }

    pub fn note_unfinished(&mut self, queued: QueuedCube) {
        self.queue.push(QueuedCube { recalls: queued.recalls + 1, was_recalled: true, ..queued });
    }

    /// Its parts are the cubes from `first` on.
    pub fn note_split(&mut self, queued: QueuedCube, first: CubeId, progress: &Progress) {
        self.enqueue(first, queued.recalls, progress);
    }
}
