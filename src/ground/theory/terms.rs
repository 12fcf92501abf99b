//! The table of theory terms. An operator is a function, and a string is a symbol with its quotes.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::check_room;
use crate::error::{Error, ErrorKind, Result};
use crate::ground::{PartIndex, PartKey};
use crate::runtime::bytes_of;
use crate::symbol::{Symbol, SymbolTable, Value};

/// Shared subterms could make a term longer than any memory.
const LONGEST: usize = 1 << 26;

/// The characters that a string cannot hold as they are.
const ESCAPED: [char; 3] = ['"', '\\', '\n'];

/// The number of a theory term, which is higher than those of its parts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct TermId(pub u32);

/// What encloses a sequence of theory terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Brackets {
    /// `(a,b)`
    Tuple,
    /// `{a,b}`
    Set,
    /// `[a,b]`
    List,
}

/// The outermost layer of a theory term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum TheoryTerm<'a> {
    /// As in clingo, the grounder writes a negative number as `-` before a positive one. A file need not.
    Number(i64),
    Symbol(&'a str),
    /// Its name is a symbol.
    Function(TermId, &'a [TermId]),
    Sequence(Brackets, &'a [TermId]),
}

impl<'a> TheoryTerm<'a> {
    pub fn arguments(self) -> &'a [TermId] {
        if let Self::Function(_, arguments) | Self::Sequence(_, arguments) = self { arguments } else { &[] }
    }
}

/// A start and an end.
type Range = (u32, u32);

#[derive(Clone, Copy, Debug)]
enum Record {
    Number(i64),
    /// A string with escapes is followed by its contents, up to this end.
    Symbol(Range, u32),
    Function(TermId, Range),
    Sequence(Brackets, Range),
}

#[derive(Clone, Default)]
pub(crate) struct TheoryTerms {
    records: Vec<Record>,
    lengths: Vec<u32>,
    arguments: Vec<TermId>,
    texts: String,
    index: PartIndex,
}

impl TheoryTerms {
    pub fn len(&self) -> usize {
        self.records.len()
    }

    #[inline]
    pub fn get(&self, id: TermId) -> TheoryTerm<'_> {
        let arguments = |(start, end): Range| &self.arguments[start as usize..end as usize];
        match self.records[id.0 as usize] {
            Record::Number(number) => TheoryTerm::Number(number),
            Record::Symbol((start, end), _) => TheoryTerm::Symbol(&self.texts[start as usize..end as usize]),
            Record::Function(name, range) => TheoryTerm::Function(name, arguments(range)),
            Record::Sequence(brackets, range) => TheoryTerm::Sequence(brackets, arguments(range)),
        }
    }

    pub fn ids(&self) -> impl Iterator<Item = TermId> + use<> {
        (0..self.records.len() as u32).map(TermId)
    }

    /// The contents of a symbol that is a string.
    pub fn string(&self, id: TermId) -> Option<&str> {
        let Record::Symbol((start, end), contents_end) = self.records[id.0 as usize] else { return None };
        let inner = self.texts[start as usize..end as usize].strip_prefix('"')?.strip_suffix('"')?;
        let unescaped = || Some(&self.texts[end as usize..contents_end as usize]).filter(|it| !it.is_empty());
        if inner.contains(ESCAPED) { unescaped() } else { Some(inner) }
    }

    /// The text of a symbol, or the name of a function. Other terms have the empty name.
    pub fn name(&self, id: TermId) -> &str {
        match self.get(id) {
            TheoryTerm::Symbol(text) => text,
            TheoryTerm::Function(name, _) => self.name(name),
            _ => "",
        }
    }

    /// At least the bytes of its text, and the number of its nodes.
    pub fn length(&self, id: TermId) -> usize {
        self.lengths[id.0 as usize] as usize
    }

    /// The number of a term, made if it is new.
    pub fn add(&mut self, term: TheoryTerm<'_>) -> Result<TermId> {
        const PUNCTUATION: usize = 4;
        let key = PartKey::new(term.arguments().iter().map(|id| id.0).max(), term);
        if let Some(id) = self.index.find(key, |id| self.get(TermId(id as u32)) == term) {
            return Ok(TermId(id as u32));
        }
        check_room(self.memory())?;
        let start = self.arguments.len() as u32;
        self.arguments.extend_from_slice(term.arguments());
        let range = (start, self.arguments.len() as u32);
        let (record, own) = match term {
            TheoryTerm::Number(number) => {
                (Record::Number(number), number.unsigned_abs().checked_ilog10().unwrap_or(0) as usize)
            }
            TheoryTerm::Symbol(text) => {
                check_room(2 * text.len())?;
                let range = (self.texts.len() as u32, (self.texts.len() + text.len()) as u32);
                self.texts.extend([text].into_iter().chain(unescaped(text).as_deref()));
                (Record::Symbol(range, self.texts.len() as u32), text.len())
            }
            TheoryTerm::Function(name, _) => (Record::Function(name, range), self.length(name)),
            TheoryTerm::Sequence(brackets, _) => (Record::Sequence(brackets, range), 0),
        };
        let length =
            term.arguments().iter().fold(own + PUNCTUATION, |sum, &it| sum.saturating_add(self.length(it) + 1));
        if length > LONGEST {
            let message = format!("a theory term is too large: its text may have {} MiB", LONGEST >> 20);
            return Err(Error::new(ErrorKind::Overflow, message));
        }
        self.index.insert(key, self.records.len());
        self.lengths.push(length as u32);
        self.records.push(record);
        Ok(TermId(self.records.len() as u32 - 1))
    }

    pub fn add_function(&mut self, name: &str, arguments: &[TermId]) -> Result<TermId> {
        let name = self.add(TheoryTerm::Symbol(name))?;
        self.add(TheoryTerm::Function(name, arguments))
    }

    /// A function of the ordinary language: a constant without arguments, a tuple without a name.
    pub fn add_ordinary(&mut self, name: &str, arguments: &[TermId], negated: bool) -> Result<TermId> {
        let term = match (name, arguments) {
            ("", _) => self.add(TheoryTerm::Sequence(Brackets::Tuple, arguments))?,
            (_, []) => self.add(TheoryTerm::Symbol(name))?,
            _ => self.add_function(name, arguments)?,
        };
        if negated { self.add_function("-", &[term]) } else { Ok(term) }
    }

    /// The theory term for an ordinary one. `known` has those that were made before.
    pub fn add_symbol(
        &mut self,
        symbol: Symbol,
        symbols: &SymbolTable,
        known: &mut FxHashMap<Symbol, TermId>,
    ) -> Result<TermId> {
        if let Some(&term) = known.get(&symbol) {
            return Ok(term);
        }
        let mut open = SmallVec::<[Symbol; 8]>::from_slice(&[symbol]);
        while let Some(&next) = open.last() {
            if known.contains_key(&next) {
                open.pop();
                continue;
            }
            let term = match symbols.value(next) {
                Value::Function { name, arguments, negated } => {
                    let waiting = open.len();
                    open.extend(arguments.iter().rev().copied().filter(|it| !known.contains_key(it)));
                    if open.len() > waiting {
                        continue;
                    }
                    let arguments: SmallVec<[TermId; 8]> = arguments.iter().map(|it| known[it]).collect();
                    self.add_ordinary(symbols.text(name), &arguments, negated)?
                }
                Value::Integer(number) if number < 0 && number != i64::MIN => {
                    let magnitude = self.add(TheoryTerm::Number(-number))?;
                    self.add_function("-", &[magnitude])?
                }
                Value::Integer(number) => self.add(TheoryTerm::Number(number))?,
                _ => self.add(TheoryTerm::Symbol(&symbols.to_text(next)))?,
            };
            known.insert(next, term);
        }
        Ok(known[&symbol])
    }

    pub fn memory(&self) -> usize {
        let lists = bytes_of(&self.records) + bytes_of(&self.lengths) + bytes_of(&self.arguments);
        lists + self.texts.len() + self.index.memory()
    }
}

/// The contents of a string that has escapes, and only right ones.
fn unescaped(text: &str) -> Option<String> {
    let mut characters = text.strip_prefix('"')?.strip_suffix('"').filter(|inner| inner.contains('\\'))?.chars();
    let mut contents = String::new();
    while let Some(character) = characters.next() {
        contents.push(match (character, (character == '\\').then(|| characters.next()).flatten()) {
            (_, Some('n')) => '\n',
            (_, Some(escaped @ ('"' | '\\'))) => escaped,
            _ if ESCAPED.contains(&character) => return None,
            _ => character,
        });
    }
    Some(contents)
}
