//! Exactly-one groups: sets of literals of which exactly one holds, however the program says so.
//!
//! A walk keeps them satisfied, and moves from one member to another in a single step.

use crate::engine::compile::Problem;
use crate::engine::sat::{Lit, Var};
use crate::engine::search::gates::exclusions;
use crate::graph::Lists;
use crate::runtime::{Meter, bytes_of};

/// An "at most one" that is this many times longer than a clause is not searched for the clause's literals.
const MOST_SPARE: usize = 4;

/// A variable's place in a group.
#[derive(Clone, Copy)]
pub(super) struct Membership {
    pub group: u32,
    /// The literal that holds when it is the chosen one.
    pub lit: Lit,
}

/// No two of them share a variable.
pub(super) struct ExactlyOnes {
    pub members: Lists<Lit>,
    memberships: Vec<Membership>,
}

impl ExactlyOnes {
    /// Finds the clauses whose literals exclude each other, by binary clauses or by an "at most one".
    pub async fn find(problem: &Problem, meter: &Meter) -> Self {
        let lits = 2 * problem.var_count;
        let excluded = exclusions(problem, meter).await;
        let at_most_ones = meter.group(lits, problem.at_mosts.len(), |index, add| {
            let constraint = &problem.at_mosts[index];
            if constraint.capacity == 1 {
                constraint.terms.iter().for_each(|term| add(term.0.index(), index as u32));
            }
        });
        let at_most_ones = at_most_ones.await;
        meter.spend(lits).await;
        let outside = Membership { group: 0, lit: Lit::FALSE };
        let mut groups = Self { members: Lists::default(), memberships: vec![outside; problem.var_count] };
        let mut marked = vec![false; lits];
        for clause in problem.clauses.iter().filter(|clause| clause.len() > 2) {
            let mut ticks = 1 + clause.len() / 2;
            let is_free = |lit: &Lit| groups.of(lit.var()).is_none();
            let pairwise = clause.iter().all(|lit| excluded[lit.index()].len() >= clause.len() - 1);
            let summed = clause.iter().all(|lit| !at_most_ones[lit.index()].is_empty());
            if (pairwise || summed) && clause.iter().all(is_free) {
                clause.iter().for_each(|lit| marked[lit.index()] = true);
                let mut excludes_all = |lit: &Lit| {
                    let others = &excluded[lit.index()];
                    ticks += others.len() / 4;
                    others.iter().filter(|other| marked[other.index()]).count() == clause.len() - 1
                };
                let least_excluding = clause.iter().min_by_key(|lit| excluded[lit.index()].len());
                let covers = |&index: &u32| {
                    let terms = &problem.at_mosts[index as usize].terms;
                    terms.len() <= MOST_SPARE * clause.len()
                        && terms.iter().filter(|term| marked[term.0.index()]).count() == clause.len()
                };
                if pairwise && least_excluding.into_iter().chain(clause).all(&mut excludes_all)
                    || at_most_ones[clause[0].index()].iter().any(covers)
                {
                    let group = groups.members.push(clause.iter().copied()) as u32;
                    clause.iter().for_each(|&lit| groups.memberships[lit.var().index()] = Membership { group, lit });
                }
                clause.iter().for_each(|lit| marked[lit.index()] = false);
                ticks += at_most_ones[clause[0].index()].len() * clause.len();
            }
            meter.spend(ticks).await;
        }
        groups
    }

    #[inline]
    pub fn of(&self, var: Var) -> Option<Membership> {
        Some(self.memberships[var.index()]).filter(|membership| membership.lit != Lit::FALSE)
    }

    pub fn memory(&self) -> usize {
        self.members.memory() + bytes_of(&self.memberships)
    }
}
