//! Syntax trees, which hosts get and give as terms of the [`shapes`].
//!
//! There is one grammar. On the way out, the parser leaves marks, from which [`build`] makes trees. On the way in, a
//! tree is [`check`]ed and [`print`]ed, and the parser reads that text, whose spans lead back to the tree's places.

mod build;
mod build_theory;
mod check;
mod forest;
mod parse;
mod positions;
mod print;
mod shapes;
mod terms;
mod unpool;

use std::fs::File;
use std::io::{self, BufReader};
use std::path::Path;
use std::sync::Arc;

use self::check::{check_statement, pools_predicates};
use self::parse::TreeParser;
use self::print::Printer;
use self::shapes::Kind;
use self::terms::TermReader;
use self::unpool::unpool;
use super::{FunctionError, Node, Program};
use crate::error::{Error, ErrorKind, Result};
use crate::ground::format::unreadable;
use crate::runtime::{Limits, bytes_of};
use crate::syntax::{Location, SourceFile};

/// What messages call the text of statements without a place.
const UNPLACED: &str = "<tree>";

/// Whose trees and text are wanted. They differ in little.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dialect {
    /// Columns count characters, and printed text always means what its tree does.
    #[default]
    Myrmex,
    /// Exactly clingo 5.8's: columns count bytes, `#include <incmode>.` has no tree, and a query is an error.
    Clingo,
}

/// Which pools to expand. These are clingo's two flags.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unpool {
    /// Those in the condition, if the whole tree is a `conditional_literal`.
    pub conditions: bool,
    /// All others.
    pub other: bool,
}

impl Unpool {
    /// Every pool.
    pub const ALL: Self = Self { conditions: true, other: true };
}

