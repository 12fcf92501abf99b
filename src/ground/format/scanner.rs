//! The numbers, words and lines of a ground file, read through a buffer of fixed size.

use std::sync::Arc;

use super::encoding::{Utf8Reader, read_some};
use crate::error::{Error, ErrorKind, Place, Result};
use crate::runtime::Limits;

const BUFFER_SIZE: usize = 1 << 16;
const NO_BREAK_SPACE: &[u8] = "\u{a0}".as_bytes();
/// No number or keyword is longer, and no more than this is quoted in a message.
const LONGEST_WORD: usize = 32;

pub(super) struct Scanner<'a, 'l> {
    input: Utf8Reader<'a>,
    buffer: Vec<u8>,
    position: usize,
    is_drained: bool,
    /// The line of `position`.
    line: u32,
    /// The last line on which a statement began.
    statement_line: u32,
    pub name: Arc<str>,
    pub limits: &'a mut Limits<'l>,
    /// The bytes that the reader holds, which grow by at most a few for each byte of input.
    pub held: usize,
}

pub(super) fn malformed(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Syntax, message)
}

impl<'a, 'l> Scanner<'a, 'l> {
    pub fn new(input: Utf8Reader<'a>, name: &str, limits: &'a mut Limits<'l>) -> Self {
        let (buffer, name) = (Vec::new(), name.into());
        Self { input, buffer, position: 0, is_drained: false, line: 1, statement_line: 1, name, limits, held: 0 }
    }

    pub fn statement_line(&self) -> u32 {
        self.statement_line
    }

    /// Gives the present line to an error that the input caused.
    pub fn locate(&self, error: Error) -> Error {
        match error.kind() {
            ErrorKind::Stopped(_) | ErrorKind::Io => error,
            _ => error.at(Place::new(self.name.clone(), self.statement_line, 0, 0)),
        }
    }

    /// The bytes that come next: at least a word's worth, unless the input ends.
    #[inline]
    fn ahead(&mut self) -> Result<&[u8]> {
        if self.buffer.len() - self.position < LONGEST_WORD && !self.is_drained {
            self.refill()?;
        }
        Ok(&self.buffer[self.position..])
    }

    #[cold]
    fn refill(&mut self) -> Result<()> {
        self.buffer.drain(..self.position);
        self.position = 0;
        while self.buffer.len() < LONGEST_WORD && !self.is_drained {
            self.limits.hold(self.held)?;
            let kept = self.buffer.len();
            self.buffer.resize(BUFFER_SIZE, 0);
            let outcome = read_some(&mut self.input, &mut self.buffer[kept..], &self.name, self.limits);
            let count = *outcome.as_ref().unwrap_or(&0);
            self.buffer.truncate(kept + count);
            self.held += 4 * count;
            self.is_drained = outcome? == 0;
        }
        Ok(())
    }

    /// Whether there was a blank to skip.
    pub fn skip_blank(&mut self) -> Result<bool> {
        let length = match self.ahead()? {
            // A no-break space in Windows-1252, and the mark with which DOS ends a file.
            [b' ' | b'\t' | 0xA0 | 0x1A, ..] => 1,
            bytes if bytes.starts_with(NO_BREAK_SPACE) => NO_BREAK_SPACE.len(),
            _ => 0,
        };
        self.position += length;
        Ok(length > 0)
    }

    /// Skips blanks, and tells whether the line ends there.
    #[inline]
    pub fn at_line_end(&mut self) -> Result<bool> {
        loop {
            if matches!(self.ahead()?, [] | [b'\n' | b'\r', ..]) {
                return Ok(true);
            }
            if !self.skip_blank()? {
                return Ok(false);
            }
        }
    }

    /// Checks that the statement is all that its line holds.
    #[inline]
    pub fn end_statement(&mut self) -> Result<()> {
        if self.at_line_end()? { Ok(()) } else { Err(self.expected("the end of the line")) }
    }

