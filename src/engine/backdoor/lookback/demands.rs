//! What a task demands of a model beyond being stable: a cost within the bound, and one literal of a list.
//!
//! Demands only ever get stricter, so whatever was learnt from them stays true.

use super::assignment::Assignment;
use crate::engine::backdoor::bound::CostBound;
use crate::ground::Lit;

pub(super) struct Demands {
    pub bound: CostBound,
    pub any_of: Option<Vec<Lit>>,
    /// How much of the trail the bound has counted.
    counted: usize,
    forced: Vec<Lit>,
}

impl Demands {
    pub fn new(bound: CostBound) -> Self {
        Self { bound, any_of: None, counted: 0, forced: Vec::new() }
    }

    /// Says whether there was no conflict, and else fills `conflict`.
    #[inline]
    pub fn propagate(&mut self, assignment: &mut Assignment, conflict: &mut Vec<Lit>, ticks: &mut u64) -> bool {
        (!self.bound.has_priorities() || self.propagate_bound(assignment, conflict, ticks))
            && self.propagate_list(assignment, conflict, ticks)
    }

    fn propagate_bound(&mut self, assignment: &mut Assignment, conflict: &mut Vec<Lit>, ticks: &mut u64) -> bool {
        assignment.trail[self.counted..].iter().for_each(|&lit| self.bound.count(lit, 1));
        self.counted = assignment.trail.len();
        let Some((deciding, slack)) = self.bound.slack() else { return true };
        self.forced.clear();
        for priority in 0..=deciding {
            let room = if priority == deciding { slack } else { 0 };
            let too_heavy = self.bound.terms(priority).iter().take_while(|term| slack >= 0 && term.1 > room);
            self.forced
                .extend(too_heavy.inspect(|_| *ticks += 1).map(|term| !term.0).filter(|&lit| assignment.is_open(lit)));
        }
        if slack >= 0 && self.forced.is_empty() {
            return true;
        }
        let terms = (0..=deciding).flat_map(|priority| self.bound.terms(priority)).inspect(|_| *ticks += 1);
        conflict.clear();
        conflict.extend(terms.map(|term| !term.0).filter(|&lit| assignment.is_false(lit)));
        slack >= 0 && assignment.force_all(self.forced.iter().copied(), conflict)
    }

    fn propagate_list(&mut self, assignment: &mut Assignment, conflict: &mut Vec<Lit>, ticks: &mut u64) -> bool {
        let Some(lits) = &mut self.any_of else { return true };
        // The two literals that are not false move to the front, where the next call finds them at once.
        let mut live = 0;
        for place in 0..lits.len() {
            *ticks += 1;
            if !assignment.is_false(lits[place]) {
                lits.swap(live, place);
                if live == 1 || assignment.is_true(lits[live]) {
                    return true;
                }
                live += 1;
            }
        }
        conflict.clear();
        conflict.extend_from_slice(&lits[live..]);
        live == 1 && assignment.force_all([lits[0]].into_iter(), conflict)
    }

    /// To be called before the trail is cut to `length`.
    pub fn undo(&mut self, assignment: &Assignment, length: usize) {
        assignment.trail[length.min(self.counted)..self.counted].iter().for_each(|&lit| self.bound.count(lit, -1));
        self.counted = self.counted.min(length);
    }
}
