//! The search loop: propagate, learn from a conflict or decide, and run the periodic jobs in between.

use super::analyze::implications;
use super::clauses::Marks;
use super::restart::Mode;
use super::root_assumptions::BASE;
use super::trail::Reason;
use super::{Lit, Solver};
use crate::options::Technique;
use crate::runtime::Limits;

/// A conflict whose clause spans so many levels raises activities by one unit.
const PLAIN_GLUE: f64 = 10.0;
/// Propagation goes on for so many ticks without a pause, even if one is due.
pub(super) const LONGEST_PROPAGATION: u64 = 100_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    Paused,
    Restarted,
    /// Every variable has a value, no constraint is violated, and every propagator has accepted that.
    Total,
    /// These assumptions cannot hold together.
    Core(Vec<Lit>),
    Exhausted,
}

impl Solver {
    /// Searches until there is something to say, or `counts.ticks` reaches `until`.
    pub fn search(&mut self, until: u64) -> Outcome {
        self.propagators.is_interrupted = false;
        while !self.is_exhausted() {
            self.counts.ticks += std::mem::take(&mut self.analysis.ticks);
            if self.counts.ticks >= until || self.propagators.is_interrupted {
                return Outcome::Paused;
            } else if self.elimination.is_running() {
                self.eliminate_next();
                continue;
            }
            let Some(is_consistent) = self.propagate_until(until.saturating_add(LONGEST_PROPAGATION)) else { continue };
            if !is_consistent {
                self.resolve_conflict();
            } else if self.trail.level() == 0 {
                self.work_at_root();
            } else if let Some(&assumption) = self.assumptions.get((self.trail.level() - BASE) as usize) {
                match self.trail.value(assumption) {
                    0 => self.decide(assumption),
                    1 => self.trail.open_level(),
                    _ => return Outcome::Core(self.core(assumption)),
                }
            } else if self.trail.is_total() || self.lacks_only_eliminated() {
                if !self.propagators.have_accepted() {
                    if !self.check_next(until) {
                        self.resolve_conflict();
                    }
                } else if self.lacks_extension() {
                    self.extend_assignment();
                } else {
                    self.end_lucky_phases();
                    return Outcome::Total;
                }
            } else if self.counts.conflicts >= self.due.reduce {
                self.reduce();
            } else if self.restarts.is_due(&self.config) && self.counts.conflicts >= self.guiding_path.kept_until {
                self.restart();
                self.start_lucky_phases();
                return Outcome::Restarted;
            } else if !self.decide_next() {
                self.resolve_conflict();
            }
        }
        Outcome::Exhausted
    }

    /// At the fixpoint of level 0: does a step of a job that is due there, or else starts the search.
    fn work_at_root(&mut self) {
        self.short_jumps.forget();
        if !self.scopes.is_empty() {
            self.assert_root_assumptions();
        } else if !self.late_units.is_empty() {
            self.return_to_root();
        } else if std::mem::take(&mut self.due.decompose) {
            self.decompose_busy_weights();
        } else if self.probing.is_running() {
            self.probe_next();
        } else if self.is_probing_due() {
            self.plan_probing();
            self.due.probe = 2 * self.counts.ticks + 1000;
        } else if self.elimination.is_due(self.counts.ticks) {
            self.start_elimination();
        } else {
            self.assert_root_assumptions();
        }
    }

    fn is_probing_due(&self) -> bool {
        self.counts.ticks >= self.due.probe && self.config.uses(Technique::Probing)
    }

    /// Replaces the assumptions. The levels of those that stay in their places stay too.
    pub fn assume(&mut self, assumptions: Vec<Lit>) {
        self.admit_all(&assumptions);
        let shared = self.assumptions.iter().zip(&assumptions).take_while(|(old, new)| old == new).count();
        self.backtrack(BASE + shared as u32, true);
        self.assumptions = assumptions;
    }

