//! A stream of bytes as UTF-8, for all three readers: a byte-order mark is dropped and UTF-16 is decoded. Anything else
//! passes unchanged.

use std::io::{self, BufRead, Read};

use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::{DecodeReaderBytes, DecodeReaderBytesBuilder};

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

pub(crate) type Utf8Reader<'a> = DecodeReaderBytes<&'a mut dyn BufRead, Vec<u8>>;

pub(crate) fn utf8_reader(input: &mut dyn BufRead) -> Utf8Reader<'_> {
    // A program starts with an ASCII character, so a zero byte gives away UTF-16 that has no mark. If reading fails
    // here, it fails again for the caller.
    let unmarked = match input.fill_buf() {
        Ok([b'\t'..=b'~', 0, ..]) => Some(UTF_16LE),
        Ok([0, b'\t'..=b'~', ..]) => Some(UTF_16BE),
        _ => None,
    };
    DecodeReaderBytesBuilder::new().encoding(unmarked).utf8_passthru(true).strip_bom(true).build(input)
}
