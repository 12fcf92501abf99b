//! Conflict-driven search over inequalities, which learns inequalities.

mod analyze;
mod bounding;
mod constraints;
mod trail;

use self::bounding::Bounding;
use self::constraints::Constraints;
use self::trail::Trail;
use super::inequality::{Combination, Inequality, Term};
use super::lp::LinearProgram;
use crate::engine::sat::{Lit, Order, Var, luby};
use crate::runtime::bytes_of;

const ACTIVITY_DECAY: f64 = 0.95;
const CONSTRAINT_DECAY: f32 = 0.998;
const RESCALE_ABOVE: f32 = 1e20;

/// How often the periodic jobs run, in conflicts.
#[derive(Clone, Copy)]
pub struct Config {
    luby_unit: u64,
    /// So many learnt constraints are kept at first, and a tenth of that more with each reduction.
    learnt: usize,
}

impl Config {
    pub const USUAL: Self = Self { luby_unit: 100, learnt: 1000 };
    pub const HURRIED: Self = Self { luby_unit: 2, learnt: 10 };
}

/// The learnt constraints may have so many terms each, on average.
const TERMS_PER_LEARNT: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Searching,
    Analysing,
    Refuted,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Paused,
    /// Every variable has a value, and no inequality is violated.
    Total,
    Refuted,
}

#[derive(Clone, Copy, Default)]
pub struct Counts {
    pub conflicts: u64,
    /// Those that the linear program has found.
    pub lp_conflicts: u64,
    pub pivots: u64,
    pub cuts: u64,
}

impl std::ops::AddAssign for Counts {
    fn add_assign(&mut self, other: Self) {
        self.conflicts += other.conflicts;
        self.lp_conflicts += other.lp_conflicts;
        self.pivots += other.pivots;
        self.cuts += other.cuts;
    }
}

pub struct Solver {
    trail: Trail,
    constraints: Constraints,
    /// The constraints before this one are the problem's.
    first_learnt: usize,
    /// The bound on the objective is the one learnt constraint of infinite activity.
    activity_increment: f32,
    order: Order,
    /// For each variable, the literal to decide.
    phases: Vec<Lit>,
    state: State,
    derived: Combination,
    rounded: Vec<Term>,
    /// For each variable, the last conflict that raised its activity.
    bumped_at: Vec<u64>,
    bounding: Option<Box<Bounding>>,
    config: Config,
    restarts: u64,
    restart_due: u64,
    most_learnt: usize,
    pub counts: Counts,
}

impl Solver {
    pub fn new(var_count: usize, config: Config) -> Self {
        let mut order = Order::default();
        order.grow(var_count);
        Self {
            trail: Trail::new(var_count),
            constraints: Constraints::new(var_count),
            first_learnt: 0,
            activity_increment: 1.0,
            order,
            phases: (0..var_count as u32).map(|var| Var(var).lit(false)).collect(),
            state: State::Searching,
            derived: Combination::new(var_count),
            rounded: Vec::new(),
            bumped_at: vec![0; var_count],
            bounding: None,
            config,
            restarts: 0,
            restart_due: config.luby_unit,
            most_learnt: config.learnt,
            counts: Counts::default(),
        }
    }

    /// Adds a constraint of the problem, before the search.
    pub fn add(&mut self, inequality: Inequality) {
        self.add_at_root(inequality, 0.0);
        self.first_learnt = self.constraints.len();
    }

    /// Adds a constraint in place of the one from the last call, which it implies.
    pub fn tighten(&mut self, bound: Inequality) {
        let learnt = &mut self.constraints.headers[self.first_learnt..];
        learnt.iter_mut().filter(|header| header.activity == f32::INFINITY).for_each(|header| header.activity = 0.0);
        self.add_at_root(bound, f32::INFINITY);
    }

    fn add_at_root(&mut self, inequality: Inequality, activity: f32) {
        while self.state == State::Analysing {
            self.analysis_step();
        }
        if self.state != State::Refuted {
            self.backtrack(0);
            self.derived.clear();
            self.derived.add(inequality, 1);
            self.derived.substitute(|lit| self.trail.value_at(0, lit));
            self.store_derived(activity);
        }
    }

