//! Runs ahead of the parser in a large text, and reads the parts of the symbol table that it will need. The parser
//! would wait for each of them in turn, which makes ten times the text take far more than ten times as long.
//!
//! It only guesses at names and at functions of integers and constants. A wrong guess costs a little time, and no more.

use std::ops::Range;

use crate::symbol::{Name, Symbol, SymbolTable, Value};

/// The bytes of one stretch.
const REACH: usize = 1024;

#[derive(Default)]
pub(super) struct Prefetcher {
    /// Where the last stretch has ended.
    end: usize,
    functions: Vec<(Name, Range<usize>)>,
    arguments: Vec<Symbol>,
}

fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

/// Each word or simple string of `text`, with the byte after it. A string comes without its quotes.
fn words(text: &str) -> impl Iterator<Item = (&str, u8)> {
    let (bytes, mut at) = (text.as_bytes(), 0);
    std::iter::from_fn(move || {
        let start = at + bytes.get(at..)?.iter().position(|&byte| is_in_word(byte) || byte == b'"')?;
        let ends = |&byte: &u8| if bytes[start] == b'"' { byte == b'"' || byte == b'\n' } else { !is_in_word(byte) };
        let end = start + 1 + bytes[start + 1..].iter().position(ends)?;
        at = end + usize::from(bytes[start] == b'"');
        Some((&text[start..end], *bytes.get(at)?))
    })
}

impl Prefetcher {
    /// To be called before each statement, with the place where that starts.
    #[inline]
    pub fn look_ahead(&mut self, text: &str, offset: usize, symbols: &SymbolTable) {
        if offset + REACH / 8 >= self.end {
            let start = offset.max(self.end);
            let rest = text.as_bytes().get(start + REACH..).unwrap_or_default();
            self.end = start + REACH + rest.iter().take(REACH).position(|&byte| byte == b'.').unwrap_or(0);
            if let Some(stretch) = text.get(start..self.end) {
                self.explore(stretch, symbols);
            }
        }
    }

    fn explore(&mut self, stretch: &str, symbols: &SymbolTable) {
        let (has_many_terms, has_many_names) = symbols.is_large();
        if has_many_names {
            let names = words(stretch).map(|word| word.0).filter(|word| !word.as_bytes()[0].is_ascii_digit());
            symbols.prefetch_names(names.map(|word| word.trim_start_matches('"')));
        }
        if has_many_terms {
            self.collect_functions(stretch, symbols);
            symbols.prefetch(self.functions.iter().map(|(name, arguments)| Value::Function {
                name: *name,
                arguments: &self.arguments[arguments.clone()],
                negated: false,
            }));
        }
    }

    fn collect_functions(&mut self, stretch: &str, symbols: &SymbolTable) {
        self.functions.clear();
        self.arguments.clear();
        // The function whose arguments are being read, and the last name of one.
        let (mut open, mut last) = (None, ("", None));
        for (word, after) in words(stretch) {
            if after == b'(' {
                last = if word == last.0 { last } else { (word, symbols.find_name(word)) };
                open = last.1.map(|name| (name, self.arguments.len()));
            } else if let Some((name, first)) = open.take()
                && let Some(argument) = known_term(word, symbols)
            {
                self.arguments.push(argument);
                match after {
                    b',' => open = Some((name, first)),
                    b')' => self.functions.push((name, first..self.arguments.len())),
                    _ => {}
                }
            }
        }
    }
}

fn known_term(word: &str, symbols: &SymbolTable) -> Option<Symbol> {
    match word.as_bytes()[0] {
        b'0'..=b'9' => Symbol::of_small_integer(word.parse().ok()?),
        b'"' => symbols.find(Value::String(symbols.find_name(&word[1..])?)),
        _ => symbols.find(Value::Function { name: symbols.find_name(word)?, arguments: &[], negated: false }),
    }
}