    /// Goes to the next word, over any line ends. `false` if there is none.
    #[inline]
    pub fn next_statement(&mut self) -> Result<bool> {
        if let [b'\n', b'0'..=b'9', ..] = self.buffer[self.position..] {
            (self.position, self.line) = (self.position + 1, self.line.saturating_add(1));
            self.statement_line = self.line;
            return Ok(true);
        }
        while self.at_line_end()? {
            self.position += match self.ahead()? {
                [] => return Ok(false),
                [b'\r', b'\n', ..] => 2,
                _ => 1,
            };
            self.line = self.line.saturating_add(1);
        }
        self.statement_line = self.line;
        Ok(true)
    }

    /// The next integer of this line. `what` names it for an error.
    #[inline(always)]
    pub fn integer(&mut self, what: &str) -> Result<i64> {
        // Nearly all numbers are short and stand behind at most one space.
        if let Some(bytes) = self.buffer[self.position..].first_chunk::<16>() {
            if let [b' ', digit @ b'0'..=b'9', b' ', ..] = *bytes {
                self.position += 2;
                return Ok(i64::from(digit - b'0'));
            }
            let sign_at = usize::from(bytes[0] == b' ');
            let is_negative = bytes[sign_at] == b'-';
            let start = sign_at + usize::from(is_negative);
            let (length, value) = leading_digits(*bytes[start..].first_chunk().expect("14 bytes are left"));
            if length > 0 && matches!(bytes[start + length], b' ' | b'\n' | b'\r') {
                self.position += start + length;
                return Ok(if is_negative { -value } else { value });
            }
        }
        self.any_integer(what)
    }

    #[cold]
    fn any_integer(&mut self, what: &str) -> Result<i64> {
        // A long one, such as a weight, needs no copy either.
        let bytes = &self.buffer[self.position..];
        let plain = bytes.iter().take(LONGEST_WORD).skip(1).position(|byte| matches!(byte, b' ' | b'\n' | b'\r'));
        if let Some(length) = plain
            && let [b' ', b'-' | b'0'..=b'9', ..] = bytes
            && let Some(value) = str::from_utf8(&bytes[1..=length]).ok().and_then(|word| word.parse().ok())
        {
            self.position += 1 + length;
            return Ok(value);
        }
        let word = self.peek_word()?;
        let digits = word.strip_prefix('-').unwrap_or(&word);
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(self.expected(what));
        }
        self.position += word.len();
        let value = word.parse().ok().filter(|_| word.len() < LONGEST_WORD);
        value.ok_or_else(|| malformed(format!("expected {what}, found `{word}`, which does not fit in 64 bits")))
    }

    /// An integer from `least` to `most`.
    #[inline(always)]
    pub fn integer_in(&mut self, least: i64, most: i64, what: &str) -> Result<i64> {
        let value = self.integer(what)?;
        if (least..=most).contains(&value) { Ok(value) } else { Err(out_of_range(what, value)) }
    }

    /// An integer that is not negative. If it is a size, it may lie.
    #[inline(always)]
    pub fn natural(&mut self, what: &str) -> Result<i64> {
        self.integer_in(0, i64::MAX, what)
    }

    fn peek_word(&mut self) -> Result<String> {
        self.at_line_end()?;
        let bytes = self.ahead()?;
        let bytes = &bytes[..bytes.len().min(LONGEST_WORD)];
        let ends_word = |&at: &usize| match bytes[at..] {
            [b' ' | b'\t' | b'\n' | b'\r' | 0x1A, ..] | [0xC2, 0xA0, ..] => true,
            [0xA0, ..] => bytes[..at].is_ascii(),
            _ => false,
        };
        let end = (0..bytes.len()).find(ends_word).unwrap_or(bytes.len());
        Ok(String::from_utf8_lossy(&bytes[..end]).into_owned())
    }

    /// Takes `word` if it comes next on this line.
    pub fn accept(&mut self, word: &str) -> Result<bool> {
        let is_next = self.peek_word()? == word;
        self.position += if is_next { word.len() } else { 0 };
        Ok(is_next)
    }

    /// Fills `text` with the rest of the line, or with its next `most` bytes.
    pub fn text(&mut self, most: usize, text: &mut Vec<u8>) -> Result<()> {
        text.clear();
        loop {
            let bytes = self.ahead()?;
            let bytes = &bytes[..bytes.len().min(most - text.len())];
            let ends_line = |byte: &u8| matches!(byte, b'\n' | b'\r');
            // A search that need not stop early takes vector instructions.
            let is_whole = bytes.len() <= 256 && !bytes.iter().fold(false, |found, byte| found | ends_line(byte));
            let length = if is_whole { None } else { bytes.iter().position(ends_line) }.unwrap_or(bytes.len());
            if length == 0 {
                return Ok(());
            }
            text.extend_from_slice(&bytes[..length]);
            self.position += length;
        }
    }

    /// Fills `text` with the next `length` bytes, line ends included.
    pub fn lines(&mut self, length: usize, text: &mut Vec<u8>) -> Result<()> {
        text.clear();
        while text.len() < length {
            let Some(&byte) = self.ahead()?.first() else {
                return Err(self.expected(&format!("a string of {length} bytes")));
            };
            text.push(byte);
            self.position += 1;
            self.line = self.line.saturating_add((byte == b'\n').into());
        }
        Ok(())
    }

    /// Makes `bytes` come next.
    pub fn put_back(&mut self, bytes: &[u8]) {
        match self.position.checked_sub(bytes.len()) {
            Some(start) => {
                self.buffer[start..self.position].copy_from_slice(bytes);
                self.position = start;
            }
            None => drop(self.buffer.splice(self.position..self.position, bytes.iter().copied())),
        }
    }

    /// The error for input that is not `what` it should be.
    #[cold]
    pub fn expected(&mut self, what: &str) -> Error {
        match self.peek_word() {
            Err(error) => error,
            Ok(word) if !word.is_empty() => malformed(format!("expected {what}, found `{}`", word.escape_debug())),
            Ok(_) if self.position < self.buffer.len() => malformed(format!("expected {what}, but the line ends")),
            Ok(_) => malformed(format!("expected {what}, but the input ends: it is cut short")),
        }
    }
}

