//! The table of terms: one flat array of words, and a hash index over it.

use std::hash::{Hash, Hasher};
use std::hint::black_box;

use rustc_hash::FxHasher;
use smallvec::SmallVec;

use super::TableSize;
use super::lookup::{NumberTable, narrow};
use super::names::{Name, Names};
use crate::error::{Error, ErrorKind};
use crate::runtime::{Limits, bytes_of};

/// A ground term. An odd word holds a 31-bit integer; an even one, the place of a node in its table.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Symbol(u32);

impl Symbol {
    pub const INFIMUM: Self = Self(0);
    pub const SUPREMUM: Self = Self(2);

    /// The word itself, for hashing.
    #[inline]
    pub fn bits(self) -> u32 {
        self.0
    }

    /// The integer, if it is small enough to need no table.
    #[inline]
    pub fn small_integer(self) -> Option<i32> {
        (self.0 & 1 == 1).then_some(self.0 as i32 >> 1)
    }

    /// The symbol whose node starts at this word of its table.
    #[inline]
    pub(super) fn of_node(place: usize) -> Self {
        Self(2 * place as u32)
    }

    #[inline]
    pub fn of_small_integer(value: i64) -> Option<Self> {
        (-(1 << 30)..1 << 30).contains(&value).then_some(Self((value as u32) << 1 | 1))
    }
}

/// The outermost layer of a term. A constant is a function without arguments; a tuple, one with the empty name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Value<'a> {
    Infimum,
    Integer(i64),
    String(Name),
    Function {
        name: Name,
        arguments: &'a [Symbol],
        negated: bool,
    },
    Supremum,
    /// Shown text from an aspif or smodels file that is not a term. It prints as it was read.
    Verbatim(Name),
}

// A node is a header (its tag, and above that how many words follow the second), a second word, and the rest.
const TAG_BITS: u32 = 3;
const INFIMUM: u32 = 0;
const SUPREMUM: u32 = 1;
const INTEGER: u32 = 2;
const STRING: u32 = 3;
const VERBATIM: u32 = 4;
const FUNCTION: u32 = 5;
const NEGATED_FUNCTION: u32 = 6;

const FITS_IN_CACHE: usize = 1 << 19;

/// Symbols stay valid in a clone, so a grounding extends a clone of its program's table.
#[derive(Clone)]
pub(crate) struct SymbolTable {
    words: Vec<Symbol>,
    index: NumberTable,
    names: Names,
    has_long_integers: bool,
}

impl Default for SymbolTable {
    fn default() -> Self {
        // The padding gives the last bound a second word to read.
        let mut words = Vec::with_capacity(128);
        words.extend([Symbol(INFIMUM), Symbol(SUPREMUM), Symbol(0)]);
        Self { words, index: NumberTable::default(), names: Names::default(), has_long_integers: false }
    }
}

impl SymbolTable {
    pub fn name(&mut self, text: &str) -> Name {
        self.names.intern(text)
    }

    pub fn find_name(&self, text: &str) -> Option<Name> {
        self.names.find(text)
    }

    pub fn text(&self, name: Name) -> &str {
        self.names.get(name)
    }

    /// It does not touch the text, which is seldom in the cache.
    #[inline]
    pub(super) fn text_length(&self, name: Name) -> usize {
        self.names.length(name)
    }

