//! The dual simplex method, with steepest-edge pricing and the bound-flipping ratio test (Koberstein, 2005).
//!
//! Each row has a slack variable, which equals its sum. All variables have two finite bounds, so every basis is dual
//! feasible once each variable outside of it stands at the right one. No result needs to be accurate.

use super::factor::{Entry, Factors, NEGLIGIBLE, dot, subtract};
use crate::graph::Lists;
use crate::runtime::bytes_of;

pub const TOLERANCE: f64 = 1e-6;
const LEAST_PIVOT: f64 = 1e-7;
const MOST_UPDATES: usize = 100;
const LEAST_EDGE_WEIGHT: f64 = 1e-4;
const NONBASIC: u32 = u32::MAX;
/// Arithmetic on so many entries of a vector takes a tick.
const ENTRIES_PER_TICK: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Optimal,
    /// The objective has passed the cutoff.
    Cutoff,
    Infeasible,
}

#[derive(Clone, Copy)]
struct Variable {
    lower: f64,
    upper: f64,
    /// While it is not basic.
    value: f64,
    reduced_cost: f64,
    /// Its place in the basis.
    place: u32,
}

#[derive(Clone, Copy)]
struct Basic {
    variable: u32,
    lower: f64,
    upper: f64,
    edge_weight: f64,
}

#[derive(Default)]
pub struct Simplex {
    costs: Vec<f64>,
    rows: Lists<Entry>,
    columns: Vec<Vec<Entry>>,
    entries: usize,
    /// The columns' variables, and then the slacks.
    variables: Vec<Variable>,
    basis: Vec<Basic>,
    basic_values: Vec<f64>,
    /// There are none after rows were added.
    factors: Option<Factors>,
    /// What factoring took, and what the updates have added to the solves since.
    factoring_work: usize,
    fresh_size: usize,
    update_work: usize,
    /// The values do not fit the bounds or the basis.
    is_stale: bool,
    objective: f64,
    /// The leaving variable's row of the inverse, with the sign that makes it a ray, and of the tableau.
    inverse_row: Vec<f64>,
    tableau_row: Vec<Entry>,
    /// All 0 between uses.
    by_column: Vec<f64>,
    right: Vec<f64>,
    solutions: [Vec<f64>; 2],
    work: usize,
    pub pivots: u64,
    /// How often it has lost its basis.
    pub failures: u32,
}

impl Simplex {
    /// Minimises over variables between 0 and 1.
    pub fn new(costs: Vec<f64>) -> Self {
        let variable = |&reduced_cost| Variable { lower: 0.0, upper: 1.0, value: 0.0, reduced_cost, place: NONBASIC };
        let (variables, count) = (costs.iter().map(variable).collect(), costs.len());
        Self { costs, variables, columns: vec![Vec::new(); count], by_column: vec![0.0; count], ..Self::default() }
    }

    pub fn add_row(&mut self, entries: impl IntoIterator<Item = Entry>, lower: f64) {
        let row = self.rows.push(entries);
        self.rows[row].iter().for_each(|&(column, value)| self.columns[column as usize].push((row as u32, value)));
        let upper = self.rows[row].iter().map(|entry| entry.1.max(0.0)).sum::<f64>().max(lower);
        self.basis.push(Basic { variable: self.variables.len() as u32, lower, upper, edge_weight: 1.0 });
        self.variables.push(Variable { lower, upper, value: 0.0, reduced_cost: 0.0, place: row as u32 });
        let [one, other] = &mut self.solutions;
        [&mut self.basic_values, &mut self.inverse_row, &mut self.right, one, other]
            .into_iter()
            .for_each(|it| it.push(0.0));
        self.entries += self.rows[row].len();
        self.work += 8 * self.rows[row].len();
        self.factors = None;
    }

    pub fn set_bounds(&mut self, bounds: impl Fn(usize) -> (f64, f64)) {
        for (column, variable) in self.variables[..self.costs.len()].iter_mut().enumerate() {
            (variable.lower, variable.upper) = bounds(column);
        }
        self.work += 2 * self.costs.len();
        self.is_stale = true;
    }

    #[inline]
    pub fn value(&self, column: usize) -> f64 {
        let variable = &self.variables[column];
        if variable.place == NONBASIC { variable.value } else { self.basic_values[variable.place as usize] }
    }

    /// The factor of a row in the sum that proves the `verdict`.
    pub fn multiplier(&self, verdict: Verdict, row: usize) -> f64 {
        let dual = self.variables[self.costs.len() + row].reduced_cost;
        (if verdict == Verdict::Infeasible { self.inverse_row[row] } else { dual }).max(0.0)
    }

    pub fn ticks(&self) -> u64 {
        (self.work / ENTRIES_PER_TICK) as u64
    }

