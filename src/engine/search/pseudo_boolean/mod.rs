//! Pseudo-Boolean reasoning, for the counting arguments that take clause learning exponential time.
//!
//! The `relaxation` has the program as inequalities, with the `cliques` among its binary clauses. `parity` may refute
//! it at once. The `solver` searches it by cutting planes, bounded by a linear program, `lp`. Its refutations and lower
//! bounds hold for the program. Its solutions are models only once a conflict-driven solver has confirmed them.

mod cliques;
mod inequality;
mod lp;
mod parity;
mod relaxation;
mod solver;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use self::inequality::{Inequalities, Term, unit_for};
use self::lp::LinearProgram;
use self::relaxation::Relaxation;
use self::solver::{Config, Counts, Outcome, Solver};
use super::late_setup::LateSetup;
use crate::engine::compile::{Compiled, Incumbent};
use crate::engine::features::{BY_FILTERING, Feature, Honours};
use crate::engine::sat::linear::AtMost;
use crate::engine::sat::{self, Lit};
use crate::engine::stochastic::stream;
use crate::engine::{Engine, Found, Goal, Request, Step};
use crate::error::Result;
use crate::options::{Options, Technique};
use crate::runtime::{Budget, Job, Limits};
use crate::statistics::Statistics;

pub(crate) const HONOURS: Honours =
    Honours(&[BY_FILTERING, &[Feature::HeadCycles, Feature::Edges, Feature::Theories, Feature::Nogoods]]);

/// Beyond this many bytes of constraints, it would hardly get past setting up.
pub(crate) const MOST_BYTES: usize = 12 << 20;
/// What setting up takes for each variable.
const BYTES_PER_VAR: usize = 250;
/// Its share beside cdcl until it knows how much of the problem is counting, and then if all is.
const FIRST_SHARE: f64 = 0.2;
const MOST_SHARE: f64 = 0.5;
/// The share halves after so many ticks without a model or a proof, or so many while the linear program prunes.
const PATIENCE: f64 = 2e6;
const LP_PATIENCE: f64 = 30e6;
/// A problem with less counting than this is not searched.
const LEAST_COUNTING: f64 = 0.1;

