//! A set of tuples of one width, in the order of their insertion: one flat array, and a table that finds them. The
//! table is a [`Grid`] while the tuples lie close together, and else a hash table.

use super::Cells;
use super::grid::Grid;
use crate::runtime::{Limits, Stop, bytes_of};
use crate::symbol::Symbol;

/// Fewer rows than this are always hashed.
const LEAST_FOR_A_GRID: u32 = 96;
/// The places that a grid may have for each row, if they are words, and if they are bits.
const WORDS_PER_ROW: usize = 8;
const BITS_PER_ROW: usize = 128;
/// A set that leaves so many grids before its size has doubled is hashed, which keeps the work linear.
const MOST_GRIDS: u8 = 6;
/// The words of a table that is not worth prefetching.
const FITS_IN_CACHE: usize = 1 << 15;
const ROWS_PER_REPORT: u32 = 1 << 10;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Layout {
    /// Open addressing. An entry is 0, or a row plus one in the bits that address the table, under bits of its hash.
    Hashed,
    /// For each place of the grid, 0 or a row plus one.
    Words,
    /// For each place of the grid, whether it is taken.
    Bits,
}

#[derive(Clone)]
pub(in crate::grounder) struct Tuples {
    width: usize,
    len: u32,
    cells: Vec<Symbol>,
    table: Vec<u32>,
    layout: Layout,
    grid: Grid,
    is_numbered: bool,
    /// The grids that it has tried since it had `counted_since` rows.
    grids: u8,
    counted_since: u32,
}

#[inline]
pub(in crate::grounder) fn hash(cells: impl Iterator<Item = Symbol>) -> u64 {
    const FACTOR: u64 = 0x9E37_79B9_7F4A_7C15;
    let sum = cells.fold(0u64, |sum, cell| sum.wrapping_add(cell.bits().into()).wrapping_mul(FACTOR));
    let product = u128::from(sum) * u128::from(FACTOR);
    (product >> 64) as u64 ^ product as u64
}

impl Tuples {
    /// What a set that is not numbered may give as the row of a tuple that it has.
    pub const SOME_ROW: u32 = u32::MAX - 1;

    pub fn new(width: usize) -> Self {
        let (cells, table, grid) = Default::default();
        Self {
            width,
            len: 0,
            cells,
            table,
            layout: Layout::Hashed,
            grid,
            is_numbered: true,
            grids: 0,
            counted_since: 0,
        }
    }

    /// A set that need only say whether it has a tuple, and not in which row, until [`Self::number`] is called.
    pub fn unnumbered(width: usize) -> Self {
        Self { is_numbered: false, ..Self::new(width) }
    }

    #[inline]
    pub fn number(&mut self, limits: &mut Limits) -> Result<(), Stop> {
        self.is_numbered = true;
        if self.layout != Layout::Bits {
            return Ok(());
        }
        self.lay_out(&Cells::from_slice(self.row(self.len - 1)), limits)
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

    #[inline]
    pub fn cell(&self, row: u32, column: u32) -> Symbol {
        self.cells[row as usize * self.width + column as usize]
    }

    /// Writes the words of a column's cells, from a row on.
    #[inline]
    pub fn copy_column(&self, row: u32, column: u32, words: &mut [i32]) {
        let rows = self.cells[row as usize * self.width..].chunks_exact(self.width);
        words.iter_mut().zip(rows).for_each(|(word, row)| *word = row[column as usize].bits() as i32);
    }

    /// Keeps a small table, so that many small sets in a row allocate nothing.
    pub fn clear(&mut self) {
        (self.len, self.grids, self.counted_since) = (0, 0, 0);
        self.cells.clear();
        self.table.truncate(if std::mem::replace(&mut self.layout, Layout::Hashed) == Layout::Hashed { 32 } else { 0 });
        self.table.fill(0);
    }

    #[inline]
    pub fn find(&self, tuple: &[Symbol]) -> Option<u32> {
        self.find_cells(tuple.iter().copied())
    }

    #[inline(always)]
    pub fn find_cells(&self, cells: impl Iterator<Item = Symbol> + Clone) -> Option<u32> {
        match self.layout {
            Layout::Hashed if self.len == 0 => None,
            Layout::Hashed => self.probe(cells.clone(), hash(cells)).ok(),
            Layout::Words => self.table[self.grid.place(cells)?].checked_sub(1),
            Layout::Bits => {
                let place = self.grid.place(cells)?;
                (self.table[place / 32] >> (place % 32) & 1 == 1).then_some(Self::SOME_ROW)
            }
        }
    }

    /// Reads where these tuples belong. The reads do not wait for each other, as those of insertions would.
    #[inline]
    pub fn prefetch<'a>(&self, tuples: impl Iterator<Item = &'a [Symbol]>) {
        if self.table.len() > FITS_IN_CACHE {
            std::hint::black_box(tuples.filter_map(|tuple| self.home(tuple)).fold(0, |sum, home| sum ^ home));
        }
    }

