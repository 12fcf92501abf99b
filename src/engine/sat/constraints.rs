//! Adding variables, clauses and weight constraints to a solver. Each call takes it back to level 0.

use super::clauses::{ClauseRef, Marks};
use super::linear::AtMost;
use super::trail::Reason;
use super::watches::{WEIGHT_TAG, Watch};
use super::weights::WeightRef;
use super::{Lit, Solver, Var};
use crate::graph::Lists;
use crate::runtime::{Limits, Stop};

impl Solver {
    pub fn new_var(&mut self) -> Var {
        let count = self.trail.var_count();
        self.grow(count + 1);
        Var(count as u32)
    }

    pub(super) fn grow(&mut self, vars: usize) {
        self.propagators.accepted = 0;
        self.trail.grow(vars);
        self.watches.grow(vars);
        self.analysis.grow(vars);
        self.order.grow(vars);
        self.phases.grow(vars);
    }

    /// Makes room for the clauses that `produce` goes through.
    pub(super) fn reserve(
        &mut self,
        limits: &mut Limits,
        produce: impl FnOnce(&mut Limits, &mut dyn FnMut(&[Lit])) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let mut sizes = vec![0u32; 2 * self.trail.var_count()];
        produce(limits, &mut |lits| {
            let (entries, words) = if lits.len() <= 3 { (lits.len(), lits.len().saturating_sub(1)) } else { (2, 2) };
            lits[..entries].iter().for_each(|lit| sizes[lit.index()] += words as u32);
        })?;
        self.watches.pack_with_room(&sizes, limits)
    }

    /// A literal from outside that may get a value or enter a constraint.
    #[inline]
    pub(super) fn admit(&self, lit: Lit) -> Lit {
        assert!(!self.is_eliminated(lit.var()), "an eliminated variable is not mentioned");
        self.trail.admit(lit)
    }

    pub(super) fn admit_all(&self, lits: &[Lit]) {
        lits.iter().for_each(|&lit| _ = self.admit(lit));
    }

    pub fn add_clause(&mut self, lits: &[Lit]) {
        self.return_to_root();
        // Most clauses of a large program are such.
        if let [one, other] = *lits
            && [one, other].into_iter().all(|lit| self.trail.is_open(self.admit(lit)))
            && one.var() != other.var()
            && self.scopes.is_empty()
        {
            return self.watches.add_binary([one, other]);
        }
        let mut buffer = std::mem::take(&mut self.conflict);
        buffer.clear();
        buffer.extend_from_slice(lits);
        self.add_at_root(&mut buffer, Marks::default());
        self.conflict = buffer;
    }

    /// The clauses of four or more literals that are not learnt and have only `wanted` ones.
    pub fn clauses_over(&mut self, wanted: impl Fn(Lit) -> bool) -> Lists<Lit> {
        let mut found = Lists::default();
        let long = self.clauses.iter_from(ClauseRef(0)).take_while(|&clause| clause < self.first_learnt);
        for lits in long.map(|clause| self.clauses.lits(clause)) {
            self.counts.ticks += 1;
            if lits.iter().all(|&lit| wanted(lit)) {
                found.push(lits.iter().copied());
            }
        }
        found
    }

    /// The clauses of four or more literals that are not learnt, wherever they lie.
    pub fn long_clauses(&self) -> impl Iterator<Item = &[Lit]> {
        self.clauses.live().filter(|clause| !clause.1.is_learnt()).map(|clause| clause.0)
    }

    /// Adds a clause that implies the one from the last call, which goes.
    pub fn narrow(&mut self, lits: &[Lit]) {
        self.return_to_root();
        if let Some(wider) = self.narrowing.take() {
            self.clauses.discard(wider);
            self.due.reduce = self.due.reduce.saturating_sub(100);
        }
        self.narrowing = self.add_at_root(&mut lits.to_vec(), Marks::default());
    }

    pub(super) fn add_at_root(&mut self, lits: &mut Vec<Lit>, marks: Marks) -> Option<ClauseRef> {
        self.admit_all(lits);
        lits.sort_unstable();
        lits.dedup();
        if lits.iter().any(|&lit| self.trail.is_true(lit)) || lits.windows(2).any(|pair| pair[0] == !pair[1]) {
            return None;
        }
        lits.retain(|&lit| self.trail.is_open(lit));
        match lits[..] {
            [] => self.contradictory = true,
            [unit] => self.trail.assign(unit, Reason::None),
            // Short clauses could not be found again to be taken back.
            _ if !self.scopes.is_empty() => return Some(self.add_long(lits, marks)),
            [one, other] => self.watches.add_binary([one, other]),
            [first, second, third] if !marks.is_learnt() => self.watches.add_ternary([first, second, third]),
            _ => return Some(self.add_long(lits, marks)),
        }
        None
    }

    /// Adds a clause by its first two literals, and returns it as the reason for the first.
    pub(super) fn watch_asserting(&mut self, lits: &[Lit], marks: Marks) -> Reason {
        match *lits {
            [one, other] if self.scopes.is_empty() => {
                self.watches.add_binary([one, other]);
                Reason::Binary([other])
            }
            _ => Reason::Clause(self.add_long(lits, marks)),
        }
    }

    fn add_long(&mut self, lits: &[Lit], marks: Marks) -> ClauseRef {
        let clause = self.clauses.add(lits, marks);
        self.watches.watch_clause(clause, [lits[0], lits[1]]);
        clause
    }

    pub fn add_at_most(&mut self, mut constraint: AtMost) {
        self.return_to_root();
        constraint.terms.iter_mut().for_each(|term| term.0 = self.assignment().at_root(term.0));
        if let Some(rest) = constraint.simplify(|lit| lit, |clause| self.add_clause(clause)) {
            let added = self.add_adjustable(rest);
            self.weights.allow_decomposition(added);
        }
    }

    /// Adds a constraint over distinct variables as it is, so that [`Solver::tighten`] can lower its capacity.
    pub fn add_adjustable(&mut self, mut constraint: AtMost) -> WeightRef {
        self.return_to_root();
        constraint.terms.iter().for_each(|term| _ = self.admit(term.0));
        let fixed = constraint.terms.iter().filter(|term| self.trail.is_true(term.0));
        constraint.capacity = fixed.fold(constraint.capacity, |capacity, term| capacity.saturating_sub(term.1));
        constraint.terms.retain(|term| self.trail.is_open(term.0));
        let watch = |lit: Lit, term| self.watches.push(!lit, Watch { blocker: Lit::FALSE, target: WEIGHT_TAG | term });
        let added = self.weights.add(constraint, watch);
        self.tighten(added, 0);
        added
    }

    pub fn tighten(&mut self, constraint: WeightRef, by: i64) {
        self.return_to_root();
        self.contradictory = self.contradictory || !self.weights.tighten(constraint, by, &mut self.trail);
    }
}
