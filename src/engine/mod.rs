//! The search engines, and the one interface through which tasks drive them.
//!
//! An engine is a resumable state machine. It works for a number of ticks, which count work and not time, and
//! then says what it has. Iteration over models, callbacks, limits and repeatable runs all rest on that.

mod choose;
mod compile;
mod default_heuristic;
mod features;
mod papers;
mod prepared;
mod recording;
#[cfg(test)]
mod samples;
mod sat;
mod search;
mod stochastic;
mod theory;

use std::collections::BTreeMap;
use std::sync::Arc;

pub(crate) use self::choose::{needs_faithful_grounding, start};
use self::compile::Incumbent;
pub(crate) use self::default_heuristic::default_statements;
pub(crate) use self::prepared::Prepared;
pub(crate) use self::recording::Recording;
pub(crate) use self::search::lookahead;
use self::search::mutexes::Mutexes;
pub(crate) use self::theory::host;
use crate::error::Result;
use crate::graph::Lists;
use crate::ground::{Atom, AtomSet, ExternalValue, GroundProgram, Heuristic, Lit, RuleId};
use crate::options::Options;
use crate::runtime::Limits;
pub(crate) use crate::runtime::Random;
use crate::statistics::Statistics;

/// What a task wants of an engine.
#[derive(Clone, Debug, Default)]
pub(crate) struct Request {
    pub goal: Goal,
    /// Literals that every model must satisfy, beside the program's own assumptions.
    pub assumptions: Vec<Lit>,
    /// Every model must satisfy a literal of each.
    pub clauses: Lists<Lit>,
    /// With [`Goal::Enumerate`]: of the models that agree on these literals, one is enough.
    pub projection: Option<Vec<Lit>>,
    /// With [`Goal::Enumerate`] and no projection: each model excludes those that it is preferred to.
    pub recording: Option<Arc<Recording>>,
    /// With `heuristic=domain`: statements beside the program's.
    pub heuristics: Vec<Heuristic>,
    /// Only models whose costs are lexicographically at most these are wanted. It has a cost for every priority.
    pub cost_bound: Option<Vec<i64>>,
    /// Values to try first. They never change which models there are.
    pub hint: Vec<Lit>,
    /// With [`Goal::Enumerate`] and no projection: a few of the wanted models, which the host has had already. Only
    /// the tuned `backdoor` is given any, and it neither yields nor counts them.
    pub known: Vec<AtomSet>,
    /// Values for external atoms, in place of the program's.
    pub externals: BTreeMap<Atom, ExternalValue>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Goal {
    /// Every stable model, once.
    #[default]
    Enumerate,
    /// Stable models, each of lower costs than the one before.
    Optimise,
    /// Stable models; after each, the task narrows the search with [`Engine::require_any`].
    Narrow,
    /// Stable models of subprograms, each with fewer dropped rules than the one before.
    Repair,
}

/// Why [`Engine::work`] came back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    /// The ticks are used up.
    Paused,
    /// An iteration ended whose number is a multiple of the option `callback_every`.
    Iteration,
    /// [`Engine::found`] has a model.
    Model,
    /// It is proven that no wanted model is left.
    Exhausted,
    /// An incomplete engine has used up its iterations.
    OutOfIterations,
}

impl Step {
    /// [`Engine::count`] for an engine whose `next` step is cheap: it goes on to the end of the slice.
    fn count(most: u64, count: &mut u64, mut next: impl FnMut() -> Self) -> Self {
        for counted in 0..most {
            match next() {
                Self::Model => *count += 1,
                Self::Paused if counted > 0 => break,
                step => return step,
            }
        }
        Self::Model
    }
}

/// A set of atoms that an engine offers: a model, or its best attempt at one.
#[derive(Clone, Debug, Default)]
pub(crate) struct Found {
    /// Over exactly the atoms of the ground program that the engine was given.
    pub atoms: AtomSet,
    /// Of each integer variable of that program.
    pub values: Vec<i64>,
    pub attachments: Option<Arc<sat::Attachments>>,
    /// The rules of that program that must go for `atoms` to be a stable model.
    pub dropped: Vec<RuleId>,
    /// It is an extra-model of the back-door paper, and not stable.
    pub extra: bool,
}

