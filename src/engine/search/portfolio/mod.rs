//! The engine `auto`: a conflict-driven search that starts other methods when it does not finish at once.
//!
//! That first search, the primary, keeps the portfolio complete and exact. Helpers lead it to a first model, which it
//! then finds again by following theirs; improve on its models; or take over an enumeration. On one thread they take
//! turns by ticks, and on several they run side by side.

mod factory;
mod member;
mod mutexes;
#[cfg(test)]
mod tests;
mod turns;

use std::sync::Arc;

use self::factory::Factory;
use self::member::{Kind, Member, Totals};
use self::mutexes::MutexState;
use self::turns::IMPORT_GAP;
use crate::engine::compile::{Compiled, Incumbent};
use crate::engine::search::cdcl::Cdcl;
use crate::engine::search::scheduler::Clock;
use crate::engine::{Engine, Found, Goal, Progress, Request, Step};
use crate::error::{ErrorKind, Result};
use crate::ground::{AtomSet, GroundProgram, Lit};
use crate::options::Options;
use crate::runtime::{Limits, Stop, ThreadPool};
use crate::statistics::Statistics;

/// The primary works alone for so many ticks, and for more on a large program, where helpers take long to set up.
const TICKS_ALONE: u64 = 300_000;
const BYTES_PER_TICK_ALONE: u64 = 8;
/// It is left alone for up to so many times as long while it meets hardly a conflict on its way through priorities.
const MOST_ALONE_WHILE_EASY: u64 = 12;
/// When hurried, the helpers start at once and the primary so many ticks late, as it would end a small search alone.
const HURRIED_DELAY: u64 = 20_000;
/// An enumeration goes to the enumerator once the host has shown that it wants more models than these.
const MODELS_BEFORE_HANDOFF: usize = 4;
/// If there was no memory for the helpers, it tries again when its ticks have grown by this factor.
const RETRY_GAP: u64 = 4;

/// What the work on one request has come to.
#[derive(Default)]
struct RequestState {
    /// The primary's ticks at which helpers are started, if they are still to be.
    helpers_due: Option<u64>,
    has_model: bool,
    best: Option<Incumbent>,
    /// The host wants only models that are cheaper than this.
    bound: Option<Vec<i64>>,
    /// What is left of the present turn.
    turn: u64,
    report_due: bool,
    /// The primary's ticks from which it takes another assignment from the local search, and the score of the last.
    next_import: (u64, f64),
    /// While the enumerator is still to take over: the models that the primary has given and left.
    given: Option<Vec<AtomSet>>,
    enumerator: Option<Box<Member>>,
    /// The primary stands at a model that it has given.
    at_model: bool,
    /// Once a helper has exhausted the search: its failed assumptions.
    helper_core: Option<Option<Vec<Lit>>>,
}

pub struct Portfolio {
    primary: Member<Cdcl>,
    helpers: Vec<Box<Member>>,
    factory: Factory,
    thread_pool: ThreadPool,
    state: RequestState,
    mutexes: MutexState,
    totals: Totals,
}

impl Portfolio {
    pub fn new(
        program: &Arc<GroundProgram>,
        compiled: &Compiled,
        request: &Request,
        options: &Options,
        limits: &mut Limits,
    ) -> Result<Self> {
        let mut portfolio = Self {
            primary: Member::new(Kind::Cdcl, Cdcl::new(compiled, request, options, limits)?, Clock::START),
            helpers: Vec::new(),
            factory: Factory::new(program, compiled, request, options),
            thread_pool: ThreadPool::default(),
            state: RequestState::default(),
            mutexes: MutexState::default(),
            totals: Totals::default(),
        };
        portfolio.begin();
        Ok(portfolio)
    }

    fn ticks_alone(&self) -> u64 {
        let usual = TICKS_ALONE + self.primary.engine.solver_memory() as u64 / BYTES_PER_TICK_ALONE;
        // The states of a host's propagator may wait for each other, so all their threads must run.
        let needs_all_threads = self.primary.engine.atom_map().has_hosts && self.factory.options.threads > 1;
        if self.factory.options.cdcl_hurried || needs_all_threads { 0 } else { usual }
    }

    /// A primary that settles one priority after the other needs no help.
    fn work_alone(&mut self, ticks: u64) {
        let priority = self.primary.engine.proven().0;
        self.primary.run(|engine| engine.work(ticks));
        let is_easy = self.primary.engine.is_nearly_conflict_free()
            && self.primary.ticks < MOST_ALONE_WHILE_EASY * self.ticks_alone();
        if (is_easy || self.primary.engine.proven().0 > priority) && self.state.helpers_due.is_some() {
            self.state.helpers_due = Some(self.primary.ticks + self.ticks_alone());
        }
    }

    fn begin(&mut self) {
        let alone = self.ticks_alone();
        self.state = RequestState {
            helpers_due: Some(alone),
            next_import: (IMPORT_GAP * alone, f64::INFINITY),
            ..RequestState::default()
        };
        (self.primary.ticks, self.primary.improved_at) = (0, 0);
    }

