//! A stream of bytes as UTF-8, for all three readers: a byte-order mark is dropped and UTF-16 is decoded. Anything else
//! passes unchanged.

use std::io::{self, BufRead, Chain, Cursor, Read};

use encoding_rs::{Decoder, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::error::{Diagnostic, Error, ErrorKind, Result, WarningCode};
use crate::runtime::Limits;

/// Takes what the input has at hand, so that a slow one cannot outlast the limits. 0 stands for its end.
pub(crate) fn read_some(input: &mut dyn Read, out: &mut [u8], name: &str, limits: &mut Limits) -> Result<usize> {
    loop {
        limits.check()?;
        match input.read(out) {
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
            outcome => return outcome.map_err(|cause| unreadable(name, &cause)),
        }
    }
}

pub(crate) fn unreadable(name: &str, cause: &io::Error) -> Error {
    let cause = match cause.kind() {
        io::ErrorKind::IsADirectory => "it is a folder".into(),
        _ => cause.to_string(),
    };
    Error::new(ErrorKind::Io, format!("cannot read `{name}`: {cause}"))
}

pub(crate) fn guessed_encoding(what: &str) -> Diagnostic {
    Diagnostic::warning(WarningCode::Encoding, format!("this {what} is not UTF-8, and was read as Windows-1252"))
        .with_hint("save the file as UTF-8")
}

pub(crate) struct Utf8Reader<'a> {
    /// The bytes that were taken to tell the encoding, and then the rest.
    input: Chain<Cursor<Vec<u8>>, &'a mut dyn BufRead>,
    state: State,
    decoded: Cursor<Vec<u8>>,
}

enum State {
    Unread,
    Plain,
    Decoding(Decoder),
    Ended,
}

impl<'a> Utf8Reader<'a> {
    pub fn new(input: &'a mut dyn BufRead) -> Self {
        Self { input: Cursor::new(Vec::new()).chain(input), state: State::Unread, decoded: Cursor::default() }
    }

    fn tell_encoding(&mut self) -> io::Result<()> {
        let (start, rest) = self.input.get_mut();
        rest.take(3 - start.get_ref().len() as u64).read_to_end(start.get_mut())?;
        // A program starts with an ASCII character, so a zero byte gives away UTF-16 that has no mark.
        let (encoding, mark) = Encoding::for_bom(start.get_ref()).unwrap_or(match start.get_ref()[..] {
            [b'\t'..=b'~', 0, ..] => (UTF_16LE, 0),
            [0, b'\t'..=b'~', ..] => (UTF_16BE, 0),
            _ => (UTF_8, 0),
        });
        start.set_position(mark as u64);
        self.state =
            if encoding == UTF_8 { State::Plain } else { State::Decoding(encoding.new_decoder_without_bom_handling()) };
        Ok(())
    }
}

impl Read for Utf8Reader<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.decoded.read(out)?;
            if count > 0 || out.is_empty() {
                return Ok(count);
            }
            match &mut self.state {
                State::Unread => self.tell_encoding()?,
                State::Plain => return self.input.read(out),
                State::Ended => return Ok(0),
                State::Decoding(decoder) => {
                    let bytes = self.input.fill_buf()?;
                    let is_last = bytes.is_empty();
                    let mut text = vec![0; 8192];
                    let (_, taken, written, _) = decoder.decode_to_utf8(bytes, &mut text, is_last);
                    text.truncate(written);
                    self.decoded = Cursor::new(text);
                    self.input.consume(taken);
                    if is_last {
                        self.state = State::Ended;
                    }
                }
            }
        }
    }
}
