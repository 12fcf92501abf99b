//! Carries terms from one table into another, without recursion, and each shared subterm once.

use rustc_hash::{FxHashMap, FxHashSet};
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

/// A table in which terms are made, or only looked up.
pub(crate) trait Table {
    fn name(&mut self, text: &str) -> Option<Name>;
    fn symbol(&mut self, value: Value<'_>) -> Option<Symbol>;
}

impl Table for &mut SymbolTable {
    fn name(&mut self, text: &str) -> Option<Name> {
        Some(SymbolTable::name(self, text))
    }
    fn symbol(&mut self, value: Value<'_>) -> Option<Symbol> {
        Some(self.intern(value))
    }
}

impl Table for &SymbolTable {
    fn name(&mut self, text: &str) -> Option<Name> {
        self.find_name(text)
    }
    fn symbol(&mut self, value: Value<'_>) -> Option<Symbol> {
        self.find(value)
    }
}

pub(crate) struct Importer<'a> {
    from: &'a SymbolTable,
    /// The start that the two tables have in common.
    shared: TableSize,
    known: FxHashMap<Symbol, Symbol>,
    /// What a search has not found in the other table.
    missing: FxHashSet<Symbol>,
}

impl<'a> Importer<'a> {
    pub fn new(from: &'a SymbolTable, shared: TableSize) -> Self {
        Self { from, shared, known: FxHashMap::default(), missing: FxHashSet::default() }
    }

    /// Whether all that the table had at this size needs no import.
    pub fn shares(&self, size: TableSize) -> bool {
        self.shared.covers(size)
    }

    pub fn name(&self, name: Name, mut into: &mut SymbolTable) -> Name {
        self.carry_name(name, &mut into).expect("interning finds every name")
    }

    pub fn symbol(&mut self, symbol: Symbol, into: &mut SymbolTable) -> Symbol {
        self.carry(symbol, into).expect("interning finds every symbol")
    }

    /// Passes a function to `read` as `other` has its name and arguments, if it does. It need not have the whole.
    pub fn find_function<T>(
        &mut self,
        function: Symbol,
        mut other: &SymbolTable,
        read: impl FnOnce(Value) -> T,
    ) -> Option<T> {
        let Value::Function { name, arguments, negated } = self.from.value(function) else { return None };
        let name = self.carry_name(name, &mut other)?;
        let arguments = arguments.iter().map(|&it| self.carry(it, other)).collect::<Option<SmallVec<[Symbol; 8]>>>()?;
        Some(read(Value::Function { name, arguments: &arguments, negated }))
    }

    fn carry_name(&self, name: Name, into: &mut impl Table) -> Option<Name> {
        if name.index() < self.shared.names { Some(name) } else { into.name(self.from.text(name)) }
    }

    fn carried(&self, symbol: Symbol) -> Option<Symbol> {
        let is_shared = symbol.small_integer().is_some() || (symbol.bits() as usize / 2) < self.shared.words;
        if is_shared { Some(symbol) } else { self.known.get(&symbol).copied() }
    }

    fn carry(&mut self, symbol: Symbol, mut into: impl Table) -> Option<Symbol> {
        if let Some(found) = self.carried(symbol) {
            return Some(found);
        }
        let mut done = SmallVec::<[Symbol; 16]>::new();
        // Each open term, with the place in `done` of its first argument.
        let mut open = SmallVec::<[(Symbol, usize); 8]>::from_slice(&[(symbol, 0)]);
        while let Some(&(term, first)) = open.last() {
            let value = match self.from.value(term) {
                _ if self.missing.contains(&term) => None,
                Value::Function { name, arguments, negated } => match arguments.get(done.len() - first) {
                    Some(&next) => {
                        match self.carried(next) {
                            Some(found) => done.push(found),
                            None => open.push((next, done.len())),
                        }
                        continue;
                    }
                    None => self.carry_name(name, &mut into).map(|name| Value::Function {
                        name,
                        arguments: &done[first..],
                        negated,
                    }),
                },
                Value::String(text) => self.carry_name(text, &mut into).map(Value::String),
                Value::Verbatim(text) => self.carry_name(text, &mut into).map(Value::Verbatim),
                plain => Some(plain),
            };
            let Some(carried) = value.and_then(|value| into.symbol(value)) else {
                self.missing.extend(open.iter().map(|outer| outer.0));
                return None;
            };
            self.known.insert(term, carried);
            open.pop();
            done.truncate(first);
            done.push(carried);
        }
        Some(done[0])
    }
}