    /// After a core: goes on without the assumption that has failed. The last core of all is then the false literal.
    pub fn pass_over_assumption(&mut self) {
        self.assumptions[(self.trail.level() - BASE) as usize] = Lit::TRUE;
        if self.assumptions.last() != Some(&Lit::FALSE) {
            self.assumptions.push(Lit::FALSE);
        }
    }

    fn core(&mut self, failed: Lit) -> Vec<Lit> {
        let graph = implications!(self);
        self.analysis.trace_to_decisions(&[failed], graph);
        self.analysis.learnt.iter().map(|&lit| !lit).chain([failed]).collect()
    }

    /// Decides the `lits` that are open, all of which hold in one model.
    pub fn replay(&mut self, lits: Vec<Lit>) {
        self.propagators.is_replaying = true;
        for lit in [Lit::TRUE].into_iter().chain(lits) {
            if self.assignment().is_open(lit) {
                self.decide(lit);
            }
            assert!(self.propagate(), "a part of a model propagates without a conflict");
        }
        self.propagators.is_replaying = false;
    }

    pub fn decide(&mut self, lit: Lit) {
        assert!(self.trail.is_open(self.admit(lit)), "a decision is on an open variable");
        self.counts.decisions += 1;
        self.counts.ticks += 4;
        self.trail.open_level();
        self.trail.assign(lit, Reason::None);
    }

    fn resolve_conflict(&mut self) {
        self.counts.conflicts += 1;
        let level = self.conflict.iter().map(|lit| self.trail.of(lit.var()).level).max().unwrap_or(0);
        if self.end_lucky_phases() && level > self.backtrack_level() {
            return self.backtrack(self.backtrack_level(), false);
        } else if level <= self.backtrack_level.max(BASE) {
            return if level <= BASE { self.refute_root_assumptions() } else { self.flip(level) };
        }
        self.backtrack(level, true);
        self.consistent_len = self.trail.end_of(level - 1);
        if self.restarts.mode == Mode::Stable && self.config.uses(Technique::Targets) {
            self.phases.offer(&self.trail.lits()[..self.consistent_len]);
        }
        let graph = implications!(self);
        self.analysis.assumed = if self.assumptions.is_empty() { 0 } else { BASE + self.assumptions.len() as u32 };
        let mut glue = self.analysis.learn(&self.conflict, graph, self.config.uses(Technique::Shrinking));
        if self.propagators.shorten(&mut self.analysis.learnt) {
            glue = self.analysis.glue(&self.analysis.learnt.clone(), &self.trail, glue);
        }
        self.phases.count_signs(&self.analysis.learnt);
        self.analysis.see_causes(implications!(self));
        // The variables of a conflict that gave a good clause are likely to give more.
        let worth = PLAIN_GLUE / (glue.max(1) + 1) as f64;
        for &var in &self.analysis.seen {
            self.order.bump(var, worth * self.domain.as_ref().map_or(1.0, |domain| domain.factor(var)));
        }
        self.order.decay(self.restarts.activity_decay());
        self.restarts.note_conflict(glue);
        self.refresh_used_clauses();
        self.assert_learnt(glue);
    }

    fn assert_learnt(&mut self, glue: usize) {
        let learnt = std::mem::take(&mut self.analysis.learnt);
        self.counts.learnt_literals += learnt.len() as u64;
        self.exchange.offer(&learnt, glue);
        self.advance_reduction(learnt.len());
        self.backjump(&learnt);
        let reason = match learnt[..] {
            [unit] => {
                self.late_units.extend((self.trail.level() > 0).then_some(unit));
                Reason::Binary([Lit::FALSE])
            }
            _ => self.watch_asserting(&learnt, Marks::default().refreshed(glue)),
        };
        self.trail.assign(learnt[0], reason);
        self.analysis.learnt = learnt;
    }

