//! Clauses with two watched literals: those of the program, and a bounded number of learnt ones.

use super::assignment::{Assignment, Reason};
use crate::ground::Lit;
use crate::limits::bytes_of;

#[derive(Clone, Copy)]
struct Watch {
    /// Another literal of the clause. While it is true, the clause needs no look.
    other: Lit,
    clause: u32,
}

/// The clause of a watch whose `other` is all the rest.
const BINARY: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Clause {
    start: u32,
    end: u32,
    /// Of a learnt clause: how many levels it spanned, and the conflict in which it last had a part.
    levels: u32,
    used: u32,
}

pub(super) struct Clauses {
    clauses: Vec<Clause>,
    lits: Vec<Lit>,
    /// By literal, the clauses to visit when it becomes false.
    watches: Vec<Vec<Watch>>,
    /// The clauses before this one are the program's.
    first_learnt: usize,
    /// How much of the trail has been propagated.
    pub propagated: usize,
    pub ticks: u64,
}

impl Clauses {
    pub fn new(variables: usize) -> Self {
        let watches = vec![Vec::new(); 2 * variables];
        Self { clauses: Vec::new(), lits: Vec::new(), watches, first_learnt: 0, propagated: 0, ticks: 0 }
    }

    /// Adds a clause of the program, of two literals or more. They all come before the first learnt one.
    pub fn add_given(&mut self, lits: &[Lit]) {
        if let &[first, second] = lits {
            return self.watch(first, second, BINARY);
        }
        self.add_learnt(lits, 0, 0);
        self.first_learnt = self.clauses.len();
    }

    /// Adds a clause that watches its first two literals.
    pub fn add_learnt(&mut self, lits: &[Lit], levels: u32, conflict: u32) -> Reason {
        let (index, start) = (self.clauses.len() as u32, self.lits.len() as u32);
        self.lits.extend_from_slice(lits);
        self.clauses.push(Clause { start, end: self.lits.len() as u32, levels, used: conflict });
        self.watch(lits[0], lits[1], index);
        Reason::Clause(index)
    }

    fn watch(&mut self, first: Lit, second: Lit, clause: u32) {
        self.watches[first.index()].push(Watch { other: second, clause });
        self.watches[second.index()].push(Watch { other: first, clause });
    }

    /// The literals of a clause. If it is a reason, the one that it forced comes first.
    pub fn get(&self, clause: u32) -> &[Lit] {
        let Clause { start, end, .. } = self.clauses[clause as usize];
        &self.lits[start as usize..end as usize]
    }

    pub fn note_use(&mut self, clause: u32, conflict: u32) {
        self.clauses[clause as usize].used = conflict;
    }

    /// Propagates until nothing follows or the ticks reach `deadline`. Says whether there was no conflict, and else
    /// puts the false clause into `conflict`.
    pub fn propagate(&mut self, assignment: &mut Assignment, conflict: &mut Vec<Lit>, deadline: u64) -> bool {
        while self.ticks < deadline
            && let Some(&lit) = assignment.trail.get(self.propagated)
        {
            self.propagated += 1;
            let mut watches = std::mem::take(&mut self.watches[(!lit).index()]);
            self.ticks += 1 + watches.len() as u64;
            let is_consistent = self.visit(!lit, &mut watches, assignment, conflict);
            self.watches[(!lit).index()] = watches;
            if !is_consistent {
                return false;
            }
        }
        true
    }

    #[inline]
    fn visit(
        &mut self,
        failed: Lit,
        watches: &mut Vec<Watch>,
        assignment: &mut Assignment,
        conflict: &mut Vec<Lit>,
    ) -> bool {
        let mut index = 0;
        while let Some(watch) = watches.get_mut(index) {
            if assignment.is_true(watch.other) {
                index += 1;
                continue;
            }
            let mut reason = Reason::Binary(failed);
            if watch.clause != BINARY {
                let Clause { start, end, .. } = self.clauses[watch.clause as usize];
                let lits = &mut self.lits[start as usize..end as usize];
                watch.other = if lits[0] == failed { lits[1] } else { lits[0] };
                if assignment.is_true(watch.other) {
                    continue;
                }
                (lits[0], lits[1]) = (watch.other, failed);
                self.ticks += 1 + lits.len() as u64 / 8;
                if let Some(place) = (2..lits.len()).find(|&place| !assignment.is_false(lits[place])) {
                    lits.swap(1, place);
                    self.watches[lits[1].index()].push(watches.swap_remove(index));
                    continue;
                }
                reason = Reason::Clause(watch.clause);
            }
            if assignment.is_false(watch.other) {
                conflict.clear();
                match reason {
                    Reason::Clause(clause) => conflict.extend_from_slice(self.get(clause)),
                    _ => conflict.extend([failed, watch.other]),
                }
                return false;
            }
            assignment.set(watch.other, reason);
            index += 1;
        }
        true
    }

    /// The number of learnt clauses, and of their literals.
    pub fn learnt(&self) -> (usize, usize) {
        let start = self.clauses.get(self.first_learnt).map_or(self.lits.len(), |clause| clause.start as usize);
        (self.clauses.len() - self.first_learnt, self.lits.len() - start)
    }

    /// Forgets the worse half of the learnt clauses, but none that is a reason: those of many levels or long unused.
    pub fn forget(&mut self, assignment: &mut Assignment, conflict: u32) {
        let learnt = self.clauses.split_off(self.first_learnt);
        let badness =
            |clause: &Clause| u64::from(clause.levels).pow(2) * (64 + u64::from(conflict.wrapping_sub(clause.used)));
        let mut ranks: Vec<u64> = learnt.iter().map(badness).collect();
        let median = *ranks.select_nth_unstable(learnt.len() / 2).1;
        let first_learnt = self.first_learnt as u32;
        for watches in &mut self.watches {
            watches.retain(|watch| watch.clause < first_learnt || watch.clause == BINARY);
        }
        let offset = learnt[0].start as usize;
        let old_lits = self.lits.split_off(offset);
        self.ticks += (self.watches.len() + old_lits.len()) as u64;
        for (clause, old_index) in learnt.iter().zip(first_learnt..) {
            let lits = &old_lits[clause.start as usize - offset..clause.end as usize - offset];
            let is_reason = assignment.is_true(lits[0]) && assignment.reason_of(lits[0]) == Reason::Clause(old_index);
            if is_reason || badness(clause) < median {
                let moved = self.add_learnt(lits, clause.levels, clause.used);
                if is_reason {
                    assignment.replace_reason(lits[0], moved);
                }
            }
        }
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.clauses) + bytes_of(&self.lits) + 2 * bytes_of(&self.watches) + 16 * self.clauses.len()
    }
}
