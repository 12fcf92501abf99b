//! Borrowed views of the theory atoms of a grounding, their elements and their terms.

use std::fmt;

use crate::api::{GroundLiteral, Grounding};
use crate::error::Place;
use crate::ground::GroundProgram;
use crate::ground::theory::{self, Brackets, ElementId, TermId, TheoryTerms};

/// The theory atoms of a [`Grounding`]. Atoms, elements and terms are each numbered from 0, and keep their numbers
/// in a grounding that extends it. Equal terms have one number, and so have equal elements.
#[derive(Clone, Copy)]
pub struct TheoryAtoms<'a> {
    program: &'a GroundProgram,
}

/// `&name { elements } guard`
#[derive(Clone, Copy)]
pub struct TheoryAtom<'a> {
    pub(super) program: &'a GroundProgram,
    id: usize,
}

/// `terms : condition`
#[derive(Clone, Copy)]
pub struct TheoryElement<'a> {
    program: &'a GroundProgram,
    id: ElementId,
}

/// A ground theory term. It displays as clingo prints it, with each operation in parentheses.
#[derive(Clone, Copy)]
pub struct TheoryTerm<'a> {
    pub(super) terms: &'a TheoryTerms,
    id: TermId,
}

/// The outermost layer of a [`TheoryTerm`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TheoryTermKind<'a> {
    /// The grounder writes a negative number as the function `-` of a positive one.
    Number(i64),
    /// A constant, `#inf`, `#sup`, or a string with its quotes and escapes.
    Symbol(&'a str),
    /// A function or an operator, by its name.
    Function(&'a str),
    /// A tuple, a set or a list.
    Sequence(Brackets),
}

impl Grounding {
    /// Its theory atoms, of all steps so far.
    pub fn theory_atoms(&self) -> TheoryAtoms<'_> {
        TheoryAtoms::new(self.vocabulary.ground.program())
    }
}

impl<'a> TheoryAtoms<'a> {
    pub(crate) fn new(program: &'a GroundProgram) -> Self {
        Self { program }
    }

    /// How many there are.
    pub fn len(self) -> usize {
        self.program.theory.len()
    }

    /// Whether there is none.
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// All of them, in the order of their numbers.
    pub fn iter(self) -> impl ExactSizeIterator<Item = TheoryAtom<'a>> {
        (0..self.len()).map(move |id| TheoryAtom { program: self.program, id })
    }

    /// The atom with a number.
    pub fn get(self, id: usize) -> Option<TheoryAtom<'a>> {
        (id < self.len()).then_some(TheoryAtom { program: self.program, id })
    }

    /// The element with a number.
    pub fn element(self, id: ElementId) -> Option<TheoryElement<'a>> {
        ((id.0 as usize) < self.program.theory.element_count()).then_some(TheoryElement { program: self.program, id })
    }

    /// The term with a number.
    pub fn term(self, id: TermId) -> Option<TheoryTerm<'a>> {
        let terms = &self.program.theory.terms;
        ((id.0 as usize) < terms.len()).then_some(TheoryTerm { terms, id })
    }
}

