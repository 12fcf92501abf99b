//! A solver that has not searched, without the state that is quickly made anew: what searches start from.

use super::Solver;
use super::clauses::ClauseArena;
use super::trail::Reason;
use super::unfounded::Unfounded;
use super::watches::Watches;
use super::weights::Weights;
use crate::engine::compile::Problem;
use crate::engine::lit::Lit;
use crate::error::Result;
use crate::limits::{Limits, bytes_of};

impl Solver {
    /// Like [`Solver::grow`], in portions. It adds the new variables to what `limits` hold.
    pub fn grow_within(&mut self, vars: usize, limits: &mut Limits) -> Result<()> {
        const PORTION: usize = 1 << 16;
        const BYTES_PER_VAR: usize = 104;
        while let more @ 1.. = vars.saturating_sub(self.trail.var_count()).min(PORTION) {
            limits.hold_more(more * BYTES_PER_VAR)?;
            limits.tick(more)?;
            self.grow(self.trail.var_count() + more);
        }
        Ok(())
    }
}

pub struct Template {
    var_count: usize,
    fixed: Vec<Lit>,
    watches: Watches,
    clauses: ClauseArena,
    weights: Weights,
    unfounded: Option<Unfounded>,
    contradictory: bool,
}

impl Template {
    /// Takes a solver that is settled.
    pub fn new(solver: Solver) -> Self {
        let Solver { trail, mut watches, clauses, weights, unfounded, contradictory, .. } = solver;
        watches.pack();
        Self {
            var_count: trail.var_count(),
            fixed: trail.lits().to_vec(),
            watches,
            clauses,
            weights,
            unfounded,
            contradictory,
        }
    }

    pub fn var_count(&self) -> usize {
        self.var_count
    }

    pub fn solver(&self) -> Solver {
        let Ok(solver) = self.copy(|| Ok::<(), std::convert::Infallible>(()));
        self.completed(solver)
    }

    /// The same in steps, between which it looks at the limits. It adds the solver to their report.
    pub fn solver_within(&self, limits: &mut Limits) -> Result<Solver> {
        limits.hold_more(self.memory())?;
        let mut solver = self.copy(|| limits.check())?;
        solver.grow_within(self.var_count, limits)?;
        Ok(self.completed(solver))
    }

    fn copy<E>(&self, mut go_on: impl FnMut() -> Result<(), E>) -> Result<Solver, E> {
        Ok(Solver {
            watches: go_on().map(|()| self.watches.clone())?,
            clauses: go_on().map(|()| self.clauses.clone())?,
            weights: go_on().map(|()| self.weights.clone())?,
            unfounded: go_on().map(|()| self.unfounded.clone())?,
            contradictory: self.contradictory,
            first_learnt: self.clauses.end(),
            simplified_for: self.fixed.len(),
            ..Solver::new(1)
        })
    }

    fn completed(&self, mut solver: Solver) -> Solver {
        solver.grow(self.var_count);
        self.fixed[1..].iter().for_each(|&lit| solver.trail.assign(lit, Reason::None));
        solver.trail.propagated = self.fixed.len();
        solver
    }

    pub fn problem(&self, limits: &mut Limits) -> Result<Problem> {
        limits.hold_more(self.memory() / 2)?;
        let mut problem = Problem { var_count: self.var_count, fixed: self.fixed.clone(), ..Problem::default() };
        if self.contradictory {
            problem.clauses.push([]);
            return Ok(problem);
        }
        for lit in self.watches.lits() {
            let block = self.watches.block(lit);
            limits.tick(1 + (block.watches - block.binaries) as usize)?;
            self.watches.for_each_short_clause_from(lit, |clause| _ = problem.clauses.push(clause.iter().copied()));
        }
        for (lits, _) in self.clauses.live().filter(|clause| !clause.1.is_learnt()) {
            limits.tick(lits.len())?;
            problem.clauses.push(lits.iter().copied());
        }
        let mut is_true = vec![false; 2 * self.var_count];
        self.fixed.iter().for_each(|lit| is_true[lit.index()] = true);
        for mut constraint in self.weights.at_root() {
            limits.tick(constraint.terms.len())?;
            // What the true terms weigh is taken off the capacity already, or has made the others false.
            constraint.terms.retain(|term| !is_true[term.0.index()] && !is_true[(!term.0).index()]);
            let rest = constraint.simplify(|lit| lit, |clause| _ = problem.clauses.push(clause.iter().copied()));
            problem.at_mosts.extend(rest);
        }
        Ok(problem)
    }

    pub fn memory(&self) -> usize {
        let loops = self.unfounded.as_ref().map_or(0, Unfounded::memory);
        bytes_of(&self.fixed) + self.watches.memory() + self.clauses.memory() + self.weights.memory() + loops
    }
}
