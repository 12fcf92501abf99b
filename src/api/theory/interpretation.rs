//! A search that ignored a theory would give models that its author has excluded, so somebody must interpret it.

use crate::api::driver::Driver;
use crate::error::{Diagnostic, Error, ErrorKind, Result};
use crate::ground::GroundProgram;
use crate::options::TheoryAtoms;

impl Driver {
    /// Fails if the program has a theory atom that nobody interprets, unless the host has asked for those to be free.
    pub(in crate::api) fn require_interpretation(&self, program: &GroundProgram) -> Result<()> {
        if self.search.configuration.options.theory_atoms == TheoryAtoms::Free || !self.hosts.is_empty() {
            return Ok(());
        }
        let Some(atom) = program.theory.atoms().find(|atom| !atom.is_builtin) else { return Ok(()) };
        let (name, arity) = program.theory.signature(&atom);
        let message = format!("nothing interprets the theory atom `&{}/{arity}`", name.escape_debug());
        let hint = "add a propagator for it, or leave such atoms free with the option `theory_atoms=free` \
                    (`--theory-atoms=free`)";
        let diagnostic = Diagnostic::error("uninterpreted-theory", message).with_hint(hint);
        let error = Error::from_diagnostics(ErrorKind::Semantic, vec![diagnostic]);
        Err(program.theory_place(&atom).into_iter().fold(error, Error::at))
    }
}
