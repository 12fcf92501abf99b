//! Everything that was added to a program: checked statements, in chunks that copies of the program share.

mod reader;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use self::reader::Reader;
use super::constants::{Definition, Rank};
use super::evaluate::ground;
use super::marks::Marks;
use super::plain::PlainRules;
use super::{Grounding, Settings, Warn};
use crate::error::{Error, ErrorKind, Result};
use crate::ground::{Given, Naming, Origin};
use crate::limits::{Limits, bytes_of};
use crate::symbol::{Name, Symbol, SymbolTable, Value};
use crate::syntax::ast::{self, Declaration, Signature};
use crate::syntax::{Parser, SourceFile, Span};

/// The errors that one call reports.
pub(super) const MOST_ERRORS: usize = 20;

/// A stretch of one file, up to its end or to an `#include`. It holds the rules of the part `base` only.
pub(super) struct Chunk {
    pub file: Arc<SourceFile>,
    /// The files of their origins are not yet set.
    pub rules: Vec<(ast::Rule, Origin)>,
    pub plain: PlainRules,
    pub declarations: Vec<(Declaration, Signature, Span)>,
    /// It has a `#show` that hides the atoms that are not named.
    pub hides_atoms: bool,
}

/// Everything that was added to a program. A failed call leaves it meaning what it did before.
#[derive(Clone, Default)]
pub(crate) struct Source {
    pub symbols: SymbolTable,
    pub given: Given,
    pub marks: Marks,
    pub(super) chunks: Vec<Arc<Chunk>>,
    pub(super) facts: Vec<Symbol>,
    pub(super) definitions: Vec<Definition>,
    /// The files that were read, by their canonical paths.
    files: rustc_hash::FxHashMap<PathBuf, Arc<SourceFile>>,
    /// The names that `#const` has defined, with their places in `definitions`.
    defined: rustc_hash::FxHashMap<(Name, Rank), usize>,
    chunk_bytes: usize,
}

impl Source {
    /// Parses and checks text in any supported encoding. `path` is where it came from, if from a file.
    pub fn add_text(
        &mut self,
        name: &str,
        path: Option<&Path>,
        bytes: Vec<u8>,
        limits: &mut Limits,
        warn: Warn,
    ) -> Result<()> {
        Reader::new(self, limits, warn).read(name, path, bytes)
    }

    /// Adds facts, each a function symbol with a name.
    pub fn add_facts(&mut self, facts: &[Symbol]) -> Result<()> {
        if let Some(&wrong) = facts.iter().find(|&&fact| super::store::split_atom(self.symbols.value(fact)).is_none()) {
            let message = format!("`{}` cannot be a fact: it is not an atom", self.symbols.to_text(wrong));
            return Err(Error::new(ErrorKind::Argument, message));
        }
        self.facts.extend_from_slice(facts);
        Ok(())
    }

    /// Defines a constant as `-c name=value` does: it overrides `#const`.
    pub fn define_constant(&mut self, name: &str, value: &str) -> Result<()> {
        let parsed = super::parse_term(name, &mut self.symbols).map(|symbol| self.symbols.value(symbol));
        let name = match parsed {
            Ok(Value::Function { name, arguments: [], negated: false }) if name != Name::EMPTY => name,
            _ => {
                let message = format!("`{name}` cannot name a constant: a name starts with a lowercase letter");
                return Err(Error::new(ErrorKind::Argument, message));
            }
        };
        let file = Arc::new(SourceFile { name: format!("<{}>", self.symbols.text(name)).into(), text: value.into() });
        let value = Parser::new(value, 0, &mut self.symbols).constant_value().map_err(|fault| file.error(fault))?;
        self.definitions.push(Definition { name, span: ast::root(&value).span, value, rank: Rank::Host, file });
        Ok(())
    }

    pub fn ground(&self, settings: Settings, limits: &mut Limits, warn: Warn) -> Result<Grounding> {
        let adds_nothing = self.chunks.is_empty()
            && self.facts.is_empty()
            && self.given.names().iter().all(|name| name.2 == Naming::File);
        if adds_nothing { Ok(Grounding::of_given(self)) } else { ground(self, settings, limits, warn) }
    }

    /// Whether a text of this name was added.
    pub fn has_text(&self, name: &str) -> bool {
        self.chunks.iter().any(|chunk| *chunk.file.name == *name)
    }

    /// The bytes held.
    pub fn memory(&self) -> usize {
        self.symbols.memory() + self.given.program().memory() + bytes_of(&self.facts) + self.chunk_bytes
    }
}
