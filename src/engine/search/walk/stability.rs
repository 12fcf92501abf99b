//! Whether a solution of the completion is a stable model, and if not, clauses that lead a walk away from it.
//!
//! One pass finds all unfounded atoms. Each smallest loop among them gives a clause of its own, so that a walk sees
//! how far it is from a model, and repairs all loops at once.

use super::space::holds;
use crate::engine::sat::Solver;
use crate::engine::sat::{Lit, Var};
use crate::engine::theory::loops::{Link, Loops, Node};
use crate::engine::theory::minimality::{Minimality, Verdict};
use crate::graph::{Components, Lists};

pub(super) struct Stability {
    /// It has no constraints: its trail holds the solution in the form that the shared checks read.
    solution: Solver,
    minimality: Minimality,
    /// The solution has no unfounded loop, and its head cycles are being checked.
    is_founded: bool,
}

impl Stability {
    pub fn new(var_count: usize) -> Self {
        Self { solution: Solver::new(var_count), minimality: Minimality::default(), is_founded: false }
    }

    /// The clauses that `values` violate: none for a stable model. If `ticks` reach `until` first, call it again.
    pub fn check(&mut self, loops: &Loops, values: &[bool], ticks: &mut u64, until: u64) -> Option<Vec<Vec<Lit>>> {
        if !self.is_founded {
            self.solution.undo_to(0, false);
            (1..values.len()).for_each(|var| self.solution.decide(Var(var as u32).lit(values[var])));
            *ticks += (values.len() + 3 * loops.lits.len() + loops.supports.len() + loops.terms.len()) as u64;
            let clauses = self.loop_clauses(loops, values);
            if !clauses.is_empty() {
                return Some(clauses);
            }
        }
        let verdict = self.minimality.check(loops, self.solution.trail(), ticks, until);
        self.is_founded = matches!(verdict, Verdict::Paused);
        match verdict {
            Verdict::Paused => None,
            Verdict::Minimal => Some(Vec::new()),
            Verdict::Refuted(clause) => Some(vec![clause]),
        }
    }

    /// Forgets a check in progress, because the walk has moved.
    pub fn abandon(&mut self) {
        self.minimality.abandon();
        self.is_founded = false;
    }

    fn loop_clauses(&self, loops: &Loops, values: &[bool]) -> Vec<Vec<Lit>> {
        let is_unfounded = unfounded(loops, values);
        let nodes = || (0..loops.lits.len() as u32).map(Node).filter(|node| is_unfounded[node.index()]);
        let rests_on = Lists::group(loops.lits.len(), |add| {
            for need in nodes() {
                let links = loops.dependents[need.index()].iter();
                let live = links.filter(|link| is_unfounded[link.node.index()] && holds(values, lit_of(loops, link)));
                live.for_each(|link| add(link.node.index(), need.0));
            }
        });
        let components = Components::new(&rests_on);
        let component = |node: Node| components.of[node.index()] as usize;
        let mut is_closed = vec![true; components.cyclic.len()];
        for node in nodes() {
            is_closed[component(node)] &=
                rests_on[node.index()].iter().all(|&need| component(Node(need)) == component(node));
        }
        let sets = Lists::group(is_closed.len(), |add| nodes().for_each(|node| add(component(node), node)));
        let closed = sets.iter().enumerate().filter(|&(index, members)| is_closed[index] && !members.is_empty());
        let clause = |(index, members): (usize, &[Node])| {
            // A member that must be true, if there is one, gives the strongest clause.
            let mut clause = Vec::from_iter(members.iter().map(|node| !loops.lits[node.index()]).min());
            loops.explain(members, |node| component(node) == index, self.solution.trail(), &mut clause);
            clause
        };
        closed.map(clause).collect()
    }

    pub fn memory(&self) -> usize {
        self.solution.memory() + self.minimality.memory()
    }
}

/// The literal without which a link carries nothing.
fn lit_of(loops: &Loops, link: &Link) -> Lit {
    let via = link.via as usize;
    if loops.weight_body(link.node).is_some() { loops.terms[via].lit } else { loops.supports[via].lit }
}

/// For each node, whether it is true and cannot be derived from outside its loops.
fn unfounded(loops: &Loops, values: &[bool]) -> Vec<bool> {
    let mut is_unfounded: Vec<bool> = loops.lits.iter().map(|&lit| holds(values, lit)).collect();
    let mut missing: Vec<u32> = loops.supports.iter().map(|support| support.needs_end - support.needs_start).collect();
    let mut lacking = vec![0; loops.weight_bodies.len()];
    let mut founded = Vec::new();
    for node in (0..loops.lits.len() as u32).map(Node) {
        let is_founded = if let Some(body) = loops.weight_body(node) {
            let terms = loops.terms[body.terms.clone()].iter();
            let outside = terms.filter(|term| term.node.is_none() && holds(values, term.lit));
            let lack = &mut lacking[loops.weight_body_of[node.index()] as usize];
            *lack = body.bound - outside.map(|term| term.weight).sum::<i64>();
            *lack <= 0
        } else {
            loops.support_ids(node).any(|id| missing[id] == 0 && holds(values, loops.supports[id].lit))
        };
        founded.extend((is_founded && std::mem::take(&mut is_unfounded[node.index()])).then_some(node));
    }
    while let Some(need) = founded.pop() {
        for link in loops.dependents[need.index()].iter().filter(|link| holds(values, lit_of(loops, link))) {
            let is_founded = if let Some(lack) = lacking.get_mut(loops.weight_body_of[link.node.index()] as usize) {
                *lack -= loops.terms[link.via as usize].weight;
                *lack <= 0
            } else {
                missing[link.via as usize] -= 1;
                missing[link.via as usize] == 0
            };
            founded.extend((is_founded && std::mem::take(&mut is_unfounded[link.node.index()])).then_some(link.node));
        }
    }
    is_unfounded
}
