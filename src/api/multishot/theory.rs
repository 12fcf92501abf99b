//! The theory atoms of a multi-shot grounding, and those that the host adds.

use rustc_hash::FxHashMap;

use super::Grounder;
use crate::api::{Node, TheoryAtoms, term};
use crate::error::{Error, ErrorKind, Result};
use crate::ground::theory::{Brackets, ElementId, TermId, TheoryAtom, TheoryTerm, TheoryTerms};
use crate::ground::{Atom, Origin};

fn unknown(what: &str, id: u32) -> Error {
    Error::new(ErrorKind::Argument, format!("there is no theory {what} with the number {id}"))
}

impl Grounder {
    /// Those of all steps so far. [`Grounder::number_of`] gives the numbers of their literals.
    pub fn theory_atoms(&self) -> TheoryAtoms<'_> {
        TheoryAtoms::new(&self.grounding.program)
    }

    /// The table of terms, if it has all of `parts`.
    fn theory_terms(&mut self, parts: &[TermId]) -> Result<&mut TheoryTerms> {
        let terms = &mut self.program_mut()?.theory_mut().terms;
        let wrong = parts.iter().find(|id| id.0 as usize >= terms.len());
        wrong.map_or(Ok(terms), |id| Err(unknown("term", id.0)))
    }

    /// The theory term for a number. Like the others here, it is made if it is new.
    pub fn add_theory_number(&mut self, number: i32) -> Result<TermId> {
        self.theory_terms(&[])?.add(TheoryTerm::Number(number.into()))
    }

    /// The theory term with this text: a constant, an operator, or a string with its quotes.
    pub fn add_theory_symbol(&mut self, text: &str) -> Result<TermId> {
        self.theory_terms(&[])?.add(TheoryTerm::Symbol(text))
    }

    /// The theory term for a function or an operation.
    pub fn add_theory_function(&mut self, name: &str, arguments: &[TermId]) -> Result<TermId> {
        self.theory_terms(arguments)?.add_function(name, arguments)
    }

    /// The theory term for a tuple, a set or a list.
    pub fn add_theory_sequence(&mut self, brackets: Brackets, members: &[TermId]) -> Result<TermId> {
        self.theory_terms(members)?.add(TheoryTerm::Sequence(brackets, members))
    }

    /// The theory term for an ordinary one.
    pub fn add_theory_term(&mut self, nodes: &[Node<'_>]) -> Result<TermId> {
        let grounding = self.edit()?;
        let term = term::intern_one(&mut grounding.symbols, nodes)?;
        let terms = &mut std::sync::Arc::make_mut(&mut grounding.program).theory_mut().terms;
        terms.add_symbol(term, &grounding.symbols, &mut FxHashMap::default())
    }

    /// The element with these terms and this condition.
    pub fn add_theory_element(&mut self, terms: &[TermId], condition: &[i32]) -> Result<ElementId> {
        self.theory_terms(terms)?;
        let condition = self.lits(condition.iter().copied())?;
        let element = self.with_condition(|program| program.add_theory_element(terms, &condition, None))?;
        Ok(element.expect("no number stands for the false literal"))
    }

    /// The number of a theory atom, which is added unless this step has an equal one. It stands for the program's
    /// `atom`, or without one for a new atom, and with 0 it is a directive.
    pub fn add_theory_atom(
        &mut self,
        atom: Option<i32>,
        name: TermId,
        elements: &[ElementId],
        guard: Option<(&str, TermId)>,
    ) -> Result<usize> {
        let terms = self.theory_terms(&[name, guard.map_or(name, |guard| guard.1)])?;
        let guard =
            guard.map(|(operator, right)| terms.add(TheoryTerm::Symbol(operator)).map(|it| (it, right))).transpose()?;
        if let Some(wrong) = elements.iter().find(|&&id| self.theory_atoms().element(id).is_none()) {
            return Err(unknown("element", wrong.0));
        }
        let (some, origin) = ((atom != Some(0)).then_some(Atom::FALSE), Origin::default());
        let mut new = TheoryAtom { atom: some, name, elements, guard, origin, is_builtin: false };
        if let Some(equal) = self.grounding.program.find_theory_atom(&new, 0) {
            return Ok(equal);
        }
        if atom != Some(0) {
            let number = atom.map_or_else(|| self.add_fresh_atom(), Ok)?;
            let atom = self.atoms(&[number])?[0];
            if !self.is_closed(atom) {
                self.program_mut()?.set_free(atom);
            }
            new.atom = Some(atom);
        }
        let program = self.program_mut()?;
        program.add_theory_atom(new, Some(0)).map(|()| program.theory.len() - 1)
    }
}
