//! A decoded source text, and the way from a span of it to a line and a column.

use std::io::BufRead;
use std::sync::Arc;

use super::Fault;
use super::decode::decode;
use crate::error::{Diagnostic, Error, Place, Result};
use crate::ground::format::guessed_encoding;
use crate::runtime::Limits;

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
    /// Reads a text in any supported encoding. `held` is what the caller holds meanwhile.
    pub fn read(
        name: &str,
        input: &mut dyn BufRead,
        held: usize,
        limits: &mut Limits,
        warn: &mut dyn FnMut(Diagnostic),
    ) -> Result<Self> {
        let decoded = decode(input, name, held, limits)?;
        let file = Self { name: name.into(), text: decoded.text };
        if let Some(span) = decoded.guessed_string {
            warn(file.locate(guessed_encoding("string"), span));
        }
        Ok(file)
    }

    /// The line on which a span starts.
    pub fn line_of(&self, span: Span) -> u32 {
        // Sums that fit in a byte let the compiler count many bytes at once.
        let count = |bytes: &[u8]| u32::from(bytes.iter().map(|&byte| u8::from(byte == b'\n')).sum::<u8>());
        1 + self.text.as_bytes()[..span.start as usize].chunks(128).map(count).sum::<u32>()
    }

    /// Gives a diagnostic its place and its source line.
    pub fn locate(&self, diagnostic: Diagnostic, span: Span) -> Diagnostic {
        let start = span.start as usize;
        let line_start = self.text[..start].rfind('\n').map_or(0, |at| at + 1);
        let line_end = self.text[start..].find('\n').map_or(self.text.len(), |at| start + at);
        let (line, column) = (self.line_of(span), 1 + self.text[line_start..start].chars().count() as u32);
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
