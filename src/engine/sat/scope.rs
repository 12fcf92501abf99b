//! Scopes: a part of the search that leaves no trace. Within one, constraints are added and literals fixed at level 0
//! as usual, so that learnt clauses need not mention them. Leaving it takes them back, with all that was learnt.
//! Scopes nest.

use super::clauses::ClauseRef;
use super::trail::Reason;
use super::watches::WEIGHT_TAG;
use super::weights::WeightsMark;
use super::{Lit, Solver, Var};

/// What the solver had when the scope was entered.
#[derive(Clone)]
pub(super) struct Scope {
    fixed: usize,
    first_clause: ClauseRef,
    first_learnt: ClauseRef,
    weights: WeightsMark,
    contradictory: bool,
    /// How many clauses the propagators had added in the outer scopes.
    added_clauses: usize,
}

impl Solver {
    /// Takes a solver at level 0.
    pub fn enter_scope(&mut self) {
        assert_eq!(self.trail.level(), 0);
        // Late units hold outside the scope too.
        self.return_to_root();
        self.contradictory = self.contradictory || !self.propagate();
        let first_clause = self.clauses.end();
        let first_learnt = std::mem::replace(&mut self.first_learnt, first_clause);
        self.scopes.push(Scope {
            fixed: self.trail.lits().len(),
            first_clause,
            first_learnt,
            weights: self.weights.mark(),
            contradictory: self.contradictory,
            added_clauses: self.propagators.clauses.added_in_scopes(),
        });
        self.due.reduce = self.counts.conflicts + self.config.reduce;
    }

    /// Makes `lit` true at level 0 unless it has a value, without propagating it.
    #[inline]
    pub fn fix(&mut self, lit: Lit) {
        if self.trail.is_open(self.admit(lit)) {
            self.trail.assign(lit, Reason::None);
        }
    }

    /// Must come before any search in a scope. Returns the open variables, which alone are decided from now on. They
    /// must all be among `vars`, but for those that propagators have added.
    pub fn restrict_decisions(&mut self, vars: &[Var]) -> Vec<Var> {
        let lits = vars.iter().map(|var| var.lit(true));
        let open: Vec<Var> = lits.filter(|&lit| self.assignment().is_open(lit)).map(Lit::var).collect();
        self.counts.ticks += (vars.len() / 8 + open.len()) as u64;
        self.order.refill(&open);
        self.propagators.added_vars.iter().for_each(|&var| self.order.insert(var));
        open
    }

    /// Returns whether there was one.
    pub fn leave_scope(&mut self) -> bool {
        let Some(Scope { fixed, first_clause, first_learnt, weights, contradictory, added_clauses }) =
            self.scopes.pop()
        else {
            return false;
        };
        let mut watched: Vec<Lit> = self.weights.lits_since(&weights).iter().map(|&lit| !lit).collect();
        watched.extend(self.clauses.iter_from(first_clause).flat_map(|clause| &self.clauses.lits(clause)[..2]));
        watched.sort_unstable();
        watched.dedup();
        let first_term = WEIGHT_TAG | weights.terms();
        let is_older = |target| target < first_clause.0 || (WEIGHT_TAG..first_term).contains(&target);
        watched.iter().for_each(|&lit| self.watches.retain_watches_of(lit, is_older));
        self.counts.ticks += (2 * watched.len() + (self.trail.lits().len() - fixed) / 4) as u64;
        self.clauses.truncate(first_clause);
        self.weights.return_to(weights);
        self.trail.truncate(fixed);
        self.propagators.undo(fixed);
        self.propagators.clauses.leave_scope(added_clauses, self.scopes.is_empty());
        self.guiding_path.replace(Vec::new());
        (self.first_learnt, self.finished, self.contradictory) = (first_learnt, false, contradictory);
        true
    }
}
