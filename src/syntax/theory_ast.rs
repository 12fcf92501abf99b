//! The syntax of theory atoms and of their definitions. Its names are texts, which mean the same in every table.

use std::sync::Arc;

use super::Span;
use super::ast::{Literal, Term};
use crate::ground::theory::Brackets;

/// An operator or a name, with where it stands.
#[derive(Clone, Debug)]
pub(crate) struct Word {
    pub text: Arc<str>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum TheoryNode {
    /// A number, a string, a constant or a variable.
    Leaf(Term),
    Function(Arc<str>, u32),
    Sequence(Brackets, u32),
    /// For each of its operands, the operators before that. Only the definition tells how they group.
    Unparsed(Vec<Vec<Word>>),
}

/// In postfix order.
pub(crate) type TheoryTerm = Vec<TheoryNode>;

#[derive(Clone, Debug)]
pub(crate) struct TheoryElement {
    pub terms: Vec<TheoryTerm>,
    pub condition: Vec<Literal>,
}

#[derive(Clone, Debug)]
pub(crate) struct TheoryAtom {
    pub name: Term,
    pub elements: Vec<TheoryElement>,
    pub guard: Option<(Word, TheoryTerm)>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OperatorKind {
    Unary,
    Left,
    Right,
}

#[derive(Clone, Debug)]
pub(crate) struct OperatorDefinition {
    pub operator: Word,
    pub priority: u64,
    pub kind: OperatorKind,
}

#[derive(Clone, Debug)]
pub(crate) struct TermDefinition {
    pub name: Word,
    pub operators: Vec<OperatorDefinition>,
}

/// Where an atom may stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Placement {
    Head,
    Body,
    Any,
    Directive,
}

#[derive(Clone, Debug)]
pub(crate) struct AtomDefinition {
    pub name: Word,
    pub arity: u32,
    /// The name of the definition of its elements' terms.
    pub terms: Word,
    /// Its operators, and the name of the definition of its right side.
    pub guard: Option<(Vec<Word>, Word)>,
    pub placement: Placement,
}

/// `#theory name { ... }.`
#[derive(Clone, Debug)]
pub(crate) struct TheoryDefinition {
    pub name: Word,
    pub terms: Vec<TermDefinition>,
    pub atoms: Vec<AtomDefinition>,
}

impl TheoryAtom {
    pub(super) fn for_each_term(&mut self, visit: &mut dyn FnMut(&mut Term)) {
        visit(&mut self.name);
        for element in &mut self.elements {
            element.condition.iter_mut().for_each(|literal| literal.for_each_term(visit));
        }
        let terms = self.elements.iter_mut().flat_map(|element| &mut element.terms);
        for node in terms.chain(self.guard.iter_mut().map(|guard| &mut guard.1)).flatten() {
            if let TheoryNode::Leaf(leaf) = node {
                visit(leaf);
            }
        }
    }
}

/// The ordinary terms within a theory term, from left to right.
pub(crate) fn leaves(term: &[TheoryNode]) -> impl Iterator<Item = &Term> {
    term.iter().filter_map(|node| if let TheoryNode::Leaf(leaf) = node { Some(leaf) } else { None })
}
