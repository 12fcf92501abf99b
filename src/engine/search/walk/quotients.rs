//! The search for symmetric models. Quotients are tried one after the other, each for a number of ticks, and the few
//! that came nearest to a model go on beside the new ones.

use std::sync::Arc;

use super::almost_symmetries::AlmostSymmetries;
use super::orbit_generator::{BaseProblem, OrbitGenerator};
use super::quotient_search::QuotientSearch;
use super::requirements::Requirements;
use super::rewrite::Substitution;
use super::space::holds;
use super::walker::WalkResult;
use super::worker::{Candidate, Walk};
use crate::engine::stochastic::stream;
use crate::runtime::{Budget, Job};

const MOST_KEPT: usize = 3;
/// The kept ones get one tick in so many, for as long as there are new ones.
const KEPT_SHARE: u64 = 5;
/// In the first round a quotient gets this many ticks for each of its literals, and the round has so many quotients.
/// Each later round doubles both, and may come back to those that were given up.
const FIRST_TICKS_PER_LITERAL: u64 = 5;
const FIRST_ROUND: usize = 64;
/// For every so many quotients that were refuted with none left standing, the ticks count once more.
const REFUTED_PER_PENALTY: f64 = 2.0;
/// The memory of a quotient while it is built, in bytes for each literal of the whole.
const BUILDING_BYTES: usize = 24;

/// The generator, unless it has run out, and a new search, unless its quotient was refuted.
type Built = Option<(Box<OrbitGenerator>, Option<QuotientSearch>)>;

enum Newest {
    Unstarted,
    Building(Job<'static, Built>),
    Trying(Box<OrbitGenerator>, Box<QuotientSearch>),
    Exhausted,
}

pub(super) struct Quotients {
    base: Arc<BaseProblem>,
    /// Where the symmetries come from, once those of `base` are used up.
    almost: Option<Arc<AlmostSymmetries>>,
    seed: u64,
    share: (u64, u64),
    newest: Newest,
    kept: Vec<QuotientSearch>,
    /// The ticks of the newest quotient, and those of the kept ones.
    spent: [u64; 2],
    round: u32,
    given_up: Vec<u64>,
    pub tried: usize,
    has_partial: bool,
    /// Its violated constraints are counted in the whole problem.
    pub best: Option<Candidate>,
    version: u64,
}

impl Quotients {
    /// `share` is the number of its thread, and how many there are.
    pub fn new(base: &Arc<BaseProblem>, share: (u64, u64), seed: u64) -> Self {
        Self {
            base: base.clone(),
            almost: None,
            seed,
            share,
            newest: Newest::Unstarted,
            kept: Vec::new(),
            spent: [0; 2],
            round: 0,
            given_up: Vec::new(),
            tried: 0,
            has_partial: false,
            best: None,
            version: 0,
        }
    }

    /// Its problem, if that has no further symmetries to try.
    pub fn used_up(&self) -> Option<&BaseProblem> {
        matches!(self.newest, Newest::Exhausted).then_some(&self.base)
    }

    pub fn use_almost_symmetries(&mut self, almost: &Arc<AlmostSymmetries>) {
        (self.almost, self.newest, self.round) = (Some(almost.clone()), Newest::Unstarted, 0);
        self.given_up.clear();
    }

    /// Searches for a while, at most until `budget` is used up.
    pub fn search(&mut self, wanted: &Requirements, budget: &mut Budget) -> WalkResult {
        if std::mem::replace(&mut self.version, wanted.version) != wanted.version {
            self.best = None;
        }
        let is_exhausted = matches!(self.newest, Newest::Exhausted);
        let weigh = |quotient: &QuotientSearch| quotient.spent as f64 * (quotient.fewest_violated() as f64 + 1.0);
        let next =
            (0..self.kept.len()).min_by(|&one, &other| weigh(&self.kept[one]).total_cmp(&weigh(&self.kept[other])));
        let start = budget.spent;
        match next.filter(|_| is_exhausted || self.spent[1] * (KEPT_SHARE - 1) < self.spent[0]) {
            Some(index) => {
                let mut quotient = self.kept.swap_remove(index);
                let before = quotient.fewest_violated();
                let result = quotient.search(wanted, budget);
                if quotient.fewest_violated() < before {
                    self.update_best(&quotient, budget);
                }
                self.spent[1] += budget.spent - start;
                if matches!(result, WalkResult::Infeasible) {
                    return WalkResult::Paused;
                }
                self.kept.push(quotient);
                result
            }
            None if is_exhausted => WalkResult::Infeasible,
            None => {
                let result = self.advance(wanted, budget);
                self.spent[0] += budget.spent - start;
                if self.kept.is_empty() {
                    self.spent = [0; 2];
                }
                result
            }
        }
    }

