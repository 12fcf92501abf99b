//! Runs the parser over a text and all that it includes, and hands out the trees of one statement after another.

use std::cell::RefCell;
use std::io::BufRead;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::build::Builder;
use super::forest::Value;
use super::positions::Positions;
use super::{Dialect, Visit};
use crate::error::{Diagnostic, Error, ErrorKind, Result};
use crate::grounder::{Include, Input, MOST_ERRORS, Warn, already_read, ensure_text};
use crate::runtime::Limits;
use crate::symbol::SymbolTable;
use crate::syntax::ast::{Directive, Head, Rule, Statement};
use crate::syntax::{Fault, Parser, SourceFile, Span, comments};

/// The most that a mark takes while its statement's trees are built and written as nodes.
const BYTES_PER_MARK: usize = 1 << 9;

/// A file that is being read.
struct Open {
    file: SourceFile,
    positions: Positions,
    folder: Option<PathBuf>,
    offset: u32,
    /// It has just begun, or come back from another.
    starts_base: bool,
}

pub(super) struct TreeParser<'a, 'l> {
    input: Input<'a>,
    dialect: Dialect,
    limits: &'a mut Limits<'l>,
    warn: Warn<'a>,
    visit: Visit<'a>,
    /// The canonical paths of the files so far.
    files: FxHashSet<PathBuf>,
    errors: Vec<(ErrorKind, Diagnostic)>,
}

impl<'a, 'l> TreeParser<'a, 'l> {
    pub fn new(
        input: Input<'a>,
        dialect: Dialect,
        limits: &'a mut Limits<'l>,
        warn: Warn<'a>,
        visit: Visit<'a>,
    ) -> Self {
        Self { input, dialect, limits, warn, visit, files: FxHashSet::default(), errors: Vec::new() }
    }

    pub fn parse(&mut self, name: &str, path: Option<&Path>, bytes: &mut dyn BufRead) -> Result<()> {
        if path.and_then(|path| path.canonicalize().ok()).is_some_and(|path| !self.files.insert(path)) {
            (self.warn)(already_read(name));
            return Ok(());
        }
        let file = SourceFile::read(name, bytes, 0, self.limits, self.warn)?;
        ensure_text(&file)?;
        let mut open = vec![self.open(file, path, true)];
        while !open.is_empty() && self.errors.len() < MOST_ERRORS {
            let held = open.iter().map(|open| open.file.memory() + open.positions.memory()).sum();
            let innermost = open.last_mut().expect("a file is open");
            let Some((name, span)) = self.up_to_include(innermost, held)? else {
                open.pop();
                continue;
            };
            let include = Include { name: &name, span, file: &innermost.file, folder: innermost.folder.as_ref() };
            match include.read(self.input, |path| self.files.contains(path), held, self.limits, self.warn) {
                Ok(None) => {}
                Ok(Some((file, found))) => {
                    innermost.starts_base = true;
                    self.files.extend(found.to_open.canonicalize());
                    open.push(self.open(file, Some(&found.path), false));
                }
                Err(error) if matches!(error.kind(), ErrorKind::Stopped(_)) => return Err(error),
                Err(error) => self.errors.extend(error.diagnostics().iter().map(|it| (error.kind(), it.clone()))),
            }
        }
        Ok(())
    }

    /// Fails with the errors of all texts.
    pub fn finish(self) -> Result<()> {
        let Some(&(kind, _)) = self.errors.first() else { return Ok(()) };
        Err(Error::from_diagnostics(kind, self.errors.into_iter().map(|error| error.1).collect()))
    }

    fn open(&self, file: SourceFile, path: Option<&Path>, starts_base: bool) -> Open {
        let (positions, folder) = (Positions::new(&file.text, self.dialect), path.and_then(Path::parent));
        Open { file, positions, folder: folder.map(Path::to_path_buf), offset: 0, starts_base }
    }

    /// Reads up to the end of the file, or up to an `#include`.
    fn up_to_include(&mut self, open: &mut Open, held: usize) -> Result<Option<(String, Span)>> {
        let (file, limits) = (&open.file, RefCell::new(&mut *self.limits));
        let watch = |parsing: usize| {
            let mut limits = limits.borrow_mut();
            limits.hold(held + parsing).and_then(|()| limits.check())
        };
        let mut symbols = SymbolTable::default();
        let mut parser = Parser::watched(&file.text, open.offset, &mut symbols, &watch);
        let mut marks = Vec::new();
        while self.errors.len() < MOST_ERRORS {
            marks.clear();
            parser.marks = Some(marks);
            let statement =
                parser.next_statement().map(|it| it.and_then(|statement| admitted(statement, self.dialect)));
            parser.stop.map_or(Ok(()), Err)?;
            parser.symbols.make_room(4096, &mut limits.borrow_mut())?;
            marks = parser.marks.take().unwrap_or_default();
            limits.borrow_mut().tick(1 + marks.len())?;
            limits.borrow().hold(held + parser.symbols.memory() + marks.len() * BYTES_PER_MARK)?;

            let end = if statement.is_some() { parser.offset() } else { file.text.len() as u32 };
            let read = Span { start: std::mem::replace(&mut open.offset, end), end };
            let mut builder = Builder::new(file, &open.positions, parser.symbols, self.dialect);
            let mut nodes = Vec::with_capacity(16 * marks.len());
            if std::mem::take(&mut open.starts_base) {
                let base = builder.base();
                builder.statements.push((0, base));
            }
            let mut code = Span { start: end, end };
            match &statement {
                Some(Ok(Statement::Script(script))) => code = script.code,
                Some(Err(fault)) => {
                    code.start = parser.statement_span().start;
                    self.errors.push((fault.kind, file.locate((*fault.diagnostic).clone(), fault.span)));
                }
                _ => {}
            }
            if let Some(Ok(statement)) = &statement {
                builder.statement(statement, parser.statement_span(), &marks);
            }
            let around_code = [Span { end: code.start, ..read }, Span { start: code.end, ..read }];
            let mut comments = around_code.into_iter().flat_map(|span| comments(&file.text, span)).peekable();
            for (due, tree) in std::mem::take(&mut builder.statements).into_iter().chain([(end, Value::None)]) {
                while let Some(span) = comments.next_if(|comment| comment.start < due) {
                    let comment = builder.comment(span);
                    builder.forest.write_nodes(comment, &mut nodes);
                    (self.visit)(&nodes)?;
                }
                if tree != Value::None {
                    builder.forest.write_nodes(tree, &mut nodes);
                    limits.borrow_mut().tick(nodes.len())?;
                    (self.visit)(&nodes)?;
                }
            }
            match statement {
                None => break,
                Some(Ok(Statement::Include(name, span))) => return Ok(Some((name, span))),
                Some(_) => {}
            }
        }
        Ok(None)
    }
}

fn admitted(statement: Statement, dialect: Dialect) -> Result<Statement, Fault> {
    match statement {
        Statement::Rule(Rule { head: Head::Directive { kind: Directive::Query, .. }, span, .. })
            if dialect == Dialect::Clingo =>
        {
            Err(Fault::syntax("syntax", span, "clingo's trees have no query"))
        }
        statement => Ok(statement),
    }
}
