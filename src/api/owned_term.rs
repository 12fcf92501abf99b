//! A term that belongs to the host, and keeps no program or grounding alive.

use std::fmt;
use std::str::FromStr;

use super::term::{self, Expected, Node, nodes_of};
use crate::error::{Error, Result};
use crate::grounder::parse_term;
use crate::symbol::{LONGEST_EXCERPT, Symbol, SymbolTable};

/// A ground term. It is parsed from, and displays as, text of the input language.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct OwnedTerm {
    /// Each without its text, and with the length of that.
    nodes: Vec<(Node<'static>, usize)>,
    texts: String,
}

impl OwnedTerm {
    /// The one term that these nodes are.
    pub fn from_nodes(nodes: &[Node<'_>]) -> Result<Self> {
        term::validate(nodes, Expected::OneTerm)?;
        Ok(Self::copy_of(nodes.iter().copied()))
    }

    /// Its structure, in prefix order.
    pub fn nodes(&self) -> impl Iterator<Item = Node<'_>> {
        self.nodes.iter().scan(self.texts.as_str(), |rest, &(node, length)| {
            let text;
            (text, *rest) = rest.split_at(length);
            Some(node.with_text(text))
        })
    }

    pub(super) fn copy_of<'a>(nodes: impl IntoIterator<Item = Node<'a>>) -> Self {
        let mut texts = String::new();
        let detach = |node: Node| {
            texts.push_str(node.text());
            (node.with_text(""), node.text().len())
        };
        Self { nodes: nodes.into_iter().map(detach).collect(), texts }
    }

    /// Shared subterms can make a term larger than any memory. A very long one becomes the start of its text.
    pub(super) fn excerpt(symbols: &SymbolTable, symbol: Symbol) -> Self {
        let mut bytes = 0;
        let is_too_long = |node: Node| {
            bytes += node.text().len().max(1);
            bytes > LONGEST_EXCERPT
        };
        match nodes_of(symbols, symbol).any(is_too_long) {
            true => Self::copy_of([Node::Verbatim(&symbols.excerpt(symbol))]),
            false => Self::copy_of(nodes_of(symbols, symbol)),
        }
    }

    /// The term of a text that was printed for people to read, and so may have been cut short.
    pub(crate) fn from_excerpt(text: &str) -> Self {
        text.parse().unwrap_or_else(|_| Self::copy_of([Node::Verbatim(text)]))
    }

    /// What stands for an atom without a name.
    pub(crate) fn empty_tuple() -> Self {
        Self::copy_of([Node::function("", 0)])
    }
}

impl FromStr for OwnedTerm {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut symbols = SymbolTable::default();
        let symbol = parse_term(text, &mut symbols)?;
        Ok(Self::copy_of(nodes_of(&symbols, symbol)))
    }
}

impl fmt::Display for OwnedTerm {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut symbols = SymbolTable::default();
        let symbol = term::intern(&mut symbols, self.nodes())[0];
        out.pad(&symbols.to_text(symbol))
    }
}

impl fmt::Debug for OwnedTerm {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
