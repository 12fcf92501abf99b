//! Clauses with their full occurrence lists, and subsumption among them (Eén and Biere, 2005).

use smallvec::SmallVec;

use crate::engine::sat::clauses::{ClauseArena, ClauseRef, Marks};
use crate::engine::sat::table::Table;
use crate::engine::sat::{Lit, Var};
use crate::runtime::bytes_of;

/// A clause all of whose variables occur more often than this subsumes nothing.
const MOST_COMPARED: usize = 300;

#[derive(Clone)]
pub struct Pool {
    pub clauses: ClauseArena,
    /// For each literal. They may name clauses that are gone.
    occurrences: Table<SmallVec<[ClauseRef; 4]>>,
    counts: Table<u32>,
    /// The literals of the clause that others are compared with.
    pub marked: Table<bool>,
    /// The variables that have lost a clause.
    pub touched: Vec<Var>,
    /// The clauses before this one have been tried for subsumption.
    next_subsumer: ClauseRef,
    entries: usize,
    pub ticks: u64,
    pub subsumed: u64,
}

impl Pool {
    pub fn new(vars: usize) -> Self {
        Self {
            clauses: ClauseArena::default(),
            occurrences: vec![SmallVec::new(); 2 * vars].into(),
            counts: vec![0; 2 * vars].into(),
            marked: vec![false; 2 * vars].into(),
            touched: Vec::new(),
            next_subsumer: ClauseRef(0),
            entries: 0,
            ticks: 0,
            subsumed: 0,
        }
    }

    pub fn add(&mut self, lits: &[Lit]) {
        let clause = self.clauses.add(lits, Marks::default());
        self.ticks += lits.len() as u64;
        self.entries += lits.len();
        for lit in lits {
            self.occurrences[lit.index()].push(clause);
            self.counts[lit.index()] += 1;
        }
    }

    pub fn remove(&mut self, clause: ClauseRef) {
        self.clauses.discard(clause);
        for lit in self.clauses.lits(clause) {
            self.counts[lit.index()] -= 1;
            self.touched.push(lit.var());
        }
    }

    pub fn count(&self, lit: Lit) -> usize {
        self.counts[lit.index()] as usize
    }

    /// Fills `into` with the clauses that have `lit`.
    pub fn gather(&mut self, lit: Lit, into: &mut Vec<ClauseRef>) {
        let listed = &mut self.occurrences[lit.index()];
        self.ticks += 1 + listed.len() as u64;
        if listed.len() > self.counts[lit.index()] as usize {
            listed.retain(|clause| !self.clauses.marks(*clause).garbage);
        }
        into.clear();
        into.extend_from_slice(listed);
    }

    pub fn mark(&mut self, clause: ClauseRef, marked: bool) {
        self.clauses.lits(clause).iter().for_each(|lit| self.marked[lit.index()] = marked);
    }

    /// Lets the next clause subsume or strengthen others. Returns whether there was one.
    pub fn subsume_next(&mut self, others: &mut Vec<ClauseRef>) -> bool {
        let clause = self.next_subsumer;
        if clause == self.clauses.end() {
            return false;
        }
        self.next_subsumer = self.clauses.after(clause);
        self.ticks += 1;
        let frequency = |lit: &Lit| self.count(*lit) + self.count(!*lit);
        let rarest = self.clauses.lits(clause).iter().copied().min_by_key(frequency);
        let Some(rarest) = rarest.filter(|lit| frequency(lit) <= MOST_COMPARED) else { return true };
        if !self.clauses.marks(clause).garbage {
            self.mark(clause, true);
            for lit in [rarest, !rarest] {
                self.gather(lit, others);
                others.iter().filter(|&&other| other != clause).for_each(|&other| self.compare(clause, other));
            }
            self.mark(clause, false);
        }
        true
    }

    fn compare(&mut self, marked: ClauseRef, other: ClauseRef) {
        let (needed, lits) = (self.clauses.len(marked), self.clauses.lits(other));
        if lits.len() < needed {
            return;
        }
        self.ticks += lits.len() as u64 / 8;
        let shared = lits.iter().filter(|lit| self.marked[lit.index()]).count();
        if shared + 1 == needed && lits.iter().any(|&lit| self.marked[(!lit).index()]) {
            let shorter: Vec<Lit> = lits.iter().copied().filter(|&lit| !self.marked[(!lit).index()]).collect();
            self.add(&shorter);
        } else if shared < needed {
            return;
        }
        self.subsumed += 1;
        self.remove(other);
    }

    pub fn memory(&self) -> usize {
        self.clauses.memory() + bytes_of(&self.occurrences) + bytes_of(&self.counts) + 4 * self.entries
    }
}
