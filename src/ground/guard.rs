//! Makes the last rules of a program depend on a guard, so that a solver can do without them and keep what it learnt.

use super::{ExternalValue, GroundProgram, Rule, RuleId};
use crate::error::Result;

impl GroundProgram {
    /// Puts a new external atom, which is true, into the bodies of the rules from number `first` on. If they derive
    /// only their own atoms, then once it is false they leave each stable model of the rest with one extension.
    pub fn guard_rules_from(&mut self, first: usize) -> Result<()> {
        let ids = (first..self.rule_count()).map(|index| RuleId(index as u32));
        let origins: Vec<_> = ids.map(|id| self.origin(id)).collect();
        let (guarded, guard) = (self.split_off_rules(first)?, self.new_atom()?);
        self.set_external(guard, ExternalValue::True);
        let mut body = Vec::new();
        for (rule, origin) in guarded.rules().zip(origins) {
            self.set_origin(origin);
            body.clear();
            if rule.sum.is_some() {
                let reached = self.new_atom()?;
                self.add(Rule { sum: rule.sum, ..Rule::new(&[reached], rule.body).auxiliary() })?;
                body.push(reached.positive());
            } else {
                body.extend_from_slice(rule.body);
            }
            body.push(guard.positive());
            self.add(Rule { body: &body, sum: None, ..rule })?;
        }
        Ok(())
    }
}
