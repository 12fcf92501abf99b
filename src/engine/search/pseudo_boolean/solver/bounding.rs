//! The linear program in the search (Devriendt, Gleixner and Nordström, 2021). It only suggests multipliers: the sum of
//! the rows is taken in integers, and used if it is violated or implies a literal.

use super::Solver;
use crate::engine::sat::Lit;
use crate::engine::search::pseudo_boolean::lp::{LinearProgram, Verdict};

/// The linear program gets this share of the search's ticks if it never finds a conflict, and up to the other.
const LEAST_SHARE: f64 = 0.1;
const MOST_SHARE: f64 = 30.0;
/// Its rate of conflicts is an average over about so many calls.
const WINDOW: f64 = 30.0;
/// Its share until it is solved at the root.
const ROOT_SHARE: f64 = 3.0;
const CUT_ROUNDS: u32 = 25;
const SLICE: u64 = 50_000;

pub struct Bounding {
    program: LinearProgram,
    /// Whether it has been solved at level 0 since the last bound. Until then, decisions mean nothing to it.
    is_root_solved: bool,
    /// What its first solution took.
    first_ticks: Option<u64>,
    /// How often it may still look for cuts, which it does at the root.
    cut_rounds: u32,
    /// Its ticks when the present call began, if one is under way.
    call_began: Option<u64>,
    ticks: u64,
    /// The ticks that it may use, and those of the search when they were last added to.
    credit: f64,
    credited_at: u64,
    conflict_rate: f64,
    /// If its last solution is at hand: the trail agrees with that up to here, and had no fewer literals then.
    agrees_until: Option<usize>,
    /// No solution that meets the bound has a lower objective.
    lower_bound: i64,
}

impl Bounding {
    pub fn new(program: LinearProgram, has_cuts: bool) -> Self {
        Self {
            program,
            is_root_solved: false,
            first_ticks: None,
            cut_rounds: if has_cuts { CUT_ROUNDS } else { 0 },
            call_began: None,
            ticks: 0,
            credit: 1.0,
            credited_at: 0,
            conflict_rate: 0.3,
            agrees_until: None,
            lower_bound: 0,
        }
    }

    /// The trail has shrunk to `len`.
    #[inline]
    pub fn note_trail(&mut self, len: usize) {
        self.agrees_until.take_if(|until| len < *until);
    }

    /// Credits it with its share of the search's ticks, and returns whether it may work.
    fn earn(&mut self, all_ticks: u64) -> bool {
        let rate = self.conflict_rate.min(0.3) / 0.3;
        let share = if self.is_root_solved { LEAST_SHARE + MOST_SHARE * rate * rate } else { ROOT_SHARE };
        let searched = all_ticks - self.ticks - std::mem::replace(&mut self.credited_at, all_ticks - self.ticks);
        self.credit += share * searched as f64;
        if self.is_root_solved {
            self.credit = self.credit.min(self.longest_call() as f64);
        }
        // Each call begins by setting all bounds, so the first solution saves up for long ones.
        self.call_began.is_some()
            || self.credit > if self.first_ticks.is_some() { 0.0 } else { self.ticks as f64 / 4.0 }
    }

    /// Below the root, a call is given up after so many ticks.
    fn longest_call(&self) -> u64 {
        2 * self.first_ticks.unwrap_or(0) + SLICE
    }

    pub fn memory(&self) -> usize {
        self.program.memory()
    }
}

impl Solver {
    /// Only solutions whose objective is at most `most` are wanted.
    pub fn set_cutoff(&mut self, most: i64) {
        if let Some(bounding) = &mut self.bounding {
            bounding.program.set_cutoff(most);
            (bounding.is_root_solved, bounding.call_began, bounding.agrees_until) = (false, None, None);
        }
    }

    /// No solution within the cutoff has a lower objective.
    pub fn lower_bound(&self) -> i64 {
        self.bounding.as_ref().map_or(0, |bounding| bounding.lower_bound)
    }

    /// From 0 to 1: how many calls of the linear program have ended in a conflict of late.
    pub fn lp_conflict_rate(&self) -> f64 {
        self.bounding.as_ref().map_or(0.0, |bounding| bounding.conflict_rate)
    }

    /// At a fixpoint of propagation. Returns `false` if it leaves the next decision to the search.
    pub(super) fn consult_linear_program(&mut self, until: u64) -> bool {
        let Some(mut bounding) = self.bounding.take() else { return false };
        let has_acted = self.consult(&mut bounding, until);
        self.bounding = Some(bounding).filter(|bounding| !bounding.program.is_too_large());
        has_acted
    }