    /// The word of the table at which a search for `tuple` starts.
    #[inline]
    pub fn home(&self, tuple: &[Symbol]) -> Option<&u32> {
        self.table.get(match self.layout {
            Layout::Hashed => (hash(tuple.iter().copied()) >> 32) as usize & self.table.len().wrapping_sub(1),
            Layout::Words => self.grid.place(tuple.iter().copied())?,
            Layout::Bits => self.grid.place(tuple.iter().copied())? / 32,
        })
    }

    /// The row of `tuple`, and whether it is new. After a stop, the set is of no use.
    #[inline(always)]
    pub fn insert(&mut self, tuple: &[Symbol], limits: &mut Limits) -> Result<(u32, bool), Stop> {
        loop {
            match self.enter(tuple, self.len) {
                Some(row) if row == self.len => {
                    self.len += 1;
                    tuple.iter().for_each(|&cell| self.cells.push(cell));
                    return Ok((row, true));
                }
                Some(row) => return Ok((row, false)),
                None => self.lay_out(tuple, limits)?,
            }
        }
    }

    /// The row that the table has for `tuple`, which is `row` if it had none. It gives none if it has no room.
    #[inline(always)]
    fn enter(&mut self, tuple: &[Symbol], row: u32) -> Option<u32> {
        match self.layout {
            Layout::Hashed if row as usize * 4 >= self.table.len() * 3 => None,
            Layout::Hashed => {
                let code = hash(tuple.iter().copied());
                Some(self.probe(tuple.iter().copied(), code).unwrap_or_else(|free| {
                    self.table[free] = self.tag(code) | (row + 1);
                    row
                }))
            }
            Layout::Words => {
                let entry = &mut self.table[self.grid.place(tuple.iter().copied())?];
                if *entry == 0 {
                    *entry = row + 1;
                }
                Some(*entry - 1)
            }
            Layout::Bits => {
                let place = self.grid.place(tuple.iter().copied())?;
                let (word, bit) = (&mut self.table[place / 32], 1 << (place % 32));
                Some(if std::mem::replace(word, *word | bit) & bit == 0 { row } else { Self::SOME_ROW })
            }
        }
    }

    /// Likewise for a tuple that is narrower than the set, and is filled up so that its length still tells it apart.
    pub fn insert_padded(&mut self, tuple: &mut Vec<Symbol>, limits: &mut Limits) -> Result<(u32, bool), Stop> {
        self.pad(tuple, 0);
        self.insert(tuple, limits)
    }

