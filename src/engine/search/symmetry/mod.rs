//! Symmetries of a compiled program, for a search that first tries the assignments which keep some.
//!
//! Beside the exact ones there are *partial* ones, which keep all constraints but those at a boundary: a shift along a
//! line is one. Without one variable of its boundary, a problem may have symmetries that the whole has not. Such a one
//! and an exact one in turn make a partial symmetry, as two reflections make a translation.
//!
//! Nothing in this file need be right for an answer to be right. Orbits only add equalities, and a search under them
//! still has every constraint. `breaking` refutes by symmetries, so its `generators` are checked.

mod automorphisms;
pub(super) mod breaking;
mod colouring;
mod generators;
mod lex_leader;
mod permutation;
#[cfg(test)]
mod tests;

use rand::Rng;
use rand::seq::IndexedRandom;

use self::colouring::{Colouring, Graph};
pub(super) use self::permutation::Orbits;
use self::permutation::Permutation;
use crate::engine::Random;
use crate::engine::compile::Problem;
use crate::engine::sat::{Lit, Var};
use crate::graph::Lists;
use crate::runtime::Meter;

/// A random symmetry is a product of up to so many of those that were found.
const LONGEST_WORD: usize = 7;
/// So many kinds of variable are tried as the boundary, beginning with those in the fewest constraints.
const BOUNDARIES_TRIED: usize = 3;
/// Where more literals than this look alike, the exact symmetries are plenty.
const LARGEST_CELL_WITH_BOUNDARY: usize = 32;
const PRODUCTS_TRIED: usize = 8;
const LEAST_CHAIN: usize = 8;

pub(super) struct Symmetries {
    exact: Vec<Permutation>,
    /// Each with the length of its longest chain.
    partial: Vec<(Permutation, usize)>,
    colours: Vec<u64>,
}

impl Symmetries {
    /// The variables of each of the `groups` stand for one thing, and leave the problem only together.
    pub async fn find(problem: &Problem, groups: &Lists<Lit>, random: &mut Random, meter: &Meter) -> Option<Self> {
        let graph = Graph::new(problem, meter).await;
        let root = graph.colouring(meter).await;
        let exact = automorphisms::sample(&graph, &root, random, meter).await;
        if exact.is_empty() {
            return None;
        }
        let boundaries = boundaries(&graph, &root);
        let mut symmetries = Self { exact, partial: Vec::new(), colours: root.colours };
        for boundary in boundaries {
            let alone = [boundary.lit(true)];
            let group = groups.iter().find(|lits| lits.iter().any(|lit| lit.var() == boundary)).unwrap_or(&alone);
            let rest = without(problem, group, meter).await;
            let graph = Graph::new(&rest, meter).await;
            for near in automorphisms::sample(&graph, &graph.colouring(meter).await, random, meter).await {
                // One that keeps the colours of the whole is no more than a piece of an exact one.
                let colour = |lit: Lit| symmetries.colours[lit.index()];
                if graph.lits.iter().all(|&lit| near.of(lit).is_none_or(|image| colour(image) == colour(lit))) {
                    continue;
                }
                let products = (0..PRODUCTS_TRIED).map(|_| near.then(&symmetries.word(random)));
                let farthest = products.map(|map| (map.longest_chain(), map)).max_by_key(|product| product.0);
                symmetries
                    .partial
                    .extend(farthest.filter(|it| it.0 >= LEAST_CHAIN).map(|(longest_chain, map)| (map, longest_chain)));
                meter.spend(PRODUCTS_TRIED * problem.var_count).await;
            }
            if symmetries.has_partial() {
                break;
            }
        }
        Some(symmetries)
    }

    pub fn has_partial(&self) -> bool {
        !self.partial.is_empty()
    }

    /// The orbits of a random subgroup, with a power of a partial one if `is_partial`, in a few ticks for each
    /// variable.
    pub fn draw(&self, is_partial: bool, random: &mut Random) -> Option<Orbits> {
        let first = match self.partial.choose(random).filter(|_| is_partial) {
            Some((shift, longest_chain)) => {
                // Each doubling of the period is as likely as the next.
                let period = (*longest_chain as f64 / 2.0).powf(random.random()).round() as usize;
                shift.power(period).then(&self.word(random))
            }
            None => self.element(random),
        };
        let second = random.random_ratio(1, 3).then(|| self.element(random));
        Orbits::of(&[first].into_iter().chain(second).collect::<Vec<_>>(), &self.colours)
    }

    fn word(&self, random: &mut Random) -> Permutation {
        let letters = (0..random.random_range(0..=LONGEST_WORD)).filter_map(|_| self.exact.choose(random));
        letters.fold(Permutation::identity(self.colours.len() / 2), |word, letter| word.then(letter))
    }

    /// A random symmetry, or a power of one that has shorter cycles.
    fn element(&self, random: &mut Random) -> Permutation {
        let word = self.word(random);
        let length = word.steps_from(Lit(random.random_range(2..self.colours.len() as u32)));
        let divisors: Vec<usize> = (1..length).filter(|&divisor| length.is_multiple_of(divisor)).collect();
        match divisors.choose(random) {
            Some(&divisor) if random.random() => word.power(divisor),
            _ => word,
        }
    }

    pub fn memory(&self) -> usize {
        (self.exact.len() + self.partial.len() + 4) * self.colours.len() / 2 * size_of::<Lit>()
    }
}

/// Variables in few constraints, no two of which look alike.
fn boundaries(graph: &Graph, root: &Colouring) -> Vec<Var> {
    if root.cells.values().any(|cell| cell.size > LARGEST_CELL_WITH_BOUNDARY) {
        return Vec::new();
    }
    let first_alike = |lit: Lit| root.cells[&root.colours[lit.index()]].first.var();
    let mut vars: Vec<Var> = graph.lits.iter().map(|&lit| first_alike(lit)).collect();
    vars.sort_unstable_by_key(|&var| (graph.degrees[var.index()], var));
    vars.dedup();
    vars.truncate(BOUNDARIES_TRIED);
    vars
}

/// The constraints that have no variable of `group`.
async fn without(problem: &Problem, group: &[Lit], meter: &Meter) -> Problem {
    let mut stays = vec![true; problem.var_count];
    group.iter().for_each(|lit| stays[lit.var().index()] = false);
    let mut rest = Problem { var_count: problem.var_count, ..Problem::default() };
    for clause in problem.clauses.iter() {
        if clause.iter().all(|lit| stays[lit.var().index()]) {
            rest.clauses.push(clause.iter().copied());
        }
        meter.spend(1 + clause.len() / 8).await;
    }
    for sum in &problem.at_mosts {
        if sum.terms.iter().all(|term| stays[term.0.var().index()]) {
            rest.at_mosts.push(sum.clone());
        }
        meter.spend(1 + sum.terms.len() / 2).await;
    }
    rest
}
