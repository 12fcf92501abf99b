//! What the rules since the last step speak of. Those rules count as read at once, so a grounding of some of them may
//! only be continued with others that derive none of it.

use super::compile::{Keys, Occurrence, Rule};
use super::context::Context;
use super::plain::PlainAtoms;
use super::schedule::{Heads, pattern_of};
use crate::error::Result;
use crate::runtime::bytes_of;
use crate::symbol::Symbol;

/// Facts are left out, as no later rule can change them.
#[derive(Clone, Default)]
pub(super) struct Mentions {
    patterns: Vec<Occurrence>,
    pub atoms: Vec<Symbol>,
}

impl Mentions {
    pub fn add(&mut self, rules: &[Rule], plain: &PlainAtoms, context: &mut Context) -> Result<()> {
        let before = self.memory();
        self.patterns.reserve(3 * rules.len().min(100));
        for rule in rules {
            for atom in rule.heads().chain(rule.atoms().map(|atom| &atom.0.occurrence)) {
                self.patterns.push(Occurrence { keys: Keys::from_slice(&atom.keys), ..*atom });
                context.tick(4)?;
            }
        }
        plain.all.iter().try_for_each(|atom| context.tick(1).map(|()| self.atoms.push(atom)))?;
        context.held += self.memory() - before;
        Ok(())
    }

    pub fn is_empty(&self) -> bool {
        self.patterns.is_empty() && self.atoms.is_empty()
    }

    pub fn meet(&self, heads: &Heads, context: &mut Context) -> Result<bool> {
        if heads.signatures().next().is_none() {
            return Ok(false);
        }
        for pattern in &self.patterns {
            if heads.may_match(pattern, &context.symbols) {
                return Ok(true);
            }
            context.tick(4)?;
        }
        for &atom in &self.atoms {
            if heads.may_match(&pattern_of(atom, &context.symbols), &context.symbols) {
                return Ok(true);
            }
            context.tick(4)?;
        }
        Ok(false)
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.patterns) + bytes_of(&self.atoms)
    }
}
