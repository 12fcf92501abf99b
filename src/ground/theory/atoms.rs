//! Theory atoms and their elements, and how they join a ground program.

use std::fmt;
use std::hash::Hash;
use std::sync::Arc;

use smallvec::SmallVec;

use super::{TermId, TheoryTerms, check_room};
use crate::error::{Place, Result};
use crate::graph::Lists;
use crate::ground::{Atom, AtomSet, ExternalValue, GroundProgram, Lit, Origin, PartIndex, PartKey};
use crate::runtime::bytes_of;

/// The number of an element of theory atoms.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct ElementId(pub u32);

#[derive(Clone, Copy, Debug)]
pub(crate) struct TheoryElement<'a> {
    pub terms: &'a [TermId],
    /// A conjunction, sorted and without constants.
    pub condition: &'a [Lit],
    /// It holds exactly when the condition does.
    pub literal: Lit,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct TheoryAtom<'a> {
    /// A directive has none.
    pub atom: Option<Atom>,
    pub name: TermId,
    /// Those of a built-in atom are a multiset, and may repeat.
    pub elements: &'a [ElementId],
    /// The operator and its right side.
    pub guard: Option<(TermId, TermId)>,
    /// That of the first rule in which it stood.
    pub origin: Origin,
    /// A built-in definition covers it, and none of the program's.
    pub is_builtin: bool,
}

/// Where a theory atom stands in the ground program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Occurrence {
    Directive,
    Head,
    /// In no head, so that it is free.
    Body,
    Both,
}

#[derive(Clone, Copy)]
struct Record {
    atom: Option<Atom>,
    name: TermId,
    guard: Option<(TermId, TermId)>,
    origin: Origin,
    is_builtin: bool,
    variant: u64,
}

#[derive(Clone, Default)]
pub(crate) struct TheoryData {
    pub terms: TheoryTerms,
    tuples: Lists<TermId>,
    conditions: Lists<Lit>,
    literals: Vec<Lit>,
    atoms: Vec<Record>,
    elements: Lists<ElementId>,
    element_index: PartIndex,
    /// It has only the atoms of the present step.
    atom_index: PartIndex,
}

impl fmt::Debug for TheoryData {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_list().entries(self.atoms()).finish()
    }
}

impl TheoryData {
    /// The number of its atoms.
    pub fn len(&self) -> usize {
        self.atoms.len()
    }

    pub fn is_empty(&self) -> bool {
        self.atoms.is_empty()
    }

    pub fn atom(&self, index: usize) -> TheoryAtom<'_> {
        let Record { atom, name, guard, origin, is_builtin, .. } = self.atoms[index];
        TheoryAtom { atom, name, elements: &self.elements[index], guard, origin, is_builtin }
    }

    pub fn atoms(&self) -> impl ExactSizeIterator<Item = TheoryAtom<'_>> + Clone {
        (0..self.len()).map(|index| self.atom(index))
    }

    pub fn element_count(&self) -> usize {
        self.literals.len()
    }

    pub fn element(&self, id: ElementId) -> TheoryElement<'_> {
        let index = id.0 as usize;
        TheoryElement { terms: &self.tuples[index], condition: &self.conditions[index], literal: self.literals[index] }
    }

    pub fn elements(&self) -> impl Iterator<Item = (ElementId, TheoryElement<'_>)> {
        (0..self.element_count() as u32).map(|id| (ElementId(id), self.element(ElementId(id))))
    }

    /// The name and the arity by which an atom has its definition.
    pub fn signature(&self, atom: &TheoryAtom<'_>) -> (&str, usize) {
        (self.terms.name(atom.name), self.terms.get(atom.name).arguments().len())
    }

    pub fn mark_builtin(&mut self, index: usize) {
        self.atoms[index].is_builtin = true;
    }

    /// Leaves out the other atoms. None of the rest can be found afterwards.
    pub fn retain_atoms(&mut self, keeps: impl Fn(&TheoryTerms, &TheoryAtom<'_>) -> bool) {
        let (mut atoms, mut elements) = (Vec::new(), Lists::default());
        for index in (0..self.len()).filter(|&index| keeps(&self.terms, &self.atom(index))) {
            atoms.push(self.atoms[index]);
            elements.push(self.elements[index].iter().copied());
        }
        (self.atoms, self.elements, self.atom_index) = (atoms, elements, PartIndex::default());
    }

    pub fn memory(&self) -> usize {
        let lists = self.tuples.memory() + self.conditions.memory() + self.elements.memory();
        let indexes = self.element_index.memory() + self.atom_index.memory();
        self.terms.memory() + lists + bytes_of(&self.literals) + bytes_of(&self.atoms) + indexes
    }
}

impl GroundProgram {
    pub fn theory_mut(&mut self) -> &mut TheoryData {
        Arc::make_mut(&mut self.theory)
    }

