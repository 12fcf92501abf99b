//! Rectangles that may not overlap: a clause says for each two that one is left of, right of, below or above the other.
//! Seen along either axis they are tasks, which share the extent of the other axis as a resource.

use rustc_hash::FxHashMap;

use super::super::difference::Pairs;
use super::super::{Builder, Difference, View};
use super::cliques;
use super::cumulative::Resource;
use super::disjunctions::Disjunctions;
use super::distances::Distances;
use super::task::{Quantity, Task};
use crate::engine::sat::Lit;

/// The two opposite arcs of each axis.
type Separation = [[Difference; 2]; 2];

fn separation(clause: &[Lit], pairs: &Pairs) -> Option<Separation> {
    let arc = |&lit: &Lit| pairs.under(lit).iter().find(|arc| arc.offset > 0).copied();
    let mut arcs: [Difference; 4] = clause.iter().map(arc).collect::<Option<Vec<_>>>()?.try_into().ok()?;
    arcs.sort_unstable_by_key(|arc| (arc.from.min(arc.to), arc.from.max(arc.to), arc.from));
    let axes = [[arcs[0], arcs[1]], [arcs[2], arcs[3]]];
    axes.iter().all(|[one, other]| (one.from, one.to) == (other.to, other.from)).then_some(axes)
}

/// For each coordinate, the other one of its rectangle: that which most separations have with it.
fn partners(separations: &[Separation]) -> FxHashMap<View, View> {
    let mut counts: FxHashMap<(View, View), usize> = FxHashMap::default();
    for [along, across] in separations.iter().flat_map(|&[one, other]| [[one, other], [other, one]]) {
        along
            .iter()
            .for_each(|one| across.iter().for_each(|other| *counts.entry((one.from, other.from)).or_default() += 1));
    }
    let mut counts: Vec<_> = counts.into_iter().collect();
    counts.sort_unstable_by_key(|&(views, count)| (count, views));
    counts.into_iter().map(|counted| counted.0).collect()
}

/// What intervals with these starts and lengths lie within: a number, or a variable that follows them all.
fn extent(intervals: &[(View, i64)], distances: &mut Distances, builder: &Builder) -> Option<Quantity> {
    intervals.iter().for_each(|interval| distances.explore(interval.0));
    let first = intervals.iter().map(|interval| builder.lower(interval.0)).min()?;
    let last = intervals.iter().map(|&(start, length)| builder.upper(start) + length).max()?;
    let beyond = |end: View| {
        intervals.iter().try_fold(i64::MIN, |most, &(start, length)| {
            Some(most.max(length.checked_sub(distances.least(start, end)?)?))
        })
    };
    let ends = distances.from(intervals[0].0).filter_map(|(end, _)| Some((beyond(end)?, end)));
    let variable = ends.min().and_then(|(beyond, view)| Some(Quantity { view, offset: beyond.checked_sub(first)? }));
    variable.or_else(|| Some(Quantity::constant(last.checked_sub(first)?))).filter(|it| it.offset.abs() < i64::MAX / 4)
}

pub fn recognise(pairs: &Pairs, disjunctions: &Disjunctions, builder: &Builder) -> Vec<Resource> {
    let clauses = builder.solver.long_clauses();
    let separations: Vec<_> =
        clauses.filter(|lits| lits.len() == 4).filter_map(|lits| separation(lits, pairs)).collect();
    let partners = partners(&separations);
    // For each coordinate: the least length of its rectangle along its axis, and across.
    let mut sizes = vec![[i64::MAX; 2]; partners.keys().map(|view| view.index() + 1).max().unwrap_or(0)];
    let mut edges = Vec::new();
    for [along, across] in separations.iter().flat_map(|&[one, other]| [[one, other], [other, one]]) {
        let matching = along.map(|arc| across.iter().position(|other| other.from == partners[&arc.from]));
        if let [Some(one), Some(other)] = matching
            && one != other
        {
            for (arc, crossing) in along.iter().zip([across[one], across[other]]) {
                let size = &mut sizes[arc.from.index()];
                *size = [size[0].min(arc.offset), size[1].min(crossing.offset)];
            }
            edges.push(along.map(|arc| arc.from.0));
        }
    }
    // Two rectangles that cannot lie side by side have only the arcs of one axis.
    for arcs in disjunctions.iter().filter(|arcs| arcs[0].from < arcs[1].from) {
        let partner = |arc: Difference| partners.get(&arc.from).filter(|other| partners.get(other) == Some(&arc.from));
        let [Some(&one), Some(&other)] = arcs.map(partner) else { continue };
        for (axis, starts) in [arcs.map(|arc| arc.from), [one, other]].into_iter().enumerate() {
            starts
                .iter()
                .zip(arcs)
                .for_each(|(start, arc)| sizes[start.index()][axis] = arc.offset.min(sizes[start.index()][axis]));
            edges.push([starts[0].min(starts[1]).0, starts[0].max(starts[1]).0]);
        }
    }
    edges.retain(|ends| ends.iter().all(|&end| !sizes[end as usize].contains(&i64::MAX)));
    edges.sort_unstable();
    edges.dedup();
    let mut cliques = cliques::cover(&edges, &sizes.iter().map(|size| size[1]).collect::<Vec<_>>());
    cliques.retain(|(members, fresh)| super::is_worthwhile(members.len(), *fresh));
    let mut distances = (!cliques.is_empty()).then(|| Distances::new(builder));
    let resource = |(members, _): (Vec<u32>, usize)| {
        let across: Vec<_> = members.iter().map(|&start| (partners[&View(start)], sizes[start as usize][1])).collect();
        across
            .iter()
            .try_fold(0i64, |total, interval| total.checked_add(interval.1))
            .filter(|&total| total < i64::MAX / 4)?;
        let tasks =
            members.iter().map(|&start| Task::fixed(View(start), sizes[start as usize][0], sizes[start as usize][1]));
        Some(Resource {
            condition: Lit::TRUE,
            is_recognised: true,
            tasks: tasks.collect(),
            capacity: extent(&across, distances.as_mut()?, builder)?,
        })
    };
    cliques.into_iter().filter_map(resource).collect()
}
