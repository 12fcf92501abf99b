//! Parses theory atoms and `#theory`. Within them any run of operator characters is one operator, whatever tokens the
//! lexer would make of it.

use smallvec::smallvec;

use super::ast::{Node, NodeKind, Signature, Statement};
use super::lexer::{Kind, Lexer, magnitude};
use super::parser::{BLOCK_OVERHEAD, Parsed};
use super::theory_ast::{
    AtomDefinition, OperatorDefinition, OperatorKind, Placement, TermDefinition, TheoryAtom, TheoryDefinition,
    TheoryElement, TheoryNode, TheoryTerm, Word,
};
use super::{Parser, Span, TheoryMark};
use crate::ground::theory::{Brackets, is_operator_byte};
use crate::symbol::{Binary, Value};

/// A bracket that waits for its arguments.
struct Open {
    /// With none, it is a sequence.
    name: Option<Word>,
    brackets: Brackets,
    arguments: u32,
    start: u32,
    /// The start and the operators so far of the term that it stands in.
    outer: (u32, Vec<Vec<Word>>),
}

impl Open {
    fn closer(&self) -> (Kind, &'static str) {
        match self.brackets {
            Brackets::Tuple => (Kind::CloseParen, "`,` or `)`"),
            Brackets::Set => (Kind::CloseBrace, "`,` or `}`"),
            Brackets::List => (Kind::CloseBracket, "`,` or `]`"),
        }
    }

    fn node(&self) -> TheoryNode {
        match &self.name {
            Some(name) => TheoryNode::Function(name.text.clone(), self.arguments),
            None => TheoryNode::Sequence(self.brackets, self.arguments),
        }
    }
}

