//! Brave and cautious consequences: the conditions of show statements that hold in some, or in every, stable model.
//! Each model moves the estimate towards them, and the next model is required to move it again.

use std::sync::Arc;

use super::plan::Plan;
use super::{Answer, Task};
use crate::ground::{Atom, AtomSet, GroundProgram, Lit};
use crate::options::EnumMode;

/// A set of literals. A brave estimate only grows, and a cautious one only shrinks.
#[derive(Clone)]
pub(crate) struct Estimate {
    pub brave: bool,
    /// No further model can change it.
    pub is_final: bool,
    /// By the index of the literal.
    members: AtomSet,
    /// Sorted.
    tracked: Arc<[Lit]>,
}

impl Estimate {
    pub fn contains(&self, lit: Lit) -> bool {
        self.members.contains(Atom::from_index(lit.index()))
    }

    /// Whether the consequences speak of this literal at all.
    pub fn covers(&self, lit: Lit) -> bool {
        lit.atom() == Atom::FALSE || self.tracked.binary_search(&lit).is_ok()
    }

    fn set(&mut self, lit: Lit, member: bool) {
        self.members.set(Atom::from_index(lit.index()), member);
    }
}

/// The literals that consequences speak of, sorted. As in clingo, projection statements narrow them.
fn tracked_conditions(plan: &Plan, program: &GroundProgram) -> Vec<Lit> {
    let mut lits: Vec<Lit> = match &plan.projected {
        Some(lits) => lits.iter().map(|lit| lit.atom().positive()).collect(),
        None => program.shows.iter().map(|show| show.condition).collect(),
    };
    lits.retain(|lit| lit.atom() != Atom::FALSE);
    lits.sort_unstable();
    lits.dedup();
    lits
}

pub(super) struct Consequences {
    estimate: Estimate,
    /// A model changes the estimate if it satisfies one of these.
    wanted: Vec<Lit>,
    has_model: bool,
}

impl Consequences {
    pub fn new(plan: &Plan, program: &GroundProgram) -> Self {
        let brave = plan.mode == EnumMode::Brave;
        let mut wanted = tracked_conditions(plan, program);
        let members = AtomSet::new(2 * program.atom_count());
        let mut estimate = Estimate { brave, is_final: false, members, tracked: wanted[..].into() };
        estimate.set(Lit::TRUE, true);
        if !brave {
            for lit in &mut wanted {
                estimate.set(*lit, true);
                *lit = !*lit;
            }
        }
        Self { estimate, wanted, has_model: false }
    }

    /// The estimate after `model`, if it is the first or differs from the last.
    fn refine(&mut self, model: &AtomSet) -> Option<Estimate> {
        let (before, brave) = (self.wanted.len(), self.estimate.brave);
        for lit in self.wanted.extract_if(.., |lit| model.satisfies(*lit)) {
            self.estimate.set(if brave { lit } else { !lit }, brave);
        }
        let first = !std::mem::replace(&mut self.has_model, true);
        (first || self.wanted.len() < before).then(|| self.estimate.clone())
    }

    /// Whether no model can change the estimate.
    pub fn is_final(&self) -> bool {
        self.wanted.is_empty()
    }
}

impl Task {
    pub(super) fn admit_estimate(&mut self, answer: &mut Answer) -> bool {
        let (Some(consequences), Some(engine)) = (&mut self.consequences, &mut self.engine) else { return false };
        answer.estimate = consequences.refine(&answer.found.atoms);
        if answer.estimate.is_some() && !consequences.is_final() {
            engine.require_any(&consequences.wanted);
        }
        answer.estimate.is_some()
    }
}
