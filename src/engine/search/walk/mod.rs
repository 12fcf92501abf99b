//! Local search on the compiled program.
//!
//! A search `space` is the completion with its `exactly_one` groups built into the moves and its `gates` taken out. A
//! `walker` moves over it, by `probsat` or by `paws`, until nothing is violated, and has `stability` checked. Each
//! thread has a `worker`, which shares its ticks among walks on the whole problem and on its `quotients` by symmetries.

mod almost_symmetries;
mod estimate;
mod exactly_one;
mod gates;
mod orbit_generator;
mod paws;
mod probsat;
mod quotient_search;
mod quotients;
mod requirements;
mod rewrite;
mod space;
mod stability;
mod state;
mod sums;
#[cfg(test)]
mod tests;
mod walker;
mod worker;

use std::sync::Arc;

use self::almost_symmetries::{AlmostSymmetries, Source};
use self::orbit_generator::BaseProblem;
use self::quotients::Quotients;
use self::requirements::Requirements;
use self::rewrite::{Substitution, rewrite, size};
use self::space::{SearchSpace, holds};
use self::walker::Walker;
use self::worker::{Candidate, Worker};
use crate::engine::compile::{Compiled, Problem};
use crate::engine::features::{BY_FILTERING, Feature, Honours};
use crate::engine::search::optimise::restricted;
use crate::engine::stochastic::{Effort, Verifier, stream};
use crate::engine::{Engine, Found, Goal, Progress, Request, Step};
use crate::error::Result;
use crate::ground::{self, GroundProgram};
use crate::options::{Options, Technique};
use crate::runtime::{Job, Limits, ThreadPool};
use crate::statistics::Statistics;

pub(crate) const HONOURS: Honours = Honours(&[BY_FILTERING, &[Feature::HeadCycles, Feature::Edges]]);

/// An iteration is this much work on each thread. It is counted at its first model, or else at its end.
const ITERATION_TICKS: u64 = 100_000;
/// Without a limit from the host, there is an iteration for each literal of the constraints, and a few more.
const EXTRA_ITERATIONS: u64 = 50;
/// A walk holds about this many times the bytes of the constraints, and so does setting it up.
const MEMORY_FACTOR: usize = 4;
/// Beyond this many bytes of constraints, setting up takes longer than most searches.
const MOST_PROMISING_BYTES: usize = 16 << 20;

/// Almost symmetries are sought after so many ticks for each literal of the constraints, as that means compiling again.
const TICKS_BEFORE_ALMOST_SYMMETRIES: u64 = 30;
/// Until then it asks for this share at least.
const SHARE_BEFORE_ALMOST_SYMMETRIES: f64 = 0.25;

/// With more violated constraints than these, it is worth its ticks only while it keeps halving their number.
const FAR_FROM_A_MODEL: usize = 100;

/// Whether local search has a fair chance. It reads the constraints a few times over, unless they are many.
pub(crate) fn is_promising(compiled: &Compiled, limits: &mut Limits) -> Result<bool> {
    let (loops, template) = (&compiled.atom_map.loops, &compiled.template);
    if loops.head_cycles.len() > 0 || !is_small_enough(template.memory()) {
        return Ok(false);
    }
    Ok(!estimate::is_hopeless(&template.problem(limits)?, !loops.lits.is_empty(), limits)?)
}

/// Whether constraints of so many bytes may be promising.
pub(crate) fn is_small_enough(bytes: usize) -> bool {
    bytes <= MOST_PROMISING_BYTES
}

/// Its models are checked against `program`, which must have the request's external values. Without one, they are only
/// good as phases for another search.
pub(crate) fn start(
    program: Option<&Arc<GroundProgram>>,
    compiled: &Compiled,
    request: &Request,
    options: &Options,
    limits: &mut Limits,
) -> Result<LocalSearch> {
    let compiled = &*compiled.with_edges_as_loops(limits)?;
    let wanted = Requirements::new(&compiled.atom_map, request);
    let problem = under_root_assumptions(compiled, request, limits)?;
    let thread_pool = ThreadPool::new(options.threads)?;
    let threads = thread_pool.size() as u64;
    limits.hold((2 + thread_pool.size()) * MEMORY_FACTOR * size_of::<u32>() * size(&problem))?;
    let effort = Effort::new(size(&problem) as u64 + EXTRA_ITERATIONS, options);
    let frozen = &wanted.frozen;
    let prepared = Job::new(|meter| async move {
        let substitution = Substitution::fixing(&problem.fixed, problem.var_count);
        let open = rewrite(&problem, &substitution, &meter).await?;
        drop(problem);
        let base = BaseProblem::of(&open, &substitution);
        Some((Arc::new(SearchSpace::new(open, substitution, frozen, &meter).await), base))
    });
    let (space, base) = prepared.finish(limits)?.unzip();
    let base = base.flatten();
    let worker = |space, number| {
        let quotients = base.as_ref().map(|base| Quotients::new(base, (number, threads), options.seed));
        Worker::new(space, &wanted, quotients, number, stream(options.seed, number))
    };
    let workers = space.iter().flat_map(|space| (0..threads).map(move |number| (space, number)));
    let workers = workers.map(|(space, number)| worker(space, number)).collect();

    let source = || Source { program: program.cloned(), compiled: compiled.clone(), request: request.clone() };
    let patience = if options.cdcl_hurried { 0 } else { TICKS_BEFORE_ALMOST_SYMMETRIES };
    let whole = base.as_ref().filter(|_| !options.cdcl_without.contains(Technique::AlmostSymmetries));
    Ok(LocalSearch {
        side_constraints: whole.map(|base| (source(), patience * base.size as u64)),
        has_almost_symmetries: false,
        shared_bytes: space.as_ref().map_or(0, |it| it.memory()) + base.as_ref().map_or(0, |it| it.memory()),
        verifier: program.map_or_else(Verifier::unchecked, |program| Verifier::new(program, &thread_pool)),
        collects_models: threads > 1 && request.goal == Goal::Enumerate,
        wanted,
        workers,
        thread_pool,
        effort,
        latest: None,
        last_halving: (usize::MAX, 0),
    })
}

