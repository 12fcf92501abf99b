//! Everything that was added to a program: checked statements, in chunks that copies of the program share.

mod access;
mod chunk;
mod include;
mod reader;
mod steps;

use std::io::BufRead;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

pub(crate) use self::access::FileAccess;
pub(super) use self::chunk::{Chunk, import_definitions};
use self::chunk::{Part, predicate_of};
pub(crate) use self::include::{Include, already_read, ensure_text};
use self::reader::Reader;
pub(super) use self::steps::Extent;
use self::steps::Step;
use super::Warn;
use super::constants::{Constants, Definition, Rank};
use super::functions::Host;
use super::marks::Marks;
use super::theory::Theories;
use crate::error::{Error, ErrorKind, Result};
use crate::graph::extend_to;
use crate::ground::{BackendRules, Label, Naming};
use crate::runtime::{Limits, bytes_of};
use crate::symbol::{Importer, Name, Sizes, Symbol, SymbolTable, TableSize, Value};
use crate::syntax::{Parser, SourceFile, ast};

/// The errors that one call reports.
pub(crate) const MOST_ERRORS: usize = 20;

pub(crate) type ScriptBlock = (Arc<SourceFile>, ast::Script);

/// Where a text comes from, and what it may do.
#[derive(Clone, Copy)]
pub(crate) struct Input<'a> {
    pub name: &'a str,
    pub path: Option<&'a Path>,
    pub access: &'a FileAccess,
    pub include_path: &'a [PathBuf],
    pub is_for_group: bool,
    /// It gets the bytes that are read.
    pub observe: &'a dyn Fn(&[u8]),
    /// It gets the scripts of a correct text, and may still refuse that.
    pub run_scripts: &'a dyn Fn(&[ScriptBlock]) -> Result<()>,
}

impl Input<'_> {
    /// Tells the observer that a file begins.
    pub fn announce(&self, name: &str) {
        [b"\0", name.as_bytes(), b"\0"].into_iter().for_each(self.observe);
    }
}

/// Everything that was added to a program or to a group. A failed call leaves it meaning what it did before.
#[derive(Clone, Default)]
pub(crate) struct Source {
    pub symbols: SymbolTable,
    pub backend: BackendRules,
    pub marks: Marks,
    pub(super) chunks: Vec<Arc<Chunk>>,
    pub(super) facts: Vec<Symbol>,
    pub(super) definitions: Vec<Definition>,
    pub(super) theories: Theories,
    /// The files that were read, by their canonical paths.
    files: FxHashMap<PathBuf, Arc<SourceFile>>,
    /// The names that `#const` has defined, with their places in `definitions`.
    defined: FxHashMap<(Name, Rank), usize>,
    chunk_bytes: usize,
    /// The places of the chunks that are not of `base`.
    parts: Vec<usize>,
    /// Where the next tree goes. With none, that is `base`.
    part_of_trees: Option<Part>,
    pub(super) steps: Vec<Arc<Step>>,
    /// For each term that a step has named, the chunks that there were the last time.
    grounded: FxHashMap<Symbol, usize>,
    /// It has `#include <incmode>.`
    pub is_incremental: bool,
    pub has_query: bool,
}

impl Source {
    /// Parses and checks text in any supported encoding.
    pub fn add_text(&mut self, input: Input, bytes: impl BufRead, limits: &mut Limits, warn: Warn) -> Result<()> {
        Reader::new(self, input, limits, warn).read(&mut { bytes }, None)
    }

    /// Likewise for text that starts in a part, which has a name and parameters.
    pub fn add_text_to_part(
        &mut self,
        input: Input,
        (name, parameters): (&str, &[&str]),
        bytes: &[u8],
        limits: &mut Limits,
        warn: Warn,
    ) -> Result<()> {
        let is_base = name == "base" && parameters.is_empty();
        let (name, parameters) = (self.symbols.name(name), parameters.iter().map(|it| self.symbols.name(it)).collect());
        Reader::new(self, input, limits, warn).read(&mut { bytes }, (!is_base).then_some(Part { name, parameters }))
    }

    /// Checks and adds the texts that a host's trees were written as.
    pub fn add_trees(&mut self, input: Input, files: Vec<SourceFile>, limits: &mut Limits, warn: Warn) -> Result<()> {
        Reader::new(self, input, limits, warn).read_trees(files)
    }

