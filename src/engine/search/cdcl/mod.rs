//! Conflict-driven search.
//!
//! `compile` turns the program into clauses, weight constraints and loops, and `sat` searches them. This file makes
//! an engine of the two: after each model it moves on as the goal requires.

mod enumerate;
mod member;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use rustc_hash::FxHashSet;

use self::enumerate::Projection;
use super::optimise::{self, Optimiser};
use crate::engine::compile::{AtomMap, Compiled, Incumbent};
use crate::engine::features::{BY_FILTERING, Feature, Honours};
use crate::engine::sat::{Config, Outcome, Solver, Template};
use crate::engine::theory::integer;
use crate::engine::{Engine, Found, Goal, Progress, Recording, Request, Step, sat};
use crate::error::Result;
use crate::graph::Lists;
use crate::ground::integers::Multiplicity;
use crate::ground::{self, GroundProgram};
use crate::options::{HeuristicMode, Options, SignDef, Technique};
use crate::runtime::Limits;
use crate::statistics::Statistics;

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
        solver.randomise(options.rand_freq, options.sign_def == SignDef::Random, seed);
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

impl Engine for Cdcl {
    fn work(&mut self, ticks: u64) -> Step {
        // A run of quick models has no pause in which an iteration could end.
        if self.solver.counts.ticks >= self.iterations.ended_at + ITERATION_TICKS && self.end_iteration() {
            return Step::Iteration;
        }
        self.work_until(self.solver.counts.ticks.saturating_add(ticks))
    }

    fn found(&self) -> Found {
        let attachments = if self.atom_map.has_hosts { self.solver.attachments() } else { None };
        Found { attachments, ..self.true_atoms(|lit| self.solver.assignment().is_true(lit)) }
    }

    fn count(&mut self, ticks: u64, most: u64, count: &mut u64) -> Step {
        let until = self.solver.counts.ticks.saturating_add(ticks);
        Step::count(most, count, || self.work_until(until))
    }

    fn is_exact(&self) -> bool {
        true
    }

    fn is_exhausted(&self) -> bool {
        self.solver.is_exhausted() || self.at_model && self.solver.is_forced()
    }

    fn require_any(&mut self, lits: &[ground::Lit]) {
        if let GoalState::Narrow(wanted) = &mut self.goal {
            *wanted = Some(lits.iter().map(|&lit| self.atom_map.lit(lit)).collect());
        }
    }

    fn add_clause(&mut self, lits: &[ground::Lit]) {
        self.leave_model();
        self.require(lits);
    }

    fn undercut(&mut self, costs: &[i64]) {
        let sums = costs.iter().zip(&self.atom_map.objectives).map(|(cost, it)| cost.saturating_sub(it.offset));
        // No sum is negative, so from the first that is, the priorities before it must do better.
        let mut sums: Vec<i64> = sums.take_while(|&sum| sum >= 0).collect();
        sums.resize(costs.len(), 0);
        self.stay_below(&sums);
    }

    fn failed_assumptions(&self) -> Option<Vec<ground::Lit>> {
        // Of several root assumptions with one literal, the first is enough.
        let mut failed: FxHashSet<_> = self.solver.failed_root_assumptions().iter().copied().collect();
        Some(self.root_assumptions.iter().copied().filter(|&lit| failed.remove(&self.atom_map.lit(lit))).collect())
    }

    fn settled_value(&self, atom: ground::Atom) -> Option<bool> {
        self.atom_map.settled_value(atom)
    }

    fn renew(
        &mut self,
        program: &GroundProgram,
        request: &Request,
        options: &Options,
        limits: &mut Limits,
    ) -> Result<bool> {
        let counts = self.solver.counts;
        match std::mem::replace(&mut self.fallback, Fallback::Saved(None)) {
            Fallback::Template(template) if self.has_request_constraints => {
                self.solver = template.solver(limits)?;
                self.solver.configure(self.config);
            }
            Fallback::Saved(Some(saved)) => {
                self.solver = *saved;
                self.solver.configure(self.config);
            }
            _ => {}
        }
        (self.solver.counts, self.has_request_constraints) = (counts, false);
        self.solver.begin(Vec::new());
        let sound = self.atom_map.grow(program, &mut self.solver, limits)?;
        if sound {
            self.configure(options);
            self.begin(request, options);
        }
        Ok(sound)
    }

    fn retune(&mut self, options: &Options) {
        self.iterations.report_every = options.callback_every;
        self.configure(options);
    }

