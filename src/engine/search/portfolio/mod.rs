//! The engine `auto`: a conflict-driven search that calls in other methods when it does not finish at once.
//!
//! That first search, the lead, keeps the portfolio complete and exact. Others help it to a first model, which it then
//! finds again by following theirs; improve on its models; or take over an enumeration. On one thread they take turns
//! by ticks, and on several they run side by side.

mod accounts;
mod member;
mod recruit;
mod shares;
mod succession;
#[cfg(test)]
mod tests;

use self::accounts::Accounts;
use self::member::{Kind, Member, Method, News};
use self::recruit::Supplies;
use self::shares::share;
use self::succession::Succession;
use crate::engine::compile::{Compiled, Incumbent};
use crate::engine::search::cdcl::Cdcl;
use crate::engine::{Engine, Found, Goal, Progress, Request, Step};
use crate::error::{ErrorKind, Result};
use crate::ground::{GroundProgram, Lit};
use crate::options::Options;
use crate::runtime::{Limits, Stop, ThreadPool};
use crate::statistics::Statistics;
use std::sync::Arc;

/// The lead works alone for so many ticks, and for more on a large program, where others take long to set up.
const ALONE: u64 = 300_000;
const BYTES_PER_TICK_ALONE: u64 = 8;
/// It is left alone for up to so many times as long while it meets hardly a conflict on its way through priorities.
const MOST_ALONE_WHILE_EASY: u64 = 12;
/// A turn is long enough for a method to make up for its cold cache.
const TURN: u64 = 1_000_000;

/// The lead takes advice each time that its ticks have grown by this factor.
const ADVICE_GAP: u64 = 2;
/// If there was no room for the others, it tries again when its ticks have grown by this factor.
const RETRY_GAP: u64 = 4;

/// What the work on one request has come to.
#[derive(Default)]
struct Course {
    /// The lead's ticks at which others are called in, if they are still to be.
    recruit_at: Option<u64>,
    has_model: bool,
    best: Option<Incumbent>,
    /// The host wants only models that are cheaper than this.
    bound: Option<Vec<i64>>,
    /// What is left of the present turn.
    turn: u64,
    report_due: bool,
    /// The lead's ticks from which it takes another assignment from the local search, and the score of the last.
    advice: (u64, f64),
    succession: Succession,
    /// The lead stands at a model that it has given.
    at_model: bool,
    /// Once a member other than the lead has exhausted the search: what it blames.
    verdict: Option<Option<Vec<Lit>>>,
}