    fn consult(&mut self, bounding: &mut Bounding, until: u64) -> bool {
        if let Some(agreed) = bounding.agrees_until.take()
            && self.trail.lits[agreed..].iter().all(|&lit| bounding.program.holds(lit))
        {
            bounding.agrees_until = Some(self.trail.lits.len());
            return false;
        } else if !bounding.earn(self.ticks()) {
            return false;
        }
        let level = if bounding.is_root_solved { self.trail.level() } else { 0 };
        let (before, pivots) = (bounding.program.ticks(), bounding.program.pivots());
        if bounding.call_began.is_none() {
            bounding.program.fix(|lit| self.trail.value_at(level, lit));
        }
        let began = *bounding.call_began.get_or_insert(bounding.ticks);
        let rows = |index: usize| self.constraints.get(index as u32);
        let mut verdict = bounding.program.solve(self.first_learnt, rows, (until - self.ticks()).min(SLICE));
        if verdict == Some(Verdict::Optimal) && !bounding.is_root_solved && bounding.cut_rounds > 0 {
            bounding.cut_rounds -= 1;
            verdict.take_if(|_| bounding.program.cut(self.first_learnt, rows, &mut self.derived));
            self.counts.cuts = bounding.program.cuts;
        }
        let has_sum = verdict.is_some_and(|verdict| bounding.program.combine(verdict, &mut self.derived));
        let used = bounding.program.ticks() - before;
        self.counts.pivots += bounding.program.pivots() - pivots;
        (self.constraints.ticks, bounding.ticks) = (self.ticks() + used, bounding.ticks + used);
        bounding.credit -= used as f64;
        let has_time = bounding.is_root_solved && bounding.ticks - began < bounding.longest_call();
        if verdict.is_none() && (has_time || bounding.credit > 0.0) {
            return true;
        }
        bounding.call_began = None;
        let Some(verdict) = verdict else { return false };
        if !std::mem::replace(&mut bounding.is_root_solved, true) {
            self.backtrack(0);
        }
        if bounding.first_ticks.is_none() {
            (bounding.first_ticks, bounding.credit) = (Some(bounding.ticks), bounding.ticks as f64);
        }
        let slack = self.derived.slack(|lit| self.trail.is_false(lit));
        let is_conflict = has_sum && slack < 0;
        bounding.conflict_rate += (f64::from(is_conflict) - bounding.conflict_rate) / WINDOW;
        if is_conflict {
            self.counts.lp_conflicts += 1;
            self.drop_light_false_terms(-slack);
            self.analyse_derived();
            return true;
        } else if verdict != Verdict::Optimal {
            return false;
        } else if has_sum && self.trail.level() == 0 {
            bounding.lower_bound = bounding.lower_bound.max(bounding.program.lower_bound(slack));
        }
        has_sum && self.fix_by_reduced_costs() || self.follow_solution(bounding)
    }

    /// Weakens `derived`, which is violated by `excess`, as far as it stays so.
    fn drop_light_false_terms(&mut self, mut excess: i128) {
        let is_droppable = |lit| self.trail.is_false(lit) && self.trail.level_of(lit) > 0;
        let mut terms: Vec<_> = self.derived.terms().filter(|term| is_droppable(term.0)).collect();
        terms.sort_unstable_by_key(|term| term.1);
        self.constraints.ticks += 2 * terms.len() as u64;
        for (lit, weight) in terms {
            excess -= i128::from(weight);
            if excess <= 0 {
                break;
            }
            self.derived.weaken(lit);
        }
    }

    /// Learns `derived` if it implies a literal.
    fn fix_by_reduced_costs(&mut self) -> bool {
        self.derived.substitute(|lit| self.trail.value_at(0, lit));
        self.derived.shrink(|lit| self.trail.is_false(lit));
        self.constraints.ticks += 2 * self.derived.len() as u64;
        let slack = self.derived.slack(|lit| self.trail.is_false(lit));
        let implies = self.derived.terms().any(|(lit, weight)| i128::from(weight) > slack && self.trail.is_open(lit));
        if implies {
            self.store_derived(self.activity_increment);
        }
        implies
    }

    /// Takes the solution's values as phases, and decides its most active fractional variable if it has one.
    fn follow_solution(&mut self, bounding: &mut Bounding) -> bool {
        let mut branch = None;
        self.constraints.ticks += self.phases.len() as u64 / 2;
        for phase in self.phases.iter_mut().filter(|phase| self.trail.is_open(**phase)) {
            *phase = bounding.program.rounded(phase.var());
            if !bounding.program.holds(*phase) {
                branch = branch.filter(|best: &Lit| self.order.precedes(best.var(), phase.var())).or(Some(*phase));
            }
        }
        bounding.agrees_until = Some(self.trail.lits.len());
        branch.inspect(|&lit| self.trail.decide(lit)).is_some()
    }
}
