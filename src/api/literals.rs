//! The literals that a program has handed to its host, and the names that they stand for.
//!
//! They live apart from the program's rules, in a register that its solvers and models can still read. So asking for
//! a literal changes nothing that was grounded, and a model can answer for a literal that is younger than itself.
//!
//! All registers draw their numbers from one counter, so that each can tell a literal of another from its own.

use std::ops::Not;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use parking_lot::RwLock;
use rustc_hash::FxHashMap;

use super::OwnedTerm;
use super::term::{self, Expected, Node, nodes_of};
use crate::error::{Diagnostic, Error, ErrorKind, Result};
use crate::ground::Lit;
use crate::grounder::{Grounding, parse_term};
use crate::symbol::{Symbol, SymbolTable, Value};

/// An atom of a program, or with `!` its default negation. It names one symbol for good, in its program and in every
/// later copy, solver and model that is made from that program. Any other program refuses it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct Literal(pub(crate) i32);

impl Literal {
    /// Whether it stands under `not`.
    pub fn is_negative(self) -> bool {
        self.0 < 0
    }

    /// The number of its atom.
    pub(super) fn number(self) -> u32 {
        self.0.unsigned_abs()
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
    names: FxHashMap<u32, Option<Symbol>>,
    literals: FxHashMap<Symbol, Literal>,
}

impl Names {
    fn push(&mut self, name: Option<Symbol>) -> Result<Literal> {
        static NEXT: AtomicU32 = AtomicU32::new(1);
        const MOST: u32 = i32::MAX as u32;
        if self.names.len() == MOST as usize {
            return Err(Error::new(ErrorKind::Overflow, "a program has 2^31 literals"));
        }
        // In a long-lived process the counter comes round, and then passes over the numbers that are taken here.
        let literal = loop {
            let number = NEXT.fetch_add(1, Ordering::Relaxed) & MOST;
            if number != 0 && !self.names.contains_key(&number) {
                break Literal(number as i32);
            }
        };
        self.names.insert(literal.number(), name);
        self.literals.extend(name.map(|name| (name, literal)));
        Ok(literal)
    }

    fn name(&self, literal: Literal) -> Result<Option<Symbol>> {
        self.names.get(&literal.number()).copied().ok_or_else(|| {
            let foreign =
                Diagnostic::error("argument", format!("{} is not a literal that this program has made", literal.0));
            let hint = "ask this program for the atom; a copy has only the literals that were made before it";
            Error::from_diagnostics(ErrorKind::Argument, vec![foreign.with_hint(hint)])
        })
    }
}

/// Its lock is never held while the host is called.
#[derive(Default)]
pub(crate) struct Register {
    names: RwLock<Arc<Names>>,
}

impl Register {
    /// A register that starts with the same literals, and then goes its own way.
    pub fn fork(&self) -> Self {
        Self { names: RwLock::new(self.names.read().clone()) }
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

    pub fn atom(&self, text: &str) -> Result<Literal> {
        self.named(|symbols| parse_term(text, symbols))
    }

    pub fn atom_from_nodes(&self, nodes: &[Node<'_>]) -> Result<Literal> {
        term::validate(nodes, Expected::OneAtom)?;
        self.named(|symbols| Ok(term::intern(symbols, nodes.iter().copied())[0]))
    }

    pub fn unnamed(&self) -> Result<Literal> {
        Arc::make_mut(&mut self.names.write()).push(None)
    }

    pub fn validate(&self, literals: impl IntoIterator<Item = Literal>) -> Result<()> {
        let mut names = None;
        literals
            .into_iter()
            .try_for_each(|literal| names.get_or_insert_with(|| self.names.read()).name(literal).map(drop))
    }

    /// The name of the literal's atom, if it has one, as a symbol of another table.
    pub fn name_in(&self, literal: Literal, symbols: &mut SymbolTable) -> Result<Option<Symbol>> {
        let names = self.names.read();
        Ok(names.name(literal)?.map(|name| term::intern(symbols, nodes_of(&names.symbols, name))[0]))
    }

    /// What a grounding has for the literal's atom.
    pub fn look_up(&self, literal: Literal, grounding: &Grounding) -> Result<Lit> {
        let names = self.names.read();
        let fresh = || grounding.fresh_atoms().get(&literal.number()).map_or(Lit::FALSE, |atom| atom.positive());
        Ok(names.name(literal)?.map_or_else(fresh, |name| literal_of(nodes_of(&names.symbols, name), grounding)))
    }

    pub fn text(&self, literal: Literal) -> Result<Option<String>> {
        let names = self.names.read();
        Ok(names.name(literal)?.map(|name| names.symbols.to_text(name)))
    }

    /// What messages call the literal's atom.
    pub fn label(&self, literal: Literal) -> Result<String> {
        Ok(self.text(literal)?.unwrap_or_else(|| format!("literal {}", literal.number())))
    }

    pub fn term(&self, literal: Literal) -> Result<Option<OwnedTerm>> {
        let names = self.names.read();
        Ok(names.name(literal)?.map(|name| OwnedTerm::copy_of(nodes_of(&names.symbols, name))))
    }

    pub fn memory(&self) -> usize {
        let names = self.names.read();
        names.symbols.memory()
            + names.names.capacity() * size_of::<(u32, Option<Symbol>)>()
            + names.literals.capacity() * size_of::<(Symbol, Literal)>()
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
