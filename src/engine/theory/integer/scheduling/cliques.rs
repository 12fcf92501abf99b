//! Covers the edges of a graph with large cliques, greedily.

use crate::graph::Lists;

/// It looks at up to so many neighbours for each edge, and then leaves the other edges uncovered.
const WORK_PER_EDGE: usize = 64;

/// Takes each edge once, and a weight for each node. Heavy nodes join first. Each clique comes with the number of edges
/// that no earlier one has.
pub fn cover(edges: &[[u32; 2]], weights: &[i64]) -> Vec<(Vec<u32>, usize)> {
    let heaviest_first = |&node: &u32| (std::cmp::Reverse(weights[node as usize]), node);
    let mut arcs: Vec<_> =
        (0..).zip(edges).flat_map(|(edge, &[one, other]): (u32, _)| [(one, other, edge), (other, one, edge)]).collect();
    arcs.sort_unstable_by_key(|arc| (heaviest_first(&arc.1), arc.0));
    let neighbours =
        Lists::group(weights.len(), |add| arcs.iter().for_each(|&(from, to, edge)| add(from as usize, (to, edge))));
    let (mut is_covered, mut cliques, mut work) = (vec![false; edges.len()], Vec::new(), WORK_PER_EDGE * edges.len());
    // For each node, how many members of the growing clique it is joined to.
    let mut links = vec![0; weights.len()];
    for &(second, first, edge) in &arcs {
        if is_covered[edge as usize] || work == 0 {
            continue;
        }
        let (mut clique, mut fresh) = (Vec::new(), 0);
        let around = &neighbours[first as usize];
        let uncovered_first = [false, true]
            .map(|wanted| around.iter().filter(|it| is_covered[it.1 as usize] == wanted).collect::<Vec<_>>());
        for node in [first, second].into_iter().chain(uncovered_first.concat().into_iter().map(|it| it.0)) {
            if links[node as usize] == clique.len() {
                clique.push(node);
                neighbours[node as usize].iter().for_each(|it| links[it.0 as usize] += 1);
            }
        }
        clique.sort_unstable();
        for &member in &clique {
            work = work.saturating_sub(neighbours[member as usize].len());
            for &(other, edge) in &neighbours[member as usize] {
                links[other as usize] = 0;
                fresh += usize::from(
                    clique.binary_search(&other).is_ok() && !std::mem::replace(&mut is_covered[edge as usize], true),
                );
            }
        }
        cliques.push((clique, fresh));
    }
    cliques
}
