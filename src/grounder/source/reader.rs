//! Reads one text with all that it includes, collects its errors, and changes the source only if there is none.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::chunk::{Chunk, Part};
use super::{Input, MOST_ERRORS, Source};
use crate::error::{Diagnostic, Error, ErrorKind, Result};
use crate::ground::Origin;
use crate::grounder::Warn;
use crate::grounder::compile::{Compiler, Written, is_evidently_safe};
use crate::grounder::constants::{Definition, Rank};
use crate::limits::Limits;
use crate::symbol::Name;
use crate::syntax::ast::{Declaration, Statement};
use crate::syntax::{Fault, LineCounter, Parser, SourceFile, Span};

/// About what the syntax tree of a rule takes for each byte of its text.
const TREE_BYTES_PER_BYTE: usize = 24;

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
    bytes: usize,
    definitions: Vec<Definition>,
    defined: FxHashMap<(Name, Rank), usize>,
    files: FxHashMap<PathBuf, Arc<SourceFile>>,
    errors: Vec<(ErrorKind, Diagnostic)>,
}

impl<'a, 'l> Reader<'a, 'l> {
    pub fn new(source: &'a mut Source, input: Input<'a>, limits: &'a mut Limits<'l>, warn: Warn<'a>) -> Self {
        let (chunks, definitions, defined, files, errors) = Default::default();
        let is_incremental = source.is_incremental;
        Self { source, input, is_incremental, limits, warn, chunks, bytes: 0, definitions, defined, files, errors }
    }

    pub fn read(mut self, bytes: Vec<u8>) -> Result<()> {
        let Input { name, path, .. } = self.input;
        let file = Arc::new(SourceFile::decode(name, bytes, self.warn)?);
        let known = path.and_then(|path| self.source.files.get(&path.canonicalize().ok()?));
        if known.is_some_and(|known| known.text == file.text) {
            (self.warn)(already_read(name));
            return Ok(());
        }
        let mut open = vec![self.open(file, path, None)];
        while let Some(innermost) = open.last_mut().filter(|_| self.errors.len() < MOST_ERRORS) {
            match self.read_chunk(innermost)? {
                Some(Break::Include(name, span)) => {
                    let included = self.include(&name, span, innermost);
                    open.extend(included);
                }
                Some(Break::Incremental) if !std::mem::replace(&mut self.is_incremental, true) => {
                    let file = Arc::new(SourceFile { name: "<incmode>".into(), text: INCREMENTAL.into() });
                    open.push(self.open(file, None, None));
                }
                Some(Break::Incremental | Break::Part) => {}
                None => drop(open.pop()),
            }
        }
        if let Some(&(kind, _)) = self.errors.first() {
            let diagnostics = self.errors.into_iter().take(MOST_ERRORS).map(|error| error.1);
            return Err(Error::from_diagnostics(kind, diagnostics.collect()));
        }
        let places = self.chunks.iter().zip(self.source.chunks.len()..);
        self.source.parts.extend(places.filter(|(chunk, _)| chunk.part.is_some()).map(|(_, place)| place));
        self.source.is_incremental = self.is_incremental;
        self.source.chunks.append(&mut self.chunks);
        self.source.chunk_bytes += self.bytes;
        self.source.definitions.append(&mut self.definitions);
        self.source.defined.extend(self.defined);
        self.source.files.extend(self.files);
        Ok(())
    }

    fn open(&mut self, file: Arc<SourceFile>, path: Option<&Path>, part: Option<Part>) -> Open {
        self.bytes += file.text.len();
        self.files.extend(path.and_then(|path| path.canonicalize().ok()).map(|path| (path, file.clone())));
        let folder = path.and_then(Path::parent).map(Path::to_path_buf);
        Open { file, folder, offset: 0, lines: LineCounter::default(), part }
    }

