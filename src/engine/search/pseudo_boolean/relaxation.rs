//! A compiled program as inequalities. Loops and theories are left out, so every model satisfies them.

use super::cliques::ExclusionGraph;
use super::inequality::{Inequalities, Term};
use super::lp::projection;
use super::parity;
use crate::engine::compile::{Objective, Problem};
use crate::options::{Technique, Techniques};
use crate::runtime::Meter;

/// The longest run of projections has so many passes, and more on a small problem: so many terms' worth, up to a limit.
const PASSES_IF_ALL_COUNTS: f64 = 20.0;
const FREE_TERMS: usize = 2_000_000;
const MOST_PASSES: usize = 128;

#[derive(Default)]
pub struct Relaxation {
    pub var_count: usize,
    pub rows: Inequalities,
    pub cliques: usize,
    /// The technique that has shown that it has no solution.
    pub refuter: Option<Technique>,
    /// From 0 to 1: how much of the problem is counting.
    pub counting: f64,
}

impl Relaxation {
    pub async fn new(problem: Problem, objectives: &[Objective], without: Techniques, meter: &Meter) -> Self {
        let (mut rows, mut graph) = (Inequalities::default(), ExclusionGraph::new(&problem, meter).await);
        problem.fixed.iter().for_each(|&lit| rows.push_clause(&[lit]));
        let recovers = !without.contains(Technique::Cliques);
        let cliques = if recovers { graph.cliques(meter).await } else { Default::default() };
        for clique in cliques.iter() {
            rows.push(clique.iter().map(|&lit| Term { lit: !lit, weight: 1 }), clique.len() as i64 - 1);
            meter.spend(clique.len()).await;
        }
        let mut is_counted = vec![false; problem.var_count];
        let in_cliques = cliques.iter().filter(|clique| clique.len() > 3).flatten().copied();
        let sums = problem.at_mosts.iter().map(|sum| &sum.terms).chain(objectives.iter().map(|sum| &sum.terms));
        in_cliques.chain(sums.flatten().map(|term| term.0)).for_each(|lit| is_counted[lit.var().index()] = true);
        for mut sum in problem.at_mosts {
            if recovers {
                graph.lift(&mut sum, meter).await;
            }
            rows.push_at_most(&sum);
            meter.spend(2 + sum.terms.len()).await;
        }
        for clause in problem.clauses.iter() {
            if !graph.covers(clause) {
                rows.push_clause(clause);
            }
            meter.spend(1 + clause.len() / 2).await;
        }
        let (mut counted, mut all) = (0, 1);
        for row in rows.iter().skip(problem.fixed.len()) {
            all += row.terms.len();
            counted +=
                if row.terms.iter().all(|term| is_counted[term.lit.var().index()]) { row.terms.len() } else { 0 };
            meter.spend(1 + row.terms.len() / 4).await;
        }
        let (var_count, counting) = (problem.var_count, counted as f64 / all as f64);
        let most_passes = (PASSES_IF_ALL_COUNTS * counting) as usize + (FREE_TERMS / all).min(MOST_PASSES);
        let tries = |technique| counted > 0 && !without.contains(technique);
        let refuter = if tries(Technique::Parity) && parity::refutes(&rows, meter).await {
            Some(Technique::Parity)
        } else if tries(Technique::Projections) && projection::refutes(&rows, var_count, most_passes, meter).await {
            Some(Technique::Projections)
        } else {
            None
        };
        Self { var_count, rows, cliques: cliques.len(), refuter, counting }
    }
}
