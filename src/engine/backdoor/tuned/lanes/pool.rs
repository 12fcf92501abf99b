//! The nodes of a search tree that wait for a lane, as a stack.
//!
//! A node is a partial assignment with a bit for each literal. Variables that the form does not have count as false:
//! the padding of the last word, and the first few, whose bits carry the node's fate while it leaves its lane.

use crate::engine::lit::{Lit, Var};
use crate::limits::bytes_of;

/// The variables of a residual form start here.
pub const FIRST_VAR: usize = 8;
pub const FATE_BITS: usize = 2 * FIRST_VAR;
/// The bits of the negative literals.
pub const ALL_FALSE: u64 = 0xaaaa_aaaa_aaaa_aaaa;

pub struct Pool {
    /// For each word of a node, that word of all nodes, which is how the lanes load them.
    pub(super) columns: Vec<Vec<u64>>,
}

impl Pool {
    /// A pool with the one node in which all variables are open.
    pub fn root(var_count: usize) -> Self {
        let mut node = vec![ALL_FALSE; var_count.div_ceil(32)];
        (FIRST_VAR..var_count).for_each(|var| node[var / 32] &= !(3 << (2 * var % 64)));
        Self { columns: node.into_iter().map(|word| vec![word]).collect() }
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
    words.zip(0..).flat_map(|(mut word, index)| {
        std::iter::from_fn(move || {
            let lit = (word != 0).then(|| Lit(64 * index + word.trailing_zeros()));
            word &= word.wrapping_sub(1);
            lit
        })
    })
}

pub fn first_open(node: &[u64]) -> Option<Var> {
    lits_of(node.iter().map(|word| ALL_FALSE & !(word | word << 1))).next().map(Lit::var)
}

/// How many total assignments extend the node, if that fits.
#[inline(always)]
pub fn extensions(node: &[u64]) -> Option<u64> {
    1u64.checked_shl(node.iter().map(|word| 32 - word.count_ones()).sum())
}

pub fn assign(node: &mut [u64], lit: Lit) {
    node[lit.index() / 64] |= 1 << (lit.index() % 64);
}
