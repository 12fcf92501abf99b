//! The ground program, the one thing that every engine reads, with its ways in and out and its translations.

pub(crate) mod acyclicity;
mod atom;
mod backend;
mod dependencies;
mod extent;
mod externals;
pub(crate) mod format;
mod guard;
pub(crate) mod integers;
pub(crate) mod lazy;
pub(crate) mod negative_weights;
pub(crate) mod normal;
mod origin;
mod part_index;
mod program;
mod rule;
pub(crate) mod theory;

pub(crate) use atom::{Atom, AtomSet, Lit};
pub(crate) use backend::{BackendRules, Label, Naming};
pub(crate) use extent::Extent;
pub(crate) use origin::Origin;
pub(crate) use part_index::{PartIndex, PartKey};
pub(crate) use program::{Edge, GroundProgram, Heuristic, Objective, Show};
pub use program::{ExternalValue, HeuristicKind};
pub use rule::HeadKind;
pub(crate) use rule::{Rule, RuleId, Sum};
