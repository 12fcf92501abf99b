//! Clauses with their full occurrence lists.

use smallvec::SmallVec;

use crate::engine::sat::clauses::{ClauseArena, ClauseRef, Marks};
use crate::engine::sat::table::Table;
use crate::engine::sat::{Lit, Var};
use crate::graph::Lists;
use crate::runtime::bytes_of;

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
    entries: usize,
    pub ticks: u64,
}

impl Pool {
    pub fn new(vars: usize) -> Self {
        Self {
            clauses: ClauseArena::default(),
            occurrences: vec![SmallVec::new(); 2 * vars].into(),
            counts: vec![0; 2 * vars].into(),
            marked: vec![false; 2 * vars].into(),
            touched: Vec::new(),
            entries: 0,
            ticks: 0,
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

    /// In `removed`, the clause starts with `pivot`.
    pub fn remove_to(&mut self, clause: ClauseRef, pivot: Lit, removed: &mut Lists<Lit>) {
        let others = self.clauses.lits(clause).iter().copied().filter(|&lit| lit != pivot);
        removed.push([pivot].into_iter().chain(others));
        self.clauses.discard(clause);
        for lit in self.clauses.lits(clause) {
            self.counts[lit.index()] -= 1;
            self.touched.push(lit.var());
        }
    }

    pub fn touch_all(&mut self) {
        self.touched.extend((0..self.counts.len() as u32 / 2).map(Var));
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

    pub fn memory(&self) -> usize {
        self.clauses.memory() + bytes_of(&self.occurrences) + bytes_of(&self.counts) + 4 * self.entries
    }
}