enum Phase {
    /// It takes no memory until it has had a turn.
    Unprepared {
        is_due: bool,
    },
    Relaxing(Job<'static, Relaxation>),
    Loading(Job<'static, Box<Solver>>),
    Searching(Box<Solver>),
    Confirming(Box<Solver>),
    Ended(Step),
}

pub(crate) struct PseudoBoolean {
    setup: LateSetup,
    relaxation: Arc<Relaxation>,
    phase: Phase,
    /// It has the loops and theories too.
    confirmer: Option<Box<sat::Solver>>,
    /// The sums of the best model, and how many of them are known to be the least.
    best: Option<Vec<i64>>,
    priority: usize,
    /// The sum of that priority which the solver knows that it must stay below.
    imposed: Option<i64>,
    lower_bound: i64,
    /// What the weights of that priority are divided by.
    unit: i64,
    ticks: u64,
    progress_at: u64,
    /// Of the solvers for earlier priorities.
    counts: Counts,
    reserved_bytes: usize,
}

impl PseudoBoolean {
    pub fn new(compiled: &Compiled, request: &Request, options: &Options) -> Self {
        Self {
            setup: LateSetup::new(compiled, request, options, BYTES_PER_VAR),
            relaxation: Arc::default(),
            phase: Phase::Unprepared { is_due: false },
            confirmer: None,
            best: None,
            priority: 0,
            imposed: None,
            lower_bound: 0,
            unit: 1,
            ticks: 0,
            progress_at: 0,
            counts: Counts::default(),
            reserved_bytes: 0,
        }
    }

    /// Starts to set up the search for a lower sum at the present priority.
    fn load(&mut self) -> Phase {
        let mut settled = Inequalities::default();
        for (objective, &capacity) in self.setup.objectives().iter().zip(self.best.iter().flatten()).take(self.priority)
        {
            settled.push_at_most(&AtMost { terms: objective.terms.clone(), capacity });
        }
        let terms = self.setup.objectives().get(self.priority).map_or(&[][..], |objective| &objective.terms);
        let unit = unit_for(terms.iter().map(|term| term.1));
        let objective: Vec<Term> =
            terms.iter().map(|&(lit, weight)| Term { lit, weight: (weight / unit) as u32 }).collect();
        let config = if self.setup.options.cdcl_hurried { Config::HURRIED } else { Config::USUAL };
        let [has_lp, has_cuts] =
            [Technique::LinearRelaxation, Technique::OddCycles].map(|it| !self.setup.options.cdcl_without.contains(it));
        let (relaxation, seed) = (self.relaxation.clone(), self.setup.options.seed);
        (self.imposed, self.lower_bound, self.unit) = (None, 0, unit);
        Phase::Loading(Job::new(|meter| async move {
            let mut solver = Box::new(Solver::new(relaxation.var_count, config));
            meter.spend(4 * relaxation.var_count).await;
            for row in relaxation.rows.iter().chain(settled.iter()) {
                solver.add(row);
                meter.spend(8 + 3 * row.terms.len()).await;
            }
            objective.iter().for_each(|term| solver.set_phase(!term.lit));
            if has_lp {
                solver.bound_by(LinearProgram::new(relaxation.var_count, objective, &mut stream(seed, 0)), has_cuts);
            }
            solver
        }))
    }

    fn impose_bound(&mut self, solver: &mut Solver) {
        let wanted = self.best.as_ref().and_then(|best| best.get(self.priority)).copied();
        if let Some(sum) = wanted.filter(|_| self.imposed != wanted) {
            let mut bound = Inequalities::default();
            bound.push_at_most(&AtMost {
                terms: self.setup.objectives()[self.priority].terms.clone(),
                capacity: sum - 1,
            });
            bound.iter().for_each(|row| solver.tighten(row));
            solver.set_cutoff((sum - 1).div_euclid(self.unit));
            self.imposed = wanted;
        }
    }

    fn search(&mut self, mut solver: Box<Solver>, budget: &mut Budget) -> Phase {
        let before = solver.ticks();
        self.impose_bound(&mut solver);
        let outcome = solver.search(before.saturating_add(budget.left()));
        budget.spent += 1 + solver.ticks() - before;
        self.lower_bound = solver.lower_bound().saturating_mul(self.unit);
        match outcome {
            Outcome::Paused => Phase::Searching(solver),
            Outcome::Total => self.begin_confirmation(solver, budget),
            Outcome::Refuted => {
                self.counts += solver.counts;
                self.progress_at = budget.spent;
                self.go_to_priority(if self.imposed.is_some() { self.priority + 1 } else { usize::MAX })
            }
        }
    }

    fn go_to_priority(&mut self, priority: usize) -> Phase {
        if priority >= self.setup.objectives().len() {
            return Phase::Ended(Step::Exhausted);
        }
        self.priority = priority;
        self.load()
    }

    fn begin_confirmation(&mut self, mut solver: Box<Solver>, budget: &mut Budget) -> Phase {
        let atoms = &self.setup.compiled.atom_map.atoms;
        budget.spend(atoms.len());
        if let Some((objective, sum)) = self.setup.objectives().get(self.priority).zip(self.imposed)
            && objective.sum(|lit| solver.is_true(lit)) >= sum
        {
            // The weights were rounded.
            let paid: Vec<Lit> = objective.terms.iter().map(|term| term.0).filter(|&lit| solver.is_true(lit)).collect();
            solver.reject(paid.into_iter().map(|lit| !lit));
            return Phase::Searching(solver);
        }
        // With the false atoms first, a core is the clause of a loop.
        let absent = atoms.iter().map(|&lit| !lit).filter(|&lit| solver.is_true(lit));
        let assumptions = absent.chain(atoms.iter().copied().filter(|&lit| solver.is_true(lit)));
        let new = || Box::new(Limits::none(|limits| self.setup.compiled.template.solver(limits)));
        self.confirmer.get_or_insert_with(new).assume(assumptions.filter(|&lit| lit != Lit::TRUE).collect());
        Phase::Confirming(solver)
    }

    /// Returns the next phase, and whether the confirmer stands at a model that is wanted.
    fn confirm(&mut self, mut solver: Box<Solver>, budget: &mut Budget) -> (Phase, bool) {
        let Some(confirmer) = &mut self.confirmer else { return (Phase::Searching(solver), false) };
        let before = confirmer.counts.ticks;
        let outcome = confirmer.search(before.saturating_add(budget.left()));
        budget.spent += 1 + confirmer.counts.ticks - before;
        match outcome {
            sat::Outcome::Paused | sat::Outcome::Restarted => (Phase::Confirming(solver), false),
            sat::Outcome::Exhausted => {
                self.counts += solver.counts;
                (Phase::Ended(Step::Exhausted), false)
            }
            sat::Outcome::Core(core) => {
                solver.reject(core.into_iter().map(|lit| !lit));
                (Phase::Searching(solver), false)
            }
            sat::Outcome::Total => {
                let sums = self.sums();
                let is_better = self.best.as_ref().is_none_or(|best| sums < *best);
                if is_better {
                    (self.best, self.progress_at) = (Some(sums), budget.spent);
                } else if self.imposed.is_some() && self.imposed == self.best.as_ref().map(|best| best[self.priority]) {
                    // An earlier priority is worse than its rounded weights show.
                    let atoms = self.setup.compiled.atom_map.atoms.iter();
                    let clause: Vec<Lit> = atoms.map(|&lit| if solver.is_true(lit) { !lit } else { lit }).collect();
                    solver.reject(clause);
                }
                if !is_better || !self.setup.objectives().is_empty() {
                    return (Phase::Searching(solver), is_better);
                }
                // It seeks only a first model, unless it optimises.
                self.counts += solver.counts;
                (
                    Phase::Ended(if self.setup.request.goal == Goal::Optimise {
                        Step::Exhausted
                    } else {
                        Step::OutOfIterations
                    }),
                    true,
                )
            }
        }
    }

    /// Of the confirmer's model.
    fn sums(&self) -> Vec<i64> {
        self.confirmer
            .iter()
            .flat_map(|it| self.setup.objectives().iter().map(|objective| objective.sum_in(it)))
            .collect()
    }

    fn solver(&self) -> Option<&Solver> {
        if let Phase::Searching(solver) | Phase::Confirming(solver) = &self.phase { Some(solver) } else { None }
    }
}

impl Engine for PseudoBoolean {
    fn work(&mut self, ticks: u64) -> Step {
        let mut budget = Budget { spent: self.ticks, until: self.ticks.saturating_add(ticks) };
        let mut step = None;
        while step.is_none() && !budget.is_used_up() {
            self.phase = match std::mem::replace(&mut self.phase, Phase::Ended(Step::Exhausted)) {
                Phase::Unprepared { .. } => {
                    step = Some(Step::Paused);
                    Phase::Unprepared { is_due: true }
                }
                Phase::Relaxing(mut job) => match job.run(&mut budget) {
                    Some(relaxation) => {
                        let is_promising = relaxation.counting >= LEAST_COUNTING || self.setup.options.cdcl_hurried;
                        (self.relaxation, self.progress_at) = (Arc::new(relaxation), budget.spent);
                        match self.relaxation.refuter {
                            Some(_) => Phase::Ended(Step::Exhausted),
                            None if is_promising => self.load(),
                            None => Phase::Ended(Step::OutOfIterations),
                        }
                    }
                    None => Phase::Relaxing(job),
                },
                Phase::Loading(mut job) => job.run(&mut budget).map_or(Phase::Loading(job), Phase::Searching),
                Phase::Searching(solver) => self.search(solver, &mut budget),
                Phase::Confirming(solver) => {
                    let (phase, is_model) = self.confirm(solver, &mut budget);
                    step = is_model.then_some(Step::Model);
                    phase
                }
                Phase::Ended(last) => Phase::Ended(*step.insert(last)),
            };
        }
        self.ticks = budget.spent;
        step.unwrap_or(Step::Paused)
    }

    fn found(&self) -> Found {
        let is_true = |lit| self.confirmer.as_ref().is_some_and(|confirmer| confirmer.assignment().is_true(lit));
        Found { atoms: self.setup.compiled.atom_map.true_atoms(is_true), ..Found::default() }
    }

    fn wants_preparing(&self) -> bool {
        matches!(self.phase, Phase::Unprepared { is_due: true })
    }

    fn prepare(&mut self, limits: &mut Limits) -> Result<()> {
        let bytes = self.setup.bytes();
        let problem = self.setup.restrict(&mut self.ticks, limits)?;
        let (objectives, without) = (self.setup.objectives().to_vec(), self.setup.options.cdcl_without);
        self.reserved_bytes = bytes;
        let relax = |meter| async move { Relaxation::new(problem, &objectives, without, &meter).await };
        self.phase = Phase::Relaxing(Job::new(relax));
        Ok(())
    }

    fn lower_bounds(&self) -> Vec<i64> {
        let Some(best) = &self.best else { return Vec::new() };
        let sums = best
            .iter()
            .enumerate()
            .map(|(index, &sum)| if index < self.priority { sum } else { sum.min(self.lower_bound) });
        sums.zip(self.setup.objectives())
            .take(self.priority + 1)
            .map(|(sum, objective)| sum + objective.offset)
            .collect()
    }

    fn statistics(&self, into: &mut Statistics) {
        let mut counts = self.counts;
        counts += self.solver().map_or_else(Counts::default, |solver| solver.counts);
        for (key, count) in [
            ("pb.cliques", self.relaxation.cliques as u64),
            ("pb.parity_refutations", (self.relaxation.refuter == Some(Technique::Parity)).into()),
            ("pb.projection_refutations", (self.relaxation.refuter == Some(Technique::Projections)).into()),
            ("pb.cuts", counts.cuts),
            ("pb.conflicts", counts.conflicts),
            ("pb.lp_conflicts", counts.lp_conflicts),
            ("pb.pivots", counts.pivots),
        ] {
            if self.ticks > 0 {
                into.add(key, count as f64);
            }
        }
    }

    fn memory(&self) -> usize {
        let search = match self.phase {
            Phase::Relaxing(_) | Phase::Loading(_) => self.reserved_bytes,
            _ => self.relaxation.rows.memory() + self.solver().map_or(0, Solver::memory),
        };
        search + self.confirmer.as_ref().map_or(0, |confirmer| confirmer.memory())
    }

    fn ticks(&self) -> u64 {
        self.ticks
    }

    fn incumbent(&self) -> Option<Incumbent> {
        let new = || Incumbent { atoms: self.found().atoms, values: Vec::new(), attachments: None, sums: self.sums() };
        (self.setup.request.goal == Goal::Optimise).then(new)
    }

    fn improve_on(&mut self, model: &Incumbent) {
        if self.best.as_ref().is_none_or(|best| model.sums < *best) {
            self.best = Some(model.sums.clone());
        }
    }

    fn proven(&self) -> (usize, i64) {
        (self.priority, self.lower_bound)
    }

    fn skip_to_priority(&mut self, priority: usize) {
        if priority > self.priority && self.best.is_some() && self.solver().is_some() {
            self.counts += self.solver().map_or_else(Counts::default, |solver| solver.counts);
            self.phase = self.go_to_priority(priority);
        }
    }

    fn share(&self) -> f64 {
        let fading = |patience: f64| patience / (patience + (self.ticks - self.progress_at) as f64);
        let bounding = self.solver().map_or(0.0, Solver::lp_conflict_rate) * fading(LP_PATIENCE);
        let share = MOST_SHARE * self.relaxation.counting.powi(2) * fading(PATIENCE).max(bounding);
        let share = if self.relaxation.var_count == 0 { FIRST_SHARE } else { share };
        if self.setup.options.cdcl_hurried { 1.0 } else { share }
    }
}
