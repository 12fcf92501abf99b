//! Carries theory atoms from one ground program into another.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{TermId, TheoryAtom, TheoryData, TheoryTerm, TheoryTerms};
use crate::error::Result;
use crate::ground::{GroundProgram, Lit};

pub(crate) struct TheoryCopier<'a> {
    from: &'a TheoryData,
    terms: FxHashMap<TermId, TermId>,
}

impl<'a> TheoryCopier<'a> {
    pub fn new(from: &'a TheoryData) -> Self {
        Self { from, terms: FxHashMap::default() }
    }

    /// The literals of an atom's elements, which the caller renames for [`Self::add`].
    pub fn literals(&self, atom: TheoryAtom<'a>) -> impl Iterator<Item = Lit> + use<'a> {
        let from = self.from;
        let elements = atom.elements.iter().map(move |&element| from.element(element));
        elements.flat_map(|element| element.condition.iter().copied().chain([element.literal]))
    }

    /// Adds an atom whose program atom and origin are those of `target` already.
    pub fn add(&mut self, atom: TheoryAtom<'_>, mut renamed: &[Lit], target: &mut GroundProgram) -> Result<()> {
        let mut elements = Vec::with_capacity(atom.elements.len());
        for element in atom.elements.iter().map(|&element| self.from.element(element)) {
            let terms = element.terms.iter().map(|&term| self.term(term, &mut target.theory_mut().terms));
            let (terms, length) = (terms.collect::<Result<SmallVec<[TermId; 4]>>>()?, element.condition.len());
            elements.extend(target.add_theory_element(&terms, &renamed[..length], Some(renamed[length]))?);
            renamed = &renamed[length + 1..];
        }
        let mut term = |term| self.term(term, &mut target.theory_mut().terms);
        let name = term(atom.name)?;
        let guard = atom.guard.map(|(operator, right)| term(operator).and_then(|it| Ok((it, term(right)?))));
        target.add_theory_atom(TheoryAtom { name, elements: &elements, guard: guard.transpose()?, ..atom }, None)
    }

    fn term(&mut self, id: TermId, into: &mut TheoryTerms) -> Result<TermId> {
        let (from, mut open) = (&self.from.terms, SmallVec::<[TermId; 8]>::from_slice(&[id]));
        while let Some(&next) = open.last() {
            if self.terms.contains_key(&next) {
                open.pop();
                continue;
            }
            let (term, waiting) = (from.get(next), open.len());
            open.extend(term.arguments().iter().rev().copied().filter(|it| !self.terms.contains_key(it)));
            if open.len() == waiting {
                let arguments: SmallVec<[TermId; 8]> = term.arguments().iter().map(|it| self.terms[it]).collect();
                let copy = match term {
                    TheoryTerm::Function(name, _) => into.add_function(from.name(name), &arguments),
                    TheoryTerm::Sequence(brackets, _) => into.add(TheoryTerm::Sequence(brackets, &arguments)),
                    leaf => into.add(leaf),
                };
                self.terms.insert(next, copy?);
            }
        }
        Ok(self.terms[&id])
    }
}