    fn note_first_model(&mut self) {
        if !std::mem::replace(&mut self.state.has_model, true) {
            self.keep_optimisers();
            self.state.helpers_due.take_if(|_| self.factory.request.goal != Goal::Optimise);
            self.state.given = self.factory.may_hand_off(&self.primary.engine).then(Vec::new);
        }
    }

    fn model_source(&self) -> &dyn Engine {
        self.state.enumerator.as_ref().map_or(&self.primary.engine, |member| &member.engine)
    }

    fn others(&self) -> impl Iterator<Item = &Box<Member>> {
        self.helpers.iter().chain(&self.state.enumerator)
    }

    fn hand_off(&mut self, limits: &mut Limits) -> Result<()> {
        let known = self.state.given.iter().flatten().cloned().chain([self.primary.engine.found().atoms]).collect();
        self.thread_pool = ThreadPool::default();
        let enumerator = unless_out_of_memory(self.factory.enumerator(&self.primary.engine, known, limits))?;
        (self.state.given, self.state.enumerator) = (None, enumerator.flatten());
        Ok(())
    }

    fn prepare_helper(&mut self, index: usize, limits: &mut Limits) -> Result<()> {
        let (held, member) = (self.memory(), &mut self.helpers[index]);
        if unless_out_of_memory(limits.beside(held, |limits| member.engine.prepare(limits)))?.is_none() {
            let kind = member.kind;
            self.remove_helpers(|member| member.kind == kind);
        }
        Ok(())
    }

    /// Records a slice of the member that enumerates alone, in which it added `models`.
    fn record_enumeration(&mut self, models: u64) -> Step {
        let Some(enumerator) = &mut self.state.enumerator else {
            self.totals.record(&mut self.primary, models);
            return self.primary.take_step();
        };
        let (ticks, step) = (self.totals.record(enumerator, models), enumerator.take_step());
        self.state.report_due = self.primary.engine.count_foreign_work(ticks) && step != Step::Exhausted;
        step
    }
}

impl RequestState {
    /// Keeps `model` if it is the best so far, and returns whether it is.
    fn offer(&mut self, model: Incumbent, finder: &mut Member) -> bool {
        let is_better = self.best.as_ref().is_none_or(|best| model.sums < best.sums);
        if is_better {
            (self.best, finder.improved_at) = (Some(model), finder.ticks);
        }
        is_better
    }

    /// Whether the model at which the primary stands is the last that it is to give.
    fn is_handoff_due(&self) -> bool {
        self.given.as_ref().is_some_and(|given| given.len() + 1 >= MODELS_BEFORE_HANDOFF)
    }
}

/// The primary can do without help, so a lack of memory for that is no reason to stop.
fn unless_out_of_memory<T>(help: Result<T>) -> Result<Option<T>> {
    match help {
        Err(error) if error.kind() == ErrorKind::Stopped(Stop::Memory) => Ok(None),
        help => help.map(Some),
    }
}

impl Engine for Portfolio {
    fn work(&mut self, ticks: u64) -> Step {
        if std::mem::take(&mut self.state.report_due) {
            return Step::Iteration;
        } else if self.state.helper_core.is_some() {
            return Step::Exhausted;
        }
        if let Some(enumerator) = &mut self.state.enumerator {
            let step = enumerator.run(|engine| engine.work(ticks));
            return self.record_enumeration((step == Step::Model).into());
        } else if let Some(given) = self.state.given.as_mut().filter(|_| self.state.at_model) {
            given.push(self.primary.engine.found().atoms);
        }
        let mut improved = false;
        if self.helpers.is_empty() {
            self.work_alone(ticks);
        } else {
            self.round(ticks);
            improved = self.collect_results();
        }
        let (mut step, mut is_better) = (self.primary.take_step(), false);
        if step == Step::Model
            && let Some(model) = self.primary.engine.incumbent()
        {
            (step, is_better) = (Step::Paused, self.state.offer(model, &mut self.primary));
        }
        self.state.at_model = step == Step::Model;
        self.totals.record(&mut self.primary, (is_better || self.state.at_model && !improved).into());
        if improved || is_better || step == Step::Model {
            self.state.report_due |= step == Step::Iteration;
            self.note_first_model();
            return Step::Model;
        }
        step
    }

    fn found(&self) -> Found {
        match &self.state.best {
            Some(best) => {
                let Incumbent { atoms, values, attachments, .. } = best.clone();
                Found { atoms, values, attachments, ..Found::default() }
            }
            None => self.model_source().found(),
        }
    }

    fn count(&mut self, ticks: u64, most: u64, count: &mut u64) -> Step {
        if !self.state.has_model || self.state.given.is_some() || self.state.report_due {
            let step = self.work(ticks);
            *count += u64::from(step == Step::Model);
            return step;
        }
        let (before, member) = (*count, self.state.enumerator.as_deref_mut().unwrap_or(&mut self.primary));
        member.run(|engine| engine.count(ticks, most, count));
        self.record_enumeration(*count - before)
    }

