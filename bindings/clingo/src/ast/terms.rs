//! Converts between clingo's trees and the terms that are myrmex's, which have the same kinds and attributes.

use std::sync::Arc;

use myrmex::Node;
use smallvec::SmallVec;

use super::schema::{KINDS, Sort, TRUTH, kind_named};
use super::{Span, Token, Tree, Value};
use crate::error::{Error, Result};
use crate::strings::Name;
use crate::symbol::{Symbol, narrow};

impl Tree {
    pub(super) fn to_nodes(&self) -> Result<Vec<Node<'static>>> {
        let mut nodes = Vec::with_capacity(128);
        for token in self.tokens() {
            match token {
                Token::Tree(kind) => {
                    let kind = &KINDS[usize::from(kind)];
                    nodes.push(Node::function(kind.name, kind.arguments.len()));
                }
                Token::Absent => nodes.push(Node::function("none", 0)),
                Token::List(length) => nodes.push(Node::function("", length)),
                Token::ListEnd => {}
                Token::Number(number, words) => {
                    let index = if words == TRUTH { Ok(usize::from(number != 0)) } else { usize::try_from(number) };
                    let word = index.ok().and_then(|index| words.get(index));
                    nodes.push(word.map_or(Node::Integer(number.into()), |word| Node::function(word, 0)));
                }
                Token::Symbol(symbol) => symbol.push_nodes(&mut nodes)?,
                Token::Span(Span { files, numbers }) => {
                    nodes.extend([Node::function("place", 5), Node::String(files[0].text()?)]);
                    nodes.extend(numbers.map(|number| Node::Integer(number.into())));
                }
                Token::String(text) => nodes.push(Node::String(text.text()?)),
            }
        }
        Ok(nodes)
    }

    /// `file` is the file of the last place that was read, which most others have too.
    pub(super) fn from_nodes(nodes: &[Node<'_>], file: &mut Name) -> Result<Arc<Self>> {
        let mut reader = Reader { nodes: nodes.iter(), file };
        let (mut tree, mut parents) = (reader.begin()?, SmallVec::<[Unfinished; 12]>::new());
        loop {
            let kind = &KINDS[usize::from(tree.kind)];
            if tree.missing > 0 {
                tree.missing -= 1;
                parents.push(std::mem::replace(&mut tree, reader.begin()?));
            } else if let Some(argument) = kind.arguments.get(tree.values.len()) {
                let value = reader.value(argument.sort, kind.words[tree.values.len()], &mut tree.missing)?;
                tree.values.push(value);
            } else {
                let finished = Self::new(tree.kind, tree.values);
                let Some(parent) = parents.pop() else { return Ok(finished) };
                tree = parent;
                match tree.values.last_mut() {
                    Some(Value::Trees(trees)) => trees.push(finished),
                    Some(Value::Tree(child)) => *child = Some(finished),
                    _ => return Err(malformed()),
                }
            }
        }
    }
}

struct Unfinished {
    kind: u8,
    values: Vec<Value>,
    /// How many trees its last value still lacks.
    missing: usize,
}

struct Reader<'a> {
    nodes: std::slice::Iter<'a, Node<'a>>,
    file: &'a mut Name,
}

fn malformed() -> Error {
    Error::logic("a syntax tree has a shape that clingo's do not")
}

impl<'a> Reader<'a> {
    fn function(&mut self) -> Result<(&'a str, usize)> {
        let Some(&Node::Function { name, arity, .. }) = self.nodes.next() else { return Err(malformed()) };
        Ok((name, arity))
    }

    fn string(&mut self) -> Result<&'a str> {
        let Some(&Node::String(text)) = self.nodes.next() else { return Err(malformed()) };
        Ok(text)
    }

    fn integer(&mut self) -> Result<i64> {
        let Some(&Node::Integer(number)) = self.nodes.next() else { return Err(malformed()) };
        Ok(number)
    }

    fn begin(&mut self) -> Result<Unfinished> {
        let (name, arity) = self.function()?;
        Ok(Unfinished { kind: kind_named(name).ok_or_else(malformed)?, values: Vec::with_capacity(arity), missing: 0 })
    }

    fn span(&mut self) -> Result<Span> {
        self.function()?;
        let file = self.string()?;
        if file.as_bytes() != self.file.bytes() {
            *self.file = Name::new(file);
        }
        let numbers = [self.integer()?, self.integer()?, self.integer()?, self.integer()?];
        Ok(Span { files: [*self.file; 2], numbers: numbers.map(|number| number as u32) })
    }

    /// An attribute without its trees, whose number goes to `missing`.
    fn value(&mut self, sort: Sort, words: &[&str], missing: &mut usize) -> Result<Value> {
        Ok(match sort {
            Sort::Number if words.is_empty() => Value::Number(narrow(self.integer()?)?),
            Sort::Number => {
                let (name, _) = self.function()?;
                Value::Number(words.iter().position(|word| *word == name).ok_or_else(malformed)? as i32)
            }
            Sort::Symbol => Value::Symbol(Symbol::from_nodes(&mut self.nodes.by_ref().copied())?),
            Sort::Location => Value::Span(self.span()?),
            Sort::String => Value::String(Name::new(self.string()?)),
            Sort::OptionalTree if self.nodes.as_slice().first() == Some(&Node::function("none", 0)) => {
                self.nodes.next();
                Value::Tree(None)
            }
            Sort::Tree | Sort::OptionalTree => {
                *missing = 1;
                Value::Tree(None)
            }
            Sort::Strings => {
                let (_, length) = self.function()?;
                Value::Strings((0..length).map(|_| self.string().map(Name::new)).collect::<Result<_>>()?)
            }
            Sort::Trees => {
                (_, *missing) = self.function()?;
                Value::Trees(Vec::with_capacity(*missing))
            }
        })
    }
}
