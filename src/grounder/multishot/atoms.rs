//! The named atoms of a multi-shot grounding, as its host reads, adds and removes them.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::error::Result;
use crate::ground::Atom;
use crate::grounder::Grounding;
use crate::grounder::grounding::is_hidden;
use crate::grounder::store::{Relation, State, split_atom};
use crate::runtime::Limits;
use crate::symbol::{Symbol, Value};
use crate::syntax::ast::Signature;

/// Where an atom is stored. It stays there until a cleanup removes an atom of the same table.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Position {
    /// Each predicate has a table, but those without arguments share one.
    pub table: u32,
    /// Counts from 0.
    pub row: u32,
}

#[derive(Clone, Copy)]
pub(crate) struct StoredAtom<'a> {
    pub value: Value<'a>,
    pub(super) cells: &'a [Symbol],
    /// A fact may have none.
    pub number: Option<Atom>,
    pub is_fact: bool,
}

impl Grounding {
    fn table(&self, table: u32) -> Option<&Relation> {
        let relation = &self.store[self.store.predicate(table as usize)?];
        (relation.signature.is_none() || !is_hidden(relation, &[], &self.symbols)).then_some(relation)
    }

    fn tables(&self) -> impl Iterator<Item = (u32, &Relation)> {
        (0..self.store.relation_count() as u32).filter_map(|table| Some((table, self.table(table)?)))
    }

    fn is_visible(&self, relation: &Relation, row: u32) -> bool {
        relation.signature.is_some() || !is_hidden(relation, relation.tuples.row(row), &self.symbols)
    }

