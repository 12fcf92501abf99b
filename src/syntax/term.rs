//! Parses terms by operator precedence, with a stack of its own, and folds what is ground into symbols.

use smallvec::SmallVec;

use super::ast::{Node, NodeKind, Term, root};
use super::lexer::{Kind, magnitude};
use super::parser::{BLOCK_OVERHEAD, Parsed};
use super::{Fault, Mark, Parser, Span, predicate_at};
use crate::error::ErrorKind;
use crate::runtime::bytes_of;
use crate::symbol::{Binary, Name, Symbol, Unary, Value};

/// Planning a rule takes a time that is quadratic in their number.
const MOST_BRANCHINGS: usize = 1000;

/// What waits for its operands.
#[derive(Clone, Copy)]
pub(super) enum Waiting {
    Operator(NodeKind, Span),
    Bracket(Bracket),
}

#[derive(Clone, Copy)]
pub(super) struct Bracket {
    /// The function's name, empty for a tuple, or none between the bars of an absolute value.
    name: Option<Name>,
    is_call: bool,
    start: Span,
    /// The finished arguments since the last semicolon, and the alternatives before it.
    arguments: u32,
    alternatives: u32,
    /// How many more it has, because alternatives were pools themselves.
    absorbed: u32,
}

impl Bracket {
    fn function(self, name: Name) -> NodeKind {
        if self.is_call { NodeKind::Call(name, self.arguments) } else { NodeKind::Function(name, self.arguments) }
    }
}

fn precedence(kind: NodeKind) -> u8 {
    match kind {
        NodeKind::Interval => 1,
        NodeKind::Binary(Binary::Xor) => 2,
        NodeKind::Binary(Binary::Or) => 3,
        NodeKind::Binary(Binary::And) => 4,
        NodeKind::Binary(Binary::Add | Binary::Subtract) => 5,
        NodeKind::Binary(Binary::Multiply | Binary::Divide | Binary::Remainder) => 6,
        NodeKind::Binary(Binary::Power) => 7,
        _ => 8,
    }
}

/// Counts the intervals, calls and pools on the way to any one alternative of a term.
#[cold]
fn check_branchings(term: &[Node]) -> Parsed<()> {
    let mut counts = Vec::new();
    for node in term {
        let operands = counts.drain(counts.len() - node.kind.operands()..);
        let count = match node.kind {
            NodeKind::Pool(_) => 1 + operands.max().unwrap_or(0),
            NodeKind::Interval | NodeKind::Call(..) => 1 + operands.sum::<usize>(),
            _ => operands.sum(),
        };
        if count > MOST_BRANCHINGS {
            let message = format!("a term may have up to {MOST_BRANCHINGS} intervals, host calls and pools");
            let fault = Fault::new(ErrorKind::Overflow, "overflow", node.span, message);
            return Err(fault.hint("let several rules build it"));
        }
        counts.push(count);
    }
    Ok(())
}

