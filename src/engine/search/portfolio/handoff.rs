//! Hands an enumeration from the primary to the enumerator, once the host has shown that it wants many models.

use crate::engine::Engine;
use crate::engine::search::enumerate::Enumerator;
use crate::ground::AtomSet;

const MODELS_BEFORE_HANDOFF: usize = 4;

#[derive(Default)]
pub enum Handoff {
    /// The primary goes on to the end.
    #[default]
    None,
    /// With the models that the primary has given and left.
    Pending(Vec<AtomSet>),
    /// With how much of its work is in the portfolio's totals.
    Done(Box<Enumerator>, u64),
}

impl Handoff {
    /// Whether the model at which the primary stands is the last that it is to give.
    pub fn is_due(&self) -> bool {
        matches!(self, Self::Pending(known) if known.len() + 1 >= MODELS_BEFORE_HANDOFF)
    }

    pub fn engine(&self) -> Option<&dyn Engine> {
        if let Self::Done(engine, _) = self { Some(&**engine) } else { None }
    }
}
