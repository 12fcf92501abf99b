//! Clause deletion. Learnt clauses of low glue stay while they are used; of the others, the worst go.

use std::cmp::Reverse;

use super::clauses::{ClauseRef, Marks};
use super::search::LONGEST_PROPAGATION;
use super::trail::Reason;
use super::watches::WEIGHT_TAG;
use super::{Lit, Solver};
use crate::options::Technique;
use crate::runtime::{Limits, Stop};

/// Clauses up to this glue are worth keeping longer.
const GOOD_GLUE: u8 = 6;
const BEST_GLUE: u8 = 2;
/// Under many assumptions, clauses of low glue can have a thousand literals, and would fill the memory.
const LONG: usize = 100;

impl Marks {
    /// The marks of a learnt clause that was just made with this glue.
    pub(super) fn refreshed(self, glue: usize) -> Self {
        let glue = glue.clamp(1, u8::MAX.into()) as u8;
        let grace = u8::from(glue <= BEST_GLUE) + 2 * u8::from(glue <= GOOD_GLUE);
        Self { glue, grace, ..self }
    }
}

impl Solver {
    /// Credits the clauses that took part in the last conflict, with the glue that they have now.
    pub(super) fn refresh_used_clauses(&mut self) {
        self.analysis.used_sums.drain(..).for_each(|reason| self.weights.note_use(reason));
        while let Some(clause) = self.analysis.used.pop() {
            let marks = self.clauses.marks(clause);
            if marks.is_learnt() {
                let old = usize::from(marks.glue);
                let glue = if marks.glue <= BEST_GLUE {
                    old
                } else {
                    self.analysis.glue(self.clauses.lits(clause), &self.trail, old)
                };
                let refreshed = marks.refreshed(glue);
                self.clauses.set_marks(clause, Marks { grace: refreshed.grace.max(1), ..refreshed });
            }
        }
    }

    fn is_too_long(&self, lits: usize) -> bool {
        lits >= LONG && !self.assumptions.is_empty()
    }

    /// A long clause counts as several conflicts.
    pub(super) fn advance_reduction(&mut self, lits: usize) {
        if self.is_too_long(lits) {
            self.due.reduce = self.due.reduce.saturating_sub((2 * lits / LONG) as u64);
        }
    }

    pub(super) fn reduce(&mut self) {
        self.counts.reductions += 1;
        let growing = self.config.reduce as f64 * (1.0 + 0.3 * (self.counts.reductions as f64).sqrt());
        self.due.reduce = self.counts.conflicts
            + if self.backtrack_level > 0 { self.config.reduce_enumerating } else { growing as u64 };
        let mut candidates = Vec::new();
        for clause in self.clauses.iter_from(self.first_learnt).collect::<Vec<_>>() {
            let marks = self.clauses.marks(clause);
            if self.is_reason(clause) {
                // A discarded clause propagates until it is collected, so it may be a reason too.
                self.clauses.set_marks(clause, Marks { garbage: false, ..marks });
            } else if marks.grace > 0
                && self.config.uses(Technique::Tiers)
                && !self.is_too_long(self.clauses.len(clause))
            {
                self.clauses.set_marks(clause, Marks { grace: marks.grace - 1, ..marks });
            } else if marks.is_learnt() && !marks.garbage {
                candidates.push((Reverse((marks.glue, self.clauses.len(clause))), clause));
            }
        }
        candidates.sort_unstable();
        let deleted = candidates.len() * 3 / 4;
        candidates[..deleted].iter().for_each(|candidate| self.clauses.discard(candidate.1));
        Limits::none(|limits| self.collect_garbage(self.first_learnt, false, limits));
    }

    fn is_reason(&self, clause: ClauseRef) -> bool {
        let first = self.clauses.lit(clause, 0);
        self.trail.is_true(first) && *self.trail.reason(first.var()) == Reason::Clause(clause)
    }

    /// Propagates and simplifies at level 0. After a stop, the solver must be dropped.
    pub fn settle(&mut self, limits: &mut Limits) -> Result<(), Stop> {
        self.propagate_at_root(limits)?;
        if self.contradictory { Ok(()) } else { self.simplify(limits) }
    }

    pub fn propagate_at_root(&mut self, limits: &mut Limits) -> Result<(), Stop> {
        assert_eq!(self.trail.level(), 0);
        while !self.contradictory {
            match self.propagate_until(self.counts.ticks + LONGEST_PROPAGATION) {
                None => limits.check()?,
                Some(true) => break,
                Some(false) => self.contradictory = true,
            }
        }
        Ok(())
    }

    /// Within a slice of search, simplifying cannot be interrupted, so a solver with many clauses goes without.
    pub fn is_quick_to_simplify(&self) -> bool {
        self.clause_bytes() <= 24 << 20
    }

    /// At the fixpoint of level 0, takes the fixed literals out of all clauses.
    pub(super) fn simplify(&mut self, limits: &mut Limits) -> Result<(), Stop> {
        debug_assert!(self.trail.level() == 0 && self.trail.is_propagated());
        self.simplified_for = self.trail.lits().len();
        self.watches.simplify_short_clauses(|lit| self.trail.value(lit), limits)?;
        self.collect_garbage(ClauseRef(0), true, limits)?;
        self.counts.ticks += self.watches.memory() as u64 / 16;
        self.due.simplify = self.counts.ticks + self.watches.memory() as u64;
        Ok(())
    }

    fn unwatch_clauses_from(&mut self, first: ClauseRef, limits: &mut Limits) -> Result<(), Stop> {
        let stays = |target| target & WEIGHT_TAG != 0 || target < first.0;
        if (self.clauses.end().0 - first.0) as usize > self.trail.var_count() {
            return self.watches.retain_watches(stays, limits);
        }
        // On a large program, most literals watch none of them.
        let clauses = self.clauses.iter_from(first);
        let mut watched: Vec<Lit> = clauses.flat_map(|clause| &self.clauses.lits(clause)[..2]).copied().collect();
        watched.sort_unstable();
        watched.dedup();
        limits.each(watched, |lit| self.watches.retain_watches_of(lit, stays))
    }

    pub(super) fn collect_garbage(
        &mut self,
        first: ClauseRef,
        drop_fixed: bool,
        limits: &mut Limits,
    ) -> Result<(), Stop> {
        self.unwatch_clauses_from(first, limits)?;
        let (mut first_learnt, old_narrowing) = (first, self.narrowing.take_if(|clause| *clause >= first));
        self.clauses.compact(first, limits, |old, new, lits| {
            let mut kept = lits.len();
            if drop_fixed {
                if lits.iter().any(|&lit| self.trail.is_true(lit)) {
                    return 0;
                }
                kept = 0;
                for index in 0..lits.len() {
                    lits[kept] = lits[index];
                    kept += usize::from(self.trail.is_open(lits[index]));
                }
                if let [one, other] = lits[..kept] {
                    self.watches.add_binary([one, other]);
                    return 0;
                }
            } else if self.trail.is_true(lits[0]) && *self.trail.reason(lits[0].var()) == Reason::Clause(old) {
                self.trail.set_reason(lits[0].var(), Reason::Clause(new));
            }
            if old_narrowing == Some(old) {
                self.narrowing = Some(new);
            }
            if old < self.first_learnt {
                first_learnt = new;
            }
            self.watches.watch_clause(new, [lits[0], lits[1]]);
            kept
        })?;
        self.first_learnt = first_learnt;
        self.watches.defragment(limits)
    }
}
