//! A program's external statements.

use std::collections::BTreeMap;
use std::ops::Deref;

use super::{Atom, ExternalValue};

/// The latest value of each atom. A program in steps releases one in each step, so the others are listed apart.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Externals {
    values: BTreeMap<Atom, ExternalValue>,
    unreleased: BTreeMap<Atom, ExternalValue>,
}

impl Externals {
    pub fn insert(&mut self, atom: Atom, value: ExternalValue) {
        self.values.insert(atom, value);
        if value == ExternalValue::Release {
            self.unreleased.remove(&atom);
        } else {
            self.unreleased.insert(atom, value);
        }
    }

    pub fn insert_if_absent(&mut self, atom: Atom, value: ExternalValue) {
        if !self.values.contains_key(&atom) {
            self.insert(atom, value);
        }
    }

    pub fn remove(&mut self, atom: &Atom) {
        self.values.remove(atom);
        self.unreleased.remove(atom);
    }

    pub fn extend<'a>(&mut self, values: impl IntoIterator<Item = (&'a Atom, &'a ExternalValue)>) {
        values.into_iter().for_each(|(&atom, &value)| self.insert(atom, value));
    }

    /// In the order of the atoms.
    pub fn unreleased(&self) -> impl Iterator<Item = (Atom, ExternalValue)> {
        self.unreleased.iter().map(|(&atom, &value)| (atom, value))
    }
}

impl Deref for Externals {
    type Target = BTreeMap<Atom, ExternalValue>;

    fn deref(&self) -> &Self::Target {
        &self.values
    }
}
