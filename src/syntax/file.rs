//! A decoded source text, and the way from a span of it to a line and a column.

use std::io::BufRead;
use std::sync::Arc;

use super::Fault;
use super::decode::decode;
use crate::error::{Diagnostic, Error, Place, Result};
use crate::ground::format::guessed_encoding;
use crate::runtime::{Limits, bytes_of};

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

/// The place of a tree: a line and a column for its start, and for what follows its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Location<F> {
    pub file: F,
    pub start: (u32, u32),
    pub end: (u32, u32),
}

pub(crate) struct SourceFile {
    pub name: Arc<str>,
    pub text: String,
    /// If the text was written from a host's trees, their places: by the starts of their spans, the outer ones first.
    pub locations: Vec<(Span, Location<Arc<str>>)>,
    /// It was written from trees, so that its identifiers may stand for other names.
    pub has_escapes: bool,
}

impl SourceFile {
    pub fn new(name: impl Into<Arc<str>>, text: impl Into<String>) -> Self {
        Self { name: name.into(), text: text.into(), locations: Vec::new(), has_escapes: false }
    }

    pub fn memory(&self) -> usize {
        self.text.len() + bytes_of(&self.locations)
    }

    /// Reads a text in any supported encoding. `held` is what the caller holds meanwhile.
    pub fn read(
        name: &str,
        input: &mut dyn BufRead,
        held: usize,
        limits: &mut Limits,
        warn: &mut dyn FnMut(Diagnostic),
    ) -> Result<Self> {
        let decoded = decode(input, name, held, limits)?;
        let file = Self::new(name, decoded.text);
        if let Some(span) = decoded.guessed_string {
            warn(file.locate(guessed_encoding("string"), span));
        }
        Ok(file)
    }

    /// The trees that start with a span or before it, the last one first.
    fn trees_up_to(&self, span: Span) -> impl Iterator<Item = &(Span, Location<Arc<str>>)> {
        self.locations[..self.locations.partition_point(|tree| tree.0.start <= span.start)].iter().rev()
    }

    /// The place of the innermost tree around a span.
    fn location(&self, span: Span) -> Option<&Location<Arc<str>>> {
        self.trees_up_to(span).find(|tree| tree.0.end >= span.end).map(|tree| &tree.1)
    }

    /// The line and the column of a statement, for ascending spans. A rule on line 0 would count as built by the host.
    #[inline]
    pub fn start_of(&self, span: Span, lines: &mut LineCounter) -> (u32, u32) {
        match self.trees_up_to(span).take_while(|tree| tree.0.start == span.start).find(|tree| tree.0.end >= span.end) {
            Some((_, location)) => (location.start.0.max(1), location.start.1),
            None => lines.advance(&self.text, span.start),
        }
    }

    /// The line and the column after a span.
    pub fn end_of(&self, span: Span) -> (u32, u32) {
        self.location(span)
            .map_or_else(|| LineCounter::default().advance(&self.text, span.end), |location| location.end)
    }

    pub fn place(&self, span: Span) -> Place {
        self.place_and_line(span).0
    }

    /// The line on which a span starts.
    fn line_of(&self, span: Span) -> u32 {
        // Sums that fit in a byte let the compiler count many bytes at once.
        let count = |bytes: &[u8]| u32::from(bytes.iter().map(|&byte| u8::from(byte == b'\n')).sum::<u8>());
        1 + self.text.as_bytes()[..span.start as usize].chunks(128).map(count).sum::<u32>()
    }

    /// Gives a diagnostic its place and its source line.
    pub fn locate(&self, diagnostic: Diagnostic, span: Span) -> Diagnostic {
        let (place, line) = self.place_and_line(span);
        let source_line = line.filter(|line| line.len() <= LONGEST_QUOTED_LINE).map(String::from);
        Diagnostic { source_line, ..diagnostic.at(place) }
    }

    fn place_and_line(&self, span: Span) -> (Place, Option<&str>) {
        if let Some(&Location { ref file, start: (line, column), end }) = self.location(span) {
            let length = if end.0 == line { end.1.saturating_sub(column) } else { 0 };
            return (Place::new(file.clone(), line, column, length), None);
        }
        let start = span.start as usize;
        let line_start = self.text[..start].rfind('\n').map_or(0, |at| at + 1);
        let line_end = self.text[start..].find('\n').map_or(self.text.len(), |at| start + at);
        let (line, column) = (self.line_of(span), 1 + self.text[line_start..start].chars().count() as u32);
        let length = self.text[start..line_end.min(span.end as usize)].chars().count() as u32;
        (Place::new(self.name.clone(), line, column, length), Some(&self.text[line_start..line_end]))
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
