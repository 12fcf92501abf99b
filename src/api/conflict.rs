//! Why a program has no model.

use super::snapshot::Ground;
use super::{GroundRule, Solver};
use crate::error::Result;
use crate::ground::Lit;
use crate::task::{ConflictKind, Culprit, Explainer};

/// Rules that cannot hold together.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Conflict {
    /// What the rules are, or that there is no conflict.
    pub kind: ConflictKind,
    /// An assumption reads as the constraint that it amounts to, and has no place.
    pub rules: Vec<GroundRule>,
    /// Whether it is proven that each of the rules is needed.
    pub is_minimal: bool,
}

impl Solver {
    /// A minimal set of rules that leaves the program without a stable model. The search for models stays where it is.
    ///
    /// If the call is stopped, [`Solver::stop_reason`] says why. It then gives the set so far, or none before the first
    /// proof, and a later call goes on from there.
    pub fn explain(&mut self) -> Result<Option<Conflict>> {
        let mut conflict = None;
        self.inquire(|driver| {
            let vocabulary = driver.vocabulary(true)?;
            let root_assumptions = driver.root_assumptions(&vocabulary)?;
            let mut explainer = match driver.search.explainer.take() {
                Some(explainer) => explainer,
                None => {
                    let mut explainer = driver.work_on(&vocabulary, |options, limits| {
                        Explainer::new(&vocabulary.ground.grounding, &root_assumptions, options, limits)
                    })?;
                    driver.set_up_question(&vocabulary, explainer.prepared_mut())?;
                    explainer
                }
            };
            let ended = driver.work_on(&vocabulary, |_, limits| {
                limits.memory = limits.memory.map(|left| left.saturating_sub(explainer.memory()));
                explainer.run(limits)
            });
            let assumption = |lit| driver.query.describe(lit, &root_assumptions, &vocabulary);
            conflict = describe(&explainer, &vocabulary.ground, assumption);
            driver.search.explainer = Some(explainer).filter(Explainer::can_go_on);
            ended
        })?;
        Ok(conflict)
    }
}

fn describe(explainer: &Explainer, ground: &Ground, assumption: impl Fn(Lit) -> GroundRule) -> Option<Conflict> {
    let (kind, culprits) = explainer.conflict()?;
    let (mut written, mut others) = (Vec::new(), Vec::new());
    for culprit in culprits {
        match culprit {
            Culprit::Rule(rule) => written.push(rule),
            Culprit::Assumption(lit) => others.push(assumption(lit)),
            Culprit::Propagators => others.push(GroundRule::propagators()),
            Culprit::Acyclicity => others.push(Ground::acyclicity()),
        }
    }
    let mut rules = ground.blame(&written);
    rules.sort_by_key(|rule| rule.place.as_ref().map(|place| (place.file.clone(), place.line, place.column)));
    rules.append(&mut others);
    Some(Conflict { kind, rules, is_minimal: explainer.is_minimal() })
}
