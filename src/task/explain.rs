//! Finds a minimal set of rules that cannot hold together.
//!
//! Each candidate has a selector, and is in force while that is assumed false. A core of failed assumptions gives the
//! first set. Then one member after another is tried without: either there is a model and the member is needed, or a
//! new core shrinks the set further. The selectors of rules with `not` outside the set are left free, which makes the
//! test monotone for them too: the set has no model whichever of those rules stay.

use std::sync::Arc;

use super::RootAssumptions;
use super::oracle::Oracle;
use super::relax::{RuleKind, RuleKinds, new_selector, relax};
use crate::engine::{Prepared, Request};
use crate::error::Result;
use crate::ground::{Atom, AtomSet, Lit, Rule, RuleId};
use crate::grounder::Grounding;
use crate::options::Options;
use crate::runtime::{Limits, bytes_of};

/// Without its `&dom`, a variable may have too many values to refute. So with integers, the test of one member ends after
/// these slices and so many times those of the first proof, and the member stays.
const LEAST_SLICES: u64 = 200;
const SLICES_PER_FIRST: u64 = 20;

/// What a conflict consists of. Each kind comes up only if the program has no model without the kinds before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ConflictKind {
    /// There is no conflict: the program has a stable model.
    None,
    /// Constraints, bounds of choices and assumptions.
    Constraints,
    /// Pairs of an atom and its classical negation, or the acyclicity of the edges.
    Contradiction,
    /// Rules with `not`, among which is an odd loop.
    OddLoop,
}

#[derive(Clone, Copy)]
pub(crate) enum Culprit {
    Rule(RuleId),
    Assumption(Lit),
    Acyclicity,
    /// They are in force throughout, and named only if no rule is needed beside them.
    Propagators,
}

#[derive(Clone, Copy)]
struct Candidate {
    culprit: Culprit,
    kind: RuleKind,
    selector: Atom,
}

pub(crate) struct Explainer {
    oracle: Oracle,
    candidates: Vec<Candidate>,
    /// The candidates of one kind that have no model together with all of later kinds, once there is a proof.
    set: Option<Vec<Candidate>>,
    /// So many of the set's first members are known to be needed.
    needed: usize,
    has_model: bool,
    /// The assumptions of the search that is under way.
    running: Option<Vec<Lit>>,
    /// Those of that search, and the most that it may take.
    slices: u64,
    most_slices: u64,
    /// A member has stayed without a proof that it is needed.
    has_given_up: bool,
}

impl Explainer {
    pub fn new(
        grounding: &Grounding,
        root_assumptions: &RootAssumptions,
        options: &Options,
        limits: &mut Limits,
    ) -> Result<Self> {
        let (kinds, mut candidates) = (RuleKinds::new(grounding, limits)?, Vec::new());
        let mut candidate = |culprit, kind, relaxed: &mut _| {
            new_selector(relaxed).inspect(|&selector| candidates.push(Candidate { culprit, kind, selector }))
        };
        let mut relaxed = relax(&grounding.program, limits, |id, relaxed| {
            kinds.of(id).map(|kind| candidate(Culprit::Rule(id), kind, relaxed)).transpose()
        })?;
        root_assumptions.impose(&mut relaxed);
        for lit in std::mem::take(&mut relaxed.assumptions) {
            let selector = candidate(Culprit::Assumption(lit), RuleKind::Constraint, &mut relaxed)?;
            relaxed.add(Rule::new(&[], &[!lit, selector.negative()]))?;
        }
        if !relaxed.edges.is_empty() {
            let selector = candidate(Culprit::Acyclicity, RuleKind::Contradiction, &mut relaxed)?;
            for index in 0..relaxed.edges.len() {
                let condition = [relaxed.edges[index].condition, selector.negative()];
                relaxed.edges[index].condition = relaxed.conjunction(&condition)?;
            }
        }
        let oracle = Oracle::of(relaxed, options);
        let (set, needed, has_model, running, slices, has_given_up) = Default::default();
        Ok(Self { oracle, candidates, set, needed, has_model, running, slices, most_slices: u64::MAX, has_given_up })
    }

