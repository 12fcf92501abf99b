//! The one place where the bytes of a text become characters: byte-order marks, UTF-16, Windows-1252, line ends.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

pub(super) struct Decoded {
    /// Every line end is a line feed.
    pub text: String,
    /// Where in `text` the characters stand that were not UTF-8 and were read as Windows-1252, in ascending order.
    pub guessed: Vec<u32>,
}

pub(super) fn decode(mut bytes: Vec<u8>) -> Decoded {
    let (encoding, mark) = Encoding::for_bom(&bytes).unwrap_or_else(|| (unmarked_encoding(&bytes), 0));
    if encoding == UTF_8 {
        bytes.drain(..mark);
    } else {
        bytes = encoding.decode_without_bom_handling(&bytes[mark..]).0.into_owned().into_bytes();
    }
    if bytes.contains(&b'\r') {
        let mut after_return = false;
        bytes.retain_mut(|byte| {
            let keep = !(after_return && *byte == b'\n');
            after_return = *byte == b'\r';
            if after_return {
                *byte = b'\n';
            }
            keep
        });
    }
    match String::from_utf8(bytes) {
        Ok(text) => Decoded { text, guessed: Vec::new() },
        Err(error) => decode_mixed(error.as_bytes()),
    }
}

/// A program starts with an ASCII character, so a zero beside it gives UTF-16 away.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [b'\t'..=b'~', 0, ..] if bytes.len().is_multiple_of(2) => UTF_16LE,
        [0, b'\t'..=b'~', ..] if bytes.len().is_multiple_of(2) => UTF_16BE,
        _ => UTF_8,
    }
}

fn decode_mixed(bytes: &[u8]) -> Decoded {
    let mut decoded = Decoded { text: String::with_capacity(bytes.len()), guessed: Vec::new() };
    for chunk in bytes.utf8_chunks() {
        decoded.text.push_str(chunk.valid());
        if !chunk.invalid().is_empty() {
            decoded.guessed.push(decoded.text.len() as u32);
            decoded.text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
        }
    }
    decoded
}
