//! What the rules since the last step speak of. Those rules count as read at once, so a grounding of some of them may
//! only be continued with others that derive none of it.

use super::compile::{Keys, Occurrence, Rule};
use super::context::Context;
use super::plain::PlainRules;
use super::schedule::{Heads, pattern_of};
use crate::error::Result;
use crate::limits::bytes_of;
use crate::symbol::{Symbol, SymbolMap};

/// Facts are left out, as no later rule can change them.
#[derive(Clone, Default)]
pub(super) struct Mentions {
    patterns: Vec<Occurrence>,
    pub atoms: Vec<Symbol>,
}

impl Mentions {
    pub fn add(&mut self, rules: &[Rule], plain: &PlainRules) {
        self.patterns.reserve(3 * rules.len());
        for rule in rules {
            let atoms = rule.heads().chain(rule.atoms().map(|atom| &atom.0.occurrence));
            atoms.for_each(|atom| self.patterns.push(Occurrence { keys: Keys::from_slice(&atom.keys), ..*atom }));
        }
        let mut is_added = SymbolMap::default();
        let atoms = plain.iter().flat_map(|rule| rule.head.iter().chain(rule.body)).map(|literal| literal.atom);
        self.atoms.extend(atoms.filter(|&atom| !std::mem::replace(is_added.entry(atom), true)));
    }

    pub fn is_empty(&self) -> bool {
        self.patterns.is_empty() && self.atoms.is_empty()
    }

    pub fn meet(&self, heads: &Heads, context: &mut Context) -> Result<bool> {
        if heads.signatures().next().is_none() {
            return Ok(false);
        }
        context.tick(4 * (self.patterns.len() + self.atoms.len()))?;
        let symbols = &context.symbols;
        Ok(self.patterns.iter().any(|pattern| heads.may_match(pattern, symbols))
            || self.atoms.iter().any(|&atom| heads.may_match(&pattern_of(atom, symbols), symbols)))
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.patterns) + bytes_of(&self.atoms)
    }
}
