//! Terms as text, in the form that the parser reads.

use std::fmt::Write;

use smallvec::SmallVec;

use super::{Name, Symbol, SymbolTable, Value};

impl SymbolTable {
    /// Appends the text of `symbol`.
    pub fn print(&self, mut symbol: Symbol, out: &mut String) {
        // For each open bracket: the arguments still to come, and what closes it.
        let mut open: SmallVec<[(&[Symbol], &str); 8]> = SmallVec::new();
        loop {
            match self.value(symbol) {
                Value::Infimum => out.push_str("#inf"),
                Value::Supremum => out.push_str("#sup"),
                Value::Integer(integer) => write!(out, "{integer}").expect("a string takes any text"),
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
