//! Theory terms and atoms as structured terms, and the way back for terms.

use smallvec::{SmallVec, smallvec};

use super::{TheoryAtom, TheoryTerm, TheoryTermKind};
use crate::api::{GroundLiteral, Grounding, Node};
use crate::error::{Error, ErrorKind, Result};
use crate::ground::theory::{self, Brackets, TermId, TheoryTerms, is_operator};
use crate::symbol::{is_identifier, quoted};

const BRACKETS: [(&str, Brackets); 3] = [("", Brackets::Tuple), ("{}", Brackets::Set), ("[]", Brackets::List)];

impl<'a> TheoryTerm<'a> {
    /// Its structure, in prefix order. An operator is a function, a list is one named `[]`, and a set one named `{}`.
    pub fn nodes(self) -> impl Iterator<Item = Node<'a>> {
        let mut waiting: SmallVec<[Self; 8]> = smallvec![self];
        std::iter::from_fn(move || {
            let term = waiting.pop()?;
            waiting.extend(term.arguments().rev());
            let arity = term.argument_ids().len();
            Some(match term.kind() {
                TheoryTermKind::Number(number) => Node::Integer(number),
                TheoryTermKind::Symbol("#inf") => Node::Infimum,
                TheoryTermKind::Symbol("#sup") => Node::Supremum,
                TheoryTermKind::Symbol(name) if is_identifier(name) || is_operator(name) => Node::function(name, 0),
                TheoryTermKind::Symbol(text) => term.terms.string(term.id()).map_or(Node::Verbatim(text), Node::String),
                TheoryTermKind::Function(name) => Node::function(name, arity),
                TheoryTermKind::Sequence(brackets) => {
                    Node::function(BRACKETS.iter().find(|it| it.1 == brackets).map_or("", |it| it.0), arity)
                }
            })
        })
    }
}

impl<'a> TheoryAtom<'a> {
    /// Appends `theory_atom(Literal, Name, Elements, Guard)`.
    pub(crate) fn append_nodes(self, out: &mut Vec<Node<'a>>) {
        let number = |literal: Option<GroundLiteral>| literal.map_or(Node::Integer(0), Node::from);
        out.extend([Node::function("theory_atom", 4), number(self.literal())]);
        out.extend(self.name().nodes().chain([Node::function("", self.element_ids().len())]));
        for element in self.elements() {
            out.extend([Node::function("element", 3), Node::function("", element.term_ids().len())]);
            out.extend(element.terms().flat_map(TheoryTerm::nodes));
            out.push(Node::function("", element.condition().len()));
            out.extend(element.condition().map(Node::from).chain([number(element.literal())]));
        }
        match self.guard() {
            Some((operator, right)) => {
                out.extend([Node::function("guard", 2), Node::String(operator)].into_iter().chain(right.nodes()));
            }
            None => out.push(Node::function("none", 0)),
        }
    }
}

impl Grounding {
    /// Fails if these atoms are too large to be written out as nodes, as those with shared subterms can be.
    pub(crate) fn admit_theory_atoms<'a>(&self, atoms: impl IntoIterator<Item = TheoryAtom<'a>>) -> Result<()> {
        // A node has at least four bytes of a length, and a copy of it crosses to C.
        const BYTES_PER_LENGTH: usize = size_of::<Node>() / 2;
        let lengths = atoms.into_iter().map(|atom| atom.program.theory.length(&atom.data()));
        Ok(self.limits().hold(lengths.fold(0, usize::saturating_add).saturating_mul(BYTES_PER_LENGTH))?)
    }
}

/// The theory terms for whole terms of a host, made where they are new.
pub(super) fn add_terms(nodes: &[Node<'_>], terms: &mut TheoryTerms) -> Result<Vec<TermId>> {
    let wrong = |message: String| Err(Error::new(ErrorKind::Argument, message));
    // From the back, so that each function finds its arguments made.
    let mut done = Vec::new();
    for (index, &node) in nodes.iter().enumerate().rev() {
        let term = match node {
            Node::Integer(number) => terms.add(theory::TheoryTerm::Number(number)),
            Node::Infimum => terms.add(theory::TheoryTerm::Symbol("#inf")),
            Node::Supremum => terms.add(theory::TheoryTerm::Symbol("#sup")),
            Node::String(text) => terms.add(theory::TheoryTerm::Symbol(&quoted(text))),
            Node::Verbatim(_) => wrong(format!("node {index} is verbatim text, which is not a term")),
            Node::Function { arity, .. } if arity > done.len() => {
                wrong(format!("the nodes end inside the theory term at node {index}"))
            }
            Node::Function { name, arity, negated } => {
                let arguments: SmallVec<[TermId; 8]> = done.drain(done.len() - arity..).rev().collect();
                match BRACKETS.iter().find(|it| it.0 == name).filter(|_| !negated) {
                    Some(&(_, brackets)) => terms.add(theory::TheoryTerm::Sequence(brackets, &arguments)),
                    None if name.is_empty() || is_identifier(name) || is_operator(name) => {
                        terms.add_ordinary(name, &arguments, negated)
                    }
                    None => {
                        wrong(format!("node {index} has the name {name:?}, which is neither a name nor an operator"))
                    }
                }
            }
        };
        done.push(term?);
    }
    done.reverse();
    Ok(done)
}
