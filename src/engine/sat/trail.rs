//! The partial assignment: what is true, in which order, at which decision level, and why.

use super::clauses::ClauseRef;
use super::table::Table;
use super::{Lit, Var};
use crate::runtime::bytes_of;

/// A stretch of literals in some container.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// The false literals that forced a literal to be true.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    /// A decision, a flipped decision, or a literal of level 0.
    None,
    Binary([Lit; 1]),
    Ternary([Lit; 2]),
    /// All literals of the clause but its first.
    Clause(ClauseRef),
    /// In the weight constraints' record of their loads.
    Weight(Span),
    /// In the trail's own store.
    Stored(Span),
    /// A propagator gives it when asked. The number is its place among those of the trail.
    Lazy(u32),
}

#[derive(Clone, Copy, Debug)]
pub struct Assigned {
    pub level: u32,
    pub position: u32,
}

/// How long the trail and its store were when a level was opened.
#[derive(Clone, Copy)]
struct LevelStart {
    position: u32,
    stored: u32,
}

#[derive(Clone, Default)]
pub(super) struct Trail {
    /// For each literal: 1 if true, -1 if false, 0 if open.
    values: Table<i8>,
    assigned: Table<Assigned>,
    /// Has a place for every variable, so that assigning never grows it.
    lits: Table<Lit>,
    /// By position, so that assigning writes them one after the other.
    reasons: Table<Reason>,
    len: usize,
    level: u32,
    level_starts: Vec<LevelStart>,
    /// Reasons that no clause holds. They last as long as their level.
    stored: Vec<Lit>,
    /// While the last level extends a total assignment to removed clauses: the variables that it has inverted.
    inverted: Option<Vec<Var>>,
    /// The literals before this position have been propagated.
    pub propagated: usize,
}

impl Trail {
    pub fn grow(&mut self, vars: usize) {
        self.values.resize(2 * vars, 0);
        self.assigned.resize(vars, Assigned { level: 0, position: 0 });
        self.reasons.resize(vars, Reason::None);
        self.lits.resize(vars, Lit::TRUE);
    }

    pub fn var_count(&self) -> usize {
        self.assigned.len()
    }

    /// The boundary of `sat`: a literal from outside indexes nothing before it has passed here.
    #[inline(always)]
    pub fn admit(&self, lit: Lit) -> Lit {
        assert!(lit.index() < self.values.len(), "a literal belongs to its solver");
        lit
    }

    #[inline(always)]
    pub fn value(&self, lit: Lit) -> i8 {
        self.values[lit.index()]
    }

    #[inline(always)]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.value(lit) > 0
    }

    #[inline(always)]
    pub fn is_false(&self, lit: Lit) -> bool {
        self.value(lit) < 0
    }

    #[inline(always)]
    pub fn is_open(&self, lit: Lit) -> bool {
        self.value(lit) == 0
    }

    /// The literal itself, or the constant that it is at level 0.
    pub fn at_root(&self, lit: Lit) -> Lit {
        match self.value(lit) {
            1 if self.of(lit.var()).level == 0 => Lit::TRUE,
            -1 if self.of(lit.var()).level == 0 => Lit::FALSE,
            _ => lit,
        }
    }

    #[inline(always)]
    pub fn of(&self, var: Var) -> &Assigned {
        &self.assigned[var.index()]
    }

    #[inline(always)]
    pub fn lits(&self) -> &[Lit] {
        &self.lits[..self.len]
    }

    pub fn is_total(&self) -> bool {
        self.len == self.var_count()
    }

    #[inline]
    pub fn is_propagated(&self) -> bool {
        self.propagated == self.len
    }

    pub fn level(&self) -> u32 {
        self.level
    }

    /// How many literals the levels up to `level` hold.
    pub fn end_of(&self, level: u32) -> usize {
        self.level_starts.get(level as usize).map_or(self.len, |start| start.position as usize)
    }

    /// The first literal of a level above 0.
    pub fn decision(&self, level: u32) -> Lit {
        self.lits()[self.end_of(level - 1)]
    }

    #[inline(always)]
    pub fn assign(&mut self, lit: Lit, reason: Reason) {
        debug_assert!(self.is_open(lit));
        self.values[lit.index()] = 1;
        self.values[(!lit).index()] = -1;
        self.assigned[lit.var().index()] = Assigned { level: self.level, position: self.len as u32 };
        self.reasons[self.len] = reason;
        self.lits[self.len] = lit;
        self.len += 1;
    }

    #[inline(always)]
    pub fn reason(&self, var: Var) -> &Reason {
        &self.reasons[self.of(var).position as usize]
    }

    pub fn set_reason(&mut self, var: Var, reason: Reason) {
        self.reasons[self.assigned[var.index()].position as usize] = reason;
    }

    pub fn open_level(&mut self) {
        self.level_starts.push(LevelStart { position: self.len as u32, stored: self.stored.len() as u32 });
        self.level += 1;
    }

    pub fn open_extension(&mut self) {
        self.open_level();
        self.inverted = Some(Vec::new());
    }

    pub fn is_extended(&self) -> bool {
        self.inverted.is_some()
    }

    /// Gives a variable of any level its other value, until the extension is closed.
    pub fn invert(&mut self, var: Var) {
        self.inverted.iter_mut().for_each(|inverted| inverted.push(var));
        let lit = &mut self.lits[self.assigned[var.index()].position as usize];
        *lit = !*lit;
        (self.values[lit.index()], self.values[(!*lit).index()]) = (1, -1);
    }

    pub fn store(&mut self, causes: &[Lit]) -> Reason {
        if self.level == 0 {
            return Reason::None;
        }
        let start = self.stored.len() as u32;
        self.stored.extend_from_slice(causes);
        Reason::Stored(Span { start, end: self.stored.len() as u32 })
    }

    pub fn stored(&self, span: Span) -> &[Lit] {
        &self.stored[span.range()]
    }

    /// Closes the levels above `level`, and tells `undone` of each of their literals.
    #[inline]
    pub fn backtrack(&mut self, level: u32, mut undone: impl FnMut(Lit)) {
        if let Some(inverted) = self.inverted.take() {
            inverted.into_iter().for_each(|var| self.invert(var));
        }
        let start = self.level_starts[level as usize];
        for &lit in &self.lits[start.position as usize..self.len] {
            self.values[lit.index() & !1] = 0;
            self.values[lit.index() | 1] = 0;
            undone(lit);
        }
        self.len = start.position as usize;
        self.propagated = self.len;
        self.stored.truncate(start.stored as usize);
        self.level_starts.truncate(level as usize);
        self.level = level;
    }

    /// Closes all levels, and keeps only the first `len` literals of level 0.
    pub fn truncate(&mut self, len: usize) {
        self.level_starts.clear();
        self.level_starts.push(LevelStart { position: len as u32, stored: 0 });
        self.backtrack(0, |_| {});
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.values)
            + bytes_of(&self.assigned)
            + bytes_of(&self.lits)
            + bytes_of(&self.reasons)
            + bytes_of(&self.stored)
    }
}
