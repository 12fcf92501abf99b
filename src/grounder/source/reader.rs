//! Reads one text with all that it includes, collects its errors, and changes the source only if there is none.

use std::cell::{Cell, RefCell};
use std::io::BufRead;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::chunk::{Chunk, Part};
use super::include::{Include, already_read, ensure_text};
use super::{Input, MOST_ERRORS, ScriptBlock, Source};
use crate::error::{Diagnostic, Error, ErrorKind, Place, Result};
use crate::ground::Origin;
use crate::grounder::Warn;
use crate::grounder::compile::{Compiler, Written, is_evidently_safe};
use crate::grounder::constants::{Definition, Rank};
use crate::grounder::prefetcher::Prefetcher;
use crate::grounder::theory::Theories;
use crate::runtime::Limits;
use crate::symbol::Name;
use crate::syntax::ast::{Declaration, Directive, Head, Rule, Statement};
use crate::syntax::{Fault, LineCounter, Parser, SourceFile, Span};

/// Finding the line of a diagnostic takes a tick for so many bytes before it.
const BYTES_PER_TICK: usize = 64;

/// What `#include <incmode>.` adds to a program.
const INCREMENTAL: &str = "#program step(t). #program check(t). #external query(t).";

/// What ends a chunk before the end of its file.
enum Break {
    Include(String, Span),
    Incremental,
    Part,
}

/// A file that is being read.
struct Open {
    file: Arc<SourceFile>,
    folder: Option<PathBuf>,
    offset: u32,
    lines: LineCounter,
    /// With none, it is in `base`.
    part: Option<Part>,
}

pub(super) struct Reader<'a, 'l> {
    source: &'a mut Source,
    input: Input<'a>,
    is_incremental: bool,
    limits: &'a mut Limits<'l>,
    warn: Warn<'a>,
    chunks: Vec<Arc<Chunk>>,
    /// What the texts and their statements take.
    bytes: usize,
    /// What the symbols took before. The limits have left room for that.
    symbols_before: usize,
    definitions: Vec<Definition>,
    defined: FxHashMap<(Name, Rank), usize>,
    /// Once the text has a `#theory`: those of the source and its own.
    theories: Option<Theories>,
    files: FxHashMap<PathBuf, Arc<SourceFile>>,
    scripts: Vec<ScriptBlock>,
    errors: Vec<(ErrorKind, Diagnostic)>,
}

impl<'a, 'l> Reader<'a, 'l> {
    pub fn new(source: &'a mut Source, input: Input<'a>, limits: &'a mut Limits<'l>, warn: Warn<'a>) -> Self {
        let (chunks, definitions, defined, files, errors) = Default::default();
        let (is_incremental, symbols_before) = (source.is_incremental, source.symbols.memory());
        Self {
            source,
            input,
            is_incremental,
            limits,
            warn,
            chunks,
            bytes: 0,
            symbols_before,
            definitions,
            defined,
            theories: None,
            files,
            scripts: Vec::new(),
            errors,
        }
    }

    pub fn read(mut self, bytes: &mut dyn BufRead, part: Option<Part>) -> Result<()> {
        let Input { name, path, .. } = self.input;
        let file = Arc::new(SourceFile::read(name, bytes, 0, self.limits, self.warn)?);
        let known = path.and_then(|path| self.source.files.get(&path.canonicalize().ok()?));
        if known.is_some_and(|known| known.text == file.text) {
            (self.warn)(already_read(name));
            return Ok(());
        }
        ensure_text(&file)?;
        let open = self.open(file, path, path.and_then(Path::parent), part);
        self.read_with_includes(open)?;
        self.finish()
    }

    /// Reads the texts that a host's trees were written as. Their part goes on from one to the next.
    pub fn read_trees(mut self, files: Vec<SourceFile>) -> Result<()> {
        let mut part = self.source.part_of_trees.clone();
        for file in files {
            let open = self.open(Arc::new(file), None, None, part);
            part = self.read_with_includes(open)?;
        }
        self.finish()?;
        self.source.part_of_trees = part;
        Ok(())
    }

    /// Returns the part in which the text ends.
    fn read_with_includes(&mut self, first: Open) -> Result<Option<Part>> {
        let (mut open, mut part) = (vec![first], None);
        while let Some(innermost) = open.last_mut().filter(|_| self.errors.len() < MOST_ERRORS) {
            match self.read_chunk(innermost)? {
                Some(Break::Include(name, span)) => {
                    self.limits.check()?;
                    let included = self.include(&name, span, innermost)?;
                    open.extend(included);
                }
                Some(Break::Incremental) if !std::mem::replace(&mut self.is_incremental, true) => {
                    let file = Arc::new(SourceFile::new("<incmode>", INCREMENTAL));
                    open.push(self.open(file, None, None, None));
                }
                Some(Break::Incremental | Break::Part) => {}
                None => part = open.pop().and_then(|ended| ended.part),
            }
        }
        Ok(part)
    }

