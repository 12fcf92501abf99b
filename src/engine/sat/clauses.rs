//! The arena of long clauses: each is two header words and its literals, one after the other.

use super::Lit;
use super::table::Table;
use crate::runtime::{Limits, Stop, bytes_of};

const HEADER: usize = 2;

/// The place of a clause's header in the arena.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ClauseRef(pub u32);

/// The second header word. Its upper half, not shown here, is where the last search for a watch ended.
#[derive(Clone, Copy, Debug, Default)]
pub struct Marks {
    /// The decision levels among its literals, less one; 0 for a clause that must stay.
    pub glue: u8,
    /// How many more reductions it survives without being used.
    pub grace: u8,
    pub garbage: bool,
}

impl Marks {
    pub fn is_learnt(self) -> bool {
        self.glue > 0
    }
}

#[derive(Clone, Default)]
pub struct ClauseArena {
    words: Table<Lit>,
}

impl ClauseArena {
    /// Watches keep the top bit of a reference for themselves.
    const MOST_WORDS: usize = 1 << 31;

    pub fn copy(&self, limits: &mut Limits) -> Result<Self, Stop> {
        Ok(Self { words: limits.copy(&self.words)?.into() })
    }

    pub fn add(&mut self, lits: &[Lit], marks: Marks) -> ClauseRef {
        assert!(self.words.len() + HEADER + lits.len() < Self::MOST_WORDS, "the clauses take less than 8 GiB");
        let clause = ClauseRef(self.words.len() as u32);
        self.words.extend([Lit(lits.len() as u32), Lit(0)]);
        self.words.extend_from_slice(lits);
        self.set_marks(clause, marks);
        clause
    }

    #[inline(always)]
    pub fn len(&self, clause: ClauseRef) -> usize {
        self.words[clause.0 as usize].index()
    }

    #[inline(always)]
    pub fn lits(&self, clause: ClauseRef) -> &[Lit] {
        let start = clause.0 as usize + HEADER;
        &self.words[start..start + self.len(clause)]
    }

    #[inline(always)]
    pub fn lit(&self, clause: ClauseRef, index: usize) -> Lit {
        self.words[clause.0 as usize + HEADER + index]
    }

    #[inline(always)]
    pub fn set_lit(&mut self, clause: ClauseRef, index: usize, lit: Lit) {
        self.words[clause.0 as usize + HEADER + index] = lit;
    }

    /// The place of a literal beyond the two watches that is `usable`. The search goes on from where the last one
    /// ended, which keeps long clauses from costing quadratic time (Gent, 2013).
    #[inline(always)]
    pub fn find_watch(&mut self, clause: ClauseRef, usable: impl Fn(Lit) -> bool) -> Option<usize> {
        let word = self.words[clause.0 as usize + 1].0;
        let resume = 2 + (word >> 16) as usize;
        let fits = |&index: &usize| usable(self.lit(clause, index));
        let found = (resume..self.len(clause)).find(fits).or_else(|| (2..resume).find(fits))?;
        self.words[clause.0 as usize + 1] = Lit(word & 0xffff | ((found - 2) as u32) << 16);
        Some(found)
    }

    #[inline]
    pub fn marks(&self, clause: ClauseRef) -> Marks {
        let word = self.words[clause.0 as usize + 1].0;
        Marks { glue: word as u8, grace: (word >> 8 & 3) as u8, garbage: word >> 10 & 1 == 1 }
    }

    #[inline]
    pub fn set_marks(&mut self, clause: ClauseRef, marks: Marks) {
        let flags = u32::from(marks.grace) | u32::from(marks.garbage) << 2;
        let word = &mut self.words[clause.0 as usize + 1].0;
        *word = *word & !0xffff | flags << 8 | u32::from(marks.glue);
    }

    pub fn discard(&mut self, clause: ClauseRef) {
        self.set_marks(clause, Marks { garbage: true, ..self.marks(clause) });
    }

    /// The clauses from `first` on, garbage included.
    pub fn iter_from(&self, first: ClauseRef) -> impl Iterator<Item = ClauseRef> + '_ {
        let exists = |clause: &ClauseRef| *clause < self.end();
        std::iter::successors(Some(first).filter(exists), move |&clause| Some(self.after(clause)).filter(exists))
    }

    /// The clauses that are no garbage.
    pub fn live(&self) -> impl Iterator<Item = (&[Lit], Marks)> {
        let all = self.iter_from(ClauseRef(0)).map(|clause| (self.lits(clause), self.marks(clause)));
        all.filter(|clause| !clause.1.garbage)
    }

    pub fn after(&self, clause: ClauseRef) -> ClauseRef {
        ClauseRef(clause.0 + (HEADER + self.len(clause)) as u32)
    }

    /// Where the next clause will go.
    pub fn end(&self) -> ClauseRef {
        ClauseRef(self.words.len() as u32)
    }

    /// Drops the clauses from `first` on.
    pub fn truncate(&mut self, first: ClauseRef) {
        self.words.truncate(first.0 as usize);
    }

    /// Closes the gaps from `first` on, in place. For each clause that is not garbage, `keep` gets its old place,
    /// its new one and its literals; it moves those that stay to the front and says how many, or 0 to drop it.
    pub fn compact(
        &mut self,
        first: ClauseRef,
        limits: &mut Limits,
        mut keep: impl FnMut(ClauseRef, ClauseRef, &mut [Lit]) -> usize,
    ) -> Result<(), Stop> {
        let (mut from, mut to) = (first.0 as usize, first.0 as usize);
        while from < self.words.len() {
            let old = ClauseRef(from as u32);
            let end = from + HEADER + self.len(old);
            limits.tick(end - from)?;
            let garbage = self.marks(old).garbage;
            let kept = if garbage { 0 } else { keep(old, ClauseRef(to as u32), &mut self.words[from + HEADER..end]) };
            if kept > 0 {
                self.words.copy_within(from..from + HEADER + kept, to);
                self.words[to] = Lit(kept as u32);
                self.words[to + 1].0 &= 0xffff;
                to += HEADER + kept;
            }
            from = end;
        }
        self.words.truncate(to);
        Ok(())
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.words)
    }
}
