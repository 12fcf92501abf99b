//! What a host's propagator can do before the search.

use std::any::Any;

use super::additions::{self, Additions, CostTerm, Implication, WeightConstraint};
use super::mirror::Mirror;
use super::subscription::Modes;
use super::thread::{Refusal, State};
use super::{Assignment, CheckMode, MOST_VARIABLES, SolverLiteral, UndoMode, too_many_variables};
use crate::engine::compile::AtomMap;
use crate::engine::sat::{Lit, Solver};
use crate::error::{Error, ErrorKind, Result};
use crate::ground::{self, Atom};

/// A propagator's access to the program before a search. What it adds holds on all threads.
///
/// A result of `false` means that there is no model. An error fails the search, even if the set-up goes on.
pub struct Setup<'a> {
    /// The grounding. Engines see no symbol, so only the API knows its type.
    pub(crate) grounding: &'a dyn Any,
    pub(super) atom_map: &'a AtomMap,
    pub(super) solver: &'a mut Solver,
    pub(super) mirror: &'a mut Mirror,
    pub(super) additions: &'a mut Additions,
    /// Whether a later search needs the constraints too.
    pub(super) keeps_state: bool,
    /// One for each thread. Only the first is kept up to date.
    pub(super) states: &'a mut [State],
    /// The propagator's place among the host's.
    pub(super) place: usize,
    pub(super) refusal: Refusal,
}

