//! The numbers of a grounding's atoms, and the ways between them and the host's literals.

use std::ops::Not;

use super::term::{self, nodes_of};
use super::{Grounding, Literal, Model, Node};
use crate::error::{Error, ErrorKind, Result};
use crate::ground::{Atom, GroundProgram, Lit};

/// An atom of a [`Grounding`] by its number in aspif, or with `!` its default negation. Unlike a [`Literal`] it also
/// reaches the atoms that have no name, and means something only in its grounding and those that extend it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct GroundLiteral(pub(crate) i32);

impl GroundLiteral {
    /// The literal with a signed number, unless that is 0.
    pub fn new(number: i32) -> Option<Self> {
        (number != 0).then_some(Self(number))
    }

    /// Its signed number.
    pub fn get(self) -> i32 {
        self.0
    }

    /// The constants have none.
    pub(crate) fn of(lit: Lit) -> Option<Self> {
        (lit.atom() != Atom::FALSE).then(|| Self::of_open(lit))
    }

    pub(crate) fn of_open(lit: Lit) -> Self {
        let number = lit.atom().index() as i32;
        Self(if lit.is_negative() { -number } else { number })
    }

    pub(crate) fn lit(self, program: &GroundProgram) -> Result<Lit> {
        let (index, highest) = (self.0.unsigned_abs() as usize, program.atom_count() - 1);
        if !(1..=highest).contains(&index) {
            let message = format!("{} is not a ground literal: this grounding has the atoms 1 to {highest}", self.0);
            return Err(Error::new(ErrorKind::Argument, message));
        }
        Ok(if self.0 < 0 { Atom::from_index(index).negative() } else { Atom::from_index(index).positive() })
    }
}

impl Not for GroundLiteral {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0.wrapping_neg())
    }
}

impl From<GroundLiteral> for Node<'_> {
    fn from(literal: GroundLiteral) -> Self {
        Self::Integer(literal.0.into())
    }
}

impl Grounding {
    /// The number of a literal, with its sign. Most facts and absent atoms have none; [`Grounding::state`] tells which.
    pub fn ground_literal(&self, literal: Literal) -> Result<Option<GroundLiteral>> {
        Ok(GroundLiteral::of(literal.with_sign(self.vocabulary.atom(literal)?)))
    }

    /// The host's literal for a number, with its sign, unless the atom has no name and the host has not made it.
    pub fn literal(&self, literal: GroundLiteral) -> Result<Option<Literal>> {
        let (ground, register) = (&self.vocabulary.ground, &self.vocabulary.register);
        let lit = literal.lit(ground.program())?;
        let (symbols, names) = ground.names_within(&mut self.limits())?;
        let atom = match names.name(lit.atom()) {
            Some(name) => Some(register.named(|into| Ok(term::intern(into, nodes_of(symbols, name))[0]))?),
            None => self.fresh_atoms.get_or_init(|| self.list_fresh_atoms()).get(&lit.atom()).copied(),
        };
        Ok(atom.map(|atom| if lit.is_negative() { !atom } else { atom }))
    }

    fn list_fresh_atoms(&self) -> rustc_hash::FxHashMap<Atom, Literal> {
        let grounding = &self.vocabulary.ground.grounding;
        let own = self.vocabulary.snapshot.content.atoms.iter().filter(|it| it.1.index() < grounding.backend_atoms());
        own.chain(grounding.fresh_atoms()).map(|(&number, &atom)| (atom, Literal(number as i32))).collect()
    }
}

impl Model {
    /// Like [`Model::contains`], for a literal of its solver's grounding, such as that of a theory atom.
    pub fn satisfies(&self, literal: GroundLiteral) -> Result<bool> {
        if self.vocabulary.ground.grounding.is_traced() {
            return Err(Error::new(ErrorKind::Unsupported, "a repair has a grounding of its own, with other numbers"));
        }
        let lit = literal.lit(self.vocabulary.ground.program())?;
        Ok(self.value_of(lit.atom().positive())? != lit.is_negative())
    }
}
