//! Splits open variables into components that no constraint ties together, and describes each so that equal
//! descriptions mean equal counts.
//!
//! A description starts with the number of words that name its variables: pairs of a place and 32 bits of ranks.
//! Then come the states of those edges that these variables alone do not tell, in the order in which they were met.

use super::hypergraph::{Hypergraph, Kind};
use crate::engine::sat::{Assignment, Lit};
use crate::engine::search::enumerate::formula::Formula;
use crate::graph::Lists;

pub struct Splitter {
    pub graph: Hypergraph,
    /// For each variable and each edge, the last split that has met it.
    var_marks: Vec<u64>,
    edge_marks: Vec<u64>,
    mark: u64,
    open: Vec<u32>,
    queue: Vec<u32>,
    members: Vec<u32>,
    states: Vec<u32>,
    pub visits: u64,
}

/// The ranks of a description's variables, lowest first.
pub fn ranks(description: &[u32]) -> impl Iterator<Item = u32> {
    description[1..][..description[0] as usize].chunks_exact(2).flat_map(|pair| {
        let (base, mut rest) = (32 * pair[0], pair[1]);
        (0..rest.count_ones()).map(move |_| {
            let rank = base + rest.trailing_zeros();
            rest &= rest - 1;
            rank
        })
    })
}

impl Splitter {
    pub fn new(formula: &Formula) -> Self {
        let graph = Hypergraph::new(formula);
        Self {
            var_marks: vec![0; formula.var_count],
            edge_marks: vec![0; graph.kinds.len()],
            mark: 0,
            open: Vec::new(),
            queue: Vec::new(),
            members: vec![0; formula.var_count.div_ceil(32)],
            states: Vec::new(),
            visits: 0,
            graph,
        }
    }

    /// Describes in `parts` the components of the open ones among `ranks`, which rise. Returns how many variables are
    /// free beside them.
    pub fn split(
        &mut self,
        ranks: impl Iterator<Item = u32>,
        formula: &Formula,
        assignment: Assignment,
        parts: &mut Lists<u32>,
    ) -> u32 {
        self.mark += 1;
        let mut open = std::mem::take(&mut self.open);
        open.clear();
        open.extend(ranks.filter(|&rank| assignment.is_open(self.graph.vars[rank as usize].lit(true))));
        self.visits += 3 * open.len() as u64;
        let (mut unmet, mut free) = (open.len(), 0);
        for &first in &open {
            if std::mem::replace(&mut self.var_marks[self.graph.vars[first as usize].index()], self.mark) == self.mark {
                continue;
            }
            self.gather(first, unmet, formula, assignment);
            unmet -= self.queue.len();
            if self.queue.len() == 1 && self.states.is_empty() {
                free += 1;
            } else if let Some(&last) = self.queue.iter().max() {
                self.describe(first / 32..=last / 32, parts);
            }
        }
        self.open = open;
        free
    }

    /// Leaves in the queue the component of `first`, which has at most `unmet` variables, and notes its states.
    fn gather(&mut self, first: u32, unmet: usize, formula: &Formula, assignment: Assignment) {
        let Self { graph, var_marks, edge_marks, mark, queue, states, visits, .. } = self;
        states.clear();
        queue.clear();
        queue.push(first);
        let mut next = 0;
        while let Some(&rank) = queue.get(next) {
            next += 1;
            for &edge in &graph.by_rank[rank as usize] {
                *visits += 1;
                if std::mem::replace(&mut edge_marks[edge as usize], *mark) == *mark {
                    continue;
                }
                let lits = &graph.lits[edge as usize];
                *visits += lits.len() as u64;
                if note_state(edge, graph.kinds[edge as usize], lits, formula, assignment, states)
                    && queue.len() < unmet
                {
                    for &lit in lits {
                        let var = lit.var().index();
                        if assignment.is_open(lit) && std::mem::replace(&mut var_marks[var], *mark) != *mark {
                            queue.push(graph.ranks[var]);
                        }
                    }
                }
            }
        }
    }

    fn describe(&mut self, places: std::ops::RangeInclusive<u32>, parts: &mut Lists<u32>) {
        self.queue.drain(..).for_each(|rank| self.members[rank as usize / 32] |= 1 << (rank % 32));
        for place in places {
            let bits = std::mem::take(&mut self.members[place as usize]);
            if bits != 0 {
                self.queue.extend([place, bits]);
            }
        }
        parts.push([self.queue.len() as u32].iter().chain(&self.queue).chain(&self.states).copied());
    }

    pub fn memory(&self) -> usize {
        self.graph.memory() + 2 * size_of_val(&self.var_marks[..]) + size_of_val(&self.edge_marks[..])
    }
}

/// Appends the edge's state, and returns whether it can still be violated.
#[inline]
fn note_state(
    edge: u32,
    kind: Kind,
    lits: &[Lit],
    formula: &Formula,
    assignment: Assignment,
    states: &mut Vec<u32>,
) -> bool {
    match kind {
        Kind::Clause => {
            let (least, most) = lits
                .iter()
                .map(|&lit| assignment.value(lit))
                .fold((0, 0), |(least, most), value| (value.min(least), value.max(most)));
            states.extend((least < 0 && most == 0).then_some(edge));
            return most == 0;
        }
        Kind::AtMostOne | Kind::Implication => {}
        Kind::Sum(number) => {
            let sum = &formula.sums[number as usize];
            let (mut slack, mut open) = (sum.capacity, 0i128);
            for &(lit, weight) in &sum.terms {
                slack -= i64::from(assignment.is_true(lit)) * weight;
                open += i128::from(i64::from(assignment.is_open(lit)) * weight);
            }
            if open <= slack.into() {
                return false;
            }
            states.extend([edge, slack as u32, (slack >> 32) as u32]);
        }
        Kind::Loops => {
            let values =
                |lits: &[Lit]| lits.iter().fold(0, |word, &lit| word << 1 | u32::from(assignment.is_true(lit)));
            states.push(edge);
            states.extend(lits.chunks(32).map(values));
        }
    }
    true
}
