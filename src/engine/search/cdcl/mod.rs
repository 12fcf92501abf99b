//! Conflict-driven search.
//!
//! `compile` turns the program into clauses, weight constraints and loops, and `sat` searches them. This file makes
//! an engine of the two: after each model it moves on as the goal requires.

mod engine;
mod enumerate;
mod member;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use self::enumerate::Projection;
use super::mutexes::Mutexes;
use super::optimise::{self, Optimiser};
use crate::engine::compile::{AtomMap, Compiled};
use crate::engine::features::{BY_FILTERING, Feature, Honours};
use crate::engine::sat::{Config, Outcome, Solver, Template};
use crate::engine::theory::integer;
use crate::engine::{Found, Goal, Recording, Request, Step, sat};
use crate::error::Result;
use crate::ground;
use crate::ground::integers::Multiplicity;
use crate::options::{HeuristicMode, Options, SignDef, Technique};
use crate::runtime::Limits;

pub(crate) const HONOURS: Honours = Honours(&[
    BY_FILTERING,
    &[
        Feature::HeadCycles,
        Feature::Edges,
        Feature::Theories,
        Feature::Integers,
        Feature::Hosts,
        Feature::Nogoods,
        Feature::Heuristic,
        Feature::Recording,
        Feature::SolveLimit,
    ],
]);

/// An iteration ends at a restart, or after this much work without one.
const ITERATION_TICKS: u64 = 2_000_000;

/// What a later request starts from, once this one has added constraints of its own to the solver.
enum Fallback {
    /// Most engines serve one request, so the first makes no copy.
    Template(Arc<Template>),
    Saved(Option<Box<Solver>>),
}

/// What is sought after a model.
enum GoalState {
    Enumerate(Option<Projection>),
    Record(Arc<Recording>),
    Optimise(Box<Optimiser>),
    /// With the clause that the next model must satisfy, until the solver has it.
    Narrow(Option<Vec<sat::Lit>>),
}

#[derive(Default)]
struct Iterations {
    number: u64,
    /// The tick count at which the last one ended.
    ended_at: u64,
    report_every: u64,
    /// The work of other methods that no iteration stands for yet.
    foreign_ticks: u64,
    /// The fewest variables that were open at the end of an iteration.
    fewest_open: Option<usize>,
}

pub(crate) struct Cdcl {
    atom_map: Arc<AtomMap>,
    solver: Solver,
    /// What the options last said; the solver may change it.
    config: Config,
    fallback: Fallback,
    /// Those that the fallback lacks.
    unsaved_mutexes: Vec<Mutexes>,
    /// The solver has constraints that hold for this request only.
    has_request_constraints: bool,
    /// The request's assumptions and the values of the externals.
    root_assumptions: Vec<ground::Lit>,
    goal: GoalState,
    /// The solver's assignment is a stable model that it has yet to leave.
    at_model: bool,
    iterations: Iterations,
}

impl Cdcl {
    pub fn new(compiled: &Compiled, request: &Request, options: &Options, limits: &mut Limits) -> Result<Self> {
        let Compiled { atom_map, template, .. } = compiled.clone();
        limits.hold(atom_map.memory() + template.memory())?;
        let mut engine = Self {
            atom_map,
            solver: template.solver(limits)?,
            config: Config::PLAIN,
            fallback: Fallback::Template(template),
            unsaved_mutexes: Vec::new(),
            has_request_constraints: false,
            root_assumptions: Vec::new(),
            goal: GoalState::Enumerate(None),
            at_model: false,
            iterations: Iterations::default(),
        };
        if request.goal == Goal::Optimise || request.cost_bound.is_some() {
            limits.hold_more(engine.atom_map.bytes_to_bound_costs())?;
        }
        engine.configure(options);
        if options.seed != 0 {
            engine.solver.perturb(options.seed);
        }
        engine.solver.try_lucky_phases(engine.atom_map.first_fits());
        engine.begin(request, options);
        Ok(engine)
    }

