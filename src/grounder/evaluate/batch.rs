//! Holds back the instances of a choice with one atom, so that those with the same body become one rule.

use std::ops::Range;

use crate::error::Result;
use crate::ground::{Atom, HeadKind, Lit, Rule};
use crate::grounder::context::{Context, GroundHead};

/// What is held back does not count against the memory limit, and so must stay small.
const MOST_CHOICES: usize = 1 << 17;

#[derive(Default)]
pub(super) struct Batch {
    /// Each atom with the place of its body in `bodies`.
    choices: Vec<(Range<usize>, Atom)>,
    bodies: Vec<Lit>,
}

impl Batch {
    /// Like [`Context::add_rule`], but it may take until [`Self::flush`].
    #[inline]
    pub fn add(
        &mut self,
        head: GroundHead<'_>,
        body: &[Lit],
        is_certain: bool,
        auxiliary: bool,
        context: &mut Context,
    ) -> Result<()> {
        match (head.kind, head.relations, head.atoms) {
            _ if context.faithful => context.add_rule(head, body, is_certain, auxiliary),
            (HeadKind::Choice, &[relation], []) => {
                let state = context.derive(relation, head.cells, false)?;
                if let Some(atom) = state.atom().filter(|_| !state.is_fact()) {
                    self.choices.push((self.bodies.len()..self.bodies.len() + body.len(), atom));
                    self.bodies.extend_from_slice(body);
                }
                if self.choices.len() + self.bodies.len() < MOST_CHOICES { Ok(()) } else { self.flush(context) }
            }
            _ => context.add_rule(head, body, is_certain, auxiliary),
        }
    }

    pub fn flush(&mut self, context: &mut Context) -> Result<()> {
        let body = |choice: &(Range<usize>, Atom)| &self.bodies[choice.0.clone()];
        self.choices.sort_by(|one, other| (body(one), one.1).cmp(&(body(other), other.1)));
        let mut atoms = Vec::new();
        for group in self.choices.chunk_by(|one, other| body(one) == body(other)) {
            atoms.clear();
            atoms.extend(group.iter().map(|choice| choice.1));
            atoms.dedup();
            context.output.program.add(Rule::choice(&atoms, body(&group[0])))?;
        }
        self.choices.clear();
        self.bodies.clear();
        Ok(())
    }
}
