//! Lexicographic optimisation, one priority after the other, by branch and bound, by cores, or by both in turns.

mod core_shrinking;
mod cores;
mod cost_bound;
mod integer;

use std::cmp::Reverse;

use self::core_shrinking::Shrinking;
use self::cores::Cores;
pub use self::cost_bound::{limit_costs, restricted};
use self::integer::IntegerStage;
use crate::engine::compile::Objective;
use crate::engine::sat::linear::{AtMost, Term, total};
use crate::engine::sat::{Lit, Solver, WeightRef};
use crate::engine::theory::integer::keep_best;
use crate::options::OptStrategy;

/// The least first turn of each method, in ticks. Each pair of turns is half as long again as the last.
const FIRST_TURN: u64 = 1_000_000;
/// The bounds on how many times as long the turns of the cores are.
const LEAST_CORE_SHARE: f64 = 0.15;
const MOST_CORE_SHARE: f64 = 3.0;
/// From one turn to the next, that falls by this factor at most.
const CORE_SHARE_STEP: f64 = 3.0;
/// Both methods get the same if the last pair of turns has closed this part of the gap between the bounds. Where the gap
/// closes more slowly, the best model is likely optimal and the cores far from it, so branch and bound proves it sooner.
const FAIR_GAIN: f64 = 0.25;
/// From so many priorities on the cores go first, since branch and bound takes many models for each.
const MANY_PRIORITIES: usize = 4;
/// A greedy descent may meet a conflict for every so many of its decisions before a restart gives it up.
const GREEDY_DECISIONS_PER_CONFLICT: u64 = 100;

/// The work on one priority, while those above it are held at their optimum.
struct Stage {
    /// If `improves` holds, these keep the sum below `upper_bound`. Otherwise they say nothing, and so stay out of the
    /// cores. Each is over the objective as the cores had rewritten it, which notices a high cost sooner.
    constraints: Vec<WeightRef>,
    /// The lower bound at the time of the last of them.
    rewritten_at: i64,
    upper_bound: i64,
    /// That between the bounds after the last turn of the cores, unless another method has found a better model since.
    gap: Option<i64>,
    improves: Lit,
    cores: Cores,
    /// The cores of the last sweep over the assumptions that are not processed yet, and how many it found. One sweep
    /// for each core would take quadratic time on a large and easy program.
    unprocessed: Vec<Vec<Lit>>,
    swept: usize,
    shrinking: Option<Shrinking>,
}

impl Stage {
    /// At the end of a turn of the cores: their share from now on.
    fn core_share(&mut self) -> f64 {
        let gap = self.upper_bound - self.cores.lower_bound;
        let gain = self.gap.replace(gap).map_or(1.0, |before| 1.0 - gap as f64 / before.max(1) as f64);
        (gain / FAIR_GAIN).clamp(LEAST_CORE_SHARE, MOST_CORE_SHARE)
    }

    /// Shrinks and processes the cores that were found. Returns `false` if the solver has to try something first.
    fn process_cores(&mut self, solver: &mut Solver) -> bool {
        if self.swept == 0 {
            return true;
        }
        loop {
            if let Some(shrinking) = &mut self.shrinking {
                let Some(core) = shrinking.next_try(solver) else { return false };
                self.cores.process(&core, solver);
            }
            let next = std::iter::from_fn(|| self.unprocessed.pop()).find(|core| self.cores.has_weight(core));
            self.shrinking = next.map(|core| Shrinking::new(core, self.swept));
            if self.shrinking.is_none() {
                self.swept = 0;
                self.cores.relax(solver);
                self.cores.harden(self.upper_bound, solver);
                return true;
            }
        }
    }
}

pub struct Optimiser {
    strategy: OptStrategy,
    /// The sums of the best model, without the objectives' offsets.
    best: Option<Vec<i64>>,
    priority: usize,
    /// At most one of the two is there.
    stage: Option<Stage>,
    integer_stage: Option<IntegerStage>,
    by_cores: bool,
    core_share: f64,
    began_at: u64,
    turn: u64,
    turn_end: u64,
}

