//! What to look at when a literal turns false, in one arena.
//!
//! Each literal has one block, so that propagating it touches few cache lines: first the other literals of its
//! binary clauses, then those of its ternary clauses in pairs, then its watches, two words each.
//!
//! After a stop, the watches are good for nothing but to be dropped.

use super::Lit;
use super::clauses::ClauseRef;
use super::table::Table;
use crate::runtime::{Limits, Stop, bytes_of};

/// Set in a watch's target if that is a term of a weight constraint, and clear if it is a clause.
pub const WEIGHT_TAG: u32 = 1 << 31;

#[derive(Clone, Copy)]
pub struct Watch {
    /// While this literal is true, the target needs no visit.
    pub blocker: Lit,
    pub target: u32,
}

/// The bounds of a block's three parts, and of its room to grow.
#[derive(Clone, Copy, Default)]
pub struct Block {
    pub binaries: u32,
    pub ternaries: u32,
    pub watches: u32,
    pub end: u32,
    limit: u32,
}

impl Block {
    fn moved_to(self, start: u32, room: u32) -> Self {
        let shift = |bound: u32| bound - self.binaries + start;
        Self {
            binaries: start,
            ternaries: shift(self.ternaries),
            watches: shift(self.watches),
            end: shift(self.end),
            limit: start + room,
        }
    }

    fn len(self) -> u32 {
        self.end - self.binaries
    }
}

#[derive(Clone, Default)]
pub struct Watches {
    blocks: Table<Block>,
    words: Table<u32>,
    /// The words of blocks that have moved away.
    abandoned: usize,
}

impl Watches {
    pub fn grow(&mut self, vars: usize) {
        let lits = self.blocks.len().max(2 * vars);
        self.blocks.resize(lits, Block::default());
    }

