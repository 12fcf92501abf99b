//! Lexicographic optimisation, one priority after the other, by branch and bound, by cores, or by both in turns.

use super::cores::Cores;
use crate::engine::compile::Objective;
use crate::engine::linear::{AtMost, total};
use crate::engine::lit::Lit;
use crate::engine::sat::{Solver, WeightRef};
use crate::options::OptStrategy;

/// The first turn of each method, in ticks. Each pair of turns is half as long again as the last.
const FIRST_TURN: u64 = 2_000_000;

/// The work on one priority, while those above it are held at their optimum.
struct Stage {
    /// If `improves` holds, the sum is below `ceiling`. Otherwise it says nothing, and so stays out of the cores.
    constraint: WeightRef,
    ceiling: i64,
    improves: Lit,
    cores: Cores,
}

pub struct Optimiser {
    strategy: OptStrategy,
    /// The sums of the best model, without the objectives' offsets.
    best: Option<Vec<i64>>,
    priority: usize,
    stage: Option<Stage>,
    by_cores: bool,
    turn: u64,
    turn_end: u64,
}

impl Optimiser {
    pub fn new(strategy: OptStrategy, objectives: &[Objective], solver: &mut Solver) -> Self {
        objectives.iter().rev().flat_map(|objective| &objective.terms).for_each(|term| solver.prefer(!term.0));
        let by_cores = strategy == OptStrategy::Core;
        Self { strategy, best: None, priority: 0, stage: None, by_cores, turn: FIRST_TURN, turn_end: 0 }
    }

    /// Takes in the solver's model, and returns whether it is better than all before.
    pub fn accept(&mut self, objectives: &[Objective], solver: &mut Solver) -> bool {
        let sums: Vec<i64> =
            objectives.iter().map(|objective| objective.sum(|lit| solver.trail().is_true(lit))).collect();
        let better = self.best.as_ref().is_none_or(|best| sums < *best);
        if better {
            self.best = Some(sums);
            solver.stay_near_model();
        }
        better
    }

    pub fn best(&self) -> Option<&[i64]> {
        self.best.as_deref()
    }

    /// Goes on after another method has found a better model, which has these sums.
    pub fn undercut(&mut self, sums: &[i64], lits: &[Lit], objectives: &[Objective], solver: &mut Solver) {
        if self.best.replace(sums.to_vec()).is_none() {
            self.turn_end = solver.counts.ticks + self.turn;
        }
        solver.stay_near(lits);
        self.aim(objectives, solver);
    }

    /// Goes on after a model.
    pub fn leave_model(&mut self, objectives: &[Objective], solver: &mut Solver) {
        match &mut self.stage {
            Some(stage) if self.by_cores => stage.cores.deepen(solver),
            Some(_) => {}
            None => self.turn_end = solver.counts.ticks + self.turn,
        }
        self.aim(objectives, solver);
    }

    /// Goes on after the assumptions `core` have failed.
    pub fn leave_core(&mut self, core: &[Lit], objectives: &[Objective], solver: &mut Solver) {
        match &mut self.stage {
            Some(stage) if self.by_cores => stage.cores.pay(core, solver),
            Some(stage) => {
                let terms = objectives[self.priority].terms.clone();
                solver.add_at_most(AtMost { terms, capacity: stage.ceiling });
                (self.stage, self.priority) = (None, self.priority + 1);
            }
            None => {}
        }
        self.aim(objectives, solver);
    }

    /// Changes to the other method if this one has had its turn.
    pub fn take_turns(&mut self, objectives: &[Objective], solver: &mut Solver) {
        if self.strategy == OptStrategy::Auto && self.stage.is_some() && solver.counts.ticks >= self.turn_end {
            self.by_cores = !self.by_cores;
            self.turn += if self.by_cores { 0 } else { self.turn / 2 };
            self.turn_end = solver.counts.ticks + self.turn;
            self.aim(objectives, solver);
        }
    }

    /// Sets the bounds and assumptions for the first priority that may still improve.
    fn aim(&mut self, objectives: &[Objective], solver: &mut Solver) {
        let Some(best) = &self.best else { return };
        while let Some(objective) = objectives.get(self.priority) {
            let cost = best[self.priority];
            let stage = self.stage.get_or_insert_with(|| {
                // After the last priority, no model of equal cost is needed.
                let is_final = self.priority + 1 == objectives.len() && self.strategy == OptStrategy::Bound;
                let improves = if is_final { Lit::TRUE } else { solver.new_var().lit(true) };
                let leeway =
                    total(&objective.terms).clamp(1, i128::from(i64::MAX - cost) + 1).min(i64::MAX.into()) as i64;
                let terms = objective.terms.iter().copied().chain([(improves, leeway)]).collect();
                let constraint = solver.add_adjustable(AtMost { terms, capacity: cost - 1 + leeway });
                Stage { constraint, ceiling: cost, improves, cores: Cores::new(&objective.terms) }
            });
            if cost < stage.ceiling {
                solver.tighten(stage.constraint, stage.ceiling - cost);
                stage.ceiling = cost;
                stage.cores.harden(cost, solver);
            }
            let assumptions = if self.by_cores { stage.cores.assumptions(solver) } else { vec![stage.improves] };
            if stage.cores.lower_bound < cost {
                return solver.assume(assumptions);
            }
            stage.cores.harden(cost, solver);
            (self.stage, self.priority) = (None, self.priority + 1);
        }
        solver.add_clause(&[]);
    }

    /// The priority that is being worked on, and its lower bound.
    pub fn proven(&self) -> (usize, i64) {
        (self.priority, self.stage.as_ref().map_or(0, |stage| stage.cores.lower_bound))
    }

    /// The costs of the settled priorities, and a lower bound for the next.
    pub fn lower_bounds(&self, objectives: &[Objective]) -> Vec<i64> {
        let settled = self.best.iter().flatten().zip(objectives).take(self.priority);
        settled
            .map(|(sum, objective)| sum + objective.offset)
            .chain(self.bounds(objectives).map(|bounds| bounds.0))
            .collect()
    }

    /// The cost of the best model at the priority that is being worked on, and a lower bound for it.
    pub fn bounds(&self, objectives: &[Objective]) -> Option<(i64, i64)> {
        let (stage, offset) = (self.stage.as_ref()?, objectives.get(self.priority)?.offset);
        Some((offset + stage.cores.lower_bound.min(stage.ceiling), offset + stage.ceiling))
    }
}

/// Allows only models whose costs are lexicographically at most `bound`. The new variables are fully defined.
pub fn limit_costs(bound: &[i64], objectives: &[Objective], solver: &mut Solver) {
    let mut tied_so_far = Lit::TRUE;
    for (index, (objective, &cost)) in objectives.iter().zip(bound).enumerate() {
        let most = i128::from(cost) - i128::from(objective.offset);
        solver.add_at_most(AtMost::given(tied_so_far, objective.terms.iter().copied(), most));
        if index + 1 < objectives.len() {
            let (reached, tied) = (solver.new_var().lit(true), solver.new_var().lit(true));
            AtMost::defining(reached, &objective.terms, most).into_iter().for_each(|half| solver.add_at_most(half));
            solver.add_clause(&[!tied, tied_so_far]);
            solver.add_clause(&[!tied, reached]);
            solver.add_clause(&[tied, !tied_so_far, !reached]);
            tied_so_far = tied;
        }
    }
}
