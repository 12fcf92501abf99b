//! The pheromone on the arcs, of which there are quadratically many.
//!
//! A small graph has a matrix. A large one only remembers which vertices lay on the latest reinforced paths, and
//! works out the pheromone of an arc when it is asked, by replaying the paths that held both its ends.

use std::collections::VecDeque;

use super::graph::Vertex;
use super::parameters::{Parameters, Tau};
use crate::runtime::bytes_of;

const MOST_VERTICES_IN_MATRIX: Vertex = 1024;
const PATHS_PER_BLOCK: usize = u64::BITS as usize;

pub(super) struct Pheromone {
    /// The number of vertices. It also stands for `in`, which lies on every path.
    vertices: Vertex,
    /// No arc has more.
    ceiling: f32,
    store: Store,
}

enum Store {
    /// A row for each vertex, and one for `in`.
    Matrix(Vec<f32>),
    History(History),
}

#[derive(Default)]
struct History {
    colony: u64,
    /// What an arc has that was never reinforced.
    untouched: f32,
    blocks: VecDeque<Block>,
}

struct Block {
    /// For each vertex, a bit for each path that it lay on.
    members: Vec<u64>,
    deposits: Vec<Deposit>,
}

struct Deposit {
    colony: u64,
    amount: f32,
    /// What a never reinforced arc had at the time.
    untouched: f32,
}

impl Tau {
    #[inline]
    fn reinforced(&self, tau: f32, amount: f32) -> f32 {
        if tau < self.max { tau + amount } else { tau }
    }

    #[inline]
    fn evaporated(&self, tau: f32) -> f32 {
        // The floor keeps every arc possible even when all pheromone evaporates at once.
        if tau > self.min { (tau * self.evaporation).max(self.min * 1e-3) } else { tau }
    }

    #[inline]
    fn evaporated_for(&self, mut tau: f32, colonies: u64) -> f32 {
        for _ in 0..colonies {
            if tau <= self.min {
                break;
            }
            tau = self.evaporated(tau);
        }
        tau
    }
}

impl Pheromone {
    pub fn new(vertices: Vertex, tau: &Tau) -> Self {
        Self::with_store(vertices, tau, vertices <= MOST_VERTICES_IN_MATRIX)
    }

    fn with_store(vertices: Vertex, tau: &Tau, matrix: bool) -> Self {
        let store = if matrix {
            Store::Matrix(vec![tau.initial; (vertices * (vertices + 1)) as usize])
        } else {
            Store::History(History { untouched: tau.initial, ..History::default() })
        };
        Self { vertices, ceiling: tau.initial, store }
    }

    /// The pheromone on an arc. Adds the work to `ticks`.
    #[inline]
    pub fn on(&self, from: Vertex, to: Vertex, tau: &Tau, ticks: &mut u64) -> f32 {
        match &self.store {
            Store::Matrix(matrix) => matrix[(from * self.vertices + to) as usize],
            Store::History(history) => history.replay(from, to, tau, ticks),
        }
    }

    pub fn ceiling(&self) -> f32 {
        self.ceiling
    }

    /// Adds `amount` to the arcs between any two vertices of the path, and returns the work in ticks.
    pub fn reinforce(&mut self, path: &[Vertex], amount: f32, parameters: &Parameters) -> u64 {
        let tau = &parameters.tau;
        self.ceiling = self.ceiling.max(self.ceiling.min(tau.max) + amount);
        let with_start = path.iter().copied().chain([self.vertices]);
        match &mut self.store {
            Store::Matrix(matrix) => {
                for from in with_start {
                    let row = &mut matrix[(from * self.vertices) as usize..];
                    path.iter().for_each(|&to| row[to as usize] = tau.reinforced(row[to as usize], amount));
                }
                (path.len() * path.len() / 4) as u64
            }
            Store::History(History { colony, untouched, blocks }) => {
                let has_room = blocks.back().is_some_and(|block| block.deposits.len() < PATHS_PER_BLOCK);
                let open = if has_room { blocks.pop_back() } else { None };
                let mut block = open
                    .unwrap_or_else(|| Block { members: vec![0; self.vertices as usize + 1], deposits: Vec::new() });
                with_start.for_each(|vertex| block.members[vertex as usize] |= 1 << block.deposits.len());
                block.deposits.push(Deposit { colony: *colony, amount, untouched: *untouched });
                blocks.push_back(block);
                blocks.drain(..blocks.len().saturating_sub(parameters.history.div_ceil(PATHS_PER_BLOCK) + 1));
                path.len() as u64
            }
        }
    }

    /// Ends a colony, and returns the work in ticks.
    pub fn evaporate(&mut self, tau: &Tau) -> u64 {
        self.ceiling = tau.evaporated(self.ceiling).max(self.ceiling.min(tau.min));
        match &mut self.store {
            Store::Matrix(matrix) => {
                matrix.iter_mut().for_each(|arc| *arc = tau.evaporated(*arc));
                matrix.len() as u64 / 16
            }
            Store::History(history) => {
                history.colony += 1;
                history.untouched = tau.evaporated(history.untouched);
                1
            }
        }
    }

    pub fn memory(&self) -> usize {
        match &self.store {
            Store::Matrix(matrix) => bytes_of(matrix),
            Store::History(history) => history.blocks.iter().map(|block| bytes_of(&block.members)).sum(),
        }
    }
}

impl History {
    fn replay(&self, from: Vertex, to: Vertex, tau: &Tau, ticks: &mut u64) -> f32 {
        let mut latest: Option<(f32, u64)> = None;
        for block in &self.blocks {
            let mut shared = block.members[from as usize] & block.members[to as usize];
            *ticks += 1 + u64::from(shared.count_ones());
            while shared != 0 {
                let deposit = &block.deposits[shared.trailing_zeros() as usize];
                let before = latest
                    .map_or(deposit.untouched, |(then, colony)| tau.evaporated_for(then, deposit.colony - colony));
                latest = Some((tau.reinforced(before, deposit.amount), deposit.colony));
                shared &= shared - 1;
            }
        }
        latest.map_or(self.untouched, |(then, colony)| tau.evaporated_for(then, self.colony - colony))
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::engine::stochastic::stream;
    use crate::options::Options;

    #[test]
    fn the_history_gives_what_the_matrix_holds() {
        let parameters = Parameters::new(&Options { aco_evaporation: Some(0.99), ..Options::default() }, 0);
        let (tau, mut random) = (&parameters.tau, stream(0, 0));
        let mut stores = [true, false].map(|matrix| Pheromone::with_store(8, tau, matrix));
        for _ in 0..300 {
            for amount in [0.9, 0.81] {
                let path: Vec<Vertex> = (0..8).filter(|&vertex| random.random_range(0..7) > vertex).collect();
                stores.iter_mut().for_each(|store| _ = store.reinforce(&path, amount, &parameters));
            }
            stores.iter_mut().for_each(|store| _ = store.evaporate(tau));
            for (from, to) in (0..=8).flat_map(|from| (0..8).map(move |to| (from, to))) {
                let [matrix, history] = stores.each_ref().map(|store| store.on(from, to, tau, &mut 0));
                assert_eq!(matrix, history);
                assert!(0.099 <= matrix && matrix <= stores[0].ceiling() && stores[0].ceiling() <= 10.9);
            }
        }
        assert!(stores[1].on(0, 7, tau, &mut 0) <= 0.1 && stores[1].on(0, 1, tau, &mut 0) > 9.0);
    }
}
