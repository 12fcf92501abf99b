//! Tasks turn an engine's stable models into what the host asked for: all models, ever better ones, the optimal
//! ones, consequences, repairs or samples. This file drives the engine, and each goal has a file of its own.
//!
//! A task is resumable like its engine, and does one slice of work in each step. It never sees limits or callbacks,
//! and asks its driver for each engine that it needs.
//!
//! What takes many searches, as samples, explanations and verdicts do, asks an [`Oracle`] under the call's limits.

mod consequences;
mod enumerate;
mod explain;
mod export;
mod hint;
mod host;
mod optimise;
mod oracle;
mod plan;
mod preferences;
mod relax;
mod repair;
mod root_assumptions;
mod sample;
mod solve_limit;
pub(crate) mod verdict;
pub(crate) mod why;

use std::sync::Arc;

use consequences::Consequences;
pub(crate) use consequences::Estimate;
use enumerate::Enumeration;
pub use explain::ConflictKind;
pub(crate) use explain::{Culprit, Explainer};
pub(crate) use export::Export;
use once_cell::sync::OnceCell;
use optimise::Optimisation;
pub(crate) use oracle::Oracle;
use plan::Plan;
use repair::Repair;
pub(crate) use repair::least_price;
pub(crate) use root_assumptions::{RootAssumptions, serves_many_requests};
pub use sample::SampleMethod;
pub(crate) use sample::Sampler;
use solve_limit::Allowance;

use crate::engine::{Engine, Found, Goal, Prepared, Request, Step};
use crate::error::{Diagnostic, Error, ErrorKind, Result};
use crate::ground::{AtomSet, GroundProgram, Lit};
use crate::grounder::Grounding;
use crate::options::{EnumMode, Options, RepairUnit};
use crate::runtime::{Limits, LocalRef};
use crate::statistics::Statistics;
use crate::symbol::{Symbol, SymbolTable};

/// The work of one step, which takes about a millisecond.
const SLICE: u64 = 100_000;

/// What a search knows about the stable models of its program.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Outcome {
    /// Neither a stable model nor a proof was found so far.
    #[default]
    Unknown,
    /// There was a stable model.
    Satisfiable,
    /// It is proven that there is no stable model, or none within `opt_bound`.
    Unsatisfiable,
}

/// What a task yields.
#[derive(Clone, Default)]
pub(crate) struct Answer {
    pub found: Found,
    pub costs: Vec<i64>,
    /// What the dropped rules of a repair cost, highest priority first.
    pub price: Vec<i64>,
    /// The dropped rules are all instances of some source rules.
    pub drops_sources: bool,
    /// It is proven that nothing is better.
    pub optimal: bool,
    /// The consequences so far, which the host sees in place of `found`.
    pub estimate: Option<Estimate>,
    /// The least assignment of its difference constraints, once the host has asked for it.
    pub least: OnceCell<Box<[Option<i64>]>>,
    /// Likewise, its deferred atoms.
    pub computed: OnceCell<Arc<Computed>>,
}

/// What a model has of the predicates that its grounding defers. The lists are in the order of terms.
#[derive(Default)]
pub(crate) struct Computed {
    pub symbols: SymbolTable,
    /// The atoms, and the shown terms, that no literal stands for.
    pub atoms: Vec<Symbol>,
    pub shown: Vec<Symbol>,
    /// Both, with those that have literals.
    pub listed: Vec<Symbol>,
}

/// How a step ended.
pub(crate) enum Event {
    Paused,
    Iteration,
    /// Boxed, because it is moved many times on its way to the host.
    Answer(Box<Answer>),
    /// The task goes on once [`Task::install`] has given it an engine for this request, on this program if not
    /// on the original one.
    NeedsEngine(Box<Request>, Option<Arc<Prepared>>),
    /// The driver is to let the engine prepare, under the limits.
    NeedsPreparing,
    /// The driver is to run it, and to hand it back to [`Task::take_draw`].
    NeedsDraw(Box<Sampler>),
    Exhausted,
    OutOfIterations,
}

#[derive(Default)]
struct ModelCounts {
    stable: u64,
    optimal: u64,
    extra: u64,
    repairs: u64,
}

pub(crate) struct Task {
    /// What the host should hear of its options.
    pub warning: Option<Diagnostic>,
    program: LocalRef<GroundProgram>,
    plan: Plan,
    request: Request,
    engine: Option<Box<dyn Engine>>,
    /// What is searched in place of the original: the program with the host's propagators, or with the solver's
    /// external values for an engine that does not read them from its request.
    settled: Option<Arc<Prepared>>,
    /// The model of the host's hint, until it is given.
    hinted: Option<AtomSet>,
    enumeration: Enumeration,
    optimisation: Optimisation,
    consequences: Option<Consequences>,
    repair: Option<Repair>,
    best_price: Option<Vec<i64>>,
    drops_sources: bool,
    sampler: Option<Box<Sampler>>,
    sample_method: Option<SampleMethod>,
    has_begun: bool,
    allowance: Allowance,
    /// The figures of the engine that found the optimum.
    of_finished: Statistics,
    exhausted: bool,
    counts: ModelCounts,
}

