//! Reads the models of a multi-shot search, while it lasts.

use super::{Grounder, Position};
use crate::api::term::nodes_of;
use crate::api::{Model, Node};
use crate::ground::Lit;
use crate::symbol::Symbol;

/// A term of one grounder.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TermId(pub(super) Symbol);

impl Grounder {
    /// A model of another grounding would not have all atoms.
    fn check_model(&self, model: &Model) {
        let is_own = std::sync::Arc::ptr_eq(&model.vocabulary.ground.grounding, &self.grounding);
        assert!(is_own, "the model is not one of this grounder's present search");
    }

    /// Whether a literal holds in a model, or is among consequences. Like the others here, it panics if the model is
    /// not one of the present search.
    pub fn holds(&self, model: &Model, literal: i32) -> bool {
        self.check_model(model);
        model.holds(self.lit(literal))
    }

    /// Whether a literal is among the final consequences, if an estimate of them can tell. Of a model, whether it holds.
    pub fn is_consequence(&self, model: &Model, literal: i32) -> Option<bool> {
        let (lit, holds) = (self.lit(literal), self.holds(model, literal));
        let may_change = |estimate: &&crate::task::Estimate| {
            !estimate.is_final
                && estimate.brave != holds
                && lit != Lit::TRUE
                && lit != Lit::FALSE
                && estimate.covers(lit)
        };
        model.answer.estimate.as_ref().filter(may_change).is_none().then_some(holds)
    }

    /// Calls `visit` with each atom, or each shown one, that has this truth value in a model.
    #[inline]
    pub fn for_each_atom(&self, model: &Model, only_shown: bool, value: bool, mut visit: impl FnMut(Position)) {
        self.check_model(model);
        self.grounding.for_each_position(only_shown, |position, atom| {
            if atom.is_none_or(|atom| model.holds(atom.positive())) == value {
                visit(position);
            }
        });
    }

    /// The terms of the show statements whose conditions have this truth value in a model.
    pub fn shown_terms(&self, model: &Model, value: bool) -> impl Iterator<Item = TermId> {
        self.check_model(model);
        let shows = self.grounding.term_shows(move |show| model.holds(show.condition) == value);
        shows.map(|show| TermId(show.term))
    }

    /// The structure of a term, in prefix order.
    pub fn nodes(&self, term: TermId) -> impl Iterator<Item = Node<'_>> {
        nodes_of(&self.grounding.symbols, term.0)
    }
}
