//! The literals that a program has handed to its host, and the names that they stand for.
//!
//! They live apart from the program's rules, in a register that its solvers and models can still read. So asking for
//! a literal changes nothing that was grounded, and a model can answer for a literal that is younger than itself.

use std::ops::Not;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use parking_lot::RwLock;
use rustc_hash::FxHashMap;

use super::term::{self, Node, nodes_of};
use crate::error::{Error, ErrorKind, Result};
use crate::ground::Lit;
use crate::grounder::Grounding;
use crate::symbol::{Symbol, SymbolTable, Value};

/// An atom of a program, or with `!` its default negation. It names one symbol for good, in its program and in every
/// copy, solver and model that is made from that program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct Literal(pub(crate) i32);

impl Literal {
    /// Whether it stands under `not`.
    pub fn is_negative(self) -> bool {
        self.0 < 0
    }

    /// The place of its atom in the register. That of the number 0 lies outside every register.
    pub(super) fn index(self) -> usize {
        (self.0.unsigned_abs() as usize).wrapping_sub(1)
    }

    pub(super) fn require_atom(self) -> Result<()> {
        let negative = || format!("an atom is needed here, but the literal {} is negative", self.0);
        if self.is_negative() { Err(Error::new(ErrorKind::Argument, negative())) } else { Ok(()) }
    }

    pub(super) fn with_sign(self, atom: Lit) -> Lit {
        if self.is_negative() { !atom } else { atom }
    }
}

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0.wrapping_neg())
    }
}

#[derive(Clone, Default)]
struct Names {
    symbols: SymbolTable,
    names: Vec<Option<Symbol>>,
    literals: FxHashMap<Symbol, Literal>,
}

impl Names {
    fn push(&mut self, name: Option<Symbol>) -> Result<Literal> {
        let number = i32::try_from(self.names.len() + 1);
        let literal = Literal(number.map_err(|_| Error::new(ErrorKind::Overflow, "a program has 2^31 literals"))?);
        self.names.push(name);
        self.literals.extend(name.map(|name| (name, literal)));
        Ok(literal)
    }

    fn name(&self, literal: Literal) -> Result<Option<Symbol>> {
        self.names.get(literal.index()).copied().ok_or_else(|| {
            Error::new(ErrorKind::Argument, format!("{} is not a literal that this program has made", literal.0))
        })
    }
}

/// Its lock is never held while the host is called.
#[derive(Default)]
pub(super) struct Register {
    names: RwLock<Arc<Names>>,
    /// It has at least so many literals. Even a reader writes to the lock, which would slow queries on other threads.
    known_count: AtomicUsize,
}

impl Register {
    /// A register that starts with the same literals, and then goes its own way.
    pub fn fork(&self) -> Self {
        Self { names: RwLock::new(self.names.read().clone()), ..Self::default() }
    }

    /// The literal of the atom that `make` interns.
    pub fn named(&self, make: impl FnOnce(&mut SymbolTable) -> Result<Symbol>) -> Result<Literal> {
        let mut guard = self.names.write();
        let names = Arc::make_mut(&mut guard);
        let name = make(&mut names.symbols)?;
        if !matches!(nodes_of(&names.symbols, name).next(), Some(Node::Function { name, .. }) if !name.is_empty()) {
            let text = names.symbols.to_text(name);
            let message = format!("`{text}` is not an atom: an atom is a function with a name, such as `p` or `p(1)`");
            return Err(Error::new(ErrorKind::Argument, message));
        }
        names.literals.get(&name).copied().map_or_else(|| names.push(Some(name)), Ok)
    }

    pub fn unnamed(&self) -> Result<Literal> {
        Arc::make_mut(&mut self.names.write()).push(None)
    }

    pub fn validate(&self, literals: impl IntoIterator<Item = Literal>) -> Result<()> {
        let known_count = self.known_count.load(Ordering::Relaxed);
        literals.into_iter().filter(|literal| literal.index() >= known_count).try_for_each(|literal| {
            let names = self.names.read();
            self.known_count.store(names.names.len(), Ordering::Relaxed);
            names.name(literal).map(drop)
        })
    }

    /// The name of the literal's atom, if it has one, as a symbol of another table.
    pub fn name_in(&self, literal: Literal, symbols: &mut SymbolTable) -> Result<Option<Symbol>> {
        let names = self.names.read();
        Ok(names.name(literal)?.map(|name| term::intern(symbols, nodes_of(&names.symbols, name))[0]))
    }

    /// What a grounding has for the literal's atom.
    pub fn look_up(&self, literal: Literal, grounding: &Grounding) -> Result<Lit> {
        let names = self.names.read();
        let fresh =
            || grounding.fresh_atoms().get(&literal.0.unsigned_abs()).map_or(Lit::FALSE, |atom| atom.positive());
        Ok(names.name(literal)?.map_or_else(fresh, |name| literal_of(nodes_of(&names.symbols, name), grounding)))
    }

    pub fn text(&self, literal: Literal) -> Result<Option<String>> {
        let names = self.names.read();
        Ok(names.name(literal)?.map(|name| names.symbols.to_text(name)))
    }
}

/// What a grounding has for the atom with these nodes.
pub(super) fn literal_of<'a>(mut nodes: impl Iterator<Item = Node<'a>>, grounding: &Grounding) -> Lit {
    let find = || {
        let Node::Function { name, negated, .. } = nodes.next()? else { return None };
        let (name, arguments) = (grounding.symbols.find_name(name)?, term::find(&grounding.symbols, nodes)?);
        Some(grounding.literal(Value::Function { name, arguments: &arguments, negated }))
    };
    find().unwrap_or(Lit::FALSE)
}
