//! A propagator that keeps clauses, and reveals them at random moments and in every way that there is. It also checks
//! what it is told against the assignment.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::{Arc, Mutex};
use std::thread::ThreadId;

use myrmex::{Assignment, CheckMode, ClauseKind, Control, Literal, Node, Propagator, Setup, SolverLiteral, UndoMode};
use rand::Rng;
use rand::seq::IndexedRandom;
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::Outcome;

/// How often each thing was done.
pub type Deeds = Arc<Mutex<BTreeMap<&'static str, usize>>>;

#[derive(Clone)]
pub struct Revealer {
    /// The test may add to them between two searches.
    pub hidden: Arc<Mutex<Vec<Vec<Literal>>>>,
    random: Random,
    deeds: Deeds,
    pub keeps_state: bool,
    /// Unless it is parallel.
    only_thread: Option<ThreadId>,
    clauses: Vec<Vec<SolverLiteral>>,
    watched: HashSet<SolverLiteral>,
    /// The changes that were not undone.
    told: HashSet<SolverLiteral>,
    /// The clauses that it has given away for good, and so no longer checks.
    given: HashSet<usize>,
    reasons: HashMap<SolverLiteral, usize>,
}

impl Revealer {
    pub fn new(hidden: Vec<Vec<Literal>>, is_parallel: bool, random: Random, deeds: &Deeds) -> Self {
        let (clauses, watched, told, given, reasons) = Default::default();
        let (hidden, only_thread) = (Arc::new(hidden.into()), (!is_parallel).then(|| std::thread::current().id()));
        Self {
            hidden,
            random,
            deeds: deeds.clone(),
            keeps_state: false,
            only_thread,
            clauses,
            watched,
            told,
            given,
            reasons,
        }
    }

    fn note(&self, deed: &'static str) {
        assert!(self.only_thread.is_none_or(|thread| thread == std::thread::current().id()));
        *self.deeds.lock().unwrap().entry(deed).or_default() += 1;
    }

    fn reason(&self, place: usize, implied: SolverLiteral) -> Vec<SolverLiteral> {
        self.clauses[place].iter().filter(|&&literal| literal != implied).map(|&literal| !literal).collect()
    }

    /// Returns whether there is no conflict.
    fn reveal(&mut self, place: usize, control: &mut Control<'_, '_>) -> Outcome<bool> {
        let (clause, assignment) = (self.clauses[place].clone(), control.assignment());
        let unrefuted: Vec<_> = clause.iter().copied().filter(|&literal| !assignment.is_false(literal)).collect();
        let implied = (unrefuted.len() < 2).then(|| unrefuted.first().copied().unwrap_or(clause[0]));
        let implied = implied.filter(|&literal| !assignment.is_true(literal));
        let level = assignment.level();
        let is_consistent = match (self.random.random_range(0..16), implied, &clause[..]) {
            (0, _, [one, other, rest @ ..]) => {
                self.note("defined literal");
                let either = control.add_literal()?;
                let mut is_consistent = true;
                for part in
                    [&[!either, *one, *other][..], &[either, !*one], &[either, !*other], &[rest, &[either]].concat()]
                {
                    is_consistent &= control.add_clause(part, ClauseKind::Kept)?;
                }
                is_consistent && control.propagate()
            }
            (1, ..) => {
                self.note("kept clause");
                // Another thread would not have it in a later search.
                self.given.extend((!self.keeps_state || self.only_thread.is_some()).then_some(place));
                control.add_clause(&clause, ClauseKind::Kept)?
            }
            (2..6, Some(implied), _) => {
                self.note("reason");
                control.imply(&[implied], &self.reason(place, implied))?
            }
            (6..12, Some(implied), _) => {
                self.reasons.insert(implied, place);
                control.imply_lazily(implied)?
            }
            _ => {
                self.note("forgettable clause");
                control.add_clause(&clause, ClauseKind::Forgettable)?
            }
        };
        assert_eq!((is_consistent, level), (!control.assignment().has_conflict(), control.assignment().level()));
        assert!(!is_consistent || implied.is_none_or(|implied| control.assignment().is_true(implied)));
        Ok(is_consistent && (self.random.random() || control.propagate()))
    }

    /// Reveals some of the clauses that have at most one literal left, and now and then another.
    fn reveal_some(&mut self, control: &mut Control<'_, '_>) -> Outcome {
        for place in 0..self.clauses.len() {
            let left = self.clauses[place].iter().filter(|&&literal| !control.assignment().is_false(literal)).count();
            let chance = if left < 2 { 0.5 } else { 0.005 };
            if !self.given.contains(&place) && self.random.random_bool(chance) && !self.reveal(place, control)? {
                break;
            }
        }
        Ok(())
    }
}