pub struct Portfolio {
    lead: Member<Cdcl>,
    others: Vec<Box<Member>>,
    supplies: Supplies,
    thread_pool: Option<ThreadPool>,
    course: Course,
    accounts: Accounts,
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
            lead: Member::new(Kind::Cdcl, Cdcl::new(compiled, request, options, limits)?, 0.0),
            others: Vec::new(),
            supplies: Supplies::new(program, compiled, request, options),
            thread_pool: None,
            course: Course::default(),
            accounts: Accounts::default(),
        };
        portfolio.begin();
        Ok(portfolio)
    }

    fn ticks_alone(&self) -> u64 {
        ALONE + self.lead.method.solver_memory() as u64 / BYTES_PER_TICK_ALONE
    }

    /// A lead that settles one priority after the other needs no help.
    fn work_alone(&mut self, ticks: u64) {
        let priority = self.lead.method.proven().0;
        (&mut self.lead as &mut Member).work(ticks);
        let is_easy =
            self.lead.method.is_nearly_conflict_free() && self.lead.ticks < MOST_ALONE_WHILE_EASY * self.ticks_alone();
        if (is_easy || self.lead.method.proven().0 > priority) && self.course.recruit_at.is_some() {
            self.course.recruit_at = Some(self.lead.ticks + self.ticks_alone());
        }
    }

    fn begin(&mut self) {
        let alone = self.ticks_alone();
        self.course =
            Course { recruit_at: Some(alone), advice: (ADVICE_GAP * alone, f64::INFINITY), ..Course::default() };
        self.lead.begin_request();
    }

    fn dismiss(&mut self, leaves: impl Fn(&Member) -> bool) {
        self.others
            .extract_if(.., |member| leaves(member))
            .for_each(|member| member.statistics(&mut self.accounts.retired));
        if self.others.is_empty() {
            self.lead.method.solver().share_clauses(0);
            self.lead.is_on_turn = true;
        }
        self.course.turn = 0;
    }

    /// Once there is a model, only those stay that can find better ones.
    fn dismiss_after_model(&mut self) {
        let optimises = self.supplies.request.goal == Goal::Optimise;
        self.dismiss(|member| !optimises || member.kind == Kind::Walk);
    }

    /// Gives each thread the member that has had the least of its share.
    fn start_turn(&mut self) {
        let glue = self.lead.method.solver().mean_glue();
        self.others.iter_mut().for_each(|member| member.share = share(member, &self.lead, glue));
        self.exchange_clauses();
        self.advise_lead();
        let threads = self.thread_pool.as_ref().map_or(1, ThreadPool::size);
        let mut members = all(&mut self.lead, &mut self.others);
        members.sort_by(|one, other| one.clock.total_cmp(&other.clock));
        // One that cannot use up its share on a thread of its own saves up no more than a turn.
        let earliest = members.get(threads).map_or(0.0, |waiting| waiting.clock - TURN as f64 / waiting.share);
        for (place, member) in members.into_iter().enumerate() {
            (member.is_on_turn, member.clock) = (place < threads, member.clock.max(earliest));
        }
        self.course.turn = TURN;
    }

    /// Gives the lead the best assignment of the local search to start from.
    fn advise_lead(&mut self) {
        let (due, last_score) = self.course.advice;
        let walk = self.others.iter().find(|member| member.kind == Kind::Walk && self.lead.ticks >= due);
        let Some(walk) = walk.and_then(|member| member.method.as_engine()) else { return };
        let mut progress = Progress::default();
        walk.progress(&mut progress);
        if progress.best_score < last_score
            && let Some(candidate) = walk.best_candidate()
        {
            self.lead.method.follow(&candidate.atoms);
            self.course.advice = (ADVICE_GAP * self.lead.ticks, progress.best_score);
        }
    }

    fn exchange_clauses(&mut self) {
        let mut members = all(&mut self.lead, &mut self.others);
        let mut searches: Vec<_> = members.iter_mut().filter_map(|member| member.method.as_cdcl()).collect();
        // A clause may rest on the best model's cost, which all must therefore know.
        self.course.best.iter().for_each(|best| searches.iter_mut().for_each(|search| search.improve_on(best)));
        self.course.bound.iter().for_each(|bound| searches.iter_mut().for_each(|search| search.undercut(bound)));
        for sender in 0..searches.len() {
            let clauses = searches[sender].solver().take_shared();
            let receivers = searches.iter_mut().enumerate().filter(|receiver| receiver.0 != sender);
            receivers.for_each(|(_, receiver)| receiver.solver().receive(&clauses));
        }
    }

    fn round(&mut self, ticks: u64) {
        if self.course.turn == 0 {
            self.start_turn();
        }
        self.course.turn = self.course.turn.saturating_sub(ticks);
        let mut members = all(&mut self.lead, &mut self.others);
        members.retain(|member| member.is_on_turn);
        let best = self.course.best.as_ref();
        let work = |member: &mut &mut Member, ticks| {
            best.iter().for_each(|best| member.method.adopt(best));
            member.work(ticks)
        };
        match &self.thread_pool {
            Some(thread_pool) => thread_pool.share(&mut members, ticks, work),
            None => members.iter_mut().for_each(|member| _ = work(member, ticks)),
        }
    }

    /// Takes in the news of the members other than the lead. Returns whether there is a better model.
    fn hear_others(&mut self) -> bool {
        let (mut improved, mut model, mut foreign, mut gives_up) = (false, None, 0, false);
        for member in &mut self.others {
            let fresh = member.take_unbooked();
            self.accounts.book(member.kind, fresh, 0);
            foreign = fresh.max(foreign);
            match member.news.take() {
                // The models that a search of neighbourhoods starts from may break the bound.
                Some(News::Better(better)) if !self.lead.method.is_within(&better, &self.supplies.request) => {}
                Some(News::Better(better)) => improved |= self.course.offer(better, member, &mut self.accounts),
                Some(News::Step(Step::Model)) => model = member.found().map(|found| (found, member.kind)),
                Some(News::Step(Step::Exhausted)) => {
                    self.course.verdict = member.method.as_cdcl().map(|cdcl| cdcl.failed_assumptions());
                }
                Some(News::Step(Step::OutOfIterations)) => gives_up = true,
                _ => {}
            }
        }
        if gives_up {
            self.dismiss(|member| member.kind == Kind::Walk);
        }
        self.course.report_due |= self.lead.method.count_foreign_work(foreign);
        let lead_goes_on = matches!(self.lead.news, None | Some(News::Step(Step::Iteration)));
        if let Some((found, kind)) = model.filter(|_| !self.course.has_model && lead_goes_on) {
            self.lead.method.follow(&found.atoms);
            self.accounts.book(kind, 0, 1);
            self.dismiss_after_model();
            self.others.iter_mut().for_each(|member| member.clock = member.clock.max(self.lead.clock + 1.0));
        }
        improved
    }

    fn note_first_model(&mut self) {
        if !std::mem::replace(&mut self.course.has_model, true) {
            self.dismiss_after_model();
            self.course.recruit_at.take_if(|_| self.supplies.request.goal != Goal::Optimise);
            if self.supplies.may_have_successor(&self.lead.method) {
                self.course.succession = Succession::Pending(Vec::new());
            }
        }
    }

    fn enumerator(&self) -> &dyn Engine {
        self.course.succession.engine().unwrap_or(&self.lead.method)
    }

    fn hand_over(&mut self, limits: &mut Limits) -> Result<()> {
        let Succession::Pending(known) = &self.course.succession else { return Ok(()) };
        let known = known.iter().cloned().chain([self.lead.method.found().atoms]).collect();
        self.thread_pool = None;
        let successor = if_there_is_room(self.supplies.successor(&self.lead.method, known, limits))?.flatten();
        self.course.succession = successor.map_or(Succession::None, |engine| Succession::Done(Box::new(engine), 0));
        Ok(())
    }

    /// Books a slice of the successor, in which it added `models`.
    fn after_successor(&mut self, step: Step, models: u64) -> Step {
        if let Succession::Done(successor, booked) = &mut self.course.succession {
            let effort = successor.effort();
            let fresh = effort.saturating_sub(std::mem::replace(booked, effort));
            self.accounts.book(Kind::Backdoor, fresh, models);
            self.course.report_due = self.lead.method.count_foreign_work(fresh) && step != Step::Exhausted;
        }
        step
    }
}