    /// Runs the scripts, and gives the source what was read.
    fn finish(&mut self) -> Result<()> {
        if let Some(&(kind, _)) = self.errors.first() {
            let diagnostics = self.errors.drain(..).take(MOST_ERRORS).map(|error| error.1);
            return Err(Error::from_diagnostics(kind, diagnostics.collect()));
        }
        (self.input.run_scripts)(&self.scripts)?;
        let places = self.chunks.iter().zip(self.source.chunks.len()..);
        self.source.parts.extend(places.filter(|(chunk, _)| chunk.part.is_some()).map(|(_, place)| place));
        self.source.is_incremental = self.is_incremental;
        self.source.has_query |= self.chunks.iter().any(|chunk| chunk.has_query);
        self.source.chunks.append(&mut self.chunks);
        self.source.chunk_bytes += self.bytes;
        self.source.definitions.append(&mut self.definitions);
        if let Some(theories) = self.theories.take() {
            self.source.theories = theories;
        }
        self.source.defined.extend(self.defined.drain());
        self.source.files.extend(self.files.drain());
        Ok(())
    }

    fn open(&mut self, file: Arc<SourceFile>, path: Option<&Path>, folder: Option<&Path>, part: Option<Part>) -> Open {
        self.bytes += file.memory();
        self.files.extend(path.and_then(|path| path.canonicalize().ok()).map(|path| (path, file.clone())));
        let folder = folder.map(Path::to_path_buf);
        Open { file, folder, offset: 0, lines: LineCounter::default(), part }
    }

    fn include(&mut self, name: &str, span: Span, from: &mut Open) -> Result<Option<Open>> {
        let include = Include { name, span, file: &from.file, folder: from.folder.as_ref() };
        let is_read = |path: &Path| self.files.contains_key(path) || self.source.files.contains_key(path);
        let held = self.bytes + self.source.symbols.memory() - self.symbols_before;
        match include.read(self.input, is_read, held, self.limits, self.warn) {
            Ok(read) => Ok(read.map(|(file, found)| {
                self.open(Arc::new(file), Some(&found.to_open), found.path.parent(), from.part.take())
            })),
            Err(error) if matches!(error.kind(), ErrorKind::Stopped(_)) => Err(error),
            Err(error) => {
                self.errors.extend(error.diagnostics().iter().map(|diagnostic| (error.kind(), diagnostic.clone())));
                Ok(None)
            }
        }
    }

