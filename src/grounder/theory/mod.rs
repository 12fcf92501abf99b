//! What grounding needs for theory atoms beside their joins: their definitions, and the way to build their terms.

mod alignment;
mod definitions;
mod template;

pub(super) use alignment::Alignment;
pub(super) use definitions::{AtomGrammar, Grammars, Theories};
pub(super) use template::Template;
