//! Lends a multi-shot grounding to a solver for one search, and learns from that search.
//!
//! Between searches the solver keeps its engine but not the grounding, so that the next step needs no copy.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Grounder;
use crate::api::model::Vocabulary;
use crate::api::snapshot::{Ground, Snapshot};
use crate::api::{GroundLiteral, Program, Solver};
use crate::error::Result;
use crate::ground::{Atom, Lit};
use crate::task::{Outcome, RootAssumptions};

pub(super) struct Searches {
    /// The empty grounding. It stands for the one that a waiting engine knows, which the present one continues.
    origin: Arc<Ground>,
    /// Propagators need a new engine for each search. Until the program changes, those start from one compilation.
    pub ground: Option<Arc<Ground>>,
    /// What the last search has known of the named atoms without searching, until a cleanup or a change.
    pub settled: Option<FxHashMap<Atom, bool>>,
    /// The running search is the first of its program.
    is_first: bool,
    /// Its assumptions, as the host gave them and as the program's.
    assumptions: Vec<(i32, Lit)>,
}

impl Default for Searches {
    fn default() -> Self {
        Self { origin: Ground::placeholder(), ground: None, settled: None, is_first: false, assumptions: Vec::new() }
    }
}

impl Searches {
    pub fn forget_engines(&mut self) {
        self.origin = Self::default().origin;
    }
}

impl Grounder {
    /// The program's literal for any number. An atom that it lacks is false, and 0 holds.
    #[inline]
    pub(super) fn lit(&self, literal: i32) -> Lit {
        let atom = self.numbering.atom(literal.unsigned_abs()).unwrap_or(Atom::FALSE);
        let atom = match atom.index().checked_sub(self.grounding.program.atom_count()) {
            None => atom.positive(),
            Some(place) if place < self.facts.lock().len() => Lit::TRUE,
            Some(_) => Lit::FALSE,
        };
        if literal > 0 { atom } else { !atom }
    }

    /// The literal for a number, or else whether it always holds.
    pub fn ground_literal(&self, literal: i32) -> Result<GroundLiteral, bool> {
        let lit = self.lit(literal);
        GroundLiteral::of(lit).ok_or(lit == Lit::TRUE)
    }

    /// The number for a literal. It differs from the literal's own only after the host has added a long condition.
    pub fn number_of(&self, literal: GroundLiteral) -> i32 {
        self.numbering.number(Atom::from_index(literal.get().unsigned_abs() as usize)) as i32 * literal.get().signum()
    }

    /// Ends the step, and sets `solver` to the models of all that was grounded, under the externals' values and some
    /// assumptions. It keeps what it has learnt in earlier searches of this grounder.
    pub fn begin_search(&mut self, program: &Program, solver: &mut Solver, assumptions: &[i32]) -> Result<()> {
        self.update(program)?;
        let ground = self.searches.ground.take().unwrap_or_else(|| self.end_step());
        self.searches.ground = Some(ground.clone()).filter(|_| !solver.driver.hosts.is_empty());
        self.searches.assumptions = assumptions.iter().map(|&literal| (literal, self.lit(literal))).collect();
        let assumptions = self.searches.assumptions.iter().map(|assumption| assumption.1).collect();
        let fixed = RootAssumptions { assumptions, externals: self.values.clone(), projection: None };
        solver.end_search();
        solver.driver.adopt(Snapshot::of_ground(&ground));
        solver.driver.query.fixed = Some(fixed);
        Ok(())
    }

    fn end_step(&mut self) -> Arc<Ground> {
        let grounding = Arc::make_mut(&mut self.grounding);
        if std::mem::take(&mut self.has_changed) {
            grounding.end_step(self.used_atoms);
            self.values.retain(|atom, _| grounding.program.externals.contains_key(atom));
            self.searches.is_first = true;
        }
        grounding.descend_from(&self.searches.origin.grounding);
        Arc::new(Ground::new(self.grounding.clone()))
    }

    /// Ends the step of a host that solves the program itself. All its atoms may still get rules.
    pub fn end_step_without_search(&mut self) -> Result<()> {
        self.edit().map(|grounding| grounding.end_step(0))
    }

    /// After a search without a model: some of its assumptions, and of the values of externals, that cannot hold
    /// together.
    pub fn core(&self, solver: &mut Solver) -> Result<Vec<i32>> {
        let mut core: FxHashSet<Lit> = solver.core()?.into_iter().collect();
        let assumed = self.searches.assumptions.iter().filter(|assumption| core.remove(&assumption.1));
        let mut literals: Vec<i32> = assumed.map(|assumption| assumption.0).collect();
        let first_external = literals.len();
        literals.extend(core.into_iter().filter_map(GroundLiteral::of).map(|literal| self.number_of(literal)));
        literals[first_external..].sort_unstable_by_key(|literal| literal.abs());
        Ok(literals)
    }

    /// Ends the search, and takes the grounding back.
    pub fn end_search(&mut self, solver: &mut Solver) {
        let is_refuted = solver.outcome() == Outcome::Unsatisfiable
            && solver.driver.search.configuration.options.opt_bound.is_none()
            && solver.driver.hosts.is_empty();
        solver.end_search();
        let (driver, origin) = (&mut solver.driver, &self.searches.origin);
        driver.adopt(Arc::default());
        let is_own = |cached: &&mut (_, Arc<Vocabulary>)| Arc::ptr_eq(&cached.1.ground.grounding, &self.grounding);
        if let Some((engine, vocabulary)) = driver.search.cached_engine.as_mut().filter(is_own) {
            *vocabulary = Arc::new(Vocabulary::new(driver.snapshot.clone(), driver.register.clone(), origin.clone()));
            self.is_conflicting |= is_refuted && engine.failed_assumptions().is_some_and(|failed| failed.is_empty());
            self.note_settled(|atom| engine.settled_value(atom));
        } else if let Some(ground) = self.searches.ground.clone() {
            self.note_settled(|atom| ground.prepared.settled_value(atom));
        }
    }

    /// An external stays what it is, whatever follows for it.
    fn note_settled(&mut self, value: impl Fn(Atom) -> Option<bool>) {
        if std::mem::take(&mut self.searches.is_first) {
            let atoms = self.grounding.uncertain_atoms().filter(|atom| atom.index() < self.grounding.settled_atoms());
            let mut values: FxHashMap<_, _> = atoms.filter_map(|atom| Some((atom, value(atom)?))).collect();
            for (atom, _) in self.grounding.program.externals.unreleased() {
                values.remove(&atom);
            }
            self.searches.settled = Some(values);
        }
    }

    /// Makes facts of the atoms that the last search knew to be true, and forgets those that it knew to be false: a
    /// later rule for one of those gives it a new number. Returns the tables whose atoms have moved.
    pub fn clean_up(&mut self) -> Result<Vec<u32>> {
        let Some(values) = self.searches.settled.take().filter(|_| !self.is_conflicting) else { return Ok(Vec::new()) };
        self.searches.ground = None;
        Arc::make_mut(&mut self.grounding).simplify_atoms(|atom| values.get(&atom).copied())
    }
}
