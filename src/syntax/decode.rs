//! Turns the bytes of a text into characters, block by block under the limits: Windows-1252, line ends, and the
//! refusal of what is no text.

use std::io::BufRead;

use encoding_rs::WINDOWS_1252;

use super::Span;
use super::lexer::{Kind, Lexer, Token};
use crate::error::{Diagnostic, Error, ErrorKind, Place, Result};
use crate::ground::format::{read_some, utf8_reader};
use crate::runtime::{Limits, bytes_of};

const FIRST_BLOCK: usize = 1 << 8;
const LARGEST_BLOCK: usize = 1 << 16;

/// How some files start that people mistake for a program, as it is decoded.
const SIGNATURES: [(&str, &str); 4] = [
    ("\u{1f}‹", "a gzip archive"),
    ("PK\u{3}\u{4}", "a zip archive or an office document"),
    ("%PDF-", "a PDF document"),
    (RICH_TEXT, "a rich text document"),
];
/// It alone needs no zero byte to give it away.
const RICH_TEXT: &str = "{\\rtf";

#[derive(Default)]
pub(super) struct Decoded {
    /// Every line end is a line feed.
    pub text: String,
    /// Where in `text` the characters stand that were not UTF-8 and were read as Windows-1252, in ascending order.
    guessed: Vec<u32>,
    /// The first string that has such a character.
    pub guessed_string: Option<Span>,
}

/// `held` is what the caller holds meanwhile.
pub(super) fn decode(input: &mut dyn BufRead, name: &str, held: usize, limits: &mut Limits) -> Result<Decoded> {
    let (mut input, mut decoded) = (utf8_reader(input), Decoded::default());
    // The first `kept` bytes of the block are the start of a character that the last read has cut.
    let (mut block, mut kept, mut after_return) = (vec![0; FIRST_BLOCK], 0, false);
    loop {
        let count = read_some(&mut input, &mut block[kept..], name, limits)?;
        let end = kept + unify_line_ends(&mut block[kept..kept + count], &mut after_return);
        let cut = decoded.push(&block[..end], count == 0);
        if block[..end].contains(&0) || decoded.text.starts_with(RICH_TEXT) {
            return Err(not_text(name, &decoded.text));
        }
        check_length(&decoded.text, name)?;
        limits.hold(held + decoded.text.len() + bytes_of(&decoded.guessed))?;
        if count == 0 {
            decoded.reread_strings(limits)?;
            check_length(&decoded.text, name)?;
            decoded.text.shrink_to_fit();
            return Ok(decoded);
        }
        block.copy_within(end - cut..end, 0);
        if kept + count == block.len() {
            block.resize(LARGEST_BLOCK.min(4 * block.len()), 0);
        }
        kept = cut;
    }
}

fn check_length(text: &str, name: &str) -> Result<()> {
    if text.len() < u32::MAX as usize {
        return Ok(());
    }
    Err(Error::new(ErrorKind::Overflow, "a text may have up to 4 GiB").at(Place::new(name, 0, 0, 0)))
}

/// Returns how many of the bytes are left.
fn unify_line_ends(bytes: &mut [u8], after_return: &mut bool) -> usize {
    if !*after_return && !bytes.contains(&b'\r') {
        return bytes.len();
    }
    let mut length = 0;
    for index in 0..bytes.len() {
        let byte = bytes[index];
        bytes[length] = if byte == b'\r' { b'\n' } else { byte };
        length += usize::from(!(*after_return && byte == b'\n'));
        *after_return = byte == b'\r';
    }
    length
}

impl Decoded {
    /// Returns how many bytes at the end wait for the rest of their character.
    fn push(&mut self, mut bytes: &[u8], is_last: bool) -> usize {
        loop {
            let fault = match str::from_utf8(bytes) {
                Ok(text) => {
                    self.text.push_str(text);
                    return 0;
                }
                Err(fault) => fault,
            };
            let (valid, rest) = bytes.split_at(fault.valid_up_to());
            self.text.push_str(str::from_utf8(valid).unwrap_or_default());
            if fault.error_len().is_none() && !is_last {
                return rest.len();
            }
            self.guessed.push(self.text.len() as u32);
            self.text.push_str(&WINDOWS_1252.decode_without_bom_handling(&rest[..1]).0);
            bytes = &rest[1..];
        }
    }

    /// A string has one encoding. If a part of it is not UTF-8, then the rest only looks so by chance.
    fn reread_strings(&mut self, limits: &mut Limits) -> Result<()> {
        let (mut lexer, mut guessed) = (Lexer::new(&self.text, 0), &self.guessed[..]);
        let (held, mut mended, mut copied) = (limits.held.get(), String::new(), 0);
        while let Some(&next) = guessed.first() {
            limits.tick(1)?;
            let token = lexer.step();
            if next >= lexer.offset() {
                continue;
            }
            let (within, later) = guessed.split_at(guessed.partition_point(|&offset| offset < lexer.offset()));
            guessed = later;
            let Some(Token { kind: Kind::String, span }) = token else { continue };
            let mut within = within.iter().peekable();
            for (offset, character) in span.of(&self.text).char_indices() {
                limits.tick(1)?;
                let start = span.start as usize + offset;
                if !character.is_ascii() && within.next_if_eq(&&(start as u32)).is_none() {
                    limits.hold(held + self.text.len() - copied + mended.len())?;
                    mended.push_str(&self.text[copied..start]);
                    copied = start + character.len_utf8();
                    mended.push_str(&WINDOWS_1252.decode_without_bom_handling(&self.text.as_bytes()[start..copied]).0);
                }
            }
            self.guessed_string.get_or_insert(Span { end: span.end + (mended.len() - copied) as u32, ..span });
        }
        if copied > 0 {
            self.text = mended + &self.text[copied..];
        }
        Ok(())
    }
}

fn not_text(name: &str, text: &str) -> Error {
    let (message, line) = match SIGNATURES.iter().find(|signature| text.starts_with(signature.0)) {
        Some((_, what)) => (format!("this is {what}, not text"), 0),
        None => {
            let line = text.split('\0').next().map_or(0, |before| before.split('\n').count());
            ("this is binary data, not text: it holds a zero byte".into(), line as u32)
        }
    };
    let diagnostic = Diagnostic::error("binary-file", message)
        .with_hint("a program is plain text, all in UTF-8 or all in UTF-16; unpack or export the file first");
    Error::from_diagnostics(ErrorKind::Syntax, vec![diagnostic.at(Place::new(name, line, 0, 0))])
}