    /// Pivots until there is a verdict, or its ticks reach `until`.
    pub fn solve(&mut self, cutoff: f64, until: u64) -> Option<Verdict> {
        loop {
            let is_worn = |it: &Factors| it.update_count() >= MOST_UPDATES || self.update_work > self.factoring_work;
            let mut factors = match self.factors.take() {
                Some(factors) if !is_worn(&factors) => factors,
                _ => self.factorise(),
            };
            if std::mem::take(&mut self.is_stale) {
                self.compute_values(&factors);
            }
            let verdict = match self.leaving() {
                _ if self.objective > cutoff => Some(Verdict::Cutoff),
                Some(place) => self.pivot(place, &mut factors),
                None => Some(Verdict::Optimal),
            };
            self.factors = Some(factors);
            if verdict.is_some() || self.ticks() >= until {
                return verdict;
            }
        }
    }

    /// Also computes the reduced costs anew. A basis that cannot be factored gives way to that of the slacks.
    fn factorise(&mut self) -> Factors {
        let (count, mut work) = (self.costs.len(), 0);
        let mut rows = vec![Vec::new(); self.basis.len()];
        for (place, basic) in (0u32..).zip(&self.basis) {
            match self.columns.get(basic.variable as usize) {
                Some(column) => column.iter().for_each(|&(row, value)| rows[row as usize].push((place, value))),
                None => rows[basic.variable as usize - count].push((place, -1.0)),
            }
        }
        let factors = Factors::new(rows, &mut work);
        self.factoring_work = 6 * work + 2 * (self.entries + self.variables.len());
        self.work += self.factoring_work;
        let Some(factors) = factors else {
            self.failures += 1;
            for (index, variable) in (0u32..).zip(&mut self.variables) {
                variable.place = index.checked_sub(count as u32).unwrap_or(NONBASIC);
                if let Some(basic) = self.basis.get_mut(variable.place as usize) {
                    *basic = Basic { variable: index, edge_weight: 1.0, ..*basic };
                }
            }
            return self.factorise();
        };
        for (right, basic) in self.right.iter_mut().zip(&self.basis) {
            *right = self.costs.get(basic.variable as usize).copied().unwrap_or(0.0);
        }
        let duals = &mut self.solutions[0];
        factors.solve_transposed(&mut self.right, duals);
        for (index, variable) in self.variables.iter_mut().enumerate() {
            variable.reduced_cost = match self.columns.get(index) {
                _ if variable.place != NONBASIC => 0.0,
                Some(column) => self.costs[index] - dot(duals, column),
                None => duals[index - count],
            };
        }
        (self.is_stale, self.update_work, self.fresh_size) = (true, 0, factors.size);
        factors
    }

    /// Takes a multiple of a variable's column from `right`.
    #[inline]
    fn subtract_column(&mut self, index: usize, multiple: f64) {
        match self.columns.get(index) {
            Some(column) => subtract(&mut self.right, multiple, column),
            None => self.right[index - self.costs.len()] += multiple,
        }
    }

    fn compute_values(&mut self, factors: &Factors) {
        for index in 0..self.variables.len() {
            let variable = &mut self.variables[index];
            if let Some(basic) = self.basis.get_mut(variable.place as usize) {
                (basic.lower, basic.upper) = (variable.lower, variable.upper);
                continue;
            }
            let stays_up = variable.reduced_cost <= NEGLIGIBLE && variable.value == variable.upper;
            let value = if variable.reduced_cost < -NEGLIGIBLE || stays_up { variable.upper } else { variable.lower };
            variable.value = value;
            self.subtract_column(index, value);
        }
        factors.solve(&mut self.right, &mut self.basic_values);
        self.objective = self.costs.iter().enumerate().map(|(column, cost)| cost * self.value(column)).sum();
        self.work += 3 * self.variables.len() + self.entries / 2 + factors.size;
    }

    fn leaving(&mut self) -> Option<usize> {
        let (mut leaving, mut best) = (None, 0.0);
        for (place, (basic, value)) in self.basis.iter().zip(&self.basic_values).enumerate() {
            let violation = (basic.lower - value).max(value - basic.upper);
            if violation > TOLERANCE && violation * violation > best * basic.edge_weight {
                (leaving, best) = (Some(place), violation * violation / basic.edge_weight);
            }
        }
        self.work += self.basis.len();
        leaving
    }

    /// Computes by how much each nonbasic variable moves the one at `place` in `direction`, towards its bound.
    fn compute_row(&mut self, place: usize, direction: f64, factors: &Factors) {
        self.right[place] = -direction;
        factors.solve_transposed(&mut self.right, &mut self.inverse_row);
        self.tableau_row.clear();
        let count = self.costs.len();
        for (row, &factor) in self.inverse_row.iter().enumerate().filter(|entry| entry.1.abs() > NEGLIGIBLE) {
            self.tableau_row.push(((count + row) as u32, -factor));
            for &(column, value) in &self.rows[row] {
                let sum = &mut self.by_column[column as usize];
                if *sum == 0.0 {
                    self.tableau_row.push((column, 0.0));
                }
                *sum += factor * value;
            }
            self.work += 2 * self.rows[row].len();
        }
        self.work += 6 * self.tableau_row.len();
        self.tableau_row.retain_mut(|(index, value)| {
            self.by_column.get_mut(*index as usize).into_iter().for_each(|sum| *value = std::mem::take(sum));
            value.abs() > NEGLIGIBLE && self.variables[*index as usize].place == NONBASIC
        });
    }

