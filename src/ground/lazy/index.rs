//! The rows of a table, grouped by the values of some columns.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Table;
use crate::graph::Lists;
use crate::runtime::{Limits, Stop};

type Key = SmallVec<[i64; 3]>;

/// A grid may have so many buckets for each row.
const BUCKETS_PER_ROW: usize = 4;

enum Buckets {
    /// The least value and the number of values of each column.
    Grid(Vec<(i64, u64)>),
    Hashed(FxHashMap<Key, u32>),
}

pub(crate) struct Index {
    pub table: usize,
    pub columns: Vec<usize>,
    buckets: Buckets,
    pub rows: Lists<u32>,
}

impl Index {
    fn new(number: usize, table: &Table, columns: Vec<usize>, limits: &mut Limits) -> Result<Self, Stop> {
        let count = table.lits.len() as u32;
        let extent = |&column: &usize| {
            let values = (0..count).map(|row| table.row(row)[column]);
            let (least, most) = (values.clone().min().unwrap_or(0), values.max().unwrap_or(0));
            (least, most.abs_diff(least) + 1)
        };
        let grid: Vec<_> = columns.iter().map(extent).collect();
        let size = grid.iter().fold(1, |size: u64, extent| size.saturating_mul(extent.1));
        let (buckets, size) = if size <= (BUCKETS_PER_ROW * (count as usize + 16)) as u64 {
            (Buckets::Grid(grid), size as usize)
        } else {
            let mut numbers = FxHashMap::default();
            limits.each(0..count, |row| {
                let next = numbers.len() as u32;
                numbers.entry(columns.iter().map(|&column| table.row(row)[column]).collect()).or_insert(next);
            })?;
            let size = numbers.len();
            (Buckets::Hashed(numbers), size)
        };
        let mut index = Self { table: number, columns, buckets, rows: Lists::default() };
        index.rows = Lists::group_within(size, limits, |add| {
            (0..count).for_each(|row| add(index.bucket_of(table.row(row)), row));
        })?;
        Ok(index)
    }

    /// The number of the bucket with these values in its columns, unless no row has them.
    #[inline]
    pub fn find(&self, key: impl Iterator<Item = i64>) -> Option<usize> {
        match &self.buckets {
            Buckets::Grid(grid) => key.zip(grid).try_fold(0, |bucket, (value, &(least, count))| {
                let offset = value.wrapping_sub(least) as u64;
                (offset < count).then(|| bucket * count as usize + offset as usize)
            }),
            Buckets::Hashed(numbers) => numbers.get(&key.collect::<Key>()).map(|&number| number as usize),
        }
    }

    #[inline]
    pub fn bucket_of(&self, row: &[i64]) -> usize {
        self.find(self.columns.iter().map(|&column| row[column])).expect("each row has a bucket")
    }

    fn memory(&self) -> usize {
        let hashed = if let Buckets::Hashed(numbers) = &self.buckets { numbers.capacity() } else { 0 };
        self.rows.memory() + hashed * size_of::<(Key, u32)>()
    }
}

/// Those that the plans of one constraint use.
#[derive(Default)]
pub(crate) struct Indexes(pub Vec<Index>);

impl Indexes {
    /// The number of an index, made if it is new.
    pub(super) fn on(
        &mut self,
        (number, table): (usize, &Table),
        columns: Vec<usize>,
        limits: &mut Limits,
    ) -> Result<usize, Stop> {
        if let Some(known) = self.0.iter().position(|index| index.table == number && index.columns == columns) {
            return Ok(known);
        }
        self.0.push(Index::new(number, table, columns, limits)?);
        limits.hold_more(self.0[self.0.len() - 1].memory())?;
        Ok(self.0.len() - 1)
    }

    pub fn memory(&self) -> usize {
        self.0.iter().map(Index::memory).sum()
    }
}
