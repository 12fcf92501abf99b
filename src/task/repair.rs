//! Repair as optimisation: each rule that may go gets a selector, and the selectors' prices are minimised.
//!
//! Selectors make a search much weaker. So a plain search of the program as it is takes turns with the optimisation,
//! until it finds a model, which needs no repair, or proves that there is none.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::relax::{RuleKind, RuleKinds, new_selector, relax, restricted};
use super::{RootAssumptions, Task};
use crate::engine::{Engine, Found, Goal, Prepared, Request, Step};
use crate::error::Result;
use crate::ground::{Atom, AtomSet, GroundProgram, RuleId};
use crate::grounder::{Grounding, Price};
use crate::options::{EngineKind, Options, RepairUnit};
use crate::runtime::{Limits, bytes_of};
use crate::statistics::Statistics;

/// The slices of the plain search's first turn: these, and one more for so many rules.
const FIRST_TURN: usize = 300;
const RULES_PER_SLICE: usize = 200;
const TURN: usize = 50;

#[derive(Clone, Copy, PartialEq, Eq)]
enum PlainSearch {
    Running,
    Waiting,
    Refuted,
    /// The host has chosen an engine other than `cdcl`, or has propagators.
    Omitted,
}

pub(super) struct Repair {
    relaxed: Arc<Prepared>,
    /// The rules that may go, in their order.
    selectors: Vec<(RuleId, Atom)>,
    plain_search: PlainSearch,
    /// The slices that are left of the present turn, and the engine that waits for the next.
    turn: usize,
    waiting: Option<Box<dyn Engine>>,
}

/// The least price of dropping any rule of a relaxed program: the lightest weight of the lowest priority.
pub(crate) fn least_price(relaxed: &GroundProgram) -> Option<Vec<i64>> {
    let (lowest, higher) = relaxed.objectives().split_last()?;
    let lightest = lowest.terms.iter().map(|term| term.1).min()?;
    Some(higher.iter().map(|_| 0).chain([lightest]).collect())
}

impl Repair {
    /// There is none where the engine's own method does what is asked.
    pub fn new(
        grounding: &Grounding,
        root_assumptions: &RootAssumptions,
        options: &Options,
        limits: &mut Limits,
    ) -> Result<Option<Self>> {
        let (program, marks) = (&*grounding.program, &grounding.trace.marks);
        let by_source = options.repair_unit == RepairUnit::Source;
        if matches!(options.engine, EngineKind::Mfc | EngineKind::Samc) && marks.is_empty() && !by_source {
            return Ok(None);
        }
        let kinds = RuleKinds::new(grounding, limits)?;
        let price_of = |id| match program.rule(id) {
            // A model of a program stays one when a choice is added, so none need ever go.
            rule if rule.auxiliary || rule.is_choice() => None,
            _ if !marks.is_empty() => marks.price_of(program, id),
            _ => matches!(kinds.of(id)?, RuleKind::Constraint | RuleKind::Negation)
                .then_some(Price { weight: 1, priority: 0 }),
        };
        let (mut selectors, mut shared) = (Vec::new(), FxHashMap::default());
        let mut relaxed = relax(program, limits, |id, relaxed| {
            let Some(price) = price_of(id) else { return Ok(None) };
            let source = by_source.then(|| grounding.trace.instance(id)).flatten().map(|instance| instance.source());
            let selector = match source.and_then(|source| shared.get(&source)) {
                Some(&selector) => selector,
                None => {
                    let selector = new_selector(relaxed)?;
                    relaxed.minimize(price.priority, &[(selector.positive(), price.weight)])?;
                    shared.extend(source.map(|source| (source, selector)));
                    selector
                }
            };
            selectors.push((id, selector));
            Ok(Some(selector))
        })?;
        root_assumptions.impose(&mut relaxed);
        let tries = matches!(options.engine, EngineKind::Auto | EngineKind::Cdcl);
        let plain_search = if tries { PlainSearch::Running } else { PlainSearch::Omitted };
        let turn = FIRST_TURN + program.rule_count() / RULES_PER_SLICE;
        Ok(Some(Self {
            relaxed: Arc::new(Prepared::new(Arc::new(relaxed))),
            selectors,
            plain_search,
            turn,
            waiting: None,
        }))
    }

