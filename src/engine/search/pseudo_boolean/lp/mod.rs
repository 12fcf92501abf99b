//! The linear relaxation of the inequalities. An inequality becomes a row only when a solution violates it.
//!
//! Floating point only chooses the multipliers. What the search learns is their sum of the rows, in exact integers.

mod factor;
mod odd_cycles;
pub mod projection;
mod simplex;

use rand::Rng;

pub use self::simplex::Verdict;
use self::simplex::{Simplex, TOLERANCE};
use super::inequality::{Combination, Inequalities, Inequality, Term};
use crate::engine::Random;
use crate::engine::sat::{Lit, Var};

const MOST_ROWS: usize = 20_000;
const MOST_FAILURES: u32 = 8;
/// One round adds at most so many rows, beside as many as there are.
const ROWS_PER_ROUND: usize = 500;
/// The multiplied weights of a sum add up to about this.
const SUM_SCALE: f64 = (1u64 << 56) as f64;
/// All costs together are perturbed by at most this much, in units of the objective, so that few steps are degenerate.
const PERTURBATION: f64 = 0.05;
const LEAST_PERTURBATION: f64 = 1e-8;

pub struct LinearProgram {
    simplex: Simplex,
    /// As they were before each was divided by its largest weight.
    rows: Inequalities,
    var_count: usize,
    /// The objective's terms negated, and their total weight.
    savings: Vec<Term>,
    total: i64,
    /// The objective is at most this.
    cutoff: i64,
    /// The objective is `cost_scale` times the simplex's, plus `cost_offset`.
    cost_scale: f64,
    cost_offset: f64,
    /// By how much the perturbation can have raised the simplex's objective.
    perturbation: f64,
    /// The objective's factor in the last sum.
    objective_factor: i64,
    ticks: u64,
    pub cuts: u64,
}

fn heaviest(terms: &[Term]) -> u32 {
    terms.iter().map(|term| term.weight).fold(1, u32::max)
}

fn signed(term: &Term) -> f64 {
    if term.lit.is_positive() { term.weight.into() } else { -f64::from(term.weight) }
}

/// The sum of `terms` if all variables are 0.
fn constant(terms: &[Term]) -> f64 {
    terms.iter().filter(|term| !term.lit.is_positive()).map(|term| f64::from(term.weight)).sum()
}

/// Makes `sum` a sum of whole multiples of the `rows`, nearly in the proportions that are given for them when each is
/// divided by its largest weight. Returns the factor of the last, unless a weight might have overflowed.
fn add_multiples(rows: &[(Inequality, f64)], sum: &mut Combination) -> Option<i64> {
    let scale = SUM_SCALE / rows.iter().map(|entry| entry.1).sum::<f64>();
    let (mut room, mut factor) = (1u64 << 60, 0);
    sum.clear();
    for &(row, multiplier) in rows {
        factor = (multiplier * scale / f64::from(heaviest(row.terms))) as u64;
        room = room.checked_sub(factor.checked_mul(heaviest(row.terms).into())?)?;
        sum.add(row, factor as i64);
    }
    Some(factor as i64)
}

impl LinearProgram {
    pub fn new(var_count: usize, objective: Vec<Term>, random: &mut Random) -> Self {
        let cost_scale = f64::from(heaviest(&objective));
        let step = (PERTURBATION / cost_scale / var_count as f64).max(LEAST_PERTURBATION);
        let step = if objective.is_empty() { 1.0 } else { step };
        let mut costs: Vec<f64> = (0..var_count).map(|_| step * random.random_range(0.5..1.0)).collect();
        objective.iter().for_each(|term| costs[term.lit.var().index()] += signed(term) / cost_scale);
        let total = objective.iter().map(|term| i64::from(term.weight)).sum();
        Self {
            var_count,
            total,
            cuts: 0,
            simplex: Simplex::new(costs),
            rows: Inequalities::default(),
            cutoff: total,
            cost_scale,
            cost_offset: constant(&objective),
            perturbation: step * var_count as f64,
            savings: objective.iter().map(|&term| Term { lit: !term.lit, ..term }).collect(),
            objective_factor: 0,
            ticks: 0,
        }
    }

    pub fn set_cutoff(&mut self, most: i64) {
        self.cutoff = self.cutoff.min(most);
    }

    /// Frees all variables but those that have a `value`.
    pub fn fix(&mut self, value: impl Fn(Lit) -> Option<bool>) {
        let bounds = |column| value(Var(column as u32).lit(true)).map_or((0.0, 1.0), |it| (it.into(), it.into()));
        self.simplex.set_bounds(bounds);
    }

