//! Structured terms as flat sequences of nodes in prefix order, and their way into and out of symbol tables. Nothing
//! here recurses on the depth of a term.

use smallvec::SmallVec;

use crate::error::{Error, ErrorKind, Result};
pub(super) use crate::symbol::is_identifier;
use crate::symbol::{Symbol, SymbolTable, Table, Value};

/// One node of a term. A function's node is followed by the nodes of its arguments, so `p(1,f(x))` is
/// `p/2, 1, f/1, x/0`. Several terms simply follow each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Node<'a> {
    /// `#inf`.
    Infimum,
    /// An integer.
    Integer(i64),
    /// The contents of a string, without quotes or escapes.
    String(&'a str),
    /// A function. A constant has no arguments, and a tuple has the empty name.
    Function {
        /// It starts with a small letter, after any underscores.
        name: &'a str,
        /// How many terms follow as its arguments.
        arity: usize,
        /// It stands under classical negation, as in `-p(1)`.
        negated: bool,
    },
    /// `#sup`.
    Supremum,
    /// Text that a ground file shows and that is not a term. It only comes out of models.
    Verbatim(&'a str),
}

impl<'a> Node<'a> {
    /// A function that is not negated.
    pub fn function(name: &'a str, arity: usize) -> Self {
        Self::Function { name, arity, negated: false }
    }

    /// Its name or its contents, which is empty if it has neither.
    pub(crate) fn text(self) -> &'a str {
        match self {
            Self::Function { name: text, .. } | Self::String(text) | Self::Verbatim(text) => text,
            Self::Infimum | Self::Integer(_) | Self::Supremum => "",
        }
    }

    pub(super) fn with_text(self, text: &str) -> Node<'_> {
        match self {
            Self::Function { arity, negated, .. } => Node::Function { name: text, arity, negated },
            Self::String(_) => Node::String(text),
            Self::Verbatim(_) => Node::Verbatim(text),
            Self::Infimum => Node::Infimum,
            Self::Integer(integer) => Node::Integer(integer),
            Self::Supremum => Node::Supremum,
        }
    }

    pub(crate) fn arity(self) -> usize {
        if let Self::Function { arity, .. } = self { arity } else { 0 }
    }
}

/// The nodes of `symbol`.
pub(super) fn nodes_of(symbols: &SymbolTable, symbol: Symbol) -> impl Iterator<Item = Node<'_>> {
    nodes_of_value(symbols, symbols.value(symbol))
}

/// The nodes of a term whose outermost layer need not be in the table.
#[inline]
pub(super) fn nodes_of_value<'a>(symbols: &'a SymbolTable, value: Value<'a>) -> impl Iterator<Item = Node<'a>> {
    let (mut root, mut waiting) = (Some(value), SmallVec::<[Symbol; 16]>::new());
    std::iter::from_fn(
        #[inline(always)]
        move || {
            Some(match root.take().or_else(|| Some(symbols.value(waiting.pop()?)))? {
                Value::Infimum => Node::Infimum,
                Value::Supremum => Node::Supremum,
                Value::Integer(integer) => Node::Integer(integer),
                Value::String(text) => Node::String(symbols.text(text)),
                Value::Verbatim(text) => Node::Verbatim(symbols.text(text)),
                Value::Function { name, arguments, negated } => {
                    waiting.extend(arguments.iter().rev().copied());
                    Node::Function { name: symbols.text(name), arity: arguments.len(), negated }
                }
            })
        },
    )
}

/// What the terms of a host must be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Expected {
    OneTerm,
    OneAtom,
    Terms,
    Atoms,
}

/// Checks that a host's nodes are whole terms of the expected kind, which the parser could read back.
pub(super) fn validate(nodes: &[Node<'_>], expected: Expected) -> Result<()> {
    let wrong = |message: String| Err(Error::new(ErrorKind::Argument, message));
    let (mut terms, mut missing) = (0, 0usize);
    for (index, &node) in nodes.iter().enumerate() {
        match node {
            Node::Verbatim(_) => return wrong(format!("node {index} is verbatim text, which is not a term")),
            Node::Function { name, .. } if !name.is_empty() && !is_identifier(name) => {
                return wrong(format!(
                    "node {index} has the name {name:?}, but a name is a small letter and then letters, digits, `_` \
                     or `'`; use a string for other text"
                ));
            }
            _ => {}
        }
        if missing == 0 {
            let is_atom = matches!(expected, Expected::OneAtom | Expected::Atoms);
            if is_atom && !matches!(node, Node::Function { name, .. } if !name.is_empty()) {
                return wrong(format!("the term at node {index} is not an atom: an atom is a function with a name"));
            }
            (terms, missing) = (terms + 1, 1);
        }
        missing = (missing - 1).saturating_add(node.arity());
    }
    if missing > 0 {
        return wrong(format!("the nodes end inside a term: {missing} more arguments must follow"));
    }
    if matches!(expected, Expected::OneTerm | Expected::OneAtom) && terms != 1 {
        return wrong(format!("the nodes must be one term, but are {terms}"));
    }
    Ok(())
}

/// The symbols of whole terms, made where they are new.
pub(super) fn intern<'a>(symbols: &mut SymbolTable, nodes: impl IntoIterator<Item = Node<'a>>) -> Vec<Symbol> {
    assemble(symbols, nodes).expect("interning finds every symbol")
}

/// The symbol of one term, whatever its names are.
pub(super) fn intern_one(symbols: &mut SymbolTable, nodes: &[Node<'_>]) -> Result<Symbol> {
    symbols.check_room()?;
    let [symbol] = intern(symbols, nodes.iter().copied())[..] else {
        return Err(Error::new(ErrorKind::Argument, "the nodes must be one term"));
    };
    Ok(symbol)
}

/// The symbols of whole terms, if the table has them all.
pub(super) fn find<'a>(symbols: &SymbolTable, nodes: impl IntoIterator<Item = Node<'a>>) -> Option<Vec<Symbol>> {
    assemble(symbols, nodes)
}

fn assemble<'a>(mut table: impl Table, nodes: impl IntoIterator<Item = Node<'a>>) -> Option<Vec<Symbol>> {
    let mut done = Vec::new();
    // For each function that waits for arguments: its name and sign, and where they lie in `done`.
    let mut open = SmallVec::<[_; 8]>::new();
    for node in nodes {
        match node {
            Node::Function { name, arity, negated } => {
                open.push((table.name(name)?, negated, done.len()..done.len() + arity));
            }
            Node::Infimum => done.push(Symbol::INFIMUM),
            Node::Supremum => done.push(Symbol::SUPREMUM),
            Node::Integer(integer) => done.push(table.symbol(Value::Integer(integer))?),
            Node::String(text) => done.push(table.name(text).and_then(|text| table.symbol(Value::String(text)))?),
            Node::Verbatim(text) => done.push(table.name(text).and_then(|text| table.symbol(Value::Verbatim(text)))?),
        }
        while let Some((name, negated, range)) = open.last().filter(|last| last.2.end == done.len()).cloned() {
            let symbol = table.symbol(Value::Function { name, arguments: &done[range.clone()], negated })?;
            open.pop();
            done.truncate(range.start);
            done.push(symbol);
        }
    }
    Some(done)
}