    fn begin(&mut self, request: &Request, options: &Options) {
        self.root_assumptions = self.atom_map.root_assumptions(request);
        self.solver.begin(self.root_assumptions.iter().map(|&lit| self.atom_map.lit(lit)).collect());
        if let Some(bound) = &request.cost_bound {
            self.save_solver();
            optimise::limit_costs(bound, &self.atom_map.objectives, &mut self.solver);
        }
        request.clauses.iter().for_each(|clause| self.require(clause));
        let modifiers = self.set_heuristic(request, options);
        let atom_map = &*self.atom_map;
        self.goal = match (request.goal, &request.recording) {
            (_, Some(recording)) => GoalState::Record(recording.clone()),
            (Goal::Optimise, _) => GoalState::Optimise(Box::new(Optimiser::new(
                options.opt_strategy,
                &atom_map.objectives,
                &mut self.solver,
            ))),
            (Goal::Narrow, _) => GoalState::Narrow(None),
            (Goal::Enumerate | Goal::Repair, _) => {
                let vars = self.solver.assignment().var_count();
                let project = |lits: &Vec<_>| Projection::new(lits.iter().map(|&lit| atom_map.lit(lit)), vars);
                // The literals of bounds must not tell models apart, unless values do.
                let ignores_values =
                    !atom_map.integers.is_empty() && atom_map.integers.multiplicity == Multiplicity::Once;
                let on_atoms = || ignores_values.then(|| Projection::new(atom_map.atoms.iter().copied(), vars));
                GoalState::Enumerate(request.projection.as_ref().map(project).or_else(on_atoms))
            }
        };
        integer::begin(&mut self.solver, matches!(self.goal, GoalState::Enumerate(None)));
        // A host may mention any variable that it has seen on the trail.
        if request.goal != Goal::Narrow && !atom_map.has_hosts {
            let in_objectives = atom_map.objectives.iter().flat_map(|objective| &objective.terms).map(|term| term.0);
            let in_objectives = in_objectives.filter(|_| request.goal == Goal::Optimise);
            let in_statements = modifiers.iter().flat_map(|modifier| [modifier.lit, modifier.condition]);
            self.solver.allow_elimination(in_objectives.chain(in_statements).map(sat::Lit::var).collect());
        }
        // A later request is mostly one of many small ones, in which branch and bound would never give way to the cores,
        // and would take a model for each unit of cost.
        let is_later = self.solver.counts.decisions > 0;
        if is_later && matches!(self.goal, GoalState::Optimise(_)) && self.config.uses(Technique::Greedy) {
            optimise::guide_to_low_costs(&atom_map.objectives, &mut self.solver);
        }
        // A recording rests on its own order of decisions.
        if !request.hint.is_empty() && request.recording.is_none() {
            self.solver.set_guiding_path(request.hint.iter().map(|&lit| atom_map.lit(lit)).collect());
        }
        self.at_model = false;
        let ended_at = self.solver.counts.ticks;
        self.iterations = Iterations { ended_at, report_every: options.callback_every, ..Iterations::default() };
    }

    /// Returns the heuristic statements that the search follows now.
    fn set_heuristic(&mut self, request: &Request, options: &Options) -> Vec<sat::Modifier> {
        let (atom_map, solver, mut modifiers) = (&*self.atom_map, &mut self.solver, Vec::new());
        if options.heuristic == HeuristicMode::Domain {
            modifiers.extend(
                atom_map.modifiers.iter().copied().chain(request.heuristics.iter().map(|it| atom_map.modifier(it))),
            );
        }
        if let Some(recording) = &request.recording {
            modifiers.iter_mut().for_each(Recording::subordinate);
            modifiers.extend(recording.statements().iter().map(|it| atom_map.modifier(it)));
        }
        solver.set_heuristic(&modifiers);
        // The decisions so far make each request's random stream another.
        let seed = options.seed.wrapping_add(solver.counts.decisions << 32);
        solver.randomise(options.rand_freq, options.sign_def, seed);
        // Atoms outside a projection would otherwise keep the values of an earlier request's last model.
        let starts_afresh =
            options.sign_def == SignDef::Asp && request.projection.is_some() && solver.counts.decisions > 0;
        match if starts_afresh { SignDef::Negative } else { options.sign_def } {
            SignDef::Positive => atom_map.atoms.iter().rev().for_each(|&lit| solver.set_phase(lit)),
            SignDef::Negative => atom_map.atoms.iter().rev().for_each(|&lit| solver.set_phase(!lit)),
            SignDef::Asp | SignDef::Random => {}
        }
        modifiers
    }

    pub fn configure(&mut self, options: &Options) {
        let config = Config::of(options);
        if std::mem::replace(&mut self.config, config) != config {
            self.solver.configure(config);
        }
    }

