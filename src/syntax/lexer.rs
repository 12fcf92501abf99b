//! Splits text into tokens. It never fails: what it cannot read becomes a token that no rule of the grammar takes.

use super::Span;
use crate::symbol::{Binary, Comparison};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Identifier,
    Variable,
    Anonymous,
    Number,
    String,
    /// A word that starts with `#`.
    Keyword,
    Not,
    Operator(Binary),
    Comparison(Comparison),
    Tilde,
    Dots,
    Dot,
    Comma,
    Semicolon,
    Colon,
    If,
    WeakIf,
    Bar,
    At,
    OpenParen,
    CloseParen,
    OpenBrace,
    CloseBrace,
    OpenBracket,
    CloseBracket,
    End,
    UnclosedString,
    UnclosedComment,
    Stray,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub span: Span,
}

#[derive(Clone)]
pub(super) struct Lexer<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, offset: u32) -> Self {
        Self { text, at: offset as usize }
    }

    pub fn offset(&self) -> u32 {
        self.at as u32
    }

    pub fn next_token(&mut self) -> Token {
        loop {
            if let Some(token) = self.step() {
                return token;
            }
        }
    }

    /// The first token before `horizon`. With none, the lexer stands at the horizon or beyond.
    pub fn next_token_before(&mut self, horizon: usize) -> Option<Token> {
        while self.at < horizon {
            if let Some(token) = self.step() {
                return Some(token);
            }
        }
        None
    }

    /// Reads a token, or else skips some white space or a comment.
    #[inline(always)]
    pub fn step(&mut self) -> Option<Token> {
        let start = self.offset();
        self.scan().map(|kind| Token { kind, span: Span { start, end: self.offset() } })
    }

    /// Zero stands for the end of the text.
    #[inline]
    fn peek(&self, ahead: usize) -> u8 {
        self.text.as_bytes().get(self.at + ahead).copied().unwrap_or(0)
    }

    #[inline]
    fn skip_while(&mut self, wanted: impl Fn(u8) -> bool) {
        while self.at < self.text.len() && wanted(self.peek(0)) {
            self.at += 1;
        }
    }

    #[inline(always)]
    fn scan(&mut self) -> Option<Kind> {
        let (kind, length) = match (self.peek(0), self.peek(1)) {
            (b' ' | b'\t'..=b'\r' | 0x1A, _) => {
                self.at += 1;
                return None;
            }
            (b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'\'', _) => return Some(self.word()),
            (b'0'..=b'9', _) => return Some(self.number()),
            (b'"', _) => return Some(self.string()),
            (b'%', b'*') => return self.block_comment(),
            (b'%', _) | (b'#', b'!') => {
                self.skip_while(|byte| byte != b'\n');
                return None;
            }
            (b'#', _) => return Some(self.keyword()),
            (b'(', _) => (Kind::OpenParen, 1),
            (b')', _) => (Kind::CloseParen, 1),
            (b',', _) => (Kind::Comma, 1),
            (b'.', b'.') => (Kind::Dots, 2),
            (b'.', _) => (Kind::Dot, 1),
            (b';', _) => (Kind::Semicolon, 1),
            (b':', b'-') => (Kind::If, 2),
            (b':', b'~') => (Kind::WeakIf, 2),
            (b':', _) => (Kind::Colon, 1),
            (b'{', _) => (Kind::OpenBrace, 1),
            (b'}', _) => (Kind::CloseBrace, 1),
            (b'[', _) => (Kind::OpenBracket, 1),
            (b']', _) => (Kind::CloseBracket, 1),
            (b'|', _) => (Kind::Bar, 1),
            (b'@', _) => (Kind::At, 1),
            (b'~', _) => (Kind::Tilde, 1),
            (b'+', _) => (Kind::Operator(Binary::Add), 1),
            (b'-', _) => (Kind::Operator(Binary::Subtract), 1),
            (b'*', b'*') => (Kind::Operator(Binary::Power), 2),
            (b'*', _) => (Kind::Operator(Binary::Multiply), 1),
            (b'/', _) => (Kind::Operator(Binary::Divide), 1),
            (b'\\', _) => (Kind::Operator(Binary::Remainder), 1),
            (b'&', _) => (Kind::Operator(Binary::And), 1),
            (b'?', _) => (Kind::Operator(Binary::Or), 1),
            (b'^', _) => (Kind::Operator(Binary::Xor), 1),
            (b'<', b'=') => (Kind::Comparison(Comparison::LessOrEqual), 2),
            (b'<', b'>') | (b'!', b'=') => (Kind::Comparison(Comparison::Unequal), 2),
            (b'<', _) => (Kind::Comparison(Comparison::Less), 1),
            (b'>', b'=') => (Kind::Comparison(Comparison::GreaterOrEqual), 2),
            (b'>', _) => (Kind::Comparison(Comparison::Greater), 1),
            (b'=', b'=') => (Kind::Comparison(Comparison::Equal), 2),
            (b'=', _) => (Kind::Comparison(Comparison::Equal), 1),
            _ => return self.other(),
        };
        self.at += length;
        Some(kind)
    }

    fn other(&mut self) -> Option<Kind> {
        let Some(character) = self.text[self.at..].chars().next() else { return Some(Kind::End) };
        self.at += character.len_utf8();
        // Joined files bring byte-order marks into the middle, and web pages spaces of no width.
        let is_blank = character.is_whitespace() || matches!(character, '\u{FEFF}' | '\u{200B}' | '\u{2060}');
        (!is_blank).then_some(Kind::Stray)
    }

    fn word(&mut self) -> Kind {
        let start = self.at;
        self.skip_while(|byte| byte == b'_' || byte == b'\'');
        let kind = match self.peek(0) {
            b'a'..=b'z' => Kind::Identifier,
            b'A'..=b'Z' => Kind::Variable,
            _ => {
                self.at = start + 1;
                return if self.text.as_bytes()[start] == b'_' { Kind::Anonymous } else { Kind::Stray };
            }
        };
        self.skip_while(|byte| byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'\'');
        if &self.text.as_bytes()[start..self.at] == b"not" { Kind::Not } else { kind }
    }

    fn number(&mut self) -> Kind {
        let radix = radix(&self.text.as_bytes()[self.at..]);
        if radix != 10 {
            self.at += 2;
        }
        self.skip_while(|byte| char::from(byte).is_digit(radix));
        Kind::Number
    }

    fn keyword(&mut self) -> Kind {
        let start = self.at;
        self.at += 1;
        self.skip_while(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        if &self.text[start..self.at] == "#sum" && self.peek(0) == b'+' {
            self.at += 1;
        }
        Kind::Keyword
    }

    fn string(&mut self) -> Kind {
        self.at += 1;
        loop {
            self.skip_while(|byte| !matches!(byte, b'"' | b'\\' | b'\n'));
            match (self.peek(0), self.peek(1)) {
                (b'"', _) => break,
                (b'\\', b'"' | b'\\') => self.at += 2,
                (b'\\', _) => self.at += 1,
                _ => return Kind::UnclosedString,
            }
        }
        self.at += 1;
        Kind::String
    }

    /// Block comments nest, and a line comment within one hides the rest of its line, as in clingo.
    fn block_comment(&mut self) -> Option<Kind> {
        let mut depth = 0usize;
        while self.at < self.text.len() {
            match (self.peek(0), self.peek(1)) {
                (b'%', b'*') => (depth, self.at) = (depth + 1, self.at + 2),
                (b'*', b'%') => (depth, self.at) = (depth - 1, self.at + 2),
                (b'%', _) => self.skip_while(|byte| byte != b'\n'),
                _ => self.at += 1,
            }
            if depth == 0 {
                return None;
            }
        }
        Some(Kind::UnclosedComment)
    }
}

