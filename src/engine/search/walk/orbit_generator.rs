//! Generates the orbits of quotients, which are problems in which all literals of an orbit are one. The smallest come
//! first, since they are the quickest to solve or to refute.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::exactly_one::ExactlyOnes;
use super::rewrite::{Substitution, has_opposite_units, size};
use crate::engine::Random;
use crate::engine::compile::Problem;
use crate::engine::search::symmetry::{Orbits, Symmetries};
use crate::runtime::Meter;

/// Symmetries are not sought in more literals than this, nor for so few variables that a plain walk does as well.
const MOST_LITERALS: usize = 8_000_000;
const LEAST_VARS: usize = 8;
const POOL_SIZE: usize = 16;
/// Each quotient is the best of at least so many draws, and so many without a new one empty a pool for good.
const LEAST_DRAWS: usize = 8;
const MOST_FAILED_DRAWS: usize = 200;
const TICKS_PER_VAR_DRAWN: usize = 4;
/// Where there are partial symmetries, one quotient in so many is by exact symmetries alone.
const EXACT_EVERY: usize = 4;

/// The problem whose quotients are taken.
pub(super) struct BaseProblem {
    pub problem: Problem,
    /// From the compiled program to it.
    pub substitution: Substitution,
    pub size: usize,
}

impl BaseProblem {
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
struct OrbitPool {
    orbits: Vec<Orbits>,
    failed_draws: usize,
}

pub(super) struct OrbitGenerator {
    base: Arc<BaseProblem>,
    pub symmetries: Symmetries,
    pub random: Random,
    /// Of the fingerprints, this thread takes those with the first number as their remainder by the second.
    share: (u64, u64),
    /// Without partial symmetries, and with them.
    pools: [OrbitPool; 2],
    taken: usize,
    /// The fingerprints that are not to be drawn again, and how often each shape was taken.
    known: FxHashSet<u64>,
    shapes: FxHashMap<u64, usize>,
}

impl OrbitGenerator {
    pub async fn new(base: Arc<BaseProblem>, share: (u64, u64), mut random: Random, meter: &Meter) -> Option<Self> {
        let groups = ExactlyOnes::find(&base.problem, meter).await;
        let symmetries = Symmetries::find(&base.problem, &groups.members, &mut random, meter).await?;
        let (mut pools, known, shapes): ([OrbitPool; 2], _, _) = Default::default();
        pools[1].failed_draws = if symmetries.has_partial() { 0 } else { usize::MAX };
        Some(Self { base, symmetries, random, share, pools, taken: 0, known, shapes })
    }

    /// The next orbits to try, unless no new ones turn up.
    pub async fn next(&mut self, meter: &Meter) -> Option<Orbits> {
        self.taken += 1;
        let is_partial = !self.taken.is_multiple_of(EXACT_EVERY);
        for is_partial in [is_partial, !is_partial] {
            self.fill_pool(is_partial, meter).await;
            let pool = &self.pools[usize::from(is_partial)].orbits;
            if let Some(best) = (0..pool.len()).min_by_key(|&index| self.rank(&pool[index])) {
                let orbits = self.pools[usize::from(is_partial)].orbits.swap_remove(best);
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
    async fn fill_pool(&mut self, is_partial: bool, meter: &Meter) {
        let (kind, vars) = (usize::from(is_partial), self.base.problem.var_count);
        let mut draws = LEAST_DRAWS + self.base.size / (2 * TICKS_PER_VAR_DRAWN * vars);
        while self.pools[kind].failed_draws < MOST_FAILED_DRAWS && (draws > 0 || self.pools[kind].orbits.is_empty()) {
            draws = draws.saturating_sub(1);
            self.pools[kind].failed_draws += 1;
            meter.spend(50 + TICKS_PER_VAR_DRAWN * vars).await;
            let Some(orbits) = self.symmetries.draw(is_partial, &mut self.random) else { continue };
            let pool = &self.pools[kind].orbits;
            let is_new = !self.known.contains(&orbits.fingerprint)
                && pool.iter().all(|other| other.fingerprint != orbits.fingerprint);
            // A quotient must be a good deal smaller than the whole.
            if !is_new || orbits.count * 4 > vars * 3 || orbits.fingerprint % self.share.1 != self.share.0 {
                continue;
            }
            self.pools[kind].failed_draws = 0;
            let pool = &self.pools[kind].orbits;
            let worst =
                (0..pool.len()).max_by_key(|&index| self.rank(&pool[index])).filter(|_| pool.len() == POOL_SIZE);
            if worst.is_some_and(|worst| self.rank(&pool[worst]) <= self.rank(&orbits)) {
                continue;
            }
            if has_opposite_units(&self.base.problem, &orbits.images, meter).await {
                self.known.insert(orbits.fingerprint);
            } else {
                let pool = &mut self.pools[kind].orbits;
                worst.into_iter().for_each(|worst| _ = pool.swap_remove(worst));
                pool.push(orbits);
            }
        }
    }

    pub fn memory(&self) -> usize {
        let pooled = 2 * POOL_SIZE * self.base.problem.var_count * size_of::<u32>();
        self.symmetries.memory() + pooled + 16 * (self.known.len() + self.shapes.len())
    }
}
