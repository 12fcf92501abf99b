//! The least assignment of difference constraints, as clingo-dl reports it.
//!
//! It is the least one without negative values, with the origin as one more variable. Each group of variables that
//! constraints connect has an origin of its own, and is then shifted so that this is 0.

use std::collections::BinaryHeap;

use super::{IntegerProblem, Linear, Relation};
use crate::graph::{Components, Lists};
use crate::ground::AtomSet;

impl IntegerProblem {
    /// From any solution. A variable has no value unless a constraint that applies has it. The objective keeps its
    /// value, and of the two ways to satisfy `!=` the solution's stays.
    pub fn least_assignment(&self, atoms: &AtomSet, solution: &[i64]) -> Box<[Option<i64>]> {
        let count = self.variables.len();
        let groups = Components::new(&Lists::group(count, |add| {
            for constraint in &self.constraints {
                if let Relation::AtMostZero(sum) | Relation::NonZero(sum) = &constraint.relation
                    && let [(_, one), (_, other)] = sum.terms[..]
                {
                    add(one.index(), other.0);
                    add(other.index(), one.0);
                }
            }
        }));
        let origin_of = |var: usize| count + groups.of[var] as usize;
        let value = |node: usize| solution.get(node).map_or(0, |&value| i128::from(value));
        // An edge goes to a node that the first pushes up, and has the slack that the solution leaves.
        let edges = Lists::group(2 * count, |add| {
            self.for_each_active(atoms, solution, |sum, sign, slack| {
                let Some(first) = sum.terms.first() else { return };
                let with = |coefficient| sum.terms.iter().find(|term| term.0 * sign == coefficient);
                let node = |coefficient| with(coefficient).map_or(origin_of(first.1.index()), |term| term.1.index());
                add(node(1), (node(-1) as u32, slack));
            });
        });
        // Dijkstra's algorithm finds by how much each value can fall: at most to 0, and no further than its slacks allow.
        let mut falls: Vec<i128> = (0..2 * count).map(value).collect();
        let mut queue: BinaryHeap<_> = falls.iter().enumerate().map(|(node, &fall)| (-fall, node)).collect();
        let mut is_used = vec![false; 2 * count];
        while let Some((negated, node)) = queue.pop() {
            if falls[node] != -negated {
                continue;
            }
            for &(next, slack) in &edges[node] {
                let (next, fall) = (next as usize, i128::from(slack) - negated);
                (is_used[node], is_used[next]) = (true, true);
                if fall < falls[next] {
                    falls[next] = fall;
                    queue.push((-fall, next));
                }
            }
        }
        let least = |var: usize| (value(var) - falls[var] + falls[origin_of(var)]) as i64;
        (0..count).map(|var| is_used[var].then(|| least(var))).collect()
    }

    /// Visits each sum that, times a sign, must stay within a slack of what it is in the solution.
    fn for_each_active(&self, atoms: &AtomSet, solution: &[i64], mut visit: impl FnMut(&Linear, i64, i64)) {
        for constraint in self.constraints.iter().filter(|constraint| atoms.satisfies(constraint.condition)) {
            match &constraint.relation {
                Relation::AtMostZero(sum) => visit(sum, 1, -sum.value(solution)),
                Relation::NonZero(sum) => visit(sum, -sum.value(solution).signum(), sum.value(solution).abs() - 1),
                _ => unreachable!("difference logic has only sums"),
            }
        }
        self.objective.iter().for_each(|sum| [1, -1].into_iter().for_each(|sign| visit(sum, sign, 0)));
    }
}