impl Parser<'_> {
    pub(super) fn at_theory_atom(&self) -> bool {
        self.token.kind == Kind::Operator(Binary::And)
    }

    pub(super) fn theory_atom(&mut self) -> Parsed<Box<TheoryAtom>> {
        let start = self.advance().span;
        if self.token.kind != Kind::Identifier {
            return Err(self.unexpected("the name of a theory atom after `&`"));
        }
        let name = self.term()?;
        let (name, mut elements, mut guard) = (self.as_atom(name)?, Vec::new(), None);
        if self.token.kind == Kind::OpenBrace {
            elements = self.braced(Self::theory_element)?;
            if let Some(operator) = self.theory_operator() {
                guard = Some((operator, self.theory_term()?));
            }
        }
        self.mark_theory(TheoryMark::Atom, start.start);
        Ok(self.boxed(TheoryAtom { name, elements, guard, span: start.to(self.previous) }))
    }

    fn theory_element(&mut self) -> Parsed<TheoryElement> {
        let (start, mut terms) = (self.start(), Vec::new());
        if self.token.kind != Kind::Colon || self.theory_operator_span().is_some() {
            while terms.is_empty() || self.accept(Kind::Comma) {
                let term = self.theory_term()?;
                self.append(&mut terms, term);
            }
        }
        let condition = self.condition()?.unwrap_or_default();
        self.mark_theory(TheoryMark::Element, start);
        Ok(TheoryElement { terms, condition })
    }

    /// The operator that starts at the present token, if one does.
    fn theory_operator_span(&self) -> Option<Span> {
        let start = self.token.span.start;
        let run = self.text.as_bytes()[start as usize..].iter().take_while(|&&byte| is_operator_byte(byte)).count();
        let span = Span { start, end: start + run as u32 };
        match (self.token.kind, span.of(self.text)) {
            (Kind::Not, _) => Some(self.token.span),
            (Kind::End, _) | (_, "" | "." | ":" | ";" | ":-") => None,
            _ => Some(span),
        }
    }

    fn theory_operator(&mut self) -> Option<Word> {
        self.token.span = self.theory_operator_span()?;
        self.lexer = Lexer::new(self.text, self.token.span.end);
        Some(self.word())
    }

    /// Takes the present token.
    fn word(&mut self) -> Word {
        let span = self.advance().span;
        self.tree_bytes += 2 * BLOCK_OVERHEAD + size_of::<Word>() + span.of(self.text).len();
        self.mark_theory(TheoryMark::Word, span.start);
        Word { text: self.spelling(span).into(), span }
    }

    fn named(&mut self, wanted: &str) -> Parsed<Word> {
        if self.token.kind == Kind::Identifier { Ok(self.word()) } else { Err(self.unexpected(wanted)) }
    }

    fn theory_term(&mut self) -> Parsed<TheoryTerm> {
        let (mut nodes, mut open, mut operators) = (Vec::new(), Vec::<Open>::new(), Vec::<Vec<Word>>::new());
        let mut start = self.start();
        loop {
            start = if operators.is_empty() { self.start() } else { start };
            let before = std::iter::from_fn(|| self.theory_operator()).collect();
            self.append(&mut operators, before);
            match self.theory_operand()? {
                Ok(node) => self.append(&mut nodes, node),
                Err(bracket) => {
                    self.append(&mut open, Open { outer: (start, std::mem::take(&mut operators)), ..bracket });
                    continue;
                }
            }
            while self.theory_operator_span().is_none() {
                let operators_of_term = std::mem::take(&mut operators);
                if operators_of_term.iter().any(|before| !before.is_empty()) {
                    self.append(&mut nodes, TheoryNode::Unparsed(operators_of_term));
                    self.mark_theory(TheoryMark::Unparsed, start);
                }
                let Some(mut bracket) = open.pop() else { return Ok(nodes) };
                bracket.arguments += 1;
                let is_single = bracket.name.is_none() && bracket.brackets == Brackets::Tuple && bracket.arguments == 1;
                let has_comma = self.accept(Kind::Comma);
                if has_comma && !(is_single && self.token.kind == Kind::CloseParen) {
                    open.push(bracket);
                    break;
                }
                self.expect(bracket.closer().0, bracket.closer().1)?;
                if has_comma || !is_single {
                    self.append(&mut nodes, bracket.node());
                    self.mark_theory(TheoryMark::Brackets(bracket.brackets), bracket.start);
                } else {
                    self.mark_theory(TheoryMark::Parentheses, bracket.start);
                }
                (start, operators) = bracket.outer;
            }
        }
    }

    /// A whole operand, or else the bracket that it opens with.
    fn theory_operand(&mut self) -> Parsed<Result<TheoryNode, Open>> {
        let (start, name) = (self.start(), (self.token.kind == Kind::Identifier).then(|| self.word()));
        let brackets = match (self.token.kind, &name) {
            (Kind::OpenParen, _) => Brackets::Tuple,
            (_, Some(Word { text, span })) => {
                self.mark_theory(TheoryMark::Constant, start);
                let name = self.symbols.name(text);
                let constant = self.symbols.intern(Value::Function { name, arguments: &[], negated: false });
                return Ok(Ok(TheoryNode::Leaf(smallvec![Node { kind: NodeKind::Symbol(constant), span: *span }])));
            }
            (Kind::OpenBrace, _) => Brackets::Set,
            (Kind::OpenBracket, _) => Brackets::List,
            (Kind::Number | Kind::String | Kind::Variable | Kind::Keyword, _) => {
                return self.single_token_term().map(|term| Ok(TheoryNode::Leaf(term)));
            }
            _ => return Err(self.unexpected("a theory term")),
        };
        self.advance();
        let bracket = Open { name, brackets, arguments: 0, start, outer: Default::default() };
        if !self.accept(bracket.closer().0) {
            return Ok(Err(bracket));
        }
        self.mark_theory(TheoryMark::Brackets(brackets), start);
        Ok(Ok(bracket.node()))
    }

    /// What follows `#theory`.
    pub(super) fn theory_definition(&mut self) -> Parsed<Statement> {
        let (name, mut terms, mut atoms) = (self.named("the name of the theory")?, Vec::new(), Vec::new());
        self.braced(|parser| match parser.accept(Kind::Operator(Binary::And)) {
            true => parser.atom_definition().map(|atom| parser.append(&mut atoms, atom)),
            false => parser.term_definition().map(|term| parser.append(&mut terms, term)),
        })?;
        self.expect(Kind::Dot, "`.`")?;
        Ok(Statement::Theory(self.boxed(TheoryDefinition { name, terms, atoms })))
    }

    fn term_definition(&mut self) -> Parsed<TermDefinition> {
        let name = self.named("the name of a term definition, or `&` and that of an atom")?;
        let operators = self.braced(Self::operator_definition)?;
        self.mark_theory(TheoryMark::TermDefinition, name.span.start);
        Ok(TermDefinition { name, operators })
    }

    fn required_operator(&mut self) -> Parsed<Word> {
        self.theory_operator().ok_or_else(|| self.unexpected("an operator"))
    }

    fn operator_definition(&mut self) -> Parsed<OperatorDefinition> {
        let operator = self.required_operator()?;
        if !self.accept(Kind::Colon) {
            let fault = self.unexpected("`:` and the operator's priority");
            let hint = "a colon right after an operator is a part of it; put a space between them";
            return Err(if operator.text.ends_with(':') { fault.hint(hint) } else { fault });
        }
        self.expect(Kind::Number, "a priority, which is an integer from 0 up")?;
        let priority = magnitude(self.previous.of(self.text));
        self.expect(Kind::Comma, "`,`")?;
        let mut kind = OperatorKind::Unary;
        if self.one_of(&[("unary", false), ("binary", true)], "`unary` or `binary`")? {
            self.expect(Kind::Comma, "`,` and `left` or `right`")?;
            kind = self.one_of(&[("left", OperatorKind::Left), ("right", OperatorKind::Right)], "`left` or `right`")?;
        }
        self.mark_theory(TheoryMark::OperatorDefinition(priority, kind), operator.span.start);
        Ok(OperatorDefinition { operator, priority, kind })
    }

    fn atom_definition(&mut self) -> Parsed<AtomDefinition> {
        const TERMS: &str = "the name of a term definition";
        let (start, is_named) = (self.previous.start, self.token.kind == Kind::Identifier);
        let signature = self.signature_before(&[Kind::Colon])?.filter(|_| is_named);
        let Some((Signature { name, arity, .. }, span)) = signature else {
            return Err(self.unexpected("a signature and a colon, as in `sum/0 :`"));
        };
        self.advance();
        let (terms, mut guard) = (self.named(TERMS)?, None);
        self.expect(Kind::Comma, "`,`")?;
        if self.accept(Kind::OpenBrace) {
            let mut operators = Vec::new();
            while self.token.kind != Kind::CloseBrace && operators.is_empty() || self.accept(Kind::Comma) {
                let operator = self.required_operator()?;
                self.append(&mut operators, operator);
            }
            self.expect(Kind::CloseBrace, "`,` or `}`")?;
            self.expect(Kind::Comma, "`,`")?;
            guard = Some((operators, self.named(TERMS)?));
            self.expect(Kind::Comma, "`,`")?;
        }
        let placements = [
            ("head", Placement::Head),
            ("body", Placement::Body),
            ("any", Placement::Any),
            ("directive", Placement::Directive),
        ];
        let placement = self.one_of(&placements, "`head`, `body`, `any` or `directive`")?;
        self.mark_theory(TheoryMark::AtomDefinition(name, arity, placement), start);
        let name = Word { text: self.symbols.text(name).into(), span };
        Ok(AtomDefinition { name, arity, terms, guard, placement })
    }

    fn one_of<T: Copy>(&mut self, words: &[(&str, T)], wanted: &str) -> Parsed<T> {
        let found = words.iter().find(|word| word.0 == self.token_text()).ok_or_else(|| self.unexpected(wanted))?;
        self.advance();
        Ok(found.1)
    }
}
