//! Trees in flat arrays, where each comes after its subtrees and may share them with others. Nothing that works on them
//! recurses.

use super::shapes::{Kind, TRUTH, Word};
use crate::api::Node;
use crate::runtime::bytes_of;
use crate::syntax::Location;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct TreeId(pub usize);

/// An attribute of a tree, or an item of a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Value<'a> {
    /// No tree, or no place.
    None,
    Place(Location<&'a str>),
    Text(&'a str),
    Number(i64),
    Word(&'static Word),
    /// A symbol of one node.
    Leaf(Node<'a>),
    Symbol(&'a [Node<'a>]),
    Tree(TreeId),
    /// Its start and its end among the forest's values.
    List(usize, usize),
}

impl<'a> Value<'a> {
    pub const EMPTY_LIST: Self = Self::List(0, 0);

    pub fn flag(value: bool) -> Self {
        Self::Word(&TRUTH[usize::from(value)])
    }

    /// The word that is written as `text`.
    pub fn word(words: &'static [Word], text: &str) -> Self {
        Self::Word(words.iter().find(|word| word.1 == text).expect("the parser takes no other"))
    }

    pub fn is_true(self) -> bool {
        self == Self::flag(true)
    }

    /// A string's contents, or how a word is written.
    pub fn text(self) -> &'a str {
        match self {
            Self::Text(text) | Self::Word(&(_, text)) => text,
            _ => "",
        }
    }

    /// The outermost node of a symbol.
    pub fn root(self) -> Option<Node<'a>> {
        match self {
            Self::Leaf(node) | Self::Symbol(&[node, ..]) => Some(node),
            _ => None,
        }
    }
}

#[derive(Default)]
pub(super) struct Forest<'a> {
    /// Each with where its attributes start.
    trees: Vec<(Kind, usize)>,
    values: Vec<Value<'a>>,
}

impl<'a> Forest<'a> {
    /// With room for a usual statement.
    pub fn new() -> Self {
        Self { trees: Vec::with_capacity(32), values: Vec::with_capacity(128) }
    }

    pub fn clear(&mut self) {
        self.trees.clear();
        self.values.clear();
    }

    pub fn ids(&self) -> impl Iterator<Item = TreeId> + use<> {
        (0..self.trees.len()).map(TreeId)
    }

    pub fn add(&mut self, kind: Kind, attributes: &[Value<'a>]) -> Value<'a> {
        debug_assert_eq!(attributes.len(), kind.attributes().len());
        self.trees.push((kind, self.values.len()));
        self.values.extend_from_slice(attributes);
        Value::Tree(TreeId(self.trees.len() - 1))
    }

    pub fn add_list(&mut self, items: impl IntoIterator<Item = Value<'a>>) -> Value<'a> {
        let start = self.values.len();
        self.values.extend(items);
        Value::List(start, self.values.len())
    }

    pub fn get(&self, id: TreeId) -> (Kind, &[Value<'a>]) {
        let (kind, start) = self.trees[id.0];
        (kind, &self.values[start..][..kind.attributes().len()])
    }

    pub fn tree(&self, value: Value<'a>) -> Option<(Kind, &[Value<'a>])> {
        if let Value::Tree(id) = value { Some(self.get(id)) } else { None }
    }

    pub fn is(&self, value: Value<'a>, kind: Kind) -> bool {
        self.tree(value).is_some_and(|tree| tree.0 == kind)
    }

    pub fn items(&self, list: Value<'a>) -> &[Value<'a>] {
        if let Value::List(start, end) = list { &self.values[start..end] } else { &[] }
    }

    pub fn place(&self, tree: Value<'a>) -> Option<Location<&'a str>> {
        if let Some((_, &[Value::Place(place), ..])) = self.tree(tree) { Some(place) } else { None }
    }

    /// For a tree that has a place.
    pub fn set_place(&mut self, tree: Value<'a>, place: Value<'a>) {
        if let Value::Tree(id) = tree {
            self.values[self.trees[id.0].1] = place;
        }
    }

    /// Whether a pool is of two or more functions that differ only in their arguments, as in `f(1;2)`.
    pub fn pools_arguments(&self, alternatives: Value<'a>) -> bool {
        let name = |&tree| match self.tree(tree) {
            Some((Kind::Function, &[_, name, _, external])) => Some((name, external)),
            _ => None,
        };
        match self.items(alternatives) {
            [first, rest @ ..] if !rest.is_empty() => {
                name(first).is_some() && rest.iter().all(|it| name(it) == name(first))
            }
            _ => false,
        }
    }

    /// An atom's term without the minus signs and the pools of one around it, and whether those negate it.
    pub fn unsigned(&self, mut term: Value<'a>) -> (Value<'a>, bool) {
        let mut is_negated = false;
        loop {
            match self.tree(term) {
                Some((Kind::UnaryOperation, &[_, operator, argument])) if operator.text() == "-" => {
                    (term, is_negated) = (argument, !is_negated);
                }
                Some((Kind::Pool, &[_, alternatives])) if self.items(alternatives).len() == 1 => {
                    term = self.items(alternatives)[0];
                }
                _ => return (term, is_negated),
            }
        }
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.trees) + bytes_of(&self.values)
    }
}
