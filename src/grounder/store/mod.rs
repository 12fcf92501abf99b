//! The database: a relation for each predicate, with its indexes, and views that take nested terms apart.

mod grid;
mod index;
mod relation;
mod tuples;
mod view;

use std::ops;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use self::index::Index;
pub(super) use self::relation::{Relation, State};
pub(super) use self::tuples::Tuples;
use self::tuples::hash;
pub(super) use self::view::Shape;
use self::view::{Family, View};
use crate::runtime::{Limits, Stop};
use crate::symbol::{Name, Symbol, SymbolMap, SymbolTable, Value};
use crate::syntax::ast::Signature;

pub(super) type Columns = SmallVec<[u32; 4]>;
pub(super) type Cells = SmallVec<[Symbol; 8]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct RelationId(u32);

impl RelationId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The relation of all atoms without arguments.
const PROPOSITIONS: RelationId = RelationId(0);

#[derive(Clone)]
pub(super) struct Store {
    relations: Vec<Relation>,
    by_signature: FxHashMap<Signature, RelationId>,
    /// Where the atoms that were asked for by symbol stand: the number of the relation, and the row plus one.
    found: SymbolMap<(u32, u32)>,
}

impl Default for Store {
    fn default() -> Self {
        let (by_signature, found) = Default::default();
        let mut relations = Vec::with_capacity(16);
        relations.push(Relation::new(None, 1));
        Self { relations, by_signature, found }
    }
}

/// The signature and the arguments of a term that can be an atom.
pub(super) fn split_atom(value: Value<'_>) -> Option<(Signature, &[Symbol])> {
    match value {
        Value::Function { name, arguments, negated } if name != Name::EMPTY => {
            Some((Signature { name, arity: arguments.len() as u32, negated }, arguments))
        }
        _ => None,
    }
}

impl Store {
    pub fn find_relation(&self, signature: Signature) -> Option<RelationId> {
        if signature.arity == 0 { Some(PROPOSITIONS) } else { self.by_signature.get(&signature).copied() }
    }

    pub fn relation(&mut self, signature: Signature) -> RelationId {
        self.find_relation(signature).unwrap_or_else(|| {
            let id = self.add(Relation::new(Some(signature), signature.arity as usize));
            self.by_signature.insert(signature, id);
            id
        })
    }

    /// The relation of a ground atom, and its cells there.
    #[inline]
    pub fn place_of(&mut self, atom: Symbol, symbols: &SymbolTable) -> (RelationId, Cells) {
        match split_atom(symbols.value(atom)) {
            Some((signature, arguments @ [_, ..])) => (self.relation(signature), Cells::from_slice(arguments)),
            _ => (PROPOSITIONS, Cells::from_slice(&[atom])),
        }
    }

    /// The state of a ground atom, if it is derivable.
    #[inline]
    pub fn find_atom(&mut self, atom: Symbol, symbols: &SymbolTable) -> Option<State> {
        if let (relation, row @ 1..) = *self.found.entry(atom) {
            return Some(self.relations[relation as usize].state(row - 1));
        }
        let (id, cells) = self.place_of(atom, symbols);
        let row = self[id].tuples.find(&cells)?;
        *self.found.entry(atom) = (id.0, row + 1);
        Some(self[id].state(row))
    }

    /// Notes the row that a ground atom has just been given, if it is the one after `earlier` rows.
    #[inline]
    pub fn note_atom(&mut self, atom: Symbol, id: RelationId, earlier: u32) {
        if self[id].len() == earlier + 1 {
            *self.found.entry(atom) = (id.0, earlier + 1);
        }
    }