    pub fn copy(&self, limits: &mut Limits) -> Result<Self, Stop> {
        Ok(Self { blocks: limits.copy(&self.blocks)?.into(), words: limits.copy(&self.words)?.into(), ..*self })
    }

    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    /// Lays out blocks that are all empty, with room for so many words each.
    pub fn fill(&mut self, mut sizes: Vec<u32>, limits: &mut Limits) -> Result<Filling<'_>, Stop> {
        self.pack_with_room(&sizes, limits)?;
        limits.each(sizes.iter_mut().zip(self.blocks.iter()), |(next, block)| *next = block.binaries)?;
        Ok(Filling { watches: self, next: sizes })
    }

    pub fn lits(&self) -> impl Iterator<Item = Lit> + use<> {
        (0..self.blocks.len() as u32).map(Lit)
    }

    /// Visits the binary and ternary clauses whose lowest literal is `lit`.
    pub fn for_each_short_clause_from(&self, lit: Lit, mut visit: impl FnMut(&[Lit])) {
        let block = self.block(lit);
        let binaries = self.words(block.binaries, block.ternaries).iter().filter(|&&other| lit.0 < other);
        binaries.for_each(|&other| visit(&[lit, Lit(other)]));
        let pairs = self.words(block.ternaries, block.watches).chunks_exact(2);
        pairs.filter(|pair| lit.0 < pair[0].min(pair[1])).for_each(|pair| visit(&[lit, Lit(pair[0]), Lit(pair[1])]));
    }

    pub fn clear_short_clauses(&mut self) {
        self.blocks.iter_mut().for_each(|block| (block.binaries, block.ternaries) = (block.watches, block.watches));
    }

    #[inline(always)]
    pub fn block(&self, lit: Lit) -> Block {
        self.blocks[lit.index()]
    }

    /// Starts to load what the negations of the `upcoming` literals will need.
    #[inline(always)]
    pub fn prefetch(&self, upcoming: &[Lit]) {
        if let Some(&soon) = upcoming.get(2) {
            self.words.prefetch(self.block(!soon).binaries as usize);
        }
        if let Some(&later) = upcoming.get(6) {
            self.blocks.prefetch((!later).index());
        }
    }

    #[inline(always)]
    pub fn words(&self, start: u32, end: u32) -> &[u32] {
        &self.words[start as usize..end as usize]
    }

    #[inline(always)]
    pub fn read(&self, at: u32) -> Watch {
        Watch { blocker: Lit(self.words[at as usize]), target: self.words[at as usize + 1] }
    }

    #[inline(always)]
    pub fn write(&mut self, at: u32, watch: Watch) {
        self.words[at as usize] = watch.blocker.0;
        self.words[at as usize + 1] = watch.target;
    }

    /// Removes the watches from `start` up to `end` from the block of `lit`.
    #[inline(always)]
    pub fn remove(&mut self, lit: Lit, start: u32, end: u32) {
        let block = &mut self.blocks[lit.index()];
        if end < block.end {
            self.words.copy_within(end as usize..block.end as usize, start as usize);
        }
        block.end -= end - start;
    }

    #[inline(always)]
    pub fn push(&mut self, lit: Lit, watch: Watch) {
        let end = self.extend(lit, 2);
        self.write(end, watch);
    }

    pub fn watch_clause(&mut self, clause: ClauseRef, [one, other]: [Lit; 2]) {
        self.push(one, Watch { blocker: other, target: clause.0 });
        self.push(other, Watch { blocker: one, target: clause.0 });
    }

    pub fn add_binary(&mut self, lits: [Lit; 2]) {
        for (lit, other) in [(lits[0], lits[1]), (lits[1], lits[0])] {
            let end = self.extend(lit, 1);
            let block = &mut self.blocks[lit.index()];
            if block.ternaries < end {
                self.words.copy_within(block.ternaries as usize..end as usize, block.ternaries as usize + 1);
            }
            self.words[block.ternaries as usize] = other.0;
            block.ternaries += 1;
            block.watches += 1;
        }
    }

    pub fn add_ternary(&mut self, [first, second, third]: [Lit; 3]) {
        for (lit, one, other) in [(first, second, third), (second, first, third), (third, first, second)] {
            let end = self.extend(lit, 2);
            let at = self.block(lit).watches;
            self.write(end, self.read(at));
            self.write(at, Watch { blocker: one, target: other.0 });
            self.blocks[lit.index()].watches += 2;
        }
    }

    /// Lengthens a block, and returns where the new words start.
    #[inline(always)]
    fn extend(&mut self, lit: Lit, words: u32) -> u32 {
        if self.blocks[lit.index()].limit - self.blocks[lit.index()].end < words {
            self.relocate(lit);
        }
        let block = &mut self.blocks[lit.index()];
        block.end += words;
        block.end - words
    }

    #[cold]
    fn relocate(&mut self, lit: Lit) {
        let block = self.block(lit);
        let (start, room) = (self.words.len(), block.len() + block.len() / 2 + 6);
        self.words.extend_from_within(block.binaries as usize..block.end as usize);
        self.words.resize(checked(start + room as usize) as usize, 0);
        self.blocks[lit.index()] = block.moved_to(start as u32, room);
        self.abandoned += (block.limit - block.binaries) as usize;
    }

    /// Keeps only the watches whose target is `wanted`.
    pub fn retain_watches(&mut self, wanted: impl Fn(u32) -> bool, limits: &mut Limits) -> Result<(), Stop> {
        limits.each(self.lits(), |lit| self.retain_watches_of(lit, &wanted))
    }

    #[inline]
    pub fn retain_watches_of(&mut self, lit: Lit, wanted: impl Fn(u32) -> bool) {
        let block = self.block(lit);
        let mut end = block.watches;
        for at in (block.watches..block.end).step_by(2) {
            let watch = self.read(at);
            self.write(end, watch);
            end += 2 * u32::from(wanted(watch.target));
        }
        self.blocks[lit.index()].end = end;
    }

    /// Drops repeated binary clauses and what the fixed literals settle, and shortens ternary clauses by them.
    pub fn simplify_short_clauses(&mut self, value: impl Fn(Lit) -> i8, limits: &mut Limits) -> Result<(), Stop> {
        let mut last_seen_with = vec![0; self.blocks.len()];
        let (mut binaries, mut ternaries) = (Vec::new(), Vec::new());
        for index in 0..self.blocks.len() {
            let (lit, block) = (Lit(index as u32), self.blocks[index]);
            limits.tick(1 + block.len() as usize)?;
            if value(lit) != 0 {
                self.blocks[index] = Block { limit: block.limit, ..Block::default().moved_to(block.binaries, 0) };
                continue;
            }
            ternaries.clear();
            let mut is_new = |other: Lit| std::mem::replace(&mut last_seen_with[other.index()], lit.0) != lit.0;
            let mut kept = block.binaries;
            for at in block.binaries..block.ternaries {
                let other = Lit(self.words[at as usize]);
                self.words[kept as usize] = other.0;
                kept += u32::from(value(other) == 0 && is_new(other));
            }
            let is_open = |&other: &u32| value(Lit(other)) == 0;
            if kept == block.ternaries && self.words(block.ternaries, block.watches).iter().all(is_open) {
                continue;
            }
            binaries.clear();
            for pair in self.words(block.ternaries, block.watches).chunks_exact(2) {
                match (value(Lit(pair[0])), value(Lit(pair[1]))) {
                    (0, 0) => ternaries.extend_from_slice(pair),
                    (0, -1) if is_new(Lit(pair[0])) => binaries.push(pair[0]),
                    (-1, 0) if is_new(Lit(pair[1])) => binaries.push(pair[1]),
                    _ => {}
                }
            }
            let ternary_start = kept + binaries.len() as u32;
            let watches = ternary_start + ternaries.len() as u32;
            self.words[kept as usize..ternary_start as usize].copy_from_slice(&binaries);
            self.words[ternary_start as usize..watches as usize].copy_from_slice(&ternaries);
            self.words.copy_within(block.watches as usize..block.end as usize, watches as usize);
            self.blocks[index] =
                Block { ternaries: ternary_start, watches, end: watches + block.end - block.watches, ..block };
        }
        Ok(())
    }

    /// Packs the blocks if much of the arena lies unused.
    pub fn defragment(&mut self, limits: &mut Limits) -> Result<(), Stop> {
        if self.abandoned > self.words.len() / 4 { self.pack(limits) } else { Ok(()) }
    }

    /// Puts the blocks in the order of their literals, with some room for those that have watches, unless they are
    /// nearly so.
    pub fn pack(&mut self, limits: &mut Limits) -> Result<(), Stop> {
        let spare = |block: &Block| ((block.end - block.watches) / 2).next_multiple_of(2);
        let mut packed = 0;
        limits.each(self.blocks.iter(), |block| packed += (block.len() + spare(block)) as usize)?;
        if self.abandoned.max(self.words.len().abs_diff(packed)) < packed / 8 {
            return Ok(());
        }
        self.lay_out(|_, block| spare(block), limits)
    }

    /// Packs the blocks with room for so many more words each.
    pub fn pack_with_room(&mut self, more: &[u32], limits: &mut Limits) -> Result<(), Stop> {
        self.lay_out(|lit, _| more[lit], limits)
    }

    fn lay_out(&mut self, spare: impl Fn(usize, &Block) -> u32, limits: &mut Limits) -> Result<(), Stop> {
        let room = |lit: usize, block: &Block| block.len() + spare(lit, block);
        let mut rooms = self.blocks.iter().enumerate().map(|(lit, block)| room(lit, block) as usize);
        let total = rooms.try_fold(0, |total, room| limits.tick(1).map(|()| total + room))?;
        let (mut words, mut start) = (vec![0; checked(total) as usize], 0);
        for (lit, block) in self.blocks.iter_mut().enumerate() {
            limits.tick(1 + block.len() as usize / 8)?;
            if block.len() > 0 {
                let used = &self.words[block.binaries as usize..block.end as usize];
                words[start as usize..][..used.len()].copy_from_slice(used);
            }
            *block = block.moved_to(start, room(lit, block));
            start = block.limit;
        }
        (self.words, self.abandoned) = (words.into(), 0);
        Ok(())
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.blocks) + bytes_of(&self.words)
    }
}

