//! The numbers by which a host knows the atoms. They are the program's own, but for a few.
//!
//! A host may count its atoms itself, and so cannot know of those that stand for its conditions. Such an atom is known
//! by a number beyond all others. If the host then uses the atom's own number, that stands for a new atom, whose own
//! number is vacant in turn.

use rustc_hash::FxHashMap;

use crate::ground::Atom;

/// As in clingo. A slip of the host must not take all memory.
pub(super) const MOST_ATOMS: u32 = 1 << 28;

#[derive(Default)]
pub(super) struct Numbering {
    /// A vacant number has none.
    atoms: FxHashMap<u32, Option<Atom>>,
    numbers: FxHashMap<Atom, u32>,
}

impl Numbering {
    /// The atom for a number, unless it is vacant. The program need not have it.
    #[inline]
    pub fn atom(&self, number: u32) -> Option<Atom> {
        self.atoms.get(&number).copied().unwrap_or(Some(Atom::from_index(number as usize)))
    }

    pub fn number(&self, atom: Atom) -> u32 {
        self.numbers.get(&atom).copied().unwrap_or(atom.index() as u32)
    }

    /// Gives a new atom another number than its own.
    pub fn assign(&mut self, atom: Atom, number: u32) {
        self.atoms.extend([(atom.index() as u32, None), (number, Some(atom))]);
        self.numbers.insert(atom, number);
    }

    /// For a new atom that stands for a condition.
    pub fn hide(&mut self, atom: Atom) {
        self.assign(atom, MOST_ATOMS + atom.index() as u32);
    }
}
