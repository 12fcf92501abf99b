//! The search for symmetric models. Quotients are tried one after the other, each for a ration of ticks, and the few
//! that came nearest to a model go on beside the new ones.

use std::sync::Arc;

use super::brief::Brief;
use super::landscape::holds;
use super::supply::{Supply, Whole};
use super::trial::Trial;
use super::walker::Arrival;
use super::worker::{Attempt, Walk};
use crate::engine::resumable::Job;
use crate::engine::stochastic::stream;
use crate::options::Options;

const MOST_KEPT: usize = 3;
/// The kept ones get one tick in so many, for as long as there are new ones.
const KEPT_SHARE: u64 = 5;
/// In the first round a quotient gets this many ticks for each of its literals, and the round has so many quotients.
/// Each later round doubles both, and may come back to those that were given up.
const FIRST_RATION: u64 = 5;
const FIRST_ROUND: usize = 64;
/// For every so many quotients that were refuted with none left standing, the ticks count once more.
const REFUTED_PER_DOUBT: f64 = 2.0;
/// A trial's worth in memory while it is built, in bytes for each literal of the whole.
const BUILDING_BYTES: usize = 24;

/// The supply, unless it has run out, and a new trial, unless its quotient was refuted.
type Delivery = Option<(Box<Supply>, Option<Trial>)>;

enum Front {
    Unstarted,
    Building(Job<'static, Delivery>),
    Trying(Box<Supply>, Box<Trial>),
    Exhausted,
}

pub(super) struct Quotients {
    whole: Arc<Whole>,
    seed: u64,
    share: (u64, u64),
    front: Front,
    kept: Vec<Trial>,
    /// The ticks of the front, and those of the kept ones.
    spent: [u64; 2],
    round: u32,
    given_up: Vec<u64>,
    pub tried: usize,
    has_drifts: bool,
    /// Its violated constraints are counted in the whole problem.
    pub best: Option<Attempt>,
    edition: u64,
}

impl Quotients {
    /// For the thread of this `number`.
    pub fn new(whole: &Arc<Whole>, number: u64, options: &Options) -> Self {
        Self {
            whole: whole.clone(),
            seed: options.seed,
            share: (number, options.threads),
            front: Front::Unstarted,
            kept: Vec::new(),
            spent: [0; 2],
            round: 0,
            given_up: Vec::new(),
            tried: 0,
            has_drifts: false,
            best: None,
            edition: 0,
        }
    }

    /// Searches for a while, at most until `ticks` reach `until`.
    pub fn search(&mut self, brief: &Brief, ticks: &mut u64, until: u64) -> Arrival {
        if std::mem::replace(&mut self.edition, brief.edition) != brief.edition {
            self.best = None;
        }
        let is_exhausted = matches!(self.front, Front::Exhausted);
        let weigh = |trial: &Trial| trial.spent as f64 * (trial.fewest_violated() as f64 + 1.0);
        let neediest =
            (0..self.kept.len()).min_by(|&one, &other| weigh(&self.kept[one]).total_cmp(&weigh(&self.kept[other])));
        let start = *ticks;
        match neediest.filter(|_| is_exhausted || self.spent[1] * (KEPT_SHARE - 1) < self.spent[0]) {
            Some(index) => {
                let mut trial = self.kept.swap_remove(index);
                let before = trial.fewest_violated();
                let arrival = trial.search(brief, ticks, until);
                if trial.fewest_violated() < before {
                    self.assess(&trial, ticks);
                }
                self.spent[1] += *ticks - start;
                if matches!(arrival, Arrival::DeadEnd) {
                    return Arrival::Paused;
                }
                self.kept.push(trial);
                arrival
            }
            None if is_exhausted => Arrival::DeadEnd,
            None => {
                let arrival = self.advance(brief, ticks, until);
                self.spent[0] += *ticks - start;
                if self.kept.is_empty() {
                    self.spent = [0; 2];
                }
                arrival
            }
        }
    }

