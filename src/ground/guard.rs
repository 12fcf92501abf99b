//! Changes the last rules of a program: takes some out, or makes them depend on a guard, so that a solver can do without
//! them and keep what it learnt.

use smallvec::SmallVec;

use super::{ExternalValue, GroundProgram, Lit, Rule, RuleId};
use crate::error::Result;

impl GroundProgram {
    /// Puts a new external atom, which is true, into the bodies of the rules from number `first` on. If they derive
    /// only their own atoms, then once it is false they leave each stable model of the rest with one extension.
    pub fn guard_rules_from(&mut self, first: usize) -> Result<()> {
        let ids = (first..self.rule_count()).map(|index| RuleId(index as u32));
        let origins: Vec<_> = ids.map(|id| self.origin(id)).collect();
        let (guarded, guard) = (self.split_off_rules(first)?, self.new_atom()?);
        self.set_external(guard, ExternalValue::True);
        guarded.rules().zip(origins).try_for_each(|(rule, origin)| {
            self.set_origin(origin);
            self.add_under(rule, guard.positive())
        })
    }

    /// Takes out these rules, which are sorted. Those after them move up.
    pub fn remove_rules(&mut self, removed: &[RuleId]) -> Result<()> {
        let Some(first) = removed.first() else { return Ok(()) };
        let ids = (first.0..self.rule_count() as u32).map(RuleId);
        let origins: Vec<_> = ids.clone().map(|id| self.origin(id)).collect();
        let tail = self.split_off_rules(first.0 as usize)?;
        let mut kept = tail.rules().zip(origins).zip(ids).filter(|(_, id)| removed.binary_search(id).is_err());
        kept.try_for_each(|((rule, origin), _)| {
            self.set_origin(origin);
            self.add(rule).map(drop)
        })
    }

    /// Adds a rule that counts only where `condition` holds. A sum gets an atom of its own for that.
    pub fn add_under(&mut self, rule: Rule<'_>, condition: Lit) -> Result<()> {
        let mut body = SmallVec::<[Lit; 16]>::new();
        if rule.sum.is_some() {
            let reached = self.new_atom()?;
            self.add(Rule { sum: rule.sum, ..Rule::new(&[reached], rule.body).auxiliary() })?;
            body.push(reached.positive());
        } else {
            body.extend_from_slice(rule.body);
        }
        body.push(condition);
        self.add(Rule { body: &body, sum: None, ..rule }).map(drop)
    }
}
