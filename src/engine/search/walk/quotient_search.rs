//! The search of one quotient: by a walk, and with a smaller share by cdcl, which may refute it.
//!
//! cdcl knows neither loops nor costs. What it finds is where the walk starts again, to be checked like any other.

use std::sync::Arc;

use rand::{RngCore, SeedableRng};

use super::orbit_generator::BaseProblem;
use super::requirements::Requirements;
use super::rewrite::{Substitution, rewrite, size};
use super::space::SearchSpace;
use super::walker::{Algorithm, WalkResult, Walker};
use super::worker::Walk;
use crate::engine::Random;
use crate::engine::compile::Problem;
use crate::engine::sat::{Lit, Outcome, Solver};
use crate::runtime::{Budget, Limits, Meter};

/// cdcl's first run has this many ticks for each literal, and later it gets one tick in so many.
const FIRST_RUN_PER_LITERAL: usize = 2;
const CDCL_SHARE: u64 = 5;
const CDCL_SLICE: u64 = 10_000;

pub(super) struct QuotientSearch {
    pub fingerprint: u64,
    /// The literals of its constraints.
    pub size: usize,
    pub spent: u64,
    space: Arc<SearchSpace>,
    pub walk: Option<Walk>,
    /// It goes once it has found a solution.
    cdcl: Option<Box<Solver>>,
    /// From cdcl's variables to the search space's.
    settled: Substitution,
    cdcl_spent: u64,
    random: Random,
}

impl QuotientSearch {
    /// There is none if the quotient is quickly refuted.
    pub async fn new(
        base: &BaseProblem,
        merged: Substitution,
        fingerprint: u64,
        frozen: &[Lit],
        random: &mut Random,
        meter: &Meter,
    ) -> Option<Self> {
        let mut problem = rewrite(&base.problem, &merged, meter).await?;
        let mut cdcl = load(&problem, meter).await;
        let settled = Substitution::fixing(cdcl.assignment().lits(), problem.var_count);
        let first_run = cdcl.counts.ticks + (FIRST_RUN_PER_LITERAL * size(&problem)) as u64;
        while cdcl.counts.ticks < first_run {
            let start = cdcl.counts.ticks;
            match cdcl.search(first_run.min(start + CDCL_SLICE)) {
                Outcome::Exhausted => return None,
                Outcome::Total => break,
                _ => meter.spend((cdcl.counts.ticks - start) as usize).await,
            }
        }
        if settled.var_count < problem.var_count {
            problem = rewrite(&problem, &settled, meter).await?;
        }
        let (size, substitution) = (size(&problem), base.substitution.then(&merged).then(&settled));
        Some(Self {
            fingerprint,
            size,
            spent: 0,
            space: Arc::new(SearchSpace::new(problem, substitution, frozen, meter).await),
            walk: None,
            cdcl: Some(cdcl),
            settled,
            cdcl_spent: 0,
            random: Random::seed_from_u64(random.next_u64()),
        })
    }

    /// Searches until there is something to say, or `budget` is used up.
    pub fn search(&mut self, wanted: &Requirements, budget: &mut Budget) -> WalkResult {
        let start = budget.spent;
        if let Some(cdcl) = self.cdcl.as_mut().filter(|_| self.cdcl_spent * CDCL_SHARE <= self.spent) {
            let before = cdcl.counts.ticks;
            let outcome = cdcl.search(before + budget.left().min(CDCL_SLICE));
            budget.spent += cdcl.counts.ticks - before;
            self.cdcl_spent += 1 + budget.spent - start;
            match outcome {
                Outcome::Exhausted => return WalkResult::Infeasible,
                Outcome::Total => {
                    let solution = cdcl.assignment().lits().iter().map(|&lit| self.settled.of(lit)).collect();
                    (self.walk, self.cdcl) = (Some(self.walk_from(solution)), None);
                }
                _ => {}
            }
        }
        let mut walk = self.walk.take().unwrap_or_else(|| self.walk_from(wanted.phases_in(&self.space)));
        let result = walk.walk(wanted, budget);
        (self.walk, self.spent) = (Some(walk), self.spent + budget.spent - start);
        result
    }

    fn walk_from(&mut self, phases: Vec<Lit>) -> Walk {
        let random = Random::seed_from_u64(self.random.next_u64());
        Walk::Preparing(Walker::begin(self.space.clone(), phases, Algorithm::Paws(Default::default()), random))
    }

    pub fn fewest_violated(&self) -> usize {
        self.walk.as_ref().map_or(usize::MAX, Walk::fewest_violated)
    }

    pub fn memory(&self) -> usize {
        let walker = self.walk.as_ref().and_then(Walk::walker).map_or(0, Walker::memory);
        self.space.memory() + walker + self.cdcl.as_ref().map_or(0, |cdcl| cdcl.memory())
    }
}

async fn load(problem: &Problem, meter: &Meter) -> Box<Solver> {
    let mut cdcl = Box::new(Solver::new(problem.var_count));
    for clause in problem.clauses.iter() {
        cdcl.add_clause(clause);
        meter.spend(2 + clause.len()).await;
    }
    for sum in &problem.at_mosts {
        cdcl.add_at_most(sum.clone());
        meter.spend(4 * sum.terms.len()).await;
    }
    if cdcl.is_quick_to_simplify() {
        Limits::none(|limits| cdcl.settle(limits));
    }
    cdcl
}