    /// Prepares for constraints that hold for this request only.
    fn save_solver(&mut self) {
        if !std::mem::replace(&mut self.has_request_constraints, true)
            && let Fallback::Saved(saved) = &mut self.fallback
        {
            saved.insert(Box::new(self.solver.clone())).share_clauses(0);
        }
    }

    /// Adds a clause for this request, at any level.
    fn require(&mut self, clause: &[ground::Lit]) {
        self.save_solver();
        self.solver.restore_eliminated();
        self.solver.add_clause_during_search(&clause.iter().map(|&lit| self.atom_map.lit(lit)).collect::<Vec<_>>());
    }

    fn work_until(&mut self, until: u64) -> Step {
        loop {
            self.leave_model();
            let mut restarted = false;
            let deadline = if let GoalState::Optimise(optimiser) = &self.goal { optimiser.deadline() } else { None };
            match self.solver.search(deadline.map_or(until, |deadline| deadline.min(until))) {
                Outcome::Exhausted => return Step::Exhausted,
                Outcome::Total => {
                    self.at_model = true;
                    if self.is_wanted() {
                        return Step::Model;
                    }
                }
                Outcome::Core(core) => {
                    if let GoalState::Optimise(optimiser) = &mut self.goal {
                        optimiser.leave_core(&core, &self.atom_map.objectives, &mut self.solver);
                    }
                }
                outcome @ (Outcome::Restarted | Outcome::Paused) => {
                    restarted = outcome == Outcome::Restarted;
                    if let GoalState::Optimise(optimiser) = &mut self.goal {
                        optimiser.take_turns(restarted, &self.atom_map.objectives, &mut self.solver);
                    }
                }
            }
            let ticks = self.solver.counts.ticks;
            if (restarted || ticks >= self.iterations.ended_at + ITERATION_TICKS) && self.end_iteration() {
                return Step::Iteration;
            } else if ticks >= until || self.solver.is_interrupted() {
                return Step::Paused;
            }
        }
    }

    fn leave_model(&mut self) {
        let at_model = std::mem::take(&mut self.at_model);
        if matches!((&self.goal, at_model), (GoalState::Optimise(_), true) | (GoalState::Narrow(Some(_)), _)) {
            self.save_solver();
            self.solver.adopt_root_assumptions();
        }
        if at_model && matches!(self.goal, GoalState::Record(_)) {
            self.save_solver();
        }
        match &mut self.goal {
            GoalState::Record(recording) if at_model => {
                let (atom_map, assignment) = (&*self.atom_map, self.solver.assignment());
                let clause = recording.clause(|lit| assignment.is_true(atom_map.lit(lit)));
                let clause: Vec<_> = clause.map(|lit| atom_map.lit(lit)).collect();
                self.solver.counts.ticks += recording.statements().len() as u64 / 2;
                self.solver.add_clause_during_search(&clause);
            }
            GoalState::Enumerate(projection) if at_model => {
                enumerate::leave_model(&mut self.solver, projection.as_ref())
            }
            GoalState::Optimise(optimiser) if at_model => {
                optimiser.leave_model(&self.atom_map.objectives, &mut self.solver)
            }
            GoalState::Narrow(wanted) => {
                if let Some(lits) = wanted.take() {
                    self.solver.narrow(&lits);
                    // The more of them a model satisfies, the fewer models it takes.
                    lits.iter().for_each(|&lit| self.solver.set_phase(lit));
                    // Other decisions would repeat the last model, and so make most of them false.
                    if self.config.uses(Technique::OpenFirst) {
                        self.solver.set_guiding_path(lits);
                    }
                }
            }
            _ => {}
        }
    }

    fn is_wanted(&mut self) -> bool {
        match &mut self.goal {
            GoalState::Optimise(optimiser) => optimiser.accept(&self.atom_map.objectives, &mut self.solver),
            _ => true,
        }
    }

    /// Returns whether the host is to hear of it.
    fn end_iteration(&mut self) -> bool {
        let open = self.solver.open_at_last_conflict();
        let iterations = &mut self.iterations;
        iterations.number += 1;
        iterations.ended_at = self.solver.counts.ticks;
        iterations.fewest_open = Some(iterations.fewest_open.map_or(open, |fewest| fewest.min(open)));
        iterations.number.is_multiple_of(iterations.report_every)
    }

    fn true_atoms(&self, is_true: impl Fn(sat::Lit) -> bool) -> Found {
        Found { atoms: self.atom_map.true_atoms(is_true), values: integer::values(&self.solver), ..Found::default() }
    }
}
