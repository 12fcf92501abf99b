//! Metropolized forward chaining, after Brik and Remmel, with Metropolis's acceptance (mfc) or SAMC's (samc).
//!
//! Forward chaining turns any ordering of the nonmonotonic rules into a stable model of the program without some
//! inconsistent rules. Independent chains, one to a thread, walk the orderings towards fewer of those. The paper's
//! chains propose at random; `tuning` has what the tuned ones do instead.

mod analysis;
mod chain;
mod chaining;
mod evaluation;
mod focus;
mod ordering;
mod parameters;
mod rule_weights;
mod samc;
mod temperature;
#[cfg(test)]
mod tests;
mod tuning;

use analysis::Analysis;
use chain::{Best, Chain};
use focus::Causes;
use parameters::Parameters;

use crate::engine::features::{BY_FILTERING, Feature, Honours};
use crate::engine::prepared::Prepared;
use crate::engine::stochastic::{Effort, Verifier, stream};
use crate::engine::{Engine, Found, Goal, Progress, Request, Started, Step};
use crate::error::Result;
use crate::ground::AtomSet;
use crate::options::{EngineKind, Options, Variant};
use crate::runtime::{Limits, ThreadPool};
use crate::statistics::Statistics;

pub(crate) const HONOURS: Honours = Honours(&[BY_FILTERING, &[Feature::Goal(Goal::Repair)]]);

/// Without a limit from the host, there are this many proposals for each nonmonotonic rule, and for a few more.
const DEFAULT_PROPOSALS_PER_RULE: u64 = 2000;
const EXTRA_RULES: u64 = 10;
/// A run depends on the number of chains, so up to this many share the cores if those are fewer.
const CHAINS_ON_ANY_MACHINE: u64 = 4;
/// Fewer proposals than this for each chain are not worth waking the threads.
const LEAST_PARALLEL_QUOTA: u64 = 256;
/// The threads meet after each round to have their models checked, so a round of theirs is longer.
const SLICES_PER_PARALLEL_ROUND: u64 = 4;
/// Checking a repair reads the whole program, so two of them lie at least this many ticks for each literal apart.
const TICKS_PER_LITERAL_BETWEEN_REPAIRS: u64 = 8;

/// The options name mfc or samc.
pub(crate) fn start(prepared: &Prepared, request: &Request, options: &Options, limits: &mut Limits) -> Started {
    let (source, normal) = (prepared.program(), prepared.normal(limits)?);
    let (kind, repair) = (options.engine, request.goal == Goal::Repair);
    limits.hold(normal.memory())?;
    let mut analysis = Analysis::new(&*normal.assuming(&request.assumptions)?, repair, limits)?;
    analysis.causes = (options.variant == Variant::Tuned).then(|| Causes::new(&analysis, limits)).transpose()?;
    let parameters = Parameters::new(options, kind, repair, &analysis);
    limits.hold(normal.memory() + analysis.memory())?;
    let mut chains: Vec<Chain> = Vec::new();
    for number in 0..options.threads.min(CHAINS_ON_ANY_MACHINE).max(ThreadPool::usable(options.threads) as u64) {
        limits.hold_more(chains.first().map_or(analysis.program.memory(), Chain::memory))?;
        chains.push(Chain::new(&analysis, &parameters, stream(options.seed, number), limits)?);
    }
    let thread_pool = ThreadPool::new(options.threads)?;
    Ok(Box::new(Chains {
        effort: Effort::new(DEFAULT_PROPOSALS_PER_RULE * (u64::from(analysis.ordered) + EXTRA_RULES), options),
        kind,
        analysis,
        parameters,
        chains,
        verifier: Verifier::new(source, &thread_pool),
        thread_pool,
        repairs: Repairs { fewest_violations: u32::MAX, fewest_dropped: usize::MAX, next_due: 0 },
    }))
}

/// What a repair has offered so far.
struct Repairs {
    fewest_violations: u32,
    fewest_dropped: usize,
    /// In ticks.
    next_due: u64,
}

struct Chains {
    kind: EngineKind,
    analysis: Analysis,
    parameters: Parameters,
    chains: Vec<Chain>,
    thread_pool: ThreadPool,
    effort: Effort,
    verifier: Verifier,
    repairs: Repairs,
}

impl Chains {
    /// Lets the chains propose until the next report at most, and says whether that is due.
    fn round(&mut self, ticks: u64) -> bool {
        let (analysis, parameters, chains) = (&self.analysis, &self.parameters, &mut self.chains);
        let (wanted, count) = (self.effort.until_pause(), chains.len() as u64);
        // Each chain makes its fixed part of the proposals up to the next report, so what is reported is the same
        // however the threads are scheduled.
        let (goal, mut left) = (self.effort.iterations.saturating_add(wanted), wanted);
        for (chain, number) in chains.iter_mut().zip(0..) {
            chain.quota = (goal / count + u64::from(number < goal % count)).saturating_sub(chain.proposals).min(left);
            left -= chain.quota;
        }
        if wanted / count >= LEAST_PARALLEL_QUOTA {
            // A lone chain stops at a model. Several go on, so that no thread waits for another.
            let (most_models, slices) = if count == 1 { (1, 1) } else { (usize::MAX, SLICES_PER_PARALLEL_ROUND) };
            self.thread_pool.share(chains, ticks.saturating_mul(slices), |chain, ticks| {
                chain.run(analysis, parameters, ticks, most_models);
                chain.quota > 0
            });
        } else if let Some(chain) = chains.iter_mut().max_by_key(|chain| chain.quota) {
            chain.run(analysis, parameters, ticks, 1);
        }
        self.effort.ticks = chains.iter().map(|chain| chain.budget.spent).sum();
        let proposals: u64 = chains.iter().map(|chain| chain.proposals).sum();
        self.effort.count(proposals - self.effort.iterations)
    }

