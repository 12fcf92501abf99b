//! Zero-half cuts (Caprara and Fischetti, 1996): half of a sum of inequalities whose weights are even and whose degree
//! is odd, rounded up. The cover of an odd cycle is the best known.
//!
//! An inequality with at most two odd weights is an edge between their variables, as long as its slack. A cycle with an
//! odd number of odd degrees that is shorter than 1 gives a cut that the solution violates.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::LinearProgram;
use crate::engine::sat::Var;
use crate::engine::search::pseudo_boolean::inequality::{Combination, Inequality, MOST_WEIGHT};
use crate::graph::Lists;

/// A slack of 1 has this length. Each edge is longer by one, so that short cycles are preferred.
const UNIT: u32 = 1 << 20;
const LONGEST: u32 = UNIT / 10 * 9;
/// The searches of a round may follow each edge so many times, and so many edges in all, since they cannot pause.
const EFFORT: usize = 30;
const MOST_FOLLOWED: usize = 1_000_000;

/// It leads to a node of the doubled graph: twice a variable, plus the parity of the way there.
#[derive(Clone, Copy, Default)]
struct Arc {
    target: u32,
    length: u32,
    row: u32,
}

struct Paths {
    arcs: Lists<Arc>,
    /// For each node, the arc back with the length of the whole way.
    reached: Vec<Option<Arc>>,
    followed: usize,
}

impl Paths {
    /// The arcs of a shortest odd cycle through `var`, by Dijkstra's algorithm.
    fn odd_cycle(&mut self, var: u32) -> Vec<Arc> {
        let (mut queue, mut visited) = (BinaryHeap::from([Reverse((0, 2 * var, 2 * var, 0))]), Vec::new());
        while let Some(Reverse((length, node, from, row))) = queue.pop() {
            if self.reached[node as usize].is_some() {
                continue;
            }
            self.reached[node as usize] = Some(Arc { target: from, length, row });
            visited.push(node);
            if node == 2 * var + 1 {
                break;
            }
            for arc in &self.arcs[node as usize / 2] {
                let next = arc.target ^ node & 1;
                self.followed += 1;
                if length + arc.length < LONGEST && self.reached[next as usize].is_none() {
                    queue.push(Reverse((length + arc.length, next, node, arc.row)));
                }
            }
        }
        let back = |node: u32| self.reached[node as usize].filter(|_| node != 2 * var);
        let cycle = std::iter::successors(back(2 * var + 1), |arc| back(arc.target)).collect();
        visited.into_iter().for_each(|node| self.reached[node as usize] = None);
        cycle
    }
}

impl LinearProgram {
    /// The two ends of the row's edge, and the rest of it. The constant's variable stands for a missing end.
    fn edge(&self, row: Inequality) -> Option<([u32; 2], u32, u32)> {
        let length = (-self.lack(row)).max(0.0) * f64::from(UNIT);
        let odd = || row.terms.iter().filter(|term| term.weight % 2 == 1).map(|term| term.lit);
        let (is_short, mut ends, mut parity) = (odd().count() <= 2, Vec::new(), row.degree as u32);
        for lit in odd().take_while(|_| length < LONGEST.into()) {
            if is_short || !self.holds(lit) && !self.holds(!lit) {
                ends.push(lit.var().0);
                parity ^= u32::from(!lit.is_positive());
            } else {
                parity ^= u32::from(self.holds(lit));
            }
        }
        let end = |index: usize| ends.get(index).copied().unwrap_or(0);
        matches!(ends.len(), 1 | 2).then(|| ([end(0), end(1)], parity & 1, 1 + length as u32))
    }

    /// Adds cuts from so many inequalities that the solution violates. Returns whether there were any.
    pub fn cut<'a>(&mut self, count: usize, get: impl Fn(usize) -> Inequality<'a>, sum: &mut Combination) -> bool {
        let edges: Vec<_> = (0..count).filter_map(|row| Some((row as u32, self.edge(get(row))?))).collect();
        let arcs = Lists::group(self.var_count, |add| {
            for &(row, ([one, other], parity, length)) in &edges {
                add(one as usize, Arc { target: 2 * other + parity, length, row });
                add(other as usize, Arc { target: 2 * one + parity, length, row });
            }
        });
        let mut paths = Paths { arcs, reached: vec![None; 2 * self.var_count], followed: 0 };
        let (mut is_used, rows) = (vec![false; self.var_count], self.rows.len());
        for var in 1..self.var_count {
            let lit = Var(var as u32).lit(true);
            if is_used[var]
                || self.holds(lit)
                || self.holds(!lit)
                || paths.followed > MOST_FOLLOWED.min(EFFORT * edges.len())
            {
                continue;
            }
            sum.clear();
            for arc in paths.odd_cycle(var as u32) {
                is_used[arc.target as usize / 2] = true;
                sum.add(get(arc.row as usize), 1);
            }
            sum.divide(2, |lit| self.value(lit) < 0.5);
            if (1..MOST_WEIGHT).contains(&sum.saturate()) {
                let terms: Vec<_> = sum.stored_terms().collect();
                let cut = Inequality { terms: &terms, degree: sum.stored_degree() };
                if self.lack(cut) > 0.01 {
                    self.add_row(cut);
                }
            }
        }
        self.ticks += (4 * (count + paths.followed) + 2 * self.var_count) as u64;
        self.cuts += (self.rows.len() - rows) as u64;
        self.rows.len() > rows
    }
}
