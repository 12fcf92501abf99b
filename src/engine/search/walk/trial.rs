//! The search of one quotient: by a walk, and with a smaller share by the learning core, which may refute it.
//!
//! The core knows neither loops nor costs. What it finds is where the walk starts again, to be checked like any other.

use std::sync::Arc;

use rand::{RngCore, SeedableRng};

use super::brief::Brief;
use super::landscape::Landscape;
use super::rewrite::{Substitution, rewrite, size};
use super::supply::Whole;
use super::walker::{Arrival, Method, Walker};
use super::worker::Walk;
use crate::engine::Random;
use crate::engine::compile::Problem;
use crate::engine::resumable::Meter;
use crate::engine::sat::Lit;
use crate::engine::sat::{Outcome, Solver};
use crate::engine::search::symmetry::Orbits;

/// The core's first run has this many ticks for each literal, and later it gets one tick in so many.
const FIRST_RUN_PER_LITERAL: usize = 2;
const CORE_SHARE: u64 = 5;
const CORE_SLICE: u64 = 10_000;

pub(super) struct Trial {
    pub fingerprint: u64,
    /// The literals of its constraints.
    pub size: usize,
    pub spent: u64,
    landscape: Arc<Landscape>,
    pub walk: Option<Walk>,
    /// It goes once it has found a solution.
    core: Option<Box<Solver>>,
    /// From the core's variables to the landscape's.
    settled: Substitution,
    core_spent: u64,
    random: Random,
}

impl Trial {
    /// There is none if the quotient is quickly refuted.
    pub async fn new(whole: &Whole, orbits: Orbits, kept: &[Lit], random: &mut Random, meter: &Meter) -> Option<Self> {
        let merged = Substitution { images: orbits.images, var_count: orbits.count + 1 };
        let mut problem = rewrite(&whole.problem, &merged, meter).await?;
        let mut core = load(&problem, meter).await;
        let settled = Substitution::fixing(core.trail().lits(), problem.var_count);
        let first_run = core.counts.ticks + (FIRST_RUN_PER_LITERAL * size(&problem)) as u64;
        while core.counts.ticks < first_run {
            let start = core.counts.ticks;
            match core.search(first_run.min(start + CORE_SLICE)) {
                Outcome::Exhausted => return None,
                Outcome::Total => break,
                _ => meter.spend((core.counts.ticks - start) as usize).await,
            }
        }
        if settled.var_count < problem.var_count {
            problem = rewrite(&problem, &settled, meter).await?;
        }
        let (size, substitution) = (size(&problem), whole.substitution.then(&merged).then(&settled));
        Some(Self {
            fingerprint: orbits.fingerprint,
            size,
            spent: 0,
            landscape: Arc::new(Landscape::new(problem, substitution, kept, meter).await),
            walk: None,
            core: Some(core),
            settled,
            core_spent: 0,
            random: Random::seed_from_u64(random.next_u64()),
        })
    }

    /// Searches until there is something to say, or `ticks` reach `until`.
    pub fn search(&mut self, brief: &Brief, ticks: &mut u64, until: u64) -> Arrival {
        let start = *ticks;
        if let Some(core) = self.core.as_mut().filter(|_| self.core_spent * CORE_SHARE <= self.spent) {
            let before = core.counts.ticks;
            let outcome = core.search(before + (until - start).min(CORE_SLICE));
            *ticks += core.counts.ticks - before;
            self.core_spent += 1 + *ticks - start;
            match outcome {
                Outcome::Exhausted => return Arrival::DeadEnd,
                Outcome::Total => {
                    let solution = core.trail().lits().iter().map(|&lit| self.settled.of(lit)).collect();
                    (self.walk, self.core) = (Some(self.walk_from(solution)), None);
                }
                _ => {}
            }
        }
        let mut walk = self.walk.take().unwrap_or_else(|| self.walk_from(brief.wished_on(&self.landscape)));
        let arrival = walk.walk(brief, ticks, until);
        (self.walk, self.spent) = (Some(walk), self.spent + *ticks - start);
        arrival
    }

    fn walk_from(&mut self, wished: Vec<Lit>) -> Walk {
        let random = Random::seed_from_u64(self.random.next_u64());
        Walk::Preparing(Walker::begin(self.landscape.clone(), wished, Method::Weighting, random))
    }

    pub fn fewest_violated(&self) -> usize {
        self.walk.as_ref().map_or(usize::MAX, Walk::fewest_violated)
    }

    pub fn memory(&self) -> usize {
        let walker = self.walk.as_ref().and_then(Walk::walker).map_or(0, Walker::memory);
        self.landscape.memory() + walker + self.core.as_ref().map_or(0, |core| core.memory())
    }
}

async fn load(problem: &Problem, meter: &Meter) -> Box<Solver> {
    let mut core = Box::new(Solver::new(problem.var_count));
    for clause in problem.clauses.iter() {
        core.add_clause(clause);
        meter.spend(2 + clause.len()).await;
    }
    for sum in &problem.at_mosts {
        core.add_at_most(sum.clone());
        meter.spend(4 * sum.terms.len()).await;
    }
    core.settle();
    core
}
