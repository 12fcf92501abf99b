//! The program builder, which is the control under another name.

use super::Tree;
use crate::control::Control;
use crate::error::{Error, answer, guard};
use crate::pointers::Out;

#[unsafe(no_mangle)]
extern "C" fn clingo_program_builder_init<'a>(control: &'a Control, builder: Out<&'a Control>) -> bool {
    answer(builder, || Ok(control))
}

/// Each statement is added at once, so there is nothing to begin or to end.
#[unsafe(no_mangle)]
extern "C" fn clingo_program_builder_begin(_builder: &Control) -> bool {
    true
}

#[unsafe(no_mangle)]
extern "C" fn clingo_program_builder_end(_builder: &Control) -> bool {
    true
}

#[unsafe(no_mangle)]
extern "C" fn clingo_program_builder_add(builder: &Control, statement: &Tree) -> bool {
    guard(|| {
        let (nodes, mut malformed) = (statement.to_nodes()?, None);
        builder.read(|program| match program.add_trees_in(myrmex::Dialect::Clingo, &nodes) {
            Err(error) if error.diagnostics().iter().any(|fault| fault.code == "malformed-tree") => {
                malformed = Some(Error::from(error));
                Ok(())
            }
            added => added,
        })?;
        malformed.map_or(Ok(()), |cause| Err(Error::runtime(format!("invalid ast: {cause}"))))
    })
}
