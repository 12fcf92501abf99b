//! The rows of a relation, grouped by the values of some columns. It catches up with the relation between joins.

use std::ops::Range;

use smallvec::SmallVec;

use super::{Columns, Tuples};
use crate::runtime::{Limits, Stop, bytes_of};
use crate::symbol::Symbol;

/// The limits are asked before a group of so many rows is moved.
const LARGE_GROUP: u32 = 1 << 14;

#[derive(Clone)]
pub(in crate::grounder) struct Index {
    pub columns: Columns,
    keys: Tuples,
    /// For each key, the start and the length of its rows in `rows`, where it has room up to the next power of two.
    groups: Vec<(u32, u32)>,
    rows: Vec<u32>,
    indexed: u32,
}

impl Index {
    pub fn new(columns: Columns) -> Self {
        Self { keys: Tuples::new(columns.len()), columns, groups: Vec::new(), rows: Vec::new(), indexed: 0 }
    }

    pub fn indexed(&self) -> u32 {
        self.indexed
    }

    /// Takes in the rows below `end`.
    pub fn extend(&mut self, tuples: &Tuples, end: u32, limits: &mut Limits) -> Result<(), Stop> {
        let mut keys = SmallVec::<[Symbol; 16]>::new();
        for row in self.indexed..end {
            keys.extend(self.columns.iter().map(|&column| tuples.cell(row, column)));
        }
        self.keys.prefetch(keys.chunks_exact(self.columns.len()));
        for (key, row) in keys.chunks_exact(self.columns.len()).zip(self.indexed..) {
            let (group, is_new) = self.keys.insert(key, limits)?;
            if is_new {
                self.groups.push((self.rows.len() as u32, 1));
                self.rows.push(row);
                continue;
            }
            let (start, length) = &mut self.groups[group as usize];
            if length.is_power_of_two() {
                if *length >= LARGE_GROUP {
                    limits.hold_more(2 * *length as usize * size_of::<u32>())?;
                }
                if (*start + *length) as usize != self.rows.len() {
                    self.rows.extend_from_within(*start as usize..(*start + *length) as usize);
                    *start = self.rows.len() as u32 - *length;
                }
                self.rows.resize(self.rows.len() + *length as usize, 0);
            }
            self.rows[(*start + *length) as usize] = row;
            *length += 1;
        }
        self.indexed = end;
        Ok(())
    }

    /// The places, for [`Self::rows_from`], of the rows within `window` that have this key.
    #[inline]
    pub fn find(&self, key: impl Iterator<Item = Symbol> + Clone, window: &Range<u32>) -> Range<u32> {
        let Some(group) = self.keys.find_cells(key) else { return 0..0 };
        let (start, length) = self.groups[group as usize];
        if window.start == 0 && window.end >= self.indexed {
            return start..start + length;
        }
        let rows = &self.rows[start as usize..][..length as usize];
        let below = |bound: u32| rows.partition_point(|&row| row < bound) as u32;
        let first = if window.start <= rows[0] { 0 } else { below(window.start) };
        start + first..start + if window.end > rows[rows.len() - 1] { length } else { below(window.end) }
    }

    #[inline]
    pub fn rows_from(&self, place: u32) -> &[u32] {
        &self.rows[place as usize..]
    }

    pub fn memory(&self) -> usize {
        self.keys.memory() + bytes_of(&self.groups) + bytes_of(&self.rows)
    }
}
