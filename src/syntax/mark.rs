//! What the parser notes beside its statements when a host wants trees. A statement has folded its terms and lost its
//! brackets and most spans. The marks keep all of that, so that one grammar serves both.

use super::ast::{Function, NodeKind, Sign};
use super::theory_ast::{OperatorKind, Placement};
use super::{Parser, Span};
use crate::ground::theory::Brackets;
use crate::symbol::{Comparison, Name};

/// A construct that has just ended. Its parts are the constructs that were marked within its span.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Mark {
    /// A term without brackets of its own, before it is folded.
    Term(NodeKind),
    /// The terms between a bracket and a semicolon, or between two of either.
    Alternative {
        terms: u32,
        /// It is one term in parentheses or between bars, and so no tuple.
        is_single: bool,
    },
    /// A function's name, empty for a tuple, or none for the bars of an absolute value.
    Brackets {
        name: Option<Name>,
        is_call: bool,
        alternatives: u32,
    },
    /// A parameter of a part.
    Name,
    Sign(Sign),
    Comparison(Comparison),
    Boolean(bool),
    Literal,
    /// A condition, a body, or what stands between braces.
    List,
    /// A conditional literal of a body.
    Conditional,
    /// A head of literals, which may be just one.
    Disjunction,
    Element {
        has_tuple: bool,
        in_head: bool,
    },
    Aggregate {
        function: Option<Function>,
        in_head: bool,
    },
    /// `weight@priority`.
    Weight,
    /// An element of `#minimize` or `#maximize`.
    Cost {
        maximize: bool,
    },
    Theory(TheoryMark),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum TheoryMark {
    /// An operator or a name.
    Word,
    Constant,
    /// A function or a sequence.
    Brackets(Brackets),
    /// Around one term.
    Parentheses,
    /// A term with operators.
    Unparsed,
    Element,
    Atom,
    /// With its priority.
    OperatorDefinition(u64, OperatorKind),
    TermDefinition,
    /// With its name and its arity.
    AtomDefinition(Name, u32, Placement),
}

impl Parser<'_> {
    /// Where the next construct starts.
    #[inline]
    pub(super) fn start(&self) -> u32 {
        self.token.span.start
    }

    /// Marks what runs from `start` to the last token read.
    #[inline]
    pub(super) fn mark(&mut self, mark: Mark, start: u32) {
        self.mark_span(mark, Span { start, end: self.previous.end });
    }

    #[inline]
    pub(super) fn mark_theory(&mut self, mark: TheoryMark, start: u32) {
        self.mark(Mark::Theory(mark), start);
    }

    #[inline]
    pub(super) fn mark_span(&mut self, mark: Mark, span: Span) {
        #[cold]
        #[inline(never)]
        fn push(marks: &mut Vec<(Mark, Span)>, mark: Mark, span: Span) {
            marks.push((mark, span));
        }
        if let Some(marks) = &mut self.marks {
            push(marks, mark, span);
        }
    }
}
