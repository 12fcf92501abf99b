//! The constraints as the local search reads them: sums over the variables, each of one kind.

use crate::engine::sat::Lit;
use crate::engine::theory::integer::view::Term;
use crate::engine::theory::integer::{Builder, View};
use crate::graph::Lists;
use crate::ground::integers::{IntVar, IntegerProblem, Meaning, Relation};
use crate::runtime::bytes_of;

/// A larger problem goes without, as its set-up could not be stopped.
const MOST_TERMS: usize = 200_000;
const MOST_SLOTS: u64 = 1_000_000;

#[derive(Clone, Copy)]
pub enum Kind {
    AtMostZero,
    NonZero,
    /// No other member may take its slot, which is this plus its value.
    Member(i64),
}

#[derive(Default)]
pub struct Formula {
    /// By variable: its bounds, its sums with its coefficients, and what gives its slot in its first `Distinct`.
    pub domains: Vec<(i64, i64)>,
    pub occurrences: Lists<(i64, u32)>,
    pub bases: Vec<Option<i64>>,
    /// By sum.
    pub kinds: Vec<Kind>,
    pub terms: Lists<(i64, u32)>,
    constants: Vec<i64>,
    pub slot_count: usize,
}

impl Formula {
    /// There is none for a problem with conditions, defined variables, holes or tasks.
    pub fn new(problem: &IntegerProblem, builder: &Builder) -> Option<Self> {
        if problem.variables.iter().any(|variable| variable.meaning != Meaning::Named) {
            return None;
        }
        let views = (0..problem.variables.len() as u32).map(|var| View::of(IntVar(var)));
        let domains: Vec<_> = views.map(|view| (builder.lower(view), builder.upper(view))).collect();
        let mut formula = Self { bases: vec![None; domains.len()], domains, ..Self::default() };
        for constraint in &problem.constraints {
            match (builder.lit(constraint.condition), &constraint.relation) {
                (Lit::FALSE, _) => {}
                (Lit::TRUE, Relation::Within(_, ranges)) if ranges.len() == 1 => {}
                (Lit::TRUE, Relation::AtMostZero(sum)) if sum.terms.len() == 1 => {}
                (Lit::TRUE, Relation::AtMostZero(sum)) => formula.add(Kind::AtMostZero, builder.normalise_linear(sum)),
                (Lit::TRUE, Relation::NonZero(sum)) => formula.add(Kind::NonZero, builder.normalise_linear(sum)),
                (Lit::TRUE, Relation::Distinct(members)) if members.iter().all(|it| builder.lit(it.0) == Lit::TRUE) => {
                    formula
                        .add_distinct(members.iter().map(|it| builder.normalise_linear(&it.1)).collect(), builder)?;
                }
                _ => return None,
            }
            if formula.terms.items().len() > MOST_TERMS {
                return None;
            }
        }
        formula.occurrences = Lists::group(formula.domains.len(), |add| {
            for (sum, terms) in (0..).zip(formula.terms.iter()) {
                terms.iter().for_each(|&(coefficient, var)| add(var as usize, (coefficient, sum)));
            }
        });
        Some(formula)
    }

    fn add(&mut self, kind: Kind, (terms, constant): (Vec<Term>, i64)) {
        let signed = |(factor, view): Term| (if view.is_negated() { -factor } else { factor }, view.var() as u32 - 1);
        let sum = self.terms.push(terms.into_iter().map(signed));
        if let (Kind::Member(base), &[(1, var)]) = (kind, &self.terms[sum]) {
            self.bases[var as usize].get_or_insert(base + constant);
        }
        self.kinds.push(kind);
        self.constants.push(constant);
    }

    fn add_distinct(&mut self, members: Vec<(Vec<Term>, i64)>, builder: &Builder) -> Option<()> {
        let ranges = members.iter().map(|(terms, constant)| (builder.range(terms), constant));
        let least = ranges.clone().map(|(range, constant)| range.0 + constant).min()?;
        let most = ranges.map(|(range, constant)| range.1 + constant).max()?;
        let slots = Some(self.slot_count as u64 + most.abs_diff(least) + 1).filter(|&slots| slots <= MOST_SLOTS)?;
        let base = std::mem::replace(&mut self.slot_count, slots as usize) as i64 - least;
        members.into_iter().for_each(|member| self.add(Kind::Member(base), member));
        Some(())
    }

    /// The value of each sum with all variables at their lower bounds.
    pub fn least_values(&self) -> impl Iterator<Item = i64> {
        let add = |sum: i64, &(coefficient, var): &(i64, u32)| sum + coefficient * self.domains[var as usize].0;
        self.terms.iter().zip(&self.constants).map(move |(terms, &constant)| terms.iter().fold(constant, add))
    }

    pub fn memory(&self) -> usize {
        2 * (bytes_of(&self.domains) + bytes_of(&self.kinds)) + self.occurrences.memory() + self.terms.memory()
    }
}
