//! The nodes of a search tree that wait for a lane, as a stack.
//!
//! A node is a partial assignment with a bit for each literal. Variables that the formula does not have count as false:
//! the padding of the last word, and the first few, whose bits carry the node's outcome while it leaves its lane.

use crate::engine::sat::{Lit, Var};
use crate::graph::ones;
use crate::runtime::bytes_of;

/// The variables of a residual formula start here.
pub const FIRST_VAR: usize = 8;
pub const OUTCOME_BITS: usize = 2 * FIRST_VAR;
/// The bits of the negative literals.
pub const ALL_FALSE: u64 = 0xaaaa_aaaa_aaaa_aaaa;

pub struct NodeStack {
    /// For each word of a node, that word of all nodes, which is how the lanes load them.
    pub(super) columns: Vec<Vec<u64>>,
}

impl NodeStack {
    /// What is left of the tree at the end of `path`: that node, and the other branch of each decision on the way.
    pub fn along(path: impl Iterator<Item = (Lit, bool)>, var_count: usize) -> Self {
        let mut node = vec![ALL_FALSE; var_count.div_ceil(32)];
        (FIRST_VAR..var_count).for_each(|var| node[var / 32] &= !(3 << (2 * var % 64)));
        let mut stack = Self { columns: vec![Vec::new(); node.len()] };
        for (lit, is_decision) in path {
            if is_decision {
                let mut other = node.clone();
                assign(&mut other, !lit);
                stack.push(&other);
            }
            assign(&mut node, lit);
        }
        stack.push(&node);
        stack
    }

    fn push(&mut self, node: &[u64]) {
        self.columns.iter_mut().zip(node).for_each(|(column, &word)| column.push(word));
    }

    /// The words of a node.
    pub fn width(&self) -> usize {
        self.columns.len()
    }

    pub fn len(&self) -> usize {
        self.columns[0].len()
    }

    pub fn pop(&mut self) -> Option<Vec<u64>> {
        self.columns.iter_mut().map(Vec::pop).collect()
    }

    /// Takes every other node, which is about half of the work.
    pub fn split(&mut self) -> Self {
        let halve = |column: &mut Vec<u64>| {
            let taken = column.iter().copied().skip(1).step_by(2).collect();
            *column = column.iter().copied().step_by(2).collect();
            taken
        };
        Self { columns: self.columns.iter_mut().map(halve).collect() }
    }

    pub fn memory(&self) -> usize {
        self.width() * bytes_of(&self.columns[0])
    }
}

/// The literals whose bits are set in `words`.
pub fn lits_of(words: impl Iterator<Item = u64>) -> impl Iterator<Item = Lit> {
    ones(words).map(|place| Lit(place as u32))
}

#[inline]
pub fn first_open(node: &[u64]) -> Option<Var> {
    let open = |word: u64| ALL_FALSE & !(word | word << 1);
    let index = node.iter().position(|&word| open(word) != 0)?;
    Some(Var(32 * index as u32 + open(node[index]).trailing_zeros() / 2))
}

#[inline(always)]
pub fn open_count(node: &[u64]) -> u32 {
    let mut open = 0;
    for word in node {
        open += 32 - word.count_ones();
    }
    open
}

pub fn assign(node: &mut [u64], lit: Lit) {
    node[lit.index() / 64] |= 1 << (lit.index() % 64);
}
