//! Pools. A term's pools are multiplied out once; whatever holds such terms is compiled once for each way to choose.

use std::collections::VecDeque;

use crate::error::Result;
use crate::runtime::Limits;
use crate::syntax::ast::{Node, NodeKind};

/// Counts through all sequences of choices, finding out as it goes how many there are to make.
#[derive(Default)]
pub(super) struct Choices {
    /// Each choice made, with the number of its alternatives.
    made: Vec<(usize, usize)>,
    asked: usize,
    since_first_moved: usize,
}

impl Choices {
    pub fn choose(&mut self, alternatives: usize) -> usize {
        if self.asked == self.made.len() {
            self.made.push((0, alternatives));
        }
        self.asked += 1;
        self.made[self.asked - 1].0
    }

    /// How many earlier sequences have the same first choice.
    pub fn since_first_moved(&self) -> usize {
        self.since_first_moved
    }

    /// Moves to the next sequence, if there is one.
    pub fn advance(&mut self) -> bool {
        self.asked = 0;
        while let Some((choice, alternatives)) = self.made.pop() {
            if choice + 1 < alternatives {
                self.since_first_moved = if self.made.is_empty() { 0 } else { self.since_first_moved + 1 };
                self.made.push((choice + 1, alternatives));
                return true;
            }
        }
        false
    }
}

/// The terms without pools that `term` stands for.
pub(super) fn unpool(term: &[Node], limits: &mut Limits) -> Result<Vec<Vec<Node>>> {
    let (mut stack, mut bytes) = (Vec::<Vec<VecDeque<Node>>>::new(), 0usize);
    // A deque may have twice the room that it uses.
    let mut make_room = |terms: usize, nodes: usize| -> Result<()> {
        bytes = bytes.saturating_add(terms * size_of::<VecDeque<Node>>() + 2 * nodes * size_of::<Node>());
        limits.tick(terms + nodes)?;
        Ok(limits.hold(bytes)?)
    };
    for &node in term {
        let mut operands = stack.split_off(stack.len() - node.kind.operands()).into_iter();
        if let NodeKind::Pool(count) = node.kind {
            make_room(count as usize, 0)?;
            stack.push(operands.flatten().collect());
            continue;
        }
        let mut terms = operands.next().unwrap_or_else(|| vec![VecDeque::new()]);
        for mut operand in operands {
            // The shorter side is copied, so that a term may be deep to the left or to the right.
            match (&terms[..], &operand[..]) {
                (_, [right]) if terms.len() > 1 || right.len() <= terms[0].len() => {
                    make_room(0, terms.len() * right.len())?;
                    terms.iter_mut().for_each(|term| term.extend(right));
                }
                ([left], _) => {
                    make_room(0, operand.len() * left.len())?;
                    operand.iter_mut().for_each(|term| left.iter().rev().for_each(|&node| term.push_front(node)));
                    terms = operand;
                }
                _ => {
                    let mut product = Vec::new();
                    for (left, right) in terms.iter().flat_map(|left| operand.iter().map(move |right| (left, right))) {
                        make_room(1, left.len() + right.len())?;
                        product.push(left.iter().chain(right).copied().collect());
                    }
                    terms = product;
                }
            }
        }
        make_room(0, terms.len())?;
        terms.iter_mut().for_each(|term| term.push_back(node));
        stack.push(terms);
    }
    Ok(stack.pop().unwrap_or_default().into_iter().map(Vec::from).collect())
}
