//! The threads of an engine.

pub(super) use crate::limits::Crew;
