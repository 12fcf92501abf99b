//! The atoms that are not constants. A program in steps may have few, and then no step needs to go over the others.

use crate::engine::sat::{Lit, Solver};
use crate::ground::{Atom, AtomSet};
use crate::runtime::bytes_of;

/// With more than one open atom in so many, a pass over all is quicker.
const FEW_OPEN: usize = 4;

#[derive(Clone, Default)]
pub(super) struct OpenAtoms {
    open: Vec<Atom>,
    /// Those that are constantly true.
    settled_true: AtomSet,
    /// It knows the atoms below this number.
    known: usize,
}

impl OpenAtoms {
    /// Makes constants of the atoms' literals that the solver has fixed.
    pub fn settle(&mut self, lits: &mut [Lit], solver: &Solver) {
        self.open.extend((self.known..lits.len()).map(Atom::from_index));
        self.known = lits.len();
        self.settled_true.grow(lits.len());
        self.open.retain(|&atom| {
            let lit = &mut lits[atom.index()];
            *lit = solver.assignment().at_root(*lit);
            if *lit == Lit::TRUE {
                self.settled_true.set(atom, true);
            }
            lit.var() != Lit::TRUE.var()
        });
    }

    /// The atoms that hold if the literals that `is_true` do, unless so many are open that it saves nothing.
    pub fn true_atoms(&self, lits: &[Lit], is_true: impl Fn(Lit) -> bool) -> Option<AtomSet> {
        let mut atoms = (FEW_OPEN * self.open.len() <= lits.len()).then(|| self.settled_true.clone())?;
        self.open.iter().for_each(|&atom| atoms.set(atom, is_true(lits[atom.index()])));
        Some(atoms)
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.open) + self.known / 8
    }
}
