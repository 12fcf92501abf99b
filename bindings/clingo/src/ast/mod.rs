//! clingo's syntax trees, which are shared and can be changed in place. Nothing here recurses.

mod attributes;
mod builder;
mod exports;
mod parse;
mod schema;
mod terms;

use std::ffi::{c_char, c_int};
use std::sync::Arc;

use parking_lot::RwLock;
use smallvec::SmallVec;

use self::schema::{KINDS, Kind};
use crate::error::Result;
use crate::location::Location;
use crate::pointers::Text;
use crate::strings::Name;
use crate::symbol::Symbol;

/// A location that is kept.
#[derive(Clone, Copy)]
struct Span {
    files: [Name; 2],
    /// The line and the column of its start, then of its end.
    numbers: [u32; 4],
}

#[derive(Clone)]
enum Value {
    Number(c_int),
    Symbol(Symbol),
    Span(Span),
    String(Name),
    Tree(Option<Arc<Tree>>),
    Strings(Vec<Name>),
    Trees(Vec<Arc<Tree>>),
}

pub struct Tree {
    /// Its place in [`KINDS`].
    kind: u8,
    values: RwLock<Vec<Value>>,
}

/// A step of the walk over a tree.
#[derive(Clone, Copy)]
enum Token {
    Tree(u8),
    Absent,
    List(usize),
    ListEnd,
    /// With the constants that stand for such numbers.
    Number(c_int, &'static [&'static str]),
    Symbol(Symbol),
    Span(Span),
    String(Name),
}

enum Pending {
    Tree(Arc<Tree>),
    Token(Token),
}

impl Span {
    fn new(location: &Location) -> Result<Self> {
        // SAFETY: a `Text` is such a pointer, and the header asks for a string there.
        let file = |name| unsafe { std::mem::transmute::<*const c_char, Text>(name) }.c_str().map(Name::of_c_str);
        let numbers = [location.begin_line, location.begin_column, location.end_line, location.end_column];
        Ok(Self { files: [file(location.begin_file)?, file(location.end_file)?], numbers: numbers.map(|it| it as u32) })
    }

    fn location(self) -> Location {
        let [begin_file, end_file] = self.files.map(Name::as_ptr);
        let [begin_line, begin_column, end_line, end_column] = self.numbers.map(|number| number as usize);
        Location { begin_file, end_file, begin_line, end_line, begin_column, end_column }
    }
}

impl Value {
    fn children(&self) -> &[Arc<Tree>] {
        match self {
            Self::Tree(tree) => tree.as_slice(),
            Self::Trees(trees) => trees,
            _ => &[],
        }
    }

    fn children_mut(&mut self) -> &mut [Arc<Tree>] {
        match self {
            Self::Tree(tree) => tree.as_mut_slice(),
            Self::Trees(trees) => trees,
            _ => &mut [],
        }
    }
}

impl Tree {
    fn new(kind: u8, values: Vec<Value>) -> Arc<Self> {
        Arc::new(Self { kind, values: RwLock::new(values) })
    }

    fn kind(&self) -> &'static Kind {
        &KINDS[usize::from(self.kind)]
    }

    /// It shares its children.
    fn copy(&self) -> Arc<Self> {
        Self::new(self.kind, self.values.read().clone())
    }

    fn deep_copy(&self) -> Arc<Self> {
        let copy = self.copy();
        let mut shallow = vec![copy.clone()];
        while let Some(tree) = shallow.pop() {
            for child in tree.values.write().iter_mut().flat_map(Value::children_mut) {
                *child = child.copy();
                shallow.push(child.clone());
            }
        }
        copy
    }

    fn contains(self: &Arc<Self>, part: &Self) -> bool {
        let mut waiting = SmallVec::<[_; 16]>::from_elem(self.clone(), 1);
        while let Some(tree) = waiting.pop() {
            if std::ptr::eq(&*tree, part) {
                return true;
            }
            waiting.extend(tree.values.read().iter().flat_map(Value::children).cloned());
        }
        false
    }

    /// Its nodes and attributes in prefix order.
    fn tokens(&self) -> impl Iterator<Item = Token> + use<> {
        let mut waiting = Vec::with_capacity(32);
        self.expand(&mut waiting);
        waiting.push(Pending::Token(Token::Tree(self.kind)));
        std::iter::from_fn(move || match waiting.pop()? {
            Pending::Token(token) => Some(token),
            Pending::Tree(tree) => {
                tree.expand(&mut waiting);
                Some(Token::Tree(tree.kind))
            }
        })
    }

    /// Pushes its attributes, the first on top.
    fn expand(&self, waiting: &mut Vec<Pending>) {
        for (value, words) in self.values.read().iter().zip(self.kind().words).rev() {
            let token = match value {
                Value::Number(number) => Token::Number(*number, words),
                Value::Symbol(symbol) => Token::Symbol(*symbol),
                Value::Span(span) => Token::Span(*span),
                Value::String(text) => Token::String(*text),
                Value::Tree(None) => Token::Absent,
                Value::Tree(Some(tree)) => {
                    waiting.push(Pending::Tree(tree.clone()));
                    continue;
                }
                Value::Strings(texts) => {
                    waiting.push(Pending::Token(Token::ListEnd));
                    waiting.extend(texts.iter().rev().map(|&text| Pending::Token(Token::String(text))));
                    Token::List(texts.len())
                }
                Value::Trees(trees) => {
                    waiting.push(Pending::Token(Token::ListEnd));
                    waiting.extend(trees.iter().rev().cloned().map(Pending::Tree));
                    Token::List(trees.len())
                }
            };
            waiting.push(Pending::Token(token));
        }
    }

    /// Trees are equal, ordered and hashed as these sequences are. Locations do not count.
    fn comparable(&self) -> impl Iterator<Item = (i64, Option<Symbol>, &'static [u8])> + use<> {
        self.tokens().filter_map(|token| match token {
            Token::Span(_) | Token::List(_) => None,
            Token::Absent | Token::ListEnd => Some((-1, None, &[][..])),
            Token::Tree(kind) => Some((kind.into(), None, &[])),
            Token::Number(number, _) => Some((number.into(), None, &[])),
            Token::Symbol(symbol) => Some((0, Some(symbol), &[])),
            Token::String(text) => Some((0, None, text.bytes())),
        })
    }

    fn give_children(&mut self, orphans: &mut SmallVec<[Arc<Self>; 16]>) {
        for value in self.values.get_mut().drain(..) {
            match value {
                Value::Tree(tree) => orphans.extend(tree),
                Value::Trees(trees) => orphans.extend(trees),
                _ => {}
            }
        }
    }
}

impl Drop for Tree {
    fn drop(&mut self) {
        let mut orphans = SmallVec::new();
        self.give_children(&mut orphans);
        while let Some(orphan) = orphans.pop() {
            if let Some(mut last) = Arc::into_inner(orphan) {
                last.give_children(&mut orphans);
            }
        }
    }
}
