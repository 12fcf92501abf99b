//! The named atoms of a multi-shot grounding.

use rustc_hash::FxHashMap;

use super::{Grounder, Position};
use crate::api::term::{self, nodes_of_value};
use crate::api::{Node, OwnedTerm, Signature};
use crate::error::Result;
use crate::ground::{Atom, ExternalValue};
use crate::grounder::Grounding;
use crate::grounder::multishot::StoredAtom;
use crate::symbol::{Name, Symbol, Value};

type Key = (Name, bool, smallvec::SmallVec<[Symbol; 4]>);

/// A fact needs no number, and gets one when the host asks. That may be during a search, so the numbers lie beyond the
/// program's atoms until it next changes.
#[derive(Default)]
pub(super) struct FactNumbers {
    places: FxHashMap<Key, usize>,
}

impl FactNumbers {
    pub fn len(&self) -> usize {
        self.places.len()
    }

    pub fn hand_over(&mut self, grounding: &mut Grounding) -> Result<()> {
        if self.places.is_empty() {
            return Ok(());
        }
        let mut facts = Vec::from_iter(std::mem::take(&mut self.places));
        facts.sort_unstable_by_key(|fact| fact.1);
        facts.into_iter().try_for_each(|((name, negated, arguments), _)| {
            let name = grounding.symbols.intern(Value::Function { name, arguments: &arguments, negated });
            grounding.define_atom(name).map(drop)
        })
    }
}

/// An atom that rules may derive.
#[derive(Clone, Copy)]
pub struct SymbolicAtom<'a> {
    grounder: &'a Grounder,
    stored: StoredAtom<'a>,
}

impl<'a> SymbolicAtom<'a> {
    /// Its structure, in prefix order.
    pub fn nodes(self) -> impl Iterator<Item = Node<'a>> {
        nodes_of_value(&self.grounder.grounding.symbols, self.stored.value)
    }

    /// Whether it is known to be true in every model.
    pub fn is_fact(self) -> bool {
        self.stored.is_fact
    }

    /// Whether it is declared external, and has neither been released nor got a rule.
    pub fn is_external(self) -> bool {
        self.stored
            .number
            .is_some_and(|atom| !self.is_fact() && self.grounder.is_external(atom) && !self.grounder.has_rule(atom))
    }

    /// Its number, which no other atom has.
    pub fn literal(self) -> i32 {
        let (None, Value::Function { name, arguments, negated }) = (self.stored.number, self.stored.value) else {
            return self.stored.number.map_or(0, |atom| atom.index() as i32);
        };
        let places = &mut self.grounder.facts.lock().places;
        let next = places.len();
        let place = *places.entry((name, negated, arguments.into())).or_insert(next);
        (self.grounder.grounding.program.atom_count() + place) as i32
    }
}

impl Grounder {
    pub(super) fn is_external(&self, atom: Atom) -> bool {
        self.grounding.program.externals.get(&atom).is_some_and(|&value| value != ExternalValue::Release)
    }

    /// How many named atoms there are.
    pub fn atom_count(&self) -> usize {
        self.grounding.named_atom_count()
    }

    /// The predicates that rules have spoken of.
    pub fn signatures(&self) -> impl Iterator<Item = Signature<'_>> {
        self.grounding.signatures().into_iter().map(|it| Signature {
            name: self.grounding.symbols.text(it.name),
            arity: it.arity as usize,
            negated: it.negated,
        })
    }

    /// The first atom at this position or after it.
    pub fn first_position(&self, start: Position) -> Option<Position> {
        self.grounding.first_position(start)
    }

    /// The first atom of a predicate. If it has arguments, the rest of that table are its others.
    pub fn position_of(&self, signature: Signature<'_>) -> Option<Position> {
        self.grounding.position_of(signature.find_in(&self.grounding.symbols)?)
    }

    /// The atom at a position.
    pub fn atom_at(&self, position: Position) -> Option<SymbolicAtom<'_>> {
        self.grounding.atom_at(position).map(|stored| SymbolicAtom { grounder: self, stored })
    }

    /// Passes the atom with these nodes to `read`, if there is one.
    pub fn find_atom<T>(&self, nodes: &[Node<'_>], read: impl FnOnce(SymbolicAtom<'_>) -> T) -> Option<T> {
        let ([Node::Function { name, negated, .. }, rest @ ..], symbols) = (nodes, &self.grounding.symbols) else {
            return None;
        };
        let (name, arguments) = (symbols.find_name(name)?, term::find(symbols, rest.iter().copied())?);
        let stored = self.grounding.find_atom(Value::Function { name, arguments: &arguments, negated: *negated })?;
        Some(read(SymbolicAtom { grounder: self, stored }))
    }

    /// Each atom that has a name and a number. It reads them all.
    pub fn names(&self) -> impl Iterator<Item = (i32, Position)> {
        let number = |position| Some((self.grounding.atom_at(position)?.number?.index() as i32, position));
        self.grounding.positions().filter_map(number)
    }

    pub(super) fn name_of(&self, atom: Atom) -> Option<OwnedTerm> {
        let (_, position) = self.names().find(|name| name.0 as usize == atom.index())?;
        Some(OwnedTerm::copy_of(self.atom_at(position)?.nodes()))
    }
}
