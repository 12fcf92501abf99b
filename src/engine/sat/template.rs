//! A solver that has not searched, without the state that is quickly made anew: what searches start from.

use super::clauses::ClauseArena;
use super::linear::AtMost;
use super::propagators::Propagators;
use super::trail::Reason;
use super::watches::Watches;
use super::weights::Weights;
use super::{Lit, Solver};
use crate::error::Result;
use crate::graph::Lists;
use crate::runtime::{Limits, Stop, bytes_of};

impl Solver {
    /// Like [`Solver::grow`], in portions. It reports the bytes of the new variables.
    pub fn grow_within(&mut self, vars: usize, limits: &mut Limits) -> Result<(), Stop> {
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

/// The clauses and weight constraints laid out plainly, for the methods that keep them in a form of their own. It has
/// nothing of the propagators.
#[derive(Clone, Default)]
pub struct Problem {
    /// Includes the constant variable 0.
    pub var_count: usize,
    /// True in every solution. No constraint mentions their variables.
    pub fixed: Vec<Lit>,
    /// An empty one stands for a contradiction.
    pub clauses: Lists<Lit>,
    pub at_mosts: Vec<AtMost>,
}

pub struct Template {
    var_count: usize,
    fixed: Vec<Lit>,
    watches: Watches,
    clauses: ClauseArena,
    weights: Weights,
    propagators: Propagators,
    contradictory: bool,
}

impl Template {
    /// Takes a solver that is settled.
    pub fn new(solver: Solver, limits: &mut Limits) -> Result<Self> {
        let Solver { trail, mut watches, clauses, weights, propagators, contradictory, .. } = solver;
        watches.pack(limits)?;
        Ok(Self {
            var_count: trail.var_count(),
            fixed: trail.lits().to_vec(),
            watches,
            clauses,
            weights,
            propagators,
            contradictory,
        })
    }

    pub fn var_count(&self) -> usize {
        self.var_count
    }

    /// It reports the solver's bytes.
    pub fn solver(&self, limits: &mut Limits) -> Result<Solver, Stop> {
        limits.hold_more(self.memory())?;
        let mut solver = Solver {
            watches: self.watches.copy(limits)?,
            clauses: self.clauses.copy(limits)?,
            weights: self.weights.copy(limits)?,
            propagators: self.propagators.clone(),
            contradictory: self.contradictory,
            first_learnt: self.clauses.end(),
            simplified_for: self.fixed.len(),
            ..Solver::new(1)
        };
        solver.grow_within(self.var_count, limits)?;
        for &lit in &self.fixed[1..] {
            limits.tick(1)?;
            solver.trail.assign(lit, Reason::None);
        }
        solver.trail.propagated = self.fixed.len();
        Ok(solver)
    }

    pub fn problem(&self, limits: &mut Limits) -> Result<Problem> {
        limits.hold_more(self.memory() / 2)?;
        let mut short = Lists::default();
        for lit in self.watches.lits().filter(|_| !self.contradictory) {
            let block = self.watches.block(lit);
            limits.tick(1 + (block.watches - block.binaries) as usize)?;
            self.watches.for_each_short_clause_from(lit, |clause| _ = short.push(clause.iter().copied()));
        }
        self.problem_with(short, limits)
    }

    /// The other literals of the binary clauses with `lit`, and those of the ternary ones.
    #[inline]
    pub fn short_clauses(
        &self,
        lit: Lit,
    ) -> (impl ExactSizeIterator<Item = Lit>, impl ExactSizeIterator<Item = [Lit; 2]>) {
        let block = self.watches.block(lit);
        let ternaries = self.watches.words(block.ternaries, block.watches).chunks_exact(2);
        let binaries = self.watches.words(block.binaries, block.ternaries).iter();
        (binaries.map(|&other| Lit(other)), ternaries.map(|pair| [Lit(pair[0]), Lit(pair[1])]))
    }

    /// The problem with these `clauses` in place of the short ones.
    pub fn problem_with(&self, clauses: Lists<Lit>, limits: &mut Limits) -> Result<Problem> {
        let mut problem =
            Problem { var_count: self.var_count, fixed: self.fixed.clone(), clauses, at_mosts: Vec::new() };
        if self.contradictory {
            problem.clauses.push([]);
            return Ok(problem);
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
        let constraints = self.watches.memory() + self.clauses.memory() + self.weights.memory();
        bytes_of(&self.fixed) + constraints + self.propagators.memory()
    }
}
