//! Shares a long join among threads. Copies of it take stretches of its first generator's candidates, and run in
//! rounds of about a millisecond, in which nothing is written but their own blocks. Between rounds the calling thread
//! looks at the limits, takes the blocks in the order of the candidates, and finishes any copy that has met a side
//! effect. So the solutions, and all that is made for them, come in the same order on any number of threads.

use std::collections::VecDeque;
use std::ops::Range;

use super::run::{Allowance, Pause, Position};
use super::step::{Action, Level};
use super::{Join, SolutionSink};
use crate::error::{Error, Result};
use crate::grounder::context::Context;
use crate::grounder::store::RelationId;

/// A join is shared once it has taken so many ticks alone.
pub(super) const WORTH_SHARING: usize = 100_000;
/// The ticks that a stretch should take, and those that a copy may take in one round.
const TICKS_PER_STRETCH: usize = 40_000;
const TICKS_PER_ROUND: usize = 80_000;
const WORDS_PER_BLOCK: usize = 1 << 16;
const COPIES_PER_THREAD: usize = 4;

struct Worker<'r> {
    join: Join<'r>,
    candidates: u64,
    pause: Pause,
    /// Its ticks that the limits have been told of.
    reported: usize,
}

impl Join<'_> {
    /// The first generator, if it has candidates to give away, and no step numbers atoms or is sure to have an effect.
    pub(super) fn divisible_level(&self) -> Option<Level> {
        let is_sequential = |action: &Action| {
            use Action::{AmongValues, Assign, Call, Negation, Nested};
            matches!(action, Call(_) | AmongValues | Nested(_) | Assign(_) | Negation { is_plain: false, .. })
        };
        let first = self.steps.iter().find(|step| step.action.is_generator())?;
        (first.cursor.has_more() && !self.steps.iter().any(|step| is_sequential(&step.action))).then_some(first.level)
    }

    /// Gives the solutions that are left to `take`. So far the join has taken `ticks`.
    pub(super) fn share<E: From<Error>>(
        &mut self,
        (level, mut ticks): (Level, usize),
        head: Option<RelationId>,
        take: SolutionSink<E>,
        context: &mut Context,
    ) -> Result<(), E> {
        let (thread_pool, first) = (context.thread_pool(), level.0 as usize - 1);
        let (mut candidates, mut rest) = self.steps[first].cursor.give_away();
        let mut workers =
            VecDeque::from([Worker { join: self.copy(), candidates: 0, pause: Pause::OutOfTicks, reported: 0 }]);
        let (mut idle, count) = (Vec::new(), COPIES_PER_THREAD * thread_pool.size());
        let allowance = Allowance { solutions: self.solutions.fitting(WORDS_PER_BLOCK), ticks: TICKS_PER_ROUND };
        let bytes = count * (WORDS_PER_BLOCK * size_of::<u32>() + self.memory());
        context.held += bytes;
        context.shared_joins += 1;
        'rounds: loop {
            let stretch = (u128::from(candidates) * TICKS_PER_STRETCH as u128 / ticks.max(1) as u128) as u64;
            while workers.len() < count && !rest.is_empty() {
                let end = rest.end.min(rest.start.saturating_add(stretch.clamp(1, TICKS_PER_STRETCH as u64)));
                let join = idle.pop().unwrap_or_else(|| self.copy());
                workers.push_back(Worker::new(join, level, std::mem::replace(&mut rest.start, end)..end));
            }
            if workers.is_empty() {
                break;
            }
            let (store, symbols) = (&context.store, &context.symbols);
            thread_pool.each(workers.make_contiguous(), |Worker { join, pause, .. }| {
                if *pause == Pause::OutOfTicks {
                    let known = join.solutions.len();
                    *pause = join.run(store, symbols, allowance);
                    head.into_iter().for_each(|head| join.solutions.drop_facts(known, &store[head]));
                }
            });
            context.limits.check().map_err(Error::from)?;
            // Recent stretches tell the most about the next.
            (candidates, ticks) = if candidates > 1 { (candidates / 2, ticks / 2) } else { (candidates, ticks) };
            while let Some(worker) = workers.front_mut() {
                context.tries += std::mem::take(&mut worker.join.tries);
                context.tick(worker.join.work - std::mem::replace(&mut worker.reported, worker.join.work))?;
                worker.join.hand_over(take, context)?;
                match std::mem::replace(&mut worker.pause, Pause::OutOfTicks) {
                    Pause::Full | Pause::OutOfTicks => break,
                    Pause::Effect => while worker.join.next_block(take, context)? {},
                    Pause::Done => {}
                }
                if worker.join.position == Position::OVER {
                    break 'rounds;
                }
                (candidates, ticks) = (candidates + worker.candidates, ticks + worker.join.work);
                idle.extend(workers.pop_front().map(|worker| worker.join));
            }
        }
        context.held -= bytes;
        self.position = Position::OVER;
        Ok(())
    }

    fn copy(&self) -> Self {
        Self { work: 0, ..self.clone() }
    }
}

impl<'r> Worker<'r> {
    fn new(mut join: Join<'r>, level: Level, stretch: Range<u64>) -> Self {
        let candidates = stretch.end - stretch.start;
        join.steps[level.0 as usize - 1].cursor.start_on(stretch);
        (join.position, join.work) = (Position::Advance(level), 0);
        Self { join, candidates, pause: Pause::OutOfTicks, reported: 0 }
    }
}