    /// Returns the entering variable with its dual step, and those that change to their other bound before.
    fn ratio_test(&mut self, mut violation: f64) -> Option<(usize, f64, Vec<u32>)> {
        let mut breakpoints = Vec::new();
        for &(index, rate) in &self.tableau_row {
            let Variable { lower, upper, value, reduced_cost, .. } = self.variables[index as usize];
            if lower < upper && rate.abs() > LEAST_PIVOT && (rate > 0.0) == (value == lower) {
                // Steps are not negative, so their bits are in their order.
                let step = (reduced_cost / rate).max(0.0).abs();
                breakpoints.push(std::cmp::Reverse((step.to_bits(), rate.abs().to_bits(), index)));
            }
        }
        let (mut breakpoints, mut passed) = (std::collections::BinaryHeap::from(breakpoints), Vec::new());
        self.work += 4 * breakpoints.len();
        while violation > TOLERANCE {
            let (step, rate, index) = breakpoints.pop()?.0;
            let variable = &self.variables[index as usize];
            violation -= f64::from_bits(rate) * (variable.upper - variable.lower);
            passed.push((f64::from_bits(step), f64::from_bits(rate), index));
            self.work += 20;
        }
        // A shorter step is better than a tiny pivot.
        let least = passed.iter().map(|it| it.1 / 100.0).fold(0.0, f64::max);
        let last = passed.iter().rposition(|it| it.1 >= least)?;
        Some((passed[last].2 as usize, passed[last].0, passed[..last].iter().map(|it| it.2).collect()))
    }

    fn pivot(&mut self, place: usize, factors: &mut Factors) -> Option<Verdict> {
        let (leaving, value) = (self.basis[place], self.basic_values[place]);
        let (direction, bound) = if value < leaving.lower { (1.0, leaving.lower) } else { (-1.0, leaving.upper) };
        self.compute_row(place, direction, factors);
        self.work += 5 * factors.size + 6 * self.basis.len();
        self.update_work += 4 * (factors.size - self.fresh_size);
        let Some((entering, dual_step, flips)) = self.ratio_test((bound - value).abs()) else {
            return Some(Verdict::Infeasible);
        };
        self.flip(&flips, factors);
        self.subtract_column(entering, -1.0);
        let [column, products] = &mut self.solutions;
        factors.solve(&mut self.right, column);
        let pivot = column[place];
        if pivot.abs() < LEAST_PIVOT / 2.0 {
            // The row and the column disagree.
            (self.update_work, self.failures) = (usize::MAX / 2, self.failures + 1);
            return None;
        }
        self.right.copy_from_slice(&self.inverse_row);
        factors.solve(&mut self.right, products);
        let edge_weight: f64 = self.inverse_row.iter().map(|value| value * value).sum();
        let step = (self.basic_values[place] - bound) / pivot;
        for (index, &entry) in column.iter().enumerate().filter(|entry| entry.1.abs() > NEGLIGIBLE) {
            let (weight, ratio) = (&mut self.basis[index].edge_weight, entry / pivot);
            *weight =
                (*weight + ratio * (2.0 * direction * products[index] + ratio * edge_weight)).max(LEAST_EDGE_WEIGHT);
            self.basic_values[index] -= step * entry;
        }
        factors.replace(place, column);
        let Variable { lower, upper, value, reduced_cost, .. } = self.variables[entering];
        self.objective += reduced_cost * step;
        self.tableau_row
            .iter()
            .for_each(|&(index, rate)| self.variables[index as usize].reduced_cost -= dual_step * rate);
        let left = &mut self.variables[leaving.variable as usize];
        (left.place, left.value, left.reduced_cost) = (NONBASIC, bound, direction * dual_step);
        (self.variables[entering].place, self.variables[entering].reduced_cost) = (place as u32, 0.0);
        let edge_weight = (edge_weight / (pivot * pivot)).max(LEAST_EDGE_WEIGHT);
        self.basis[place] = Basic { variable: entering as u32, lower, upper, edge_weight };
        self.basic_values[place] = value + step;
        self.pivots += 1;
        None
    }

    /// Moves nonbasic variables to their other bounds.
    fn flip(&mut self, flips: &[u32], factors: &Factors) {
        for &index in flips {
            let variable = &mut self.variables[index as usize];
            let other = if variable.value == variable.lower { variable.upper } else { variable.lower };
            let change = other - std::mem::replace(&mut variable.value, other);
            self.objective += variable.reduced_cost * change;
            self.subtract_column(index as usize, change);
        }
        if !flips.is_empty() {
            factors.solve(&mut self.right, &mut self.solutions[0]);
            self.basic_values.iter_mut().zip(&self.solutions[0]).for_each(|(value, change)| *value += change);
        }
    }

    pub fn memory(&self) -> usize {
        let vectors = 2 * bytes_of(&self.costs) + 5 * bytes_of(&self.right) + bytes_of(&self.basis);
        let matrix = 2 * self.rows.memory() + bytes_of(&self.columns);
        vectors + matrix + bytes_of(&self.variables) + self.factors.as_ref().map_or(0, Factors::memory)
    }
}
