//! Theory atoms that a host builds without text. They need no definition.

use super::nodes::add_terms;
use crate::api::term::{self, Expected};
use crate::api::{Literal, Node, Program};
use crate::error::{Error, ErrorKind, Result};
use crate::ground::theory::{TheoryAtom, TheoryTerm, TheoryTerms, is_operator};
use crate::ground::{ExternalValue, Origin};

impl Program {
    /// Makes `atom` stand for the theory atom `&name { elements } guard`, or without one adds a directive. The atom is
    /// free as long as no rule has it in its head. Each element is the nodes of its terms, and its condition.
    pub fn add_theory_atom(
        &mut self,
        atom: Option<Literal>,
        name: &[Node<'_>],
        elements: &[(&[Node<'_>], &[Literal])],
        guard: Option<(&str, &[Node<'_>])>,
    ) -> Result<()> {
        term::validate(name, Expected::OneAtom)?;
        let wrong = |message: String| Err(Error::new(ErrorKind::Argument, message));
        if let Node::Function { negated: true, .. } = name[0] {
            return wrong("the name of a theory atom cannot be negated".into());
        }
        // Nothing is changed before all terms are known to be right.
        let mut trial = TheoryTerms::default();
        elements.iter().try_for_each(|element| add_terms(element.0, &mut trial).map(drop))?;
        match guard {
            Some((operator, _)) if !is_operator(operator) => {
                return wrong(format!("the guard {operator:?} is no operator"));
            }
            Some((_, right)) if add_terms(right, &mut trial)?.len() != 1 => {
                return wrong("a guard has one term".into());
            }
            _ => {}
        }
        let literals = elements.iter().flat_map(|element| element.1.iter().copied());
        let (program, atoms, lits) = self.resolve(atom.as_slice(), literals)?;
        let (mut conditions, mut ids) = (&lits[..], Vec::with_capacity(elements.len()));
        for (terms, condition) in elements {
            let terms = add_terms(terms, &mut program.theory_mut().terms)?;
            ids.extend(program.add_theory_element(&terms, &conditions[..condition.len()], None)?);
            conditions = &conditions[condition.len()..];
        }
        let terms = &mut program.theory_mut().terms;
        let guard = match guard {
            Some((operator, right)) => Some((terms.add(TheoryTerm::Symbol(operator))?, add_terms(right, terms)?[0])),
            None => None,
        };
        let (atom, name, origin) = (atoms.first().copied(), add_terms(name, terms)?[0], Origin::default());
        program.add_theory_atom(TheoryAtom { atom, name, elements: &ids, guard, origin, is_builtin: false }, None)?;
        if let Some(atom) = atom.filter(|atom| !program.externals.contains_key(atom)) {
            self.edit().source.backend.set_external(atom, ExternalValue::Free);
        }
        Ok(())
    }
}