    fn advance(&mut self, brief: &Brief, ticks: &mut u64, until: u64) -> Arrival {
        let mut arrival = Arrival::Paused;
        self.front = match std::mem::replace(&mut self.front, Front::Exhausted) {
            Front::Unstarted => self.order(None, brief),
            Front::Building(mut job) => match job.run(ticks, until) {
                None => Front::Building(job),
                Some(None) => Front::Exhausted,
                Some(Some((supply, trial))) => {
                    (self.tried, self.has_drifts) = (self.tried + 1, supply.symmetries.has_drifts());
                    match trial {
                        Some(trial) => Front::Trying(supply, Box::new(trial)),
                        None => self.order(Some(supply), brief),
                    }
                }
            },
            Front::Trying(supply, mut trial) => {
                arrival = trial.search(brief, ticks, until);
                if matches!(arrival, Arrival::DeadEnd) {
                    arrival = Arrival::Paused;
                    self.order(Some(supply), brief)
                } else if trial.spent >= (FIRST_RATION << self.round) * (trial.size as u64 + 1) {
                    self.assess(&trial, ticks);
                    self.keep(*trial);
                    self.order(Some(supply), brief)
                } else {
                    Front::Trying(supply, trial)
                }
            }
            Front::Exhausted => Front::Exhausted,
        };
        arrival
    }

    /// Starts to build the next trial, and before the first to find the symmetries.
    fn order(&mut self, mut supply: Option<Box<Supply>>, brief: &Brief) -> Front {
        if let Some(supply) = supply.as_mut().filter(|_| self.given_up.len() >= FIRST_ROUND << self.round) {
            supply.readmit(&std::mem::take(&mut self.given_up));
            self.round += 1;
        }
        let (whole, share, kept) = (self.whole.clone(), self.share, brief.kept.clone());
        let random = stream(self.seed, !share.0);
        Front::Building(Job::new(|meter| async move {
            let mut supply = match supply {
                Some(supply) => supply,
                None => Box::new(Supply::new(whole.clone(), share, random, &meter).await?),
            };
            let orbits = supply.next(&meter).await?;
            let trial = Trial::new(&whole, orbits, &kept, &mut supply.random, &meter).await;
            Some((supply, trial))
        }))
    }

    fn keep(&mut self, trial: Trial) {
        self.kept.push(trial);
        if self.kept.len() > MOST_KEPT {
            self.kept.sort_by_key(|trial| (trial.fewest_violated(), trial.spent));
            self.given_up.extend(self.kept.pop().map(|trial| trial.fingerprint));
        }
    }

    /// Notes a trial's best assignment, if it is the best in the whole problem too.
    fn assess(&mut self, trial: &Trial, ticks: &mut u64) {
        let record = self.fewest_violated();
        let Some(walker) = trial.walk.as_ref().and_then(Walk::walker).filter(|it| it.fewest_violated() < record) else {
            return;
        };
        let (values, Whole { problem, substitution, size }) = (walker.best_values(), &*self.whole);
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
        *ticks += (size / 4 + values.len()) as u64;
        if violated < record {
            self.best = Some(Attempt { violated, values });
        }
    }

    /// The fewest violated constraints of a quotient that is still searched.
    pub fn nearest(&self) -> Option<usize> {
        self.kept.iter().map(Trial::fewest_violated).min().filter(|&fewest| fewest < usize::MAX)
    }

    fn fewest_violated(&self) -> usize {
        self.best.as_ref().map_or(usize::MAX, |best| best.violated)
    }

    /// How many times its ticks should count while it has no attempt to show. Most periods of a drift fail at once.
    pub fn doubt(&self) -> f64 {
        if self.has_drifts { 1.0 } else { 1.0 + self.tried as f64 / REFUTED_PER_DOUBT }
    }

    pub fn memory(&self) -> usize {
        let front = match &self.front {
            Front::Unstarted | Front::Exhausted => 0,
            Front::Building(_) => BUILDING_BYTES * self.whole.size,
            Front::Trying(supply, trial) => supply.memory() + trial.memory(),
        };
        front + self.kept.iter().map(Trial::memory).sum::<usize>()
    }
}
