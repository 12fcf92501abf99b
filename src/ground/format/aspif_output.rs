//! The output statements of aspif, which are all that differs between its versions.
//!
//! Version 1 gives a text with its condition. Version 2 names atoms, and numbers the other terms so that later
//! statements can add conditions. Under the tag `symbols`, it builds terms from numbered parts instead of spelling them.

use rustc_hash::FxHashMap;

use super::aspif::read_literals;
use super::loader::Loader;
use super::scanner::malformed;
use crate::error::{Error, Result};
use crate::ground::{Lit, Rule};
use crate::runtime::bytes_of;
use crate::symbol::{Name, Sizes, Symbol, Value};

const ATOM: i64 = 0;
const TERM: i64 = 1;
const CONDITION: i64 = 2;
const EXTREME: i64 = 3;
const INTEGER: i64 = 4;
const STRING: i64 = 5;
const TUPLE: i64 = 6;
const FUNCTION: i64 = 7;

/// What a table takes for each entry that it has room for, with some of the next doubling.
const BYTES_PER_ENTRY: usize = 32;

pub(super) fn read_version_1(loader: &mut Loader) -> Result<()> {
    let length = read_length(loader)?;
    loader.scanner.text(length, &mut loader.text)?;
    if let Some(end) = end_of_recoded(&loader.text, length) {
        loader.scanner.put_back(&loader.text[end..]);
        loader.text.truncate(end);
    } else if loader.text.len() < length {
        return Err(loader.scanner.expected(&format!("a shown text of {length} bytes")));
    }
    if length > 0 && !loader.scanner.skip_blank()? {
        return Err(loader.scanner.expected(&format!("a space after the shown text of {length} bytes")));
    }
    read_literals(loader)?;
    loader.show_text()
}

fn read_length(loader: &mut Loader) -> Result<usize> {
    let length = usize::try_from(loader.scanner.natural("the length of the shown text")?).unwrap_or(usize::MAX);
    loader.scanner.skip_blank().map(|_| length)
}

/// Where a text ends whose `length` was counted in UTF-8 before an editor saved it as Windows-1252. The bytes that were
/// read beyond it then belong to the condition.
fn end_of_recoded(bytes: &[u8], length: usize) -> Option<usize> {
    if bytes.is_ascii() || str::from_utf8(bytes).is_ok() {
        return None;
    }
    let decoded = encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0;
    let (text, rest) = decoded.split_at_checked(length)?;
    let is_condition = rest.starts_with([' ', '\t']) && rest.bytes().all(|byte| b" \t-0123456789".contains(&byte));
    is_condition.then(|| text.chars().count())
}

#[derive(Default)]
pub(super) struct Version2 {
    has_symbols: bool,
    /// An empty text is no term, and shows nothing.
    terms: FxHashMap<i64, Option<Symbol>>,
    symbols: FxHashMap<i64, Symbol>,
    sizes: Sizes,
    /// For each condition of a term, the term's number and the index of the show statement.
    conditions: Vec<(i64, usize)>,
}

impl Version2 {
    pub fn new(has_symbols: bool) -> Self {
        Self { has_symbols, ..Self::default() }
    }

    pub fn read(&mut self, loader: &mut Loader) -> Result<()> {
        loader.table_bytes = BYTES_PER_ENTRY * (self.terms.capacity() + self.symbols.capacity()) + self.sizes.memory();
        loader.table_bytes += 2 * bytes_of(&self.conditions);
        let last = if self.has_symbols { FUNCTION } else { CONDITION };
        let what = if self.has_symbols { "an output's type (0 to 7)" } else { "an output's type (0 to 2)" };
        let kind = loader.scanner.integer_in(ATOM, last, what)?;
        // A symbol stands before what it is the name of, and a text behind.
        if self.has_symbols && matches!(kind, ATOM | TERM) {
            self.spell_symbol(loader)?;
        }
        if kind == ATOM {
            let atom = loader.atom()?;
            loader.body.push(atom.positive());
            self.read_text(loader)?;
            return loader.show_text();
        }
        let number = loader.scanner.natural("a term's number")?;
        match kind {
            TERM => {
                self.read_text(loader)?;
                let term = loader.term_of_text()?;
                if self.terms.insert(number, term).is_some_and(|earlier| earlier != term) {
                    return Err(malformed(format!(
                        "an earlier output statement gives the number {number} to another term"
                    )));
                }
            }
            CONDITION => {
                let term = *self.terms.get(&number).ok_or_else(|| undefined("term", number))?;
                read_literals(loader)?;
                if let Some(term) = term {
                    self.conditions.push((number, loader.program.shows.len()));
                    loader.show(term);
                }
            }
            _ => {
                let symbol = self.read_symbol(kind, loader)?;
                self.symbols.insert(number, symbol);
            }
        }
        Ok(())
    }

