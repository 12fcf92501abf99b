//! The engine `auto`: a conflict-driven search that starts other methods when it does not finish at once.
//!
//! That first search, the primary, keeps the portfolio complete and exact. Helpers lead it to a first model, which it
//! then finds again by following theirs; improve on its models; or take over an enumeration. On one thread they take
//! turns by ticks, and on several they run side by side.

mod factory;
mod handoff;
mod member;
mod shares;
#[cfg(test)]
mod tests;
mod totals;

use self::factory::Factory;
use self::handoff::Handoff;
use self::member::{Kind, Member, Method, News};
use self::shares::share;
use self::totals::Totals;
use crate::engine::compile::{Compiled, Incumbent};
use crate::engine::search::cdcl::Cdcl;
use crate::engine::{Engine, Found, Goal, Progress, Request, Step};
use crate::error::{ErrorKind, Result};
use crate::ground::{GroundProgram, Lit};
use crate::options::Options;
use crate::runtime::{Limits, Stop, ThreadPool};
use crate::statistics::Statistics;
use std::sync::Arc;

/// The primary works alone for so many ticks, and for more on a large program, where helpers take long to set up.
const TICKS_ALONE: u64 = 300_000;
const BYTES_PER_TICK_ALONE: u64 = 8;
/// It is left alone for up to so many times as long while it meets hardly a conflict on its way through priorities.
const MOST_ALONE_WHILE_EASY: u64 = 12;
/// A turn is long enough for a method to make up for its cold cache.
const TURN: u64 = 1_000_000;

/// The primary imports phases from the local search each time that its ticks have grown by this factor.
const IMPORT_GAP: u64 = 2;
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
    handoff: Handoff,
    /// The primary stands at a model that it has given.
    at_model: bool,
    /// Once a helper has exhausted the search: its failed assumptions.
    helper_core: Option<Option<Vec<Lit>>>,
}

