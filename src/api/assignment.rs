//! The values of a model's integer variables.

use super::term::{self, Expected, Node};
use super::{Model, Term};
use crate::error::Result;
use crate::ground::integers::IntVar;
use crate::grounder::IntegerNames;

impl Model {
    /// The integer variables that it shows, with their values, in the order of terms. Consequences have none.
    pub fn assignment(&self) -> impl Iterator<Item = (Term<'_>, i64)> {
        let (ground, atoms) = (&*self.vocabulary.ground, &self.answer.found.atoms);
        let shown = self.integer_names().into_iter().flat_map(|names| names.shown(|lit| atoms.satisfies(lit)));
        shown.filter_map(move |(name, var)| Some((Term::of(ground, name), self.value_of_variable(var)?)))
    }

    /// The value of the integer variable with this name, shown or not. There is none if the program lacks the variable,
    /// or if it has only `&diff` atoms and none that applies in this model speaks of it.
    pub fn value(&self, name: &[Node<'_>]) -> Result<Option<i64>> {
        term::validate(name, Expected::OneTerm)?;
        let symbols = &self.vocabulary.ground.grounding.symbols;
        let var = || self.integer_names()?.find(term::find(symbols, name.iter().copied())?[0], symbols);
        Ok(var().and_then(|var| self.value_of_variable(var)))
    }

    /// Whether its program has integer constraints, and it is more than consequences.
    #[cfg(feature = "cli")]
    pub(crate) fn has_assignment(&self) -> bool {
        self.integer_names().is_some()
    }

    fn integer_names(&self) -> Option<&IntegerNames> {
        let names = self.vocabulary.ground.grounding.integers.as_deref();
        names.filter(|_| self.answer.estimate.is_none() && !self.candidate)
    }

    fn value_of_variable(&self, var: IntVar) -> Option<i64> {
        let (found, problem) = (&self.answer.found, &self.vocabulary.program.integers);
        match self.integer_names()?.takes_least {
            true => {
                self.answer.least.get_or_init(|| problem.least_assignment(&found.atoms, &found.values))[var.index()]
            }
            false => Some(found.values[var.index()]),
        }
    }
}