    /// Adds facts, each a function symbol with a name.
    pub fn add_facts(&mut self, facts: &[Symbol]) -> Result<()> {
        if let Some(&wrong) = facts.iter().find(|&&fact| super::store::split_atom(self.symbols.value(fact)).is_none()) {
            let message = format!("`{}` cannot be a fact: it is not an atom", self.symbols.excerpt(wrong));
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
        let file = Arc::new(SourceFile::new(format!("<{}>", self.symbols.text(name)), value));
        let value = Parser::new(value, 0, &mut self.symbols).single_value(true).map_err(|fault| file.error(fault))?;
        self.definitions.push(Definition { name, span: ast::root(&value).span, value, rank: Rank::Host, file });
        Ok(())
    }

    /// The text of a constant's value, if it has one.
    pub fn constant(&self, name: &str, host: Host) -> Result<Option<String>> {
        let Some(name) = self.symbols.find_name(name) else { return Ok(None) };
        let mut symbols = self.symbols.clone();
        let Some(value) = Constants::resolve(&self.definitions, &mut symbols, Some(host))?.get(name) else {
            return Ok(None);
        };
        Sizes::default().admit(value, &symbols, "written as text")?;
        Ok(Some(symbols.to_text(value)))
    }

    /// Finds the errors of its constants, where no rule needs their values.
    pub(super) fn check_constants(&self) -> Result<()> {
        let (mut symbols, mut importer) = (SymbolTable::default(), Importer::new(&self.symbols, TableSize::default()));
        let definitions = import_definitions(&self.definitions, &mut importer, &mut symbols);
        Constants::resolve(&definitions, &mut symbols, None).map(drop)
    }

    pub(super) fn needs_no_grounding(&self) -> bool {
        self.chunks.is_empty()
            && self.facts.is_empty()
            && self.steps.is_empty()
            && self.backend.names().iter().all(|name| name.2 == Naming::File)
    }

    /// The names of the predicates that it may derive, with repeats. An atom without a name gives none.
    fn head_names(&self) -> impl Iterator<Item = Option<&str>> {
        let (backend, symbols) = (&self.backend, &self.symbols);
        let heads = backend.program().rules().flat_map(|rule| rule.head).chain(backend.program().externals.keys());
        let built = heads.filter_map(|&atom| match backend.label(atom) {
            Label::Named(name, _) => Some(predicate_of(name, symbols)),
            Label::Fresh(_) => Some(None),
            Label::Local => None,
        });
        let written = self.chunks.iter().flat_map(|chunk| chunk.head_names(symbols)).map(Some);
        written.chain(self.facts.iter().map(|&fact| predicate_of(fact, symbols))).chain(built)
    }

    pub(super) fn has_compiled_rules(&self) -> bool {
        self.chunks.iter().any(|chunk| !chunk.rules.is_empty())
    }

    pub(super) fn has_heads(&self) -> bool {
        self.head_names().next().is_some()
    }

    /// Whether the rules of `other` might speak of what it derives, as far as names tell.
    pub(super) fn may_feed(&self, other: &Self) -> bool {
        self.head_names().any(|name| name.is_none_or(|name| other.symbols.find_name(name).is_some()))
    }

    /// Whether a part other than `base` derives a predicate of this name.
    pub(super) fn has_part_for(&self, name: &str) -> bool {
        self.parts.iter().flat_map(|&chunk| self.chunks[chunk].head_names(&self.symbols)).any(|head| head == name)
    }

    /// Whether a text of this name was added.
    pub fn has_text(&self, name: &str) -> bool {
        self.chunks.iter().any(|chunk| *chunk.file.name == *name)
    }

    /// Becomes `later`, which has grown from it, in about the time that the additions have taken.
    pub fn catch_up(&mut self, later: &Self) {
        let Self {
            symbols,
            backend,
            marks,
            chunks,
            facts,
            definitions,
            theories,
            files,
            defined,
            chunk_bytes,
            parts,
            part_of_trees,
            steps,
            grounded,
            is_incremental,
            has_query,
        } = later;
        self.symbols.catch_up(symbols);
        self.backend.catch_up(backend);
        self.grounded
            .extend(steps[self.steps.len()..].iter().flat_map(|step| step.parts()).map(|part| (part, grounded[&part])));
        extend_to(&mut self.steps, steps);
        extend_to(&mut self.chunks, chunks);
        extend_to(&mut self.facts, facts);
        extend_to(&mut self.definitions, definitions);
        extend_to(&mut self.parts, parts);
        (self.marks, self.theories, self.part_of_trees) = (marks.clone(), theories.clone(), part_of_trees.clone());
        (self.files, self.defined) = (files.clone(), defined.clone());
        (self.chunk_bytes, self.is_incremental, self.has_query) = (*chunk_bytes, *is_incremental, *has_query);
    }

    /// The bytes held.
    pub fn memory(&self) -> usize {
        self.symbols.memory() + self.backend.program().memory() + bytes_of(&self.facts) + self.chunk_bytes
    }
}
