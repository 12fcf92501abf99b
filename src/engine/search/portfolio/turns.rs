//! How the members take turns, and what they pass to each other between them.

use super::Portfolio;
use super::member::{Kind, Member};
use crate::engine::search::cdcl::Cdcl;
use crate::engine::search::scheduler;
use crate::engine::theory::integer;
use crate::engine::{Goal, Progress, Step};

/// A turn is long enough for a method to make up for its cold cache.
const TURN: u64 = 1_000_000;
const HURRIED_TURN: u64 = 300;
/// The primary imports phases from the local search each time that its ticks have grown by this factor.
pub const IMPORT_GAP: u64 = 2;

/// Without progress for so many ticks, a method that optimises has half its share.
const STALL_TICKS: f64 = 30e6;
/// The bounds on the share of the neighbourhood search.
const LEAST_OPTIMISING: f64 = 0.1;
const LEAST_REORDERING: f64 = 0.25;
const MOST_OPTIMISING: f64 = 3.0;
const HELPER_CDCL: f64 = 0.5;
/// Local search has the plain share or more, unless it has stalled far from a model.
const LEAST_WALK: f64 = 0.02;
const PLAIN_WALK: f64 = 0.1;
const MOST_WALK: f64 = 5.0;
/// Learnt clauses of this mean glue are far from any refutation. Local search then gets as much as cdcl.
const HIGH_GLUE: f64 = 22.0;
/// Clauses that stand in for a counting argument are long. From this glue on, pseudo-Boolean reasoning gets more than
/// it asks for.
const COUNTING_GLUE: f64 = 16.0;
const MOST_COUNTING_BOOST: f64 = 50.0;
/// And so many times as much while its lower bound is better than the primary's.
const BEST_BOUND_BOOST: f64 = 20.0;
const LEAST_COUNTING: f64 = 0.03;
const MOST_COUNTING: f64 = 20.0;

/// The share of `member`, if the first cdcl has 1 and learns clauses of mean `glue`.
fn share(member: &Member, primary: &Member, glue: f64) -> f64 {
    let stall = |member: &Member| (member.ticks - member.improved_at) as f64 + STALL_TICKS;
    // Better models come ever more rarely, so a wait counts against the time that it took to get there.
    let promise = (member.improved_at + TURN) as f64 / (member.ticks - member.improved_at + TURN) as f64;
    match member.kind {
        Kind::Walk => ((glue / HIGH_GLUE).powi(6).clamp(PLAIN_WALK, MOST_WALK) * member.engine.share()).max(LEAST_WALK),
        Kind::Lns => {
            (stall(primary) / stall(member) * promise.min(1.0).powi(2)).clamp(LEAST_OPTIMISING, MOST_OPTIMISING)
        }
        Kind::Reorder => promise.clamp(LEAST_REORDERING, MOST_OPTIMISING),
        Kind::Cdcl | Kind::Enumerator => HELPER_CDCL,
        Kind::PseudoBoolean => {
            let least = if member.engine.proven() > primary.engine.proven() { BEST_BOUND_BOOST } else { 1.0 };
            let boost = (glue / COUNTING_GLUE).powi(4).clamp(least, MOST_COUNTING_BOOST);
            (boost * member.engine.share()).clamp(LEAST_COUNTING, MOST_COUNTING)
        }
        Kind::Symmetry => member.engine.share(),
    }
}

fn all<'a>(primary: &'a mut Member<Cdcl>, helpers: &'a mut [Box<Member>]) -> Vec<&'a mut Member> {
    [primary as &mut Member].into_iter().chain(helpers.iter_mut().map(|member| &mut **member)).collect()
}

impl Portfolio {
    /// Lets the members whose turn it is work for about `ticks` each.
    pub(super) fn round(&mut self, ticks: u64) {
        let turn = if self.factory.options.cdcl_hurried { HURRIED_TURN } else { TURN };
        let ticks = ticks.min(turn);
        if self.state.turn == 0 {
            self.start_turn(turn);
        }
        self.state.turn = self.state.turn.saturating_sub(ticks);
        let mut members = all(&mut self.primary, &mut self.helpers);
        members.retain(|member| member.clock.has_turn);
        self.totals.threads = self.totals.threads.max(members.len());
        self.thread_pool.share(&mut members, ticks, |member, ticks| {
            self.state.best.iter().for_each(|best| member.engine.improve_on(best));
            member.run(|engine| engine.work(ticks)) == Step::Paused
        });
    }

    /// Gives each thread the member that has had the least of its share.
    fn start_turn(&mut self, ticks: u64) {
        let glue = self.primary.engine.solver().mean_glue();
        self.helpers.iter_mut().for_each(|member| member.clock.share = share(member, &self.primary, glue));
        self.exchange_clauses();
        self.exchange_priorities();
        self.import_phases();
        let clocks = all(&mut self.primary, &mut self.helpers).into_iter().map(|member| &mut member.clock);
        scheduler::assign_turns(clocks.collect(), self.thread_pool.size(), ticks);
        self.state.turn = ticks;
    }

