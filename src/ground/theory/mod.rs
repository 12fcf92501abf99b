//! Ground theory atoms, shaped as in aspif (Gebser et al., "Theory solving made easy with clingo 5", 2016).
//!
//! The data has its own texts and needs no symbol table. Equal terms have one number, and so have equal elements. An
//! atom that stands in no rule's head is a free external: its theory, and not the program, decides it.

mod atoms;
mod copy;
mod print;
mod terms;

pub use atoms::ElementId;
pub(crate) use atoms::{Occurrence, TheoryAtom, TheoryData};
pub(crate) use copy::TheoryCopier;
pub(crate) use print::{Style, is_operator, is_operator_byte};
pub use terms::{Brackets, TermId};
pub(crate) use terms::{TheoryTerm, TheoryTerms};

use crate::error::{Error, ErrorKind, Result};

/// Keeps every count and offset within 32 bits.
fn check_room(bytes: usize) -> Result<()> {
    if bytes < 1 << 31 {
        return Ok(());
    }
    Err(Error::new(ErrorKind::Overflow, "the program has too many theory atoms: their parts may take 2 GiB"))
}
