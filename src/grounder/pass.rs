//! One run of the grounder over some statements, and what it leaves for the next beside the store and the rules.

use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use super::effect::EffectMask;
use super::evaluate::{Declarations, DirectiveState};
use super::functions::{Functions, Record};
use super::mentions::Mentions;
use super::profile::Profile;
use super::rewrite::deferred::Deferred;
use super::source::Extent;
use super::theory::{Alignment, Grammars};
use super::{GroundingOptions, Settings, Source};
use crate::error::Diagnostic;
use crate::ground::Atom;
use crate::statistics::Statistics;
use crate::symbol::{Importer, Symbol, TableSize};

/// What a source has of `base` between two extents, and some instances of its other parts.
pub(super) struct Portion<'a> {
    pub source: &'a Source,
    /// What its table has in common with the grounding's.
    pub shared: TableSize,
    pub from: Extent,
    pub to: Extent,
    pub instances: &'a [(usize, Symbol)],
}

impl<'a> Portion<'a> {
    pub fn importer(&self) -> Importer<'a> {
        Importer::new(&self.source.symbols, self.shared)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum PassKind {
    /// The host takes a step.
    Step,
    /// A step is taken again, whose warnings the host has heard.
    Replay,
    /// What was added since the last step.
    Rest,
    /// One of the passes of a multi-shot step. It has only the instances that the host names, by the grounding's terms.
    Parts,
    /// It has no statements, and expands the deferred atoms.
    Expansion,
}

/// Statements that are grounded together.
pub(super) struct Pass<'a> {
    /// The first is the program's own, and has the constants. The others are groups.
    pub portions: Vec<Portion<'a>>,
    pub kind: PassKind,
    /// No other follows at once, so that it must say what is shown.
    pub is_last: bool,
    pub settings: Settings,
    pub functions: &'a Functions,
    pub calls: &'a Record,
    pub options: &'a GroundingOptions,
    pub unfinished_profile: &'a Mutex<Statistics>,
}

impl Pass<'_> {
    pub fn grammars(&self) -> Grammars<'_> {
        let own = &self.portions[0];
        Grammars {
            theories: &own.source.theories,
            count: own.to.theories,
            has_builtin: !self.options.lacks_builtin_theory,
        }
    }
}

/// What the passes since the last step have met.
#[derive(Clone, Default)]
pub(super) struct OpenStep {
    pub has_begun: bool,
    pub mentions: Mentions,
    /// Backend rules may lead from any atom to any other.
    pub hidden_cycles: bool,
    /// So may theory atoms. As in clingo, only `not not` heeds that.
    pub theory_cycles: bool,
    pub has_calls: bool,
    pub warnings: Vec<Diagnostic>,
}

#[derive(Clone, Default)]
pub(super) struct IncrementalState {
    pub open: OpenStep,
    pub steps: usize,
    /// The passes that were not a host's steps, and the ticks of all.
    pub other_passes: usize,
    pub ticks: u64,
    /// The steps that were grounded again in place of a copy.
    pub repeated_steps: usize,
    /// The atoms and the rules of the steps are numbered below these.
    pub settled_atoms: usize,
    pub settled_rules: usize,
    /// The backend atoms below this number have it here too.
    pub backend_atoms: usize,
    /// The host's atoms without names, by the numbers that it knows them by.
    pub fresh: FxHashMap<u32, Atom>,
    /// The externals that were declared again after their own step, with the number of steps before the last time.
    pub redeclared: FxHashMap<Atom, usize>,
    /// In a faithful grounding, the externals that have idle rules, each with an external of its own that derives it.
    pub inputs: FxHashMap<Atom, Atom>,
    pub alignment: Alignment,
    pub effects: EffectMask,
    pub declarations: Declarations,
    pub directives: DirectiveState,
    pub deferred: Deferred,
    pub has_objective: bool,
    /// A fact gets a number and a rule, for an observer to see.
    pub numbers_facts: bool,
    /// Tells apart the predicates that different compilations make up.
    pub compilations: usize,
    /// The joins that several threads have shared.
    pub shared_joins: usize,
    pub profile: Profile,
}
