//! Tabu search for the orders of machines. A move takes a task of a critical block to one of the block's ends, or an end
//! inside (N7 of Zhang and others, 2007), and is judged by the estimate of Balas and Vazacopoulos (1998). Each run
//! starts between two of the best schedules so far, as in path relinking.

use std::ops::Range;

use rand::Rng;

use super::graph::{DisjunctiveGraph, Paths};
use crate::engine::Random;
use crate::runtime::bytes_of;

/// A reversed pair keeps its order for so many moves, and for up to as many more.
const TENURE: u64 = 6;
/// A run ends after so many moves for each task without a better schedule.
const PATIENCE: u64 = 30;
const POOL: usize = 8;

#[derive(Clone)]
struct Schedule {
    makespan: i64,
    starts: Vec<i64>,
}

#[derive(Clone, Copy)]
struct Move {
    from: usize,
    to: usize,
}

pub struct TabuSearch {
    graph: DisjunctiveGraph,
    random: Random,
    /// For each ordered pair of a machine's tasks, the move from which the first may go before the second again.
    expiries: Vec<u64>,
    first_pairs: Vec<usize>,
    pub moves: u64,
    run_best: Schedule,
    run_end: u64,
    best: Schedule,
    pool: Vec<Schedule>,
    blocks: Vec<Range<usize>>,
    paths: Vec<Paths>,
    heads: Vec<i64>,
}

impl TabuSearch {
    pub fn new(graph: DisjunctiveGraph, random: Random) -> Self {
        let (mut first_pairs, mut pairs) = (Vec::new(), 0);
        for tasks in graph.tasks.chunk_by(|one, other| one.machine == other.machine) {
            first_pairs.push(pairs);
            pairs += tasks.len() * tasks.len();
        }
        let best = Schedule { makespan: graph.makespan, starts: graph.starts().to_vec() };
        let (pool, blocks, paths, heads) = Default::default();
        let (expiries, run_best) = (vec![0; pairs], best.clone());
        let mut search = Self {
            graph,
            random,
            expiries,
            first_pairs,
            moves: 0,
            run_best,
            run_end: 0,
            best,
            pool,
            blocks,
            paths,
            heads,
        };
        search.note_schedule();
        search
    }

    pub fn ticks(&self) -> u64 {
        self.graph.ticks
    }

    /// The makespan and the starts of its best schedule.
    pub fn best(&self) -> (i64, &[i64]) {
        (self.best.makespan, &self.best.starts)
    }

    /// Goes on from the order of another method's schedule.
    pub fn adopt(&mut self, starts: &[i64]) {
        self.start_run(starts, false);
    }

    pub fn work(&mut self, ticks: u64) {
        let until = self.ticks() + ticks;
        while self.ticks() < until {
            if self.moves >= self.run_end || !self.make_move() {
                self.restart();
            } else if self.graph.makespan < self.run_best.makespan {
                self.note_schedule();
            }
        }
    }

    fn note_schedule(&mut self) {
        self.run_best.makespan = self.graph.makespan;
        self.run_best.starts.copy_from_slice(self.graph.starts());
        self.run_end = self.moves + PATIENCE * self.graph.tasks.len() as u64;
        if self.run_best.makespan < self.best.makespan {
            self.best.clone_from(&self.run_best);
        }
    }

    fn start_run(&mut self, priorities: &[i64], without_delay: bool) {
        self.keep_run();
        self.graph.dispatch(priorities, without_delay);
        self.note_schedule();
    }

    /// The best schedule of the run takes the place of one that is much like it, or else of the worst.
    fn keep_run(&mut self) {
        let run = &self.run_best;
        let distance = |other: &Schedule| {
            let shifts = run.starts.iter().zip(&other.starts).map(|(one, other)| one.abs_diff(*other) as f64);
            shifts.sum::<f64>()
        };
        let distances: Vec<f64> = self.pool.iter().map(distance).collect();
        let near = distances.iter().sum::<f64>() / (3 * self.pool.len().max(1)) as f64;
        let like = (0..self.pool.len()).filter(|&index| distances[index] <= near);
        let worst = (0..self.pool.len()).max_by_key(|&index| self.pool[index].makespan);
        match like
            .min_by(|&one, &other| distances[one].total_cmp(&distances[other]))
            .or(worst.filter(|_| self.pool.len() == POOL))
        {
            Some(rival) if self.pool[rival].makespan >= run.makespan => self.pool[rival].clone_from(run),
            Some(_) => {}
            None => self.pool.push(run.clone()),
        }
    }