impl Course {
    fn offer(&mut self, model: Incumbent, finder: &mut Member, accounts: &mut Accounts) -> bool {
        let is_better = self.best.as_ref().is_none_or(|best| model.sums < best.sums);
        if is_better {
            self.best = Some(model);
            finder.advanced_at = finder.ticks;
            accounts.book(finder.kind, 0, 1);
        }
        is_better
    }
}

/// The lead can do without help, so a lack of memory for that is no reason to stop.
fn if_there_is_room<T>(help: Result<T>) -> Result<Option<T>> {
    match help {
        Err(error) if error.kind() == ErrorKind::Stopped(Stop::Memory) => Ok(None),
        help => help.map(Some),
    }
}

fn all<'a>(lead: &'a mut Member<Cdcl>, others: &'a mut [Box<Member>]) -> Vec<&'a mut Member> {
    [lead as &mut Member].into_iter().chain(others.iter_mut().map(|member| &mut **member)).collect()
}

impl Engine for Portfolio {
    fn work(&mut self, ticks: u64) -> Step {
        if std::mem::take(&mut self.course.report_due) {
            return Step::Iteration;
        } else if self.course.verdict.is_some() {
            return Step::Exhausted;
        }
        match &mut self.course.succession {
            Succession::Done(successor, _) => {
                let step = successor.work(ticks);
                return self.after_successor(step, (step == Step::Model).into());
            }
            Succession::Pending(known) if self.course.at_model => known.push(self.lead.method.found().atoms),
            _ => {}
        }
        let mut improved = false;
        if self.others.is_empty() {
            self.work_alone(ticks);
        } else {
            self.round(ticks);
            improved = self.hear_others();
        }
        let step = match self.lead.news.take() {
            Some(News::Better(better)) => {
                improved |= self.course.offer(better, &mut self.lead, &mut self.accounts);
                Step::Paused
            }
            Some(News::Step(step)) => step,
            None => Step::Paused,
        };
        self.course.at_model = step == Step::Model;
        self.accounts.book(Kind::Cdcl, self.lead.take_unbooked(), (self.course.at_model && !improved).into());
        if improved || step == Step::Model {
            self.course.report_due |= step == Step::Iteration;
            self.note_first_model();
            return Step::Model;
        }
        step
    }