    fn is_exact(&self) -> bool {
        true
    }

    fn is_exhausted(&self) -> bool {
        self.state.helper_core.is_some() || self.model_source().is_exhausted()
    }

    fn require_any(&mut self, lits: &[Lit]) {
        self.primary.engine.require_any(lits);
    }

    fn add_clause(&mut self, lits: &[Lit]) {
        self.factory.request.clauses.push(lits.iter().copied());
        if let Some(enumerator) = &mut self.state.enumerator {
            return enumerator.engine.add_clause(lits);
        }
        self.state.given = None;
        self.remove_helpers(|member| member.kind != Kind::Cdcl);
        self.helpers.iter_mut().for_each(|member| member.engine.add_clause(lits));
        self.primary.engine.add_clause(lits);
    }

    fn undercut(&mut self, costs: &[i64]) {
        self.primary.engine.undercut(costs);
        self.state.bound = Some(costs.to_vec());
    }

    fn failed_assumptions(&self) -> Option<Vec<Lit>> {
        self.state.helper_core.clone().unwrap_or_else(|| self.primary.engine.failed_assumptions())
    }

    fn settled_value(&self, atom: crate::ground::Atom) -> Option<bool> {
        self.primary.engine.settled_value(atom)
    }

    fn renew(
        &mut self,
        program: &GroundProgram,
        request: &Request,
        options: &Options,
        limits: &mut Limits,
    ) -> Result<bool> {
        self.remove_helpers(|_| true);
        self.state.enumerator.iter().for_each(|member| member.statistics(&mut self.totals.of_removed));
        let sound = self.primary.engine.renew(program, request, options, limits)?;
        if sound {
            self.factory.renew(&self.primary.engine, program, request, options, limits)?;
            self.begin();
            self.find_layers_if_due(program, limits)?;
        }
        Ok(sound)
    }

    fn wants_preparing(&self) -> bool {
        self.state.helpers_due.is_some_and(|due| self.primary.ticks >= due)
            || self.state.at_model && self.state.is_handoff_due()
            || self.helpers.iter().any(|member| member.engine.wants_preparing())
            || self.wants_mutexes()
    }

    fn prepare(&mut self, limits: &mut Limits) -> Result<()> {
        if self.state.is_handoff_due() {
            return self.hand_off(limits);
        } else if let Some(index) = self.helpers.iter().position(|member| member.engine.wants_preparing()) {
            return self.prepare_helper(index, limits);
        } else if self.state.helpers_due.is_none_or(|due| self.primary.ticks < due) && self.wants_mutexes() {
            // After the helpers, so that they get them too.
            return self.add_mutexes(limits);
        }
        let threads = self.factory.options.threads;
        if self.thread_pool.size() != ThreadPool::usable(threads) {
            self.thread_pool = ThreadPool::new(threads)?;
        }
        let helpers = unless_out_of_memory(self.factory.helpers(&mut self.primary, self.state.has_model, limits))?;
        // The host may raise the limit.
        self.state.helpers_due = helpers.is_none().then(|| RETRY_GAP * self.primary.ticks + TICKS_ALONE);
        (self.helpers, self.state.turn) = (helpers.unwrap_or_default(), 0);
        if self.factory.options.cdcl_hurried {
            self.primary.clock.charge(HURRIED_DELAY);
        }
        Ok(())
    }

    fn retune(&mut self, options: &Options) {
        self.primary.engine.retune(options);
        let kept = &mut self.factory.options;
        (kept.threads, kept.cdcl_without, kept.cdcl_hurried) =
            (options.threads, options.cdcl_without, options.cdcl_hurried);
        let quiet = self.factory.quiet_options();
        self.helpers.iter_mut().for_each(|member| member.engine.retune(&quiet));
    }

    fn progress(&self, into: &mut Progress) {
        self.primary.engine.progress(into);
    }

    fn lower_bounds(&self) -> Vec<i64> {
        self.others().map(|member| member.engine.lower_bounds()).fold(self.primary.engine.lower_bounds(), Ord::max)
    }

    fn best_candidate(&self) -> Option<Found> {
        if self.state.best.is_some() { Some(self.found()) } else { self.primary.engine.best_candidate() }
    }

    fn statistics(&self, into: &mut Statistics) {
        self.totals.statistics(into);
        self.mutexes.statistics(into);
        self.primary.engine.statistics(into);
        self.totals.of_removed.iter().for_each(|(key, value)| into.add(key.to_owned(), value));
        self.others().for_each(|member| member.statistics(into));
    }

    fn memory(&self) -> usize {
        let others: usize = self.others().map(|member| member.engine.memory()).sum();
        self.primary.engine.memory() + others + self.mutexes.memory()
    }
}