    fn progress(&self, into: &mut Progress) {
        let counts = &self.solver.counts;
        into.number = self.iterations.number;
        into.score = self.solver.open_at_last_conflict() as f64;
        into.best_score = self.iterations.fewest_open.unwrap_or(0) as f64;
        into.details.extend([("conflicts", counts.conflicts as f64), ("decisions", counts.decisions as f64)]);
        if let GoalState::Optimise(optimiser) = &self.goal {
            let bounds = optimiser.bounds(&self.atom_map.objectives);
            let (lower, upper) =
                bounds.map_or((f64::NEG_INFINITY, f64::INFINITY), |(lower, upper)| (lower as f64, upper as f64));
            into.details.extend([("lower_bound", lower), ("upper_bound", upper)]);
        }
    }

    fn lower_bounds(&self) -> Vec<i64> {
        let GoalState::Optimise(optimiser) = &self.goal else { return Vec::new() };
        optimiser.lower_bounds(&self.atom_map.objectives)
    }

    fn best_candidate(&self) -> Option<Found> {
        (self.solver.counts.conflicts > 0).then(|| self.true_atoms(|lit| self.solver.is_true_at_best(lit)))
    }

    fn statistics(&self, into: &mut Statistics) {
        let counts = &self.solver.counts;
        for (key, count) in [
            ("cdcl.variables", self.solver.assignment().var_count() as u64 - 1),
            ("cdcl.loop_nodes", self.atom_map.loops.lits.len() as u64),
            ("cdcl.decisions", counts.decisions),
            ("cdcl.conflicts", counts.conflicts),
            ("cdcl.propagations", counts.propagations),
            ("cdcl.restarts", counts.restarts),
            ("cdcl.learnt_literals", counts.learnt_literals),
            ("cdcl.short_jumps", counts.short_jumps),
            ("cdcl.probed", counts.probed),
            // Hosts may read it by name. No technique subsumes clauses.
            ("cdcl.subsumed", 0),
            ("cdcl.eliminated", counts.eliminated),
            ("cdcl.sum_clauses", counts.sum_clauses),
            ("cdcl.minimality_checks", counts.minimality_checks),
            ("cdcl.minimality_hits", counts.minimality_hits),
            ("cdcl.ticks", counts.ticks),
        ] {
            into.add(key, count as f64);
        }
        let seldom = [
            ("cdcl.shared_sums", self.atom_map.shared_sums.len() as u64 / 2),
            ("cdcl.lazy_instances", counts.lazy_instances),
            ("cdcl.passed_bounds", counts.passed_bounds),
        ];
        seldom.into_iter().filter(|entry| entry.1 > 0).for_each(|(key, count)| into.add(key, count as f64));
        if self.atom_map.edge_count() > 0 {
            into.add("cdcl.cycles", counts.cycles as f64);
            into.add("cdcl.edges_implied", counts.edges_implied as f64);
        }
        integer::statistics(&self.solver, into);
    }

    fn memory(&self) -> usize {
        let fallback = match &self.fallback {
            Fallback::Template(template) => template.memory(),
            Fallback::Saved(saved) => saved.as_ref().map_or(0, |saved| saved.memory()),
        };
        fallback + self.atom_map.memory() + self.solver.memory()
    }

    fn ticks(&self) -> u64 {
        self.solver.counts.ticks
    }

    fn incumbent(&self) -> Option<Incumbent> {
        let GoalState::Optimise(optimiser) = &self.goal else { return None };
        let Found { atoms, values, attachments, .. } = self.found();
        Some(Incumbent { atoms, values, attachments, sums: optimiser.best()?.to_vec() })
    }

    fn improve_on(&mut self, model: &Incumbent) {
        if self.stay_below(&model.sums) {
            integer::set_best(&mut self.solver, &model.values);
        }
    }

    fn proven(&self) -> (usize, i64) {
        if let GoalState::Optimise(optimiser) = &self.goal { optimiser.proven() } else { (0, 0) }
    }

    fn skip_to_priority(&mut self, priority: usize) {
        self.leave_model();
        if let GoalState::Optimise(optimiser) = &mut self.goal {
            optimiser.skip_to_priority(priority, &self.atom_map.objectives, &mut self.solver);
        }
    }

    fn take_learnt(&mut self) -> Lists<sat::Lit> {
        self.solver.take_shared()
    }

    fn add_learnt(&mut self, clauses: &Lists<sat::Lit>) {
        self.solver.receive(clauses);
    }
}
