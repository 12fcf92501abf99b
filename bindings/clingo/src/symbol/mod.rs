//! Ground terms as clingo has them: 64-bit values that mean the same in every control. Nothing here recurses.

mod cache;
mod exports;
mod table;

use std::cmp::Ordering;

use myrmex::Node;
use smallvec::SmallVec;

pub use self::cache::SymbolCache;
use self::table::{Kind, Record};
use crate::error::{Error, Result};
use crate::strings::Name;

/// The low three bits tell its form. Above them is a number, or the address of a record.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Symbol(u64);

const NUMBER: u64 = 1;
const RECORD: u64 = 4;

/// The outermost layer of a symbol.
#[derive(Clone, Copy)]
pub enum Value {
    Infimum,
    Number(i32),
    String(Name),
    Function { name: Name, arguments: &'static [Symbol], positive: bool },
    Supremum,
}

/// A number as clingo's API has it.
pub fn narrow(number: i64) -> Result<i32> {
    number.try_into().map_err(|_| Error::runtime(format!("the number {number} does not fit in 32 bits")))
}

impl Symbol {
    pub const INFIMUM: Self = Self(0);
    pub const SUPREMUM: Self = Self(7);

    pub fn number(number: i32) -> Self {
        Self(u64::from(number as u32) << 32 | NUMBER)
    }

    pub fn string(text: Name) -> Self {
        Self::of_record(table::intern(Kind::String, text, &[]))
    }

    pub fn function(name: Name, arguments: &[Self], positive: bool) -> Self {
        Self::of_record(table::intern(if positive { Kind::Function } else { Kind::NegatedFunction }, name, arguments))
    }

    /// Those of a function are even, and not 0.
    pub fn bits(self) -> u64 {
        self.0
    }

    /// For bits that the client hands back. Like the symbols that it passes, they are trusted.
    pub fn from_bits(bits: u64) -> Self {
        Self(bits)
    }

    fn of_record(record: &'static Record) -> Self {
        Self(std::ptr::from_ref(record).expose_provenance() as u64 | RECORD)
    }

    #[inline]
    fn record(self) -> Option<&'static Record> {
        // SAFETY: only `of_record` makes a symbol with these bits.
        (self.0 & 7 == RECORD).then(|| unsafe { &*std::ptr::with_exposed_provenance((self.0 - RECORD) as usize) })
    }

    #[inline]
    pub fn value(self) -> Value {
        match self.record() {
            Some(&Record { kind: Kind::String, name, .. }) => Value::String(name),
            Some(&Record { kind, name, arguments, .. }) => {
                Value::Function { name, arguments, positive: kind == Kind::Function }
            }
            None if self.0 & 7 == NUMBER => Value::Number((self.0 >> 32) as i32),
            None if self == Self::INFIMUM => Value::Infimum,
            None => Value::Supremum,
        }
    }

    /// It is the same in every run.
    pub fn stable_hash(self) -> u64 {
        table::spread(self.record().map_or((self.0 >> 32) as u32 ^ (self.0 as u32) << 29, |record| record.hash))
    }

    /// The symbol of a node, given those of its arguments. Text that is no term becomes a constant, as in clingo.
    pub fn of_node(node: Node<'_>, arguments: &[Self]) -> Result<Self> {
        Ok(match node {
            Node::Infimum => Self::INFIMUM,
            Node::Integer(number) => Self::number(narrow(number)?),
            Node::String(text) => Self::string(Name::new(text)),
            Node::Function { name, negated, .. } => Self::function(Name::new(name), arguments, !negated),
            Node::Verbatim(text) => Self::function(Name::new(text), &[], true),
            _ => Self::SUPREMUM,
        })
    }

