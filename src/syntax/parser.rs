//! Parses statements one at a time: rules, with their literals. After a fault it finds the next one.

use super::ast::{BodyItem, Directive, Element, Head, Literal, Node, NodeKind, Rule, Sign, Statement, Term, root};
use super::lexer::{Kind, Lexer, Token};
use super::term::Waiting;
use super::{Fault, Mark, Span, predicate_at};
use crate::runtime::{Stop, bytes_of};
use crate::symbol::{Binary, Comparison, SymbolTable};

pub(super) type Parsed<T> = Result<T, Fault>;

/// Is told how many bytes the symbols and the unfinished statement take, and may stop the parser.
pub(crate) type Watch<'a> = &'a dyn Fn(usize) -> Result<(), Stop>;

/// The bytes of text between two reports.
const REPORT_PERIOD: usize = 1 << 12;
/// What an allocator adds to each block.
pub(super) const BLOCK_OVERHEAD: usize = 16;

pub(crate) struct Parser<'a> {
    pub symbols: &'a mut SymbolTable,
    pub(super) text: &'a str,
    pub(super) lexer: Lexer<'a>,
    pub(super) token: Token,
    pub(super) previous: Span,
    pub(super) statement_start: u32,
    /// The term being read: its nodes, its unfinished operators, and where each finished operand starts.
    pub(super) nodes: Vec<Node>,
    pub(super) waiting: Vec<Waiting>,
    pub(super) starts: Vec<u32>,
    /// About what the tree of this statement takes so far.
    pub tree_bytes: usize,
    watch: Watch<'a>,
    /// The offset from which the next report is due.
    horizon: usize,
    /// Once it is set, the text seems to end, and no statement counts.
    pub stop: Option<Stop>,
    /// As [`super::SourceFile::has_escapes`].
    pub has_escapes: bool,
    /// If it is set, it gets the marks of each statement. The caller takes them away.
    pub marks: Option<Vec<(Mark, Span)>>,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str, offset: u32, symbols: &'a mut SymbolTable) -> Self {
        Self::watched(text, offset, symbols, &|_| Ok(()))
    }

    /// A parser that can be stopped within a statement, however long.
    pub fn watched(text: &'a str, offset: u32, symbols: &'a mut SymbolTable, watch: Watch<'a>) -> Self {
        let previous = Span { start: offset, end: offset };
        let mut parser = Self {
            symbols,
            text,
            lexer: Lexer::new(text, offset),
            token: Token { kind: Kind::End, span: previous },
            previous,
            statement_start: offset,
            nodes: Vec::new(),
            waiting: Vec::new(),
            starts: Vec::new(),
            tree_bytes: 0,
            watch,
            horizon: offset as usize + REPORT_PERIOD,
            stop: None,
            has_escapes: false,
            marks: None,
        };
        parser.advance();
        parser
    }

    /// Where the last statement ended.
    pub fn offset(&self) -> u32 {
        self.previous.end
    }

    /// The text of the last statement, or of what was skipped after its fault.
    pub fn statement_span(&self) -> Span {
        Span { start: self.statement_start, end: self.previous.end }
    }

    pub fn next_statement(&mut self) -> Option<Parsed<Statement>> {
        (self.statement_start, self.tree_bytes) = (self.token.span.start, 0);
        let statement = match self.token.kind {
            Kind::End => return None,
            Kind::WeakIf => self.weak_constraint(),
            _ => self.directive().transpose().unwrap_or_else(|| self.rule()),
        };
        if let Err(fault) = &statement
            && fault.diagnostic.code != "missing-period"
        {
            self.skip_statement();
        }
        Some(statement)
    }

    fn skip_statement(&mut self) {
        loop {
            let token = self.advance();
            let ends = token.kind == Kind::Dot && self.decimal_around(token.span).is_none();
            if ends || matches!(token.kind, Kind::End | Kind::UnclosedString) {
                break;
            }
        }
        if self.token.kind == Kind::OpenBracket {
            while !matches!(self.advance().kind, Kind::CloseBracket | Kind::Dot | Kind::End) {}
        }
    }

    pub(super) fn advance(&mut self) -> Token {
        self.previous = self.token.span;
        loop {
            match self.lexer.next_token_before(self.horizon) {
                Some(next) => return std::mem::replace(&mut self.token, next),
                None => self.report(),
            }
        }
    }

    #[cold]
    pub(super) fn report(&mut self) {
        let stacks = bytes_of(&self.nodes)
            + bytes_of(&self.waiting)
            + bytes_of(&self.starts)
            + self.marks.as_ref().map_or(0, |all| bytes_of(all));
        let bytes = self.symbols.peak_memory(REPORT_PERIOD) + self.tree_bytes + stacks;
        self.stop = self.stop.or_else(|| (self.watch)(bytes).err());
        if self.stop.is_some() {
            self.lexer = Lexer::new(self.text, self.text.len() as u32);
        }
        self.horizon = self.lexer.offset() as usize + REPORT_PERIOD;
    }

    /// Lengthens a list of the tree. The spare room of a long one is never touched, and takes no memory.
    #[inline]
    pub(super) fn append<T>(&mut self, list: &mut Vec<T>, item: T) {
        list.push(item);
        self.tree_bytes +=
            if list.len() == 1 { BLOCK_OVERHEAD + list.capacity() * size_of::<T>() } else { size_of::<T>() };
    }

    pub(super) fn boxed<T>(&mut self, item: T) -> Box<T> {
        self.tree_bytes += BLOCK_OVERHEAD + size_of::<T>();
        Box::new(item)
    }

    pub(super) fn accept(&mut self, kind: Kind) -> bool {
        let found = self.token.kind == kind;
        if found {
            self.advance();
        }
        found
    }

    pub(super) fn expect(&mut self, kind: Kind, wanted: &str) -> Parsed<()> {
        if self.accept(kind) { Ok(()) } else { Err(self.unexpected(wanted)) }
    }

    pub(super) fn token_text(&self) -> &'a str {
        self.token.span.of(self.text)
    }

    fn rule(&mut self) -> Parsed<Statement> {
        let head = if self.token.kind == Kind::If { Head::Disjunction(Vec::new()) } else { self.head()? };
        if self.token.kind == Kind::Operator(Binary::Or)
            && let Head::Disjunction(elements) = &head
            && let [Element { literal: Literal::Atom(Sign::Positive, atom), condition: None, .. }] = &elements[..]
        {
            self.advance();
            return Ok(Statement::Rule(self.directive_rule(
                Directive::Query,
                Some(atom.clone()),
                Vec::new(),
                Vec::new(),
            )));
        }
        let body = self.optional_body(Kind::If, "`:-` or `.`")?;
        Ok(Statement::Rule(Rule { head, body, span: self.statement_span() }))
    }

    fn head(&mut self) -> Parsed<Head> {
        let mut literal = match self.item(true)? {
            BodyItem::Aggregate(_, aggregate) => return Ok(Head::Aggregate(aggregate)),
            BodyItem::Theory(_, atom) => return Ok(Head::Theory(atom)),
            BodyItem::Literal(literal) => literal,
            BodyItem::Conditional(_) => unreachable!("conditions are read by the caller"),
        };
        self.mark(Mark::Literal, self.statement_start);
        let mut elements = Vec::with_capacity(1);
        loop {
            let condition = self.condition()?;
            self.append(&mut elements, Element { tuple: None, literal, condition });
            if !(self.accept(Kind::Semicolon) || self.accept(Kind::Bar) || self.accept(Kind::Comma)) {
                self.mark(Mark::Disjunction, self.statement_start);
                return Ok(Head::Disjunction(elements));
            }
            literal = self.literal()?;
        }
    }

    /// A period, or else `opener` and a body.
    pub(super) fn optional_body(&mut self, opener: Kind, wanted: &str) -> Parsed<Vec<BodyItem>> {
        let start = self.start();
        let body = self.body(opener, wanted);
        self.mark(Mark::List, start);
        body
    }

    #[inline]
    fn body(&mut self, opener: Kind, wanted: &str) -> Parsed<Vec<BodyItem>> {
        if self.accept(Kind::Dot) {
            return Ok(Vec::new());
        }
        self.expect(opener, wanted)?;
        let mut body = Vec::new();
        if self.accept(Kind::Dot) {
            return Ok(body);
        }
        loop {
            let (start, item) = (self.start(), self.item(false)?);
            self.mark(Mark::Literal, start);
            let item = match item {
                BodyItem::Literal(literal) if self.token.kind == Kind::Colon => {
                    let condition = self.condition()?;
                    self.mark(Mark::Conditional, start);
                    BodyItem::Conditional(self.boxed(Element { tuple: None, literal, condition }))
                }
                item => item,
            };
            self.append(&mut body, item);
            if !(self.accept(Kind::Comma) || self.accept(Kind::Semicolon)) {
                self.expect(Kind::Dot, "`,` or `.`")?;
                return Ok(body);
            }
        }
    }

    /// A literal or an aggregate, which cannot be told apart before their first term has ended.
    fn item(&mut self, in_head: bool) -> Parsed<BodyItem> {
        let sign = self.sign();
        let (start, may_aggregate) = (self.start(), !in_head || sign == Sign::Positive);
        if may_aggregate && self.at_aggregate() {
            return self.aggregate(sign, start, None, in_head);
        }
        if may_aggregate && self.at_theory_atom() {
            return self.theory_atom().map(|atom| BodyItem::Theory(sign, atom));
        }
        if let Some(literal) = self.boolean(sign)? {
            return Ok(BodyItem::Literal(literal));
        }
        let term = self.term()?;
        if may_aggregate && self.at_aggregate() {
            return self.aggregate(sign, start, Some((Comparison::GreaterOrEqual, term)), in_head);
        }
        let comparison = self.comparison();
        if let Some(comparison) = comparison.filter(|_| may_aggregate && self.at_aggregate()) {
            return self.aggregate(sign, start, Some((comparison.mirrored(), term)), in_head);
        }
        self.rest_of_literal(sign, term, comparison).map(BodyItem::Literal)
    }

    pub(super) fn literal(&mut self) -> Parsed<Literal> {
        let start = self.start();
        let literal = self.signed_literal();
        self.mark(Mark::Literal, start);
        literal
    }

    #[inline]
    fn signed_literal(&mut self) -> Parsed<Literal> {
        let sign = self.sign();
        if let Some(literal) = self.boolean(sign)? {
            return Ok(literal);
        }
        let term = self.term()?;
        let comparison = self.comparison();
        self.rest_of_literal(sign, term, comparison)
    }

    fn sign(&mut self) -> Sign {
        let start = self.start();
        if !self.accept(Kind::Not) {
            return Sign::Positive;
        }
        let sign = if self.accept(Kind::Not) { Sign::NotNot } else { Sign::Not };
        self.mark(Mark::Sign(sign), start);
        sign
    }

    fn boolean(&mut self, sign: Sign) -> Parsed<Option<Literal>> {
        match (self.token.kind, self.token_text()) {
            (Kind::Keyword, word @ ("#true" | "#false")) => {
                let (span, value) = (self.advance().span, (word == "#true") != (sign == Sign::Not));
                self.mark_span(Mark::Boolean(value), span);
                Ok(Some(Literal::Boolean(value)))
            }
            _ if self.at_theory_atom() => {
                Err(self.unexpected("a literal").hint("a theory atom is a whole head, or stands right in a body"))
            }
            _ if self.at_term() => Ok(None),
            _ => Err(self.unexpected("a literal")),
        }
    }

    pub(super) fn at_term(&self) -> bool {
        use Kind::{Anonymous, At, Bar, Identifier, Keyword, Number, OpenParen, Operator, String, Tilde, Variable};
        matches!(
            self.token.kind,
            Identifier | Variable | Anonymous | Number | String | Keyword | OpenParen | Bar | Tilde | At
        ) || self.token.kind == Operator(Binary::Subtract)
    }

    pub(super) fn comparison(&mut self) -> Option<Comparison> {
        let Kind::Comparison(comparison) = self.token.kind else { return None };
        let span = self.advance().span;
        self.mark_span(Mark::Comparison(comparison), span);
        Some(comparison)
    }

    fn rest_of_literal(&mut self, sign: Sign, term: Term, mut comparison: Option<Comparison>) -> Parsed<Literal> {
        if comparison.is_none() {
            return Ok(Literal::Atom(sign, self.as_atom(term)?));
        }
        let mut chain = Vec::with_capacity(1);
        while let Some(link) = comparison {
            let term = self.term()?;
            self.append(&mut chain, (link, term));
            comparison = self.comparison();
        }
        Ok(Literal::Chain(sign, term, chain))
    }

    pub(super) fn as_atom(&self, term: Term) -> Parsed<Term> {
        let last = root(&term);
        let is_named = self.text.as_bytes()[last.span.start as usize].is_ascii_lowercase()
            || predicate_at(self.text, last.span).is_some();
        if is_named && !matches!(last.kind, NodeKind::Binary(_) | NodeKind::Interval) {
            return Ok(term);
        }
        Err(self.not_an_atom(last))
    }

    pub(super) fn condition(&mut self) -> Parsed<Option<Vec<Literal>>> {
        if !self.accept(Kind::Colon) {
            return Ok(None);
        }
        let (start, mut literals) = (self.previous.start, Vec::new());
        if !matches!(self.token.kind, Kind::Semicolon | Kind::CloseBrace | Kind::Dot | Kind::If) {
            while literals.is_empty() || self.accept(Kind::Comma) {
                let literal = self.literal()?;
                self.append(&mut literals, literal);
            }
        }
        self.mark(Mark::List, start);
        Ok(Some(literals))
    }

    pub(super) fn more_terms(&mut self, mut terms: Vec<Term>) -> Parsed<Vec<Term>> {
        self.tree_bytes += BLOCK_OVERHEAD + 4 * size_of::<Term>();
        while self.accept(Kind::Comma) {
            let term = self.term()?;
            self.append(&mut terms, term);
        }
        Ok(terms)
    }

    /// Elements between braces, apart by semicolons.
    pub(super) fn braced<T>(&mut self, mut element: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.expect(Kind::OpenBrace, "`{`")?;
        let (start, mut elements) = (self.previous.start, Vec::new());
        if self.token.kind != Kind::CloseBrace {
            while elements.is_empty() || self.accept(Kind::Semicolon) {
                let element = element(self)?;
                self.append(&mut elements, element);
            }
        }
        self.expect(Kind::CloseBrace, "`;` or `}`")?;
        self.mark(Mark::List, start);
        Ok(elements)
    }
}