impl Optimiser {
    pub fn new(strategy: OptStrategy, objectives: &[Objective], solver: &mut Solver) -> Self {
        objectives.iter().rev().flat_map(|objective| &objective.terms).for_each(|term| solver.set_phase(!term.0));
        if objectives.len() > 1 {
            guide_to_low_costs(objectives, solver);
        }
        let by_cores =
            strategy == OptStrategy::Core || strategy == OptStrategy::Auto && objectives.len() >= MANY_PRIORITIES;
        let began_at = solver.counts.ticks;
        Self {
            strategy,
            best: None,
            priority: 0,
            stage: None,
            integer_stage: None,
            by_cores,
            core_share: if by_cores { MOST_CORE_SHARE } else { 1.0 },
            began_at,
            turn: FIRST_TURN,
            turn_end: 0,
        }
    }

    /// Takes in the solver's model, and returns whether it is better than all before.
    pub fn accept(&mut self, objectives: &[Objective], solver: &mut Solver) -> bool {
        let sums: Vec<i64> = objectives.iter().map(|objective| objective.sum_in(solver)).collect();
        let better = self.best.as_ref().is_none_or(|best| sums < *best);
        if better {
            self.best = Some(sums);
            keep_best(solver);
        }
        // A model that satisfies the assumptions of the cores is mostly far from the present one.
        if better && (!self.by_cores || self.integer_stage.is_some()) {
            solver.set_solution_phase();
        }
        better
    }

    pub fn best(&self) -> Option<&[i64]> {
        self.best.as_deref()
    }

    /// Goes on below these sums: those of another method's better model, or a bound that no model need have.
    pub fn undercut(&mut self, sums: &[i64], objectives: &[Objective], solver: &mut Solver) {
        if self.best.as_ref().is_some_and(|best| best[..self.priority] != sums[..self.priority]) {
            // They are lower where the least is known already.
            return solver.add_clause(&[]);
        }
        self.stage.iter_mut().for_each(|stage| stage.gap = None);
        if self.best.replace(sums.to_vec()).is_none() {
            self.begin_turns(solver);
        }
        self.set_assumptions(objectives, solver);
    }

    /// Holds the priorities before this one at the best model's sums, which are known to be the least.
    pub fn skip_to_priority(&mut self, priority: usize, objectives: &[Objective], solver: &mut Solver) {
        if self.best.is_some() && priority > self.priority {
            self.hold_before(priority, objectives, solver);
            self.start_turn(solver);
            self.set_assumptions(objectives, solver);
        }
    }

    fn hold_before(&mut self, priority: usize, objectives: &[Objective], solver: &mut Solver) {
        for (objective, &capacity) in objectives[..priority].iter().zip(self.best.iter().flatten()).skip(self.priority)
        {
            solver.add_at_most(AtMost { terms: objective.terms.clone(), capacity });
        }
        (self.stage, self.priority) = (None, priority);
    }

    /// Goes on after a model.
    pub fn leave_model(&mut self, objectives: &[Objective], solver: &mut Solver) {
        match &mut self.stage {
            Some(Stage { shrinking: Some(shrinking), .. }) => shrinking.fail(),
            Some(stage) if self.by_cores => stage.cores.strengthen(solver),
            Some(_) => _ = self.change_method(solver),
            None => match self.integer_stage.as_mut().zip(self.best.as_ref()) {
                Some((stage, best)) => stage.succeed(best[self.priority], solver.counts.ticks),
                None => self.begin_turns(solver),
            },
        }
        self.set_assumptions(objectives, solver);
    }

