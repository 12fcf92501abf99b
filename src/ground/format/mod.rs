//! Ground programs as files: aspif and smodels in; those, text and reified facts out.

mod aspif;
mod aspif_output;
mod aspif_theory;
mod aspif_writer;
mod encoding;
mod incremental;
mod loader;
mod merge;
mod numbers;
mod reify_writer;
mod scanner;
mod shown;
mod smodels;
mod smodels_writer;
mod text_theory;
mod text_writer;

use std::io::{self, BufRead, Read};

pub(crate) use aspif_writer::write_aspif;
pub(crate) use encoding::{guessed_encoding, read_some, unreadable, utf8_reader};
pub(crate) use reify_writer::write_reified;
pub(crate) use smodels_writer::write_smodels;
pub(crate) use text_writer::{RuleNames, external_keyword, keyword, write_text};

use super::BackendRules;
use crate::error::{Diagnostic, Error, ErrorKind, Place, Result};
use crate::runtime::Limits;
use crate::symbol::{Symbol, SymbolTable};
use loader::Loader;
use scanner::Scanner;

/// The languages in which a program can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Text,
    Aspif,
    Smodels,
}

/// Reads the text of one ground term.
pub(crate) type ParseTerm = fn(&str, &mut SymbolTable) -> Result<Symbol>;

/// About what the tables take in which a shown term is looked up and becomes a name.
const BYTES_PER_SHOW: usize = 48;

/// What a ground file is added to.
pub(crate) struct Target<'a> {
    pub backend: &'a mut BackendRules,
    pub symbols: &'a mut SymbolTable,
    pub parse_term: ParseTerm,
}

/// Tells the format from an input's first 4 KiB, or from all of a shorter one.
pub(crate) fn detect(start: &[u8]) -> Format {
    const ENOUGH: usize = 4096;
    let mut decoded = Vec::new();
    let outcome = utf8_reader(&mut &start[..start.len().min(ENOUGH)]).read_to_end(&mut decoded);
    outcome.expect("a slice can be read");
    let text = String::from_utf8_lossy(&decoded);
    let is_number = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit());
    // In text, a number never follows a name or another number, and never ends the input.
    let mut words = text.split(|it: char| it.is_whitespace() || it == '\u{fffd}').filter(|word| !word.is_empty());
    match (words.next(), words.next()) {
        (Some("asp"), Some(version)) if is_number(version) => Format::Aspif,
        (Some("asp"), None) if start.len() < ENOUGH => Format::Aspif,
        (Some(first), Some(second)) if is_number(first) && is_number(second) => Format::Smodels,
        (Some(first), None) if is_number(first) && start.len() < ENOUGH => Format::Smodels,
        _ => Format::Text,
    }
}

/// Adds an aspif or smodels file to `backend`, which stays as it was if that fails.
pub(crate) fn read(
    format: Format,
    input: &mut dyn BufRead,
    name: &str,
    Target { backend, symbols, parse_term }: Target,
    limits: &mut Limits,
    warn: &mut dyn FnMut(Diagnostic),
) -> Result<()> {
    let read_statements = match format {
        Format::Aspif => aspif::read,
        Format::Smodels => smodels::read,
        Format::Text => return Err(Error::new(ErrorKind::Argument, "text is read by the grounder")),
    };
    let mut loader = Loader::new(Scanner::new(utf8_reader(input), name, limits), symbols, parse_term);
    read_statements(&mut loader).map_err(|error| loader.scanner.locate(error))?;
    if let Some(line) = loader.guessed_line {
        warn(guessed_encoding("shown text").at(Place::new(name, line, 0, 0)));
    }
    let held = loader.memory() + BYTES_PER_SHOW * loader.program.shows.len();
    let (program, is_dense) = loader.finish();
    limits.hold(held)?;
    merge::add_file(backend, shown::name_atoms(program, symbols, limits)?, is_dense, held, limits)
}

fn write_failed(cause: io::Error) -> Error {
    Error::new(ErrorKind::Io, format!("cannot write the ground program: {cause}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formats_are_told_apart() {
        for text in ["", "1 {a;b} 2.", "1\n{a}.", "1 -1 {a}.", "asp.", "asp :- b.", "asp (1).", "% 1 2", "1 < 2."] {
            assert_eq!(detect(text.as_bytes()), Format::Text, "{text}");
        }
        for text in ["asp 1 0 0\n", "asp 1", "asp", "\u{feff}asp\t1", "a\0s\0p\0 \x001\0"] {
            assert_eq!(detect(text.as_bytes()), Format::Aspif, "{text}");
        }
        for text in ["1 2 0 0\n", "0\r0\rB+", "1", "\n 3 2"] {
            assert_eq!(detect(text.as_bytes()), Format::Smodels, "{text}");
        }
    }
}