    /// Gives the primary the best assignment of the local search to start from.
    fn import_phases(&mut self) {
        let (due, last_score) = self.state.next_import;
        let walk = self.helpers.iter().find(|member| member.kind == Kind::Walk && self.primary.ticks >= due);
        let (Some(walk), mut progress) = (walk, Progress::default()) else { return };
        walk.engine.progress(&mut progress);
        if progress.best_score < last_score
            && let Some(candidate) = walk.engine.best_candidate()
        {
            self.primary.engine.set_guiding_path(&candidate.atoms);
            self.state.next_import = (IMPORT_GAP * self.primary.ticks, progress.best_score);
        }
    }

    fn exchange_clauses(&mut self) {
        let mut members = all(&mut self.primary, &mut self.helpers);
        members.retain(|member| member.kind == Kind::Cdcl);
        for member in &mut members {
            // A clause may rest on the best model's cost, which all must therefore know.
            self.state.best.iter().for_each(|best| member.engine.improve_on(best));
            self.state.bound.iter().for_each(|bound| member.engine.undercut(bound));
        }
        for sender in 0..members.len() {
            let clauses = members[sender].engine.take_learnt();
            let receivers = members.iter_mut().enumerate().filter(|receiver| receiver.0 != sender);
            receivers.for_each(|(_, receiver)| receiver.engine.add_learnt(&clauses));
        }
    }

    /// Lets all skip the priorities at which one has proved the best model optimal.
    fn exchange_priorities(&mut self) {
        let has_integers = !self.primary.engine.atom_map().integers.is_empty();
        // What is proved below a bound of the host's says nothing of the best model.
        let Some(best) = self.state.best.as_ref().filter(|_| self.state.bound.is_none() && !has_integers) else {
            return;
        };
        let mut members = all(&mut self.primary, &mut self.helpers);
        let priority = members.iter().map(|member| member.engine.proven().0).max().unwrap_or(0);
        for member in members.iter_mut().filter(|member| member.engine.proven().0 < priority) {
            member.engine.improve_on(best);
            member.engine.skip_to_priority(priority);
        }
    }

    /// Takes the results of the helpers. Returns whether there is a better model.
    pub(super) fn collect_results(&mut self) -> bool {
        let (mut improved, mut finder, mut foreign, mut gives_up) = (false, None, 0, None);
        let glue = self.primary.engine.solver().mean_glue();
        for (index, member) in self.helpers.iter_mut().enumerate() {
            let mut is_better = false;
            match member.take_step() {
                Step::Model => match member.engine.incumbent() {
                    // The models that a search of neighbourhoods starts from may break the bound.
                    Some(model) if !self.primary.engine.is_within(&model, &self.factory.request) => {}
                    Some(model) => is_better = self.state.offer(model, member),
                    None => finder = Some(index),
                },
                Step::Exhausted => self.state.helper_core = Some(member.engine.failed_assumptions()),
                Step::OutOfIterations => gives_up = Some(member.kind),
                Step::Paused | Step::Iteration => {}
            }
            if matches!(member.kind, Kind::PseudoBoolean | Kind::Symmetry) {
                // They learn within a turn what they are worth.
                member.clock.share = share(member, &self.primary, glue);
            }
            foreign = self.totals.record(member, is_better.into()).max(foreign);
            improved |= is_better;
        }
        self.state.report_due |= self.primary.engine.count_foreign_work(foreign);
        let primary_goes_on = matches!(self.primary.step, Step::Paused | Step::Iteration);
        if let Some(finder) = finder.filter(|_| !self.state.has_model && primary_goes_on) {
            let found = self.helpers[finder].engine.found();
            self.primary.engine.set_guiding_path(&found.atoms);
            integer::set_best(self.primary.engine.solver(), &found.values);
            self.totals.record(&mut self.helpers[finder], 1);
            self.keep_optimisers();
            self.helpers.iter_mut().for_each(|member| member.clock.yield_to(self.primary.clock, 1));
        } else if let Some(kind) = gives_up {
            self.remove_helpers(|member| member.kind == kind);
        }
        improved
    }

    pub(super) fn remove_helpers(&mut self, is_removed: impl Fn(&Member) -> bool) {
        let removed = self.helpers.extract_if(.., |member| is_removed(member));
        removed.for_each(|member| member.statistics(&mut self.totals.of_removed));
        if self.helpers.is_empty() {
            self.primary.engine.solver().share_clauses(0);
        }
        self.state.turn = 0;
    }

    /// Once there is a model, only those stay that can find better ones.
    pub(super) fn keep_optimisers(&mut self) {
        let optimises = self.factory.request.goal == Goal::Optimise;
        self.remove_helpers(|member| !optimises || member.kind == Kind::Walk);
    }
}