    /// The number of an element, made if it is new, or none if its condition cannot hold. Unless the caller has a
    /// `literal` for the condition, one of several literals gets an auxiliary rule.
    pub fn add_theory_element(
        &mut self,
        terms: &[TermId],
        condition: &[Lit],
        literal: Option<Lit>,
    ) -> Result<Option<ElementId>> {
        let mut condition: SmallVec<[Lit; 8]> = condition.iter().copied().filter(|&lit| lit != Lit::TRUE).collect();
        condition.sort_unstable();
        condition.dedup();
        if condition.first() == Some(&Lit::FALSE) {
            return Ok(None);
        }
        let (key, theory) = (PartKey::new(terms.iter().map(|id| id.0).max(), (terms, &condition[..])), &*self.theory);
        let is_same = |id: usize| {
            let element = theory.element(ElementId(id as u32));
            element.terms == terms && element.condition == &condition[..]
        };
        if let Some(id) = theory.element_index.find(key, is_same) {
            return Ok(Some(ElementId(id as u32)));
        }
        check_room(theory.memory())?;
        let literal = literal.filter(|_| condition.len() > 1).map_or_else(|| self.conjunction(&condition), Ok)?;
        let theory = self.theory_mut();
        theory.tuples.push(terms.iter().copied());
        theory.conditions.push(condition);
        theory.element_index.insert(key, theory.literals.len());
        theory.literals.push(literal);
        Ok(Some(ElementId(theory.literals.len() as u32 - 1)))
    }

    /// Gives their literals to the elements that were added with [`Lit::FALSE`] in its place.
    pub fn define_theory_conditions(&mut self) -> Result<()> {
        for index in 0..self.theory.element_count() {
            if self.theory.literals[index] == Lit::FALSE {
                let literal = self.conjunction(&SmallVec::<[Lit; 8]>::from_slice(&self.theory.conditions[index]))?;
                self.theory_mut().literals[index] = literal;
            }
        }
        Ok(())
    }

    /// The place of an atom of the present step with the same name, elements and guard. Atoms of different variants
    /// stay apart, and so does a directive from what is none.
    pub fn find_theory_atom(&self, wanted: &TheoryAtom<'_>, variant: u64) -> Option<usize> {
        let theory = &*self.theory;
        let is_same = |index| identity(&theory.atom(index), theory.atoms[index].variant) == identity(wanted, variant);
        theory.atom_index.find(key(wanted, variant), is_same)
    }

    /// Adds an atom, even if there is an equal one. With a variant, [`Self::find_theory_atom`] finds it from now on.
    pub fn add_theory_atom(&mut self, new: TheoryAtom<'_>, variant: Option<u64>) -> Result<()> {
        let (TheoryAtom { atom, name, elements, guard, origin, is_builtin }, theory) = (new, self.theory_mut());
        check_room(theory.memory() + size_of_val(elements))?;
        theory.atoms.push(Record { atom, name, guard, origin, is_builtin, variant: variant.unwrap_or(0) });
        theory.elements.push(elements.iter().copied());
        if let Some(variant) = variant {
            theory.atom_index.insert(key(&new, variant), theory.atoms.len() - 1);
        }
        Ok(())
    }

    /// Lets the theory decide an atom, for as long as it has no rule.
    pub fn set_free(&mut self, atom: Atom) {
        self.externals.insert_if_absent(atom, ExternalValue::Free);
    }

    /// From now on, an atom that equals one so far is another atom.
    pub fn end_theory_step(&mut self) {
        if self.theory.atom_index.memory() > 0 {
            self.theory_mut().atom_index = PartIndex::starting_at(self.theory.element_count());
        }
    }

    pub fn theory_place(&self, atom: &TheoryAtom<'_>) -> Option<Place> {
        self.place_at(atom.origin)
    }

    /// The program atoms of all theory atoms.
    pub fn theory_atom_set(&self) -> AtomSet {
        let mut set = AtomSet::new(self.atom_count());
        self.theory.atoms.iter().filter_map(|record| record.atom).for_each(|atom| set.set(atom, true));
        set
    }

    /// The open externals, but for those that are only free because they are theory atoms.
    pub fn declared_externals(&self) -> Vec<(Atom, ExternalValue)> {
        let mut externals = self.open_externals();
        if !self.theory.is_empty() {
            let of_theory = self.theory_atom_set();
            externals.retain(|&(atom, value)| value != ExternalValue::Free || !of_theory.contains(atom));
        }
        externals
    }

    /// For each theory atom, where it stands. It reads all rules.
    pub fn theory_occurrences(&self) -> Vec<Occurrence> {
        let [mut in_head, mut in_body] = [(); 2].map(|()| AtomSet::new(self.atom_count()));
        for rule in self.rules() {
            rule.head.iter().for_each(|&atom| in_head.set(atom, true));
            rule.body.iter().for_each(|lit| in_body.set(lit.atom(), true));
        }
        let occurrence = |record: &Record| match record.atom {
            None => Occurrence::Directive,
            Some(atom) if !in_head.contains(atom) => Occurrence::Body,
            Some(atom) if in_body.contains(atom) => Occurrence::Both,
            Some(_) => Occurrence::Head,
        };
        self.theory.atoms.iter().map(occurrence).collect()
    }
}

fn key(atom: &TheoryAtom<'_>, variant: u64) -> PartKey {
    PartKey::new(atom.elements.iter().map(|id| id.0).max(), identity(atom, variant))
}

fn identity<'a>(atom: &TheoryAtom<'a>, variant: u64) -> impl Hash + Eq + use<'a> {
    (atom.atom.is_some(), atom.name, atom.elements, atom.guard, variant)
}
