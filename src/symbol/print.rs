//! Terms as text, in the form that the parser reads.

use smallvec::SmallVec;

use super::{Name, Symbol, SymbolTable, Value};

impl SymbolTable {
    /// Appends the text of `symbol`.
    pub fn print(&self, symbol: Symbol, out: &mut String) {
        self.print_up_to(symbol, usize::MAX, out);
    }

    /// The start of the text of `symbol`, for a message. Shared subterms can make the whole longer than any memory.
    pub fn excerpt(&self, symbol: Symbol) -> String {
        let mut text = String::new();
        self.print_up_to(symbol, 1000, &mut text);
        text
    }

    fn print_up_to(&self, mut symbol: Symbol, length: usize, out: &mut String) {
        // For each open bracket: the arguments still to come, and what closes it.
        let mut open: SmallVec<[(&[Symbol], &str); 8]> = SmallVec::new();
        while out.len() < length {
            match self.value(symbol) {
                Value::Infimum => out.push_str("#inf"),
                Value::Supremum => out.push_str("#sup"),
                Value::Integer(integer) => print_integer(integer, out),
                Value::String(text) => print_quoted(self.text(text), out),
                Value::Verbatim(text) => out.push_str(self.text(text)),
                Value::Function { name, arguments, negated } => {
                    if negated {
                        out.push('-');
                    }
                    out.push_str(self.text(name));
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

/// Several times as fast as `write!`.
fn print_integer(integer: i64, out: &mut String) {
    let (mut digits, mut count, mut rest) = ([0; 20], 0, integer.unsigned_abs());
    while count == 0 || rest > 0 {
        (digits[count], count, rest) = (b'0' + (rest % 10) as u8, count + 1, rest / 10);
    }
    out.extend((integer < 0).then_some('-'));
    digits[..count].iter().rev().for_each(|&digit| out.push(char::from(digit & 0x7F)));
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
