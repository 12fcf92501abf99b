//! The host's functions, which `@name(arguments)` calls, and the record of what they have answered.

use std::sync::Arc;

use parking_lot::Mutex;
use rustc_hash::{FxHashMap, FxHashSet};

use super::warnings::shortened;
use crate::error::{Error, ErrorKind, Result};
use crate::symbol::{Importer, Name, Size, Sizes, Symbol, SymbolTable, TableSize, Value};
use crate::syntax::{Fault, SourceFile, Span};

const MOST_PARTS_OF_ARGUMENTS: u32 = 1 << 22;

/// Takes a name and arguments, and gives the values, or the host's message.
pub(crate) type Function =
    Arc<dyn Fn(Name, &[Symbol], Site, &mut SymbolTable) -> Result<Vec<Symbol>, String> + Send + Sync + 'static>;

/// Where a call stands, unless it is in the definition of a constant.
pub(crate) type Site<'a> = Option<(&'a SourceFile, Span)>;

#[derive(Clone, Default)]
pub(crate) struct Functions {
    named: FxHashMap<Box<str>, Function>,
    others: Option<Function>,
}

impl Functions {
    /// Defines or removes a function, or without a name all that have no definition of their own.
    pub fn define(&mut self, name: Option<&str>, function: Option<Function>) {
        match (name, function) {
            (None, function) => std::mem::replace(&mut self.others, function),
            (Some(name), Some(function)) => self.named.insert(name.into(), function),
            (Some(name), None) => self.named.remove(name),
        };
    }

    pub(super) fn find(&self, name: &str, span: Span) -> Result<&Function, Fault> {
        self.named.get(name).or(self.others.as_ref()).ok_or_else(|| {
            Fault::new(
                ErrorKind::Semantic,
                "undefined-function",
                span,
                format!("the function `@{name}` is not defined"),
            )
            .hint("a host defines such functions through the API; or compute the values before, and add them as facts")
        })
    }
}

/// What the arguments of a call take when they are written out for the host, unless that is too much.
pub(super) fn size_of_arguments(arguments: &[Symbol], symbols: &SymbolTable, sizes: &mut Sizes) -> Result<Size> {
    let mut size = Size::default();
    for &argument in arguments {
        size = size + sizes.admit(argument, symbols, "given to a host function")?;
    }
    if size.parts > MOST_PARTS_OF_ARGUMENTS {
        return Err(Error::new(ErrorKind::Overflow, "the arguments of a host function may have up to 2^22 parts"));
    }
    Ok(size)
}

/// What answers a grounding's calls.
pub(crate) type Host<'a> = (&'a Functions, &'a Record);

#[derive(Default)]
struct Answers {
    symbols: SymbolTable,
    values: FxHashMap<Symbol, Box<[Symbol]>>,
}

impl Answers {
    /// Replaces `values` with those of a call, or else gives the key under which they belong.
    fn find(&mut self, call: Symbol, symbols: &mut SymbolTable, values: &mut Vec<Symbol>) -> Result<(), Symbol> {
        let key = Importer::new(symbols, TableSize::default()).symbol(call, &mut self.symbols);
        values.clear();
        let mut importer = Importer::new(&self.symbols, TableSize::default());
        values.extend(self.values.get(&key).ok_or(key)?.iter().map(|&value| importer.symbol(value, symbols)));
        Ok(())
    }
}

/// Each call with its values. A rule may be evaluated several times, and a step may be grounded again in another way:
/// through the record they all see the same, whatever the host would say by then. Its lock is not held in a call.
#[derive(Default)]
pub(crate) struct Record(Mutex<Option<Box<Answers>>>);

impl Record {
    /// Puts the values of a call into `values`, if it has been made. Returns whether it has.
    pub(super) fn recall(
        &self,
        (name, arguments): (Name, &[Symbol]),
        symbols: &mut SymbolTable,
        values: &mut Vec<Symbol>,
    ) -> bool {
        let call = symbols.intern(Value::Function { name, arguments, negated: false });
        self.0.lock().get_or_insert_default().find(call, symbols, values).is_ok()
    }

    /// Puts the values of a call, each once, into `values`. Returns about how many bytes the record has gained.
    pub(super) fn call(
        &self,
        functions: &Functions,
        (name, arguments, span): (Name, &[Symbol], Span),
        file: Option<&SourceFile>,
        symbols: &mut SymbolTable,
        values: &mut Vec<Symbol>,
    ) -> Result<usize, Fault> {
        let call = symbols.intern(Value::Function { name, arguments, negated: false });
        let mut guard = self.0.lock();
        let answers = guard.get_or_insert_default();
        let before = answers.symbols.memory();
        let Err(key) = answers.find(call, symbols, values) else { return Ok(0) };
        drop(guard);
        let site = file.map(|file| (file, span));
        *values = functions.find(symbols.text(name), span)?(name, arguments, site, symbols).map_err(|message| {
            let message = format!("`@{}` has failed: {message}", shortened(&symbols.excerpt(call)));
            Fault::new(ErrorKind::Function, "function-failed", span, message)
        })?;
        if values.len() > 1 {
            let mut seen = FxHashSet::default();
            values.retain(|&value| seen.insert(value));
        }
        let mut guard = self.0.lock();
        let (answers, mut importer) = (guard.get_or_insert_default(), Importer::new(symbols, TableSize::default()));
        let kept = values.iter().map(|&value| importer.symbol(value, &mut answers.symbols)).collect();
        answers.values.insert(key, kept);
        Ok(answers.symbols.memory() - before + 64 + size_of_val(&values[..]))
    }
}
