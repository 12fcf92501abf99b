//! What the integer variables of a grounding are called, and which of them a model shows.

use rustc_hash::FxHashMap;

use crate::graph::Lists;
use crate::ground::Lit;
use crate::ground::integers::IntVar;
use crate::runtime::bytes_of;
use crate::symbol::{Name, Symbol, SymbolTable, Value};

/// An element of `&show`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Shown {
    Variable(Symbol),
    /// A name and an arity.
    Signature(Name, i64),
}

pub(crate) struct IntegerNames {
    /// In the order of terms.
    sorted: Vec<(Symbol, IntVar)>,
    /// For each of those, the conditions under which it is shown.
    conditions: Lists<Lit>,
    /// Models have the least assignment of their difference constraints, in place of the engine's.
    pub takes_least: bool,
}

impl IntegerNames {
    pub(super) fn new(
        named: FxHashMap<Symbol, IntVar>,
        shows: Option<Vec<(Shown, Lit)>>,
        takes_least: bool,
        symbols: &SymbolTable,
    ) -> Self {
        let mut sorted = Vec::from_iter(named);
        sorted.sort_unstable_by(|one, other| symbols.compare(one.0, other.0));
        let mut by_element: FxHashMap<Shown, Vec<Lit>> = FxHashMap::default();
        shows.iter().flatten().for_each(|&(shown, lit)| by_element.entry(shown).or_default().push(lit));
        let mut conditions = Lists::default();
        for &(variable, _) in &sorted {
            let signature = match symbols.value(variable) {
                Value::Function { name, arguments, .. } => Some(Shown::Signature(name, arguments.len() as i64)),
                _ => None,
            };
            let elements = signature.into_iter().chain([Shown::Variable(variable)]);
            let lits = elements.filter_map(|element| by_element.get(&element)).flatten().copied();
            conditions.push(lits.chain(shows.is_none().then_some(Lit::TRUE)));
        }
        Self { sorted, conditions, takes_least }
    }

    pub fn find(&self, name: Symbol, symbols: &SymbolTable) -> Option<IntVar> {
        self.sorted.binary_search_by(|entry| symbols.compare(entry.0, name)).ok().map(|place| self.sorted[place].1)
    }

    pub fn name_of(&self, var: IntVar) -> Option<Symbol> {
        self.sorted.iter().find(|entry| entry.1 == var).map(|entry| entry.0)
    }

    /// Those that a model shows, in the order of terms.
    pub fn shown(&self, holds: impl Fn(Lit) -> bool) -> impl Iterator<Item = (Symbol, IntVar)> {
        let entries = self.sorted.iter().zip(self.conditions.iter());
        entries.filter(move |(_, conditions)| conditions.iter().any(|&lit| holds(lit))).map(|(&entry, _)| entry)
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.sorted) + self.conditions.memory()
    }
}