    fn gather(&mut self) {
        for chain in &mut self.chains {
            for model in chain.models.drain(..).filter(|_| !self.parameters.repair) {
                let atoms = self.analysis.program.source_model(|atom| model.contains(atom));
                self.verifier.offer(Found { atoms, ..Found::default() });
            }
        }
        let Some(Best { rank: (false, violations), model, .. }) = self.best().filter(|_| self.parameters.repair) else {
            return;
        };
        let is_due = *violations == 0 || self.effort.ticks >= self.repairs.next_due || self.effort.is_at_limit();
        if is_due && *violations < self.repairs.fewest_violations {
            let (violations, found) = (*violations, self.subprogram(model));
            let pause = TICKS_PER_LITERAL_BETWEEN_REPAIRS * self.analysis.program.size() as u64;
            (self.repairs.fewest_violations, self.repairs.next_due) = (violations, self.effort.ticks + pause);
            if found.dropped.len() < self.repairs.fewest_dropped {
                self.repairs.fewest_dropped = found.dropped.len();
                self.verifier.offer(found);
            }
        }
    }

    fn best(&self) -> Option<&Best> {
        self.chains.iter().filter_map(|chain| chain.best.as_ref()).min_by_key(|best| best.rank)
    }

    /// The derived atoms of an ordering, with the user's rules that they violate.
    fn subprogram(&self, model: &AtomSet) -> Found {
        let program = &self.analysis.program;
        let violated = program
            .rules()
            .filter(|(_, rule)| !model.contains(rule.head) && rule.body().all(|lit| model.satisfies(lit)));
        let mut dropped: Vec<_> = violated.filter_map(|(_, rule)| rule.droppable).collect();
        dropped.sort_unstable();
        dropped.dedup();
        Found { atoms: program.source_model(|atom| model.contains(atom)), dropped, ..Found::default() }
    }

    fn acceptance_rate(&self) -> f64 {
        self.chains.iter().map(|chain| chain.accepted).sum::<u64>() as f64 / self.effort.iterations.max(1) as f64
    }
}

impl Engine for Chains {
    fn work(&mut self, ticks: u64) -> Step {
        if let Some(step) = self.verifier.advance() {
            return step;
        }
        if self.is_exhausted() {
            return Step::Exhausted;
        }
        let has_iterations = !self.effort.is_at_limit();
        let report_due = has_iterations && self.round(ticks);
        self.gather();
        if report_due {
            Step::Iteration
        } else if let Some(step) = self.verifier.advance() {
            step
        } else if has_iterations {
            Step::Paused
        } else {
            Step::OutOfIterations
        }
    }

    fn found(&self) -> Found {
        self.verifier.latest().clone()
    }

    /// No repair can do better than one that drops nothing.
    fn is_exhausted(&self) -> bool {
        self.repairs.fewest_dropped == 0 && self.verifier.is_empty()
    }

    fn wants_preparing(&self) -> bool {
        self.verifier.wants_limits()
    }

    fn prepare(&mut self, limits: &mut Limits) -> Result<()> {
        self.verifier.check_next(limits)
    }

    fn retune(&mut self, options: &Options) {
        self.parameters = Parameters::new(options, self.kind, self.parameters.repair, &self.analysis);
        self.chains.iter_mut().for_each(|chain| chain.retune(&self.analysis, &self.parameters));
        self.effort.retune(options);
    }

    fn progress(&self, into: &mut Progress) {
        let started = || self.chains.iter().filter(|chain| chain.best.is_some());
        let leader = started().min_by_key(|chain| chain.violations.count);
        into.number = self.effort.iterations;
        into.score = leader.map_or(f64::INFINITY, |chain| chain.violations.count.into());
        into.best_score = self.best().map_or(f64::INFINITY, |best| best.rank.1.into());
        into.member_scores.extend(started().map(|chain| f64::from(chain.violations.count)));
        into.details.push(("acceptance_rate", self.acceptance_rate()));
        let subregion = leader.unwrap_or(&self.chains[0]).subregion();
        into.details.extend(subregion.map(|subregion| ("subregion", subregion as f64)));
    }

    fn best_candidate(&self) -> Option<Found> {
        self.best().map(|best| self.subprogram(&best.model))
    }

    fn statistics(&self, into: &mut Statistics) {
        into.add("iterations", self.effort.iterations as f64);
        into.add("mfc.acceptance_rate", self.acceptance_rate());
        into.add("mfc.ordered_rules", self.analysis.ordered.into());
        if let Some(best) = self.best() {
            into.add("mfc.best_score", best.rank.1.into());
            into.add("mfc.best_proposal", best.proposal as f64);
        }
        into.add("normal.rules", self.analysis.program.rule_count() as f64);
        self.verifier.statistics(into);
    }

    fn memory(&self) -> usize {
        self.analysis.memory() + self.chains.iter().map(Chain::memory).sum::<usize>() + self.verifier.memory()
    }
}