impl Setup<'_> {
    /// How many threads will search.
    pub fn threads(&self) -> usize {
        self.states.len()
    }

    /// What holds in every model, as far as is known.
    pub fn assignment(&self) -> &Assignment {
        &self.states[0].assignment
    }

    /// Has `literal` among the changes whenever it turns true, or once at level 0 if it always is.
    pub fn watch(&mut self, literal: SolverLiteral) -> Result<()> {
        self.set_watch(literal, None, true)
    }

    /// Starts or ends a watch, on one thread or on all.
    pub fn set_watch(&mut self, literal: SolverLiteral, thread: Option<usize>, is_watched: bool) -> Result<()> {
        self.refusal.admit(literal, &self.states[0].assignment)?;
        let count = self.threads();
        if let Some(thread) = thread.filter(|&thread| thread >= count) {
            return Err(
                self.refuse(ErrorKind::Argument, format!("there is no thread {thread}: the search has {count}"))
            );
        }
        for State { subscriptions, assignment, .. } in &mut self.states[thread.map_or(0..count, |it| it..it + 1)] {
            subscriptions[self.place].set_watch_at_root(literal, is_watched, assignment);
        }
        Ok(())
    }

    /// When `check` is called.
    pub fn check_mode(&self) -> CheckMode {
        self.states[0].subscriptions[self.place].modes.check
    }

    /// Changes that.
    pub fn set_check_mode(&mut self, mode: CheckMode) {
        self.modes().for_each(|modes| modes.check = mode);
    }

    /// When `undo` is called.
    pub fn undo_mode(&self) -> UndoMode {
        self.states[0].subscriptions[self.place].modes.undo
    }

    /// Changes that.
    pub fn set_undo_mode(&mut self, mode: UndoMode) {
        self.modes().for_each(|modes| modes.undo = mode);
    }

    /// Has `decide` called. Hints, and heuristic statements with a positive level, still come first.
    pub fn take_decisions(&mut self) {
        self.modes().for_each(|modes| modes.decides = true);
    }

    /// A new variable. Models differ by its value too, unless constraints define it.
    pub fn add_literal(&mut self) -> Result<SolverLiteral> {
        if self.solver.assignment().var_count() >= MOST_VARIABLES {
            return Err(self.refusal.of(too_many_variables()));
        }
        let lit = self.solver.new_var().lit(true);
        Ok(self.number(lit, None))
    }

    /// Adds a clause.
    pub fn add_clause(&mut self, clause: &[SolverLiteral]) -> Result<bool> {
        clause.iter().try_for_each(|&literal| self.admit(literal))?;
        additions::add_clause(clause, self.solver, self.mirror);
        if self.keeps_state {
            self.additions.clauses.push(clause.iter().copied());
        }
        Ok(self.update())
    }

    /// Relates `literal` to the constraint that the weights of the true `terms` add up to at least `bound`.
    pub fn add_weight_constraint(
        &mut self,
        literal: SolverLiteral,
        relation: Implication,
        terms: &[(SolverLiteral, i64)],
        bound: i64,
    ) -> Result<bool> {
        terms.iter().map(|term| term.0).chain([literal]).try_for_each(|literal| self.admit(literal))?;
        if terms.iter().try_fold(0i64, |sum, term| sum.checked_add(term.1.checked_abs()?)).is_none() {
            return Err(self.refuse(ErrorKind::Overflow, "the weights of a constraint pass 64 bits together".into()));
        }
        let constraint = WeightConstraint { literal, relation, terms: terms.to_vec(), bound };
        constraint.add_to(self.solver, self.mirror);
        self.additions.weight_constraints.extend(self.keeps_state.then_some(constraint));
        Ok(self.update())
    }

    /// Adds `weight` to the cost at `priority` of the models in which `literal` holds.
    pub fn add_minimize(&mut self, literal: SolverLiteral, weight: i64, priority: i64) -> Result<()> {
        self.admit(literal).map(|()| self.additions.cost_terms.push(CostTerm { literal, weight, priority }))
    }

    /// Propagates the program and what was added to it, without the host's propagators.
    pub fn propagate(&mut self) -> bool {
        if !self.solver.is_exhausted() && !self.solver.propagate() {
            self.solver.add_clause(&[]);
        }
        self.update()
    }

    /// The solver literal for one of the ground program, if the API has found one.
    pub(crate) fn map(&mut self, lit: Result<ground::Lit>) -> Result<SolverLiteral> {
        let lit = lit.map_err(|error| self.refusal.of(error))?;
        let literal = self.literal_of(lit.atom());
        Ok(if lit.is_negative() { !literal } else { literal })
    }

    fn literal_of(&mut self, atom: Atom) -> SolverLiteral {
        if let Some(&number) = self.additions.literals.get(atom.index()).filter(|&&number| number != 0) {
            return SolverLiteral(number);
        }
        let lit = self.solver.assignment().at_root(self.atom_map.lit(atom.positive()));
        let literal = self.mirror.literal(lit).unwrap_or_else(|| self.number(lit, Some(atom)));
        // An atom that is false for want of a rule may yet get one.
        if literal.variable() != SolverLiteral::TRUE.variable() {
            self.additions.literals.resize(self.additions.literals.len().max(atom.index() + 1), 0);
            self.additions.literals[atom.index()] = literal.0;
        }
        literal
    }

    fn number(&mut self, lit: Lit, atom: Option<Atom>) -> SolverLiteral {
        self.mirror.bind(lit);
        self.additions.variables.push(atom);
        self.states.iter_mut().for_each(|state| _ = state.assignment.add_variable());
        SolverLiteral(self.mirror.variable_count() as i32)
    }

    fn modes(&mut self) -> impl Iterator<Item = &mut Modes> {
        self.states.iter_mut().map(|state| &mut state.subscriptions[self.place].modes)
    }

    fn refuse(&mut self, kind: ErrorKind, message: String) -> Error {
        self.refusal.of(Error::new(kind, message))
    }

    fn admit(&mut self, literal: SolverLiteral) -> Result<()> {
        if literal.variable() == SolverLiteral::SEARCH.variable() {
            let message = format!("{} stands for the search, so no constraint of a set-up can have it", literal.0);
            return Err(self.refuse(ErrorKind::Argument, message));
        }
        self.refusal.admit(literal, &self.states[0].assignment)
    }

    pub(super) fn update(&mut self) -> bool {
        self.mirror.copy_facts(self.solver.assignment(), &mut self.states[0]);
        self.states[0].assignment.has_conflict = self.solver.is_exhausted();
        !self.solver.is_exhausted()
    }
}