/// The constraints, simplified by the assumptions and the values of the externals.
fn under_root_assumptions(compiled: &Compiled, request: &Request, limits: &mut Limits) -> Result<Problem> {
    let (assumptions, externals) = (request.assumptions.clone(), request.externals.clone());
    restricted(compiled, &Request { assumptions, externals, ..Request::default() }, limits)?.template.problem(limits)
}

pub(crate) struct LocalSearch {
    wanted: Requirements,
    /// There are none if propagation alone refutes the request.
    workers: Vec<Worker>,
    thread_pool: ThreadPool,
    /// Whether a worker goes on after a model, so that no thread waits for another.
    collects_models: bool,
    /// Its ticks are those that every worker has worked.
    effort: Effort,
    verifier: Verifier,
    /// The last model.
    latest: Option<Candidate>,
    /// The violated constraints when they last fell to a half, and the ticks by then.
    last_halving: (usize, u64),
    shared_bytes: usize,
    /// Until side constraints have been looked for: where, and from which tick on.
    side_constraints: Option<(Source, u64)>,
    has_almost_symmetries: bool,
}

impl LocalSearch {
    /// Lets it look for side constraints in `program`, though it checks no model against that.
    pub fn with_side_constraints_of(mut self, program: &Arc<GroundProgram>) -> Self {
        self.side_constraints
            .iter_mut()
            .for_each(|side_constraints| side_constraints.0.program = Some(program.clone()));
        self
    }

    /// What to look for side constraints in, once the symmetries of the whole are used up.
    fn due_for_almost_symmetries(&self) -> Option<(&Source, &BaseProblem)> {
        let (source, _) =
            self.side_constraints.as_ref().filter(|side_constraints| self.effort.ticks >= side_constraints.1)?;
        Some((source, self.workers.first()?.quotients.as_ref()?.used_up()?))
    }

    fn has_work(&self) -> bool {
        (self.is_counted() || !self.effort.is_at_limit())
            && !self.workers.is_empty()
            && self.workers.iter().all(|worker| !worker.is_done)
    }

    /// Whether the present iteration has had a model.
    fn is_counted(&self) -> bool {
        self.effort.ticks < self.effort.iterations * ITERATION_TICKS
    }

    /// Lets the workers work until `until` or the next report at most, and says whether that is due.
    fn round(&mut self, until: u64) -> bool {
        let more = if self.is_counted() { 0 } else { self.effort.until_pause() };
        let pause = self.effort.iterations.saturating_add(more);
        let until = until.min(pause.saturating_mul(ITERATION_TICKS));
        let (wanted, most_models) = (&self.wanted, if self.collects_models { usize::MAX } else { 1 });
        self.thread_pool.each(&mut self.workers, |worker| worker.work(wanted, until, most_models));
        for values in self.workers.iter_mut().flat_map(|worker| worker.models.drain(..)) {
            if self.wanted.admit(&values) {
                let atoms = self.wanted.atom_map.true_atoms(|lit| holds(&values, lit));
                self.verifier.offer(Found { atoms, ..Found::default() });
                self.latest = Some(Candidate { violated: 0, values });
            }
        }
        self.effort.ticks = self.workers.iter().map(|worker| worker.ticks).fold(until, u64::min);
        let ticks = self.effort.ticks;
        if let Some(violated) = self.fewest_violated().filter(|&violated| violated <= self.last_halving.0 / 2) {
            self.last_halving = (violated, ticks);
        }
        let reached = if self.verifier.is_empty() { ticks / ITERATION_TICKS } else { ticks.div_ceil(ITERATION_TICKS) };
        self.effort.count(reached.saturating_sub(self.effort.iterations))
    }

    fn best_walker(&self) -> Option<&Walker> {
        let walkers = self.workers.iter().flat_map(Worker::walkers);
        walkers.filter(|walker| walker.fewest_violated() < usize::MAX).min_by_key(|walker| walker.fewest_violated())
    }

