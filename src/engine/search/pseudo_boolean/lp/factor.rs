//! The sparse LU factors of a basis, by Markowitz's rule, and their updates in product form.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::graph::Lists;
use crate::runtime::bytes_of;

/// An index with its value in a sparse vector.
pub type Entry = (u32, f64);

/// Smaller values are taken for 0.
pub const NEGLIGIBLE: f64 = 1e-11;
const LEAST_PIVOT: f64 = 1e-9;
/// A pivot is at least this part of its column's largest entry.
const PIVOT_THRESHOLD: f64 = 0.1;
/// Factoring is given up after so many operations, since it cannot pause.
const MOST_WORK: usize = 8_000_000;

#[derive(Clone, Copy)]
struct Pivot {
    row: u32,
    column: u32,
    value: f64,
}

#[derive(Default)]
pub struct Factors {
    pivots: Vec<Pivot>,
    /// For each pivot that has rows below it: its row, and the multiples of that which were taken from those.
    lower_rows: Vec<u32>,
    lower: Lists<Entry>,
    /// For each pivot, the rest of its row.
    upper: Lists<Entry>,
    /// For each update, the new column in terms of the old basis: its pivot, and the rest.
    update_pivots: Vec<Entry>,
    updates: Lists<Entry>,
    /// The entries of all of these.
    pub size: usize,
}

impl Factors {
    /// Of the square matrix with these `rows`, unless it is singular or fills up. It adds its operations to `work`.
    pub fn new(mut rows: Vec<Vec<Entry>>, work: &mut usize) -> Option<Self> {
        let (size, mut factors) = (rows.len(), Self::default());
        let mut columns = vec![Vec::new(); size];
        for (row, entries) in (0u32..).zip(&rows) {
            entries.iter().for_each(|entry| columns[entry.0 as usize].push(row));
        }
        let mut queue: BinaryHeap<_> =
            columns.iter().zip(0u32..).map(|(list, index)| Reverse((list.len(), index))).collect();
        let (mut places, mut below) = (vec![usize::MAX; size], Vec::new());
        while let Some(Reverse((count, column))) = queue.pop() {
            *work += 8;
            if count != columns[column as usize].len() {
                continue;
            }
            below.clear();
            for row in std::mem::take(&mut columns[column as usize]) {
                let entries = &mut rows[row as usize];
                let place = entries.iter().position(|entry| entry.0 == column)?;
                *work += 1 + place / 4;
                below.push((row, entries.swap_remove(place).1));
            }
            let least = below.iter().map(|entry| PIVOT_THRESHOLD * entry.1.abs()).fold(LEAST_PIVOT, f64::max);
            let stable = (0..below.len()).filter(|&index| below[index].1.abs() >= least);
            let (row, value) = below.swap_remove(stable.min_by_key(|&index| rows[below[index].0 as usize].len())?);
            let rest = std::mem::take(&mut rows[row as usize]);
            below.iter_mut().for_each(|entry| entry.1 /= value);
            below.retain(|entry| entry.1.abs() > NEGLIGIBLE);
            for &(other, multiple) in &below {
                let entries = &mut rows[other as usize];
                entries.iter().enumerate().for_each(|(place, entry)| places[entry.0 as usize] = place);
                for &(column, value) in &rest {
                    match entries.get_mut(places[column as usize]).filter(|entry| entry.0 == column) {
                        Some(entry) => entry.1 -= multiple * value,
                        None => {
                            entries.push((column, -multiple * value));
                            columns[column as usize].push(other);
                        }
                    }
                }
                *work += entries.len() / 2 + rest.len();
            }
            for &(column, _) in &rest {
                let list = &mut columns[column as usize];
                list.retain(|&other| other != row);
                *work += 2 + list.len() / 8;
                queue.push(Reverse((list.len(), column)));
            }
            if *work > MOST_WORK {
                return None;
            } else if !below.is_empty() {
                factors.lower_rows.push(row);
                factors.lower.push(below.iter().copied());
            }
            factors.size += 1 + below.len() + rest.len();
            factors.pivots.push(Pivot { row, column, value });
            factors.upper.push(rest);
        }
        Some(factors)
    }

    /// Solves B x = `right`, which it uses up.
    pub fn solve(&self, right: &mut [f64], solution: &mut [f64]) {
        for (&row, multiples) in self.lower_rows.iter().zip(self.lower.iter()) {
            subtract(right, right[row as usize], multiples);
        }
        for (index, pivot) in self.pivots.iter().enumerate().rev() {
            let rest = std::mem::take(&mut right[pivot.row as usize]) - dot(solution, &self.upper[index]);
            solution[pivot.column as usize] = rest / pivot.value;
        }
        for (&(column, value), rest) in self.update_pivots.iter().zip(self.updates.iter()) {
            solution[column as usize] /= value;
            subtract(solution, solution[column as usize], rest);
        }
    }

    /// Solves y B = `right`, which it uses up.
    pub fn solve_transposed(&self, right: &mut [f64], solution: &mut [f64]) {
        for (index, &(column, value)) in self.update_pivots.iter().enumerate().rev() {
            right[column as usize] = (right[column as usize] - dot(right, &self.updates[index])) / value;
        }
        for (pivot, rest) in self.pivots.iter().zip(self.upper.iter()) {
            solution[pivot.row as usize] = std::mem::take(&mut right[pivot.column as usize]) / pivot.value;
            subtract(right, solution[pivot.row as usize], rest);
        }
        for (index, &row) in self.lower_rows.iter().enumerate().rev() {
            solution[row as usize] -= dot(solution, &self.lower[index]);
        }
    }

    /// Replaces a `column` by the one for which [`Factors::solve`] gave `solution`.
    pub fn replace(&mut self, column: usize, solution: &[f64]) {
        let entries = (0u32..).zip(solution.iter().copied());
        let index = self.updates.push(entries.filter(|entry| entry.1.abs() > NEGLIGIBLE && entry.0 as usize != column));
        self.update_pivots.push((column as u32, solution[column]));
        self.size += 1 + self.updates[index].len();
    }

    pub fn update_count(&self) -> usize {
        self.update_pivots.len()
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.pivots) + self.lower.memory() + self.upper.memory() + self.updates.memory()
    }
}

#[inline]
pub fn dot(dense: &[f64], sparse: &[Entry]) -> f64 {
    sparse.iter().map(|&(index, value)| dense[index as usize] * value).sum()
}

#[inline]
pub fn subtract(dense: &mut [f64], multiple: f64, sparse: &[Entry]) {
    if multiple.abs() > NEGLIGIBLE {
        sparse.iter().for_each(|&(index, value)| dense[index as usize] -= multiple * value);
    }
}