    pub fn atom_at(&self, Position { table, row }: Position) -> Option<StoredAtom<'_>> {
        let relation = self.table(table).filter(|relation| row < relation.len())?;
        let (cells, state) = (relation.tuples.row(row), relation.state(row));
        let function = |Signature { name, negated, .. }| Value::Function { name, arguments: cells, negated };
        let value = relation.signature.map_or_else(|| self.symbols.value(cells[0]), function);
        Some(StoredAtom { value, cells, number: state.atom(), is_fact: state.is_fact() })
    }

    pub fn find_atom<'a>(&self, value: Value<'a>) -> Option<StoredAtom<'a>> {
        let state = self.derived(value)?;
        Some(StoredAtom { value, cells: &[], number: state.atom(), is_fact: state.is_fact() })
    }

    /// The first atom at this position or after it.
    pub fn first_position(&self, start: Position) -> Option<Position> {
        (start.table..self.store.relation_count() as u32).find_map(|table| {
            let (relation, first) = (self.table(table)?, if table == start.table { start.row } else { 0 });
            (first..relation.len()).find(|&row| self.is_visible(relation, row)).map(|row| Position { table, row })
        })
    }

    pub fn positions(&self) -> impl Iterator<Item = Position> {
        let next = |last: &Position| self.first_position(Position { row: last.row + 1, ..*last });
        std::iter::successors(self.first_position(Position::default()), next)
    }

    /// The first atom of a predicate. Its others follow to the end of the table, if it has arguments.
    pub fn position_of(&self, signature: Signature) -> Option<Position> {
        let table = self.store.find_relation(signature)?.index() as u32;
        let Signature { name, arity, negated } = signature;
        let constant = || self.symbols.find(Value::Function { name, arguments: &[], negated });
        let tuples = &self.table(table)?.tuples;
        // Only a large table of integers can forget its rows.
        let row = if arity == 0 { tuples.find(&[constant()?])? } else { 0 };
        (row < tuples.len()).then_some(Position { table, row })
    }

    pub fn named_atom_count(&self) -> usize {
        let count = |relation: &Relation| match relation.signature {
            Some(_) => relation.len() as usize,
            None => (0..relation.len()).filter(|&row| self.is_visible(relation, row)).count(),
        };
        self.tables().map(|(_, relation)| count(relation)).sum()
    }

    /// The predicates that rules have spoken of, each once.
    pub fn signatures(&self) -> Vec<Signature> {
        let has_atoms = |it| self.store.find_relation(it).is_some_and(|id| self.store[id].len() > 0);
        let mut all = Vec::new();
        for (_, relation) in self.tables() {
            match relation.signature {
                // The constraints of classical negation make a relation for each complement.
                Some(it) => {
                    all.extend((has_atoms(it) || !has_atoms(Signature { negated: !it.negated, ..it })).then_some(it))
                }
                None => {
                    let rows = (0..relation.len()).filter(|&row| self.is_visible(relation, row));
                    all.extend(rows.filter_map(|row| relation.signature_of(relation.tuples.row(row), &self.symbols)));
                }
            }
        }
        let mut seen = FxHashSet::default();
        let defined = self.incremental.declarations.defined.iter().copied();
        all.extend(defined.filter(|it| !self.symbols.text(it.name).starts_with(crate::grounder::compile::HIDDEN)));
        all.retain(|&signature| seen.insert(signature));
        all
    }

    /// Calls `visit` with each atom, or each shown one, and with its number unless it is a fact.
    #[inline]
    pub fn for_each_position(&self, only_shown: bool, mut visit: impl FnMut(Position, Option<Atom>)) {
        let is_wanted = |signature| !only_shown || self.incremental.declarations.is_shown(signature);
        for (table, relation) in self.tables().filter(|(_, relation)| relation.signature.is_none_or(is_wanted)) {
            for row in 0..relation.len() {
                let state = relation.state(row);
                let signature = || relation.signature_of(relation.tuples.row(row), &self.symbols);
                let is_listed = relation.signature.is_some()
                    || signature().is_some_and(is_wanted) && self.is_visible(relation, row);
                if is_listed {
                    visit(Position { table, row }, state.atom().filter(|_| !state.is_fact()));
                }
            }
        }
    }

    /// The number of the atom with this name, and its position if it is new. From now on, rules may derive it.
    pub fn define_atom(&mut self, name: Symbol) -> Result<(Atom, Option<Position>)> {
        let ((id, cells), limits) = (self.store.place_of(name, &self.symbols), &mut Limits::default());
        let (relation, program) = (&mut self.store[id], Arc::make_mut(&mut self.program));
        relation.tuples.number(limits)?;
        let (row, is_new) = relation.tuples.insert(&cells, limits)?;
        let is_open = |state: &State| state.atom().is_some_and(|it| it.index() >= self.incremental.settled_atoms);
        let state = if is_new {
            relation.find_awaited(&cells).filter(is_open).unwrap_or_default()
        } else {
            relation.state(row)
        };
        let atom = match state.atom() {
            Some(atom) => atom,
            None if is_new => program.new_atom()?,
            None => program.define(&[])?,
        };
        relation.set_state(row, state.with_atom(atom), limits)?;
        Ok((atom, is_new.then_some(Position { table: id.index() as u32, row })))
    }

    pub fn make_fact(&mut self, Position { table, row }: Position) -> Result<()> {
        let Some(id) = self.store.predicate(table as usize) else { return Ok(()) };
        let state = self.store[id].state(row).as_fact();
        Ok(self.store[id].set_state(row, state, &mut Limits::default())?)
    }

    /// The named atoms that are no facts.
    pub fn uncertain_atoms(&self) -> impl Iterator<Item = Atom> {
        let open = self.tables().map(|table| table.1).filter(|relation| !relation.has_only_facts());
        let states = open.flat_map(|relation| (0..relation.len()).map(|row| relation.state(row)));
        states.filter(|state| !state.is_fact()).filter_map(State::atom)
    }

    /// Makes facts of the atoms that are true and forgets those that are false. Returns the tables that have lost any.
    pub fn simplify_atoms(&mut self, value: impl Fn(Atom) -> Option<bool>) -> Result<Vec<u32>> {
        let value = |state: State| state.atom().filter(|_| !state.is_fact()).and_then(&value);
        let open = self.tables().filter(|(_, relation)| !relation.has_only_facts());
        let open: Vec<_> = open.filter_map(|(table, _)| self.store.predicate(table as usize)).collect();
        let (mut shrunk, limits) = (Vec::new(), &mut Limits::default());
        for id in open {
            let (relation, mut has_false) = (&mut self.store[id], false);
            for row in 0..relation.len() {
                let state = relation.state(row);
                match value(state) {
                    Some(true) => relation.set_state(row, state.as_fact(), limits)?,
                    Some(false) if relation.signature.is_none() => {
                        let signature = split_atom(self.symbols.value(relation.tuples.cell(row, 0))).map(|it| it.0);
                        self.incremental.declarations.defined.extend(signature);
                        has_false = true;
                    }
                    Some(false) => has_false = true,
                    None => {}
                }
            }
            if has_false {
                relation.retain(|state| value(state) != Some(false), limits)?;
                shrunk.push(id.index() as u32);
            }
        }
        if !shrunk.is_empty() {
            self.store.drop_indexes_of(|id| shrunk.binary_search(&(id.index() as u32)).is_ok());
        }
        Ok(shrunk)
    }
}
