//! A decoded source text, and the way from a span of it to a line and a column.

use std::sync::Arc;

use super::Fault;
use super::decode::decode;
use super::lexer::{Kind, Lexer};
use crate::error::{Diagnostic, Error, ErrorKind, Place, Result};

/// A longer line, which some program wrote, is not copied into diagnostics.
const LONGEST_QUOTED_LINE: usize = 1 << 16;

/// A range of bytes in a source text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn to(self, last: Self) -> Self {
        Self { start: self.start, end: last.end }
    }

    pub fn of(self, text: &str) -> &str {
        &text[self.start as usize..self.end as usize]
    }
}

pub(crate) struct SourceFile {
    pub name: Arc<str>,
    pub text: String,
}

impl SourceFile {
    pub fn decode(name: &str, bytes: Vec<u8>, warn: &mut dyn FnMut(Diagnostic)) -> Result<Self> {
        let decoded = decode(bytes);
        let file = Self { name: name.into(), text: decoded.text };
        let whole = || Place::new(name, 0, 0, 0);
        if file.text.len() >= u32::MAX as usize {
            return Err(Error::new(ErrorKind::Overflow, "a text may have up to 4 GiB").at(whole()));
        }
        if file.text.as_bytes().contains(&0) {
            let diagnostic = Diagnostic::error("binary-file", "this is binary data, not text: it holds a zero byte")
                .with_hint("a program is plain text in UTF-8 or UTF-16; unpack or export the file first");
            return Err(Error::from_diagnostics(ErrorKind::Syntax, vec![diagnostic.at(whole())]));
        }
        if let Some(span) = file.first_string_with(&decoded.guessed) {
            let warning = Diagnostic::warning("encoding", "this string is not UTF-8, and was read as Windows-1252");
            warn(file.locate(warning.with_hint("save the file as UTF-8"), span));
        }
        Ok(file)
    }

    fn first_string_with(&self, offsets: &[u32]) -> Option<Span> {
        let last = *offsets.last()?;
        let mut lexer = Lexer::new(&self.text, 0);
        let holds_one = |span: Span| {
            offsets.get(offsets.partition_point(|&offset| offset < span.start)).is_some_and(|&offset| offset < span.end)
        };
        std::iter::repeat_with(|| lexer.next_token())
            .take_while(|token| token.span.start <= last)
            .find(|token| token.kind == Kind::String && holds_one(token.span))
            .map(|token| token.span)
    }

    /// Gives a diagnostic its place and its source line.
    pub fn locate(&self, diagnostic: Diagnostic, span: Span) -> Diagnostic {
        let start = span.start as usize;
        let line_start = self.text[..start].rfind('\n').map_or(0, |at| at + 1);
        let line_end = self.text[start..].find('\n').map_or(self.text.len(), |at| start + at);
        let (line, column) = LineCounter::default().advance(&self.text, span.start);
        let length = self.text[start..line_end.min(span.end as usize)].chars().count() as u32;
        let source_line =
            (line_end - line_start <= LONGEST_QUOTED_LINE).then(|| self.text[line_start..line_end].into());
        Diagnostic { source_line, ..diagnostic.at(Place::new(self.name.clone(), line, column, length)) }
    }

    pub fn error(&self, fault: Fault) -> Error {
        Error::from_diagnostics(fault.kind, vec![self.locate(*fault.diagnostic, fault.span)])
    }
}

/// Finds the lines and columns of ascending offsets in one pass over a text.
#[derive(Clone, Copy, Default)]
pub(crate) struct LineCounter {
    offset: u32,
    lines: u32,
    characters: u32,
}

impl LineCounter {
    pub fn advance(&mut self, text: &str, offset: u32) -> (u32, u32) {
        for &byte in &text.as_bytes()[self.offset as usize..offset as usize] {
            if byte == b'\n' {
                self.lines += 1;
                self.characters = 0;
            } else {
                self.characters += u32::from(byte & 0xC0 != 0x80);
            }
        }
        self.offset = offset;
        (self.lines + 1, self.characters + 1)
    }
}
