//! Generators of a problem's symmetries that move few variables, as those are best broken. They come from a chain of
//! stabilisers, and a search ends as soon as the identity can complete it (Darga, Sakallah and Markov's saucy, 2008).
//!
//! Colours are hashes, so each generator is checked against the constraints themselves.

use rustc_hash::FxHashSet;

use super::automorphisms::mark_orbit;
use super::colouring::{Colouring, Graph};
use super::permutation::Permutation;
use crate::engine::compile::Problem;
use crate::engine::sat::Lit;
use crate::engine::sat::linear::Term;
use crate::graph::Lists;
use crate::runtime::Meter;

/// The refinements may read about so many literals, times their rounds.
const EFFORT: usize = 60_000_000;
/// The generators may have so many variables in all.
const MOST_IMAGES: usize = 4_000_000;
/// So many images that lead to no symmetry end a level.
const MOST_FAILURES: usize = 3;

#[derive(Default)]
pub(super) struct Generators {
    pub permutations: Vec<Permutation>,
    /// The group has at least so many elements.
    pub order: f64,
}

/// The constraints of a problem, in a form in which equal ones are equal.
struct Checker<'a> {
    problem: &'a Problem,
    clauses: FxHashSet<&'a [Lit]>,
    sums: FxHashSet<(Vec<Term>, i64)>,
}

fn sorted<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.collect();
    items.sort_unstable();
    items
}

impl Checker<'_> {
    async fn is_symmetry(&self, map: &Permutation, meter: &Meter) -> bool {
        let image = |lit: Lit| lit.through(map.0[lit.var().index()]);
        let mut is_image = vec![false; map.0.len()];
        if map.0.iter().any(|lit| std::mem::replace(&mut is_image[lit.var().index()], true)) {
            return false;
        }
        for clause in self.problem.clauses.iter() {
            let moves = clause.iter().any(|&lit| image(lit) != lit);
            if moves && !self.clauses.contains(&sorted(clause.iter().map(|&lit| image(lit)))[..]) {
                return false;
            }
            meter.spend(1 + usize::from(moves) * (6 + clause.len())).await;
        }
        for sum in &self.problem.at_mosts {
            if !self.sums.contains(&(sorted(sum.terms.iter().map(|term| (image(term.0), term.1))), sum.capacity)) {
                return false;
            }
            meter.spend(6 + 2 * sum.terms.len()).await;
        }
        true
    }
}

struct Search<'a> {
    graph: &'a Graph<'a>,
    checker: Checker<'a>,
    refinements_left: usize,
    meter: &'a Meter,
}

impl Search<'_> {
    async fn individualise(&mut self, colouring: &Colouring, lit: Lit) -> Option<Colouring> {
        self.refinements_left = self.refinements_left.checked_sub(1)?;
        Some(self.graph.individualise(colouring, lit, self.meter).await)
    }

    /// A symmetry that takes the colouring `from` to what becomes of `parent` when `target` is individualised.
    async fn symmetry(&mut self, from: &Colouring, parent: &Colouring, target: Lit) -> Option<Permutation> {
        let (mut left, mut right) = (from.clone(), self.individualise(parent, target).await?);
        while left.invariant() == right.invariant() {
            let colours = |lit: Lit| (left.colours[lit.index()], right.colours[lit.index()]);
            let moved = || self.graph.lits.iter().copied().filter(|&lit| colours(lit).0 != colours(lit).1);
            self.meter.spend(self.graph.lits.len()).await;
            let Some(open) = moved().find(|&lit| left.cells[&colours(lit).0].size > 1) else {
                let mut map = Permutation::identity(left.colours.len() / 2);
                for lit in moved().filter(|lit| lit.is_positive()) {
                    map.0[lit.var().index()] = right.cells.get(&colours(lit).0)?.first;
                }
                return self.checker.is_symmetry(&map, self.meter).await.then_some(map);
            };
            // An exchange of two literals leaves most others alone.
            let images = moved().filter(|&lit| colours(lit).1 == colours(open).0);
            let image = images.min_by_key(|&lit| colours(lit).0 != colours(open).1)?;
            (left, right) = (self.individualise(&left, open).await?, self.individualise(&right, image).await?);
        }
        None
    }

    /// Goes down the chain, and adds to each of the `levels` symmetries that take its literal out of its known orbit:
    /// all such if it `completes` the orbits, or else one. Returns the product of the orbits' sizes.
    async fn descend(
        &mut self,
        root: &Colouring,
        order: &[Lit],
        levels: &mut Vec<Vec<Permutation>>,
        completes: bool,
    ) -> f64 {
        let (mut colouring, mut product) = (root.clone(), 1.0);
        for level in 0.. {
            let is_open = |lit: &&Lit| colouring.cells[&colouring.colours[lit.index()]].size > 1;
            let Some(&base) = order.iter().find(is_open) else { break };
            let Some(next) = self.individualise(&colouring, base).await else { break };
            levels.resize_with(levels.len().max(level + 1), Vec::new);
            let alike = |lit: &Lit| colouring.colours[lit.index()] == colouring.colours[base.index()];
            let cell: Vec<Lit> = order.iter().flat_map(|&lit| [lit, !lit]).filter(alike).collect();
            let (mut is_reached, mut failures) = (vec![false; root.colours.len()], 0);
            mark_orbit(base, levels[level..].iter().flatten(), &mut is_reached);
            for &target in &cell {
                if failures == MOST_FAILURES || !completes && !levels[level].is_empty() {
                    break;
                } else if !is_reached[target.index()] {
                    let found = self.symmetry(&next, &colouring, target).await;
                    failures += usize::from(found.is_none());
                    levels[level].extend(found);
                    mark_orbit(base, levels[level..].iter().flatten(), &mut is_reached);
                }
            }
            product *= cell.iter().filter(|lit| is_reached[lit.index()]).count() as f64;
            self.meter.spend(order.len() + cell.len() * levels.len()).await;
            colouring = next;
        }
        product
    }
}

/// The chain fixes the literals in their `order`, which has one for each variable of the `graph`. At first each is
/// only exchanged with the next that is like it, which for interchangeable rows breaks all symmetry.
pub(super) async fn find(
    problem: &Problem,
    graph: &Graph<'_>,
    root: &Colouring,
    order: &[Lit],
    meter: &Meter,
) -> Generators {
    let (mut clauses, mut known, mut size) = (Lists::default(), FxHashSet::default(), problem.var_count);
    for clause in problem.clauses.iter() {
        clauses.push(sorted(clause.iter().copied()));
        size += clause.len();
        meter.spend(3 + clause.len()).await;
    }
    for clause in clauses.iter() {
        known.insert(clause);
        meter.spend(4).await;
    }
    size += problem.at_mosts.iter().map(|sum| sum.terms.len()).sum::<usize>();
    let sums = problem.at_mosts.iter().map(|sum| (sorted(sum.terms.iter().copied()), sum.capacity)).collect();
    let refinements_left = (EFFORT / size).min(MOST_IMAGES / problem.var_count);
    let mut search = Search { graph, checker: Checker { problem, clauses: known, sums }, refinements_left, meter };
    let mut levels = Vec::new();
    let adjacent = search.descend(root, order, &mut levels, false).await;
    let order = search.descend(root, order, &mut levels, true).await.max(adjacent);
    Generators { permutations: levels.into_iter().flatten().collect(), order }
}