    /// Reads what finding or deriving these ground atoms will, one stage after the other.
    pub fn prefetch(&self, atoms: impl Iterator<Item = Symbol>, symbols: &SymbolTable) {
        let places: SmallVec<[_; 256]> = atoms.map(|atom| (atom, self.found.get(atom))).collect();
        let known = places.iter().map(|place| place.1).filter(|place| place.1 > 0);
        let is_fact = |(relation, row): (u32, u32)| self.relations[relation as usize].state(row - 1).is_fact();
        std::hint::black_box(known.fold(false, |sum, place| sum ^ is_fact(place)));
        let unknown = places.iter().filter(|place| place.1.1 == 0).map(|place| &place.0);
        symbols.prefetch_nodes(unknown.clone().copied());
        let located = unknown.filter_map(|atom| match split_atom(symbols.value(*atom))? {
            (_, []) => Some((PROPOSITIONS, std::slice::from_ref(atom))),
            (signature, cells) => Some((self.find_relation(signature)?, cells)),
        });
        let homes: SmallVec<[_; 256]> = located.filter_map(|(id, cells)| self[id].tuples.home(cells)).collect();
        std::hint::black_box(homes.into_iter().fold(0, |sum, home| sum ^ home));
    }

    fn add(&mut self, relation: Relation) -> RelationId {
        self.relations.push(relation);
        RelationId(self.relations.len() as u32 - 1)
    }

    /// Lets an index take in up to `most` rows. Returns how many it took.
    pub fn update_index(&mut self, id: RelationId, index: u32, most: u32, limits: &mut Limits) -> Result<u32, Stop> {
        let Relation { tuples, indexes, .. } = &mut self[id];
        let index = &mut indexes[index as usize];
        let count = (tuples.len() - index.indexed()).min(most);
        index.extend(tuples, index.indexed() + count, limits).map(|()| count)
    }

    /// The state of a row of a relation or a view.
    #[inline]
    pub fn state(&self, id: RelationId, row: u32) -> State {
        match &self[id].view {
            None => self[id].state(row),
            Some(view) => self[view.base].state(view.base_rows[row as usize]),
        }
    }

    pub fn has_only_facts(&self, id: RelationId) -> bool {
        self[self.base_of(id)].has_only_facts()
    }

    /// Whether the predicate has an atom that is no fact.
    pub fn has_undecided(&self, signature: Signature) -> bool {
        self.find_relation(signature).is_some_and(|id| !self.has_only_facts(id))
    }

    /// The relations of predicates, without the views.
    pub fn predicates(&self) -> impl Iterator<Item = RelationId> + '_ {
        (0..self.relations.len() as u32).map(RelationId).filter(|&id| self[id].view.is_none())
    }

    pub fn relation_count(&self) -> usize {
        self.relations.len()
    }

    /// The relation of a predicate by its number.
    pub fn predicate(&self, index: usize) -> Option<RelationId> {
        self.relations.get(index).filter(|relation| relation.view.is_none()).map(|_| RelationId(index as u32))
    }

    /// Frees what only joins need.
    pub fn drop_indexes(&mut self) {
        self.drop_indexes_of(|_| true);
    }

    /// Likewise for some predicates and their views.
    pub fn drop_indexes_of(&mut self, is_wanted: impl Fn(RelationId) -> bool) {
        self.found = SymbolMap::default();
        for (relation, id) in self.relations.iter_mut().zip((0..).map(RelationId)) {
            if !is_wanted(relation.view.as_ref().map_or(id, |view| view.base)) {
                continue;
            }
            relation.indexes = Vec::new();
            relation.families.iter_mut().for_each(Family::forget_rows);
            if let Some(view) = &mut relation.view {
                (relation.tuples, view.base_rows, view.examined) =
                    (Tuples::new(relation.tuples.width()), Vec::new(), 0);
            }
        }
    }

    pub fn memory(&self) -> usize {
        self.relations.iter().map(Relation::memory).sum::<usize>() + self.found.memory()
    }
}

impl ops::Index<RelationId> for Store {
    type Output = Relation;

    #[inline]
    fn index(&self, id: RelationId) -> &Relation {
        &self.relations[id.0 as usize]
    }
}

impl ops::IndexMut<RelationId> for Store {
    #[inline]
    fn index_mut(&mut self, id: RelationId) -> &mut Relation {
        &mut self.relations[id.0 as usize]
    }
}