pub struct Portfolio {
    primary: Member<Cdcl>,
    helpers: Vec<Box<Member>>,
    factory: Factory,
    thread_pool: Option<ThreadPool>,
    state: RequestState,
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
            primary: Member::new(Kind::Cdcl, Cdcl::new(compiled, request, options, limits)?, 0.0),
            helpers: Vec::new(),
            factory: Factory::new(program, compiled, request, options),
            thread_pool: None,
            state: RequestState::default(),
            totals: Totals::default(),
        };
        portfolio.begin();
        Ok(portfolio)
    }

    fn ticks_alone(&self) -> u64 {
        TICKS_ALONE + self.primary.method.solver_memory() as u64 / BYTES_PER_TICK_ALONE
    }

    /// A lead that settles one priority after the other needs no help.
    fn work_alone(&mut self, ticks: u64) {
        let priority = self.primary.method.proven().0;
        (&mut self.primary as &mut Member).work(ticks);
        let is_easy = self.primary.method.is_nearly_conflict_free()
            && self.primary.ticks < MOST_ALONE_WHILE_EASY * self.ticks_alone();
        if (is_easy || self.primary.method.proven().0 > priority) && self.state.helpers_due.is_some() {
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
        self.primary.begin_request();
    }

    fn remove_helpers(&mut self, is_removed: impl Fn(&Member) -> bool) {
        self.helpers
            .extract_if(.., |member| is_removed(member))
            .for_each(|member| member.statistics(&mut self.totals.of_removed));
        if self.helpers.is_empty() {
            self.primary.method.solver().share_clauses(0);
            self.primary.is_scheduled = true;
        }
        self.state.turn = 0;
    }

    /// Once there is a model, only those stay that can find better ones.
    fn keep_optimisers(&mut self) {
        let optimises = self.factory.request.goal == Goal::Optimise;
        self.remove_helpers(|member| !optimises || member.kind == Kind::Walk);
    }

    /// Gives each thread the member that has had the least of its share.
    fn start_turn(&mut self) {
        let glue = self.primary.method.solver().mean_glue();
        self.helpers.iter_mut().for_each(|member| member.share = share(member, &self.primary, glue));
        self.exchange_clauses();
        self.import_phases();
        let threads = self.thread_pool.as_ref().map_or(1, ThreadPool::size);
        let mut members = all(&mut self.primary, &mut self.helpers);
        members.sort_by(|one, other| one.clock.total_cmp(&other.clock));
        // One that cannot use up its share on a thread of its own saves up no more than a turn.
        let earliest = members.get(threads).map_or(0.0, |waiting| waiting.clock - TURN as f64 / waiting.share);
        for (place, member) in members.into_iter().enumerate() {
            (member.is_scheduled, member.clock) = (place < threads, member.clock.max(earliest));
        }
        self.state.turn = TURN;
    }

    /// Gives the primary the best assignment of the local search to start from.
    fn import_phases(&mut self) {
        let (due, last_score) = self.state.next_import;
        let walk = self.helpers.iter().find(|member| member.kind == Kind::Walk && self.primary.ticks >= due);
        let Some(walk) = walk.and_then(|member| member.method.as_engine()) else { return };
        let mut progress = Progress::default();
        walk.progress(&mut progress);
        if progress.best_score < last_score
            && let Some(candidate) = walk.best_candidate()
        {
            self.primary.method.follow(&candidate.atoms);
            self.state.next_import = (IMPORT_GAP * self.primary.ticks, progress.best_score);
        }
    }

    fn exchange_clauses(&mut self) {
        let mut members = all(&mut self.primary, &mut self.helpers);
        let mut searches: Vec<_> = members.iter_mut().filter_map(|member| member.method.as_cdcl()).collect();
        // A clause may rest on the best model's cost, which all must therefore know.
        self.state.best.iter().for_each(|best| searches.iter_mut().for_each(|search| search.improve_on(best)));
        self.state.bound.iter().for_each(|bound| searches.iter_mut().for_each(|search| search.undercut(bound)));
        for sender in 0..searches.len() {
            let clauses = searches[sender].solver().take_shared();
            let receivers = searches.iter_mut().enumerate().filter(|receiver| receiver.0 != sender);
            receivers.for_each(|(_, receiver)| receiver.solver().receive(&clauses));
        }
    }

    fn round(&mut self, ticks: u64) {
        if self.state.turn == 0 {
            self.start_turn();
        }
        self.state.turn = self.state.turn.saturating_sub(ticks);
        let mut members = all(&mut self.primary, &mut self.helpers);
        members.retain(|member| member.is_scheduled);
        let best = self.state.best.as_ref();
        let work = |member: &mut &mut Member, ticks| {
            best.iter().for_each(|best| member.method.adopt(best));
            member.work(ticks)
        };
        match &self.thread_pool {
            Some(thread_pool) => thread_pool.share(&mut members, ticks, work),
            None => members.iter_mut().for_each(|member| _ = work(member, ticks)),
        }
    }

    /// Takes the results of the helpers. Returns whether there is a better model.
    fn collect_results(&mut self) -> bool {
        let (mut improved, mut model, mut foreign, mut gives_up) = (false, None, 0, false);
        for member in &mut self.helpers {
            let fresh = member.take_unrecorded();
            self.totals.record(member.kind, fresh, 0);
            foreign = fresh.max(foreign);
            match member.news.take() {
                // The models that a search of neighbourhoods starts from may break the bound.
                Some(News::Better(better)) if !self.primary.method.is_within(&better, &self.factory.request) => {}
                Some(News::Better(better)) => improved |= self.state.offer(better, member, &mut self.totals),
                Some(News::Step(Step::Model)) => model = member.found().map(|found| (found, member.kind)),
                Some(News::Step(Step::Exhausted)) => {
                    self.state.helper_core = member.method.as_cdcl().map(|cdcl| cdcl.failed_assumptions());
                }
                Some(News::Step(Step::OutOfIterations)) => gives_up = true,
                _ => {}
            }
        }
        if gives_up {
            self.remove_helpers(|member| member.kind == Kind::Walk);
        }
        self.state.report_due |= self.primary.method.count_foreign_work(foreign);
        let primary_goes_on = matches!(self.primary.news, None | Some(News::Step(Step::Iteration)));
        if let Some((found, kind)) = model.filter(|_| !self.state.has_model && primary_goes_on) {
            self.primary.method.follow(&found.atoms);
            self.totals.record(kind, 0, 1);
            self.keep_optimisers();
            self.helpers.iter_mut().for_each(|member| member.clock = member.clock.max(self.primary.clock + 1.0));
        }
        improved
    }

    fn note_first_model(&mut self) {
        if !std::mem::replace(&mut self.state.has_model, true) {
            self.keep_optimisers();
            self.state.helpers_due.take_if(|_| self.factory.request.goal != Goal::Optimise);
            if self.factory.may_hand_off(&self.primary.method) {
                self.state.handoff = Handoff::Pending(Vec::new());
            }
        }
    }

    fn model_source(&self) -> &dyn Engine {
        self.state.handoff.engine().unwrap_or(&self.primary.method)
    }

    fn hand_off(&mut self, limits: &mut Limits) -> Result<()> {
        let Handoff::Pending(known) = &self.state.handoff else { return Ok(()) };
        let known = known.iter().cloned().chain([self.primary.method.found().atoms]).collect();
        self.thread_pool = None;
        let enumerator = unless_out_of_memory(self.factory.enumerator(&self.primary.method, known, limits))?.flatten();
        self.state.handoff = enumerator.map_or(Handoff::None, |engine| Handoff::Done(Box::new(engine), 0));
        Ok(())
    }

    /// Records a slice of the enumerator, in which it added `models`.
    fn after_enumerator(&mut self, step: Step, models: u64) -> Step {
        if let Handoff::Done(enumerator, recorded) = &mut self.state.handoff {
            let effort = enumerator.effort();
            let fresh = effort.saturating_sub(std::mem::replace(recorded, effort));
            self.totals.record(Kind::Enumerator, fresh, models);
            self.state.report_due = self.primary.method.count_foreign_work(fresh) && step != Step::Exhausted;
        }
        step
    }
}

