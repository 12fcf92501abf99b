//! Mutexes: pairs of fluents that no state of a plan has together, such as a robot's two places (Blum and Furst, 1997).
//!
//! Encodings seldom state them, and a search would have to learn each anew for every step. They are proved layer by
//! layer: a fluent excludes another if each of its supports makes that one false, by unit propagation with the
//! mutexes of the layers before.

mod lanes;
mod layers;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;
use std::sync::Arc;

use self::lanes::{Lanes, Mask};
pub use self::layers::{Layer, find_layers};
use super::exclusion_matrix::ExclusionMatrix;
use crate::engine::features::{BY_FILTERING, Feature, Honours};
use crate::engine::sat::linear::AtMost;
use crate::engine::sat::{Lit, Solver, Template};
use crate::error::Result;
use crate::graph::{Lists, ones};
use crate::runtime::{Limits, Stop, bytes_of};

pub const HONOURS: Honours = Honours(&[
    BY_FILTERING,
    &[
        Feature::HeadCycles,
        Feature::Edges,
        Feature::Theories,
        Feature::Integers,
        Feature::Hosts,
        Feature::Nogoods,
        Feature::Heuristic,
    ],
]);

/// The search gives up after so many ticks for each byte of the program, or after so many without a mutex.
const MOST_TICKS_PER_BYTE: u64 = 10;
const FRUITLESS_TICKS_PER_BYTE: f64 = 0.25;
/// The mutexes of a layer may take so many times as many literals as its rules.
const MOST_GROWTH: usize = 8;

/// What holds in all models.
#[derive(Clone, Default)]
pub struct Mutexes {
    /// At most one of each is true.
    groups: Lists<Lit>,
    impossible: Vec<Lit>,
}

impl Mutexes {
    /// The pairs in its groups, and the fluents that exclude themselves.
    pub fn count(&self) -> usize {
        self.impossible.len() + self.groups.iter().map(|group| group.len() * (group.len() - 1) / 2).sum::<usize>()
    }

    pub fn add_to(&self, solver: &mut Solver) {
        solver.postpone_elimination();
        self.impossible.iter().for_each(|&lit| solver.add_clause(&[!lit]));
        for group in self.groups.iter() {
            match *group {
                [one, other] => solver.add_clause(&[!one, !other]),
                _ => solver.add_at_most(AtMost { terms: group.iter().map(|&lit| (lit, 1)).collect(), capacity: 1 }),
            }
        }
    }

    /// Takes the groups, and then the other pairs, as far as they have room.
    fn add_layer(&mut self, layer: &Layer, matrix: &ExclusionMatrix, limits: &mut Limits) -> Result<(), Stop> {
        let Layer { fluents, supports, .. } = layer;
        let is_possible = |member: usize| !matrix.has(member, member);
        let (groups, left) = matrix.among(is_possible).groups(limits)?;
        self.impossible.extend((0..fluents.len()).filter(|&member| !is_possible(member)).map(|member| fluents[member]));
        let end = self.groups.items().len() + MOST_GROWTH * (fluents.len() + supports.items().len());
        let mut add = |members: &[usize]| {
            let has_room = self.groups.items().len() < end;
            has_room.then(|| _ = self.groups.push(members.iter().map(|&member| fluents[member])))
        };
        groups.iter().try_for_each(&mut add).and_then(|()| left.pairs().try_for_each(|pair| add(&pair)));
        Ok(())
    }

    pub fn memory(&self) -> usize {
        self.groups.memory() + bytes_of(&self.impossible)
    }
}

/// After a stop, it goes on with the layer that it was in.
pub struct MutexSearch {
    lanes: Lanes,
    layers: VecDeque<Layer>,
    /// A layer of atoms before this one only serves later ones.
    first_new_atom: usize,
    program_bytes: usize,
    /// Its ticks after the last layer that had a mutex.
    found_at: u64,
    pub found: Mutexes,
}

impl MutexSearch {
    /// It takes the `layers`, unless it is stopped.
    pub fn new(
        template: Arc<Template>,
        layers: &mut Vec<Layer>,
        first_new_atom: usize,
        limits: &mut Limits,
    ) -> Result<Self> {
        let (program_bytes, lanes) = (template.memory(), Lanes::new(template, layers, limits)?);
        let layers = std::mem::take(layers).into();
        Ok(Self { lanes, layers, first_new_atom, program_bytes, found_at: 0, found: Mutexes::default() })
    }

    pub fn run(&mut self, limits: &mut Limits) -> Result<(), Stop> {
        limits.hold(self.memory())?;
        while let Some(layer) = self.layers.front().filter(|_| self.is_worth_going_on()) {
            let matrix = mutexes_of(layer, &mut self.lanes, limits)?;
            limits.hold_more(matrix.memory() + MOST_GROWTH * layer.memory())?;
            if layer.newest_atom >= self.first_new_atom {
                self.found.add_layer(layer, &matrix, limits)?;
            }
            if matrix.pair_count() > 0 {
                self.found_at = self.lanes.ticks;
            }
            self.lanes.end_layer(layer.fluents.clone(), matrix);
            self.layers.pop_front();
        }
        Ok(())
    }

    fn is_worth_going_on(&self) -> bool {
        let (ticks, bytes) = (self.lanes.ticks, self.program_bytes);
        ticks < MOST_TICKS_PER_BYTE * bytes as u64
            && ((ticks - self.found_at) as f64) < FRUITLESS_TICKS_PER_BYTE * bytes as f64
    }

    pub fn ticks(&self) -> u64 {
        self.lanes.ticks
    }

    pub fn memory(&self) -> usize {
        self.lanes.memory() + self.found.memory() + self.layers.iter().map(Layer::memory).sum::<usize>()
    }
}

/// A fluent that no support can make true excludes all, and itself.
fn mutexes_of(layer: &Layer, lanes: &mut Lanes, limits: &mut Limits) -> Result<ExclusionMatrix, Stop> {
    const LANES: usize = Mask::BITS as usize;
    let Layer { fluents, supports, owners, .. } = layer;
    lanes.begin_layer(supports.items());
    // For each fluent, a bit for those that all its supports so far make false.
    let mut excluded = vec![vec![u64::MAX; fluents.len().div_ceil(64)]; fluents.len()];
    for (batch, owners) in owners.chunks(LANES).enumerate() {
        let assumed = |(&owner, id): (&u32, usize)| supports[id].iter().copied().chain([fluents[owner as usize]]);
        lanes.probe(owners.iter().zip(batch * LANES..).map(assumed), limits)?;
        let (refuting, mut lane): (Vec<Mask>, _) = (fluents.iter().map(|&lit| lanes.refuting(lit)).collect(), 0);
        for run in owners.chunk_by(|one, other| one == other) {
            let own = Mask::MAX >> (LANES - run.len()) << lane;
            for (word, masks) in excluded[run[0] as usize].iter_mut().zip(refuting.chunks(64)) {
                *word &= masks.iter().rev().fold(0, |bits, mask| bits << 1 | u64::from(mask & own == own));
            }
            lane += run.len();
            lanes.spend(fluents.len() / 8, limits)?;
        }
    }
    let mut matrix = ExclusionMatrix::new(fluents.len());
    for (one, row) in excluded.into_iter().enumerate() {
        let others = ones(row.into_iter()).take_while(|&other| other < fluents.len());
        lanes.spend(others.map(|other| matrix.insert(one, other)).count() / 4, limits)?;
    }
    Ok(matrix)
}
