//! A set of tuples of one width, in the order of their insertion: one flat array, and a hash table of row numbers.

use std::convert::Infallible;

use crate::limits::bytes_of;
use crate::symbol::Symbol;

const ROWS_PER_REPORT: u32 = 1 << 14;

#[derive(Clone)]
pub(in crate::grounder) struct Tuples {
    width: usize,
    len: u32,
    cells: Vec<Symbol>,
    /// Open addressing. An entry is 0, or a row plus one in the bits that address the table, under bits of its hash.
    table: Vec<u32>,
}

#[inline]
pub(in crate::grounder) fn hash(cells: impl Iterator<Item = Symbol>) -> u64 {
    const FACTOR: u64 = 0x9E37_79B9_7F4A_7C15;
    let sum = cells.fold(0u64, |sum, cell| sum.wrapping_add(cell.bits().into()).wrapping_mul(FACTOR));
    let product = u128::from(sum) * u128::from(FACTOR);
    (product >> 64) as u64 ^ product as u64
}

impl Tuples {
    pub fn new(width: usize) -> Self {
        Self { width, len: 0, cells: Vec::new(), table: Vec::new() }
    }

    pub fn width(&self) -> usize {
        self.width
    }

    #[inline]
    pub fn len(&self) -> u32 {
        self.len
    }

    #[inline]
    pub fn row(&self, row: u32) -> &[Symbol] {
        &self.cells[row as usize * self.width..][..self.width]
    }

    /// Keeps a small table, so that many small sets in a row allocate nothing.
    pub fn clear(&mut self) {
        self.len = 0;
        self.cells.clear();
        self.table.truncate(32);
        self.table.fill(0);
    }

    #[inline]
    pub fn find(&self, tuple: &[Symbol]) -> Option<u32> {
        if self.len == 0 { None } else { self.probe(tuple, hash(tuple.iter().copied())).ok() }
    }

    /// Reads where these tuples belong. The reads do not wait for each other, as those of insertions would.
    pub fn warm_up(&self, tuples: &[Symbol]) {
        const FITS_IN_CACHE: usize = 1 << 15;
        if self.table.len() > FITS_IN_CACHE {
            let home = |tuple: &[Symbol]| (hash(tuple.iter().copied()) >> 32) as usize & (self.table.len() - 1);
            std::hint::black_box(tuples.chunks_exact(self.width).fold(0, |sum, tuple| sum ^ self.table[home(tuple)]));
        }
    }

    /// The row of `tuple`, and whether it is new.
    #[inline]
    pub fn insert(&mut self, tuple: &[Symbol]) -> (u32, bool) {
        if self.is_full() {
            let Ok(()) = self.grow(|| Ok::<(), Infallible>(()));
        }
        let code = hash(tuple.iter().copied());
        match self.probe(tuple, code) {
            Ok(row) => (row, false),
            Err(free) => {
                self.len += 1;
                self.table[free] = self.tag(code) | self.len;
                self.cells.extend(tuple.iter().copied());
                (self.len - 1, true)
            }
        }
    }

    /// Likewise for a tuple that is narrower than the set, and is filled up so that its length still tells it apart.
    pub fn insert_padded(&mut self, tuple: &mut Vec<Symbol>) -> (u32, bool) {
        tuple.push(Symbol::SUPREMUM);
        tuple.resize(self.width, Symbol::INFIMUM);
        self.insert(tuple)
    }

    /// The same padded tuples in the same rows, with room for tuples of this width.
    pub fn widened(self, width: usize) -> Self {
        if width <= self.width {
            return self;
        }
        let (mut wider, mut cells) = (Self::new(width), Vec::new());
        for row in 0..self.len {
            self.row(row).clone_into(&mut cells);
            cells.resize(width, Symbol::INFIMUM);
            wider.insert(&cells);
        }
        wider
    }

    #[inline]
    fn tag(&self, code: u64) -> u32 {
        code as u32 & !(self.table.len() as u32 - 1)
    }

    /// The row of `tuple`, or else the free place for it.
    #[inline]
    fn probe(&self, tuple: &[Symbol], code: u64) -> Result<u32, usize> {
        let (mask, tag) = (self.table.len() - 1, self.tag(code));
        let mut at = (code >> 32) as usize & mask;
        loop {
            let entry = self.table[at];
            if entry == 0 {
                return Err(at);
            }
            let number = entry ^ tag;
            if number as usize <= mask && self.row(number - 1).iter().zip(tuple).all(|(one, other)| one == other) {
                return Ok(number - 1);
            }
            at = (at + 1) & mask;
        }
    }

    /// Whether the next insertion must first double the table.
    #[inline]
    pub fn is_full(&self) -> bool {
        self.len as usize * 4 >= self.table.len() * 3
    }

    /// The bytes that doubling adds: the rows say all that the table did, so the old one goes before the new one comes.
    pub fn growth(&self) -> usize {
        bytes_of(&self.table)
    }

    /// Doubles the table, and calls `report` every so often. If that fails, the set is of no use.
    #[cold]
    pub fn grow<E>(&mut self, mut report: impl FnMut() -> Result<(), E>) -> Result<(), E> {
        let size = (std::mem::take(&mut self.table).len() * 2).max(16);
        self.table = vec![0; size];
        if self.cells.is_empty() {
            self.cells.reserve(self.width * size * 3 / 4);
        }
        for row in 0..self.len {
            if row % ROWS_PER_REPORT == ROWS_PER_REPORT - 1 {
                report()?;
            }
            let code = hash(self.row(row).iter().copied());
            let mut at = (code >> 32) as usize & (size - 1);
            while self.table[at] != 0 {
                at = (at + 1) & (size - 1);
            }
            self.table[at] = self.tag(code) | (row + 1);
        }
        Ok(())
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.cells) + bytes_of(&self.table)
    }
}
