//! Whether a solution of the completion is a stable model, and if not, clauses that lead a walk away from it.
//!
//! One pass finds all unfounded atoms. Each smallest loop among them gives a clause of its own, so that a walk sees
//! how far it is from a model, and repairs all loops at once.

use std::sync::Arc;

use super::space::holds;
use crate::engine::sat::{Lit, Propagator, Solver, Var};
use crate::engine::theory::loops::{Loops, Node};
use crate::engine::theory::minimality::{Minimality, Verdict};
use crate::graph::{Components, Lists};
use crate::runtime::Budget;

pub(super) struct Stability {
    /// It has no constraints: its trail holds the solution in the form that the shared checks read.
    solution: Solver,
    minimality: Minimality,
    /// The solution has no unfounded loop, and its head cycles are being checked.
    is_founded: bool,
}

impl Stability {
    pub fn new(loops: Arc<Loops>, var_count: usize) -> Self {
        Self { solution: Solver::new(var_count), minimality: Minimality::new(loops), is_founded: false }
    }

    /// The clauses that `values` violate: none for a stable model. If `budget` is used up first, call it again.
    pub fn check(&mut self, loops: &Loops, values: &[bool], budget: &mut Budget) -> Option<Vec<Vec<Lit>>> {
        let is_unchanged = || self.solution.assignment().lits().iter().all(|&lit| holds(values, lit));
        if !(self.is_founded && is_unchanged()) {
            self.is_founded = false;
            self.minimality.start_over();
            self.solution.backtrack(0, false);
            (1..values.len()).for_each(|var| self.solution.decide(Var(var as u32).lit(values[var])));
            budget.spent += (values.len() + 3 * loops.lits.len() + loops.supports.len() + loops.terms.len()) as u64;
            let clauses = self.loop_clauses(loops, values);
            if !clauses.is_empty() {
                return Some(clauses);
            }
        }

        let verdict = self.minimality.check_model(self.solution.assignment(), budget);
        self.is_founded = matches!(verdict, Verdict::Paused);
        match verdict {
            Verdict::Paused => None,
            Verdict::Minimal => Some(Vec::new()),
            Verdict::Refuted(clause) => Some(vec![clause]),
        }
    }

    fn loop_clauses(&self, loops: &Loops, values: &[bool]) -> Vec<Vec<Lit>> {
        let founded = loops.founded(|lit| holds(values, lit));
        let is_unfounded = |node: &Node| !founded[node.index()] && holds(values, loops.lits[node.index()]);
        let nodes = || (0..loops.lits.len() as u32).map(Node).filter(is_unfounded);
        let rests_on = Lists::group(loops.lits.len(), |add| {
            for need in nodes() {
                let links = loops.dependents[need.index()].iter();
                let live = links.filter(|link| is_unfounded(&link.node) && holds(values, loops.lit_of(link)));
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
            loops.explain(members, |node| component(node) == index, self.solution.assignment(), &mut clause);
            clause
        };
        closed.map(clause).collect()
    }

    pub fn memory(&self) -> usize {
        self.solution.memory() + self.minimality.memory()
    }
}