    /// After [`Outcome::Total`]: learns from a clause that is false.
    pub fn reject(&mut self, clause: impl IntoIterator<Item = Lit>) {
        self.derived.clear();
        clause.into_iter().for_each(|lit| self.derived.add_term(lit, 1));
        self.derived.degree += 1;
        self.analyse_derived();
    }

    /// Has the search bounded and guided by `program`, which takes its rows from the constraints.
    pub fn bound_by(&mut self, program: LinearProgram, has_cuts: bool) {
        self.bounding = Some(Box::new(Bounding::new(program, has_cuts)));
    }

    pub fn set_phase(&mut self, lit: Lit) {
        self.phases[lit.var().index()] = lit;
    }

    pub fn is_true(&self, lit: Lit) -> bool {
        self.trail.is_true(lit)
    }

    pub fn ticks(&self) -> u64 {
        self.constraints.ticks
    }

    /// Searches until there is something to say, or its ticks reach `until`.
    pub fn search(&mut self, until: u64) -> Outcome {
        while self.state != State::Refuted {
            if self.ticks() >= until {
                return Outcome::Paused;
            } else if self.state == State::Analysing {
                self.analysis_step();
            } else if self.trail.propagated < self.trail.lits.len() {
                if let Some(conflict) = self.constraints.propagate_next(&mut self.trail) {
                    self.begin_analysis(conflict);
                }
            } else if self.has_too_many_learnt() {
                self.reduce();
            } else if self.counts.conflicts >= self.restart_due {
                self.restarts += 1;
                self.restart_due = self.counts.conflicts + self.config.luby_unit * luby(self.restarts + 1);
                self.backtrack(0);
            } else if !self.consult_linear_program(until) {
                let Some(var) = self.order.best(|var| self.trail.is_open(var.lit(true))) else { return Outcome::Total };
                self.constraints.ticks += 5;
                self.trail.decide(self.phases[var.index()]);
            }
        }
        Outcome::Refuted
    }

    fn unassign_last(&mut self) {
        let Some((lit, was_propagated)) = self.trail.pop() else { return };
        if was_propagated {
            self.constraints.undo(lit);
        }
        self.set_phase(lit);
        self.order.insert(lit.var());
        self.bounding.iter_mut().for_each(|bounding| bounding.note_trail(self.trail.lits.len()));
    }

    fn backtrack(&mut self, level: u32) {
        while self.trail.level() > level {
            self.unassign_last();
        }
    }

    fn end_conflict(&mut self) {
        self.order.decay(ACTIVITY_DECAY);
        self.activity_increment /= CONSTRAINT_DECAY;
        if self.activity_increment > RESCALE_ABOVE {
            self.constraints.headers.iter_mut().for_each(|header| header.activity /= RESCALE_ABOVE);
            self.activity_increment /= RESCALE_ABOVE;
        }
    }

    fn has_too_many_learnt(&self) -> bool {
        let most_terms = TERMS_PER_LEARNT * self.most_learnt + 8 * self.phases.len();
        self.constraints.len() - self.first_learnt > self.most_learnt
            || self.constraints.terms_from(self.first_learnt) > most_terms
    }

    /// Restarts, and forgets the less active half of the learnt constraints.
    fn reduce(&mut self) {
        self.backtrack(0);
        self.most_learnt += self.config.learnt / 10;
        let mut activities: Vec<f32> =
            self.constraints.headers[self.first_learnt..].iter().map(|it| it.activity).collect();
        let middle = activities.len() / 2;
        let median = activities.select_nth_unstable_by(middle, f32::total_cmp).1.min(f32::MAX);
        if self.constraints.retain_from(self.first_learnt, |header| header.activity > median, &mut self.trail).is_some()
        {
            self.state = State::Refuted;
        }
    }

    pub fn memory(&self) -> usize {
        let by_var = self.trail.memory() + self.order.memory() + bytes_of(&self.phases) + bytes_of(&self.bumped_at);
        by_var + self.derived.memory() + self.constraints.memory() + self.bounding.as_ref().map_or(0, |it| it.memory())
    }
}
