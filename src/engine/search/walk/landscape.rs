//! What a walk moves on: a problem without its gates and without what its choices imply, indexed by literal.

use super::choices::Choices;
use super::gates::Gates;
use super::rewrite::Substitution;
use crate::engine::compile::Problem;
use crate::engine::resumable::Meter;
use crate::engine::sat::Lit;
use crate::engine::sat::linear::AtMost;
use crate::graph::Lists;
use crate::runtime::bytes_of;

/// A walk counts a clause's true literals in 16 bits. Longer ones become sums.
const LONGEST_CLAUSE: usize = u16::MAX as usize;

pub(super) struct Landscape {
    /// From the variables of the compiled program to those of this landscape.
    pub substitution: Substitution,
    /// Of each choice, a clause has one negated member, or else only members.
    pub clauses: Lists<Lit>,
    /// The clauses of each literal.
    pub occurrences: Lists<u32>,
    pub at_mosts: Vec<AtMost>,
    pub choices: Choices,
    /// For each choice, whether some clause has several of its members.
    pub entangled: Vec<bool>,
    pub gates: Gates,
}

impl Landscape {
    /// `problem` is the compiled program after `substitution`. Constraints on its literals `kept` may come later.
    pub async fn new(mut problem: Problem, substitution: Substitution, kept: &[Lit], meter: &Meter) -> Self {
        let choices = Choices::find(&problem, meter).await;
        let mut is_kept = vec![false; problem.var_count];
        let needed = kept.iter().map(|&lit| substitution.of(lit)).chain(choices.members.iter().flatten().copied());
        needed.for_each(|lit| is_kept[lit.var().index()] = true);
        let gates = Gates::eliminate(&mut problem, &is_kept, meter).await;
        let mut landscape = Self {
            substitution,
            clauses: Lists::default(),
            occurrences: Lists::default(),
            at_mosts: Vec::new(),
            entangled: vec![false; choices.members.len()],
            choices,
            gates,
        };
        let mut tallies = vec![Tally::default(); landscape.entangled.len()];
        for clause in problem.clauses.iter() {
            landscape.add_clause(clause, &mut tallies);
            meter.spend(1 + clause.len() / 4).await;
        }
        problem.at_mosts.retain(|constraint| !landscape.is_within_a_choice(constraint));
        landscape.at_mosts.append(&mut problem.at_mosts);
        let clauses = &landscape.clauses;
        let occurrences = meter.group(2 * problem.var_count, clauses.len(), |index, add| {
            clauses[index].iter().for_each(|lit| add(lit.index(), index as u32));
        });
        landscape.occurrences = occurrences.await;
        landscape
    }

    fn add_clause(&mut self, clause: &[Lit], tallies: &mut [Tally]) {
        let choices = &self.choices;
        let members = || clause.iter().filter_map(|&lit| Some((lit, choices.of(lit.var())?)));
        members().for_each(|(_, member)| tallies[member.choice as usize] = Tally::default());
        let mut always_holds = false;
        for (lit, member) in members() {
            let tally = &mut tallies[member.choice as usize];
            *if lit == member.lit { &mut tally.members } else { &mut tally.negated } += 1;
            always_holds |= tally.negated > 1 || tally.members == choices.members[member.choice as usize].len();
        }
        if always_holds {
            return;
        }
        // A member implies that any other is not chosen.
        let adds_something = |lit: &Lit| {
            choices
                .of(lit.var())
                .is_none_or(|member| *lit != member.lit || tallies[member.choice as usize].negated == 0)
        };
        for (_, member) in members() {
            let tally = tallies[member.choice as usize];
            self.entangled[member.choice as usize] |= tally.members > 1 && tally.negated == 0;
        }
        let lits = clause.iter().copied().filter(adds_something);
        if clause.len() <= LONGEST_CLAUSE {
            self.clauses.push(lits);
        } else {
            self.at_mosts.push(not_all_false(lits));
        }
    }

    fn is_within_a_choice(&self, constraint: &AtMost) -> bool {
        let choice_of = |lit: Lit| self.choices.of(lit.var()).filter(|member| member.lit == lit).map(|m| m.choice);
        let first = constraint.terms.first().and_then(|term| choice_of(term.0));
        // No single weight is above the capacity, since the constraint is simplified.
        first.is_some() && constraint.terms.iter().all(|term| choice_of(term.0) == first)
    }

    pub fn var_count(&self) -> usize {
        self.substitution.var_count
    }

    /// The values of the compiled program's variables, for these of the landscape's.
    pub fn lift(&self, values: &[bool]) -> Vec<bool> {
        let mut values = values.to_vec();
        self.gates.evaluate(&mut values);
        self.substitution.images.iter().map(|&lit| holds(&values, lit)).collect()
    }

    pub fn memory(&self) -> usize {
        let sums: usize = self.at_mosts.iter().map(|constraint| bytes_of(&constraint.terms)).sum();
        let clauses = self.clauses.memory() + self.occurrences.memory();
        bytes_of(&self.substitution.images) + clauses + sums + self.choices.memory() + self.gates.memory()
    }
}

/// What one clause has of one choice.
#[derive(Clone, Copy, Default)]
struct Tally {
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
