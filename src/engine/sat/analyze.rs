//! Conflict analysis: from a false clause to the clause of the first unique implication point.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::clauses::{ClauseArena, ClauseRef};
use super::propagators::Propagators;
use super::table::Table;
use super::trail::{Reason, Span, Trail};
use super::weights::Weights;
use super::{Lit, Var};

/// The implication graph, read off the trail and the constraints.
#[derive(Clone, Copy)]
pub(super) struct Implications<'a> {
    pub trail: &'a Trail,
    pub clauses: &'a ClauseArena,
    pub weights: &'a Weights,
    pub propagators: &'a Propagators,
}

/// A method would borrow all of the solver, with the analysis that reads this.
macro_rules! implications {
    ($solver:expr) => {
        super::analyze::Implications {
            trail: &$solver.trail,
            clauses: &$solver.clauses,
            weights: &$solver.weights,
            propagators: &$solver.propagators,
        }
    };
}
pub(super) use implications;

impl<'a> Implications<'a> {
    /// The false literals that forced `var`, unless it was decided.
    #[inline(always)]
    pub fn causes(self, var: Var) -> Option<&'a [Lit]> {
        Some(match self.trail.reason(var) {
            Reason::None => return None,
            Reason::Binary(lits) => lits,
            Reason::Ternary(lits) => lits,
            Reason::Clause(clause) => &self.clauses.lits(*clause)[1..],
            Reason::Weight(span) => self.weights.recorded(*span),
            Reason::Stored(span) => self.trail.stored(*span),
            Reason::Lazy(number) => self.propagators.lazy_reason(*number, self.trail),
        })
    }
}

/// The variable was met on the way from the conflict.
pub(super) const SEEN: u8 = 1;
/// Its literal follows from those of the learnt clause.
pub(super) const IMPLIED: u8 = 2;
/// Its literal is known not to.
pub(super) const INDEPENDENT: u8 = 4;
/// It waits to be resolved while its level is shrunk.
pub(super) const PENDING: u8 = 8;

/// What the learnt clause has of one decision level.
#[derive(Clone, Copy)]
pub(super) struct LevelShare {
    pub count: u32,
    pub earliest: u32,
}

const NO_SHARE: LevelShare = LevelShare { count: 0, earliest: u32::MAX };

#[derive(Clone, Default)]
pub struct Analysis {
    /// The asserting literal, then one of the highest level below it, then the rest.
    pub learnt: Vec<Lit>,
    /// The variables that took part.
    pub seen: Vec<Var>,
    /// The long clauses that took part.
    pub used: Vec<ClauseRef>,
    /// The reasons from weight constraints that took part.
    pub used_sums: Vec<Span>,
    pub ticks: u64,
    /// The levels up to this one hold assumptions. They are the same after each restart, and so add nothing to glue.
    pub assumed: u32,
    pub(super) flags: Table<u8>,
    /// Flagged variables beside those in `seen`.
    pub(super) flagged: Vec<Var>,
    pub(super) shares: Table<LevelShare>,
    pub(super) pending: BinaryHeap<u32>,
    levels: Vec<u32>,
}

impl Analysis {
    pub fn grow(&mut self, vars: usize) {
        self.flags.resize(vars, 0);
    }

    /// Learns from a conflict that has a literal of the present level, and returns the clause's glue.
    pub fn learn(&mut self, conflict: &[Lit], graph: Implications, shrink: bool) -> usize {
        let level = graph.trail.level();
        self.reset(level);
        self.learnt.push(Lit::FALSE);
        let (mut causes, mut open) = (conflict, 0);
        let mut earlier = graph.trail.lits().iter().rev();
        self.learnt[0] = loop {
            self.ticks += 1 + causes.len() as u64 / 2;
            for &lit in causes {
                let (var, assigned) = (lit.var(), graph.trail.of(lit.var()));
                if self.flags[var.index()] != 0 || assigned.level == 0 {
                    continue;
                }
                self.flags[var.index()] = SEEN;
                self.seen.push(var);
                if assigned.level == level {
                    open += 1;
                } else {
                    self.learnt.push(lit);
                    self.share(assigned.level, assigned.position);
                }
            }
            let &pivot = earlier.find(|lit| self.flags[lit.var().index()] != 0).expect("a seen literal is open");
            open -= 1;
            if open == 0 {
                break !pivot;
            }
            match *graph.trail.reason(pivot.var()) {
                Reason::Clause(clause) => self.used.push(clause),
                Reason::Weight(span) => self.used_sums.push(span),
                _ => {}
            }
            causes = graph.causes(pivot.var()).expect("only the first literal of the level is a decision");
        };
        self.minimize(graph);
        self.learnt[1..].sort_unstable_by_key(|lit| Reverse(graph.trail.of(lit.var()).position));
        if shrink {
            self.shrink(graph);
        }
        self.levels.iter().filter(|&&level| level > self.assumed).count()
    }

    /// Adds to `seen` the variables that directly forced the learnt clause's literals (Liang and others, 2016).
    pub fn see_causes(&mut self, graph: Implications) {
        let before = self.seen.len();
        for lit in &self.learnt {
            for cause in graph.causes(lit.var()).unwrap_or_default() {
                if self.flags[cause.var().index()] & SEEN == 0 && graph.trail.of(cause.var()).level > 0 {
                    self.flags[cause.var().index()] |= SEEN;
                    self.seen.push(cause.var());
                }
            }
            if self.seen.len() > 10 * before {
                self.flagged.extend(self.seen.drain(before..));
                return;
            }
        }
    }

    /// Leaves in `learnt` the negated decisions from which the false `lits` follow.
    pub fn trace_to_decisions(&mut self, lits: &[Lit], graph: Implications) {
        self.reset(0);
        let (mut causes, mut next) = (lits, 0);
        loop {
            self.ticks += 1 + causes.len() as u64 / 2;
            for lit in causes {
                if self.flags[lit.var().index()] == 0 && graph.trail.of(lit.var()).level > 0 {
                    self.flags[lit.var().index()] = SEEN;
                    self.seen.push(lit.var());
                }
            }
            let Some(&var) = self.seen.get(next) else { return };
            next += 1;
            causes = graph.causes(var).unwrap_or_else(|| {
                self.learnt.push(var.lit(graph.trail.is_false(var.lit(true))));
                &[]
            });
        }
    }

    /// The glue of an assigned clause, or `most` if it is no lower. It spoils the levels of the last analysis.
    pub fn glue(&mut self, lits: &[Lit], trail: &Trail, most: usize) -> usize {
        self.forget_levels();
        let assumed = self.assumed;
        for level in lits.iter().map(|lit| trail.of(lit.var()).level).filter(|&level| level > assumed) {
            self.share(level, 0);
            if self.levels.len() > most {
                break;
            }
        }
        self.levels.len().saturating_sub(1)
    }

    #[inline(always)]
    fn share(&mut self, level: u32, position: u32) {
        let share = &mut self.shares[level as usize];
        if share.count == 0 {
            self.levels.push(level);
        }
        *share = LevelShare { count: share.count + 1, earliest: share.earliest.min(position) };
    }

    fn forget_levels(&mut self) {
        self.levels.drain(..).for_each(|level| self.shares[level as usize] = NO_SHARE);
    }

    fn reset(&mut self, level: u32) {
        self.seen.drain(..).chain(self.flagged.drain(..)).for_each(|var| self.flags[var.index()] = 0);
        self.forget_levels();
        if self.shares.len() <= level as usize {
            self.shares.resize(level as usize + 1, NO_SHARE);
        }
        self.learnt.clear();
        self.used_sums.clear();
    }
}
