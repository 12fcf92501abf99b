//! The part of a program that needs no grounding: rules built through the API or read from aspif or smodels.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Atom, GroundProgram};
use crate::error::Result;
use crate::symbol::Symbol;

/// How a given atom came by its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Naming {
    /// A host asked for it. Like an atom of the text, it is shown unless `#show` says otherwise, and it excludes
    /// its classical negation.
    Host,
    /// A ground file shows it under this name. The file has settled what is shown and what is excluded.
    File,
}

/// Given rules, and the names through which they and the text see each other's atoms.
#[derive(Clone, Default)]
pub(crate) struct Given {
    program: Arc<GroundProgram>,
    names: Vec<(Atom, Symbol, Naming)>,
    atoms: FxHashMap<Symbol, Atom>,
}

impl Given {
    /// Shared, so that a grounding with nothing to add needs no copy.
    pub fn program(&self) -> &Arc<GroundProgram> {
        &self.program
    }

    pub fn program_mut(&mut self) -> &mut GroundProgram {
        Arc::make_mut(&mut self.program)
    }

    /// The named atoms, in the order of naming. No atom has two names, and no name two atoms.
    pub fn names(&self) -> &[(Atom, Symbol, Naming)] {
        &self.names
    }

    pub fn find(&self, name: Symbol) -> Option<Atom> {
        self.atoms.get(&name).copied()
    }

    /// Names an atom that has no name yet, with a name that is not yet taken.
    pub fn name(&mut self, atom: Atom, name: Symbol, naming: Naming) {
        let earlier = self.atoms.insert(name, atom);
        debug_assert!(earlier.is_none());
        self.names.push((atom, name, naming));
    }

    /// The atom of this name, made for the host if it is new.
    pub fn atom(&mut self, name: Symbol) -> Result<Atom> {
        if let Some(atom) = self.find(name) {
            return Ok(atom);
        }
        let atom = self.program_mut().new_atom()?;
        self.name(atom, name, Naming::Host);
        Ok(atom)
    }
}