    /// Goes on after the assumptions `core` have failed.
    pub fn leave_core(&mut self, core: &[Lit], objectives: &[Objective], solver: &mut Solver) {
        match &mut self.stage {
            Some(Stage { shrinking: Some(shrinking), .. }) => shrinking.succeed(core),
            Some(stage) if self.by_cores && core == [Lit::FALSE] => {
                stage.unprocessed.sort_by_key(|core| Reverse(core.len()))
            }
            Some(stage) if self.by_cores => {
                stage.unprocessed.push(core.to_vec());
                stage.swept += 1;
                return solver.pass_over_assumption();
            }
            Some(_) => self.hold_before(self.priority + 1, objectives, solver),
            None => self.integer_stage.iter_mut().for_each(|stage| stage.refute(solver)),
        }
        self.set_assumptions(objectives, solver);
    }

    /// The tick at which [`Optimiser::take_turns`] is due at the latest.
    pub fn deadline(&self) -> Option<u64> {
        let of_integer = self.integer_stage.as_ref().map(|stage| stage.deadline);
        of_integer.or_else(|| Some(self.stage.as_ref()?.shrinking.as_ref()?.deadline))
    }

    /// Gives up a try that has taken too long, or after a restart changes to the other method if this one has had its
    /// turn.
    pub fn take_turns(&mut self, restarted: bool, objectives: &[Objective], solver: &mut Solver) {
        let now = solver.counts.ticks;
        match self.stage.as_mut().map(|stage| &mut stage.shrinking) {
            Some(Some(shrinking)) if now >= shrinking.deadline => shrinking.fail(),
            Some(None) if restarted => {
                if !self.change_method(solver) {
                    return;
                }
            }
            _ => match self.integer_stage.as_mut().filter(|stage| now >= stage.deadline) {
                Some(stage) => stage.give_up(now),
                None => return,
            },
        }
        self.set_assumptions(objectives, solver);
    }

    /// A turn that is shorter than the way to the first model would hardly reach another.
    fn begin_turns(&mut self, solver: &Solver) {
        self.turn = FIRST_TURN.max(solver.counts.ticks - self.began_at);
        self.start_turn(solver);
    }

    fn start_turn(&mut self, solver: &Solver) {
        let share = if self.by_cores { self.core_share } else { self.core_share.recip() };
        self.turn_end = solver.counts.ticks + (self.turn as f64 * share.max(1.0)) as u64;
    }

    /// Returns whether the present method has had its turn.
    fn change_method(&mut self, solver: &mut Solver) -> bool {
        let is_too_large = self.stage.as_ref().is_some_and(|stage| stage.cores.is_too_large());
        let is_due = self.strategy == OptStrategy::Auto && !is_too_large && solver.counts.ticks >= self.turn_end;
        if is_due {
            if let Some(stage) = self.stage.as_mut().filter(|_| self.by_cores) {
                self.core_share = stage.core_share().max(self.core_share / CORE_SHARE_STEP);
            }
            self.by_cores = !self.by_cores;
            solver.clear_solution_phase();
            self.turn += if self.by_cores { 0 } else { self.turn / 2 };
            self.start_turn(solver);
        }
        is_due
    }

