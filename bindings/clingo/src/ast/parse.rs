//! The functions that give trees to a callback: parsing and unpooling.

use std::ffi::c_int;
use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use myrmex::{Dialect, FunctionError, Node, Program, Unpool};

use super::Tree;
use super::exports::Handle;
use crate::configuration::Configuration;
use crate::control::{Control, is_aspif};
use crate::error::{Error, Result, called, guard};
use crate::logger::{Logger, LoggerCallback};
use crate::pointers::{Array, Data, Length, Text};
use crate::strings::Name;

type Callback = extern "C" fn(tree: Handle, data: Data) -> bool;
type Visit<'a> = &'a mut dyn FnMut(&[Node<'_>]) -> Result<(), FunctionError>;

/// Gives the trees that `produce` finds to `receive`. The outer error is that of `receive`.
fn deliver(
    produce: impl FnOnce(Visit) -> myrmex::Result<()>,
    mut receive: impl FnMut(Arc<Tree>) -> Result<()>,
) -> Result<myrmex::Result<()>> {
    let (mut failure, mut file) = (None, Name::new(""));
    let produced = produce(&mut |nodes| {
        let received = Tree::from_nodes(nodes, &mut file).and_then(&mut receive);
        received.map_err(|error| failure.insert(error).clone().into())
    });
    failure.map_or(Ok(produced), Err)
}

fn parse(
    (callback, data): (Callback, Data),
    logger: Logger,
    produce: impl FnOnce(&Program, Visit) -> myrmex::Result<()>,
) -> Result<()> {
    let (mut program, logger) = (Program::new(), Arc::new(logger));
    Configuration::default().prepare(&mut program)?;
    let listener = logger.clone();
    program.on_warning(move |warning| listener.warn(warning));
    let parsed = deliver(|visit| produce(&program, visit), |tree| called(callback(Handle::lend(&tree), data)))?;
    parsed.map_err(|error| logger.fail(error, "syntax error"))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_ast_parse_string(
    text: Text,
    callback: Callback,
    data: Data,
    _control: Option<&Control>,
    logger: LoggerCallback,
    logger_data: Data,
    limit: u32,
) -> bool {
    guard(|| {
        let (text, logger) = (text.c_str()?.to_bytes(), Logger::new(logger, logger_data, limit));
        parse((callback, data), logger, |program, visit| program.parse_text("<string>", text, Dialect::Clingo, visit))
    })
}

/// A pipe is not looked into, because that would use up its start.
fn is_aspif_file(path: &str) -> bool {
    let mut start = [0; 5];
    Path::new(path).is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && is_aspif(&start)
}

/// As in clingo, the last file comes first, and a ground program goes straight to the control.
#[unsafe(no_mangle)]
extern "C" fn clingo_ast_parse_files(
    files: Array<Text>,
    size: Length,
    callback: Callback,
    data: Data,
    control: Option<&Control>,
    logger: LoggerCallback,
    logger_data: Data,
    limit: u32,
) -> bool {
    guard(|| {
        let mut files = files.get(size).iter().rev().map(|file| file.get()).collect::<Result<Vec<_>>>()?;
        let logger = Logger::new(logger, logger_data, limit);
        if let Some(missing) = files.iter().find(|file| **file != "-" && !Path::new(file).exists()) {
            logger.send_missing_file(missing);
            return Err(Error::runtime("syntax error"));
        }
        let mut input = None;
        if files.is_empty() || files.extract_if(.., |file| *file == "-").count() > 0 {
            let read = std::io::stdin().read_to_end(input.insert(Vec::new()));
            read.map_err(|cause| Error::runtime(format!("cannot read standard input: {cause}")))?;
        }
        let mut ground = Vec::new();
        if let Some(control) = control {
            ground.extend(files.extract_if(.., |file| is_aspif_file(file)));
            ground.iter().try_for_each(|file| control.load(file))?;
            if let Some(input) = input.as_mut().filter(|input| is_aspif(input)) {
                control.add_aspif("-", &std::mem::take(input))?;
            }
        }
        parse((callback, data), logger, |program, visit| {
            ground.iter().try_for_each(|file| program.parse_text(file, "", Dialect::Clingo, &mut *visit))?;
            input.map_or(Ok(()), |input| program.parse_text("-", input, Dialect::Clingo, &mut *visit))?;
            program.parse_files(&files, Dialect::Clingo, visit)
        })
    })
}

#[unsafe(no_mangle)]
extern "C" fn clingo_ast_unpool(tree: Handle, which: c_int, callback: Callback, data: Data) -> bool {
    guard(|| {
        let (nodes, mut found) = (tree.get().to_nodes()?, Vec::new());
        let which = Unpool { conditions: which & 1 != 0, other: which & 2 != 0 };
        let keep = |tree| {
            found.push(tree);
            Ok(())
        };
        deliver(|visit| Program::new().unpool(&nodes, which, visit), keep)??;
        // A tree without pools is its own result, so that a change to one shows in the other.
        if matches!(&found[..], [only] if only.comparable().eq(tree.get().comparable())) {
            found = vec![tree.share()];
        }
        found.iter().try_for_each(|tree| called(callback(Handle::lend(tree), data)))
    })
}