/// The value of a number, or the greatest there is if it is greater.
#[inline]
pub(super) fn magnitude(number: &str) -> u64 {
    let radix = radix(number.as_bytes());
    u64::from_str_radix(if radix == 10 { number } else { &number[2..] }, radix).unwrap_or(u64::MAX)
}

/// The name of the predicate, if the term at `span` starts as an atom does.
pub(crate) fn predicate_at(text: &str, span: Span) -> Option<&str> {
    let mut lexer = Lexer::new(text, span.start);
    let mut token = lexer.next_token();
    if token.kind == Kind::Operator(Binary::Subtract) {
        token = lexer.next_token();
    }
    (token.kind == Kind::Identifier).then(|| token.span.of(text))
}

/// The comments that start within `span`, which starts between tokens.
pub(crate) fn comments(text: &str, span: Span) -> impl Iterator<Item = Span> {
    let has_any = span.of(text).contains('%') || span.of(text).contains("#!");
    let mut lexer = Lexer::new(text, if has_any { span.start } else { span.end });
    std::iter::from_fn(move || {
        while lexer.offset() < span.end {
            let (start, first) = (lexer.offset(), lexer.peek(0));
            if lexer.step().is_none() && matches!(first, b'%' | b'#') {
                return Some(Span { start, end: lexer.offset() });
            }
        }
        None
    })
}

pub(crate) fn token_after(text: &str, offset: u32) -> Span {
    Lexer::new(text, offset).next_token().span
}

/// The radix of the number at the start of `text`.
fn radix(text: &[u8]) -> u32 {
    match text {
        [b'0', b'x', digit, ..] if digit.is_ascii_hexdigit() => 16,
        [b'0', b'o', b'0'..=b'7', ..] => 8,
        [b'0', b'b', b'0' | b'1', ..] => 2,
        _ => 10,
    }
}