    fn restart(&mut self) {
        let random = &mut self.random;
        if self.pool.len() < POOL || random.random_ratio(1, 2 * POOL as u32) {
            let priorities: Vec<i64> = (0..self.graph.node_count()).map(|_| random.random()).collect();
            return self.start_run(&priorities, true);
        }
        let one = random.random_range(0..POOL);
        let (one, other) = (&self.pool[one], &self.pool[(one + random.random_range(1..POOL)) % POOL]);
        // A weighted mean of the starts keeps each order on which both agree.
        let share = random.random_range(5..=11);
        let means = one.starts.iter().zip(&other.starts).map(|(one, other)| share * one + (16 - share) * other);
        self.start_run(&means.collect::<Vec<_>>(), false);
    }

    /// Returns `false` if there is no move.
    fn make_move(&mut self) -> bool {
        let mut blocks = std::mem::take(&mut self.blocks);
        self.graph.critical_blocks(&mut blocks, |count| self.random.random_range(0..count));
        let (mut best, mut least, mut ties) = (None, i64::MAX, 0);
        for block in &blocks {
            self.paths.clear();
            self.paths.extend(block.clone().map(|place| self.graph.paths_at(place)));
            self.graph.ticks += (4 * block.len() + block.len() * block.len() / 2) as u64;
            let last = block.len() - 1;
            let to_ends = (0..last).map(|inner| (inner, last)).chain((2..=last).map(|inner| (inner, 0)));
            let from_ends =
                (1..last).map(|inner| (0, inner)).chain((1..last.saturating_sub(1)).map(|inner| (last, inner)));
            for (from, to) in to_ends.chain(from_ends) {
                let Some(estimate) = self.estimate(from, to).filter(|&estimate| estimate <= least) else { continue };
                let step = Move { from: block.start + from, to: block.start + to };
                if estimate >= self.run_best.makespan && self.is_tabu(step) {
                    continue;
                }
                ties = if estimate < least { 1 } else { ties + 1 };
                if ties == 1 || self.random.random_ratio(1, ties) {
                    (best, least) = (Some(step), estimate);
                }
            }
        }
        let step = best.or_else(|| {
            let block = blocks.get(self.random.random_range(0..blocks.len().max(1)))?;
            let from = self.random.random_range(block.start..block.end - 1);
            Some(Move { from, to: from + 1 })
        });
        self.blocks = blocks;
        step.inspect(|&step| self.apply(step)).is_some()
    }

    fn apply(&mut self, step: Move) {
        self.moves += 1;
        let expiry = self.moves + self.random.random_range(TENURE..=2 * TENURE);
        // A move that would close a cycle is forbidden itself.
        let is_made = self.graph.shift(step.from, step.to);
        let forbidden = if is_made { Move { from: step.to, to: step.from } } else { step };
        for pair in new_pairs(&self.graph, &self.first_pairs, forbidden) {
            self.expiries[pair] = expiry;
        }
    }

    fn is_tabu(&self, step: Move) -> bool {
        new_pairs(&self.graph, &self.first_pairs, step).any(|pair| self.expiries[pair] > self.moves)
    }

    /// The longest path through the tasks that a move within the block shifts. There is none if it may close a cycle.
    fn estimate(&mut self, from: usize, to: usize) -> Option<i64> {
        let paths = &self.paths[from.min(to)..=from.max(to)];
        let (first, last, count) = (paths[0], paths[paths.len() - 1], paths.len());
        let is_safe = if from < to {
            first.tail_beside - first.length <= last.tail_beside.max(last.tail_along + last.length)
        } else {
            last.head_beside <= first.head_beside.max(first.head_along) + first.length
        };
        if !is_safe && count > 2 {
            return None;
        }
        let (front, back) = paths.split_at(if from < to { 1 } else { count - 1 });
        let mut head = first.head_along;
        self.heads.clear();
        self.heads.extend(back.iter().chain(front).map(|task| {
            let start = head.max(task.head_beside);
            head = start + task.length;
            start
        }));
        let (mut tail, mut longest) = (last.tail_along, i64::MIN);
        for (task, head) in back.iter().chain(front).rev().zip(self.heads.iter().rev()) {
            tail = task.tail_beside.max(tail + task.length);
            longest = longest.max(head + tail);
        }
        Some(longest)
    }

    pub fn memory(&self) -> usize {
        self.graph.memory() + bytes_of(&self.expiries) + (POOL + 2) * bytes_of(&self.best.starts)
    }
}

/// The ordered pairs that a move would make, as indices of their expiries.
fn new_pairs<'a>(
    graph: &'a DisjunctiveGraph,
    first_pairs: &[usize],
    step: Move,
) -> impl Iterator<Item = usize> + use<'a> {
    let (moved, Move { from, to }) = (graph.tasks[step.from], step);
    let (first, size) = (first_pairs[moved.machine as usize], graph.machine(moved.machine).len());
    let passed = if from < to { &graph.tasks[from + 1..=to] } else { &graph.tasks[to..from] };
    passed.iter().map(move |other| {
        let (before, after) = if from < to { (other.number, moved.number) } else { (moved.number, other.number) };
        first + before as usize * size + after as usize
    })
}