    /// The program that it searches, for the host's propagators to be added to. They cannot serve two searches in turns.
    pub fn prepared_mut(&mut self) -> &mut Arc<Prepared> {
        self.plain_search = PlainSearch::Omitted;
        &mut self.relaxed
    }

    pub fn prepared(&self) -> &Prepared {
        &self.relaxed
    }

    /// The optimisation that it amounts to, and its selectors.
    pub fn into_relaxation(self) -> (Arc<Prepared>, Vec<(RuleId, Atom)>) {
        (self.relaxed, self.selectors)
    }

    /// The next request, with its program unless that is the original. `asked` has the root assumptions and the hint.
    pub fn request(&self, asked: &Request) -> (Request, Option<Arc<Prepared>>) {
        if self.plain_search == PlainSearch::Running {
            return (Request { goal: Goal::Enumerate, ..asked.clone() }, None);
        }
        let hint =
            self.selectors.iter().map(|selector| selector.1.negative()).chain(asked.hint.iter().copied()).collect();
        (Request { goal: Goal::Optimise, hint, ..Request::default() }, Some(self.relaxed.clone()))
    }

    /// Counts a step without a model. Returns whether the turn ends with it, and `engine` is now the other search's.
    pub fn take_turns(
        &mut self,
        step: Step,
        engine: &mut Option<Box<dyn Engine>>,
        of_finished: &mut Statistics,
    ) -> bool {
        match (self.plain_search, step) {
            (PlainSearch::Running, Step::Exhausted) => {
                std::mem::replace(engine, self.waiting.take()).iter().for_each(|engine| engine.statistics(of_finished));
                self.plain_search = PlainSearch::Refuted;
            }
            (PlainSearch::Running | PlainSearch::Waiting, Step::Paused) if self.turn == 0 => {
                std::mem::swap(engine, &mut self.waiting);
                self.plain_search =
                    if self.plain_search == PlainSearch::Running { PlainSearch::Waiting } else { PlainSearch::Running };
                self.turn = TURN;
            }
            _ => {
                self.turn = self.turn.saturating_sub(usize::from(step == Step::Paused));
                return false;
            }
        }
        true
    }

    /// Whether it is proven that some rule must go.
    pub fn is_needed(&self) -> bool {
        self.plain_search == PlainSearch::Refuted
    }

    /// Whether that proof is enough to show that no repair is cheaper than `price`.
    fn is_least(&self, price: &[i64]) -> bool {
        self.is_needed() && least_price(self.relaxed.program()).as_deref() == Some(price)
    }

    pub fn waiting(&self) -> Option<&dyn Engine> {
        self.waiting.as_deref()
    }

    /// The repair behind an engine's model, and its price. A rule that the model satisfies can always stay.
    pub fn interpret(&self, found: Found, program: &GroundProgram) -> (Found, Vec<i64>) {
        let model = &found.atoms;
        let mut needed = AtomSet::new(self.relaxed.program().atom_count());
        for &(id, selector) in &self.selectors {
            let rule = program.rule(id);
            if !rule.head.iter().any(|&atom| model.contains(atom)) && rule.body_holds(model) {
                needed.set(selector, true);
            }
        }
        // A source rule that the engine has dropped goes with all its instances.
        let dropped =
            self.selectors.iter().filter(|selector| needed.contains(selector.1)).map(|selector| selector.0).collect();
        (Found { atoms: restricted(model, program), dropped, ..found }, self.relaxed.program().costs(&needed))
    }

    pub fn memory(&self) -> usize {
        self.relaxed.program().memory() + bytes_of(&self.selectors) + self.waiting().map_or(0, Engine::memory)
    }
}

impl Task {
    pub(super) fn admit_smaller_repair(&mut self, price: &[i64]) -> bool {
        let is_smaller = self.best_price.as_deref().is_none_or(|best| price < best);
        if is_smaller {
            self.best_price = Some(price.to_vec());
        }
        is_smaller
    }

    /// Whether there is a repair, and none can be smaller.
    pub(super) fn has_least_repair(&self) -> bool {
        let Some(best) = &self.best_price else { return false };
        best.iter().all(|&price| price == 0) || self.repair.as_ref().is_some_and(|repair| repair.is_least(best))
    }
}
