//! Pools. A term's pools are multiplied out once; whatever holds such terms is compiled once for each way to choose.

use crate::error::Result;
use crate::limits::Limits;
use crate::syntax::ast::{Node, NodeKind};

/// Counts through all sequences of choices, finding out as it goes how many there are to make.
#[derive(Default)]
pub(super) struct Choices {
    /// Each choice made, with the number of its alternatives.
    made: Vec<(usize, usize)>,
    asked: usize,
}

impl Choices {
    pub fn choose(&mut self, alternatives: usize) -> usize {
        if self.asked == self.made.len() {
            self.made.push((0, alternatives));
        }
        self.asked += 1;
        self.made[self.asked - 1].0
    }

    /// Moves to the next sequence, if there is one.
    pub fn advance(&mut self) -> bool {
        self.asked = 0;
        while let Some((choice, alternatives)) = self.made.pop() {
            if choice + 1 < alternatives {
                self.made.push((choice + 1, alternatives));
                return true;
            }
        }
        false
    }
}

/// The terms without pools that `term` stands for.
pub(super) fn unpool(term: &[Node], limits: &mut Limits) -> Result<Vec<Vec<Node>>> {
    let mut stack: Vec<Vec<Vec<Node>>> = Vec::new();
    for &node in term {
        limits.tick(8)?;
        let mut operands = stack.split_off(stack.len() - node.kind.operands()).into_iter();
        if let NodeKind::Pool(_) = node.kind {
            stack.push(operands.flatten().collect());
            continue;
        }
        let mut terms = operands.next().unwrap_or_else(|| vec![Vec::new()]);
        for operand in operands {
            if let [only] = &operand[..] {
                limits.tick(terms.len() * only.len())?;
                terms.iter_mut().for_each(|term| term.extend_from_slice(only));
                continue;
            }
            let (mut product, mut bytes) = (Vec::new(), 0);
            for (left, right) in terms.iter().flat_map(|left| operand.iter().map(move |right| (left, right))) {
                bytes += size_of::<Vec<Node>>() + 2 * (size_of_val(&left[..]) + size_of_val(&right[..]));
                limits.tick(left.len() + right.len())?;
                limits.hold(bytes)?;
                product.push([&left[..], &right[..]].concat());
            }
            terms = product;
        }
        terms.iter_mut().for_each(|term| term.push(node));
        stack.push(terms);
    }
    Ok(stack.pop().unwrap_or_default())
}