    /// Sets the bounds and assumptions for the first priority that may still improve.
    fn set_assumptions(&mut self, objectives: &[Objective], solver: &mut Solver) {
        let Some(best) = self.best.clone() else { return };
        while let Some(objective) = objectives.get(self.priority) {
            let cost = best[self.priority];
            if let Some(least) = objective.integer {
                let new = || IntegerStage::new(least, self.strategy, cost, solver.counts.ticks);
                let stage = self.integer_stage.get_or_insert_with(new);
                if stage.next_try(cost, self.priority + 1 == objectives.len(), solver) {
                    return;
                }
                (self.integer_stage, self.priority) = (None, self.priority + 1);
                self.start_turn(solver);
                continue;
            } else if cost == 0 && self.stage.is_none() {
                // Most priorities of a package problem are such, and a stage takes a pass over the program to set up.
                self.hold_before(self.priority + 1, objectives, solver);
                self.start_turn(solver);
                continue;
            }
            let stage = self.stage.get_or_insert_with(|| {
                // After the last priority, no model of equal cost is needed.
                let is_final = self.priority + 1 == objectives.len() && self.strategy == OptStrategy::Bound;
                let improves = if is_final { Lit::TRUE } else { solver.new_var().lit(true) };
                let constraints = vec![add_guarded(objective.terms.clone(), cost - 1, improves, solver)];
                let mut cores = Cores::new(&objective.terms, cost);
                cores.process_clauses(solver);
                guide_to_low_costs(&objectives[self.priority + 1..], solver);
                Stage {
                    constraints,
                    rewritten_at: 0,
                    upper_bound: cost,
                    gap: Some(cost),
                    improves,
                    cores,
                    unprocessed: Vec::new(),
                    swept: 0,
                    shrinking: None,
                }
            });
            if cost < stage.upper_bound {
                stage.constraints.iter().for_each(|&constraint| solver.tighten(constraint, stage.upper_bound - cost));
                stage.upper_bound = cost;
                stage.cores.harden(cost, solver);
            }
            if !stage.process_cores(solver) {
                return;
            }
            // Cores that are too large get no further turn at this priority.
            self.by_cores &= self.strategy != OptStrategy::Auto || !stage.cores.is_too_large();
            if !self.by_cores && (stage.rewritten_at + 1..cost).contains(&stage.cores.lower_bound) {
                stage.rewritten_at = stage.cores.lower_bound;
                let terms = stage.cores.rewritten(solver);
                stage.constraints.push(add_guarded(terms, cost - 1 - stage.rewritten_at, stage.improves, solver));
            }
            let assumptions = if self.by_cores { stage.cores.assumptions(solver) } else { vec![stage.improves] };
            if stage.cores.lower_bound < cost {
                return solver.assume(assumptions);
            } else if stage.cores.lower_bound > cost {
                // Only a bound from outside can lie below all models.
                break;
            }
            stage.cores.harden(cost, solver);
            (self.stage, self.priority) = (None, self.priority + 1);
            // A method that has settled a priority goes on.
            self.start_turn(solver);
        }
        solver.add_clause(&[]);
    }

    /// The priority that is being worked on, and its lower bound.
    pub fn proven(&self) -> (usize, i64) {
        (self.priority, self.sums().map_or(0, |sums| sums.0))
    }

    /// The bounds on the sum of the priority that is being worked on.
    fn sums(&self) -> Option<(i64, i64)> {
        let of_integer = self.integer_stage.as_ref().map(|stage| (stage.lower_bound, stage.upper_bound));
        of_integer.or(self.stage.as_ref().map(|stage| (stage.cores.lower_bound, stage.upper_bound)))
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
        let ((lower, upper), offset) = (self.sums()?, objectives.get(self.priority)?.offset);
        Some((offset + lower.min(upper), offset + upper))
    }
}

/// A model that is greedy on several priorities, in their order, often settles many of them at once.
pub fn guide_to_low_costs(objectives: &[Objective], solver: &mut Solver) {
    let decisions = objectives.iter().flat_map(|objective| &objective.terms).map(|term| !term.0);
    let decisions: Vec<Lit> = decisions.filter(|&lit| solver.assignment().at_root(lit) == lit).collect();
    if !decisions.is_empty() {
        let length = decisions.len() as u64;
        solver.counts.ticks += length / 4;
        solver.set_guiding_path(decisions);
        solver.keep_guiding_path(length / GREEDY_DECISIONS_PER_CONFLICT);
    }
}

/// If `guard` holds, the `terms` add up to at most `most`.
fn add_guarded(mut terms: Vec<Term>, most: i64, guard: Lit, solver: &mut Solver) -> WeightRef {
    let guard_weight = total(&terms).clamp(1, i128::from(i64::MAX) - i128::from(most.max(0))) as i64;
    terms.push((guard, guard_weight));
    solver.add_adjustable(AtMost { terms, capacity: most + guard_weight })
}