/// How many digits the bytes start with, and their number. All eight are worked on at once, in one word.
#[inline(always)]
fn leading_digits(bytes: [u8; 8]) -> (usize, i64) {
    const ONES: u64 = u64::MAX / 0xFF;
    let values = u64::from_le_bytes(bytes) ^ (ONES * u64::from(b'0'));
    let above_nine = (values | values.wrapping_add(ONES * 0x76)) & (ONES * 0x80);
    let length = above_nine.trailing_zeros() / 8;
    let digits = values.wrapping_shl(64 - 8 * length);
    let pairs = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00FF_00FF_00FF_00FF;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_FFFF_0000_FFFF;
    (length as usize, (fours.wrapping_mul(10_000 << 32 | 1) >> 32) as i64)
}

#[cold]
pub(super) fn out_of_range(what: &str, value: i64) -> Error {
    malformed(format!("expected {what}, found `{value}`"))
}

#[cfg(test)]
mod tests {
    use super::super::encoding::utf8_reader;
    use super::*;

    #[test]
    fn integers_of_every_length_are_read() {
        let sizes = (0..19).flat_map(|digits| [10_i64.pow(digits) - 1, 1_234_567_890_987_654_321 / 10_i64.pow(digits)]);
        let numbers: Vec<i64> = sizes.flat_map(|size| [size, -size]).chain([i64::MIN, i64::MAX]).collect();
        let text: String = numbers.iter().map(|number| format!("{number} {number} {number}\n")).collect();
        let (input, limits) = (&mut text.as_bytes(), &mut Limits::default());
        let mut scanner = Scanner::new(utf8_reader(input), "numbers", limits);
        for number in numbers {
            assert!(scanner.next_statement().unwrap());
            assert_eq!([(); 3].map(|()| scanner.integer("a number").unwrap()), [number; 3]);
        }
    }

    #[test]
    fn digits_end_at_any_other_byte() {
        for other in (0..=u8::MAX).filter(|byte| !byte.is_ascii_digit()) {
            assert_eq!(leading_digits([b'9', b'0', b'7', other, b'1', other, b'2', b'3']), (3, 907));
        }
    }
}