    /// Notes that all below the decision of `level` is searched, and goes on with its opposite.
    pub fn flip(&mut self, level: u32) {
        if level <= BASE {
            self.finished = true;
            return;
        }
        let decision = self.trail.decision(level);
        self.backtrack_level = level - 1;
        self.backtrack(self.backtrack_level, true);
        self.trail.assign(!decision, Reason::None);
        for &unit in &self.late_units {
            if self.trail.is_open(unit) {
                self.trail.assign(unit, Reason::Binary([Lit::FALSE]));
            }
        }
    }

    /// The highest level that is not the search's to decide.
    pub fn backtrack_level(&self) -> u32 {
        self.backtrack_level.max(BASE)
    }

    fn restart(&mut self) {
        self.counts.restarts += 1;
        let switched = self.restarts.restart(&self.counts, &self.config);
        let is_free = self.backtrack_level == 0 && self.scopes.is_empty();
        let review = is_free && self.counts.conflicts >= self.due.review && self.config.uses(Technique::Decomposition);
        let simplify = is_free
            && self.is_quick_to_simplify()
            && self.trail.end_of(0) > self.simplified_for
            && self.counts.ticks >= self.due.simplify;
        let receive = is_free && self.exchange.has_incoming();
        let is_awaited = self.is_probing_due() || self.elimination.is_due(self.counts.ticks);
        let has_root_work = review || simplify || receive || is_free && (is_awaited || !self.late_units.is_empty());
        let goes_back = switched || has_root_work || !self.config.uses(Technique::TrailReuse);
        let level = if goes_back { self.backtrack_level } else { self.reusable_level() };
        self.guiding_path.replace(Vec::new());
        self.backtrack(level, true);
        self.rephase_if_due(switched);
        if simplify {
            Limits::none(|limits| self.simplify(limits));
        }
        if receive {
            self.add_received();
        }
        if has_root_work {
            self.return_to_root();
        }
        if review {
            (self.due.review, self.due.decompose) = (self.due.reduce + 1, true);
        }
    }

    /// Each mode starts afresh, so that none stays in a region without models that another has led it into.
    fn rephase_if_due(&mut self, has_new_mode: bool) {
        if !self.config.uses(Technique::Rephasing) {
            return;
        } else if has_new_mode {
            self.phases.reset();
        }
        // The longest assignment may date from weaker assumptions. No later one then passes it, and it misleads.
        if self.counts.conflicts >= self.due.rephase && !self.assumptions.is_empty() {
            self.counts.rephases += 1;
            self.due.rephase = self.counts.conflicts + self.config.rephase * (self.counts.rephases + 1);
            self.phases.reset_target();
        }
    }

    /// The last level that a restart would only decide again (van der Tak, Ramos and Heule, 2011).
    fn reusable_level(&mut self) -> u32 {
        let mut level = self.backtrack_level.max(BASE + self.assumptions.len() as u32);
        if self.restarts.mode == Mode::Focused
            && let Some(next) = self.best_open()
        {
            while level < self.trail.level() && self.order.precedes(self.trail.decision(level + 1).var(), next) {
                level += 1;
            }
        }
        level
    }

    pub(super) fn return_to_root(&mut self) {
        debug_assert_eq!(self.backtrack_level, 0, "an enumeration takes no new constraints");
        self.backtrack(0, true);
        while let Some(unit) = self.late_units.pop() {
            self.contradictory |= self.trail.is_false(unit);
            self.fix(unit);
        }
    }

    /// Closes the levels above `level`, if there are any.
    pub fn backtrack(&mut self, level: u32, save_phases: bool) {
        if level >= self.trail.level() {
            return;
        }
        self.trail.backtrack(level, |lit| {
            self.order.insert(lit.var());
            if save_phases {
                self.phases.save(lit);
            }
        });
        self.weights.backtrack(level);
        let len = self.trail.lits().len();
        self.propagators.undo(len);
        if let Some(domain) = &mut self.domain {
            domain.backtrack(len, &mut self.order);
        }
    }
}
