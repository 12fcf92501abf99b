//! The constraints of a program, sorted by the part that they play in a search without learning.
//!
//! A variable that is the conjunction of others gets its value from them. The rest are the back-door, and the search
//! branches on the clauses that define nothing.

use std::sync::Arc;

use super::cliques;
use crate::engine::compile::Problem;
use crate::engine::sat::linear::AtMost;
use crate::engine::sat::{Assignment, Lit, Var};
use crate::engine::search::gates::Gates;
use crate::engine::theory::loops::Loops;
use crate::graph::Lists;
use crate::runtime::Limits;

/// The freedom of one variable of the back-door.
pub const FREE_VARIABLE: usize = 16;

#[derive(Default)]
pub struct Formula {
    pub var_count: usize,
    /// Clauses, with the literals of the back-door first.
    pub clauses: Lists<Lit>,
    /// Clauses whose last literal holds exactly when none of the others does, inputs before outputs.
    pub definitions: Lists<Lit>,
    /// At most one literal of each holds.
    pub at_most_ones: Lists<Lit>,
    /// Each is a literal, and then all that imply it. A binary clause is here in both directions.
    pub implications: Lists<Lit>,
    /// With the heaviest terms first.
    pub sums: Vec<AtMost>,
    pub loops: Arc<Loops>,
    /// For each variable, whether a definition gives its value. A residual formula leaves it empty.
    pub is_defined: Vec<bool>,
}

impl Formula {
    pub fn new(problem: Problem, loops: Arc<Loops>) -> Self {
        let Gates { definitions, clauses, exclusions } = Limits::none(|limits| Gates::find(&problem, limits));
        let (var_count, exclusions) = (problem.var_count, without_defining(&exclusions, &definitions));
        let mut is_defined = vec![false; var_count];
        definitions.iter().filter_map(<[Lit]>::last).for_each(|output| is_defined[output.var().index()] = true);
        let mut formula = Self { var_count, loops, definitions, is_defined, ..Self::default() };
        let mut lits = Vec::new();
        for clause in clauses {
            clause.clone_into(&mut lits);
            lits.sort_unstable_by_key(|&lit| (formula.is_defined[lit.var().index()], lit));
            formula.clauses.push(lits.iter().copied());
        }
        for (exclusions, lit) in cliques::gather(&exclusions, &mut formula.at_most_ones).iter().zip((0..).map(Lit)) {
            if !exclusions.is_empty() {
                formula.implications.push([!lit].iter().chain(exclusions).copied());
            }
        }
        for mut sum in problem.at_mosts {
            sum.terms.sort_by_key(|term| -term.1);
            formula.add_sum(sum);
        }
        formula
    }

    /// Takes a constraint with its heaviest terms first.
    pub fn add_sum(&mut self, sum: AtMost) {
        match sum.terms[..] {
            [(_, heaviest), ..] if heaviest > sum.capacity => self.sums.push(sum),
            [.., (_, second), (_, lightest)] if second > sum.capacity - lightest => {
                self.at_most_ones.push(sum.terms.iter().map(|term| term.0));
            }
            _ => self.sums.push(sum),
        }
    }

    /// The first open literal of the unsatisfied clause that has the fewest, or else an open one of the back-door.
    pub fn tightest(&self, assignment: Assignment) -> Option<Lit> {
        let unsatisfied = self.clauses.iter().filter(|lits| !lits.iter().any(|&lit| assignment.is_true(lit)));
        let tightest = unsatisfied.min_by_key(|lits| lits.iter().filter(|&&lit| assignment.is_open(lit)).count());
        tightest.and_then(|lits| lits.iter().copied().find(|&lit| assignment.is_open(lit))).or_else(|| {
            let open = (0..self.var_count as u32).map(|var| Var(var).lit(true)).filter(|&lit| assignment.is_open(lit));
            open.min_by_key(|lit| self.is_defined[lit.var().index()])
        })
    }

    /// A measure of the subtree in which `open` are open. Defined variables count for little.
    pub fn freedom(&self, open: impl Iterator<Item = Var>) -> usize {
        open.map(|var| if self.is_defined[var.index()] { 1 } else { FREE_VARIABLE }).sum()
    }

    /// About how many literals and constraints it has, beside the loops.
    pub fn size(&self) -> usize {
        let lists = [&self.clauses, &self.definitions, &self.at_most_ones, &self.implications];
        let listed = lists.iter().map(|lists| lists.memory()).sum::<usize>() / size_of::<Lit>();
        listed + self.sums.iter().map(|sum| 1 + sum.terms.len()).sum::<usize>()
    }

    pub fn memory(&self) -> usize {
        self.size() * size_of::<Lit>() + self.sums.iter().map(|sum| size_of_val(&sum.terms[..])).sum::<usize>()
    }
}

/// The exclusions that the definitions do not tell.
fn without_defining(exclusions: &Lists<Lit>, definitions: &Lists<Lit>) -> Lists<Lit> {
    let told = Lists::group(exclusions.len(), |add| {
        for (&output, inputs) in definitions.iter().filter_map(<[Lit]>::split_last) {
            for &input in inputs {
                add(output.index(), input);
                add(input.index(), output);
            }
        }
    });
    let (mut rest, mut told_for) = (Lists::default(), vec![usize::MAX; exclusions.len()]);
    for (index, (own, told)) in exclusions.iter().zip(told.iter()).enumerate() {
        told.iter().for_each(|lit| told_for[lit.index()] = index);
        rest.push(own.iter().copied().filter(|lit| told_for[lit.index()] != index));
    }
    rest
}
