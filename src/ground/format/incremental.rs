//! What the earlier steps of an incremental file have settled. As in clasp, a step is final for all atoms up to its
//! highest, except for those that it leaves external.

use super::scanner::malformed;
use crate::error::Result;
use crate::ground::{Atom, ExternalValue, GroundProgram, RuleId};
use crate::runtime::Limits;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    /// It has no rule, or a constraint forbids it.
    False,
    External,
    Defined,
    Fact,
}

#[derive(Default)]
pub(super) struct EarlierSteps {
    /// For each of their atoms.
    statuses: Vec<Status>,
    rule_count: usize,
    /// The atoms of the present step's external statements.
    declared: Vec<Atom>,
}

impl EarlierSteps {
    /// Takes the atoms that are false for good out of a head. It fails if an atom has had its rules.
    #[inline]
    pub fn restrict(&self, head: &mut Vec<Atom>) -> Result<()> {
        if self.statuses.is_empty() {
            return Ok(());
        }
        let has = |atom: &Atom, status| self.statuses.get(atom.index()) == Some(&status);
        if head.iter().any(|atom| has(atom, Status::Defined)) {
            return Err(malformed("this rule redefines an atom that has rules in an earlier step"));
        }
        head.retain(|atom| !has(atom, Status::False));
        Ok(())
    }

    /// An external statement has no effect on an atom that is settled.
    pub fn set_external(&mut self, atom: Atom, value: ExternalValue, program: &mut GroundProgram) {
        if self.statuses.get(atom.index()).is_none_or(|&status| status == Status::External) {
            program.set_external(atom, value);
            self.declared.push(atom);
        }
    }

    /// Adds the present step to the earlier ones.
    pub fn end_step(&mut self, program: &GroundProgram, limits: &mut Limits) -> Result<()> {
        let statuses = &mut self.statuses;
        statuses.resize(program.atom_count(), Status::False);
        limits.each(self.declared.drain(..), |atom| {
            let is_released = program.externals[&atom] == ExternalValue::Release;
            statuses[atom.index()] = if is_released { Status::False } else { Status::External };
        })?;
        let first = std::mem::replace(&mut self.rule_count, program.rule_count());
        let rules = (first..self.rule_count).map(|index| program.rule(RuleId(index as u32)));
        limits.each(rules.clone(), |rule| {
            for atom in rule.head {
                let is_fact = rule.as_fact().is_some() || statuses[atom.index()] == Status::Fact;
                statuses[atom.index()] = if is_fact { Status::Fact } else { Status::Defined };
            }
        })?;
        // In smodels, such an atom heads the constraints of every step.
        Ok(limits.each(rules, |rule| {
            if let ([], &[lit], None, false) = (rule.head, rule.body, rule.sum, rule.is_choice())
                && !lit.is_negative()
                && statuses[lit.atom().index()] == Status::Defined
            {
                statuses[lit.atom().index()] = Status::False;
            }
        })?)
    }

    pub fn memory(&self) -> usize {
        self.statuses.len() + size_of_val(&self.declared[..])
    }
}
