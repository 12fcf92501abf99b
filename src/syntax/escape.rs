//! How a name that no text can have is spelt in the text of a host's tree.

use std::borrow::Cow;
use std::fmt::Write;

use super::{Parser, Span};
use crate::symbol::{Name, is_identifier};

const NAME_PREFIX: &str = "_'q";
const VARIABLE_PREFIX: &str = "_'Q";

/// An identifier from which [`Parser::spelling`] gets the name back.
pub(crate) fn escaped_name(name: &str) -> Cow<'_, str> {
    let is_plain = name.is_empty() || is_identifier(name) && name != "not" && !name.starts_with(NAME_PREFIX);
    if is_plain { name.into() } else { escaped(NAME_PREFIX, name).into() }
}

/// A variable that no other name gives.
pub(crate) fn escaped_variable(name: &str) -> Cow<'_, str> {
    let rest = name.trim_start_matches(['_', '\'']);
    let is_variable = rest.starts_with(|first: char| first.is_ascii_uppercase()) && rest.bytes().all(is_in_word);
    let is_plain = name == "_" || is_variable && !name.starts_with(VARIABLE_PREFIX);
    if is_plain { name.into() } else { escaped(VARIABLE_PREFIX, name).into() }
}

fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'\''
}

/// Each other character becomes its number between primes.
fn escaped(prefix: &str, name: &str) -> String {
    name.chars().fold(prefix.into(), |mut text, character| {
        match character {
            'a'..='z' | 'A'..='Z' | '0'..='9' | '_' => text.push(character),
            _ => drop(write!(text, "'{}'", u32::from(character))),
        }
        text
    })
}

#[cold]
fn unescaped(identifier: &str) -> Cow<'_, str> {
    let Some(rest) = identifier.strip_prefix(NAME_PREFIX) else { return identifier.into() };
    let mut name = String::new();
    for (index, piece) in rest.split('\'').enumerate() {
        match index % 2 {
            0 => name.push_str(piece),
            _ => name.extend(piece.parse().ok().and_then(char::from_u32)),
        }
    }
    name.into()
}

impl<'a> Parser<'a> {
    /// The name that the identifier at `span` stands for.
    pub(super) fn spelling(&self, span: Span) -> Cow<'a, str> {
        if self.has_escapes { unescaped(span.of(self.text)) } else { span.of(self.text).into() }
    }

    #[inline]
    pub(super) fn name(&mut self, identifier: &str) -> Name {
        if self.has_escapes && identifier.starts_with('_') {
            return self.symbols.name(&unescaped(identifier));
        }
        self.symbols.name(identifier)
    }
}