impl Task {
    pub fn new(
        grounding: &Grounding,
        (program, prepared): (LocalRef<GroundProgram>, &Arc<Prepared>),
        (root_assumptions, hint): (&RootAssumptions, Vec<Lit>),
        options: &Options,
        limits: &mut Limits,
    ) -> Result<Self> {
        if options.sample && !program.integers.is_empty() {
            return Err(Error::new(ErrorKind::Unsupported, "`sample` cannot draw models with integer constraints"));
        }
        let mut plan = Plan::new(&program, &grounding.symbols, root_assumptions.projection.as_deref(), options)?;
        let mut request = Request { hint, ..root_assumptions.request() };
        let warning = preferences::prepare(&mut plan, &mut request, prepared, options, limits)?;
        request = plan.first_request(request);
        let goal = request.goal;
        let optimisation = Optimisation::new(&plan, grounding, options);
        // The model of a hint need not be minimal, and its atoms alone do not tell it from others with integers or
        // propagators.
        let hosted = prepared.without_hosts().map(|_| prepared.clone());
        let starts_from_hint = matches!(goal, Goal::Enumerate | Goal::Optimise)
            && !request.hint.is_empty()
            && plan.recording.is_none()
            && hosted.is_none();
        let hinted =
            match starts_from_hint && program.integers.is_empty() && !options.sample && !optimisation.has_unmet_bound {
                true => hint::complete_hint(prepared, &request, options, limits)?,
                false => None,
            };
        let settled = (!request.externals.is_empty() && !serves_many_requests(options)).then(|| {
            RootAssumptions { externals: std::mem::take(&mut request.externals), ..RootAssumptions::default() }
                .imposed_on(prepared)
        });
        let sampled = if options.sample { prepared.completed(limits)?.or(Some(prepared)) } else { None };
        Ok(Self {
            warning,
            settled: hosted.or(settled),
            hinted,
            enumeration: Enumeration::default(),
            exhausted: optimisation.has_unmet_bound,
            optimisation,
            consequences: (goal == Goal::Narrow).then(|| Consequences::new(&plan, &program)),
            best_price: None,
            repair: if options.repair { Repair::new(grounding, root_assumptions, options, limits)? } else { None },
            drops_sources: options.repair_unit == RepairUnit::Source,
            sampler: sampled
                .map(|prepared| Box::new(Sampler::new(&root_assumptions.imposed_on(prepared), &plan, options))),
            sample_method: None,
            has_begun: false,
            allowance: Allowance::new(options.solve_limit),
            program,
            plan,
            request,
            engine: None,
            of_finished: Statistics::default(),
            counts: ModelCounts::default(),
        })
    }

    pub fn install(&mut self, engine: Box<dyn Engine>) {
        (self.engine, self.has_begun) = (Some(engine), true);
    }

    /// The engine, if it is one of the original program.
    pub fn into_engine(self) -> Option<Box<dyn Engine>> {
        self.engine.filter(|_| self.repair.is_none() && self.settled.is_none())
    }

    /// Hands out the engine, which [`Task::install`] takes back.
    pub fn lend_engine(&mut self) -> Option<Box<dyn Engine>> {
        self.engine.take()
    }

    pub fn has_begun(&self) -> bool {
        self.has_begun
    }

    pub fn engine(&self) -> Option<&dyn Engine> {
        self.engine.as_deref()
    }

    pub fn retune(&mut self, options: &Options) {
        self.allowance.limit = options.solve_limit;
        self.engine.iter_mut().for_each(|engine| engine.retune(options));
    }

    pub fn step(&mut self) -> Event {
        if let Some(atoms) = self.hinted.take()
            && self.beats_bound(&self.program.costs(&atoms))
        {
            return Event::Answer(self.start_from(atoms));
        }
        self.stop_if_cheap_enough();
        self.pass_on_bound();
        let Some(slice) = self.next_slice() else { return Event::OutOfIterations };
        match &mut self.engine {
            _ if self.exhausted => Event::Exhausted,
            Some(engine) if engine.wants_preparing() => Event::NeedsPreparing,
            None => match (self.sampler.take(), &self.repair) {
                (Some(sampler), _) => Event::NeedsDraw(sampler),
                (None, Some(repair)) => {
                    let (request, program) = repair.request(&self.request);
                    Event::NeedsEngine(request.into(), program)
                }
                (None, None) => Event::NeedsEngine(self.request.clone().into(), self.settled.clone()),
            },
            Some(engine) => match engine.work(slice) {
                Step::Model => {
                    let found = engine.found();
                    self.offer(found).map_or(Event::Paused, Event::Answer)
                }
                other => self.after(other),
            },
        }
    }

    fn after(&mut self, step: Step) -> Event {
        if let Some(repair) = &mut self.repair
            && repair.take_turns(step, &mut self.engine, &mut self.of_finished)
        {
            self.exhausted = self.has_least_repair();
            return Event::Paused;
        }
        match step {
            Step::Paused | Step::Model => Event::Paused,
            Step::Iteration => Event::Iteration,
            Step::OutOfIterations => Event::OutOfIterations,
            Step::Exhausted => {
                self.finish_stage();
                if self.exhausted { Event::Exhausted } else { Event::Paused }
            }
        }
    }

