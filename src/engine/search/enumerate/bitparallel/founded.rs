//! Positive loops in all lanes at once, as two least fixpoints.
//!
//! A node is surely founded if true literals derive it, and possibly founded if literals that are not false do. One
//! that is not possibly founded is false. Once all others are surely founded, the loops ask for nothing more.

use super::mask::{Mask, fill};
use super::pick::Picks;
use super::slack::Slack;
use super::{Rows, Status};
use crate::engine::theory::loops::{Loops, Node};

#[derive(Default)]
pub struct Founded<M> {
    surely: Vec<M>,
    possibly: Vec<M>,
}

impl<M: Mask> Founded<M> {
    /// Returns how many passes it took.
    #[inline(always)]
    pub fn propagate(&mut self, loops: &Loops, rows: &mut Rows<M>, digits: &mut [M], status: &mut Status<M>) -> usize {
        fill(&mut self.surely, loops.lits.len(), status.dead);
        let mut passes = derive::<M, true>(loops, rows, digits, &mut self.surely);
        self.possibly.clone_from(&self.surely);
        passes += derive::<M, false>(loops, rows, digits, &mut self.possibly);
        for (&lit, &possibly) in loops.lits.iter().zip(&self.possibly) {
            status.dead |= rows[lit] & !possibly;
            status.force(rows, !lit, !possibly);
        }
        passes
    }

    /// Picks an open literal that would make one more node surely founded.
    #[inline(always)]
    pub fn pick(&self, loops: &Loops, rows: &Rows<M>, picks: &mut Picks<M>, mut waiting: M) -> M {
        for (index, &lit) in loops.lits.iter().enumerate() {
            let (node, wanting) = (Node(index as u32), !rows[!lit] & !self.surely[index]);
            if !(wanting & waiting).any() {
                continue;
            }
            for support in &loops.supports[loops.support_ids(node)] {
                let mut ready = wanting;
                for need in loops.needs(support) {
                    ready &= self.surely[need.index()];
                }
                picks.take(support.lit, ready & rows.open(support.lit), &mut waiting);
            }
            for term in loops.weight_body(node).map_or(&[][..], |body| &loops.terms[body.terms.clone()]) {
                let ready = term.node.map_or(M::ALL, |need| self.surely[need.index()]);
                picks.take(term.lit, wanting & ready & rows.open(term.lit), &mut waiting);
            }
        }
        waiting
    }
}

/// Extends `founded` to its fixpoint, passing over the nodes in both directions in turn. Returns the passes.
#[inline(always)]
fn derive<M: Mask, const SURELY: bool>(loops: &Loops, rows: &Rows<M>, digits: &mut [M], founded: &mut [M]) -> usize {
    let mut passes = 0;
    loop {
        let (mut grown, mut missing) = (M::NONE, M::NONE);
        for step in 0..founded.len() {
            let index = if passes % 2 == 0 { step } else { founded.len() - 1 - step };
            let (node, mut derived) = (Node(index as u32), M::NONE);
            for support in &loops.supports[loops.support_ids(node)] {
                let mut holds = rows.holds::<SURELY>(support.lit);
                for need in loops.needs(support) {
                    holds &= founded[need.index()];
                }
                derived |= holds;
            }
            if let Some(body) = loops.weight_body(node) {
                let mut lacking = Slack::new((body.bound - 1).max(0), digits);
                for term in &loops.terms[body.terms.clone()] {
                    let ready = term.node.map_or(M::ALL, |need| founded[need.index()]);
                    lacking.subtract(term.weight, ready & rows.holds::<SURELY>(term.lit));
                }
                derived |= if body.bound > 0 { lacking.overdrawn } else { M::ALL };
            }
            let wanting = !rows[!loops.lits[index]] & !founded[index];
            grown |= wanting & derived;
            missing |= wanting & !derived;
            founded[index] |= wanting & derived;
        }
        passes += 1;
        if !(grown & missing).any() {
            return passes;
        }
    }
}
