//! Writes the lines of numbers that aspif and smodels consist of.

use std::io::Write;

use super::write_failed;
use crate::error::Result;
use crate::runtime::Limits;

const CHUNK_SIZE: usize = 1 << 16;

/// Each word is written with a space behind it; the last space of a line becomes its end.
pub(super) struct NumberWriter<'a, 'l> {
    out: &'a mut dyn Write,
    limits: &'a mut Limits<'l>,
    chunk: Vec<u8>,
}

impl<'a, 'l> NumberWriter<'a, 'l> {
    pub fn new(out: &'a mut dyn Write, limits: &'a mut Limits<'l>) -> Self {
        Self { out, limits, chunk: Vec::new() }
    }

    #[inline]
    pub fn word(&mut self, word: &str) -> &mut Self {
        self.chunk.extend_from_slice(word.as_bytes());
        self.chunk.push(b' ');
        self
    }

    #[inline]
    pub fn number(&mut self, number: i64) -> &mut Self {
        if number < 0 {
            self.chunk.push(b'-');
        }
        let (start, mut rest) = (self.chunk.len(), number.unsigned_abs());
        while rest >= 10 {
            self.chunk.push(b'0' + (rest % 10) as u8);
            rest /= 10;
        }
        self.chunk.push(b'0' + rest as u8);
        self.chunk[start..].reverse();
        self.chunk.push(b' ');
        self
    }

    #[inline]
    pub fn numbers(&mut self, numbers: impl IntoIterator<Item = i64>) -> &mut Self {
        numbers.into_iter().fold(self, Self::number)
    }

    /// The count, and then the numbers.
    #[inline]
    pub fn list(&mut self, numbers: impl Iterator<Item = i64> + Clone) -> &mut Self {
        self.number(numbers.clone().count() as i64).numbers(numbers)
    }

    pub fn end_line(&mut self) -> Result<()> {
        self.chunk.pop();
        self.chunk.push(b'\n');
        if self.chunk.len() >= CHUNK_SIZE {
            self.out.write_all(&self.chunk).map_err(write_failed)?;
            self.chunk.clear();
            self.limits.check()?;
        }
        Ok(())
    }

    pub fn finish(self) -> Result<()> {
        self.out.write_all(&self.chunk).and_then(|()| self.out.flush()).map_err(write_failed)
    }
}