    /// The symbol of the next whole term.
    pub fn from_nodes<'a>(nodes: &mut impl Iterator<Item = Node<'a>>) -> Result<Self> {
        let mut done = SmallVec::<[Self; 16]>::new();
        // Each node that waits for arguments, with the range that they take in `done`.
        let mut open = SmallVec::<[(Node, usize, usize); 8]>::new();
        for node in nodes {
            let arity = if let Node::Function { arity, .. } = node { arity } else { 0 };
            open.push((node, done.len(), done.len() + arity));
            while let Some(&(node, start, _)) = open.last().filter(|last| last.2 == done.len()) {
                let symbol = Self::of_node(node, &done[start..])?;
                open.pop();
                if open.is_empty() {
                    return Ok(symbol);
                }
                done.truncate(start);
                done.push(symbol);
            }
        }
        Err(Error::logic("the nodes end inside a term"))
    }

    /// Its outermost node, and its arguments.
    pub fn node(self) -> Result<(Node<'static>, &'static [Self])> {
        Ok(match self.value() {
            Value::Infimum => (Node::Infimum, &[]),
            Value::Number(number) => (Node::Integer(number.into()), &[]),
            Value::String(text) => (Node::String(text.text()?), &[]),
            Value::Function { name, arguments, positive } => {
                (Node::Function { name: name.text()?, arity: arguments.len(), negated: !positive }, arguments)
            }
            Value::Supremum => (Node::Supremum, &[]),
        })
    }

    /// Appends its nodes.
    pub fn push_nodes<'a>(self, nodes: &mut impl Extend<Node<'a>>) -> Result<()> {
        let mut waiting = SmallVec::<[Self; 16]>::from_slice(&[self]);
        while let Some(symbol) = waiting.pop() {
            let (node, arguments) = symbol.node()?;
            nodes.extend([node]);
            waiting.extend(arguments.iter().rev().copied());
        }
        Ok(())
    }

    pub fn nodes(self) -> Result<SmallVec<[Node<'static>; 8]>> {
        let mut nodes = SmallVec::new();
        self.push_nodes(&mut nodes).map(|()| nodes)
    }

    /// Its text, which is UTF-8 if its names and strings are.
    pub fn to_bytes(self) -> Vec<u8> {
        let (mut out, mut symbol) = (Vec::with_capacity(64), self);
        // For each open bracket: the arguments still to come, and what closes it.
        let mut open = SmallVec::<[(&[Self], &[u8]); 8]>::new();
        loop {
            match symbol.value() {
                Value::Infimum => out.extend(b"#inf"),
                Value::Supremum => out.extend(b"#sup"),
                Value::Number(number) => out.extend(number.to_string().bytes()),
                Value::String(text) => quote(text.bytes(), &mut out),
                Value::Function { name, arguments, positive } => {
                    let is_tuple = name.bytes().is_empty();
                    out.extend((!positive).then_some(b'-'));
                    out.extend(name.bytes());
                    if let [first, rest @ ..] = arguments {
                        out.push(b'(');
                        open.push((rest, if is_tuple && rest.is_empty() { b",)" } else { b")" }));
                        symbol = *first;
                        continue;
                    }
                    out.extend(if is_tuple { &b"()"[..] } else { b"" });
                }
            }
            symbol = loop {
                match open.pop() {
                    None => return out,
                    Some(([], close)) => out.extend(close),
                    Some(([next, rest @ ..], close)) => {
                        out.push(b',');
                        open.push((rest, close));
                        break *next;
                    }
                }
            };
        }
    }

    /// What orders it before its arguments do.
    fn rank(self) -> (u8, i32, usize, &'static [u8]) {
        match self.value() {
            Value::Infimum => (0, 0, 0, b""),
            Value::Number(number) => (1, number, 0, b""),
            Value::String(text) => (3, 0, 0, text.bytes()),
            Value::Function { name, arguments, positive } => {
                (if arguments.is_empty() { 2 } else { 4 }, (!positive).into(), arguments.len(), name.bytes())
            }
            Value::Supremum => (5, 0, 0, b""),
        }
    }
}

fn quote(text: &[u8], out: &mut Vec<u8>) {
    out.push(b'"');
    for &byte in text {
        match byte {
            b'"' | b'\\' => out.extend([b'\\', byte]),
            b'\n' => out.extend(b"\\n"),
            _ => out.push(byte),
        }
    }
    out.push(b'"');
}

impl std::fmt::Display for Symbol {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(&String::from_utf8_lossy(&self.to_bytes()))
    }
}

impl Ord for Symbol {
    fn cmp(&self, other: &Self) -> Ordering {
        let arguments = |symbol: Self| symbol.record().map_or(&[][..], |record| record.arguments);
        let (mut left, mut right) = (*self, *other);
        // Equal terms are equal symbols, so the first arguments that differ decide.
        loop {
            let order = left.rank().cmp(&right.rank());
            match arguments(left).iter().zip(arguments(right)).find(|(one, other)| one != other) {
                Some((&one, &other)) if order.is_eq() => (left, right) = (one, other),
                _ => return order,
            }
        }
    }
}

impl PartialOrd for Symbol {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