fn is_ordered_by_levels(assignment: &Assignment) -> bool {
    (0..=assignment.level()).all(|level| {
        let literals = &assignment.trail()[assignment.level_range(level).unwrap()];
        literals.iter().all(|&literal| assignment.is_true(literal) && assignment.level_of(literal) == Some(level))
    })
}

impl Propagator for Revealer {
    fn set_up(&mut self, setup: &mut Setup<'_>) -> Outcome {
        if !self.keeps_state {
            (self.clauses, self.watched, self.told, self.given) = Default::default();
        }
        assert!(self.told.iter().all(|&literal| setup.assignment().is_fixed(literal)));
        for clause in &self.hidden.clone().lock().unwrap()[self.clauses.len()..] {
            let mut clause = clause.iter().map(|&literal| setup.literal(literal)).collect::<Result<Vec<_>, _>>()?;
            clause.sort();
            clause.dedup();
            for &literal in &clause {
                setup.watch(!literal)?;
                self.watched.insert(!literal);
            }
            if self.random.random_bool(0.1) {
                setup.add_clause(&clause)?;
                self.given.insert(self.clauses.len());
            }
            self.clauses.push(clause);
        }
        setup.set_check_mode(
            *[CheckMode::Total, CheckMode::Fixpoint, CheckMode::Both].choose(&mut self.random).unwrap(),
        );
        setup.set_undo_mode(
            *[UndoMode::Backjumps, UndoMode::Levels, UndoMode::LevelsAndChecks].choose(&mut self.random).unwrap(),
        );
        if self.random.random() {
            setup.take_decisions();
        }
        Ok(())
    }

    fn propagate(&mut self, control: &mut Control<'_, '_>, changes: &[SolverLiteral]) -> Outcome {
        self.note(if control.assignment().thread() == 0 { "propagate" } else { "second thread" });
        for change in changes {
            assert!(control.assignment().is_true(*change) && self.watched.contains(change));
            assert!(self.told.insert(*change), "{change:?} comes twice");
        }
        self.reveal_some(control)
    }

    fn undo(&mut self, assignment: &Assignment, changes: &[SolverLiteral]) -> Outcome {
        self.note("undo");
        assert!(changes.iter().all(|change| self.told.remove(change) && !assignment.is_fixed(*change)));
        Ok(())
    }

    fn check(&mut self, control: &mut Control<'_, '_>) -> Outcome {
        let assignment = control.assignment();
        assert!(is_ordered_by_levels(assignment));
        assert!(self.told.iter().all(|&literal| assignment.is_true(literal)));
        let is_heard_of = |literal: &SolverLiteral| self.told.contains(literal) || assignment.is_fixed(*literal);
        assert!(self.watched.iter().filter(|&&literal| assignment.is_true(literal)).all(is_heard_of));
        if !assignment.is_total() {
            return self.reveal_some(control);
        }
        let is_violated = |place: &usize| self.clauses[*place].iter().all(|&literal| assignment.is_false(literal));
        match (0..self.clauses.len()).filter(|place| !self.given.contains(place)).find(is_violated) {
            Some(place) => assert!(!self.reveal(place, control)?),
            None => control.attach(&[Node::function("checked", 1), Node::Integer(assignment.thread() as i64)])?,
        }
        Ok(())
    }

    fn decide(&mut self, assignment: &Assignment, fallback: SolverLiteral) -> Outcome<Option<SolverLiteral>> {
        self.note("decide");
        assert!(assignment.contains(fallback) && assignment.value(fallback).is_none());
        let any = SolverLiteral(self.random.random_range(1..=assignment.variable_count() as i32));
        Ok(*[None, Some(!fallback), Some(any)].choose(&mut self.random).unwrap())
    }

    fn explain(&mut self, _: &Assignment, literal: SolverLiteral, reason: &mut Vec<SolverLiteral>) -> Outcome {
        self.note("explain");
        *reason = self.reason(self.reasons[&literal], literal);
        Ok(())
    }

    fn is_parallel(&self) -> bool {
        self.only_thread.is_none()
    }

    fn for_thread(&mut self, _: usize) -> Outcome<Box<dyn Propagator>> {
        let random = rand::SeedableRng::seed_from_u64(self.random.random());
        Ok(Box::new(Self { random, told: HashSet::new(), ..self.clone() }))
    }
}