    #[inline]
    pub fn value(&self, symbol: Symbol) -> Value<'_> {
        if let Some(integer) = symbol.small_integer() {
            return Value::Integer(integer.into());
        }
        let (tag, second, rest) = node(&self.words, symbol);
        match tag {
            FUNCTION | NEGATED_FUNCTION => {
                Value::Function { name: Name(second), arguments: rest, negated: tag == NEGATED_FUNCTION }
            }
            INTEGER => Value::Integer(i64::from(rest[0].0 as i32) << 32 | i64::from(second)),
            STRING => Value::String(Name(second)),
            VERBATIM => Value::Verbatim(Name(second)),
            INFIMUM => Value::Infimum,
            _ => Value::Supremum,
        }
    }

    /// The symbol for `value`, if the table has it.
    #[inline]
    pub fn find(&self, value: Value<'_>) -> Option<Symbol> {
        let mut spare = [Symbol::default()];
        match encode(value, &mut spare) {
            Ok(symbol) => Some(symbol),
            Err(wanted) => self.find_node(wanted),
        }
    }

    /// The symbol for `value`, made if it is new.
    #[inline]
    pub fn intern(&mut self, value: Value<'_>) -> Symbol {
        let mut spare = [Symbol::default()];
        encode(value, &mut spare).unwrap_or_else(|wanted| self.intern_node(wanted))
    }

    #[inline]
    fn find_node(&self, wanted: Node<'_>) -> Option<Symbol> {
        match wanted {
            (FUNCTION, name, []) => self.names.constant(Name(name)),
            _ => self.index.find(hash(wanted), |number| node(&self.words, Symbol(number)) == wanted).map(Symbol),
        }
    }

    fn intern_node(&mut self, wanted: Node<'_>) -> Symbol {
        self.find_node(wanted).unwrap_or_else(|| self.add_node(wanted))
    }

    #[inline]
    fn add_node(&mut self, wanted: Node<'_>) -> Symbol {
        let (tag, second, rest) = wanted;
        let symbol = Symbol(u32::try_from(self.words.len() * 2).expect("a symbol table holds less than 8 GiB"));
        self.words.extend([Symbol((rest.len() as u32) << TAG_BITS | tag), Symbol(second)]);
        self.words.extend_from_slice(rest);
        self.has_long_integers |= tag == INTEGER && rest[0].0 as i32 != second as i32 >> 31;
        match wanted {
            (FUNCTION, name, []) => self.names.set_constant(Name(name), symbol),
            _ => self.index.insert(hash(wanted), symbol.0),
        }
        symbol
    }

    /// Whether it has met an integer that takes more than 32 bits.
    pub fn has_long_integers(&self) -> bool {
        self.has_long_integers
    }

    pub fn size(&self) -> TableSize {
        TableSize { words: self.words.len(), names: self.names.len() }
    }

    /// Becomes `later`, which has grown from it.
    pub fn catch_up(&mut self, later: &Self) {
        for name in self.names.len()..later.names.len() {
            self.name(later.text(Name(name as u32)));
        }
        while self.words.len() < later.words.len() {
            self.add_node(node(&later.words, Symbol::of_node(self.words.len())));
        }
    }

    /// Forgets all that was made since it had this size, and gives the memory back.
    pub fn truncate(&mut self, size: TableSize) {
        if size.words < self.words.len() {
            self.words.truncate(size.words);
            self.words.shrink_to_fit();
            self.index.truncate(2 * size.words);
        }
        self.names.truncate(size);
    }

    /// Makes room for so many new terms under the limits, since a large table takes long to double.
    pub fn make_room(&mut self, terms: usize, limits: &mut Limits) -> Result<(), Error> {
        self.index.make_room(terms, limits)?;
        self.names.make_room(terms, limits)?;
        self.check_room()
    }

    /// Whether its terms, and its names, are too many for the cache, so that prefetching pays.
    pub fn is_large(&self) -> (bool, bool) {
        (self.index.memory() > FITS_IN_CACHE, self.names.memory() > FITS_IN_CACHE)
    }

    /// Reads what interning these values will. The reads do not wait for each other, as those of interning would.
    pub fn prefetch<'a>(&self, values: impl Iterator<Item = Value<'a>>) {
        let code = |value| encode(value, &mut [Symbol::default()]).err().map(hash);
        let mut codes: SmallVec<[u32; 256]> = values.filter_map(code).collect();
        black_box(codes.iter().fold(0, |sum, &code| sum ^ self.index.touch(code)));
        codes.iter_mut().for_each(|code| *code = self.index.guess(*code));
        self.prefetch_nodes(codes.into_iter().map(Symbol));
    }

    /// Likewise for looking into these symbols, which are no small integers.
    pub fn prefetch_nodes(&self, symbols: impl Iterator<Item = Symbol>) {
        black_box(symbols.fold(0, |sum, symbol| sum ^ self.words[symbol.0 as usize / 2 + 1].0));
    }

    pub fn prefetch_names<'t>(&self, texts: impl Iterator<Item = &'t str>) {
        self.names.prefetch(texts);
    }

    /// Fails at half of what the table can address, so whoever asks every so often never finds it full.
    pub fn check_room(&self) -> Result<(), Error> {
        if self.words.len() < 1 << 30 {
            return Ok(());
        }
        Err(Error::new(ErrorKind::Overflow, "the program has too many terms: they may take 4 GiB"))
    }

    /// The most bytes that it holds while it takes so many new terms, but for the terms themselves.
    pub fn peak_memory(&self, new_terms: usize) -> usize {
        self.memory() + self.index.growth_within(new_terms)
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.words) + self.index.memory() + self.names.memory()
    }
}

type Node<'a> = (u32, u32, &'a [Symbol]);

#[inline]
fn node(words: &[Symbol], symbol: Symbol) -> Node<'_> {
    let at = (symbol.0 >> 1) as usize;
    let header = words[at].0;
    (header & ((1 << TAG_BITS) - 1), words[at + 1].0, &words[at + 2..at + 2 + (header >> TAG_BITS) as usize])
}

/// The symbol of a value that needs no table, or else its node.
#[inline]
fn encode<'a>(value: Value<'a>, spare: &'a mut [Symbol; 1]) -> Result<Symbol, Node<'a>> {
    match value {
        Value::Infimum => Ok(Symbol::INFIMUM),
        Value::Supremum => Ok(Symbol::SUPREMUM),
        Value::Integer(integer) => Symbol::of_small_integer(integer).ok_or_else(|| {
            spare[0] = Symbol((integer >> 32) as u32);
            (INTEGER, integer as u32, &spare[..])
        }),
        Value::String(text) => Err((STRING, text.0, &[])),
        Value::Verbatim(text) => Err((VERBATIM, text.0, &[])),
        Value::Function { name, arguments, negated } => Err((FUNCTION + u32::from(negated), name.0, arguments)),
    }
}

#[inline]
fn hash((tag, second, rest): Node<'_>) -> u32 {
    let mut hasher = FxHasher::default();
    hasher.write_u64(u64::from(tag) << 32 | u64::from(second));
    rest.iter().for_each(|word| word.hash(&mut hasher));
    narrow(hasher.finish())
}