impl RequestState {
    fn offer(&mut self, model: Incumbent, finder: &mut Member, totals: &mut Totals) -> bool {
        let is_better = self.best.as_ref().is_none_or(|best| model.sums < best.sums);
        if is_better {
            self.best = Some(model);
            finder.improved_at = finder.ticks;
            totals.record(finder.kind, 0, 1);
        }
        is_better
    }
}

/// The primary can do without help, so a lack of memory for that is no reason to stop.
fn unless_out_of_memory<T>(help: Result<T>) -> Result<Option<T>> {
    match help {
        Err(error) if error.kind() == ErrorKind::Stopped(Stop::Memory) => Ok(None),
        help => help.map(Some),
    }
}

fn all<'a>(primary: &'a mut Member<Cdcl>, helpers: &'a mut [Box<Member>]) -> Vec<&'a mut Member> {
    [primary as &mut Member].into_iter().chain(helpers.iter_mut().map(|member| &mut **member)).collect()
}

impl Engine for Portfolio {
    fn work(&mut self, ticks: u64) -> Step {
        if std::mem::take(&mut self.state.report_due) {
            return Step::Iteration;
        } else if self.state.helper_core.is_some() {
            return Step::Exhausted;
        }
        match &mut self.state.handoff {
            Handoff::Done(enumerator, _) => {
                let step = enumerator.work(ticks);
                return self.after_enumerator(step, (step == Step::Model).into());
            }
            Handoff::Pending(known) if self.state.at_model => known.push(self.primary.method.found().atoms),
            _ => {}
        }
        let mut improved = false;
        if self.helpers.is_empty() {
            self.work_alone(ticks);
        } else {
            self.round(ticks);
            improved = self.collect_results();
        }
        let step = match self.primary.news.take() {
            Some(News::Better(better)) => {
                improved |= self.state.offer(better, &mut self.primary, &mut self.totals);
                Step::Paused
            }
            Some(News::Step(step)) => step,
            None => Step::Paused,
        };
        self.state.at_model = step == Step::Model;
        self.totals.record(Kind::Cdcl, self.primary.take_unrecorded(), (self.state.at_model && !improved).into());
        if improved || step == Step::Model {
            self.state.report_due |= step == Step::Iteration;
            self.note_first_model();
            return Step::Model;
        }
        step
    }

    fn found(&self) -> Found {
        match &self.state.best {
            Some(best) => Found { atoms: best.atoms.clone(), ..Found::default() },
            None => self.model_source().found(),
        }
    }