/// Writes first all binary clauses and then all ternary ones, into room that was made for them.
pub struct Filling<'a> {
    watches: &'a mut Watches,
    /// For each literal, its next word. Far more of these fit in the cache than of the blocks.
    next: Vec<u32>,
}

impl Filling<'_> {
    #[inline(always)]
    fn push<const N: usize>(&mut self, lit: Lit, others: [Lit; N]) {
        let next = &mut self.next[lit.index()];
        for other in others {
            self.watches.words[*next as usize] = other.0;
            *next += 1;
        }
    }

    #[inline(always)]
    pub fn add_binary(&mut self, [one, other]: [Lit; 2]) {
        self.push(one, [other]);
        self.push(other, [one]);
    }

    pub fn end_binaries(&mut self, limits: &mut Limits) -> Result<(), Stop> {
        limits.each(self.watches.blocks.iter_mut().zip(&self.next), |(block, &next)| block.ternaries = next)
    }

    #[inline(always)]
    pub fn add_ternary(&mut self, [first, second, third]: [Lit; 3]) {
        self.push(first, [second, third]);
        self.push(second, [first, third]);
        self.push(third, [first, second]);
    }

    pub fn end_ternaries(self, limits: &mut Limits) -> Result<(), Stop> {
        let blocks = self.watches.blocks.iter_mut().zip(self.next);
        limits.each(blocks, |(block, next)| (block.watches, block.end) = (next, next))
    }
}

fn checked(words: usize) -> u32 {
    u32::try_from(words).expect("the watches take less than 16 GiB")
}
