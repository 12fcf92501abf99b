//! Trees from a host's terms, and back.

use smallvec::SmallVec;

use super::forest::{Forest, TreeId, Value};
use super::shapes::{Kind, Sort};
use crate::api::Node;
use crate::error::{Diagnostic, Error, ErrorKind, Place, Result};
use crate::grounder::shortened;
use crate::syntax::Location;

const NONE: Node<'static> = Node::Function { name: "none", arity: 0, negated: false };
const PLACE: Node<'static> = Node::Function { name: "place", arity: 5, negated: false };

impl<'a> Forest<'a> {
    /// Replaces `nodes` with those of a tree.
    pub fn write_nodes(&self, tree: Value<'a>, nodes: &mut Vec<Node<'a>>) {
        nodes.clear();
        let root = [tree];
        let mut open = SmallVec::<[_; 16]>::from_elem(root.iter(), 1);
        while let Some(values) = open.last_mut() {
            match values.next().copied() {
                None => drop(open.pop()),
                Some(Value::None) => nodes.push(NONE),
                Some(Value::Place(Location { file, start, end })) => {
                    nodes.extend([PLACE, Node::String(file)]);
                    nodes.extend([start.0, start.1, end.0, end.1].map(|number| Node::Integer(number.into())));
                }
                Some(Value::Text(text)) => nodes.push(Node::String(text)),
                Some(Value::Number(number)) => nodes.push(Node::Integer(number)),
                Some(Value::Word(word)) => nodes.push(Node::function(word.0, 0)),
                Some(Value::Leaf(node)) => nodes.push(node),
                Some(Value::Symbol(symbol)) => nodes.extend_from_slice(symbol),
                Some(Value::Tree(id)) => {
                    let (kind, attributes) = self.get(id);
                    nodes.push(Node::function(kind.name(), attributes.len()));
                    open.push(attributes.iter());
                }
                Some(list @ Value::List(..)) => {
                    nodes.push(Node::function("", self.items(list).len()));
                    open.push(self.items(list).iter());
                }
            }
        }
    }
}

/// A tree, or a list within one, whose values are being read.
#[derive(Clone, Copy)]
struct Open {
    /// Of the tree.
    kind: Kind,
    /// Which attribute the list is, and the sort of its items.
    list: Option<(usize, Sort)>,
    /// Its place among the nodes.
    node: usize,
    /// Where its values start and end among those that wait.
    values: (usize, usize),
}

/// Reads one tree after another. It sees that each attribute has its sort, but lets any kind of tree stand anywhere.
pub(super) struct TermReader<'a> {
    /// It holds the last tree alone.
    pub forest: Forest<'a>,
    nodes: &'a [Node<'a>],
    next: usize,
    /// For each tree, its place among the nodes.
    origins: Vec<usize>,
    open: Vec<Open>,
    waiting: Vec<Value<'a>>,
}

