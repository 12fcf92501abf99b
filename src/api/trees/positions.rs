//! The line and the column of any offset in a text.

use std::cell::Cell;

use super::Dialect;
use crate::runtime::bytes_of;
use crate::syntax::{Location, SourceFile, Span};

pub(super) struct Positions {
    line_starts: Vec<u32>,
    /// The offsets of the bytes that take no column of their own.
    continuations: Vec<u32>,
    /// The line of the last offset, from 0.
    line: Cell<usize>,
}

impl Positions {
    pub fn new(text: &str, dialect: Dialect) -> Self {
        let line_ends = text.match_indices('\n').map(|(at, _)| at as u32 + 1);
        let counted = if dialect == Dialect::Clingo || text.is_ascii() { 0 } else { text.len() };
        Self {
            line_starts: [0].into_iter().chain(line_ends).chain([u32::MAX]).collect(),
            continuations: (0..counted as u32).filter(|&at| !text.is_char_boundary(at as usize)).collect(),
            line: Cell::new(0),
        }
    }

    pub fn location<'a>(&self, file: &'a SourceFile, span: Span) -> Location<&'a str> {
        Location { file: &file.name, start: self.position(span.start), end: self.position(span.end) }
    }

    fn position(&self, offset: u32) -> (u32, u32) {
        let holds = |&line: &usize| self.line_starts[line] <= offset && offset < self.line_starts[line + 1];
        let near = [self.line.get(), (self.line.get() + 1).min(self.line_starts.len() - 2)].into_iter().find(holds);
        let line = near.unwrap_or_else(|| self.line_starts.partition_point(|&start| start <= offset) - 1);
        self.line.set(line);
        let characters = |offset: u32| offset - self.continuations.partition_point(|&at| at < offset) as u32;
        (line as u32 + 1, characters(offset) - characters(self.line_starts[line]) + 1)
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.line_starts) + bytes_of(&self.continuations)
    }
}