type Visit<'a> = &'a mut dyn FnMut(&[Node<'_>]) -> Result<()>;

fn visiting(mut visit: impl FnMut(&[Node<'_>]) -> Result<(), FunctionError>) -> impl FnMut(&[Node<'_>]) -> Result<()> {
    move |tree| {
        visit(tree).map_err(|cause| match cause.downcast::<Error>() {
            Ok(error) => *error,
            Err(cause) => Error::new(ErrorKind::Function, cause.to_string()),
        })
    }
}

/// The text of one tree of any kind.
pub fn print_tree(tree: &[Node<'_>], dialect: Dialect) -> Result<String> {
    let ((forest, tree), mut printer) = (TermReader::only_tree(tree)?, Printer::new(dialect));
    printer.print(&forest, tree);
    Ok(printer.text)
}

/// The texts of any number of trees, with line feeds between them.
pub(crate) fn print_trees(trees: &[Node<'_>]) -> Result<String> {
    let (mut reader, mut printer) = (TermReader::new(trees), Printer::new(Dialect::Myrmex));
    while let Some(tree) = reader.next_tree()? {
        printer.print(&reader.forest, tree);
        printer.text.push('\n');
    }
    printer.text.pop();
    Ok(printer.text)
}

impl Program {
    /// Gives `visit` the tree of each statement and comment of a text, and of the files that it includes. The first is
    /// `#program base.` Nothing is added, but the program's limits, include path and confinement hold.
    ///
    /// Statements with syntax errors are passed over, and make the call fail at its end. If `visit` fails, the call
    /// does so at once: with that error if it is one of this crate's, or else with [`ErrorKind::Function`].
    pub fn parse_text(
        &self,
        name: &str,
        text: impl AsRef<[u8]>,
        dialect: Dialect,
        visit: impl FnMut(&[Node<'_>]) -> Result<(), FunctionError>,
    ) -> Result<()> {
        self.parse(dialect, &mut visiting(visit), &|parser| parser.parse(name, None, &mut text.as_ref()))
    }

    /// Like [`Program::parse_text`] for each of the files. None is read twice.
    pub fn parse_files(
        &self,
        paths: &[impl AsRef<Path>],
        dialect: Dialect,
        visit: impl FnMut(&[Node<'_>]) -> Result<(), FunctionError>,
    ) -> Result<()> {
        self.parse(dialect, &mut visiting(visit), &|parser| {
            paths.iter().map(AsRef::as_ref).try_for_each(|path| {
                let name = path.to_string_lossy();
                let found =
                    self.access.locate(path, None).map_err(|cause| unreadable(&name, &io::Error::other(cause)))?;
                let file = File::open(&found.to_open).map_err(|cause| unreadable(&name, &cause))?;
                parser.parse(&name, Some(&found.path), &mut BufReader::new(file))
            })
        })
    }

    fn parse(&self, dialect: Dialect, visit: Visit, work: &dyn Fn(&mut TreeParser) -> Result<()>) -> Result<()> {
        self.supervisor.run(0, |limits, warn| {
            let input = self.supervisor.input("", None, &self.access);
            let mut parser = TreeParser::new(input, dialect, limits, warn, visit);
            work(&mut parser).and_then(|()| parser.finish())
        })
    }

    /// Gives `visit` the trees that one tree of any kind stands for, without its pools. The program lends its limits.
    pub fn unpool(
        &self,
        tree: &[Node<'_>],
        which: Unpool,
        visit: impl FnMut(&[Node<'_>]) -> Result<(), FunctionError>,
    ) -> Result<()> {
        let ((mut forest, tree), mut visit, mut nodes) = (TermReader::only_tree(tree)?, visiting(visit), Vec::new());
        self.supervisor.run(0, |limits, _| {
            unpool(&mut forest, tree, which, limits)?.into_iter().try_for_each(|tree| {
                forest.write_nodes(tree, &mut nodes);
                limits.tick(nodes.len())?;
                visit(&nodes)
            })
        })
    }

    /// Adds any number of statements, whose nodes follow each other. Messages then name the places in the trees.
    ///
    /// A `program` statement holds for all trees up to the next, also for those of later calls.
    pub fn add_trees(&mut self, trees: &[Node<'_>]) -> Result<()> {
        self.add_trees_in(Dialect::Myrmex, trees)
    }

    /// Like [`Program::add_trees`]. In clingo's dialect, functions and parts may have any names, also ones that no text
    /// could have.
    pub fn add_trees_in(&mut self, dialect: Dialect, trees: &[Node<'_>]) -> Result<()> {
        self.read(UNPLACED, None, |source, input, limits, warn| {
            let files = texts_of(trees, dialect, limits)?;
            source.add_trees(input, files, limits, warn)
        })
    }
}

/// A text for each run of statements from one file.
fn texts_of<'a>(trees: &'a [Node<'a>], dialect: Dialect, limits: &mut Limits) -> Result<Vec<SourceFile>> {
    let (mut reader, mut printer) = (TermReader::new(trees), Printer::new(Dialect::Myrmex));
    let (mut files, mut name, mut held) = (Vec::<SourceFile>::new(), UNPLACED, 0);
    printer.locations = Some(Vec::new());
    while let Some(statement) = reader.next_tree()? {
        check_statement(&reader, statement, dialect)?;
        let forest = &mut reader.forest;
        if forest.is(statement, Kind::Comment) {
            continue;
        }
        let own = forest.place(statement).map_or(UNPLACED, |place| place.file);
        if own != name {
            files.extend(take_text(&mut printer, name).inspect(|file| held += file.memory()));
            name = own;
        }
        let unpooled = pools_predicates(forest).then(|| unpool(forest, statement, Unpool::ALL, limits)).transpose()?;
        for &statement in unpooled.as_deref().unwrap_or(&[statement]) {
            let before = printer.text.len();
            printer.print(forest, statement);
            printer.text.push('\n');
            if printer.text.len() >= u32::MAX as usize {
                return Err(Error::new(ErrorKind::Overflow, "the trees of one call may have up to 4 GiB of text"));
            }
            limits.tick(printer.text.len() - before)?;
            limits.hold(held + printer.text.len() + 2 * printer.locations.as_ref().map_or(0, |all| bytes_of(all)))?;
        }
    }
    files.extend(take_text(&mut printer, name));
    Ok(files)
}

fn take_text(printer: &mut Printer, name: &str) -> Option<SourceFile> {
    if printer.text.is_empty() {
        return None;
    }
    let mut file = SourceFile { has_escapes: true, ..SourceFile::new(name, printer.text.as_str()) };
    let mut last = file.name.clone();
    printer.text.clear();
    let share = |(span, Location { file: other, start, end }): (_, Location<&str>)| {
        if other != &*last {
            last = if other == name { file.name.clone() } else { Arc::from(other) };
        }
        (span, Location { file: last.clone(), start, end })
    };
    file.locations = printer.locations.as_mut()?.drain(..).map(share).collect();
    Some(file)
}