    fn count(&mut self, ticks: u64, most: u64, count: &mut u64) -> Step {
        let (before, primary_ticks) = (*count, self.primary.method.ticks());
        match &mut self.state.handoff {
            Handoff::Done(enumerator, _) if !self.state.report_due => {
                let step = enumerator.count(ticks, most, count);
                self.after_enumerator(step, *count - before)
            }
            Handoff::None if self.state.has_model && !self.state.report_due => {
                let step = self.primary.method.count(ticks, most, count);
                self.totals.record(Kind::Cdcl, self.primary.method.ticks() - primary_ticks, *count - before);
                step
            }
            _ => {
                let step = Engine::work(self, ticks);
                *count += u64::from(step == Step::Model);
                step
            }
        }
    }

    fn is_exact(&self) -> bool {
        true
    }

    fn is_exhausted(&self) -> bool {
        self.state.helper_core.is_some() || self.model_source().is_exhausted()
    }

    fn require_any(&mut self, lits: &[Lit]) {
        self.primary.method.require_any(lits);
    }

    fn undercut(&mut self, costs: &[i64]) {
        self.primary.method.undercut(costs);
        self.state.bound = Some(costs.to_vec());
    }

    fn failed_assumptions(&self) -> Option<Vec<Lit>> {
        self.state.helper_core.clone().unwrap_or_else(|| self.primary.method.failed_assumptions())
    }

    fn renew(
        &mut self,
        program: &GroundProgram,
        request: &Request,
        options: &Options,
        limits: &mut Limits,
    ) -> Result<bool> {
        self.remove_helpers(|_| true);
        self.state.handoff.engine().iter().for_each(|enumerator| enumerator.statistics(&mut self.totals.of_removed));
        let sound = self.primary.method.renew(program, request, options, limits)?;
        if sound {
            self.factory.renew(&self.primary.method, program, request, options, limits)?;
            self.begin();
        }
        Ok(sound)
    }

    fn wants_preparing(&self) -> bool {
        self.state.helpers_due.is_some_and(|due| self.primary.ticks >= due)
            || self.state.at_model && self.state.handoff.is_due()
    }

    fn prepare(&mut self, limits: &mut Limits) -> Result<()> {
        if self.state.handoff.is_due() {
            return self.hand_off(limits);
        }
        let threads = self.factory.options.threads;
        if threads > 1 && self.thread_pool.as_ref().is_none_or(|thread_pool| thread_pool.size() as u64 != threads) {
            self.thread_pool = Some(ThreadPool::new(threads)?);
        }
        self.thread_pool.take_if(|_| threads == 1);
        let helpers = unless_out_of_memory(self.factory.helpers(&mut self.primary, self.state.has_model, limits))?;
        // The host may raise the limit.
        self.state.helpers_due = helpers.is_none().then(|| RETRY_GAP * self.primary.ticks + TICKS_ALONE);
        (self.helpers, self.state.turn) = (helpers.unwrap_or_default(), 0);
        Ok(())
    }

    fn retune(&mut self, options: &Options) {
        self.primary.method.retune(options);
        self.helpers
            .iter_mut()
            .filter_map(|member| member.method.as_cdcl())
            .for_each(|helper| helper.configure(options));
        let kept = &mut self.factory.options;
        (kept.threads, kept.cdcl_without, kept.cdcl_hurried) =
            (options.threads, options.cdcl_without, options.cdcl_hurried);
    }

    fn progress(&self, into: &mut Progress) {
        self.primary.method.progress(into);
    }

    fn lower_bounds(&self) -> Vec<i64> {
        let helpers = self.helpers.iter().filter_map(|member| member.method.as_engine());
        helpers.map(Engine::lower_bounds).fold(self.primary.method.lower_bounds(), Ord::max)
    }

    fn best_candidate(&self) -> Option<Found> {
        if self.state.best.is_some() { Some(self.found()) } else { self.primary.method.best_candidate() }
    }

    fn statistics(&self, into: &mut Statistics) {
        self.totals.statistics(into);
        self.primary.method.statistics(into);
        self.totals.of_removed.iter().for_each(|(key, value)| into.add(key.to_owned(), value));
        self.helpers.iter().for_each(|member| member.statistics(into));
        self.state.handoff.engine().iter().for_each(|enumerator| enumerator.statistics(into));
    }

    fn memory(&self) -> usize {
        let enumerator = self.state.handoff.engine().map_or(0, Engine::memory);
        enumerator
            + Method::memory(&self.primary.method)
            + self.helpers.iter().map(|member| member.method.memory()).sum::<usize>()
    }
}
