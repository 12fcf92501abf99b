//! Theory terms and atoms as text, with every operation in parentheses.

use smallvec::{SmallVec, smallvec};

use super::{Brackets, ElementId, TermId, TheoryAtom, TheoryData, TheoryTerm, TheoryTerms};
use crate::ground::Lit;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Style {
    /// As clingo prints them, where `;` or a guard may run into an operator.
    Compact,
    /// With the spaces that the parser needs.
    Spaced,
}

pub(crate) fn is_operator_byte(byte: u8) -> bool {
    b"/!<=>+-*\\?&@|:;~^.".contains(&byte)
}

pub(crate) fn is_operator(name: &str) -> bool {
    name == "not" || name.bytes().next().is_some_and(is_operator_byte)
}

impl Brackets {
    pub(crate) fn texts(self) -> [&'static str; 2] {
        match self {
            Self::Tuple => ["(", ")"],
            Self::Set => ["{", "}"],
            Self::List => ["[", "]"],
        }
    }
}

#[derive(Clone, Copy)]
enum Piece<'a> {
    Text(&'a str),
    Term(TermId),
}

impl TheoryTerms {
    pub fn print(&self, id: TermId, out: &mut String) {
        use Piece::{Term, Text};
        let mut open: SmallVec<[Piece; 16]> = smallvec![Term(id)];
        while let Some(piece) = open.pop() {
            let term = match piece {
                Text(text) => TheoryTerm::Symbol(text),
                Term(id) => self.get(id),
            };
            let [opening, closing] = match term {
                TheoryTerm::Symbol(text) => [text, ""],
                TheoryTerm::Number(number) => {
                    out.push_str(&if number < 0 { format!("({number})") } else { number.to_string() });
                    continue;
                }
                TheoryTerm::Function(name, arguments @ ([_] | [_, _])) if is_operator(self.name(name)) => {
                    let (name, (right, left)) = (self.name(name), (arguments[arguments.len() - 1], arguments[0]));
                    let space = Text(if name == "not" { " " } else { "" });
                    open.extend([Text(")"), Term(right), space, Text(name)]);
                    open.extend([space, Term(left)].into_iter().filter(|_| arguments.len() == 2));
                    out.push('(');
                    continue;
                }
                TheoryTerm::Function(name, _) => {
                    out.push_str(self.name(name));
                    ["(", ")"]
                }
                TheoryTerm::Sequence(Brackets::Tuple, [_]) => ["(", ",)"],
                TheoryTerm::Sequence(brackets, _) => brackets.texts(),
            };
            out.push_str(opening);
            open.extend((!closing.is_empty()).then_some(Text(closing)));
            for (place, &argument) in term.arguments().iter().enumerate().rev() {
                open.push(Term(argument));
                open.extend((place > 0).then_some(Text(",")));
            }
        }
    }
}

impl TheoryData {
    /// At least the bytes of an atom's text without its conditions, and the number of its nodes.
    pub fn length(&self, atom: &TheoryAtom<'_>) -> usize {
        const PUNCTUATION: usize = 8;
        let elements = atom.elements.iter().map(|&element| self.element(element));
        let terms = elements.clone().flat_map(|element| element.terms.iter().copied());
        let terms = terms.chain([atom.name]).chain(atom.guard.into_iter().flat_map(<[TermId; 2]>::from));
        let around = elements.map(|element| PUNCTUATION + element.condition.len());
        terms.map(|term| self.terms.length(term)).chain(around).fold(PUNCTUATION, usize::saturating_add)
    }

    pub fn print_element(&self, id: ElementId, lit: &mut dyn FnMut(Lit, &mut String), out: &mut String) {
        let element = self.element(id);
        for (place, &term) in element.terms.iter().enumerate() {
            out.push_str(if place > 0 { "," } else { "" });
            self.terms.print(term, out);
        }
        if element.terms.is_empty() || !element.condition.is_empty() {
            out.push_str(": ");
        }
        for (place, &member) in element.condition.iter().enumerate() {
            out.push_str(if place > 0 { "," } else { "" });
            lit(member, out);
        }
    }

    /// `lit` appends a literal of a condition.
    pub fn print_atom(
        &self,
        atom: &TheoryAtom<'_>,
        style: Style,
        lit: &mut dyn FnMut(Lit, &mut String),
        out: &mut String,
    ) {
        let space = if style == Style::Spaced { " " } else { "" };
        out.push('&');
        self.terms.print(atom.name, out);
        out.push('{');
        for (place, &element) in atom.elements.iter().enumerate() {
            out.extend([";", space].into_iter().filter(|_| place > 0));
            self.print_element(element, lit, out);
        }
        out.push('}');
        for term in atom.guard.into_iter().flat_map(<[TermId; 2]>::from) {
            out.push_str(space);
            self.terms.print(term, out);
        }
    }
}
