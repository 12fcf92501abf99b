//! From a program's text and backend rules to one ground program.
//!
//! The grounder is a small database engine. [`source`] keeps what was read. [`compile`] turns each rule into flat
//! goals, [`schedule`] orders the rules by their dependencies, and [`evaluate`] runs each component to its fixpoint,
//! with a [`join`] over the relations of the [`store`] for each rule. [`translate`] turns aggregates and conditions
//! into plain rules. That is one [`pass`]; [`revision`] says which passes a program needs after its steps and changes.

mod compile;
mod constants;
mod context;
mod effect;
mod evaluate;
mod externals;
mod functions;
mod grounding;
mod integers;
mod join;
mod marks;
mod mentions;
pub(crate) mod multishot;
mod options;
mod pass;
mod plain;
mod prefetcher;
mod profile;
mod revision;
mod rewrite;
mod schedule;
mod source;
mod spare;
mod store;
#[cfg(test)]
mod tests;
mod theory;
mod trace;
mod translate;
mod warnings;

pub(crate) use constants::parse_term;
pub(crate) use functions::{Function, Functions, Record, Site};
pub(crate) use grounding::Grounding;
pub(crate) use integers::IntegerNames;
pub(crate) use marks::Price;
pub(crate) use options::GroundingOptions;
pub(crate) use revision::Sources;
pub(crate) use rewrite::deferred::DeferredAtom;
pub(crate) use source::{FileAccess, Include, Input, MOST_ERRORS, ScriptBlock, Source, already_read, ensure_text};
pub(crate) use warnings::shortened;

use self::effect::Effect;
use crate::error::Diagnostic;

/// Receives warnings.
pub(crate) type Warn<'a> = &'a mut dyn FnMut(Diagnostic);

/// Which of a source's groundings is wanted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Settings {
    /// Keep the rules as written: no fact is taken out of a body, and no rule is left out because of one. Within
    /// aggregates and conditions, what follows from facts without `not` is still simplified.
    pub faithful: bool,
    /// Beside that, record the instance behind each rule, and take nothing for a fact that rests on a rule which a
    /// repair may drop.
    pub traced: bool,
    /// It is traced for a repair or a conflict, which do without some rules.
    pub drops_rules: bool,
    /// An atom and its classical negation together imply every literal, instead of being forbidden.
    pub contradiction_implies_all: bool,
}

impl Settings {
    /// The effects that it leaves to the simplified grounding, which knows best what is excluded. Where a rule may be
    /// dropped, or a contradiction may imply any atom, instances count that the simplified one lacks, so their values
    /// are needed.
    fn delegated_effects(self) -> &'static [Effect] {
        match self {
            _ if self == Self::default() => &[],
            Self { drops_rules: false, contradiction_implies_all: false, .. } => &Effect::ALL,
            _ => &[Effect::Warning],
        }
    }
}