impl<'a> TermReader<'a> {
    pub fn new(nodes: &'a [Node<'a>]) -> Self {
        let (origins, open, waiting) = (Vec::with_capacity(32), Vec::with_capacity(16), Vec::with_capacity(32));
        Self { forest: Forest::new(), nodes, next: 0, origins, open, waiting }
    }

    /// The tree that all of the nodes are.
    pub fn only_tree(nodes: &'a [Node<'a>]) -> Result<(Forest<'a>, Value<'a>)> {
        let mut reader = Self::new(nodes);
        match reader.next_tree()? {
            Some(tree) if reader.next == nodes.len() => Ok((reader.forest, tree)),
            Some(_) => Err(malformed(reader.next, "the nodes must be one tree, but another starts here", None)),
            None => Err(malformed(0, "the nodes must be one tree, but there are none", None)),
        }
    }

    pub fn next_tree(&mut self) -> Result<Option<Value<'a>>> {
        if self.next == self.nodes.len() {
            return Ok(None);
        }
        self.forest.clear();
        self.origins.clear();
        self.open_tree()?;
        while let Some(&Open { kind, list, node, values: (start, end) }) = self.open.last() {
            if self.waiting.len() < end {
                self.read(list.map_or_else(|| kind.attributes()[self.waiting.len() - start].1, |list| list.1))?;
                continue;
            }
            let value = if list.is_some() {
                self.forest.add_list(self.waiting[start..].iter().copied())
            } else {
                self.origins.push(node);
                self.forest.add(kind, &self.waiting[start..])
            };
            self.open.pop();
            self.waiting.truncate(start);
            self.waiting.push(value);
        }
        Ok(self.waiting.pop())
    }

    /// The error for a subtree of the last tree. If it has no place, the next around it lends its own.
    pub fn fault(&self, id: TreeId, message: &str) -> Error {
        let around = self.forest.ids().skip(id.0).filter(|other| self.origins[other.0] <= self.origins[id.0]);
        malformed(self.origins[id.0], message, around.filter_map(|id| self.forest.place(Value::Tree(id))).next())
    }

    fn read(&mut self, sort: Sort) -> Result<()> {
        let rest = &self.nodes[self.next..];
        let (value, length) = match (sort, rest) {
            (Sort::Place | Sort::Optional(_), [NONE, ..]) => (Value::None, 1),
            (Sort::Tree(_) | Sort::Optional(_), _) => return self.open_tree(),
            (Sort::Trees(role), _) => return self.open_list(Sort::Tree(role)),
            (Sort::Texts(spelling), _) => return self.open_list(Sort::Text(spelling)),
            (Sort::Place, _) => {
                let wanted = "`place(\"file\",Line,Column,EndLine,EndColumn)` or `none`";
                (Value::Place(location(rest).ok_or_else(|| self.unexpected(wanted))?), 6)
            }
            (Sort::Text(_), &[Node::String(text), ..]) => (Value::Text(text), 1),
            (Sort::Text(_), _) => return Err(self.unexpected("a string")),
            (Sort::Number, &[Node::Integer(number), ..]) => (Value::Number(number), 1),
            (Sort::Number, _) => return Err(self.unexpected("an integer")),
            (Sort::Word(words), _) => {
                let word = words.iter().find(|word| rest.first() == Some(&Node::function(word.0, 0)));
                let wanted = || format!("one of {}", Vec::from_iter(words.iter().map(|word| word.0)).join(", "));
                (Value::Word(word.ok_or_else(|| self.unexpected(&wanted()))?), 1)
            }
            (Sort::Symbol, _) => {
                let mut missing = 1usize;
                let is_last = |node: &Node| {
                    missing = (missing - 1).saturating_add(node.arity());
                    missing == 0
                };
                let last = rest.iter().position(is_last).ok_or_else(|| self.unexpected("a whole term"))?;
                (Value::Symbol(&rest[..=last]), last + 1)
            }
        };
        self.waiting.push(value);
        self.next += length;
        Ok(())
    }

    fn open_tree(&mut self) -> Result<()> {
        let found = match self.nodes.get(self.next) {
            Some(&Node::Function { name, arity, negated: false }) => Kind::named(name).map(|kind| (kind, arity)),
            _ => None,
        };
        let (kind, arity) = found.ok_or_else(|| self.unexpected("a tree"))?;
        if arity != kind.attributes().len() {
            let names = Vec::from_iter(kind.attributes().iter().map(|attribute| attribute.0));
            return Err(self.unexpected(&format!("a tree, as `{}({})` is", kind.name(), names.join(","))));
        }
        self.push(kind, None, arity);
        Ok(())
    }

    fn open_list(&mut self, items: Sort) -> Result<()> {
        let (Some(&Node::Function { name: "", arity, negated: false }), Some(&tree)) =
            (self.nodes.get(self.next), self.open.last())
        else {
            return Err(self.unexpected("a list, which is a tuple"));
        };
        self.push(tree.kind, Some((self.waiting.len() - tree.values.0, items)), arity);
        Ok(())
    }

    fn push(&mut self, kind: Kind, list: Option<(usize, Sort)>, count: usize) {
        let start = self.waiting.len();
        self.open.push(Open { kind, list, node: self.next, values: (start, start.saturating_add(count)) });
        self.next += 1;
    }

    #[cold]
    fn unexpected(&self, wanted: &str) -> Error {
        let subject = self.open.last().map_or_else(
            || "this".into(),
            |open| {
                let attribute = open.list.map_or_else(|| self.waiting.len() - open.values.0, |list| list.0);
                let each = if open.list.is_some() { "each of " } else { "" };
                format!("{each}the `{}` of `{}`", open.kind.attributes()[attribute].0, open.kind.name())
            },
        );
        let found = match self.nodes.get(self.next) {
            None => "the nodes end".into(),
            Some(Node::Function { name: "", .. }) => "it is a tuple".into(),
            Some(&Node::Function { name, arity, negated }) => {
                format!("it is `{}{}/{arity}`", if negated { "-" } else { "" }, shortened(name))
            }
            Some(Node::Integer(integer)) => format!("it is {integer}"),
            Some(Node::String(text)) => format!("it is the string {:?}", shortened(text)),
            Some(Node::Infimum) => "it is `#inf`".into(),
            Some(Node::Supremum) => "it is `#sup`".into(),
            Some(Node::Verbatim(_)) => "it is verbatim text".into(),
        };
        let place = self.open.iter().rev().find_map(|open| location(&self.nodes[open.node + 1..]));
        malformed(self.next, &format!("{subject} must be {wanted}, but {found}"), place)
    }
}

fn location<'a>(nodes: &[Node<'a>]) -> Option<Location<&'a str>> {
    let &[PLACE, Node::String(file), line, column, end_line, end_column, ..] = nodes else { return None };
    let number = |node| if let Node::Integer(number) = node { u32::try_from(number).ok() } else { None };
    Some(Location { file, start: (number(line)?, number(column)?), end: (number(end_line)?, number(end_column)?) })
}

fn malformed(node: usize, message: &str, place: Option<Location<&str>>) -> Error {
    let mut diagnostic = Diagnostic::error("malformed-tree", format!("malformed tree at node {node}: {message}"));
    diagnostic.place = place.map(|place| Place::new(place.file, place.start.0, place.start.1, 0));
    Error::from_diagnostics(ErrorKind::Argument, vec![diagnostic])
}
