//! Turns a conflict into a clause with one literal of the present level, by resolving up to the first unique
//! implication point.

use super::assignment::{Assignment, Reason};
use super::branching::Branching;
use super::clauses::Clauses;
use crate::ground::Lit;

pub(super) struct Analysis {
    /// Its first literal is of the present level, and its second of the highest level below.
    pub clause: Vec<Lit>,
    /// How many conflicts there were. It wraps around.
    pub conflicts: u32,
    is_met: Vec<bool>,
    met: Vec<Lit>,
    causes: Vec<Lit>,
}

impl Analysis {
    pub fn new(variables: usize) -> Self {
        Self { clause: Vec::new(), conflicts: 0, is_met: vec![false; variables], met: Vec::new(), causes: Vec::new() }
    }

    /// Fills [`Analysis::clause`], and returns how many levels it spans. `conflict` has a literal of the present level.
    pub fn run(
        &mut self,
        conflict: &[Lit],
        assignment: &Assignment,
        clauses: &mut Clauses,
        branching: &mut Branching,
    ) -> u32 {
        self.conflicts = self.conflicts.wrapping_add(1);
        self.clause.clear();
        self.causes.clear();
        self.causes.extend_from_slice(conflict);
        let (mut unresolved, mut trail) = (0, assignment.trail.iter().rev());
        let last = loop {
            clauses.ticks += 2 + self.causes.len() as u64;
            for lit in self.causes.drain(..).filter(|&lit| assignment.level_of(lit) > 0) {
                if !std::mem::replace(&mut self.is_met[lit.atom().index()], true) {
                    self.met.push(lit);
                    branching.bump(lit);
                    if assignment.level_of(lit) == assignment.level() { unresolved += 1 } else { self.clause.push(lit) }
                }
            }
            let lit = *trail.find(|lit| self.is_met[lit.atom().index()]).expect("a conflict has a cause on its level");
            unresolved -= 1;
            if unresolved == 0 {
                break !lit;
            }
            if let Reason::Clause(clause) = assignment.reason_of(lit) {
                clauses.note_use(clause, self.conflicts);
            }
            any_cause(lit, assignment, clauses, |cause| {
                self.causes.push(cause);
                false
            });
        };
        let is_new = |cause: Lit| !self.is_met[cause.atom().index()] && assignment.level_of(cause) > 0;
        self.clause
            .retain(|&lit| assignment.reason_of(lit) == Reason::None || any_cause(lit, assignment, clauses, is_new));
        self.met.drain(..).for_each(|lit| self.is_met[lit.atom().index()] = false);
        self.clause.sort_unstable_by_key(|&lit| std::cmp::Reverse(assignment.level_of(lit)));
        self.clause.insert(0, last);
        self.clause.chunk_by(|&left, &right| assignment.level_of(left) == assignment.level_of(right)).count() as u32
    }
}

/// Whether `test` holds for one of the false literals that forced the variable of `lit`.
fn any_cause(lit: Lit, assignment: &Assignment, clauses: &Clauses, mut test: impl FnMut(Lit) -> bool) -> bool {
    match assignment.reason_of(lit) {
        Reason::None => false,
        Reason::Binary(cause) => test(cause),
        Reason::Clause(clause) => clauses.get(clause)[1..].iter().copied().any(test),
        Reason::Listed(start) => assignment.listed(start).iter().copied().any(test),
    }
}