    fn include(&mut self, name: &str, span: Span, from: &mut Open) -> Option<Open> {
        let refusal = |cause: &dyn std::fmt::Display| {
            Fault::new(ErrorKind::Io, "include", span, format!("cannot include `{name}`: {cause}"))
        };
        let path = match self.input.access.locate(Path::new(name), from.folder.as_deref()) {
            Ok(path) => path,
            Err(cause) => {
                self.errors.push((ErrorKind::Io, from.file.locate(*refusal(&cause).diagnostic, span)));
                return None;
            }
        };
        if path.canonicalize().is_ok_and(|it| self.files.contains_key(&it) || self.source.files.contains_key(&it)) {
            (self.warn)(from.file.locate(already_read(name), span));
            return None;
        }
        let part = from.part.take();
        let cannot_read = |cause: &dyn std::fmt::Display| {
            let hint = "a relative path starts in the working directory, or else beside this file";
            from.file.error(refusal(cause).hint(hint))
        };
        let bytes = match path.metadata() {
            Ok(found) if found.is_dir() => Err(cannot_read(&"it is a folder")),
            Ok(found) if !found.is_file() => Err(cannot_read(&"it is not a regular file")),
            _ => std::fs::read(&path).map_err(|cause| cannot_read(&cause)),
        };
        match bytes.and_then(|bytes| SourceFile::decode(&path.to_string_lossy(), bytes, self.warn)) {
            Ok(file) => Some(self.open(Arc::new(file), Some(&path), part)),
            Err(error) => {
                self.errors.extend(error.diagnostics().iter().map(|diagnostic| (error.kind(), diagnostic.clone())));
                None
            }
        }
    }

    /// Reads up to the end of the file, or up to what breaks the chunk.
    fn read_chunk(&mut self, open: &mut Open) -> Result<Option<Break>> {
        let (file, held) = (open.file.clone(), self.source.memory() - self.source.symbols.memory());
        let (mut chunk, is_for_group) = (Chunk::new(file.clone(), open.part.clone()), self.input.is_for_group);
        let (mut faults, mut definitions, mut end) = (Vec::new(), Vec::new(), None);
        let mut parser = Parser::new(&file.text, open.offset, &mut self.source.symbols);
        while end.is_none()
            && faults.len() < MOST_ERRORS
            && let Some(statement) = parser.next_statement()
        {
            let length = (parser.offset() - std::mem::replace(&mut open.offset, parser.offset())) as usize;
            self.limits.tick(length)?;
            self.limits.hold(held + self.bytes + chunk.plain.memory() + parser.symbols.memory())?;
            parser.symbols.check_room()?;
            let (mut one, mut several) = (None, Vec::new());
            match statement {
                Err(fault) => faults.push(fault),
                Ok(Statement::Rule(rule)) => one = Some(rule),
                Ok(Statement::Rules(rules)) => several = rules,
                Ok(Statement::Declare(declaration, signature, span)) => {
                    chunk.hides_atoms |= declaration == Declaration::Show;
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
                    definitions.push(Definition { name, value, rank, file: file.clone(), span });
                }
                Ok(Statement::Include(name, span)) => end = Some(Break::Include(name, span)),
                Ok(Statement::Incremental(_)) => end = Some(Break::Incremental),
                Ok(Statement::Program { name, parameters, .. }) => {
                    (open.part, end) = (Some(Part { name, parameters }), Some(Break::Part));
                }
            }
            let mut tree_bytes = length * TREE_BYTES_PER_BYTE;
            for rule in one.into_iter().chain(several) {
                let (line, column) = open.lines.advance(&file.text, rule.span.start);
                let origin = Origin { file: 0, line, column };
                if chunk.plain.accept(&rule, origin) {
                    continue;
                }
                if !is_evidently_safe(&rule) {
                    let mut checker = Compiler::new(parser.symbols, self.limits, None, false);
                    checker.compile(Written { rule: &rule, file: &file, origin })?;
                    faults.append(&mut checker.faults);
                }
                self.bytes += std::mem::take(&mut tree_bytes);
                chunk.rules.push((rule, origin));
            }
        }
        definitions.into_iter().for_each(|definition| faults.extend(self.define(definition)));
        faults.sort_by_key(|fault| fault.span.start);
        faults.truncate(MOST_ERRORS);
        self.errors.extend(faults.into_iter().map(|fault| (fault.kind, file.locate(*fault.diagnostic, fault.span))));
        self.bytes += chunk.plain.memory();
        chunk.symbols = self.source.symbols.size();
        let statements = chunk.rules.len() + chunk.plain.len() + chunk.declarations.len();
        if statements > 0 || chunk.hides_atoms || chunk.part.is_some() {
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
        let (line, _) = LineCounter::default().advance(&first.file.text, first.span.start);
        let message = format!("the constant `{}` is defined twice", self.source.symbols.text(definition.name));
        let hint =
            format!("it is first defined at {}:{line}; put `[override]` after the one that counts", first.file.name);
        Some(Fault::new(ErrorKind::Semantic, "constant-redefined", definition.span, message).hint(hint))
    }
}

fn already_read(name: &str) -> Diagnostic {
    Diagnostic::warning("file-included", format!("`{name}` has been read already, and is skipped"))
}