impl Parser<'_> {
    /// Parses a text that is one term.
    pub fn whole_term(&mut self) -> Parsed<Term> {
        let term = self.term()?;
        self.expect(Kind::End, "the end of the term")?;
        Ok(term)
    }

    pub(super) fn term(&mut self) -> Parsed<Term> {
        self.nodes.clear();
        self.waiting.clear();
        self.starts.clear();
        loop {
            while !self.operand()? {}
            if !self.after_operand()? {
                if self.nodes.len() > MOST_BRANCHINGS {
                    check_branchings(&self.nodes)?;
                }
                self.tree_bytes += if self.nodes.len() > 1 { BLOCK_OVERHEAD + bytes_of(&self.nodes) } else { 0 };
                return Ok(Term::from_slice(&self.nodes));
            }
        }
    }

    /// A number, a string, a variable, `#inf` or `#sup`, whatever follows it.
    pub(super) fn single_token_term(&mut self) -> Parsed<Term> {
        self.nodes.clear();
        self.waiting.clear();
        self.operand().map(|_| Term::from_slice(&self.nodes))
    }

    /// Reads a token where an operand must start. Returns whether the operand is complete.
    fn operand(&mut self) -> Parsed<bool> {
        let mut span = self.token.span;
        let text = span.of(self.text);
        let kind = match self.token.kind {
            Kind::Identifier => {
                let name = self.name(text);
                self.advance();
                if self.accept(Kind::OpenParen) {
                    return Ok(self.open(Some(name), false, span));
                }
                self.push_marked(NodeKind::Function(name, 0), span);
                return Ok(true);
            }
            Kind::Number => NodeKind::Symbol(self.number(&mut span)?),
            Kind::Variable => NodeKind::Variable(self.symbols.name(text)),
            Kind::Anonymous => NodeKind::Anonymous,
            Kind::String => {
                let content = self.string()?;
                let name = self.symbols.name(&content);
                NodeKind::Symbol(self.symbols.intern(Value::String(name)))
            }
            Kind::Keyword if matches!(text, "#inf" | "#infimum") => NodeKind::Symbol(Symbol::INFIMUM),
            Kind::Keyword if matches!(text, "#sup" | "#supremum") => NodeKind::Symbol(Symbol::SUPREMUM),
            Kind::OpenParen | Kind::Bar => {
                let name = (self.advance().kind == Kind::OpenParen).then_some(Name::EMPTY);
                return Ok(self.open(name, false, span));
            }
            Kind::Operator(Binary::Subtract) | Kind::Tilde => {
                let operator = if self.advance().kind == Kind::Tilde { Unary::Complement } else { Unary::Minus };
                self.waiting.push(Waiting::Operator(NodeKind::Unary(operator), span));
                return Ok(false);
            }
            Kind::At => {
                self.advance();
                let name = self.identifier("the name of a host function after `@`")?;
                if self.accept(Kind::OpenParen) {
                    return Ok(self.open(Some(name), true, span));
                }
                self.push_marked(NodeKind::Call(name, 0), span);
                return Ok(true);
            }
            _ => return self.missing_operand(),
        };
        self.advance();
        self.push_marked(kind, span);
        Ok(true)
    }

    fn open(&mut self, name: Option<Name>, is_call: bool, start: Span) -> bool {
        self.waiting.push(Waiting::Bracket(Bracket {
            name,
            is_call,
            start,
            arguments: 0,
            alternatives: 0,
            absorbed: 0,
        }));
        false
    }

    /// An argument list may be empty, and a tuple may end with a comma.
    fn missing_operand(&mut self) -> Parsed<bool> {
        if let Some(&Waiting::Bracket(bracket @ Bracket { name: Some(name), .. })) = self.waiting.last() {
            if name == Name::EMPTY && bracket.arguments == 0 && self.token.kind == Kind::Comma {
                self.advance();
            }
            let may_end = name == Name::EMPTY || bracket.arguments == 0;
            if may_end && matches!(self.token.kind, Kind::CloseParen | Kind::Semicolon) {
                return Ok(self.end_alternative(bracket, Some(bracket.function(name))));
            }
        }
        Err(self.unexpected("a term"))
    }

    /// Reads on after a complete operand. Returns whether another must follow.
    fn after_operand(&mut self) -> Parsed<bool> {
        loop {
            let operator = match self.token.kind {
                Kind::Operator(Binary::Or) if self.at_query_mark() => None,
                Kind::Operator(operator) => Some(NodeKind::Binary(operator)),
                Kind::Dots => Some(NodeKind::Interval),
                _ => None,
            };
            // Only `**` groups to the right.
            let least = operator.map_or(0, |kind| precedence(kind) + u8::from(kind == NodeKind::Binary(Binary::Power)));
            while let Some(&Waiting::Operator(kind, span)) = self.waiting.last()
                && precedence(kind) >= least
            {
                self.waiting.pop();
                self.push_marked(kind, span);
            }
            if let Some(operator) = operator {
                let span = self.advance().span;
                self.waiting.push(Waiting::Operator(operator, span));
                return Ok(true);
            }
            let Some(Waiting::Bracket(bracket)) = self.waiting.last_mut() else { return Ok(false) };
            bracket.arguments += 1;
            let bracket = *bracket;
            let node = match (bracket.name, self.token.kind) {
                (Some(_), Kind::Comma) => {
                    self.advance();
                    return Ok(true);
                }
                (Some(Name::EMPTY), Kind::CloseParen | Kind::Semicolon) if bracket.arguments == 1 => None,
                (Some(name), Kind::CloseParen | Kind::Semicolon) => Some(bracket.function(name)),
                (None, Kind::Bar | Kind::Semicolon) => Some(NodeKind::Unary(Unary::Absolute)),
                (Some(_), _) => return Err(self.unexpected("`,` or `)`")),
                (None, _) => return Err(self.unexpected("`|`")),
            };
            if !self.end_alternative(bracket, node) {
                return Ok(true);
            }
        }
    }

    /// Whether the present `?` ends a query: all of the statement so far is an atom, and nothing follows on its line.
    #[cold]
    fn at_query_mark(&self) -> bool {
        let start = match (&self.waiting[..], &self.starts[..]) {
            ([], &[start]) => start,
            ([Waiting::Operator(NodeKind::Unary(Unary::Minus), minus)], [_]) => minus.start,
            _ => return false,
        };
        let next = self.lexer.clone().next_token();
        let gap = Span { start: self.token.span.end, end: next.span.start }.of(self.text);
        start == self.statement_start
            && (next.kind == Kind::End || gap.contains('\n'))
            && predicate_at(self.text, Span { start, end: self.previous.end }).is_some()
    }

    /// Takes the semicolon or the closing bracket after an alternative. Returns whether the bracket is closed.
    fn end_alternative(&mut self, bracket: Bracket, node: Option<NodeKind>) -> bool {
        if self.marks.is_some() {
            self.mark_alternative(bracket, node);
        }
        let closes = self.advance().kind != Kind::Semicolon;
        if let Some(node) = node {
            self.push_node(node, bracket.start);
        } else if let Some(start) = self.starts.last_mut() {
            *start = bracket.start.start;
        }
        self.waiting.pop();
        let (alternatives, mut absorbed) = (bracket.alternatives + 1, bracket.absorbed);
        // `(a;(b;c))` is `(a;b;c)`, which keeps a long chain of them flat.
        if (!closes || alternatives > 1)
            && let Some(&Node { kind: NodeKind::Pool(inner), .. }) = self.nodes.last()
        {
            self.nodes.pop();
            absorbed += inner - 1;
        }
        if !closes {
            self.waiting.push(Waiting::Bracket(Bracket { arguments: 0, alternatives, absorbed, ..bracket }));
        } else if alternatives > 1 {
            self.push_node(NodeKind::Pool(alternatives), bracket.start);
            self.nodes.last_mut().expect("the pool was just pushed").kind = NodeKind::Pool(alternatives + absorbed);
        }
        closes
    }

    /// To be called before the semicolon or the closing bracket is taken.
    #[cold]
    fn mark_alternative(&mut self, bracket: Bracket, node: Option<NodeKind>) {
        let Bracket { name, is_call, arguments: terms, .. } = bracket;
        let start = match self.starts.get(self.starts.len() - terms as usize) {
            Some(&first) => first,
            None if self.previous.of(self.text) == "," => self.previous.start,
            None => self.previous.end,
        };
        self.mark(Mark::Alternative { terms, is_single: node.is_none() || name.is_none() }, start);
        if self.token.kind != Kind::Semicolon {
            let alternatives = bracket.alternatives + 1;
            self.mark_span(Mark::Brackets { name, is_call, alternatives }, bracket.start.to(self.token.span));
        }
    }

    #[inline]
    fn push_marked(&mut self, kind: NodeKind, from: Span) {
        self.push_node(kind, from);
        if self.marks.is_some() {
            self.mark_span(Mark::Term(kind), root(&self.nodes).span);
        }
    }

    /// Appends a node over the last operands. It ends with the last token read, and starts at `from` or before.
    fn push_node(&mut self, mut kind: NodeKind, from: Span) {
        let count = kind.operands();
        let first = self.starts.len() - count;
        let start = self.starts.get(first).map_or(from.start, |&start| start.min(from.start));
        self.starts.truncate(first);
        self.starts.push(start);
        if let Some(symbol) = self.fold(kind) {
            self.nodes.truncate(self.nodes.len() - count);
            kind = NodeKind::Symbol(symbol);
        }
        self.nodes.push(Node { kind, span: Span { start, end: self.previous.end } });
    }

    /// An operation that fails is left to the grounder, where its operands may have been replaced by `#const`.
    fn fold(&mut self, kind: NodeKind) -> Option<Symbol> {
        let mut operands = SmallVec::<[Symbol; 8]>::new();
        for node in &self.nodes[self.nodes.len() - kind.operands()..] {
            let NodeKind::Symbol(symbol) = node.kind else { return None };
            operands.push(symbol);
        }
        match kind {
            NodeKind::Function(name, _) => {
                Some(self.symbols.intern(Value::Function { name, arguments: &operands, negated: false }))
            }
            NodeKind::Unary(operator) => self.symbols.unary(operator, operands[0]).ok(),
            NodeKind::Binary(operator) => self.symbols.binary(operands[0], operator, operands[1]).ok(),
            _ => None,
        }
    }

    /// Widens `whole` if the number takes in the sign before it.
    fn number(&mut self, whole: &mut Span) -> Parsed<Symbol> {
        let span = *whole;
        let text = span.of(self.text);
        if let [b'0', b'0'..=b'9', ..] = text.as_bytes() {
            return Err(Fault::syntax("leading-zero", span, "a number cannot start with a zero")
                .hint("remove the zero, or write a string in double quotes"));
        }
        let magnitude = magnitude(text);
        let after_minus = matches!(self.waiting.last(), Some(Waiting::Operator(NodeKind::Unary(Unary::Minus), _)));
        let value = match i64::try_from(magnitude) {
            Ok(value) => value,
            // The least integer has no positive counterpart, and takes its sign at once.
            Err(_) if after_minus && magnitude == i64::MIN.unsigned_abs() => {
                self.waiting.pop();
                *whole = self.previous.to(span);
                i64::MIN
            }
            Err(_) => return Err(Fault::overflow(span, "this number")),
        };
        Ok(self.symbols.integer(value))
    }

    /// The content of the string at the present token.
    pub(super) fn string(&self) -> Parsed<String> {
        let inner = Span { start: self.token.span.start + 1, end: self.token.span.end - 1 };
        let mut content = String::with_capacity(inner.of(self.text).len());
        let mut characters = inner.of(self.text).char_indices();
        while let Some((at, character)) = characters.next() {
            content.push(match (character == '\\').then(|| characters.next()).flatten() {
                None => character,
                Some((_, 'n')) => '\n',
                Some((_, escaped @ ('"' | '\\'))) => escaped,
                Some((_, other)) => {
                    let start = inner.start + at as u32;
                    let span = Span { start, end: start + 1 + other.len_utf8() as u32 };
                    return Err(Fault::syntax(
                        "unknown-escape",
                        span,
                        format!("unknown escape `\\{other}` in a string"),
                    )
                    .hint("the escapes are `\\n`, `\\\"` and `\\\\`; write a backslash as `\\\\`"));
                }
            });
        }
        Ok(content)
    }
}