    /// The best candidate, unless a walk on the whole problem has a better one.
    fn best_recorded(&self) -> Option<&Candidate> {
        let symmetric = self.workers.iter().filter_map(|worker| worker.quotients.as_ref()?.best.as_ref());
        let best = self.latest.iter().chain(symmetric).min_by_key(|candidate| candidate.violated)?;
        self.best_walker().is_none_or(|walker| best.violated <= walker.fewest_violated()).then_some(best)
    }

    fn fewest_violated(&self) -> Option<usize> {
        self.best_recorded().map(|best| best.violated).or_else(|| self.best_walker().map(Walker::fewest_violated))
    }

    fn moves(&self) -> f64 {
        self.workers.iter().flat_map(Worker::walkers).map(|walker| walker.moves).sum::<u64>() as f64
    }
}

impl Engine for LocalSearch {
    fn work(&mut self, ticks: u64) -> Step {
        let until = self.effort.ticks.saturating_add(ticks);
        loop {
            if let Some(step) = self.verifier.advance() {
                return step;
            } else if !self.has_work() {
                return Step::OutOfIterations;
            } else if self.effort.ticks >= until {
                return Step::Paused;
            } else if self.round(until) {
                return Step::Iteration;
            }
        }
    }

    fn found(&self) -> Found {
        self.verifier.latest().clone()
    }

    fn require_any(&mut self, lits: &[ground::Lit]) {
        self.wanted.require_any(lits.iter().map(|&lit| self.wanted.atom_map.lit(lit)).collect());
    }

    fn wants_preparing(&self) -> bool {
        self.verifier.wants_limits() || self.due_for_almost_symmetries().is_some()
    }

    fn prepare(&mut self, limits: &mut Limits) -> Result<()> {
        let Some((source, whole)) = self.due_for_almost_symmetries() else { return self.verifier.check_next(limits) };
        if let Some(almost) = AlmostSymmetries::new(source, whole, limits)?.map(Arc::new) {
            self.workers.iter_mut().for_each(|worker| worker.use_almost_symmetries(&almost));
            (self.shared_bytes, self.has_almost_symmetries) = (self.shared_bytes + almost.memory(), true);
        }
        self.side_constraints = None;
        Ok(())
    }

    fn retune(&mut self, options: &Options) {
        self.effort.retune(options);
    }

    fn progress(&self, into: &mut Progress) {
        let score = |violated: Option<usize>| violated.map_or(f64::INFINITY, |violated| violated as f64);
        into.number = self.effort.iterations;
        into.member_scores
            .extend(self.workers.iter().map(|worker| score(worker.walkers().map(Walker::violated).min())));
        into.score = into.member_scores.iter().copied().fold(f64::INFINITY, f64::min);
        into.best_score = score(self.fewest_violated()).min(into.score.max(1.0));
        into.details.push(("moves", self.moves()));
    }

    fn best_candidate(&self) -> Option<Found> {
        let values = self.best_recorded().map(|best| best.values.clone());
        let values = values.or_else(|| self.best_walker().map(Walker::best_values))?;
        Some(Found { atoms: self.wanted.atom_map.true_atoms(|lit| holds(&values, lit)), ..Found::default() })
    }

    fn statistics(&self, into: &mut Statistics) {
        into.add("iterations", self.effort.iterations as f64);
        into.add("walk.moves", self.moves());
        into.add("walk.ticks", self.workers.iter().map(|worker| worker.ticks).sum::<u64>() as f64);
        if let Some(space) = self.workers.iter().flat_map(Worker::walkers).map(Walker::space).next() {
            into.add("walk.variables", (space.var_count() - 1 - space.gates.len()) as f64);
            into.add("walk.choices", space.groups.members.len() as f64);
        }
        if let Some(violated) = self.fewest_violated() {
            into.add("walk.best_score", violated as f64);
        }
        for worker in &self.workers {
            into.add("walk.symmetric_models", worker.symmetric_models as f64);
            into.add("walk.quotients", worker.quotients.as_ref().map_or(0, |quotients| quotients.tried) as f64);
        }
        if self.has_almost_symmetries {
            into.add("walk.almost_symmetries", 1.0);
        }
        self.verifier.statistics(into);
    }

    fn ticks(&self) -> u64 {
        self.effort.ticks
    }

    fn share(&self) -> f64 {
        let (violated, halved_at) = self.last_halving;
        let is_far = (FAR_FROM_A_MODEL..usize::MAX).contains(&violated);
        // A quotient may have a model however far the plain walks are from one.
        let has_quotients = self.workers.iter().flat_map(|worker| &worker.quotients).any(|it| it.tried > 0);
        if !is_far || has_quotients {
            return 1.0;
        }
        let may_get_quotients = self.side_constraints.as_ref().is_some_and(|it| self.effort.ticks < it.1);
        let least = if may_get_quotients { SHARE_BEFORE_ALMOST_SYMMETRIES } else { 0.0 };
        (halved_at as f64 / self.effort.ticks.max(1) as f64).powi(2).max(least)
    }

    fn memory(&self) -> usize {
        self.shared_bytes + self.workers.iter().map(Worker::memory).sum::<usize>() + self.verifier.memory()
    }
}
