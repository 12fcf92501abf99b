//! One ground rule, as a view into a program or into a caller's buffers.

use super::{Atom, AtomSet, Lit};

/// The number of a rule in its program, counted from 0 in the order of adding.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct RuleId(pub u32);

/// How a rule's head atoms are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HeadKind {
    /// At least one atom holds. With one atom this is a normal rule, and with none a constraint.
    Disjunction,
    /// Any subset of the atoms may hold.
    Choice,
}

/// Makes a body hold when the weights of its true literals add up to `bound` or more.
///
/// A negative weight has the meaning of clingo's `#sum`: the sum must reach the bound both in the model and in the
/// smaller set against which the model's minimality is tested.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Sum<'a> {
    pub bound: i64,
    /// One for each literal of the body.
    pub weights: &'a [i64],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Rule<'a> {
    pub kind: HeadKind,
    pub head: &'a [Atom],
    pub body: &'a [Lit],
    /// With none, the body is the conjunction of its literals.
    pub sum: Option<Sum<'a>>,
    /// The rule only serves a translation, and does not stand for a rule that the user wrote.
    pub auxiliary: bool,
}

impl<'a> Rule<'a> {
    /// A constraint, a normal rule or a disjunctive one, by the length of `head`.
    pub fn new(head: &'a [Atom], body: &'a [Lit]) -> Self {
        Self { kind: HeadKind::Disjunction, head, body, sum: None, auxiliary: false }
    }

    pub fn choice(head: &'a [Atom], body: &'a [Lit]) -> Self {
        Self { kind: HeadKind::Choice, ..Self::new(head, body) }
    }

    pub fn with_sum(self, bound: i64, weights: &'a [i64]) -> Self {
        Self { sum: Some(Sum { bound, weights }), ..self }
    }

    pub fn auxiliary(self) -> Self {
        Self { auxiliary: true, ..self }
    }

    #[inline]
    pub fn is_choice(&self) -> bool {
        self.kind == HeadKind::Choice
    }

    /// The atom that it makes true without any condition.
    #[inline]
    pub fn as_fact(&self) -> Option<Atom> {
        if let (&[atom], [], None, false) = (self.head, self.body, self.sum, self.is_choice()) {
            Some(atom)
        } else {
            None
        }
    }

    /// The weight that the true literals must reach; a conjunction needs all of them.
    pub fn bound(&self) -> i64 {
        self.sum.map_or(self.body.len() as i64, |sum| sum.bound)
    }

    /// The weight of the body's literals that `model` satisfies.
    pub fn weight_in(&self, model: &AtomSet) -> i64 {
        self.weighted_body().filter(|term| model.satisfies(term.0)).map(|term| term.1).sum()
    }

    pub fn body_holds(&self, model: &AtomSet) -> bool {
        self.weight_in(model) >= self.bound()
    }

    /// The literals of the body with their weights, which are 1 in a conjunction.
    #[inline]
    pub fn weighted_body(&self) -> impl Iterator<Item = (Lit, i64)> + Clone + use<'a> {
        let sum = self.sum;
        self.body.iter().enumerate().map(move |(index, &lit)| (lit, sum.map_or(1, |sum| sum.weights[index])))
    }
}