    /// Works for about `ticks` on the relaxation of so many inequalities.
    pub fn solve<'a>(&mut self, count: usize, get: impl Fn(usize) -> Inequality<'a>, ticks: u64) -> Option<Verdict> {
        let cutoff = (self.cutoff as f64 - self.cost_offset) / self.cost_scale + self.perturbation + TOLERANCE;
        let verdict = self.simplex.solve(cutoff, self.simplex.ticks() + ticks)?;
        (verdict != Verdict::Optimal || !self.separate(count, get)).then_some(verdict)
    }

    /// Adds the inequalities that the solution violates most. Returns whether there were any.
    fn separate<'a>(&mut self, count: usize, get: impl Fn(usize) -> Inequality<'a>) -> bool {
        let mut violated = Vec::new();
        for (index, row) in (0..count).map(|index| (index, get(index))) {
            self.ticks += 1 + row.terms.len() as u64 / 2;
            let lack = self.lack(row);
            if lack > 0.0 && lack > 10.0 * TOLERANCE * f64::from(heaviest(row.terms)) {
                violated.push((lack / f64::from(heaviest(row.terms)), index));
            }
        }
        violated.sort_by(|one, other| other.0.total_cmp(&one.0));
        violated.truncate(ROWS_PER_ROUND + self.rows.len());
        violated.iter().for_each(|&(_, index)| self.add_row(get(index)));
        !violated.is_empty()
    }

    fn add_row(&mut self, Inequality { terms, degree }: Inequality) {
        let scale = f64::from(heaviest(terms));
        let entries = terms.iter().map(|term| (term.lit.var().0, signed(term) / scale));
        self.simplex.add_row(entries, (degree as f64 - constant(terms)) / scale);
        self.rows.push(terms.iter().copied(), degree);
    }

    /// Makes `sum` the sum of the rows and of the cutoff that should prove the `verdict`, if there is one.
    pub fn combine(&mut self, verdict: Verdict, sum: &mut Combination) -> bool {
        if verdict != Verdict::Infeasible && self.savings.is_empty() {
            return false;
        }
        let rows = self.rows.iter().enumerate().map(|(index, row)| (row, self.simplex.multiplier(verdict, index)));
        let cutoff = (Inequality { terms: &self.savings, degree: self.total - self.cutoff }, 1.0);
        let mut used: Vec<_> = rows.filter(|entry| entry.1 > factor::NEGLIGIBLE).collect();
        used.extend((verdict != Verdict::Infeasible).then_some(cutoff));
        self.ticks += (self.rows.len() / 4 + used.iter().map(|entry| entry.0.terms.len()).sum::<usize>()) as u64;
        add_multiples(&used, sum).inspect(|&factor| self.objective_factor = factor).is_some()
    }

    /// What the objective is at least, if the last sum has this `slack`: a cutoff that much lower would violate it.
    pub fn lower_bound(&self, slack: i128) -> i64 {
        slack.checked_div(self.objective_factor.into()).map_or(0, |room| (i128::from(self.cutoff) - room).max(0) as i64)
    }

    #[inline]
    fn value(&self, lit: Lit) -> f64 {
        let value = self.simplex.value(lit.var().index());
        if lit.is_positive() { value } else { 1.0 - value }
    }

    /// By how much the solution falls short of `row`.
    fn lack(&self, row: Inequality) -> f64 {
        row.degree as f64 - row.terms.iter().map(|term| f64::from(term.weight) * self.value(term.lit)).sum::<f64>()
    }

    /// Whether `lit` is wholly true in the solution.
    pub fn holds(&self, lit: Lit) -> bool {
        self.value(lit) > 1.0 - 10.0 * TOLERANCE
    }

    pub fn rounded(&self, var: Var) -> Lit {
        var.lit(self.simplex.value(var.index()) >= 0.5)
    }

    /// Whether it has outgrown the simplex method.
    pub fn is_too_large(&self) -> bool {
        self.rows.len() > MOST_ROWS || self.simplex.failures > MOST_FAILURES
    }

    pub fn ticks(&self) -> u64 {
        self.ticks + self.simplex.ticks()
    }

    pub fn pivots(&self) -> u64 {
        self.simplex.pivots
    }

    pub fn memory(&self) -> usize {
        self.simplex.memory() + self.rows.memory() + size_of_val(&self.savings[..])
    }
}
