//! Theory atoms for hosts: reading them, adding them, and the demand that somebody interprets them.

mod adding;
mod interpretation;
mod nodes;
mod views;

pub use views::{TheoryAtom, TheoryAtoms, TheoryElement, TheoryTerm, TheoryTermKind};