    pub fn prepared_mut(&mut self) -> &mut Arc<Prepared> {
        self.oracle.prepared_mut()
    }

    /// Works until the set is minimal. After a stop, the next call goes on.
    pub fn run(&mut self, limits: &mut Limits) -> Result<()> {
        while !self.is_finished() {
            if self.running.is_none() {
                let request = self.request();
                self.oracle.begin(&request, limits)?;
                (self.running, self.slices) = (Some(request.assumptions), 0);
            }
            let Some(model) = self.oracle.step(limits)? else {
                self.slices += 1;
                if self.slices > self.most_slices {
                    (self.running, self.needed, self.has_given_up) = (None, self.needed + 1, true);
                }
                continue;
            };
            if self.set.is_none() && !self.oracle.program().integers.is_empty() {
                self.most_slices = LEAST_SLICES + SLICES_PER_FIRST * self.slices;
            }
            let assumed = self.running.take().unwrap_or_default();
            match (model, &self.set) {
                (Some(_), None) => self.has_model = true,
                (Some(_), Some(_)) => self.needed += 1,
                (None, _) => self.shrink_to(&self.oracle.core(&assumed)),
            }
        }
        Ok(())
    }

    /// All candidates at first, and then the set without its first member that may be needless.
    fn request(&self) -> Request {
        let kept = |candidate: &Candidate| candidate.selector.negative();
        let Some(set) = &self.set else {
            return Request { assumptions: self.candidates.iter().map(kept).collect(), ..Request::default() };
        };
        let Candidate { kind, selector: left_out, .. } = set[self.needed];
        let members = self.set_of(set.iter().map(|it| it.selector).filter(|&selector| selector != left_out));
        let mut request = Request::default();
        for candidate in &self.candidates {
            if candidate.kind > kind || members.contains(candidate.selector) {
                request.assumptions.push(kept(candidate));
            } else if candidate.kind != RuleKind::Negation {
                request.assumptions.push(!kept(candidate));
            }
        }
        request
    }

    fn set_of(&self, atoms: impl Iterator<Item = Atom>) -> AtomSet {
        let mut set = AtomSet::new(self.oracle.program().atom_count());
        atoms.for_each(|atom| set.set(atom, true));
        set
    }

    fn shrink_to(&mut self, core: &[Lit]) {
        let kept = self.set_of(core.iter().filter(|lit| lit.is_negative()).map(|lit| lit.atom()));
        // The order stays, and what is needed is in every core, so it still comes first.
        let failed = || self.candidates.iter().filter(|candidate| kept.contains(candidate.selector));
        let first = failed().map(|candidate| candidate.kind).min();
        self.set = Some(failed().filter(|candidate| Some(candidate.kind) == first).copied().collect());
    }

    pub fn is_minimal(&self) -> bool {
        self.is_finished() && !self.has_given_up
    }

    /// Whether each member has been tested, or there is a model.
    pub fn is_finished(&self) -> bool {
        self.has_model || self.set.as_ref().is_some_and(|set| set.len() <= self.needed)
    }

    /// Whether a later call has anything to go on with.
    pub fn can_go_on(&self) -> bool {
        !self.is_finished() && self.oracle.prepared().check_hosts().is_ok()
    }

    /// The set so far, once anything is known.
    pub fn conflict(&self) -> Option<(ConflictKind, Vec<Culprit>)> {
        let Some(set) = &self.set else { return self.has_model.then(|| (ConflictKind::None, Vec::new())) };
        if set.is_empty() && self.oracle.prepared().without_hosts().is_some() {
            return Some((ConflictKind::Constraints, vec![Culprit::Propagators]));
        }
        let kind = match set.first().map(|candidate| candidate.kind) {
            Some(RuleKind::Constraint) => ConflictKind::Constraints,
            Some(RuleKind::Contradiction) => ConflictKind::Contradiction,
            Some(RuleKind::Negation) | None => ConflictKind::OddLoop,
        };
        Some((kind, set.iter().map(|candidate| candidate.culprit).collect()))
    }

    pub fn memory(&self) -> usize {
        self.oracle.program().memory() + bytes_of(&self.candidates)
    }
}
