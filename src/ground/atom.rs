//! Atoms and literals of a ground program, and sets of atoms.

use std::ops::Not;

/// An atom of one ground program. They are numbered densely; number 0 is [`Atom::FALSE`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Atom(u32);

impl Atom {
    /// Every program has this atom, and no rule may derive it.
    pub const FALSE: Self = Self(0);

    #[inline]
    pub fn from_index(index: usize) -> Self {
        Self(index as u32)
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub fn positive(self) -> Lit {
        Lit(self.0 << 1)
    }

    #[inline]
    pub fn negative(self) -> Lit {
        Lit(self.0 << 1 | 1)
    }
}

/// An atom, or `not` an atom.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Lit(u32);

impl Lit {
    pub const FALSE: Self = Self(0);
    pub const TRUE: Self = Self(1);

    #[inline]
    pub fn atom(self) -> Atom {
        Atom(self.0 >> 1)
    }

    #[inline]
    pub fn is_negative(self) -> bool {
        self.0 & 1 == 1
    }

    /// A dense index: twice the atom's, plus one under `not`.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The literal of the opposite truth value. In a rule's body, `!(not a)` is `a`, which is stronger than `not not a`.
impl Not for Lit {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// A set of atoms, such as a model.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct AtomSet(Vec<u64>);

impl AtomSet {
    /// The empty set, with room for the atoms below `atom_count`.
    pub fn new(atom_count: usize) -> Self {
        Self(vec![0; atom_count.div_ceil(64)])
    }

    /// Makes room for the atoms below `atom_count`, which is no less than before.
    pub fn grow(&mut self, atom_count: usize) {
        self.0.resize(atom_count.div_ceil(64), 0);
    }

    /// The set that has an atom if `is_member` holds for the item at its place.
    pub fn from_members<T>(items: &[T], is_member: impl Fn(&T) -> bool) -> Self {
        let word = |items: &[T]| items.iter().rev().fold(0, |word, item| word << 1 | u64::from(is_member(item)));
        Self(items.chunks(64).map(word).collect())
    }

    #[inline]
    pub fn contains(&self, atom: Atom) -> bool {
        self.0[atom.index() / 64] >> (atom.index() % 64) & 1 == 1
    }

    #[inline]
    pub fn satisfies(&self, lit: Lit) -> bool {
        self.contains(lit.atom()) != lit.is_negative()
    }

    #[inline]
    pub fn set(&mut self, atom: Atom, member: bool) {
        let (word, bit) = (&mut self.0[atom.index() / 64], atom.index() % 64);
        *word = *word & !(1 << bit) | u64::from(member) << bit;
    }

    pub fn iter(&self) -> impl Iterator<Item = Atom> + '_ {
        crate::graph::ones(self.0.iter().copied()).map(Atom::from_index)
    }
}
