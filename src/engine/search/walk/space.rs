//! What a walk moves on: a problem without its gates and without what its groups imply, indexed by literal.

use super::exactly_one::ExactlyOnes;
use super::gates::EliminatedGates;
use super::rewrite::Substitution;
use crate::engine::compile::Problem;
use crate::engine::sat::Lit;
use crate::engine::sat::linear::AtMost;
use crate::graph::Lists;
use crate::runtime::{Meter, bytes_of};

/// A walk counts a clause's true literals in 16 bits. Longer ones become sums.
const LONGEST_CLAUSE: usize = u16::MAX as usize;

pub(super) struct SearchSpace {
    /// From the variables of the compiled program to those of this search space.
    pub substitution: Substitution,
    /// Of each group, a clause has one negated member, or else only members.
    pub clauses: Lists<Lit>,
    /// The clauses of each literal.
    pub occurrences: Lists<u32>,
    pub at_mosts: Vec<AtMost>,
    pub groups: ExactlyOnes,
    /// For each group, whether some clause has several of its members.
    pub shares_clause: Vec<bool>,
    pub gates: EliminatedGates,
}

impl SearchSpace {
    /// `problem` is the compiled program after `substitution`. Constraints on its literals `frozen` may come later.
    pub async fn new(mut problem: Problem, substitution: Substitution, frozen: &[Lit], meter: &Meter) -> Self {
        let groups = ExactlyOnes::find(&problem, meter).await;
        let mut is_frozen = vec![false; problem.var_count];
        let needed = frozen.iter().map(|&lit| substitution.of(lit)).chain(groups.members.iter().flatten().copied());
        needed.for_each(|lit| is_frozen[lit.var().index()] = true);
        let gates = EliminatedGates::eliminate(&mut problem, &is_frozen, meter).await;
        let mut space = Self {
            substitution,
            clauses: Lists::default(),
            occurrences: Lists::default(),
            at_mosts: Vec::new(),
            shares_clause: vec![false; groups.members.len()],
            groups,
            gates,
        };
        let mut by_group = vec![GroupCounts::default(); space.shares_clause.len()];
        for clause in problem.clauses.iter() {
            space.add_clause(clause, &mut by_group);
            meter.spend(1 + clause.len() / 4).await;
        }
        problem.at_mosts.retain(|constraint| !space.is_within_a_group(constraint));
        space.at_mosts.append(&mut problem.at_mosts);
        let clauses = &space.clauses;
        let occurrences = meter.group(2 * problem.var_count, clauses.len(), |index, add| {
            clauses[index].iter().for_each(|lit| add(lit.index(), index as u32));
        });
        space.occurrences = occurrences.await;
        space
    }

    fn add_clause(&mut self, clause: &[Lit], by_group: &mut [GroupCounts]) {
        let groups = &self.groups;
        let members = || clause.iter().filter_map(|&lit| Some((lit, groups.of(lit.var())?)));
        members().for_each(|(_, member)| by_group[member.group as usize] = GroupCounts::default());
        let mut always_holds = false;
        for (lit, member) in members() {
            let counts = &mut by_group[member.group as usize];
            *if lit == member.lit { &mut counts.members } else { &mut counts.negated } += 1;
            always_holds |= counts.negated > 1 || counts.members == groups.members[member.group as usize].len();
        }
        if always_holds {
            return;
        }
        // A member implies that any other is not chosen.
        let adds_something = |lit: &Lit| {
            groups.of(lit.var()).is_none_or(|member| *lit != member.lit || by_group[member.group as usize].negated == 0)
        };
        for (_, member) in members() {
            let counts = by_group[member.group as usize];
            self.shares_clause[member.group as usize] |= counts.members > 1 && counts.negated == 0;
        }
        let lits = clause.iter().copied().filter(adds_something);
        if clause.len() <= LONGEST_CLAUSE {
            self.clauses.push(lits);
        } else {
            self.at_mosts.push(not_all_false(lits));
        }
    }

    fn is_within_a_group(&self, constraint: &AtMost) -> bool {
        let group_of = |lit: Lit| self.groups.of(lit.var()).filter(|member| member.lit == lit).map(|m| m.group);
        let first = constraint.terms.first().and_then(|term| group_of(term.0));
        // No single weight is above the capacity, since the constraint is simplified.
        first.is_some() && constraint.terms.iter().all(|term| group_of(term.0) == first)
    }

    pub fn var_count(&self) -> usize {
        self.substitution.var_count
    }

    /// The values of the compiled program's variables, for these of the search space's.
    pub fn lift(&self, values: &[bool]) -> Vec<bool> {
        let mut values = values.to_vec();
        self.gates.evaluate(&mut values);
        self.substitution.images.iter().map(|&lit| holds(&values, lit)).collect()
    }

    pub fn memory(&self) -> usize {
        let sums: usize = self.at_mosts.iter().map(|constraint| bytes_of(&constraint.terms)).sum();
        let clauses = self.clauses.memory() + self.occurrences.memory();
        bytes_of(&self.substitution.images) + clauses + sums + self.groups.memory() + self.gates.memory()
    }
}

/// What one clause has of one group.
#[derive(Clone, Copy, Default)]
struct GroupCounts {
    members: usize,
    negated: usize,
}

#[inline]
pub(super) fn holds(values: &[bool], lit: Lit) -> bool {
    values[lit.var().index()] == lit.is_positive()
}

/// A clause as a sum.
pub(super) fn not_all_false(lits: impl IntoIterator<Item = Lit>) -> AtMost {
    let terms: Vec<_> = lits.into_iter().map(|lit| (!lit, 1)).collect();
    AtMost { capacity: terms.len() as i64 - 1, terms }
}