    pub fn prefetch_padded<'a>(&self, tuples: impl Iterator<Item = &'a [Symbol]>) {
        if self.table.len() > FITS_IN_CACHE {
            let mut padded = Vec::new();
            for tuple in tuples {
                let start = padded.len();
                padded.extend_from_slice(tuple);
                self.pad(&mut padded, start);
            }
            self.prefetch(padded.chunks_exact(self.width));
        }
    }

    fn pad(&self, cells: &mut Vec<Symbol>, start: usize) {
        cells.push(Symbol::SUPREMUM);
        cells.resize(start + self.width, Symbol::INFIMUM);
    }

    /// The same padded tuples in the same rows, with room for tuples of this width.
    pub fn widened(self, width: usize, limits: &mut Limits) -> Result<Self, Stop> {
        if width <= self.width {
            return Ok(self);
        }
        let (mut wider, mut cells) = (Self::new(width), Vec::new());
        limits.hold_more(self.len as usize * width * size_of::<Symbol>())?;
        for row in 0..self.len {
            self.row(row).clone_into(&mut cells);
            cells.resize(width, Symbol::INFIMUM);
            wider.insert(&cells, limits)?;
            limits.tick(4)?;
        }
        Ok(wider)
    }

    #[inline]
    fn tag(&self, code: u64) -> u32 {
        code as u32 & !(self.table.len() as u32 - 1)
    }

    /// The row of `tuple`, or else the free place for it.
    #[inline(always)]
    fn probe(&self, tuple: impl Iterator<Item = Symbol> + Clone, code: u64) -> Result<u32, usize> {
        let (mask, tag) = (self.table.len() - 1, self.tag(code));
        let mut at = (code >> 32) as usize & mask;
        loop {
            let entry = self.table[at];
            if entry == 0 {
                return Err(at);
            }
            let number = entry ^ tag;
            if number as usize <= mask
                && self.row(number - 1).iter().zip(tuple.clone()).all(|(&one, other)| one == other)
            {
                return Ok(number - 1);
            }
            at = (at + 1) & mask;
        }
    }

    /// Makes a new table, with room for `next`. The rows say all that the old one did, so that goes first.
    #[cold]
    fn lay_out(&mut self, next: &[Symbol], limits: &mut Limits) -> Result<(), Stop> {
        let (rows, freed) = (self.len as usize, std::mem::take(&mut self.table).len());
        if self.len / 2 >= self.counted_since {
            (self.grids, self.counted_since) = (0, self.len);
        }
        let mut grid = None;
        if self.len >= LEAST_FOR_A_GRID && self.grids < MOST_GRIDS {
            self.grids += 1;
            let most = rows * if self.is_numbered { WORDS_PER_ROW } else { BITS_PER_ROW };
            grid = Grid::around(&self.cells, next, most, limits)?;
        }
        let words;
        (self.layout, words, self.grid) = match grid {
            Some((grid, places)) if self.is_numbered => (Layout::Words, places, grid),
            Some((grid, places)) => (Layout::Bits, places.div_ceil(32), grid),
            None => (Layout::Hashed, (rows * 3 / 2 + 1).next_power_of_two().max(16), Grid::default()),
        };
        limits.hold_more(words.saturating_sub(freed) * size_of::<u32>())?;
        self.table = vec![0; words];
        if rows == 0 {
            self.cells.reserve((self.width * 12).min(1 << 10));
        }
        for start in (0..self.len).step_by(ROWS_PER_REPORT as usize) {
            let rows = start..self.len.min(start + ROWS_PER_REPORT);
            limits.tick(rows.len() * (1 + self.width / 4))?;
            self.prefetch(rows.clone().map(|row| self.row(row)));
            rows.for_each(|row| self.restore(row));
        }
        Ok(())
    }

    #[inline]
    fn restore(&mut self, row: u32) {
        let tuple = self.row(row);
        if self.layout == Layout::Hashed {
            let (code, mask) = (hash(tuple.iter().copied()), self.table.len() - 1);
            let mut at = (code >> 32) as usize & mask;
            while self.table[at] != 0 {
                at = (at + 1) & mask;
            }
            self.table[at] = self.tag(code) | (row + 1);
            return;
        }
        let place = self.grid.place(tuple.iter().copied()).expect("a grid lies around all rows");
        match self.layout {
            Layout::Bits => self.table[place / 32] |= 1 << (place % 32),
            _ => self.table[place] = row + 1,
        }
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.cells) + bytes_of(&self.table)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use rand::{Rng, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;
    use crate::symbol::SymbolTable;

    /// Clouds of points that drift, spread and now and then jump, some of them to integers that need the table.
    #[test]
    fn every_layout_agrees_with_a_map() {
        let (limits, mut layouts) = (&mut Limits::default(), Vec::new());
        for seed in 0..60 {
            let (mut random, mut symbols) = (Xoshiro256PlusPlus::seed_from_u64(seed), SymbolTable::default());
            let (width, drift) = (random.random_range(1..4), random.random_range(-2..3));
            let origin = [0, -40, (1 << 30) - 300, -(1 << 30) + 20][seed as usize % 4];
            let (mut tuples, mut rows) = (Tuples::unnumbered(width), HashMap::new());
            for step in 0..3000 {
                if step == seed as i64 * 70 {
                    tuples.number(limits).unwrap();
                }
                let reach = if random.random_ratio(1, 2500) { 100_000 } else { 2 + step / 200 };
                let centre = |column| origin + if column == seed as usize % width { drift * step / 16 } else { 0 };
                let tuple: Vec<Symbol> =
                    (0..width).map(|it| symbols.integer(centre(it) + random.random_range(-reach..reach))).collect();
                let known = rows.get(&tuple).copied();
                let given = known.map(|row| if tuples.layout == Layout::Bits { Tuples::SOME_ROW } else { row });
                assert_eq!(tuples.find(&tuple), given);
                let (row, is_new) = tuples.insert(&tuple, limits).unwrap();
                assert_eq!(is_new, known.is_none());
                let wanted = *rows.entry(tuple.clone()).or_insert(tuples.len() - 1);
                assert!(row == wanted || !is_new && !tuples.is_numbered);
                assert_eq!(tuples.row(wanted), tuple);
                layouts.extend(Some(tuples.layout).filter(|layout| !layouts.contains(layout)));
            }
        }
        assert_eq!(layouts.len(), 3);
    }
}
