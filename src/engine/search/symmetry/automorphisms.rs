//! Random symmetries of a problem, from random paths down the individualisation-refinement tree (as in Anders and
//! Schweitzer's dejavu, 2021).
//!
//! A path individualises literals and refines, until all colours differ. A second path that makes other choices
//! and meets the same colours on its way gives a symmetry. There is no backtracking: a few symmetries are enough.

use std::cmp::Reverse;

use rand::seq::IndexedRandom;

use super::colouring::{Colouring, Graph};
use super::permutation::Permutation;
use crate::engine::Random;
use crate::engine::sat::Lit;
use crate::runtime::Meter;

/// So many random symmetries generate almost any group, and so many wrong choices end the search.
const ENOUGH: usize = 6;
const MOST_FAILURES: usize = 8;
const MOST_LEVELS: usize = 256;
/// Once only one literal in so many is undecided, a path goes at most so many levels on. The rest has no image.
const FEW_UNDECIDED: usize = 8;
const LAST_LEVELS: usize = 3;

/// One choice of the first path.
struct Level {
    colour: u64,
    lit: Lit,
    /// Of the colouring that follows.
    invariant: u64,
}

/// `root` is the graph's coarsest colouring.
pub(super) async fn sample(
    graph: &Graph<'_>,
    root: &Colouring,
    random: &mut Random,
    meter: &Meter,
) -> Vec<Permutation> {
    // What leaves most literals where they are makes no problem much smaller.
    if root.undecided() * 2 < graph.lits.len() {
        return Vec::new();
    }
    let (levels, leaf) = first_path(graph, root, meter).await;
    let (mut permutations, mut failures) = (Vec::new(), 0);
    let Some(top) = levels.first() else { return permutations };
    let mut is_tried = vec![false; root.colours.len()];
    while permutations.len() < ENOUGH && failures < MOST_FAILURES {
        mark_orbit(top.lit, permutations.iter(), &mut is_tried);
        let mut reached: Option<Colouring> = None;
        let mut depth = 0;
        while depth < levels.len() && failures < MOST_FAILURES {
            let (level, colouring) = (&levels[depth], reached.as_ref().unwrap_or(root));
            let mut cell: Vec<Lit> = graph.lits.clone();
            cell.retain(|lit| colouring.colours[lit.index()] == level.colour);
            // A choice that no known symmetry reaches gives a new one for sure.
            if depth == 0 && (levels.len() == 1 || cell.iter().any(|lit| !is_tried[lit.index()])) {
                cell.retain(|lit| !is_tried[lit.index()]);
            }
            let Some(&lit) = cell.choose(random) else { return permutations };
            is_tried[lit.index()] |= depth == 0;
            let next = graph.individualise(colouring, lit, meter).await;
            if next.invariant() == level.invariant {
                (reached, depth) = (Some(next), depth + 1);
            } else {
                failures += 1;
            }
        }
        permutations.extend(reached.filter(|_| depth == levels.len()).map(|other| between(&leaf, &other)));
    }
    permutations
}

async fn first_path(graph: &Graph<'_>, root: &Colouring, meter: &Meter) -> (Vec<Level>, Colouring) {
    let (mut levels, mut colouring, mut late_levels) = (Vec::new(), root.clone(), 0);
    while levels.len() < MOST_LEVELS && late_levels < LAST_LEVELS {
        // The busiest literals are at the heart of a problem, where one choice decides most.
        let open = colouring.cells.iter().filter(|(_, cell)| cell.size > 1);
        let best =
            open.max_by_key(|(_, cell)| (graph.degrees[cell.first.var().index()], cell.size, Reverse(cell.first)));
        let Some((&colour, &cell)) = best else { break };
        colouring = graph.individualise(&colouring, cell.first, meter).await;
        levels.push(Level { colour, lit: cell.first, invariant: colouring.invariant() });
        late_levels += usize::from(colouring.undecided() * FEW_UNDECIDED < graph.lits.len());
    }
    (levels, colouring)
}

pub(super) fn mark_orbit<'a>(
    start: Lit,
    permutations: impl Iterator<Item = &'a Permutation> + Clone,
    marks: &mut [bool],
) {
    let (mut pending, mut is_reached) = (vec![start], vec![false; marks.len()]);
    while let Some(lit) = pending.pop() {
        if !std::mem::replace(&mut is_reached[lit.index()], true) {
            marks[lit.index()] = true;
            pending.extend(permutations.clone().filter_map(|map| map.of(lit)));
        }
    }
}

/// Takes each literal that is alone with its colour in `from` to the one that has that colour in `to`.
fn between(from: &Colouring, to: &Colouring) -> Permutation {
    let mut map = Permutation(vec![Lit::FALSE; from.colours.len() / 2]);
    for (colour, cell) in from.cells.iter().filter(|(_, cell)| cell.size == 1 && cell.first.is_positive()) {
        map.0[cell.first.var().index()] = to.cells.get(colour).map_or(Lit::FALSE, |image| image.first);
    }
    map
}
