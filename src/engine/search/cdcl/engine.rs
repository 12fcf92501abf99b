//! What the tasks and the portfolio can ask of `cdcl`.

use rustc_hash::FxHashSet;

use super::{Cdcl, Fallback, GoalState, ITERATION_TICKS};
use crate::engine::compile::Incumbent;
use crate::engine::search::mutexes::Mutexes;
use crate::engine::theory::integer;
use crate::engine::{Engine, Found, Progress, Request, Step, sat};
use crate::error::Result;
use crate::graph::Lists;
use crate::ground::{self, GroundProgram};
use crate::options::Options;
use crate::runtime::Limits;
use crate::statistics::Statistics;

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
            _ => self.unsaved_mutexes.clear(),
        }
        (self.solver.counts, self.has_request_constraints) = (counts, false);
        self.solver.begin(Vec::new());
        self.unsaved_mutexes.drain(..).for_each(|mutexes| mutexes.add_to(&mut self.solver));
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
            ("cdcl.blocked", counts.blocked),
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
        let mutexes: usize = self.unsaved_mutexes.iter().map(Mutexes::memory).sum();
        fallback + mutexes + self.atom_map.memory() + self.solver.memory()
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

    fn add_mutexes(&mut self, mutexes: &Mutexes) {
        self.leave_model();
        mutexes.add_to(&mut self.solver);
        if !matches!(self.fallback, Fallback::Saved(None)) {
            self.unsaved_mutexes.push(mutexes.clone());
        }
    }
}
