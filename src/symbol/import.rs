//! Carries terms from one table into another, without recursion, and each shared subterm once.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Name, Symbol, SymbolTable, Value};

/// How far a table had grown at some moment. What it had by then means the same in a clone that was made later.
#[derive(Clone, Copy, Default)]
pub(crate) struct TableSize {
    pub(super) words: usize,
    pub(super) names: usize,
}

impl TableSize {
    pub fn covers(self, other: Self) -> bool {
        self.words >= other.words && self.names >= other.names
    }
}

pub(crate) struct Importer<'a> {
    from: &'a SymbolTable,
    /// The start that the two tables have in common.
    shared: TableSize,
    known: FxHashMap<Symbol, Symbol>,
}

impl<'a> Importer<'a> {
    pub fn new(from: &'a SymbolTable, shared: TableSize) -> Self {
        Self { from, shared, known: FxHashMap::default() }
    }

    /// Whether all that the table had at this size needs no import.
    pub fn shares(&self, size: TableSize) -> bool {
        self.shared.covers(size)
    }

    pub fn name(&self, name: Name, into: &mut SymbolTable) -> Name {
        if name.index() < self.shared.names { name } else { into.name(self.from.text(name)) }
    }

    fn find(&self, symbol: Symbol) -> Option<Symbol> {
        let is_shared = symbol.small_integer().is_some() || (symbol.bits() as usize / 2) < self.shared.words;
        if is_shared { Some(symbol) } else { self.known.get(&symbol).copied() }
    }

    pub fn symbol(&mut self, symbol: Symbol, into: &mut SymbolTable) -> Symbol {
        if let Some(found) = self.find(symbol) {
            return found;
        }
        let mut done = SmallVec::<[Symbol; 16]>::new();
        // Each open term, with the place in `done` of its first argument.
        let mut open = SmallVec::<[(Symbol, usize); 8]>::from_slice(&[(symbol, 0)]);
        while let Some(&(term, first)) = open.last() {
            let value = match self.from.value(term) {
                Value::Function { name, arguments, negated } => match arguments.get(done.len() - first) {
                    Some(&next) => {
                        match self.find(next) {
                            Some(found) => done.push(found),
                            None => open.push((next, done.len())),
                        }
                        continue;
                    }
                    None => Value::Function { name: self.name(name, into), arguments: &done[first..], negated },
                },
                Value::String(text) => Value::String(self.name(text, into)),
                Value::Verbatim(text) => Value::Verbatim(self.name(text, into)),
                plain => plain,
            };
            let imported = into.intern(value);
            self.known.insert(term, imported);
            open.pop();
            done.truncate(first);
            done.push(imported);
        }
        done[0]
    }
}