/// What an engine says about its latest iteration.
#[derive(Clone, Debug, Default)]
pub(crate) struct Progress {
    /// Counts from 1.
    pub number: u64,
    /// The engine's own measure of this iteration's candidate.
    pub score: f64,
    pub best_score: f64,
    /// Figures that are the engine's own, under the same names in every iteration.
    pub details: Vec<(&'static str, f64)>,
    /// The scores of the iteration's members: the ants of a colony, or parallel chains.
    pub member_scores: Vec<f64>,
}

pub(crate) type Started = Result<Box<dyn Engine>>;

/// An engine yields only stable models that satisfy the assumptions, and none twice. The projection, the cost
/// bound, falling costs and [`Engine::require_any`] only tell it what it may skip: unless it [`Engine::is_exact`],
/// the task filters what it yields.
pub(crate) trait Engine: Send {
    /// Works for about `ticks`, each about one random memory access.
    fn work(&mut self, ticks: u64) -> Step;

    /// The model after [`Step::Model`].
    fn found(&self) -> Found;

    /// Like [`Engine::work`], but adds up to `most` models to `count` without building them. It returns
    /// [`Step::Model`] when it has added any and has nothing else to say.
    fn count(&mut self, ticks: u64, _most: u64, count: &mut u64) -> Step {
        let step = self.work(ticks);
        *count += u64::from(step == Step::Model);
        step
    }

    /// Whether it yields nothing that the request and [`Engine::require_any`] let it skip.
    fn is_exact(&self) -> bool {
        false
    }

    /// Whether it is known, without more work, that no wanted model is left.
    fn is_exhausted(&self) -> bool {
        false
    }

    /// From now on only models that satisfy one of `lits` are wanted. Each call's literals are among the last call's.
    fn require_any(&mut self, _lits: &[Lit]) {}

    /// Adds to the request's clauses. Only an engine that honours those, or has taken over from one, is asked.
    fn add_clause(&mut self, _lits: &[Lit]) {
        unreachable!("this engine takes no clauses");
    }

    /// With [`Goal::Optimise`]: from now on only models that are cheaper than `costs` are wanted. No model need have
    /// these costs. An engine may still yield others, even if it is exact.
    fn undercut(&mut self, _costs: &[i64]) {}

    /// After it is exhausted without a model: some of the assumptions and external values that cannot hold
    /// together. With `None`, all of them are to blame.
    fn failed_assumptions(&self) -> Option<Vec<Lit>> {
        None
    }

    /// The atom's value, if compiling has shown that it follows from the program alone.
    fn settled_value(&self, _: Atom) -> Option<bool> {
        None
    }

    /// Drops its search and starts on another request, keeping what it has learnt. `program` is the one that it had,
    /// or that one with more atoms and statements at its end. After `false` or an error, a new engine is needed.
    fn renew(&mut self, _: &GroundProgram, _: &Request, _: &Options, _: &mut Limits) -> Result<bool> {
        Ok(false)
    }

    /// Whether it has paused for a call of [`Engine::prepare`].
    fn wants_preparing(&self) -> bool {
        false
    }

    /// Does work that cannot be cut into slices, such as setting up one more method. After a stop it can be repeated.
    fn prepare(&mut self, _: &mut Limits) -> Result<()> {
        Ok(())
    }

    /// Takes up changed options for the next iteration.
    fn retune(&mut self, _options: &Options) {}

    /// Fills `into`, whose lists are empty.
    fn progress(&self, _into: &mut Progress) {}

    /// With [`Goal::Optimise`]: costs for the leading priorities, such that no model is lexicographically cheaper.
    fn lower_bounds(&self) -> Vec<i64> {
        Vec::new()
    }

    /// The best attempt so far, which need not be a stable model.
    fn best_candidate(&self) -> Option<Found> {
        None
    }

    /// Adds its figures. A stochastic engine also gives `iterations`.
    fn statistics(&self, _into: &mut Statistics) {}

    /// The bytes that it holds.
    fn memory(&self) -> usize;

    // The rest is for members of the portfolio.

    /// All its work so far.
    fn ticks(&self) -> u64 {
        0
    }

    /// With [`Goal::Optimise`]: the model after [`Step::Model`], with its costs.
    fn incumbent(&self) -> Option<Incumbent> {
        None
    }

    /// From now on it seeks only models that are better than this one of another member.
    fn improve_on(&mut self, _: &Incumbent) {}

    /// A value that rises with the lower bound on the costs.
    fn proven(&self) -> (usize, i64) {
        (0, 0)
    }

    /// Another member has proved that no model beats the best one at a priority before this one.
    fn skip_to_priority(&mut self, _: usize) {}

    /// The share of the ticks that it asks for, if the first cdcl has 1.
    fn share(&self) -> f64 {
        1.0
    }

    /// Its good learnt clauses since the last call, for the other members to add.
    fn take_learnt(&mut self) -> Lists<sat::Lit> {
        Lists::default()
    }

    fn add_learnt(&mut self, _: &Lists<sat::Lit>) {}

    /// Before the first model, or while it optimises.
    fn add_mutexes(&mut self, _: &Mutexes) {}
}