    fn found(&self) -> Found {
        match &self.course.best {
            Some(best) => Found { atoms: best.atoms.clone(), ..Found::default() },
            None => self.enumerator().found(),
        }
    }

    fn count(&mut self, ticks: u64, most: u64, count: &mut u64) -> Step {
        let (before, lead_ticks) = (*count, self.lead.method.ticks());
        match &mut self.course.succession {
            Succession::Done(successor, _) if !self.course.report_due => {
                let step = successor.count(ticks, most, count);
                self.after_successor(step, *count - before)
            }
            Succession::None if self.course.has_model && !self.course.report_due => {
                let step = self.lead.method.count(ticks, most, count);
                self.accounts.book(Kind::Cdcl, self.lead.method.ticks() - lead_ticks, *count - before);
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
        self.course.verdict.is_some() || self.enumerator().is_exhausted()
    }

    fn require_any(&mut self, lits: &[Lit]) {
        self.lead.method.require_any(lits);
    }

    fn undercut(&mut self, costs: &[i64]) {
        self.lead.method.undercut(costs);
        self.course.bound = Some(costs.to_vec());
    }

    fn failed_assumptions(&self) -> Option<Vec<Lit>> {
        self.course.verdict.clone().unwrap_or_else(|| self.lead.method.failed_assumptions())
    }

    fn renew(
        &mut self,
        program: &GroundProgram,
        request: &Request,
        options: &Options,
        limits: &mut Limits,
    ) -> Result<bool> {
        self.dismiss(|_| true);
        self.course.succession.engine().iter().for_each(|successor| successor.statistics(&mut self.accounts.retired));
        let sound = self.lead.method.renew(program, request, options, limits)?;
        if sound {
            self.supplies.renew(&self.lead.method, program, request, options, limits)?;
            self.begin();
        }
        Ok(sound)
    }

    fn wants_preparing(&self) -> bool {
        self.course.recruit_at.is_some_and(|due| self.lead.ticks >= due)
            || self.course.at_model && self.course.succession.is_due()
    }

    fn prepare(&mut self, limits: &mut Limits) -> Result<()> {
        if self.course.succession.is_due() {
            return self.hand_over(limits);
        }
        let threads = self.supplies.options.threads;
        if threads > 1 && self.thread_pool.as_ref().is_none_or(|thread_pool| thread_pool.size() as u64 != threads) {
            self.thread_pool = Some(ThreadPool::new(threads)?);
        }
        self.thread_pool.take_if(|_| threads == 1);
        let recruits = if_there_is_room(self.supplies.recruit(&mut self.lead, self.course.has_model, limits))?;
        // The host may raise the limit.
        self.course.recruit_at = recruits.is_none().then(|| RETRY_GAP * self.lead.ticks + ALONE);
        (self.others, self.course.turn) = (recruits.unwrap_or_default(), 0);
        Ok(())
    }

    fn retune(&mut self, options: &Options) {
        self.lead.method.retune(options);
        self.others.iter_mut().filter_map(|member| member.method.as_cdcl()).for_each(|spare| spare.configure(options));
        let kept = &mut self.supplies.options;
        (kept.threads, kept.cdcl_without, kept.cdcl_hurried) =
            (options.threads, options.cdcl_without, options.cdcl_hurried);
    }

    fn progress(&self, into: &mut Progress) {
        self.lead.method.progress(into);
    }

    fn lower_bounds(&self) -> Vec<i64> {
        let others = self.others.iter().filter_map(|member| member.method.as_engine());
        others.map(Engine::lower_bounds).fold(self.lead.method.lower_bounds(), Ord::max)
    }

    fn best_candidate(&self) -> Option<Found> {
        if self.course.best.is_some() { Some(self.found()) } else { self.lead.method.best_candidate() }
    }

    fn statistics(&self, into: &mut Statistics) {
        self.accounts.statistics(into);
        self.lead.method.statistics(into);
        self.accounts.retired.iter().for_each(|(key, value)| into.add(key.to_owned(), value));
        self.others.iter().for_each(|member| member.statistics(into));
        self.course.succession.engine().iter().for_each(|successor| successor.statistics(into));
    }

    fn memory(&self) -> usize {
        let successor = self.course.succession.engine().map_or(0, Engine::memory);
        successor
            + Method::memory(&self.lead.method)
            + self.others.iter().map(|member| member.method.memory()).sum::<usize>()
    }
}
