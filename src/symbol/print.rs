//! Terms as text, in the form that the parser reads.

use smallvec::SmallVec;

use super::{Name, Symbol, SymbolTable, Value};

pub(crate) const LONGEST_EXCERPT: usize = 10_000;

impl SymbolTable {
    /// Appends the text of `symbol`.
    pub fn print(&self, symbol: Symbol, out: &mut String) {
        self.print_up_to(symbol, usize::MAX, |name| self.text(name), out);
    }

    /// The text of `symbol` for people to read. Shared subterms can make the whole longer than any memory.
    pub fn excerpt(&self, symbol: Symbol) -> String {
        let mut text = String::new();
        self.print_excerpt(symbol, &mut text);
        text
    }

    pub fn print_excerpt(&self, symbol: Symbol, out: &mut String) {
        self.print_shortened(symbol, LONGEST_EXCERPT, out);
    }

    /// Appends up to `length` bytes of the text, and `...` if it has more.
    pub(super) fn print_shortened(&self, symbol: Symbol, length: usize, out: &mut String) {
        let end = out.len() + length;
        // Four bytes hold a character, so a name that is cut still passes the end.
        self.print_up_to(symbol, end + 1, |name| start_of(self.text(name), length + 4), out);
        if out.len() > end {
            out.truncate(start_of(out, end).len());
            out.push_str("...");
        }
    }

    fn print_up_to<'a>(&self, mut symbol: Symbol, length: usize, text_of: impl Fn(Name) -> &'a str, out: &mut String) {
        // For each open bracket: the arguments still to come, and what closes it.
        let mut open: SmallVec<[(&[Symbol], &str); 8]> = SmallVec::new();
        while out.len() < length {
            match self.value(symbol) {
                Value::Infimum => out.push_str("#inf"),
                Value::Supremum => out.push_str("#sup"),
                Value::Integer(integer) => print_integer(integer, out),
                Value::String(text) => print_quoted(text_of(text), out),
                Value::Verbatim(text) => out.push_str(text_of(text)),
                Value::Function { name, arguments, negated } => {
                    if negated {
                        out.push('-');
                    }
                    out.push_str(text_of(name));
                    if let [first, rest @ ..] = arguments {
                        out.push('(');
                        open.push((rest, if name == Name::EMPTY && rest.is_empty() { ",)" } else { ")" }));
                        symbol = *first;
                        continue;
                    }
                    if name == Name::EMPTY {
                        out.push_str("()");
                    }
                }
            }
            symbol = loop {
                match open.pop() {
                    None => return,
                    Some(([], close)) => out.push_str(close),
                    Some(([next, rest @ ..], close)) => {
                        out.push(',');
                        open.push((rest, close));
                        break *next;
                    }
                }
            };
        }
    }

    /// The text of `symbol`.
    pub fn to_text(&self, symbol: Symbol) -> String {
        let mut text = String::new();
        self.print(symbol, &mut text);
        text
    }
}

/// The whole characters within the first `length` bytes.
fn start_of(text: &str, length: usize) -> &str {
    (0..=length.min(text.len())).rev().find_map(|end| text.get(..end)).unwrap_or_default()
}

/// Several times as fast as `write!`.
fn print_integer(integer: i64, out: &mut String) {
    let (mut digits, mut count, mut rest) = ([0; 20], 0, integer.unsigned_abs());
    while count == 0 || rest > 0 {
        (digits[count], count, rest) = (b'0' + (rest % 10) as u8, count + 1, rest / 10);
    }
    out.extend((integer < 0).then_some('-'));
    digits[..count].iter().rev().for_each(|&digit| out.push(char::from(digit & 0x7F)));
}

pub(crate) fn is_identifier(name: &str) -> bool {
    let rest = name.trim_start_matches(['_', '\'']);
    rest.starts_with(|first: char| first.is_ascii_lowercase())
        && rest.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'\'')
}

/// The string with these contents.
pub(crate) fn quoted(text: &str) -> String {
    let mut string = String::new();
    print_quoted(text, &mut string);
    string
}

fn print_quoted(text: &str, out: &mut String) {
    out.push('"');
    for character in text.chars() {
        match character {
            '"' => out.push_str("\\\""),
            '\\' => out.push_str("\\\\"),
            '\n' => out.push_str("\\n"),
            other => out.push(other),
        }
    }
    out.push('"');
}