    /// Gives each term one condition, so that projection and minimality go by the term and not by why it is shown.
    pub fn join_conditions(mut self, loader: &mut Loader) -> Result<()> {
        let program = &mut loader.program;
        self.conditions.sort_unstable();
        for own in self.conditions.chunk_by(|one, other| one.0 == other.0).filter(|own| own.len() > 1) {
            loader.scanner.limits.tick(own.len())?;
            let atom = program.new_atom()?;
            for &(_, index) in own {
                let condition = std::mem::replace(&mut program.shows[index].condition, Lit::FALSE);
                program
                    .add(Rule::new(&[atom], Some(condition).filter(|&lit| lit != Lit::TRUE).as_slice()).auxiliary())?;
            }
            program.shows[own[0].1].condition = atom.positive();
        }
        program.shows.retain(|show| show.condition != Lit::FALSE);
        Ok(())
    }

    fn read_text(&self, loader: &mut Loader) -> Result<()> {
        if self.has_symbols {
            return Ok(());
        }
        let length = read_length(loader)?;
        loader.scanner.text(length, &mut loader.text)?;
        match loader.text.len() == length {
            true => Ok(()),
            false => Err(loader.scanner.expected(&format!("a shown text of {length} bytes"))),
        }
    }

    /// As text, a symbol with a name that the language forbids stays what any such shown text is.
    fn spell_symbol(&mut self, loader: &mut Loader) -> Result<()> {
        let symbol = self.known_symbol(loader)?;
        let bytes = self.sizes.admit_text(symbol, loader.symbols, "shown")?;
        loader.scanner.limits.hold(loader.scanner.held + 2 * bytes)?;
        loader.text = loader.symbols.to_text(symbol).into_bytes();
        Ok(())
    }

    fn known_symbol(&self, loader: &mut Loader) -> Result<Symbol> {
        let number = loader.scanner.natural("a symbol's number")?;
        self.symbols.get(&number).copied().ok_or_else(|| undefined("symbol", number))
    }

    fn read_symbol(&self, kind: i64, loader: &mut Loader) -> Result<Symbol> {
        let arguments: Vec<_>;
        let value = match kind {
            EXTREME if loader.scanner.integer_in(0, 1, "0 for #inf or 1 for #sup")? == 0 => Value::Infimum,
            EXTREME => Value::Supremum,
            INTEGER => Value::Integer(loader.scanner.integer("an integer")?),
            STRING => {
                let length = read_length(loader)?;
                loader.scanner.lines(length, &mut loader.text)?;
                let text = str::from_utf8(&loader.text).map_err(|_| malformed("this string is not UTF-8"))?;
                Value::String(loader.symbols.name(text))
            }
            _ => {
                let negated = kind != TUPLE && loader.scanner.integer_in(0, 1, "a sign (0 or 1)")? == 1;
                let name = if kind == TUPLE { Name::EMPTY } else { self.read_name(loader)? };
                let count = loader.scanner.natural("the number of arguments")?;
                arguments = (0..count).map(|_| self.known_symbol(loader)).collect::<Result<_>>()?;
                Value::Function { name, arguments: &arguments, negated }
            }
        };
        Ok(loader.symbols.intern(value))
    }

    fn read_name(&self, loader: &mut Loader) -> Result<Name> {
        let symbol = self.known_symbol(loader)?;
        match loader.symbols.value(symbol) {
            Value::String(name) => Ok(name),
            _ => Err(malformed("the name of a function must be a string")),
        }
    }
}

fn undefined(what: &str, number: i64) -> Error {
    malformed(format!("no earlier output statement defines the {what} {number}"))
}