    /// The answer that the engine's model makes, if it tells the host something new.
    fn offer(&mut self, found: Found) -> Option<Box<Answer>> {
        let mut answer = self.answer(found);
        if answer.found.extra {
            self.counts.extra += 1;
            return Some(answer);
        }
        let within_bound = self.request.cost_bound.as_ref().is_none_or(|bound| answer.costs <= *bound);
        let is_new = within_bound
            && self.beats_bound(&answer.costs)
            && match self.request.goal {
                Goal::Enumerate => self.admit_unseen(&answer.found.atoms),
                Goal::Optimise => self.admit_cheaper(&answer.costs),
                Goal::Narrow => self.admit_estimate(&mut answer),
                Goal::Repair => self.admit_smaller_repair(&answer.price),
            };
        if !is_new {
            return None;
        }
        let is_final = self.consequences.as_ref().is_some_and(Consequences::is_final) || self.has_least_repair();
        let last = is_final || self.optimisation.wants_one || self.engine()?.is_exhausted();
        let counts = if answer.found.dropped.is_empty() { &mut self.counts.stable } else { &mut self.counts.repairs };
        *counts = counts.saturating_add(1);
        answer.optimal = self.optimisation.among_optima;
        // The models on the way to the optimum are not minimal.
        let is_hidden =
            self.request.goal == Goal::Optimise && matches!(self.plan.mode, EnumMode::Minimal | EnumMode::Maximal);
        if last {
            self.finish_stage();
            answer.optimal = self.exhausted && self.is_optimum_proven();
            answer.estimate.iter_mut().for_each(|estimate| estimate.is_final = true);
        }
        self.counts.optimal = self.counts.optimal.saturating_add(answer.optimal.into());
        (!is_hidden).then_some(answer)
    }

    fn answer(&self, found: Found) -> Box<Answer> {
        let costs = match self.plan.has_costs {
            true => self.program.costs_with(&found.atoms, &found.values),
            false => Vec::from_iter(self.optimisation.is_empty.then_some(0)),
        };
        let (found, price) = match (&self.repair, found.dropped.len() as i64) {
            (Some(repair), _) => repair.interpret(found, &self.program),
            (None, count) => (
                self.without_cost_atoms(found),
                if self.request.goal == Goal::Repair { vec![count] } else { Vec::new() },
            ),
        };
        Box::new(Answer { found, costs, price, drops_sources: self.drops_sources, ..Answer::default() })
    }

    /// The engine's best attempt so far, which need not be a stable model.
    pub fn best_candidate(&self) -> Option<Box<Answer>> {
        Some(self.answer(self.engine()?.best_candidate()?))
    }

    pub fn is_exhausted(&self) -> bool {
        self.exhausted
    }

    pub fn outcome(&self) -> Outcome {
        match (self.counts.stable, self.exhausted || self.repair.as_ref().is_some_and(Repair::is_needed)) {
            (1.., _) => Outcome::Satisfiable,
            (0, true) => Outcome::Unsatisfiable,
            (0, false) => Outcome::Unknown,
        }
    }

    /// After a search without a model: root assumptions that cannot hold together, or else the request that would tell.
    pub fn core(&self) -> Result<Vec<Lit>, Box<Request>> {
        let own = self.engine().filter(|_| self.repair.is_none()).and_then(|engine| engine.failed_assumptions());
        // Under the host's bound, the engine has made its root assumptions hold for good.
        let own = if self.optimisation.bound.is_some() { Some(self.request.assumptions.clone()) } else { own };
        let own = own.or(self.optimisation.has_unmet_bound.then(Vec::new));
        let (cost_bound, clauses) = (self.plan.cost_bound.clone(), self.request.clauses.clone());
        own.ok_or_else(|| Box::new(Request { cost_bound, clauses, ..Request::default() }))
    }

    pub fn statistics(&self, into: &mut Statistics) {
        let ModelCounts { stable, optimal, extra, repairs } = self.counts;
        into.add("models", stable as f64);
        for (key, count) in [("models.optimal", optimal), ("models.extra", extra), ("models.repairs", repairs)] {
            if count > 0 {
                into.add(key, count as f64);
            }
        }
        self.of_finished.iter().for_each(|(key, value)| into.add(key.to_owned(), value));
        let waiting = self.repair.as_ref().and_then(Repair::waiting);
        self.engine().into_iter().chain(waiting).for_each(|engine| engine.statistics(into));
    }

    pub fn memory(&self) -> usize {
        let own = self.repair.as_ref().map_or(0, Repair::memory) + self.sampler.as_deref().map_or(0, Sampler::memory);
        let settled = self.settled.as_ref().map_or(0, |settled| settled.own_program_memory());
        own + settled + self.enumeration.bytes + self.engine().map_or(0, Engine::memory)
    }
}
