//! Holds back the instances of a rule with one head atom, where several are better added together: facts, whose
//! insertions then wait for memory at the same time, and choices with one body, which become one rule.

use crate::error::Result;
use crate::ground::{Atom, HeadKind, Lit, Rule};
use crate::grounder::context::{Context, GroundHead};
use crate::grounder::store::RelationId;
use crate::symbol::Symbol;

const FACT_CELLS: usize = 128;
/// What is held back does not count against the memory limit, and so must stay small.
const MOST_CHOICES: usize = 1 << 16;

#[derive(Default)]
pub(super) struct Batch {
    facts: Vec<Symbol>,
    choices: Vec<Atom>,
    choice_body: Vec<Lit>,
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
            (HeadKind::Disjunction, &[relation], []) if is_certain => {
                self.facts.extend(head.cells.iter().copied());
                if self.facts.len() < FACT_CELLS { Ok(()) } else { self.flush_facts(relation, context) }
            }
            (HeadKind::Choice, &[relation], []) => {
                if body != self.choice_body {
                    self.flush_choices(context)?;
                    body.clone_into(&mut self.choice_body);
                }
                let state = context.derive(relation, head.cells, false)?;
                self.choices.extend(state.atom().filter(|_| !state.is_fact()));
                if self.choices.len() >= MOST_CHOICES {
                    self.flush_choices(context)?;
                }
                Ok(())
            }
            _ => context.add_rule(head, body, is_certain, auxiliary),
        }
    }

    pub fn flush(&mut self, relation: RelationId, context: &mut Context) -> Result<()> {
        self.flush_facts(relation, context)?;
        self.flush_choices(context)
    }

    fn flush_facts(&mut self, relation: RelationId, context: &mut Context) -> Result<()> {
        let tuples = &context.store[relation].tuples;
        tuples.warm_up(&self.facts);
        for cells in self.facts.chunks_exact(tuples.width()) {
            context.derive(relation, cells, true)?;
        }
        self.facts.clear();
        Ok(())
    }

    fn flush_choices(&mut self, context: &mut Context) -> Result<()> {
        if !self.choices.is_empty() {
            self.choices.sort_unstable();
            self.choices.dedup();
            context.output.program.add(Rule::choice(&self.choices, &self.choice_body))?;
            self.choices.clear();
        }
        Ok(())
    }
}
