//! The result of grounding: the ground program, and the way from the names of atoms to its literals.

use std::sync::Arc;

use super::Source;
use super::compile::HIDDEN;
use super::store::{Relation, State, Store, split_atom};
use super::trace::Trace;
use crate::ground::{Given, GroundProgram, Lit};
use crate::statistics::Statistics;
use crate::symbol::{Symbol, SymbolTable, Value};

/// A ground program with the names of its atoms. The given atoms keep their numbers, and symbols their meaning.
pub(crate) struct Grounding {
    pub symbols: SymbolTable,
    pub program: Arc<GroundProgram>,
    pub trace: Trace,
    /// Whether an atom that rules mention, but cannot derive, can be looked up, to ask what blocks it.
    pub(super) finds_awaited: bool,
    pub(super) given: Given,
    pub(super) store: Store,
    /// The source rules that made the most ground rules, each as `file:line` with their number.
    pub(super) largest_rules: Vec<(String, usize)>,
}

impl Grounding {
    pub(super) fn of_given(source: &Source) -> Self {
        Self {
            symbols: source.symbols.clone(),
            program: source.given.program().clone(),
            trace: Trace::new(&source.marks),
            finds_awaited: false,
            given: source.given.clone(),
            store: Store::default(),
            largest_rules: Vec::new(),
        }
    }

    /// The literal behind an atom: [`Lit::TRUE`] may stand for a fact, and [`Lit::FALSE`] for an unknown atom.
    pub fn literal(&self, atom: Value<'_>) -> Lit {
        let given = || self.given.find(self.symbols.find(atom)?).map(|atom| atom.positive());
        self.derived(atom).map(|state| state.lit(true)).or_else(given).unwrap_or(Lit::FALSE)
    }

    fn derived(&self, atom: Value<'_>) -> Option<State> {
        let (signature, arguments) = split_atom(atom)?;
        let relation = &self.store[self.store.find_relation(signature)?];
        let find = |cells: &[Symbol]| {
            relation.find(cells).or_else(|| self.finds_awaited.then(|| relation.find_awaited(cells))?)
        };
        if arguments.is_empty() { find(&[self.symbols.find(atom)?]) } else { find(arguments) }
    }

    /// Calls `visit` with every named atom and its literal. It may first have to intern their symbols in `symbols`,
    /// a clone of this grounding's table.
    pub fn for_each_atom(&self, symbols: &mut SymbolTable, visit: &mut dyn FnMut(Symbol, Lit)) {
        for relation in self.store.predicates().map(|id| &self.store[id]) {
            for row in 0..relation.len() {
                if !is_hidden(relation, relation.tuples.row(row), symbols) {
                    visit(relation.symbol(relation.tuples.row(row), symbols), relation.state(row).lit(true));
                }
            }
            for row in (0..relation.awaited.len()).filter(|&row| relation.find(relation.awaited.row(row)).is_none()) {
                if !is_hidden(relation, relation.awaited.row(row), symbols) {
                    let lit = relation.awaited_states[row as usize].lit(true);
                    visit(relation.symbol(relation.awaited.row(row), symbols), lit);
                }
            }
        }
        // Where there is anything to ground, the store has taken the given names in.
        if Arc::ptr_eq(&self.program, self.given.program()) {
            self.given.names().iter().for_each(|&(atom, name, _)| visit(name, atom.positive()));
        }
    }

    /// Adds its figures; among them, under `ground.rules_from.<file>:<line>`, the source rules that made the most.
    pub fn statistics(&self, into: &mut Statistics) {
        into.add("ground.atoms", (self.program.atom_count() - 1) as f64);
        into.add("ground.rules", self.program.rule_count() as f64);
        for (place, count) in &self.largest_rules {
            into.add(format!("ground.rules_from.{place}"), *count as f64);
        }
    }

    pub fn memory(&self) -> usize {
        self.symbols.memory() + self.program.memory() + self.store.memory() + self.trace.memory()
    }
}

/// Whether the grounder made this atom up.
pub(super) fn is_hidden(relation: &Relation, cells: &[Symbol], symbols: &SymbolTable) -> bool {
    relation.signature_of(cells, symbols).is_none_or(|signature| symbols.text(signature.name).starts_with(HIDDEN))
}