    fn advance(&mut self, wanted: &Requirements, budget: &mut Budget) -> WalkResult {
        let mut result = WalkResult::Paused;
        self.newest = match std::mem::replace(&mut self.newest, Newest::Exhausted) {
            Newest::Unstarted => self.build_next(None, wanted),
            Newest::Building(mut job) => match job.run(budget) {
                None => Newest::Building(job),
                Some(None) => Newest::Exhausted,
                Some(Some((generator, quotient))) => {
                    (self.tried, self.has_partial) = (self.tried + 1, generator.symmetries.has_partial());
                    match quotient {
                        Some(quotient) => Newest::Trying(generator, Box::new(quotient)),
                        None => self.build_next(Some(generator), wanted),
                    }
                }
            },
            Newest::Trying(generator, mut quotient) => {
                result = quotient.search(wanted, budget);
                if matches!(result, WalkResult::Infeasible) {
                    result = WalkResult::Paused;
                    self.build_next(Some(generator), wanted)
                } else if quotient.spent >= (FIRST_TICKS_PER_LITERAL << self.round) * (quotient.size as u64 + 1) {
                    self.update_best(&quotient, budget);
                    self.keep(*quotient);
                    self.build_next(Some(generator), wanted)
                } else {
                    Newest::Trying(generator, quotient)
                }
            }
            Newest::Exhausted => Newest::Exhausted,
        };
        result
    }

    /// Starts to build the next quotient, and before the first to find the symmetries.
    fn build_next(&mut self, mut generator: Option<Box<OrbitGenerator>>, wanted: &Requirements) -> Newest {
        if let Some(generator) = generator.as_mut().filter(|_| self.given_up.len() >= FIRST_ROUND << self.round) {
            generator.readmit(&std::mem::take(&mut self.given_up));
            self.round += 1;
        }
        let (base, share, frozen) = (self.base.clone(), self.share, wanted.frozen.clone());
        let (random, almost) = (stream(self.seed, !share.0), self.almost.clone());
        let symmetric = almost.as_ref().map_or(&base, |almost| &almost.base).clone();
        Newest::Building(Job::new(|meter| async move {
            let mut generator = match generator {
                Some(generator) => generator,
                None => Box::new(OrbitGenerator::new(symmetric, share, random, &meter).await?),
            };
            let orbits = generator.next(&meter).await?;
            let fingerprint = orbits.fingerprint;
            let merged = match almost {
                Some(almost) => almost.transfer(&orbits),
                None => Some(Substitution { images: orbits.images, var_count: orbits.count + 1 }),
            };
            let Some(merged) = merged else { return Some((generator, None)) };
            let quotient =
                QuotientSearch::new(&base, merged, fingerprint, &frozen, &mut generator.random, &meter).await;
            Some((generator, quotient))
        }))
    }

    fn keep(&mut self, quotient: QuotientSearch) {
        self.kept.push(quotient);
        if self.kept.len() > MOST_KEPT {
            self.kept.sort_by_key(|quotient| (quotient.fewest_violated(), quotient.spent));
            self.given_up.extend(self.kept.pop().map(|quotient| quotient.fingerprint));
        }
    }

    /// Notes a quotient's best assignment, if it is the best in the whole problem too.
    fn update_best(&mut self, quotient: &QuotientSearch, budget: &mut Budget) {
        let record = self.fewest_violated();
        let Some(walker) = quotient.walk.as_ref().and_then(Walk::walker).filter(|it| it.fewest_violated() < record)
        else {
            return;
        };
        let (values, BaseProblem { problem, substitution, size }) = (walker.best_values(), &*self.base);
        let mut own = vec![false; problem.var_count];
        substitution
            .images
            .iter()
            .zip(&values)
            .for_each(|(lit, &value)| own[lit.var().index()] = value == lit.is_positive());
        let clauses = problem.clauses.iter().filter(|clause| !clause.iter().any(|&lit| holds(&own, lit)));
        let sums = problem.at_mosts.iter().filter(|sum| {
            sum.terms.iter().filter(|term| holds(&own, term.0)).map(|term| i128::from(term.1)).sum::<i128>()
                > sum.capacity.into()
        });
        // The walk also counts its clauses against loops, and the bound on the costs.
        let violated = (clauses.count() + sums.count()).max(walker.fewest_violated());
        budget.spent += (size / 4 + values.len()) as u64;
        if violated < record {
            self.best = Some(Candidate { violated, values });
        }
    }

    /// The fewest violated constraints of a quotient that is still searched.
    pub fn nearest(&self) -> Option<usize> {
        self.kept.iter().map(QuotientSearch::fewest_violated).min().filter(|&fewest| fewest < usize::MAX)
    }

    fn fewest_violated(&self) -> usize {
        self.best.as_ref().map_or(usize::MAX, |best| best.violated)
    }

    /// How many times its ticks count while it has no candidate. Most periods of a partial symmetry fail at once.
    pub fn failure_penalty(&self) -> f64 {
        if self.has_partial { 1.0 } else { 1.0 + self.tried as f64 / REFUTED_PER_PENALTY }
    }

    pub fn memory(&self) -> usize {
        let newest = match &self.newest {
            Newest::Unstarted | Newest::Exhausted => 0,
            Newest::Building(_) => BUILDING_BYTES * self.base.size,
            Newest::Trying(generator, quotient) => generator.memory() + quotient.memory(),
        };
        newest + self.kept.iter().map(QuotientSearch::memory).sum::<usize>()
    }
}
