//! Grounds the theory atoms of a rule. An atom decides nothing in a join, so it waits for a whole instance of its rule.

use std::hash::{Hash, Hasher};

use smallvec::SmallVec;

use super::nested::Subquery;
use crate::error::Result;
use crate::ground::theory::{ElementId, TermId, TheoryAtom, TheoryTerm};
use crate::ground::{Atom, Lit};
use crate::grounder::compile::{TheoryPart, TheoryRole, has_distinct_outputs};
use crate::grounder::context::Context;
use crate::grounder::store::Cells;
use crate::grounder::theory::Template;
use crate::symbol::Symbol;
use crate::syntax::ast::Sign;

impl Subquery<'_> {
    /// The program atom for these values of the rule's slots, unless it is a directive or must be left out.
    pub fn theory_atom(&mut self, part: &TheoryPart, values: &[Symbol], context: &mut Context) -> Result<Option<Atom>> {
        if self.find(values, context)? {
            let key: Cells = self.nested.key.iter().map(|slot| values[slot.index()]).collect();
            let (name, mut atom) = (context.alignment.name(part.serial, &key, &context.symbols), None);
            if let Some(known) = context.alignment.find(&name) {
                let index = known.map_or_else(|| self.instantiate(part, &key, values, context), Ok)?;
                context.held += context.alignment.record(name, index);
                atom = context.output.program.theory.atom(index).atom;
                // It may have stood in a body before.
                if let (Some(atom), TheoryRole::Head) = (atom, part.role) {
                    context.output.program.externals.remove(&atom);
                }
            }
            self.theory_atoms.push(atom);
        }
        Ok(self.theory_atoms[self.current])
    }

    /// The literal that it gives a body.
    pub fn theory_literal(&mut self, part: &TheoryPart, values: &[Symbol], context: &mut Context) -> Result<Lit> {
        let TheoryRole::Body(sign) = part.role else { return Ok(Lit::TRUE) };
        let Some(atom) = self.theory_atom(part, values, context)? else { return Ok(Lit::FALSE) };
        match sign {
            Sign::Positive => Ok(atom.positive()),
            Sign::Not => Ok(atom.negative()),
            Sign::NotNot => context.output.not(atom.negative()),
        }
    }

    /// The number of the ground atom, which is made unless the step has an equal one.
    fn instantiate(
        &mut self,
        part: &TheoryPart,
        key: &[Symbol],
        values: &[Symbol],
        context: &mut Context,
    ) -> Result<usize> {
        let (symbols, terms) = (&context.symbols, &mut context.output.program.theory_mut().terms);
        let (name, mut guard) = (terms.add_symbol(key[0], symbols, &mut context.theory_terms)?, None);
        if let Some((operator, right)) = &part.guard {
            let operator = terms.add(TheoryTerm::Symbol(operator))?;
            guard = Some((operator, filled(right, &key[1..], &mut self.tuple, context)?[0]));
        }
        let (mut elements, mut instances) = (Vec::new(), rustc_hash::FxHasher::default());
        for number in 0..self.elements.len() {
            self.element(part, number, values, (&mut elements, &mut instances), context)?;
        }
        context.tick(16 + elements.len())?;
        elements.sort_unstable();
        if !part.is_builtin {
            elements.dedup();
        }
        // A built-in atom means one thing in a head and another in a body, and its directives add up.
        let variant = match part.role {
            _ if !part.is_builtin => 0,
            TheoryRole::Head => 1,
            TheoryRole::Body(_) => 2,
            TheoryRole::Directive => instances.finish(),
        };
        let (program, is_builtin) = (&mut context.output.program, part.is_builtin);
        let atom = (part.role != TheoryRole::Directive).then_some(Atom::FALSE);
        let mut new =
            TheoryAtom { atom, name, elements: &elements, guard, origin: program.current_origin(), is_builtin };
        if let Some(index) = program.find_theory_atom(&new, variant).filter(|_| !context.alignment.is_following()) {
            return Ok(index);
        }
        new.atom = atom.map(|_| program.new_atom()).transpose()?;
        new.atom.filter(|_| part.role != TheoryRole::Head).into_iter().for_each(|atom| program.set_free(atom));
        program.add_theory_atom(new, Some(variant)).map(|()| program.theory.len() - 1)
    }

    /// Adds the instances of one element, and hashes what tells them apart.
    fn element(
        &mut self,
        part: &TheoryPart,
        number: usize,
        values: &[Symbol],
        (elements, instances): (&mut Vec<ElementId>, &mut impl Hasher),
        context: &mut Context,
    ) -> Result<()> {
        let (join, held) = (&mut self.elements[number].condition, context.held_for_now);
        let mut add = |cells: &[Symbol], condition: &[Lit], context: &mut Context| -> Result<()> {
            let tuple = filled(&part.tuples[number], cells, &mut self.tuple, context)?;
            elements.extend(context.output.program.add_theory_element(tuple, condition, None)?);
            context.held_for_now += size_of::<ElementId>();
            (number, cells).hash(instances);
            context.tick(8 + condition.len())
        };
        // In a multiset, an instance that several solutions give counts once, under any of their conditions.
        let may_repeat = part.is_builtin && !has_distinct_outputs(&self.nested.elements[number].condition);
        let mut solutions = Vec::<(Cells, SmallVec<[Lit; 4]>)>::new();
        join.restart(values);
        while join.next(&mut (), context)? {
            self.lits.clear();
            join.literals(&mut self.lits);
            join.outputs(&mut self.cells);
            if may_repeat {
                solutions.push((self.cells[..].into(), self.lits[..].into()));
                context.held_for_now += size_of_val(&solutions[0]);
            } else {
                add(&self.cells, &self.lits, context)?;
            }
        }
        solutions.sort_by(|one, other| context.symbols.compare_each(&one.0, &other.0));
        for same in solutions.chunk_by(|one, other| one.0 == other.0) {
            let condition = context.output.any_of(same.iter().map(|solution| &solution.1[..]), false)?;
            add(&same[0].0, &[condition], context)?;
        }
        context.held_for_now = held;
        Ok(())
    }
}

fn filled<'t>(
    template: &Template,
    values: &[Symbol],
    tuple: &'t mut Vec<TermId>,
    context: &mut Context,
) -> Result<&'t [TermId]> {
    tuple.clear();
    let terms = &mut context.output.program.theory_mut().terms;
    template.fill(values, (&context.symbols, &mut context.theory_terms), terms, tuple)?;
    context.tick(4 * template.len()).map(|()| &tuple[..])
}
