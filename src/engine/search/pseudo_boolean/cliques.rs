//! Recovers cardinality constraints from binary clauses, without which cutting planes are no stronger than resolution
//! (Biere, Le Berre, Lonca and Manthey, 2014). Literals that exclude each other in pairs form a clique.

use crate::engine::compile::Problem;
use crate::engine::sat::Lit;
use crate::engine::sat::linear::AtMost;
use crate::engine::search::gates::exclusions;
use crate::graph::Lists;
use crate::runtime::Meter;

/// So many neighbours may be read for each binary clause.
const EFFORT: usize = 60;

pub struct ExclusionGraph {
    /// Sorted and distinct.
    neighbours: Lists<Lit>,
    /// For each edge, in their order: whether an inequality implies it.
    is_covered: Vec<bool>,
    is_member: Vec<bool>,
}

impl ExclusionGraph {
    pub async fn new(problem: &Problem, meter: &Meter) -> Self {
        let (mut neighbours, mut lits) = (Lists::default(), Vec::new());
        for own in exclusions(problem, meter).await.iter() {
            own.clone_into(&mut lits);
            lits.sort_unstable();
            lits.dedup();
            neighbours.push(lits.iter().copied());
            meter.spend(1 + own.len() / 2).await;
        }
        let is_covered = vec![false; neighbours.start(neighbours.len()) as usize];
        Self { is_member: vec![false; neighbours.len()], neighbours, is_covered }
    }

    fn first_edge(&self, lit: Lit) -> usize {
        self.neighbours.start(lit.index()) as usize
    }

    fn edge(&self, one: Lit, other: Lit) -> Option<usize> {
        Some(self.first_edge(one) + self.neighbours[one.index()].binary_search(&other).ok()?)
    }

    /// Whether a clique that was returned implies the binary clause.
    pub fn covers(&self, clause: &[Lit]) -> bool {
        matches!(*clause, [one, other] if self.edge(!one, !other).is_some_and(|edge| self.is_covered[edge]))
    }

    /// Adds a literal that excludes all terms of `sum`, if there is one, with the whole capacity as its weight. So a
    /// bin's capacity comes to depend on whether the bin is used.
    pub async fn lift(&self, sum: &mut AtMost, meter: &Meter) {
        let lists = sum.terms.iter().map(|term| &self.neighbours[term.0.index()]);
        let mut ticks = sum.terms.len();
        let excludes_all = |&&lit: &&Lit| {
            let excluded = sum.terms.iter().take_while(|term| self.edge(lit, term.0).is_some()).count();
            ticks += 1 + excluded;
            excluded == sum.terms.len()
        };
        let found = lists.min_by_key(|list| list.len()).and_then(|list| list.iter().find(excludes_all));
        sum.terms.extend(found.map(|&lit| (lit, sum.capacity)));
        meter.spend(ticks).await;
    }

    /// Covers the edges greedily by maximal cliques of three or more.
    pub async fn cliques(&mut self, meter: &Meter) -> Lists<Lit> {
        let (mut cliques, mut effort) = (Lists::default(), EFFORT * self.is_covered.len() / 2);
        let (mut clique, mut candidates) = (Vec::new(), Vec::new());
        for first in (0..self.neighbours.len() as u32).map(Lit) {
            for place in 0..self.neighbours[first.index()].len() {
                let second = self.neighbours[first.index()][place];
                if effort == 0 || second < first || self.is_covered[self.first_edge(first) + place] {
                    continue;
                }
                let mut reads = self.grow([first, second], &mut clique, &mut candidates);
                if clique.len() > 2 {
                    reads += self.cover(&clique);
                    cliques.push(clique.iter().copied());
                }
                effort = effort.saturating_sub(reads);
                meter.spend(1 + reads / 2).await;
            }
            meter.spend(1).await;
        }
        cliques
    }

    /// Makes `clique` a maximal one around `pair`, preferring edges that are not covered. Returns its reads.
    fn grow(&self, mut pair: [Lit; 2], clique: &mut Vec<Lit>, candidates: &mut Vec<Lit>) -> usize {
        pair.sort_by_key(|lit| self.neighbours[lit.index()].len());
        let own = &self.neighbours[pair[0].index()];
        let flagged = || own.iter().zip(&self.is_covered[self.first_edge(pair[0])..]);
        candidates.clear();
        candidates.extend(flagged().filter(|it| *it.1).chain(flagged().filter(|it| !*it.1)).map(|it| *it.0));
        clique.clear();
        clique.push(pair[0]);
        let (mut next, mut reads) = (Some(pair[1]), 0);
        while let Some(member) = next {
            clique.push(member);
            reads += candidates.len();
            candidates.retain(|&lit| self.edge(member, lit).is_some());
            next = candidates.pop();
        }
        reads
    }

    fn cover(&mut self, clique: &[Lit]) -> usize {
        clique.iter().for_each(|lit| self.is_member[lit.index()] = true);
        let mut reads = 0;
        for &member in clique {
            let first = self.first_edge(member);
            let (own, flags) = (&self.neighbours[member.index()], &mut self.is_covered[first..]);
            own.iter().zip(flags).for_each(|(lit, flag)| *flag |= self.is_member[lit.index()]);
            reads += own.len() / 4;
        }
        clique.iter().for_each(|lit| self.is_member[lit.index()] = false);
        reads
    }
}
