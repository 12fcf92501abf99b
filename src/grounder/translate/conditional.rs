//! The ground instances of conditional literals. In a body, each is an implication from its condition; in a head,
//! each is its atoms provided that its condition holds.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use super::{Alternatives, Lits};
use crate::error::Result;
use crate::ground::{Atom, Lit};
use crate::grounder::context::Context;

/// About what an instance of a disjunction takes while equal ones are brought together.
const BYTES_PER_INSTANCE: usize = 72;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Condition { recursive: bool },
    Consequence,
}

#[derive(Default)]
pub(in crate::grounder) struct Conditionals {
    /// For each instance, its consequences and last its condition.
    parts: Alternatives<Role>,
    count: u32,
    /// An instance is certainly false in a body, or certainly true in a head.
    pub is_decided: bool,
    /// The atoms for the head and the literals for the body, once they are made.
    translation: Option<(Vec<Atom>, Vec<Lit>)>,
}

impl Conditionals {
    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// Adds to the next instance: in a body an alternative, in a head all of its atoms.
    pub fn add_consequence(&mut self, lits: &[Lit]) {
        self.parts.add(self.count, Role::Consequence, lits);
    }

    pub fn end_instance(&mut self, condition: &[Lit], recursive: bool) {
        self.parts.add(self.count, Role::Condition { recursive }, condition);
        self.count += 1;
    }

    /// The literals that say that all instances hold.
    pub fn as_conjunction(&mut self, context: &mut Context) -> Result<&[Lit]> {
        if let Some((_, lits)) = &mut self.translation {
            // A conjunction that several rules share is worth an atom.
            if lits.len() > 2 {
                *lits = vec![context.output.all(lits)?];
            }
        } else {
            let mut lits = Vec::new();
            for instance in self.parts.by_tuple() {
                context.tick(2 * instance.len())?;
                let output = &mut context.output;
                let (alternatives, condition) = instance.split_at(instance.len() - 1);
                if let ([only], []) = (alternatives, self.parts.condition(&condition[0])) {
                    lits.extend_from_slice(self.parts.condition(only));
                    continue;
                }
                let recursive = condition[0].data == Role::Condition { recursive: true } && !alternatives.is_empty();
                let condition = self.parts.literal(condition, recursive, output)?;
                let consequence = self.parts.literal(alternatives, false, output)?;
                lits.push(output.implication(condition, consequence, recursive)?);
            }
            self.parts = Alternatives::default();
            self.translation = Some((Vec::new(), lits));
        }
        Ok(self.translation.as_ref().map_or(&[], |translation| &translation.1))
    }

    /// The atoms for the head, and the literals for the body, of a rule that says that some instance holds.
    pub fn as_disjunction(&mut self, context: &mut Context) -> Result<&(Vec<Atom>, Vec<Lit>)> {
        let translation = match self.translation.take() {
            Some(translation) => translation,
            None => disjunction(&std::mem::take(&mut self.parts), context)?,
        };
        Ok(self.translation.insert(translation))
    }

    pub fn memory(&self) -> usize {
        size_of::<Self>() + self.parts.memory()
    }
}

fn disjunction(parts: &Alternatives<Role>, context: &mut Context) -> Result<(Vec<Atom>, Vec<Lit>)> {
    // Two auxiliary atoms for the same atoms would make a head cycle.
    let mut conditions: BTreeMap<&[Lit], SmallVec<[&[Lit]; 1]>> = BTreeMap::new();
    let held = context.held_for_now;
    for instance in parts.by_tuple() {
        context.held_for_now += BYTES_PER_INSTANCE;
        context.tick(10)?;
        conditions.entry(parts.condition(&instance[0])).or_default().push(parts.condition(&instance[1]));
    }
    let (mut head, mut body) = (Vec::new(), Vec::new());
    for (atoms, conditions) in conditions {
        context.tick(4 * conditions.len())?;
        let output = &mut context.output;
        match (atoms, output.any_of(conditions.iter().copied(), false)?) {
            ([], condition) => body.push(output.not(condition)?),
            ([atom], Lit::TRUE) => head.push(atom.atom()),
            (_, condition) => {
                let chosen = output.program.new_atom()?;
                let with_condition = |lits: &[Lit]| -> Lits {
                    lits.iter().copied().chain([condition]).filter(|&lit| lit != Lit::TRUE).collect()
                };
                for atom in atoms {
                    output.add(&[atom.atom()], &with_condition(&[chosen.positive()]))?;
                }
                output.add(&[chosen], &with_condition(atoms))?;
                if condition != Lit::TRUE {
                    output.add(&[], &[chosen.positive(), !condition])?;
                }
                head.push(chosen);
            }
        }
    }
    context.held_for_now = held;
    Ok((head, body))
}
