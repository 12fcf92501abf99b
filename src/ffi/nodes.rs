//! Structured terms as arrays of fixed nodes, the same on the way in and out.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use super::arguments::{Kept, array, bytes, meaning, truth, utf8};
use super::boundary::Fallible;
use crate::{Error, Node, Stop};

/// What a node of a term is.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum myrmex_node_kind {
    /// A function with `text` as its name. A constant has no arguments, and a tuple has the empty name.
    MYRMEX_NODE_FUNCTION = 0,
    MYRMEX_NODE_INTEGER = 1,
    /// A string with `text` as its contents, without quotes or escapes.
    MYRMEX_NODE_STRING = 2,
    /// #inf
    MYRMEX_NODE_INFIMUM = 3,
    /// #sup
    MYRMEX_NODE_SUPREMUM = 4,
    /// Text that a ground file shows and that is not a term. It only comes out of models and findings.
    MYRMEX_NODE_VERBATIM = 5,
}

/// One node of a term. Terms are arrays of nodes in prefix order: a function is followed by its arguments, so p(1,f(x))
/// is p/2, 1, f/1, x/0. Several terms simply follow each other. Fields that a kind does not use are 0 on the way out,
/// and ignored on the way in.
#[repr(C)]
pub struct myrmex_node {
    pub kind: MaybeUninit<myrmex_node_kind>,
    /// How many terms follow as a function's arguments.
    pub arity: u32,
    /// A function stands under classical negation, as in -p(1).
    pub negated: MaybeUninit<bool>,
    pub integer: i64,
    /// UTF-8 that is NOT terminated by a NUL.
    pub text: *const c_char,
    /// The bytes of `text`.
    pub length: usize,
}

/// It points into the text that `node` borrows.
impl From<Node<'_>> for myrmex_node {
    fn from(node: Node<'_>) -> Self {
        use myrmex_node_kind::*;
        let (kind, text, arity, negated, integer) = match node {
            Node::Function { name, arity, negated } => (MYRMEX_NODE_FUNCTION, name, arity as u32, negated, 0),
            Node::Integer(integer) => (MYRMEX_NODE_INTEGER, "", 0, false, integer),
            Node::String(text) => (MYRMEX_NODE_STRING, text, 0, false, 0),
            Node::Infimum => (MYRMEX_NODE_INFIMUM, "", 0, false, 0),
            Node::Supremum => (MYRMEX_NODE_SUPREMUM, "", 0, false, 0),
            Node::Verbatim(text) => (MYRMEX_NODE_VERBATIM, text, 0, false, 0),
        };
        let (text, length) = (if text.is_empty() { c"".as_ptr() } else { text.as_ptr().cast() }, text.len());
        Self { kind: MaybeUninit::new(kind), arity, negated: MaybeUninit::new(negated), integer, text, length }
    }
}

/// The nodes with a copy of their texts.
pub(super) fn keep_nodes<'a>(nodes: impl IntoIterator<Item = Node<'a>>) -> Kept<Vec<myrmex_node>> {
    let mut collector = NodeCollector::default();
    collector.add(nodes);
    collector.finish()
}

/// Copies nodes whose texts do not last.
#[derive(Default)]
pub(super) struct NodeCollector {
    nodes: Vec<myrmex_node>,
    texts: Vec<u8>,
}

impl NodeCollector {
    pub fn add<'a>(&mut self, nodes: impl IntoIterator<Item = Node<'a>>) {
        for node in nodes {
            self.texts.extend_from_slice(node.text().as_bytes());
            self.nodes.push(myrmex_node::from(node));
        }
    }

    /// Fails if it would hold more than the `most` bytes, or than the system gives.
    pub fn add_within(&mut self, nodes: &[Node<'_>], most: Option<usize>) -> Result<(), Error> {
        let length = nodes.iter().map(|node| node.text().len()).sum();
        let bytes = (self.nodes.len() + nodes.len()) * size_of::<myrmex_node>() + self.texts.len() + length;
        if most.is_some_and(|most| bytes > most)
            || self.nodes.try_reserve(nodes.len()).and_then(|()| self.texts.try_reserve(length)).is_err()
        {
            return Err(Stop::Memory.into());
        }
        self.add(nodes.iter().copied());
        Ok(())
    }

    pub fn finish(mut self) -> Kept<Vec<myrmex_node>> {
        Kept::new(|strings| {
            let mut next = strings.keep_bytes(self.texts);
            for node in self.nodes.iter_mut().filter(|node| node.length > 0) {
                (node.text, next) = (next, next.wrapping_add(node.length));
            }
            self.nodes
        })
    }
}

pub(super) unsafe fn read_nodes<'a>(nodes: *const myrmex_node, count: usize) -> Fallible<Vec<Node<'a>>> {
    array(nodes, count, "nodes")?.iter().map(|node| read_node(node)).collect()
}

unsafe fn read_node<'a>(node: &myrmex_node) -> Fallible<Node<'a>> {
    use myrmex_node_kind::*;
    let kinds = [
        MYRMEX_NODE_FUNCTION,
        MYRMEX_NODE_INTEGER,
        MYRMEX_NODE_STRING,
        MYRMEX_NODE_INFIMUM,
        MYRMEX_NODE_SUPREMUM,
        MYRMEX_NODE_VERBATIM,
    ];
    let text = || utf8(bytes(node.text, node.length, "a node's text")?, "a node's text");
    Ok(match meaning(&node.kind, "a node's kind", &kinds.map(|kind| (kind, kind)))? {
        MYRMEX_NODE_FUNCTION => {
            Node::Function { name: text()?, arity: node.arity as usize, negated: truth(&node.negated) }
        }
        MYRMEX_NODE_INTEGER => Node::Integer(node.integer),
        MYRMEX_NODE_STRING => Node::String(text()?),
        MYRMEX_NODE_INFIMUM => Node::Infimum,
        MYRMEX_NODE_SUPREMUM => Node::Supremum,
        MYRMEX_NODE_VERBATIM => Node::Verbatim(text()?),
    })
}
