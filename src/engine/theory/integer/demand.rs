//! Literals for the bounds that explanations keep meeting, so that learnt clauses can speak of them.

use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::{Bound, Context};

/// A bound gets a literal when so many explanations have lacked one.
const USES: u32 = 2;
/// A bound that moves assigns all the literals that it passes, so a variable gets no more than these for explanations.
const MOST_LITERALS: usize = 256;
/// The uses are forgotten when so many bounds have some.
const MOST_COUNTED: usize = 1 << 16;

#[derive(Clone, Default)]
pub struct Demand {
    uses: FxHashMap<Bound, u32>,
    /// They get their literals once their entries are undone.
    due: BinaryHeap<(u32, Bound)>,
}

impl Demand {
    /// Takes in the bounds that have lacked a literal, with their entries, and makes the literals that are due.
    #[inline]
    pub fn serve(&mut self, lacking: &mut Vec<(u32, Bound)>, context: &mut Context) {
        let has_room = |bound: Bound, context: &Context| context.domains.literals.of(bound.view).len() < MOST_LITERALS;
        for (entry, bound) in lacking.drain(..).filter(|lack| has_room(lack.1, context)) {
            let uses = self.uses.entry(bound).or_default();
            *uses = uses.saturating_add(1);
            self.due.extend((*uses == USES).then_some((entry, bound)));
        }
        while let Some(&(_, bound)) = self.due.peek().filter(|due| due.0 as usize >= context.trail().len()) {
            self.due.pop();
            self.uses.remove(&bound);
            if context.trail().is_open(bound) && has_room(bound, context) {
                context.literal(bound);
            }
        }
        if self.uses.len() > MOST_COUNTED {
            *self = Self::default();
        }
    }

    pub fn memory(&self) -> usize {
        (self.uses.capacity() + self.due.capacity()) * size_of::<(u32, Bound)>()
    }
}
