//! Repair as optimisation: each rule that may go gets a waiver, and the waivers' prices are minimised.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::relax::{Hazard, Hazards, body_holds, new_waiver, relax, restricted};
use crate::engine::auto::Prepared;
use crate::engine::{Found, Goal, Request, Step};
use crate::error::Result;
use crate::ground::{Atom, AtomSet, GroundProgram, RuleId};
use crate::grounder::{Grounding, Price};
use crate::limits::{Limits, bytes_of};
use crate::options::{EngineKind, Options, RepairUnit};

/// The slices of the search for a model of the whole program: these, and one more for so many rules.
const TRIAL_SLICES: usize = 300;
const RULES_PER_TRIAL_SLICE: usize = 200;

pub(super) struct Repair {
    relaxed: Arc<Prepared>,
    /// The rules that may go, in their order.
    waivers: Vec<(RuleId, Atom)>,
    /// The slices that are left for the program as it is. If it has a model, that is the quickest way to it.
    trial: usize,
}

impl Repair {
    /// There is none where the engine's own method does what is asked.
    pub fn new(grounding: &Grounding, options: &Options, limits: &mut Limits) -> Result<Option<Self>> {
        let (program, marks) = (&*grounding.program, &grounding.trace.marks);
        let by_source = options.repair_unit == RepairUnit::Source;
        if matches!(options.engine, EngineKind::Mfc | EngineKind::Samc) && marks.is_empty() && !by_source {
            return Ok(None);
        }
        let hazards = Hazards::new(grounding);
        let price_of = |id| match program.rule(id) {
            // A model of a program stays one when a choice is added, so none need ever go.
            rule if rule.auxiliary || rule.is_choice() => None,
            _ if !marks.is_empty() => marks.price_of(program, id),
            _ => matches!(hazards.of(id)?, Hazard::Constraint | Hazard::Negation)
                .then_some(Price { weight: 1, priority: 0 }),
        };
        let (mut waivers, mut shared) = (Vec::new(), FxHashMap::default());
        let relaxed = relax(program, limits, |id, relaxed| {
            let Some(price) = price_of(id) else { return Ok(None) };
            let source = by_source.then(|| grounding.trace.instance(id)).flatten().map(|instance| instance.source());
            let waiver = match source.and_then(|source| shared.get(&source)) {
                Some(&waiver) => waiver,
                None => {
                    let waiver = new_waiver(relaxed)?;
                    relaxed.minimize(price.priority, &[(waiver.positive(), price.weight)])?;
                    shared.extend(source.map(|source| (source, waiver)));
                    waiver
                }
            };
            waivers.push((id, waiver));
            Ok(Some(waiver))
        })?;
        let tries = matches!(options.engine, EngineKind::Auto | EngineKind::Cdcl);
        let trial = if tries { TRIAL_SLICES + program.rule_count() / RULES_PER_TRIAL_SLICE } else { 0 };
        Ok(Some(Self { relaxed: Arc::new(Prepared::new(Arc::new(relaxed))), waivers, trial }))
    }

    /// The next request, and the program for it, unless that is the original one.
    pub fn request(&self) -> (Request, Option<Arc<Prepared>>) {
        if self.trial > 0 {
            return (Request::default(), None);
        }
        let hint = self.waivers.iter().map(|waiver| waiver.1.negative()).collect();
        (Request { goal: Goal::Optimise, hint, ..Request::default() }, Some(self.relaxed.clone()))
    }

    /// Counts a step without a model, and returns whether the trial ends with it.
    pub fn ends_trial(&mut self, step: Step) -> bool {
        let before = self.trial;
        self.trial = match step {
            Step::Exhausted => 0,
            Step::Paused => before.saturating_sub(1),
            _ => before,
        };
        before > 0 && self.trial == 0
    }

    /// The repair behind an engine's model, and its price. A rule that the model satisfies can always stay.
    pub fn interpret(&self, model: &AtomSet, program: &GroundProgram) -> (Found, Vec<i64>) {
        let mut needed = AtomSet::new(self.relaxed.program().atom_count());
        for &(id, waiver) in &self.waivers {
            let rule = program.rule(id);
            if !rule.head.iter().any(|&atom| model.contains(atom)) && body_holds(&rule, model) {
                needed.set(waiver, true);
            }
        }
        // A source rule that the engine has waived goes with all its instances.
        let dropped = self.waivers.iter().filter(|waiver| needed.contains(waiver.1)).map(|waiver| waiver.0).collect();
        (Found { atoms: restricted(model, program), dropped, extra: false }, self.relaxed.program().costs(&needed))
    }

    pub fn memory(&self) -> usize {
        self.relaxed.program().memory() + bytes_of(&self.waivers)
    }
}
