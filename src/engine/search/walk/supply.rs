//! The supply of quotients: problems in which all literals of an orbit are one. The smallest come first, since they
//! are the quickest to solve or to refute.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::choices::Choices;
use super::rewrite::{Substitution, clashes, size};
use crate::engine::Random;
use crate::engine::compile::Problem;
use crate::engine::resumable::Meter;
use crate::engine::search::symmetry::{Orbits, Symmetries};

/// Symmetries are not sought in more literals than this, nor for so few variables that a plain walk does as well.
const MOST_LITERALS: usize = 8_000_000;
const LEAST_VARS: usize = 8;
const SHELF_LENGTH: usize = 16;
/// Each quotient is the best of at least so many draws, and so many without a new one empty a shelf for good.
const LEAST_DRAWS: usize = 8;
const MOST_FRUITLESS_DRAWS: usize = 200;
const TICKS_PER_VAR_DRAWN: usize = 4;
/// Where there are drifts, one quotient in so many is by exact symmetries alone.
const EXACT_EVERY: usize = 4;

/// The problem whose quotients are taken.
pub(super) struct Whole {
    pub problem: Problem,
    /// From the compiled program to it.
    pub substitution: Substitution,
    pub size: usize,
}

impl Whole {
    pub fn of(problem: &Problem, substitution: &Substitution) -> Option<Arc<Self>> {
        let size = size(problem);
        (size <= MOST_LITERALS && problem.var_count > LEAST_VARS)
            .then(|| Arc::new(Self { problem: problem.clone(), substitution: substitution.clone(), size }))
    }

    pub fn memory(&self) -> usize {
        self.problem.clauses.memory() + 2 * size_of::<u32>() * self.size
    }
}

/// The best of one kind of subgroup that were drawn and not yet tried.
#[derive(Default)]
struct Shelf {
    orbits: Vec<Orbits>,
    fruitless_draws: usize,
}

pub(super) struct Supply {
    whole: Arc<Whole>,
    pub symmetries: Symmetries,
    pub random: Random,
    /// Of the fingerprints, this thread takes those with the first number as their remainder by the second.
    share: (u64, u64),
    /// Without drifts, and with them.
    shelves: [Shelf; 2],
    taken: usize,
    /// The fingerprints that are not to be drawn again, and how often each shape was taken.
    known: FxHashSet<u64>,
    shapes: FxHashMap<u64, usize>,
}

impl Supply {
    pub async fn new(whole: Arc<Whole>, share: (u64, u64), mut random: Random, meter: &Meter) -> Option<Self> {
        let choices = Choices::find(&whole.problem, meter).await;
        let symmetries = Symmetries::find(&whole.problem, &choices.members, &mut random, meter).await?;
        let (mut shelves, known, shapes): ([Shelf; 2], _, _) = Default::default();
        shelves[1].fruitless_draws = if symmetries.has_drifts() { 0 } else { usize::MAX };
        Some(Self { whole, symmetries, random, share, shelves, taken: 0, known, shapes })
    }

    /// The next orbits to try, unless no new ones turn up.
    pub async fn next(&mut self, meter: &Meter) -> Option<Orbits> {
        self.taken += 1;
        let drifting = !self.taken.is_multiple_of(EXACT_EVERY);
        for drifting in [drifting, !drifting] {
            self.stock(drifting, meter).await;
            let shelf = &self.shelves[usize::from(drifting)].orbits;
            if let Some(best) = (0..shelf.len()).min_by_key(|&index| self.rank(&shelf[index])) {
                let orbits = self.shelves[usize::from(drifting)].orbits.swap_remove(best);
                self.known.insert(orbits.fingerprint);
                *self.shapes.entry(orbits.shape).or_default() += 1;
                return Some(orbits);
            }
        }
        None
    }

    /// Lets orbits that were given up, but not refuted, be drawn again.
    pub fn readmit(&mut self, fingerprints: &[u64]) {
        fingerprints.iter().for_each(|fingerprint| _ = self.known.remove(fingerprint));
        self.shapes.clear();
    }

    /// Lower is better. Orbits of one shape are mostly images of each other, and make the same problem.
    fn rank(&self, orbits: &Orbits) -> usize {
        let repeats = self.shapes.get(&orbits.shape).copied().unwrap_or(0);
        orbits.count * (2 + repeats * repeats)
    }

    /// Draws for about as long as it takes to build a quotient, and on until there is one.
    async fn stock(&mut self, drifting: bool, meter: &Meter) {
        let (kind, vars) = (usize::from(drifting), self.whole.problem.var_count);
        let mut draws = LEAST_DRAWS + self.whole.size / (2 * TICKS_PER_VAR_DRAWN * vars);
        while self.shelves[kind].fruitless_draws < MOST_FRUITLESS_DRAWS
            && (draws > 0 || self.shelves[kind].orbits.is_empty())
        {
            draws = draws.saturating_sub(1);
            self.shelves[kind].fruitless_draws += 1;
            meter.spend(50 + TICKS_PER_VAR_DRAWN * vars).await;
            let Some(orbits) = self.symmetries.draw(drifting, &mut self.random) else { continue };
            let shelf = &self.shelves[kind].orbits;
            let is_new = !self.known.contains(&orbits.fingerprint)
                && shelf.iter().all(|other| other.fingerprint != orbits.fingerprint);
            // A quotient must be a good deal smaller than the whole.
            if !is_new || orbits.count * 4 > vars * 3 || orbits.fingerprint % self.share.1 != self.share.0 {
                continue;
            }
            self.shelves[kind].fruitless_draws = 0;
            let shelf = &self.shelves[kind].orbits;
            let worst =
                (0..shelf.len()).max_by_key(|&index| self.rank(&shelf[index])).filter(|_| shelf.len() == SHELF_LENGTH);
            if worst.is_some_and(|worst| self.rank(&shelf[worst]) <= self.rank(&orbits)) {
                continue;
            }
            if clashes(&self.whole.problem, &orbits.images, meter).await {
                self.known.insert(orbits.fingerprint);
            } else {
                let shelf = &mut self.shelves[kind].orbits;
                worst.into_iter().for_each(|worst| _ = shelf.swap_remove(worst));
                shelf.push(orbits);
            }
        }
    }

    pub fn memory(&self) -> usize {
        let shelved = 2 * SHELF_LENGTH * self.whole.problem.var_count * size_of::<u32>();
        self.symmetries.memory() + shelved + 16 * (self.known.len() + self.shapes.len())
    }
}
