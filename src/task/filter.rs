//! Lets only those of an engine's models through that tell the host something new. An exact engine yields no
//! others; the rest may.

use rustc_hash::FxHashSet;

use super::Answer;
use super::consequences::Consequences;
use super::plan::Plan;
use crate::engine::{Engine, Goal, Request};
use crate::ground::{Atom, AtomSet, GroundProgram};

pub(super) enum ModelFilter {
    /// The projections that were seen, each with a bit for every projected literal, and the bytes that they take.
    Unseen(FxHashSet<AtomSet>, usize),
    Cheaper(Option<Vec<i64>>),
    /// The price of the best repair.
    FewerDropped(Option<Vec<i64>>),
    Consequences(Consequences),
}

impl ModelFilter {
    pub fn new(request: &Request, plan: &Plan, program: &GroundProgram) -> Self {
        match request.goal {
            Goal::Enumerate => Self::Unseen(FxHashSet::default(), 0),
            Goal::Optimise => Self::Cheaper(None),
            Goal::Repair => Self::FewerDropped(None),
            Goal::Narrow => Self::Consequences(Consequences::new(plan, program)),
        }
    }

    pub fn admit(&mut self, answer: &mut Answer, request: &Request, engine: &mut dyn Engine) -> bool {
        match self {
            Self::Unseen(seen, bytes) => {
                let Some(lits) = request.projection.as_ref().filter(|_| !engine.is_exact()) else { return true };
                let mut projected = AtomSet::new(lits.len());
                for (index, &lit) in lits.iter().enumerate() {
                    projected.set(Atom::from_index(index), answer.found.atoms.satisfies(lit));
                }
                let new = seen.insert(projected);
                *bytes = seen.capacity() * size_of::<AtomSet>() + seen.len() * lits.len().div_ceil(8).max(32);
                new
            }
            Self::Cheaper(best) => improve(best, &answer.costs),
            Self::FewerDropped(best) => improve(best, &answer.price),
            Self::Consequences(consequences) => {
                answer.estimate = consequences.refine(&answer.found.atoms);
                if answer.estimate.is_some() && !consequences.wanted().is_empty() {
                    engine.require_any(consequences.wanted());
                }
                answer.estimate.is_some()
            }
        }
    }

    /// After it has admitted a model: whether no other can get through.
    pub fn is_closed(&self) -> bool {
        match self {
            Self::FewerDropped(best) => best.iter().flatten().all(|&price| price == 0),
            Self::Consequences(consequences) => consequences.wanted().is_empty(),
            Self::Unseen(..) | Self::Cheaper(_) => false,
        }
    }

    /// The price of the best repair so far.
    pub fn best_price(&self) -> &[i64] {
        if let Self::FewerDropped(Some(price)) = self { price } else { &[] }
    }

    pub fn memory(&self) -> usize {
        if let Self::Unseen(_, bytes) = self { *bytes } else { 0 }
    }
}

fn improve(best: &mut Option<Vec<i64>>, costs: &[i64]) -> bool {
    let better = best.as_deref().is_none_or(|best| costs < best);
    if better {
        *best = Some(costs.to_vec());
    }
    better
}