    /// Reads up to the end of the file, or up to what breaks the chunk.
    fn read_chunk(&mut self, open: &mut Open) -> Result<Option<Break>> {
        let file = open.file.clone();
        let (mut chunk, is_for_group) = (Chunk::new(file.clone(), open.part.clone()), self.input.is_for_group);
        let (mut faults, mut definitions, mut end) = (Vec::new(), Vec::new(), None);
        let (limits, held) = (RefCell::new(&mut *self.limits), Cell::new(self.bytes));
        let watch = |parsing: usize| {
            let mut limits = limits.borrow_mut();
            limits.hold(held.get() + parsing - self.symbols_before).and_then(|()| limits.check())
        };
        let mut prefetcher = Prefetcher::default();
        let mut parser = Parser::watched(&file.text, open.offset, &mut self.source.symbols, &watch);
        parser.has_escapes = file.has_escapes;
        while end.is_none()
            && faults.len() < MOST_ERRORS
            && let Some(statement) = parser.next_statement()
            && parser.stop.is_none()
        {
            open.offset = parser.offset();
            parser.symbols.make_room(4096, &mut limits.borrow_mut())?;
            prefetcher.look_ahead(&file.text, open.offset as usize, parser.symbols);
            let (mut one, mut several) = (None, Vec::new());
            match statement {
                Err(fault) => faults.push(fault),
                Ok(Statement::Rule(rule)) => one = Some(rule),
                // Only a minimize statement can have no elements.
                Ok(Statement::Rules(rules)) if rules.is_empty() => chunk.has_objective = true,
                Ok(Statement::Rules(rules)) => several = rules,
                Ok(Statement::Declare(declaration, signature, span)) => {
                    chunk.hides_atoms |= declaration == Declaration::Show;
                    self.bytes += size_of_val(&(declaration, signature, span));
                    chunk.declarations.push((declaration, signature, span));
                }
                Ok(Statement::ShowNothing) => chunk.hides_atoms = true,
                Ok(Statement::Program { name, parameters, .. })
                    if parameters.is_empty() && parser.symbols.text(name) == "base" =>
                {
                    end = open.part.take().map(|_| Break::Part);
                }
                Ok(
                    Statement::Constant { span, .. } | Statement::Program { span, .. } | Statement::Incremental(span),
                ) if is_for_group => {
                    let fault = Fault::unsupported(span, "in a group, constants and parts");
                    faults.push(fault.hint("add this statement to the program itself"));
                }
                Ok(Statement::Constant { name, value, overrides, span }) => {
                    let rank = if overrides { Rank::Override } else { Rank::Default };
                    self.bytes += size_of::<Definition>() + parser.tree_bytes;
                    definitions.push(Definition { name, value, rank, file: file.clone(), span });
                }
                Ok(Statement::Theory(theory)) if is_for_group => {
                    let fault = Fault::unsupported(theory.name.span, "in a group, theory definitions");
                    faults.push(fault.hint("add this statement to the program itself"));
                }
                Ok(Statement::Theory(theory)) => {
                    self.bytes += parser.tree_bytes;
                    let theories = self.theories.get_or_insert_with(|| self.source.theories.clone());
                    faults.extend(theories.define(&theory, &file).err());
                }
                Ok(Statement::Script(script)) => self.scripts.push((file.clone(), script)),
                Ok(Statement::Include(name, span)) => end = Some(Break::Include(name, span)),
                Ok(Statement::Incremental(_)) => end = Some(Break::Incremental),
                Ok(Statement::Program { name, parameters, .. }) => {
                    (open.part, end) = (Some(Part { name, parameters }), Some(Break::Part));
                }
            }
            for rule in one.into_iter().chain(several) {
                chunk.has_objective |= matches!(rule.head, Head::Directive { kind: Directive::Minimize, .. });
                let (line, column) = file.start_of(rule.span, &mut open.lines);
                let origin = Origin { file: 0, line, column };
                limits.borrow_mut().tick(1 + rule.body.len())?;
                if chunk.plain.accept(&rule, origin) {
                    continue;
                }
                chunk.has_query |= matches!(rule.head, Head::Directive { kind: Directive::Query, .. });
                if !is_evidently_safe(&rule) {
                    let mut limits = limits.borrow_mut();
                    let mut checker = Compiler::new(parser.symbols, &mut limits, None, false);
                    checker.compile(Written { rule: &rule, file: &file, origin })?;
                    faults.append(&mut checker.faults);
                }
                self.bytes += std::mem::take(&mut parser.tree_bytes) + size_of::<(Rule, Origin)>();
                chunk.rules.push((rule, origin));
            }
            held.set(self.bytes + chunk.plain.memory());
        }
        parser.stop.map_or(Ok(()), Err)?;
        self.bytes += chunk.plain.memory() + size_of::<Chunk>();
        self.limits.hold(self.bytes + self.source.symbols.memory() - self.symbols_before)?;
        let mut room = MOST_ERRORS;
        for definition in definitions {
            self.limits.tick(1)?;
            if room > 0
                && let Some(fault) = self.define(definition)
            {
                self.limits.check()?;
                faults.push(fault);
                room -= 1;
            }
        }
        faults.sort_by_key(|fault| fault.span.start);
        for fault in faults.into_iter().take(MOST_ERRORS) {
            self.limits.tick(fault.span.start as usize / BYTES_PER_TICK)?;
            self.errors.push((fault.kind, file.locate(*fault.diagnostic, fault.span)));
        }
        self.limits.tick(16)?;
        chunk.symbols = self.source.symbols.size();
        let statements = chunk.rules.len() + chunk.plain.len() + chunk.declarations.len();
        if statements > 0 || chunk.hides_atoms || chunk.has_objective || chunk.part.is_some() {
            self.chunks.push(Arc::new(chunk));
        }
        Ok(end)
    }

    fn define(&mut self, definition: Definition) -> Option<Fault> {
        let (key, before) = ((definition.name, definition.rank), &self.source.definitions);
        let Some(&index) = self.source.defined.get(&key).or(self.defined.get(&key)) else {
            self.defined.insert(key, before.len() + self.definitions.len());
            self.definitions.push(definition);
            return None;
        };
        let first = before.get(index).unwrap_or_else(|| &self.definitions[index - before.len()]);
        let Place { file, line, .. } = first.file.place(first.span);
        let message = format!("the constant `{}` is defined twice", self.source.symbols.text(definition.name));
        let hint = format!("it is first defined at {file}:{line}; put `[override]` after the one that counts");
        Some(Fault::new(ErrorKind::Semantic, "constant-redefined", definition.span, message).hint(hint))
    }
}