impl<'a> TheoryAtom<'a> {
    pub(super) fn data(self) -> theory::TheoryAtom<'a> {
        self.program.theory.atom(self.id)
    }

    fn term(self, id: TermId) -> TheoryTerm<'a> {
        TheoryTerm { terms: &self.program.theory.terms, id }
    }

    /// Its number.
    pub fn id(self) -> usize {
        self.id
    }

    /// The atom that stands for it in the ground program. A directive has none.
    pub fn literal(self) -> Option<GroundLiteral> {
        GroundLiteral::of(self.data().atom?.positive())
    }

    /// What follows the `&`: a constant, or a function with arguments.
    pub fn name(self) -> TheoryTerm<'a> {
        self.term(self.data().name)
    }

    /// Its elements.
    pub fn elements(self) -> impl ExactSizeIterator<Item = TheoryElement<'a>> {
        self.element_ids().iter().map(move |&id| TheoryElement { program: self.program, id })
    }

    /// Their numbers.
    pub fn element_ids(self) -> &'a [ElementId] {
        self.data().elements
    }

    /// The operator after the braces, and the term after that.
    pub fn guard(self) -> Option<(&'a str, TheoryTerm<'a>)> {
        self.data().guard.map(|(operator, right)| (self.program.theory.terms.name(operator), self.term(right)))
    }

    /// The operator after the braces, as a term.
    pub fn operator(self) -> Option<TheoryTerm<'a>> {
        self.data().guard.map(|guard| self.term(guard.0))
    }

    /// The place of the first rule in which it stood, unless the host added it.
    pub fn place(self) -> Option<Place> {
        self.program.theory_place(&self.data())
    }
}

impl<'a> TheoryElement<'a> {
    /// Its number.
    pub fn id(self) -> ElementId {
        self.id
    }

    /// Its tuple.
    pub fn terms(self) -> impl ExactSizeIterator<Item = TheoryTerm<'a>> {
        self.term_ids().iter().map(move |&id| TheoryTerm { terms: &self.program.theory.terms, id })
    }

    /// Their numbers.
    pub fn term_ids(self) -> &'a [TermId] {
        self.program.theory.element(self.id).terms
    }

    /// The literals that must all hold for it to count.
    pub fn condition(self) -> impl ExactSizeIterator<Item = GroundLiteral> + use<'a> {
        self.program.theory.element(self.id).condition.iter().map(|&lit| GroundLiteral::of_open(lit))
    }

    /// One literal that holds exactly when the condition does, unless that is empty.
    pub fn literal(self) -> Option<GroundLiteral> {
        GroundLiteral::of(self.program.theory.element(self.id).literal)
    }
}

impl<'a> TheoryTerm<'a> {
    /// Its number.
    pub fn id(self) -> TermId {
        self.id
    }

    /// What it is.
    pub fn kind(self) -> TheoryTermKind<'a> {
        match self.terms.get(self.id) {
            theory::TheoryTerm::Number(number) => TheoryTermKind::Number(number),
            theory::TheoryTerm::Symbol(text) => TheoryTermKind::Symbol(text),
            theory::TheoryTerm::Function(name, _) => TheoryTermKind::Function(self.terms.name(name)),
            theory::TheoryTerm::Sequence(brackets, _) => TheoryTermKind::Sequence(brackets),
        }
    }

    /// The name of a function, as a term.
    pub fn name(self) -> Option<Self> {
        if let theory::TheoryTerm::Function(id, _) = self.terms.get(self.id) { Some(Self { id, ..self }) } else { None }
    }

    /// Those of a function or a sequence.
    pub fn arguments(self) -> impl ExactSizeIterator<Item = Self> + DoubleEndedIterator {
        self.argument_ids().iter().map(move |&id| Self { id, ..self })
    }

    /// Their numbers.
    pub fn argument_ids(self) -> &'a [TermId] {
        self.terms.get(self.id).arguments()
    }
}

impl fmt::Display for TheoryTerm<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        self.terms.print(self.id, &mut text);
        out.write_str(&text)
    }
}

impl fmt::Debug for TheoryTerm<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

impl fmt::Debug for TheoryElement<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (terms, condition) = (Vec::from_iter(self.terms()), Vec::from_iter(self.condition()));
        out.debug_struct("TheoryElement").field("terms", &terms).field("condition", &condition).finish()
    }
}

impl fmt::Debug for TheoryAtom<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = out.debug_struct("TheoryAtom");
        fields.field("literal", &self.literal()).field("name", &self.name());
        fields.field("elements", &Vec::from_iter(self.elements())).field("guard", &self.guard()).finish()
    }
}

impl fmt::Debug for TheoryAtoms<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_list().entries(self.iter()).finish()
    }
}
